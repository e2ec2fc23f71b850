"""The runs that readings need: those of a claim's own study, with each reading's overrides."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, reduce
from operator import getitem
from typing import Any

from experiments.claims.catalogue import READINGS_SUFFIX, Claim, catalogue
from experiments.claims.evidence import matches
from experiments.claims.readings import Overrides, Reading
from experiments.claims.rules import Where
from experiments.config import Run, checked
from experiments.harness import studies


@cache
def batches(study: str, preset: str, data: str) -> dict[str, list[Run]]:
    """As `studies.batches`, but it also knows `<study>_readings`.

    That leaves out what the study itself runs. Where the study is split into jobs, each reading is one.
    """
    if not study.endswith(READINGS_SUFFIX):
        return studies.batches(study, preset, data)
    own = study.removesuffix(READINGS_SUFFIX)
    wanted = [
        (claim, reading)
        for claim in catalogue().claims
        for reading in claim.readings
        if claim.study == own and preset in reading.scope.presets
    ]
    split = "all" not in studies.batches(own, preset, data)
    jobs = defaultdict(list)
    for run in extra_runs(wanted, study_runs(own, preset, data)):
        jobs[str(run.reading) if split else "all"].append(run)
    return dict(jobs)


def study_runs(study: str, preset: str, data: str) -> list[Run]:
    return [run for batch in studies.batches(study, preset, data).values() for run in batch]


def read_by(claim: Claim, planned: Sequence[Run]) -> list[Run]:
    """Those of a study's runs that a claim's rules read."""
    by_method: dict[str, list[Where]] = defaultdict(list)
    for where in claim.wheres():
        if where not in by_method[where["method"]]:
            by_method[where["method"]].append(where)
    return [run for run in planned if any(matches(run, where) for where in by_method[run.method["name"]])]


def runs_under(claim: Claim, reading: Reading, planned: Sequence[Run]) -> Iterator[Run]:
    """All that a claim reads under a reading, whether or not the study has it."""
    scope, made = reading.scope, {}
    for run in read_by(claim.narrowed(scope.only), planned):
        settings = _settings(run)
        if settings not in made:  # Seeds do not change the other settings, and composing is slow.
            made[settings] = _overridden(run, reading.changes(run.method["name"]) | scope.subset)
        own = {"reading": reading.tag, "keep_plan": False, "timed": run.timed and claim.about == "speed"}
        yield run.model_copy(update=made[settings] | own)


def extra_runs(wanted: Iterable[tuple[Claim, Reading]], planned: Sequence[Run]) -> list[Run]:
    """What claims read under readings, beyond the runs that are `planned` for their study."""
    present = {(_settings(run), run.seed) for run in planned}
    extra: dict[tuple[Any, ...], Run] = {}
    for claim, reading in wanted:
        for run in runs_under(claim, reading, planned):
            key = _settings(run), run.seed
            is_new = reading.scope.subset or key not in present
            if is_new and (run.timed or (run.reading, key) not in extra):
                extra[run.reading, key] = run
    return list(extra.values())


def runs_for(claim: Claim, readings: Sequence[Reading], planned: Sequence[Run]) -> list[Run]:
    """All that a claim reads under these readings: the study's own runs, and then the extra ones."""
    wanted = {
        (_settings(run), run.seed) for reading in readings for run in runs_under(claim, reading, planned)
    }
    own = [run for run in planned if (_settings(run), run.seed) in wanted]
    return own + extra_runs([(claim, reading) for reading in readings], planned)


def _settings(run: Run) -> str:
    return repr((run.experiment, run.method))


def _overridden(run: Run, overrides: Overrides) -> dict[str, Any]:
    """The run's sections as Hydra would compose them, so that whatever follows from a key follows.

    A new method keeps the settings that the study gave the old one, unless it lacks them or has its own.
    """
    if not overrides:
        return {}
    old, groups = run.method["name"], (run.experiment["name"], run.preset, run.data.mode)
    new = overrides.get("method", old)
    before, after = (_flat(_composed(method, groups)) for method in (old, new))
    values = tuple((key, value) for key, value in overrides.items() if key != "method")
    plain = _composed(new, groups, values).model_dump()
    for key, value in _flat(run).items():
        is_the_study_s = value != before[key] and key in after and after[key] == before[key]
        if is_the_study_s and key not in overrides:
            *path, last = key.split(".")
            reduce(getitem, path, plain)[last] = value
    made = checked(plain | {"preset": {"name": run.preset}})
    return {"experiment": made.experiment, "method": made.method}


@cache
def _composed(method: str, groups: tuple[str, str, str], values: tuple[tuple[str, Any], ...] = ()) -> Run:
    experiment, preset, data = groups
    choices = f"method={method}", f"experiment={experiment}", f"preset={preset}", f"data={data}"
    return studies.one_run(*choices, *(f"++{key}={json.dumps(x, ensure_ascii=False)}" for key, x in values))


def _flat(run: Run) -> Overrides:
    def leaves(prefix: str, section: dict[str, Any]) -> Iterator[tuple[str, Any]]:
        for key, value in section.items():
            if isinstance(value, dict):
                yield from leaves(f"{prefix}{key}.", value)
            else:
                yield prefix + key, value

    return dict(leaves("", {"experiment": run.experiment, "method": run.method}))
