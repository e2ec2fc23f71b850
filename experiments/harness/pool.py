"""Worker processes, which are reused because starting one takes longer than most runs.

A signal cannot stop compiled code, so work is done in a process that can be killed. There are as many
workers as there were callers at one time.
"""

import math
import os
import re
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import wait
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from multiprocessing.util import Finalize
from pathlib import Path
from typing import Any, TypeVar

import psutil
from loky import BrokenProcessPool, ProcessPoolExecutor

from experiments.harness import code, garbage
from experiments.harness.files import stamp

# A threaded BLAS changes its sums with the thread count, and is many times slower when a core is busy.
_ONE_BLAS_THREAD = dict.fromkeys(["OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1")
# Loky takes a worker that has grown by 300 MB for leaking, and would replace it with its instance loaded.
_KEEP_WORKER = {"LOKY_MAX_MEMORY_LEAK_SIZE": "1e18"}
MOST_IDLE_BYTES = 2**30
POLL_SECONDS = 0.2  # how soon a waiting thread sees Ctrl-C

_Result = TypeVar("_Result")
_idle: list["Worker"] = []
_idle_lock = threading.Lock()
_borrowed: ContextVar["Worker | None"] = ContextVar("borrowed", default=None)
_interrupted = threading.Event()


class TimeLimitError(Exception):
    """A call took too long, and its process was killed."""


class Worker:
    """One process. It starts at the first call, and again after it was killed or died."""

    def __init__(self) -> None:
        self._executor: ProcessPoolExecutor | None = None
        self.may_have_loaded: dict[object, object] = {}  # the state of each file and package

    def call(self, function: Callable[..., Any], *arguments: Any, limit: float | None = None) -> Any:
        try:
            future = self._started().submit(function, *arguments)
            deadline = time.monotonic() + (limit or math.inf)
            while not future.done() and not _interrupted.is_set():
                if time.monotonic() > deadline:
                    raise TimeLimitError
                wait([future], timeout=POLL_SECONDS)
            if _interrupted.is_set():
                raise KeyboardInterrupt
            return future.result()
        except (TimeLimitError, BrokenProcessPool, KeyboardInterrupt):
            self.kill()
            raise

    def kill(self) -> None:
        if self._executor:
            self._executor.shutdown(kill_workers=True)
            self._executor = None

    def release_memory(self) -> None:
        """End a process whose caches hold a large instance, since other jobs may need the room."""
        with suppress(BrokenProcessPool):
            if self._executor and self.call(_resident_bytes) > MOST_IDLE_BYTES:
                self.kill()

    def peak_gib(self) -> float | None:
        """The most memory that the process has held since it was last asked. None if it has ended."""
        with suppress(BrokenProcessPool):
            if self._executor:
                return round(self.call(_take_peak_bytes) / 2**30, 2)
        return None

    def _started(self) -> ProcessPoolExecutor:
        if not self._executor:
            self.may_have_loaded |= _state(code.of_outputs())
            self._executor = ProcessPoolExecutor(
                1, initializer=_start, initargs=(os.getpid(),), env=_ONE_BLAS_THREAD | _KEEP_WORKER
            )
            # A process of Hydra's joblib launcher joins its children before `atexit` runs, and would hang.
            Finalize(None, self._executor.shutdown, exitpriority=100)
        return self._executor


@contextmanager
def borrow() -> Iterator[Worker]:
    """The worker that this thread holds already, or the one that was used last, or a new one."""
    if held := _borrowed.get():
        yield held
        return
    with _idle_lock:
        borrowed = _idle.pop() if _idle else Worker()
    _borrowed.set(borrowed)
    try:
        yield borrowed
    finally:
        _borrowed.set(None)
        with _idle_lock:
            _idle.append(borrowed)


def call(function: Callable[..., Any], *arguments: Any) -> Any:
    with borrow() as borrowed:
        return borrowed.call(function, *arguments)


def undisturbed(work: Callable[[], _Result], files: Callable[[], list[Path]]) -> _Result:
    """Do work on a worker that holds today's files and packages, and again if any changed meanwhile."""
    with borrow() as process:
        while True:
            before = _state(files())
            if any(process.may_have_loaded.get(name, state) != state for name, state in before.items()):
                process.kill()
            process.may_have_loaded |= before
            result = work()
            if _state(files()) == before:
                return result
            print(
                "A file or package changed while it was in use, so that work starts again.", file=sys.stderr
            )


def _state(files: list[Path]) -> dict[object, object]:
    return {"packages": code.packages(), **{file: stamp(file) for file in files}}


def share_interrupts() -> None:
    """Make Ctrl-C, which only the main thread sees, end the calls of other threads too."""

    def interrupt(*_: object) -> None:
        _interrupted.set()
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)


def _start(parent: int) -> None:
    """Set up a new worker, which must not outlive a parent that is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    # A terminal or a cluster signals every process. Dying of that would be stored as the method's failure.
    for sent_to_all in (signal.SIGINT, signal.SIGTERM):
        signal.signal(sent_to_all, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
    garbage.collect_less_often()


def _take_peak_bytes() -> int:
    """Only Linux can reset a peak. Elsewhere this is the memory that is held now."""
    with suppress(OSError):
        (kib,) = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
        Path("/proc/self/clear_refs").write_text("5")
        return int(kib) * 1024
    return _resident_bytes()


def _resident_bytes() -> int:
    return psutil.Process().memory_info().rss
