"""The checksum that names files and runs, and the one lock."""

import hashlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout


class InUseError(RuntimeError):
    """Another process holds a lock."""


def sha256(content: str | bytes) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()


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
