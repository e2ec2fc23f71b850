"""Read the folders of sweeps: the runs that Hydra planned, and the records of those that ended."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd
import yaml
from omegaconf import OmegaConf

from experiments import records, tables, validity
from experiments.harness import grids
from experiments.harness.store import key_of
from experiments.records import Record

NOT_RUN, INVALID = "not run", "with an invalid plan"
HASH_SHOWN = 8  # digits of each file's sha256
FIXED: tuple[str, ...] = (
    "method",
    "seed",
    "preset",
    "data_name",
    "origin",
    "sha256",
    "status",
    "message",
    "valid",
)
FIXED += ("faults", "published", "processor", "stop", "seconds")
GROUP_NAMES = {"method": "method.name", "experiment": "experiment.name", "data": "data.mode"}  # in a record
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class SweepError(ValueError):
    """The folder holds no sweep, or not what was asked of it."""


@dataclass(frozen=True)
class Sweep:
    """`table` has a line for each planned run, and `keys` are its columns that the sweep varied."""

    table: pd.DataFrame
    keys: list[str]
    records: list[Record]
    labels: dict[str, str]  # of the methods

    def summary(self) -> str:
        """A run whose plan breaks what its method is meant to keep is not counted as ok."""
        endings = self.table["status"].mask(self.table["faults"].astype(bool), INVALID)
        counts = ", ".join(f"{count} {ending}" for ending, count in endings.value_counts().items())
        data = dict.fromkeys(f"{record.data.name} ({record.data.origin})" for record in self.records)
        sentences = [f"Runs: {counts}.", f"Data: {', '.join(data)}.", validity.relaxations(self.records)]
        if published := sum(record.published for record in self.records):
            sentences.append(f"Published records stand in for {published}, without their times.")
        return " ".join(filter(None, sentences))


@dataclass(frozen=True)
class _Job:
    folder: Path
    number: int
    settings: dict[str, Any]
    record: Record | None

    @property
    def point(self) -> str:
        """Its settings, in a form that can be hashed. As in a config, 1 and 1.0 are one value."""
        return repr([float(x) if isinstance(x, int) else x for x in self.settings.values()])


def read(*folders: Path) -> Sweep:
    jobs = _with_every_setting([job for folder in dict.fromkeys(folders) for job in _jobs(folder)])
    if len(folders) > 1:
        jobs = _without_repeats(jobs)
    found = [job.record for job in jobs if job.record]
    if not found:
        raise SweepError(f"no run in {' or '.join(map(str, folders))} has ended")
    first, gap = jobs[0].settings, tables.gap(found)
    keys = [key for key in first if any(job.settings[key] != first[key] for job in jobs)]
    lines = [
        {"job": job.number, "folder": str(job.folder)}
        | _line(job.record, gap)
        | {key: job.settings[key] for key in keys}
        for job in jobs
    ]
    # Two folders may hold different runs of one point, as after a change of code. They are never averaged.
    if len({(job.point, job.folder) for job in jobs}) > len({job.point for job in jobs}):
        keys.append("folder")
    columns = dict.fromkeys(["job", *keys, "folder", *FIXED, *(key for line in lines for key in line)])
    if len(folders) == 1:
        del columns["folder"]
    table = pd.DataFrame([[line.get(key) for key in columns] for line in lines], None, list(columns), object)
    labels = {
        str(line["method"]): job.record.config.method["label"]
        for job, line in zip(jobs, lines, strict=True)
        if job.record
    }
    return Sweep(table, keys, found, labels)


def _jobs(folder: Path) -> list[_Job]:
    if not (folder / "multirun.yaml").is_file():
        raise SweepError(f"{folder} has no multirun.yaml; name the folder of one `python -m experiments -m`")
    planned = grids.jobs(grids.sweep_overrides(OmegaConf.load(folder / "multirun.yaml").hydra))
    stored = _stored(folder)
    # A folder that was used before may hold other runs, even under the same numbers.
    return [
        _Job(folder, number, _settings(overrides), _record(stored.get((number, *overrides))))
        for number, overrides in enumerate(planned)
    ]


def _with_every_setting(jobs: list[_Job]) -> list[_Job]:
    """A key that only another sweep names had its default, which a record of this sweep shows."""
    keys = dict.fromkeys(key for job in jobs for key in job.settings)
    examples = {job.folder: job.record for job in jobs if job.record}
    completed = []
    for job in jobs:
        record = job.record or examples.get(job.folder)
        settings = {key: job.settings[key] if key in job.settings else _default(record, key) for key in keys}
        completed.append(replace(job, settings=settings))
    return completed


def _default(record: Record | None, key: str) -> Any:
    value: Any = record and record.config.model_dump()
    for part in GROUP_NAMES.get(key, key).split("."):
        value = value.get(part, "n/a") if isinstance(value, dict) else "n/a"
    return value if isinstance(value, int | float | str) else "null" if value is None else str(value)


def _without_repeats(jobs: list[_Job]) -> list[_Job]:
    """A run that two sweeps both made counts once, and one that only one of them ended is that one's."""
    ended = {job.point for job in jobs if job.record}
    distinct: dict[tuple[str, str | None], _Job] = {}
    for job in jobs:
        if job.record or job.point not in ended:
            distinct.setdefault((job.point, key_of(job.record) if job.record else None), job)
    return list(distinct.values())


def _stored(folder: Path) -> dict[tuple[Any, ...], Path]:
    """Each record's path, by its job's number and overrides."""
    paths = {}
    for path in folder.rglob("record.json"):
        if (job := path.parent / ".hydra/hydra.yaml").is_file():
            hydra = yaml.load(job.read_bytes(), _LOADER)["hydra"]
            paths[hydra["job"]["num"], *hydra["overrides"]["task"]] = path
    return paths


def _record(path: Path | None) -> Record | None:
    if path is None:
        return None
    try:
        (record,) = records.read(path)
    except ValueError:
        raise SweepError(f"{path} is not a run's record; delete it or run the sweep again") from None
    return record


def _settings(overrides: grids.Job) -> dict[str, Any]:
    settings = {}
    for override in map(grids.parsed, overrides):
        value = override.value()
        plain = isinstance(value, int | float | str)
        settings[override.key_or_group] = value if plain else override.get_value_element_as_str()
    return settings


def _line(record: Record | None, gap: tables.Metric) -> dict[str, Any]:
    """The gap is to the best bound that any run proves for the same instance."""
    if record is None:
        return {"status": NOT_RUN}
    metrics = record.metrics | ({"gap": gap.of(record)} if "gap" in record.metrics else {})
    return {
        "method": record.config.method["name"],
        "seed": record.seed,
        "preset": record.config.preset,
        "data_name": record.data.name,
        "origin": record.data.origin,
        "sha256": " ".join(digest[:HASH_SHOWN] for digest in record.data.files.values()),
        **record.model_dump(include={"status", "message", "stop"}),
        "valid": validity.is_valid(record),
        "faults": "; ".join(validity.faults(record)),
        "published": record.published,
        "processor": record.machine.get("processor"),
        "seconds": None if record.published else record.seconds,
        **{f"metric_{key}" if key in FIXED else key: value for key, value in metrics.items()},
    }
