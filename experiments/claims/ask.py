"""Run what one claim needs, under its declared readings or under a reviewer's own, and say what holds."""

from collections.abc import Hashable, Sequence
from pathlib import Path

from hydra.errors import HydraException

from experiments import records
from experiments.claims import derive, forms
from experiments.claims.catalogue import Claim, catalogue
from experiments.claims.evidence import Evidence
from experiments.claims.findings import find
from experiments.claims.forecast import forecast
from experiments.claims.readings import Overrides, Reading, as_words, check_keys
from experiments.claims.verdicts import judge
from experiments.composition import declared
from experiments.config import ConfigError, Run
from experiments.harness import batch, grids
from experiments.harness.files import sha256
from experiments.harness.store import Store
from experiments.records import Record

PRIMARY = Reading(name="primary", label="", reason="")  # changes nothing


def declared_readings(claim: Claim, preset: str, data: str) -> str:
    """What `snakemake claim_<name>` prints."""
    planned = derive.study_runs(claim.study, preset, data)
    readings = [reading for reading in claim.readings if preset in reading.scope.presets]
    asides = [run for aside in claim.asides for run in derive.read_by(claim.under(aside.where), planned)]
    runs = derive.runs_for(claim, [PRIMARY, *readings], planned)
    stored = _perform(claim, runs + [run for run in asides if run not in runs], preset)
    return forms.with_agreement(judge(claim, stored, preset), preset)


def own_readings(claim: Claim, sweeps: Sequence[str], preset: str, data: str) -> str:
    """A verdict for each combination of the values in `sweeps`, which are Hydra's overrides."""
    planned = derive.study_runs(claim.study, preset, data)
    own = derive.read_by(claim, planned)
    readings = [_reading(number, overrides, claim, own) for number, overrides in enumerate(_points(sweeps))]
    try:
        catalogue().check_solver(claim.with_readings(readings))
    except ValueError as error:
        raise ConfigError(str(error)) from None
    stored = _perform(claim, derive.runs_for(claim, readings, planned), preset)
    findings = [find(claim, Evidence(stored, catalogue(), reading), preset) for reading in readings]
    lines = [f"{claim.name} ({claim.place}): {claim.says}"]
    for finding in findings:
        reason = " ".join([" ", finding.reason, *finding.limits, finding.caution]).rstrip()
        lines += ["", f"With {finding.label}: {finding.verdict.upper()}", reason]
        lines += forms.cases_as_text(finding)
    published = forms.read_csv(forms.PUBLISHED).get(claim.name)
    closing = f" The published verdict is {published['verdict']}." if published else ""
    return "\n".join([*lines, "", f"Each verdict is that of one reading alone.{closing}"])


def _points(sweeps: Sequence[str]) -> list[Overrides]:
    try:
        jobs = [list(map(grids.parsed, job)) for job in grids.jobs(sweeps)]
        return [check_keys({override.key_or_group: override.value() for override in job}) for job in jobs]
    except (HydraException, ValueError) as error:
        raise ConfigError(f"--with takes overrides such as experiment.gamma=0.01,0.1: {error}") from None


def _reading(number: int, overrides: Overrides, claim: Claim, runs: Sequence[Run]) -> Reading:
    """`method=` replaces the claim's subject. A method's key goes to the methods that have it."""
    if "method" in overrides and not declared(str(overrides["method"]), "name"):
        raise ConfigError(f"there is no method {overrides['method']} in conf/method/")
    if not all(isinstance(value, Hashable) for value in overrides.values()):
        raise ConfigError(f"a reading sets single values, and not a list or a section: {as_words(overrides)}")
    sections, subjects = {run.method["name"]: run.method for run in runs}, claim.subjects()
    by_method: dict[str, Overrides] = {name: {} for name in sections}
    for key, value in overrides.items():
        if key.startswith("method"):
            owners = [name for name, section in sections.items() if key.partition(".")[2] in section]
            for name in subjects if "method" in overrides else owners or subjects:
                by_method[name][key] = value
    shared = {key: value for key, value in overrides.items() if key.startswith("experiment.")}
    label = as_words(overrides)
    return Reading(
        name=f"own_{number}", label=label, reason="", choice=label, overrides=shared, by_method=by_method
    )


def _perform(claim: Claim, runs: Sequence[Run], preset: str) -> list[Record]:
    print(forecast(claim, runs), flush=True)
    found = batch.perform_all("asked", runs, Store())
    name = f"{claim.name}-{sha256(''.join(run.identity() for run in runs))[:8]}"
    records.write(Path("results", preset, "runs", "asked", f"{name}.jsonl"), found)
    return found
