"""The one way to compile a kernel."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from scotm._kernels.cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

# Casts for indices inside kernels. An unsigned one spares the test for negative indices, and a signed one
# keeps a callee from being compiled again for another type of integer.
unsigned = cast(Callable[[Any], int], np.uint32)
signed = cast(Callable[[Any], int], np.int64)

_OPTIONS: dict[str, Any] = {
    # Callers inline their callees, which keeps results the same from run to run: copies of a shared callee
    # may be optimised differently, and which one is linked depends on the order of loading.
    "forceinline": True,
    "no_cfunc_wrapper": True,
    "nogil": True,
    "error_model": "numpy",
    # Sums may be reordered, so that they vectorise. Infinities and NaN keep their meaning.
    "fastmath": {"reassoc", "contract", "nsz"},
}


def kernel(function: Function) -> Function:
    """Compile on first use, release the GIL, and keep the machine code on disk."""
    return _compile(function)


def leaf(function: Function) -> Function:
    """For the inner parts of kernels, which allocate nothing and which Python never calls.

    Without reference counts, slices cost nothing and threads do not contend for the counters.
    """
    return _compile(function, _nrt=False, no_cpython_wrapper=True)


def _compile(function: Function, **options: Any) -> Function:
    compiled = numba.njit(**_OPTIONS, **options)(function)
    compiled._cache = KernelCache(compiled)
    return cast(Function, compiled)
