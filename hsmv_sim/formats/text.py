"""Reading an input file as bytes or as text, whatever its compression and encoding."""

import gzip
import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import chardet

from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats import archive
from hsmv_sim.formats.unread import check_format

_ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")


def suffix(path: Path) -> str:
    """The extension that tells a file's format, in lower case and without `.gz`."""
    return Path(path.name.lower().removesuffix(".gz")).suffix


@contextmanager
def open_bytes(path: Path, limit: int | None = None) -> Iterator[IO[bytes] | gzip.GzipFile]:
    """Open a file or a member of a zip archive, and unpack it if it is gzipped.

    It is refused if it is beyond `limit` bytes as it is stored.
    """
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file in it.")
        with archive.opened(path) as (file, size):
            if limit is not None and size > limit:
                raise too_large(path, limit)
            packed = file.read(2) == b"\x1f\x8b"
            file.seek(0)
            yield gzip.GzipFile(fileobj=file) if packed else file
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{path}: there is no such file. Check its name and folder.") from None
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError(f"{path} is a damaged gzip file. Pack or copy it again.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None


def too_large(path: Path, limit: int) -> InputError:
    return InputError(
        f"{path} holds more than {limit / 1e6:g} MB, the limit for a file of its kind. "
        "Check that it is the right file, or export it more coarsely."
    )


def read_bytes(path: Path, limit: int) -> bytes:
    """The content of a file, unpacked if it is gzipped; refused if it is beyond `limit` bytes."""
    with open_bytes(path, limit) as file:
        content = file.read(limit + 1)
    if len(content) > limit:
        raise too_large(path, limit)
    if not content.strip():
        raise InputError(f"{path} is empty. Save or copy it again.")
    return content


def first_bytes(path: Path, count: int = 4096) -> bytes:
    """The first bytes of a file, unpacked if it is gzipped, for identifying its format."""
    with open_bytes(path) as file:
        return file.read(count) or read_bytes(path, count)  # which says that it is empty


def first_text(path: Path) -> str:
    """The start of a file as text, in which its ASCII signs can be found whatever its encoding."""
    start = first_bytes(path).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    return start.replace(b"\r\n", b"\n").decode("latin-1")


def decode(content: bytes, path: Path) -> str:
    """Decode UTF-8, UTF-16, UTF-32 or Windows-1252, and turn all line endings into line feeds."""
    return _tidied(content.decode(_encoding(content, path), errors="replace"), path)


def decoded_blocks(path: Path, limit: int, size: int) -> Iterator[str]:
    """A file's text as `decode` gives it, in blocks of whole lines and about `size` characters."""
    with open_bytes(path, limit) as file:
        encoding = _encoding(file.read(size), path)
        file.seek(0)
        stream = io.TextIOWrapper(file, encoding, errors="replace", newline="")
        while block := stream.read(size) + stream.readline(size):
            if file.tell() > limit:
                raise too_large(path, limit)
            yield _tidied(block, path)


def _not_text(path: Path) -> InputError:
    return InputError(f"{path} is not a text file. Export it in a format that is read here.")


def _encoding(content: bytes, path: Path) -> str:
    check_format(path, content)
    # DOS programs end a file with Ctrl-Z, and loggers pad one with nulls. Dropping those four at a
    # time keeps UTF-16 and UTF-32 aligned.
    unpadded = content.rstrip(b"\x1a").replace(bytes(4), b"") or content
    found = chardet.detect(unpadded, max_bytes=len(unpadded), include_encodings=_ENCODINGS)
    if not found["encoding"]:
        raise _not_text(path)
    return found["encoding"]


def _tidied(text: str, path: Path) -> str:
    text = text.rstrip("\0\x1a")
    if any(chr(code) in text for code in range(9)):
        raise _not_text(path)
    for old, new in (
        ("\r\r\n", "\n"),
        ("\r\n", "\n"),
        ("\r", "\n"),
        ("\ufeff", ""),
        ("ï»¿", ""),  # the byte order mark of a UTF-8 file that was added to in Windows-1252
        ("\u200b", ""),
    ):
        text = text.replace(old, new)
    return text


class Numbers:
    """A reader of numbers in Fortran's free format, which names the line in its errors."""

    def __init__(self, path: Path, text: str) -> None:
        self.path = path
        self.lines = text.split("\n")
        self.line = 0  # the number of the line read last

    def error(self, text: str) -> InputError:
        return InputError(f"{self.path}, line {self.line}: {text}")

    def words(self, what: str) -> list[str]:
        """The fields of the next line that has any."""
        while self.line < len(self.lines):
            self.line += 1
            if found := self.lines[self.line - 1].replace(",", " ").split():
                return found
        raise self.error(f"the file ends before {what}. Export or copy it again.")

    def take(self, count: int, what: str) -> list[float]:
        """Read `count` numbers from the next lines, and skip the rest of the last line."""
        values: list[float] = []
        while len(values) < count:
            values += [self.number(word, what) for word in self.words(what)[: count - len(values)]]
        return values

    def number(self, word: str, what: str) -> float:
        try:
            value = float(word.lower().replace("d", "e"))
        except ValueError:
            value = float("nan")
        if not abs(value) < 1e12:
            raise self.error(f"{word[:30]!r} stands in place of {what}. Correct it, or the count.")
        return value

    def count(self, value: float, what: str, most: int) -> int:
        if value != int(value) or not 1 <= value <= most:
            raise self.error(f"{what} is {value:g}; a whole number from 1 to {most:,} is needed.")
        return int(value)
