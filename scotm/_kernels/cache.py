"""Keep compiled kernels on disk, under a fingerprint of all that went into them.

Numba's own cache notices any edit to a kernel's file, and none to a kernel or constant that it takes from
another file. Here a kernel is compiled again exactly when its code, or code that it reaches, has changed.
"""

import hashlib
import logging
import os
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, cast

import llvmlite
import numba
import numpy as np
from numba.core.caching import IndexDataCacheFile, NullCache
from numba.core.compiler import CompileResult
from numba.core.dispatcher import Dispatcher
from numba.core.types import BaseTuple

_ROOT = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME") or "~/.cache"
FOLDER = Path(os.path.expanduser(_ROOT), "scotm", "kernels").absolute()  # noqa: PTH111 (works with no home)


class KernelCache(NullCache):
    """One kernel's cache. A damaged entry is compiled again, and a full disk costs only time."""

    def __init__(self, kernel: Dispatcher) -> None:
        self.kernel = kernel

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        entry = self._entry(sig, target_context.codegen())
        try:
            if stored := entry.load(None):
                return CompileResult._rebuild(target_context, *stored)
        except Exception:  # A damaged pickle can raise anything.
            _say_once(f"a damaged kernel in {FOLDER} is compiled again")
        _say_once(f"compiling kernels, for a minute or two on first use; they are then kept in {FOLDER}")
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if cres.library.has_dynamic_globals:  # Such code holds addresses of this process.
            return
        entry = self._entry(sig, cres.codegen)
        try:
            FOLDER.mkdir(parents=True, exist_ok=True)
            entry.flush()
            entry.save(None, cres._reduce())
        except OSError as error:
            _say_once(f"kernels cannot be kept in {FOLDER} ({error.strerror}); set NUMBA_CACHE_DIR elsewhere")

    def _entry(self, argument_types: Any, codegen: Any) -> IndexDataCacheFile:
        versions = [package.__version__ for package in (np, numba, llvmlite)]
        platform = sys.implementation.cache_tag, versions, codegen.magic_tuple()
        key = _digest(_fingerprint(self.kernel), [_describe_type(kind) for kind in argument_types], platform)
        return IndexDataCacheFile(str(FOLDER), f"{self.kernel.py_func.__name__}-{key}", source_stamp=None)


@cache
def _fingerprint(kernel: Dispatcher) -> str:
    """Covers the kernel's code and options, and the globals that it names. Kernels do not recurse."""
    function = kernel.py_func
    names = sorted(_names_in(function.__code__))
    used = {name: function.__globals__[name] for name in names if name in function.__globals__}
    return _digest(
        function.__module__,
        function.__qualname__,
        _describe(function.__code__, names),
        _describe(function.__defaults__, names),
        _describe(kernel.targetoptions, names),
        _describe(used, names),
    )


def _names_in(code: CodeType) -> set[str]:
    inner = [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    return set(code.co_names).union(*map(_names_in, inner))


def _describe(value: object, attributes: list[str]) -> object:
    """What the compiler sees of a value, in a form whose repr is the same in every process."""
    match value:
        case Dispatcher():
            return _fingerprint(value)
        case CodeType():
            return value.co_code, value.co_names, value.co_varnames, _describe(value.co_consts, attributes)
        case ModuleType():
            members = {name: item for name, item in vars(value).items() if name in attributes}
            # Each attribute leads one module further, which ends the search where modules import each other.
            return value.__name__, [
                (name, _describe(item, [other for other in attributes if other != name]))
                for name, item in sorted(members.items())
            ]
        case dict():
            return [(name, _describe(item, attributes)) for name, item in sorted(value.items())]
        case set() | frozenset():
            return sorted(map(repr, value))
        case tuple():
            return _describe_callable(type(value)), [_describe(item, attributes) for item in value]
        case np.ndarray():
            return value.dtype.str, value.shape, value.tobytes()
        case _:
            return _describe_callable(value) if callable(value) else value


def _describe_callable(value: Callable[..., Any]) -> object:
    """A NumPy function or a type is known by its name, and a named tuple by its fields too."""
    return [getattr(value, name, None) for name in ("__module__", "__name__", "_fields", "_field_defaults")]


def _describe_type(kind: Any) -> object:
    """Numba's name for a named tuple's type leaves out the fields, whose order the code depends on."""
    if isinstance(kind, BaseTuple):
        members = map(_describe_type, cast(Any, kind))
        return _describe_callable(getattr(kind, "instance_class", tuple)), list(members)
    return str(kind)


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]


@cache
def _say_once(message: str) -> None:
    logging.getLogger("scotm").warning("scotm: %s", message)
