"""Keep every test, and every process that a test starts, off the network; and tell slow tests from fast."""

import os
import socket
from collections import Counter
from pathlib import Path

import pytest

SLOW_FIXTURES = {
    "project",
    "finished",
    "steps",
    "built",
}  # Their tests start the pipeline or build the wheel.
SLOW_LIST = Path(__file__).with_name("slow.txt")  # other slow files and functions, one to a line
FAST_SECONDS = 30  # for all the rest together, which two processes share
LONGEST_FILE = "test_workflow.py"


def pytest_addoption(parser):
    parser.addoption("--list-slow", action="store_true", help="rewrite tests/slow.txt from this run's times")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: takes seconds, so `make test-fast` leaves it out")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    listed = set(SLOW_LIST.read_text().splitlines())
    for item in items:
        names = {item.nodeid.partition("::")[0], item.nodeid.partition("[")[0]}
        if SLOW_FIXTURES & set(item.fixturenames) or listed & names:
            item.add_marker(pytest.mark.slow)
    # Started first, it runs beside the others, and not after them.
    items.sort(key=lambda item: item.path.name != LONGEST_FILE)


def pytest_terminal_summary(terminalreporter, config):
    """List the slowest functions, until the others fit into FAST_SECONDS."""
    if not config.getoption("--list-slow"):
        return
    seconds = Counter()
    for reports in terminalreporter.stats.values():
        for report in reports:
            if isinstance(report, pytest.TestReport):
                seconds[report.nodeid.partition("[")[0]] += report.duration
    slow, rest = [], seconds.total()
    for name, duration in seconds.most_common():
        if rest > FAST_SECONDS:
            slow.append(name)
            rest -= duration
    SLOW_LIST.write_text("".join(f"{name}\n" for name in sorted(slow)))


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
