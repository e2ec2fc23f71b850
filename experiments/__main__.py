"""One run, or with -m a sweep: `python -m experiments experiment=course_allocation method=kmb seed=0`."""

import logging
import os
import sys
from pathlib import Path

import hydra
from hydra.core.hydra_config import HydraConfig
from hydra.errors import HydraException
from omegaconf import DictConfig

from experiments import records
from experiments.composition import CONF, folders
from experiments.config import ConfigError, DataError, resolve
from experiments.harness import fetch, garbage, grids, mistakes, provenance, runner, sweeps


@hydra.main(config_path=str(CONF), config_name="config", version_base="1.3")
def main(config: DictConfig) -> None:
    job = HydraConfig.get()
    path = Path(job.runtime.output_dir) / sweeps.RECORD
    try:
        run = sweeps.as_launched(resolve(config), job)
        record, note = sweeps.store_for(config.reuse, job).obtain(run, provenance.data(run))
        records.write(path, [record])
    except (ConfigError, DataError, OSError) as error:
        sys.exit(f"error: {error}")
    numbers = [
        f"{key}={value:.6g}" for key, value in record.metrics.items() if isinstance(value, int | float)
    ]
    lines = [runner.describe(record) + note, " ".join(numbers), str(path)]
    logging.getLogger("experiments").info("\n  ".join(filter(None, lines)))


if __name__ == "__main__":
    if sys.version_info >= (3, 14):
        sys.exit("error: Hydra 1.3 does not start on Python 3.14 or later. Use Python 3.11, 3.12 or 3.13.")
    os.environ["HYDRA_FULL_ERROR"] = "1"  # Hydra then raises its errors, and we word them.
    garbage.collect_less_often()
    fetch.forget_temporary_failures()
    try:
        folders()  # Hydra would only warn of one that is missing.
        sys.argv[1:] = map(grids.spelled_out, sys.argv[1:])
        main()
    except (HydraException, ConfigError) as error:
        sys.exit(f"error: {mistakes.explain(error, sys.argv[1:])}")
