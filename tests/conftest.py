"""Keep every test, and every process that a test starts, off the network."""

import os
import socket
from pathlib import Path

import pytest


@pytest.fixture(scope="session", autouse=True)
def offline():
    """Send all but 127.0.0.1 to a proxy that refuses: a port that we hold and never listen on."""
    with socket.socket() as held, pytest.MonkeyPatch.context() as patch:
        held.bind(("127.0.0.1", 0))
        for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
            patch.delenv(name)
        for scheme in ("http", "https", "ftp", "all"):
            patch.setenv(f"{scheme}_proxy", f"http://127.0.0.1:{held.getsockname()[1]}")
        patch.setenv("no_proxy", "127.0.0.1")
        yield


@pytest.fixture(autouse=True)
def without_mirror(mirror, monkeypatch):
    """Only a test that asks for `mirror` sees real data."""
    monkeypatch.delenv("SCOTM_DATA_MIRROR", raising=False)


@pytest.fixture(scope="session")
def mirror():
    """The folder that SCOTM_DATA_MIRROR names, or None."""
    folder = os.environ.get("SCOTM_DATA_MIRROR")
    return Path(folder).resolve() if folder else None
