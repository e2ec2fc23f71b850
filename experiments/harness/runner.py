"""Turn a config into a record, whatever the method does."""

import time
from datetime import UTC, datetime

from loky import BrokenProcessPool

from experiments import worker
from experiments.config import Run
from experiments.harness import code, fetch, pool, provenance
from experiments.records import DataUsed, Outcome, Record


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds")


def perform_with_current_code(run: Run, threads: int | None = None) -> Record:
    """The record names the very code and data that made it, even if they are edited meanwhile."""
    experiment, solver = run.experiment["name"], run.method["solver"]
    return pool.undisturbed(
        lambda: perform(run, provenance.data(run), threads),
        lambda: code.of_run(experiment, solver) + fetch.cached(run.experiment["dataset"]),
    )


def perform(run: Run, data: DataUsed, threads: int | None = None) -> Record:
    """Without `threads`, the method has as many as the environment allows."""
    versions, machine = provenance.versions(run), provenance.machine(threads)
    with pool.borrow() as process:
        machine["started"], clock = now(), time.monotonic()
        outcome = _outcome(run, data, process, threads)
        machine["wall_seconds"] = round(time.monotonic() - clock, 3)
        machine["peak_gib"] = process.peak_gib()
    return Record(**dict(outcome), config=run, seed=run.seed, data=data, versions=versions, machine=machine)


def describe(record: Record) -> str:
    """One line for a log, and after an error its traceback."""
    ending = f"{record.stop}, {record.seconds:.3f} s" if record.status == "ok" else record.message
    method, data = record.config.method["name"], record.data
    line = f"{method} on {data.name} ({data.origin}): {record.status} ({ending})"
    return f"{line}{record.details.get('traceback', '')}"


def _outcome(run: Run, data: DataUsed, process: pool.Worker, threads: int | None) -> Outcome:
    folder = fetch.CACHE / data.name if data.origin == "real" else None
    try:
        key, limit = "setup_limit", run.setup_limit
        process.call(worker.prepare, run, folder, threads, limit=limit)
        key, limit = "time_limit", run.time_limit
        return process.call(worker.execute, limit=limit)
    except pool.TimeLimitError:
        return Outcome(status="timeout", message=f"stopped at the {key} of {limit:g} s")
    except BrokenProcessPool as error:
        return Outcome(status="error", message="the worker died: " + " ".join(str(error).split()))
    except (Exception, SystemExit) as error:
        message, traceback = f"{type(error).__name__}: {error}", str(error.__cause__ or "")  # the worker's
        return Outcome(status="error", message=message, details={"traceback": traceback})
