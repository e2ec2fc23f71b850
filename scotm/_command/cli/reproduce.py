"""`scotm reproduce`: copy the suite into a folder and run Snakemake there."""

import os
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import NoReturn

from scotm._atomic import write_atomically
from scotm._command.reading import InputError

_PARTS = ("Snakefile", "baselines", "conf", "data", "docs", "experiments", "profiles")  # as in pyproject.toml
_NEEDED = ("snakemake", "hydra", "pandas", "ot")


def suite_files() -> dict[Path, Path]:
    """Each file's place in the suite, and its source: in the wheel, or else in the checkout around us."""
    package = Path(__file__).parents[2]
    root = package / "_suite" if (package / "_suite").is_dir() else package.parent
    found = [file for part in _PARTS for file in (root / part, *sorted((root / part).glob("**/*")))]
    return {
        place: file
        for file in found
        if file.is_file()
        and not (place := file.relative_to(root)).is_relative_to("data/cache")
        and "__pycache__" not in place.parts
    }


def copy_suite(folder: Path) -> list[Path]:
    """Add the files that `folder` lacks, and return those that it has with other content."""
    different = []
    for place, source in suite_files().items():
        target = folder / place
        if not os.path.lexists(target):
            write_atomically(target, source.read_bytes())
        elif target.read_bytes() != source.read_bytes():
            different.append(place)
    return different


def reproduce(folder: Path, snakemake_args: list[str]) -> NoReturn:
    if not all(map(find_spec, _NEEDED)):
        raise InputError("reproduce needs Snakemake, Hydra and more; install the extra scotm[suite]")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is not a folder")
    for place in copy_suite(folder):
        print(f"scotm: kept {folder / place}, which differs from this version's", file=sys.stderr)
    if mirror := os.environ.get("SCOTM_DATA_MIRROR"):  # a relative path must survive the change of folder
        os.environ["SCOTM_DATA_MIRROR"] = str(Path(mirror).absolute())
    os.chdir(folder)
    # Snakemake takes this process over, so signals and the exit code are its own.
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", *snakemake_args])
