"""One run, or with -m a sweep: `python -m experiments experiment=course_allocation method=kmb seed=0`."""

import logging
import sys
from pathlib import Path

import hydra
from hydra.core.hydra_config import HydraConfig
from hydra.types import RunMode
from omegaconf import DictConfig

from experiments import records
from experiments.config import ConfigError, resolve
from experiments.harness import fetch, provenance, runner
from experiments.harness.files import ROOT


@hydra.main(config_path=str(ROOT / "conf"), config_name="config", version_base="1.3")
def main(config: DictConfig) -> None:
    job = HydraConfig.get()
    path = Path(job.runtime.output_dir) / "record.json"
    if job.mode == RunMode.MULTIRUN and path.exists():
        # If this run does not end, an earlier sweep's must neither be collected as it nor be lost.
        path.replace(path.with_name("record.earlier.json"))
    try:
        run = resolve(config)
        data = provenance.data(run)
    except (ConfigError, fetch.DataError) as error:
        sys.exit(f"error: {error}")
    record = runner.perform(run, data)
    records.write(path, [record])
    figures = [
        f"{key}={value:.6g}" for key, value in record.metrics.items() if isinstance(value, int | float)
    ]
    lines = [runner.describe(record), " ".join(figures), str(path)]
    logging.getLogger("experiments").info("\n  ".join(filter(None, lines)))


if __name__ == "__main__":
    main()
