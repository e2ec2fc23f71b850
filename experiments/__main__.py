"""One run, or with -m a sweep: `python -m experiments experiment=course_allocation method=kmb seed=0`."""

import logging
import sys
from pathlib import Path

import hydra
from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig

from experiments import fetch, provenance, records, runner
from experiments.config import ConfigError, resolve
from experiments.files import ROOT


@hydra.main(config_path=str(ROOT / "conf"), config_name="config", version_base="1.3")
def main(config: DictConfig) -> None:
    path = Path(HydraConfig.get().runtime.output_dir) / "record.json"
    path.unlink(missing_ok=True)  # If this run does not end, an earlier one must not pass for it.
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
