"""Compilation of kernels, once for each version of their source.

numba keys its cache on a function's own file, and so misses a change to a kernel that it calls.
Here the cache's folder is named after every file that holds a kernel.
"""

import os
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import IndexDataCacheFile

from hsmv_sim.cache import PACKAGE, digest, folder, sealed, unsealed

Record = TypeVar("Record", bound=tuple[Any, ...])
Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered, so that loops vectorise; NaN and infinity keep their meaning.
_OPTIONS: dict[str, Any] = {
    "fastmath": {"reassoc", "contract", "arcp", "nsz"},
    "error_model": "numpy",
}


@cache
def _kernel_folder() -> str:
    sources = (file.read_bytes() for file in sorted(PACKAGE.rglob("*.py")))
    holders = [text for text in sources if b"hsmv_sim.compiled" in text]
    name = digest([(PACKAGE / "constants.py").read_bytes(), *holders])
    return str(folder() / "kernels" / name)


class _CheckedFiles(IndexDataCacheFile):
    """The files of one kernel, with checksums. A damaged one counts as missing."""

    def _dump(self, obj: Any) -> bytes:
        return sealed(super()._dump(obj))

    def _load_index(self) -> Any:
        version = pickle.dumps(self._version, protocol=-1)
        with suppress(OSError):
            stored = Path(self._index_path).read_bytes()
            if stored.startswith(version) and unsealed(stored[len(version) :]):
                return super()._load_index()
        return {}

    def _load_data(self, name: str) -> Any:
        content = unsealed(Path(self._data_path(name)).read_bytes())
        return pickle.loads(content) if content else None

    def save(self, key: Any, data: Any) -> None:
        """A full disk must not stop a kernel that has just been compiled."""
        with suppress(OSError):
            super().save(key, data)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the result on disk where that is possible."""
    compiled = numba.njit(**_OPTIONS)(function)
    settings: Any = numba.config
    previous, settings.CACHE_DIR = settings.CACHE_DIR, _kernel_folder()
    try:
        with suppress(OSError, RuntimeError):
            Path(settings.CACHE_DIR).mkdir(parents=True, exist_ok=True)
            if os.access(settings.CACHE_DIR, os.W_OK) and hasattr(compiled, "enable_caching"):
                compiled.enable_caching()
                compiled._cache._cache_file.__class__ = _CheckedFiles
    finally:
        settings.CACHE_DIR = previous
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """Compile a function that kernels call at every step, and that allocates nothing.

    Without reference counts, passing it a record of many arrays costs next to nothing. One that
    takes a record must never be called from Python: its way in is slow to compile, and is left out.
    """
    closed = any(hasattr(kind, "_fields") for kind in function.__annotations__.values())
    options: dict[str, Any] = {**_OPTIONS, "_nrt": False, "no_cfunc_wrapper": True}
    options["forceinline"] = True
    options["no_cpython_wrapper"] = closed
    return cast(Function, numba.njit(**options)(function))


def inlined(function: Function) -> Function:
    """Write a function out where it is called, which spares the compiler a copy of all it calls."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def is_compiled() -> bool:
    """Whether the equations of motion of this version are on disk already."""
    return any(Path(_kernel_folder()).rglob("equations.*.nbi"))


def pack(record: Record) -> Record:
    """A named tuple with every field in the one form that kernels are compiled for."""
    fields: list[Any] = []
    for field in record:
        if isinstance(field, tuple):
            fields.append(pack(field))
        elif isinstance(field, np.ndarray):
            kind = np.int64 if field.dtype.kind in "ib" else np.float64
            fields.append(np.require(field, kind, ["C", "W", "A"]))
        else:
            fields.append(bool(field) if isinstance(field, bool | np.bool_) else float(field))
    return type(record)(*fields)
