"""Caches on disk and in memory, keyed by content. Losing them costs only time."""

import hashlib
import io
import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from platformdirs import user_cache_path

from hsmv_sim.atomic import atomic_write
from hsmv_sim.diagnostics import Messages, collect, quiet

PACKAGE = Path(__file__).parent
MAX_BYTES = 2**30  # size limit of the cached arrays; the least recently used are removed first

Arrays = dict[str, NDArray[Any]]
Value = TypeVar("Value")

_MAX_ENTRIES = {  # in memory, for each kind of value
    "vessel": 8,
    "rao": 1,
    "craft": 16,
    "heading": 4,
    "runner": 3,
    "curve": 8,
    "linear": 600,
    "limits": 20_000,
}
_memory: dict[str, dict[Any, tuple[Any, Messages]]] = {kind: {} for kind in _MAX_ENTRIES}


def memory_cache(kind: str, key: Any, make: Callable[[], Value]) -> Value:
    """The result of `make`, kept in memory under `key`. Every call repeats its warnings."""
    kept = _memory[kind]
    if key not in kept:
        with quiet(), collect() as messages:
            made = make()
        if len(kept) >= _MAX_ENTRIES[kind]:
            del kept[next(iter(kept))]
        kept[key] = made, messages
    value, messages = kept[key] = kept.pop(key)
    messages.repeat()
    return value


def folder() -> Path:
    """The folder of the disk cache: `HSMV_CACHE_DIR`, or else the user's cache folder."""
    return Path(os.environ.get("HSMV_CACHE_DIR") or user_cache_path("hsmv_sim"))


def digest(parts: Iterable[Any]) -> str:
    """A SHA-256 hash, cut to 24 digits, of a sequence of arrays, numbers, strings and bytes."""
    state = hashlib.sha256()
    for part in parts:
        array = np.asarray(part)
        state.update(f"{array.dtype}{array.shape}".encode())
        state.update(array.tobytes())
    return state.hexdigest()[:24]


@cache
def package_digest() -> str:
    """A hash of all the source that can change a computed result."""
    return digest(
        file.read_bytes()
        for file in sorted(PACKAGE.rglob("*.py"))
        if file.relative_to(PACKAGE).parts[0] not in ("cli", "report", "shipped")
    )


def disk_cache(name: str, key: Iterable[Any], compute: Callable[[], Arrays]) -> Arrays:
    """The arrays that `compute` returns, cached on disk under `key` and the package's source."""
    file = folder() / "arrays" / f"{name}-{digest([package_digest(), *key])}.npz"
    if arrays := load_arrays(file):
        with suppress(OSError):
            file.touch()
        return arrays
    arrays = compute()
    with suppress(OSError):
        store_arrays(file, arrays)
        _prune(file.parent)
    return arrays


def sealed(content: bytes) -> bytes:
    """The bytes of `content`, followed by their SHA-256 checksum."""
    return content + hashlib.sha256(content).digest()


def unsealed(stored: bytes) -> bytes | None:
    """The bytes before the checksum that `sealed` appended, or None if it does not match."""
    content = stored[: -hashlib.sha256().digest_size]
    return content if sealed(content) == stored else None


def load_arrays(file: Path) -> Arrays:
    """The arrays in a file written by `store_arrays`; none if it is missing or damaged."""
    try:
        content = unsealed(file.read_bytes())
    except OSError:
        return {}
    if not content:
        return {}
    with np.load(io.BytesIO(content)) as stored:
        return dict(stored)


def store_arrays(file: Path, arrays: Arrays) -> None:
    """Write arrays to a .npz file with a checksum. Other processes see all of the file or none."""
    content = io.BytesIO()
    np.savez(content, **arrays)  # type: ignore[arg-type]
    file.parent.mkdir(parents=True, exist_ok=True)
    with atomic_write(file) as temporary:
        temporary.write_bytes(sealed(content.getvalue()))


@cache
def _prune(directory: Path) -> None:
    """Remove the oldest files beyond `MAX_BYTES`, once per process: listing them is slow."""
    files = [(file.stat(), file) for file in directory.iterdir()]
    total = 0
    for status, file in sorted(files, key=lambda entry: -entry[0].st_mtime):
        total += status.st_size
        if total > MAX_BYTES:
            file.unlink(missing_ok=True)
