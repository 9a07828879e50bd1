"""Writing to standard output and error, in any encoding, even if the pipe has been closed."""

import codecs
import io
import os
import sys
from contextlib import suppress
from typing import TextIO

_PLAIN = {"²": "2", "³": "3", "°": " deg", "±": "+-", "×": "x", "·": ".", "…": "...", "–": "-"}


def prepare_streams() -> None:
    """Replace the characters that a console cannot encode by ASCII ones."""
    codecs.register_error("hsmv-plain", _plain)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="hsmv-plain")


def emit(text: str) -> None:
    """Write to standard output. A pipe that was closed, as by `head`, is not an error."""
    with suppress(BrokenPipeError):
        _write(sys.stdout, text)


def tell(text: str) -> None:
    """Write a line to standard error, if that is possible."""
    with suppress(OSError):
        _write(sys.stderr, text + "\n")


def share_a_place() -> bool:
    """Whether standard output and error are the same terminal, pipe or file."""
    try:
        if sys.stdout.isatty() and sys.stderr.isatty():
            return True
        output, error = (os.fstat(stream.fileno()) for stream in (sys.stdout, sys.stderr))
    except (AttributeError, OSError, ValueError):
        return False
    return bool(output.st_ino) and os.path.samestat(output, error)  # Windows numbers no pipe


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    try:
        stream.write(text)
        stream.flush()
    except OSError:
        # Python flushes again at exit, and would fail again there.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        raise


def _plain(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    letters = error.object[error.start : error.end]
    return "".join(_PLAIN.get(letter, "?") for letter in letters), error.end
