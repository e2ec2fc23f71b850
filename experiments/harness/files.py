"""The project's folder, and writing to it safely."""

import hashlib
import os
from pathlib import Path

ROOT = Path(__file__).parents[2]


def write_atomically(path: Path, content: str | bytes) -> None:
    """A reader sees the old file or the whole new one, even if the writer is killed."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(content.encode() if isinstance(content, str) else content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def sha256(content: str | bytes) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()
