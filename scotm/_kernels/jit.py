"""The one way to compile a kernel.

Numba's disk cache notices an edit to a kernel's own file, but not to a kernel that it calls. The cache
folder is therefore named after a hash of every source file that takes part in compilation.
"""

import hashlib
import logging
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

# Casts for indices inside kernels. An unsigned one spares the test for negative indices, and a signed one
# keeps a callee from being compiled again for another type of integer.
unsigned = cast(Callable[[Any], int], np.uint32)
signed = cast(Callable[[Any], int], np.int64)

# Sums may be reordered, so that they vectorise. Infinities and NaN keep their meaning.
_FLOAT_FLAGS = {"reassoc", "contract", "nsz"}


def cache_folder(package: Path) -> Path:
    """Where the kernels of `package` are cached, for its source as it is now."""
    digest = hashlib.sha256()
    for source in sorted(package.rglob("*.py")):
        digest.update(source.relative_to(package).as_posix().encode() + b"\0" + source.read_bytes())
    root = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME")
    return Path(root or os.path.expanduser("~/.cache")) / "scotm" / digest.hexdigest()[:16]  # noqa: PTH111


def compiler(folder: Path, **options: Any) -> Callable[[Function], Function]:
    """A decorator that compiles on first use, releases the GIL and caches in `folder` if it can."""

    def compile_kernel(function: Function) -> Function:
        # Callers inline their callees, which keeps results the same from run to run: copies of a shared
        # callee may be optimised differently, and which one is linked depends on the order of loading.
        settings = {
            "forceinline": True,
            "no_cfunc_wrapper": True,
            "nogil": True,
            "error_model": "numpy",
            "fastmath": _FLOAT_FLAGS,
            **options,
        }
        # Numba reads the folder while decorating, so other packages' kernels keep their own.
        previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)  # type: ignore[attr-defined]
        try:
            return cast(Function, numba.njit(cache=_writable(folder), **settings)(function))
        finally:
            numba.config.CACHE_DIR = previous  # type: ignore[attr-defined]

    return compile_kernel


def _writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return False
    return os.access(folder, os.W_OK)


CACHE = cache_folder(Path(__file__).parents[1])
kernel = compiler(CACHE)
# For the inner parts of kernels, which allocate nothing. Without reference counts, slices cost nothing and
# threads do not contend for the counters.
leaf = compiler(CACHE, _nrt=False, no_cpython_wrapper=True)


@cache
def announce_compilation() -> None:
    if not any(CACHE.rglob("*.nbi")):
        kept = (
            f"are then kept in {CACHE}"
            if _writable(CACHE)
            else f"cannot be kept, since {CACHE} is not writable"
        )
        logging.getLogger("scotm").warning(
            "scotm: compiling on first use, for up to a minute; the kernels %s", kept
        )
