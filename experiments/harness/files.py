"""The project's folder, and the checksum that names files and runs."""

import hashlib
from pathlib import Path

ROOT = Path(__file__).parents[2]


def sha256(content: str | bytes) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()
