"""Read a sweep's folder: the runs that Hydra planned, and the records of those that ended."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import yaml
from omegaconf import OmegaConf

from experiments import records
from experiments.harness import grids
from experiments.records import Record

NOT_RUN = "not run"
HASH_SHOWN = 8  # digits of each file's sha256
FIXED = ("method", "seed", "preset", "data_name", "origin", "sha256", "status", "message", "stop", "seconds")
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class SweepError(ValueError):
    """The folder holds no sweep, or not what was asked of it."""


@dataclass(frozen=True)
class Sweep:
    """`table` has a line for each planned run, and `keys` are its columns that the sweep varied."""

    table: pd.DataFrame
    keys: list[str]
    records: list[Record]

    def summary(self) -> str:
        statuses = ", ".join(f"{n} {status}" for status, n in self.table["status"].value_counts().items())
        data = dict.fromkeys(f"{record.data.name} ({record.data.origin})" for record in self.records)
        return f"Runs: {statuses}. Data: {', '.join(data)}."


def read(folder: Path) -> Sweep:
    if not (folder / "multirun.yaml").is_file():
        raise SweepError(f"{folder} has no multirun.yaml; name the folder of one `python -m experiments -m`")
    planned, stored = _planned(folder), _stored(folder)
    # A folder that was used before may hold other runs, even under the same numbers.
    found = [_record(stored.get((job, *overrides))) for job, overrides in enumerate(planned)]
    if not any(found):
        raise SweepError(f"no run in {folder} has ended")
    points = list(map(_settings, planned))
    keys = [key for key in points[0] if any(point[key] != points[0][key] for point in points)]
    lines = [
        {"job": job} | _line(record) | {key: point[key] for key in point if key in keys}
        for job, (point, record) in enumerate(zip(points, found, strict=True))
    ]
    columns = dict.fromkeys(["job", *keys, *FIXED, *(key for line in lines for key in line)])
    table = pd.DataFrame([[line.get(key) for key in columns] for line in lines], None, list(columns), object)
    return Sweep(table, keys, list(filter(None, found)))


def _planned(folder: Path) -> list[grids.Job]:
    return grids.jobs(grids.sweep_overrides(OmegaConf.load(folder / "multirun.yaml").hydra))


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


def _line(record: Record | None) -> dict[str, Any]:
    if record is None:
        return {"status": NOT_RUN}
    return {
        "method": record.config.method["name"],
        "seed": record.seed,
        "preset": record.config.preset,
        "data_name": record.data.name,
        "origin": record.data.origin,
        "sha256": " ".join(digest[:HASH_SHOWN] for digest in record.data.files.values()),
        **record.model_dump(include={"status", "message", "stop", "seconds"}),
        **{f"metric_{key}" if key in FIXED else key: value for key, value in record.metrics.items()},
    }
