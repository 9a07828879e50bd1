"""Zip archives, whose members are named like the files of a folder: `waves.zip/march.nc`."""

import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import IO

from hsmv_sim.diagnostics import InputError, note

MAX_MEMBERS, MAX_UNPACKED_BYTES = 10_000, 8_000_000_000
BROKEN = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OverflowError)

_DOCUMENTS = {"[Content_Types].xml", "mimetype"}  # by which Office, 3MF and OpenDocument are known
_DOCUMENT_SUFFIXES = (".xlsx", ".xlsm", ".3mf", ".ods", ".fcstd", ".f3d", ".f3z", ".usdz", ".3dxml")


def members(path: Path) -> list[Path]:
    """The files in a zip archive, by name. Any other file has none, and nor has a workbook."""
    if not _is_zip(path) or path.suffix.lower() in _DOCUMENT_SUFFIXES:
        return []
    with _archive(path) as archive:
        entries = archive.infolist()
    if _DOCUMENTS & {entry.filename for entry in entries}:
        return []
    if len(entries) > MAX_MEMBERS or sum(e.file_size for e in entries) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{path} holds more than an archive's limit of {MAX_MEMBERS:,} files, or of "
            f"{MAX_UNPACKED_BYTES // 10**9} GB unpacked. Unpack the file that is needed."
        )
    names = sorted({PurePosixPath(entry.filename) for entry in entries if entry.file_size})
    found = [path / name for name in names if not any(map(_is_hidden, name.parts))]
    if not found:
        raise InputError(f"{path} is a zip archive with no data in it. Pack or download it again.")
    return found


def content(path: Path, is_wanted: Callable[[Path], bool] = lambda _: True) -> Path:
    """The file that a path stands for: itself, or an archive's only member that `is_wanted`."""
    found = members(path)
    if len(found) < 2:
        return found[0] if found else path
    wanted = list(filter(is_wanted, found))
    if len(wanted) != 1:
        names = [member.relative_to(path).as_posix() for member in wanted or found]
        raise InputError(
            f"{path} is a zip archive of {', '.join(names[:12])}{' and more' * (len(names) > 12)}. "
            f'Name the one to read, as "{path.name}/{names[0]}".'
        )
    note(f"{path.name} is read as its member {wanted[0].relative_to(path).as_posix()}.")
    return wanted[0]


def holder(path: Path) -> Path | None:
    """The archive that a path leads into, if it leads into one."""
    return next((parent for parent in path.parents if _is_zip(parent)), None)


def exists(path: Path) -> bool:
    """Whether a path names a file, in a folder or in an archive."""
    archive = holder(path)
    return path in members(archive) if archive else path.is_file()


@contextmanager
def opened(path: Path) -> Iterator[tuple[IO[bytes], int]]:
    """Open a file or a member of an archive, and give its size in bytes."""
    if (outer := holder(path)) is None:
        with path.open("rb") as file:
            yield file, path.stat().st_size
        return
    with _archive(outer) as archive:
        entry = next((e for e in archive.infolist() if outer / e.filename == path), None)
        if entry is None:
            raise FileNotFoundError
        with archive.open(entry) as member:
            yield member, entry.file_size


def _is_zip(path: Path) -> bool:
    with suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(4) in (b"PK\x03\x04", b"PK\x05\x06")
    return False


def _is_hidden(name: str) -> bool:
    return name.startswith((".", "/")) or name in ("__MACOSX", "Thumbs.db")


@contextmanager
def _archive(path: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except (*BROKEN, UnicodeDecodeError):
        raise InputError(
            f"{path} is a zip archive that is damaged or has a password. Download it again, or "
            "unpack it."
        ) from None
