"""Calling wavespectra, which sees only private copies of files and whose failures get a message."""

import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hsmv_sim.diagnostics import InputError


def wavespectra() -> Any:
    """The library, which takes most of a second to import."""
    with warnings.catch_warnings(action="ignore"):  # about readers that need further packages
        import wavespectra.construct.direction
        import wavespectra.core.swan

    return wavespectra


@contextmanager
def reading(path: Path, layout: str) -> Iterator[None]:
    """Refuse the file if the library fails on it, or warns that it has skipped a part."""
    try:
        with warnings.catch_warnings(action="ignore"):
            warnings.filterwarnings("error", category=UserWarning, module="wavespectra")
            yield
    except InputError:
        raise
    except Exception as error:  # the library checks nothing, so any exception may come
        raise InputError(
            f"{path} starts as {layout}, but is cut short or departs from that layout. Export or "
            "copy it again."
        ) from error


@contextmanager
def copied(path: Path, layout: str, content: str, name: str = "spectra") -> Iterator[Path]:
    """A plain copy of a file's text, alone in a folder, for `reading`.

    The library would take a user's file name as a pattern or a URL, and read files beside it.
    """
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        copy = Path(folder, name)
        copy.write_text(content, encoding="ascii", errors="replace")
        with reading(path, layout):
            yield copy
