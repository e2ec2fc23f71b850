"""What surrounds the jobs of a Hydra sweep: a check of all of them first, and clearing a used folder."""

import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from hydra.errors import HydraException
from hydra.experimental.callback import Callback
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from experiments.config import ConfigError, DataError, Run, checked
from experiments.harness import batch, grids, provenance, runner, store, studies
from experiments.harness.files import InUseError, checksum, lock
from experiments.harness.mistakes import explain

RECORD = "record.json"

_locks = ExitStack()


class Prepare(Callback):
    """Runs once, before Hydra writes anything into the sweep's folder."""

    def on_multirun_start(self, config: DictConfig, **_: Any) -> None:
        # Hydra turns an exception into a warning, so each fault must exit.
        try:
            _complete_axes(config.hydra)
            runs, folder = _check_every_job(config.hydra), Path(config.hydra.sweep.dir)
            _locks.enter_context(lock(folder / ".lock", wait=False))
            _set_aside_others(folder, runs, store_for(config.reuse, config.hydra))
        except (HydraException, OmegaConfBaseException) as error:
            sys.exit(f"error: {explain(error, grids.sweep_overrides(config.hydra))}")
        except (ConfigError, DataError, InUseError, OSError) as error:
            sys.exit(f"error: {error}")

    def on_multirun_end(self, config: DictConfig, **_: Any) -> None:
        _locks.close()


def store_for(reuse: str, hydra: Any) -> store.Store:
    """A single run is always performed, unless a published one is asked for."""
    if reuse not in ("stored", "published", "none"):
        raise ConfigError(f"reuse is one of stored, published, none, not {reuse}")
    project = Path(hydra.runtime.cwd)
    is_forced = reuse == "none" or (reuse == "stored" and hydra.mode == RunMode.RUN)
    published = project / store.PUBLISHED if reuse == "published" else None
    return store.Store(project / store.FOLDER, published, runner.now() if is_forced else "")


def as_launched(run: Run, hydra: Any) -> Run:
    """A run that may have others beside it is not timed."""
    is_alone = hydra.mode == RunMode.RUN or hydra.runtime.choices["hydra/launcher"] == "basic"
    return run if is_alone else run.model_copy(update={"timed": False})


def _complete_axes(hydra: DictConfig) -> None:
    axes = hydra.sweeper.get("params") or {}
    studies.add_joiners(hydra.runtime.choices.study, axes)
    for key, values in axes.items():
        axes[key] = grids.spelled_out(f"{key}={values}").partition("=")[2]


def _check_every_job(hydra: DictConfig) -> list[Run]:
    if hydra.runtime.choices["hydra/sweeper"] != "basic":
        return []  # Another sweeper chooses its values as it goes.
    jobs = grids.jobs(grids.sweep_overrides(hydra))
    base: Any = OmegaConf.to_container(hydra.overrides.hydra)
    runs = []
    for job, config in zip(jobs, grids.configs(jobs, *base), strict=True):
        try:
            runs.append(as_launched(checked(config), hydra))
        except ConfigError as error:
            raise ConfigError(f"{error} (in the run with {' '.join(job)})") from None
    provenance.all_data(runs)
    return runs


def _set_aside_others(folder: Path, runs: list[Run], source: store.Store) -> None:
    """Leave only records that this sweep would write, so that `collect` is right whenever it is stopped."""
    by_folder = {folder / str(number): run for number, run in enumerate(runs)}
    inner_sweeps = {plan.parent for plan in folder.glob("*/**/multirun.yaml")}
    for path in [path for path in folder.rglob(RECORD) if inner_sweeps.isdisjoint(path.parents)]:
        run = by_folder.get(path.parent)
        if not (run and batch.is_current(path, [run], source)):
            (folder / "earlier").mkdir(exist_ok=True)
            path.replace(folder / "earlier" / f"{checksum(path)}.json")
