"""One Snakemake job: a batch of a study's runs, resumed if it was killed."""

import argparse
import shutil
import sys
from pathlib import Path

from experiments import records
from experiments.config import ConfigError, Run
from experiments.harness import fetch, provenance, runner, studies
from experiments.harness.files import sha256


def perform_all(runs: list[Run], output: Path) -> None:
    """Snakemake deletes a failed job's output, so finished runs wait in a journal beside it.

    An entry is named after all that decides it. One from other code, settings or data is never found.
    """
    journal = output.with_suffix(".journal")
    # All data comes first, so that a fault in it shows before the first run.
    distinct = {repr(run.experiment): run for run in runs}
    obtained = {settings: provenance.data(run) for settings, run in distinct.items()}
    entries = []
    for number, run in enumerate(runs, start=1):
        data = obtained[repr(run.experiment)]
        code = provenance.versions(run).model_dump_json(exclude={"commit"})
        entry = journal / f"{sha256(run.identity() + data.model_dump_json() + code)}.json"
        resumed = entry.exists()
        if not resumed:
            records.write(entry, [runner.perform(run, data)])
        entries += records.read(entry)
        note = ", resumed" if resumed else ""
        print(f"[{output.parent.name} {number}/{len(runs)}{note}] {runner.describe(entries[-1])}", flush=True)
    records.write(output, entries)
    shutil.rmtree(journal)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("study", "preset", "data", "batch", "output"):
        parser.add_argument(name)
    job = parser.parse_args()
    try:
        perform_all(studies.batches(job.study, job.preset, job.data)[job.batch], Path(job.output))
    except (ConfigError, fetch.DataError) as error:
        sys.exit(str(error))
