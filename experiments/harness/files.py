"""The checksums that name files and runs, and the one lock."""

import hashlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

from filelock import FileLock, Timeout

Stamp = tuple[int, ...] | None


class InUseError(RuntimeError):
    """Another process holds a lock."""


def sha256(content: str | bytes) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()


def stamp(path: Path) -> Stamp:
    """Changes at every write, even one that keeps the file's date. It only says when to read a file again."""
    with suppress(OSError):
        status = path.stat()
        return status.st_ino, status.st_size, status.st_ctime_ns
    return None


def checksum(path: Path) -> str | None:
    """None if there is no such file."""
    return _checksum(path, stamp(path))


@cache
def _checksum(path: Path, stamp: Stamp) -> str | None:
    return sha256(path.read_bytes()) if stamp else None


@contextmanager
def lock(path: Path, *, wait: bool = True) -> Iterator[bool]:
    """Hold a lock that the system releases when the process ends, however it ends.

    Yields False, and goes on without one, in a folder that is read-only or has no locks.
    """
    with ExitStack() as stack:
        try:
            stack.enter_context(FileLock(path, blocking=wait, fallback_to_soft=False))
            held = True
        except Timeout:
            raise InUseError(f"another command is writing {path.parent}") from None
        except (OSError, NotImplementedError):
            held = False
        yield held
