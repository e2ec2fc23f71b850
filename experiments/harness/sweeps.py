"""What surrounds the jobs of a Hydra sweep: a check of all of them first, and resuming in a used folder."""

import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from hydra.errors import HydraException
from hydra.experimental.callback import Callback
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from experiments import records
from experiments.config import ConfigError, Run
from experiments.harness import fetch, grids, provenance, studies
from experiments.harness.files import InUseError, lock
from experiments.harness.journal import Journal, fingerprint, whole_records
from experiments.harness.mistakes import explain
from experiments.records import DataUsed, Record

RECORD = "record.json"
EARLIER = "earlier"  # in a sweep's folder: the journal of what earlier sweeps left there

_locks = ExitStack()


class Prepare(Callback):
    """Runs once, before Hydra writes anything into the sweep's folder."""

    def on_multirun_start(self, config: DictConfig, **_: Any) -> None:
        # Hydra turns an exception into a warning, so each fault must exit.
        try:
            _complete_axes(config.hydra)
            _check_every_job(config.hydra)
            _take_folder(Path(config.hydra.sweep.dir))
        except (HydraException, OmegaConfBaseException) as error:
            sys.exit(f"error: {explain(error, grids.sweep_overrides(config.hydra))}")
        except (ConfigError, fetch.DataError, InUseError, OSError) as error:
            sys.exit(f"error: {error}")

    def on_multirun_end(self, config: DictConfig, **_: Any) -> None:
        _locks.close()


def resume(run: Run, data: DataUsed, path: Path, sweep: Path) -> Record | None:
    """Move to `path` the record that an earlier sweep in this folder made of the same run, if it did."""
    earlier, key = Journal(sweep / EARLIER), fingerprint(run, data, provenance.versions(run))
    if record := earlier.find(key):
        record = record.model_copy(update={"config": run})
        records.write(path, [record])
        earlier.remove(key)
    elif path.exists():
        # If this run does not end, the one that had its number must not be collected as it.
        path.replace(path.with_name("record.earlier.json"))
    return record


def _complete_axes(hydra: DictConfig) -> None:
    axes = hydra.sweeper.get("params") or {}
    studies.add_joiners(hydra.runtime.choices.study, axes)
    for key, values in axes.items():
        axes[key] = grids.spelled_out(f"{key}={values}").partition("=")[2]


def _check_every_job(hydra: DictConfig) -> None:
    if hydra.runtime.choices["hydra/sweeper"] != "basic":
        return  # Another sweeper chooses its values as it goes.
    hydra_overrides: Any = OmegaConf.to_container(hydra.overrides.hydra)
    jobs = grids.jobs(grids.sweep_overrides(hydra))
    runs: list[Run] = []
    try:
        for run in grids.runs(jobs, lambda *job: grids.composed(*hydra_overrides, *job)):
            runs.append(run)  # one by one, to know which job is at fault
    except ConfigError as error:
        raise ConfigError(f"{error} (in the run with {' '.join(jobs[len(runs)])})") from None
    provenance.all_data(runs)


def _take_folder(folder: Path) -> None:
    """A wider grid renumbers its jobs, so earlier records are filed by fingerprint before any is replaced."""
    _locks.enter_context(lock(folder / ".lock", wait=False))
    earlier = Journal(folder / EARLIER)
    for path in folder.rglob(RECORD):
        for record in whole_records(path):
            earlier.add(record)
