"""The memory that this process may use, which a container or a Slurm job can put below the machine's."""

from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil


@cache
def limit_bytes(root: Path = Path("/")) -> int:
    """The least limit of the control groups that hold the process, in either version of them."""
    limits, groups = [psutil.virtual_memory().total], root / "proc/self/cgroup"
    for line in groups.read_text().splitlines() if groups.is_file() else []:
        _, controller, group = line.split(":", 2)
        file = "memory.limit_in_bytes" if controller else "memory.max"
        for folder in (Path(group), *Path(group).parents):
            with suppress(OSError, ValueError):  # no such file, or "max"
                limits.append(int(Path(f"{root}/sys/fs/cgroup/{controller}{folder}", file).read_text()))
    return min(limits)
