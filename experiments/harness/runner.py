"""Turn a config into a record, whatever the method does.

A signal cannot stop compiled code, so methods run in a worker process that can be killed. It is reused
because starting one takes longer than most runs.
"""

import logging
import os
from concurrent.futures import wait
from functools import cache
from multiprocessing.util import Finalize

from loky import BrokenProcessPool, ProcessPoolExecutor

from experiments import worker
from experiments.config import Run
from experiments.harness import fetch, provenance
from experiments.records import DataUsed, Outcome, Record

log = logging.getLogger(__name__)

# A threaded BLAS changes its sums with the thread count, and is many times slower when a core is busy.
_ONE_BLAS_THREAD = dict.fromkeys(["OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1")
# Loky takes a worker that has grown by 300 MB for leaking, and would replace it with its instance loaded.
_KEEP_WORKER = {"LOKY_MAX_MEMORY_LEAK_SIZE": "1e18"}


def perform(run: Run, data: DataUsed) -> Record:
    versions = provenance.versions(run)
    outcome = _outcome(run, data)
    return Record(
        **dict(outcome), config=run, seed=run.seed, data=data, versions=versions, machine=provenance.machine()
    )


def describe(record: Record) -> str:
    """One line for a log."""
    ending = f"{record.stop}, {record.seconds:.3f} s" if record.status == "ok" else record.message
    method, data = record.config.method["name"], record.data
    return f"{method} on {data.name} ({data.origin}): {record.status} ({ending})"


@cache
def _executor() -> ProcessPoolExecutor:
    executor = ProcessPoolExecutor(
        max_workers=1, initializer=worker.start, initargs=(os.getpid(),), env=_ONE_BLAS_THREAD | _KEEP_WORKER
    )
    # A process of Hydra's joblib launcher joins its children before `atexit` runs, and would wait for ever.
    Finalize(None, executor.shutdown, exitpriority=100)
    return executor


def _replace_worker() -> None:
    _executor().shutdown(kill_workers=True)
    _executor.cache_clear()


def _outcome(run: Run, data: DataUsed) -> Outcome:
    folder = fetch.CACHE / data.name if data.origin == "real" else None
    steps = [
        ("setup_limit", run.setup_limit, worker.prepare, (run, folder)),
        ("time_limit", run.time_limit, worker.execute, ()),
    ]
    try:
        for key, limit, step, arguments in steps:
            future = _executor().submit(step, *arguments)
            if wait([future], timeout=limit).not_done:
                _replace_worker()
                return Outcome(status="timeout", message=f"stopped at the {key} of {limit:g} s")
            outcome = future.result()
        return outcome
    except KeyboardInterrupt:
        _replace_worker()
        raise
    except BrokenProcessPool as error:
        _replace_worker()
        return Outcome(status="error", message="the worker died: " + " ".join(str(error).split()))
    except (Exception, SystemExit) as error:
        log.error("%s", error.__cause__ or error)  # the worker's traceback
        return Outcome(status="error", message=f"{type(error).__name__}: {error}")
