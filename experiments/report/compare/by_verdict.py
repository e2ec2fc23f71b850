"""Compare the verdict of each claim whose runs are on both sides."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from experiments.claims import forms
from experiments.claims.catalogue import catalogue
from experiments.claims.verdicts import judge
from experiments.harness import fetch
from experiments.report.compare.pairing import Pairing

Lines = dict[str, dict[str, str]]  # claims.csv, by claim


@dataclass(frozen=True)
class Verdicts:
    claim: str
    before: str
    after: str

    def __str__(self) -> str:
        return f"claim {self.claim}: {self.before} -> {self.after}"


def verdicts(pairing: Pairing, fresh: Path, reference: Path) -> list[Verdicts]:
    """Verdicts on speed, and those that rest on a time limit, depend on the machine and are left out."""
    new, old = (forms.read_csv(folder / "claims.csv") for folder in (fresh, reference))
    same_runs = not (pairing.missing or pairing.extra or pairing.other_data)
    presets = {run.config.preset for run in [*pairing.old.values(), *pairing.new.values()]}
    if earlier_rules(fresh, reference):
        return list(_judged_anew(pairing, {}))
    if old and new and same_runs and len(presets) == 1:
        return list(_as_stored(old, new))
    return list(_judged_anew(pairing, old))


def earlier_rules(*folders: Path) -> bool:
    """Whether an earlier release stored the verdicts of any of these folders."""
    lines = (line for folder in folders for line in forms.read_csv(folder / "claims.csv").values())
    return any(map(forms.by_earlier_rules, lines))


def _as_stored(old: Lines, new: Lines) -> Iterator[Verdicts]:
    for name, line in old.items():
        if name in new and line["about"] != "speed" and not any(map(forms.timed_out, [line, new[name]])):
            yield Verdicts(name, line["verdict"], new[name]["verdict"])


def _judged_anew(pairing: Pairing, stored: Lines) -> Iterator[Verdicts]:
    """Judge the fresh counterparts of the reference's runs, by its preset."""
    for claim in catalogue().claims:
        methods = claim.needed_methods()
        keys = [
            key
            for key, run in pairing.old.items()
            if key[0] in claim.studies and run.config.method["name"] in methods
        ]
        if claim.about == "speed" or not keys or not all(key in pairing.new for key in keys):
            continue
        old, new = [pairing.old[key] for key in keys], [pairing.new[key] for key in keys]
        if all(fetch.same_data(before.data, after.data) for before, after in zip(old, new, strict=True)):
            before, after = (judge(claim, runs, old[0].config.preset) for runs in (old, new))
            if not (before.timed_out or after.timed_out):
                published = stored.get(claim.name, {}).get("verdict", before.verdict)
                yield Verdicts(claim.name, published, after.verdict)
