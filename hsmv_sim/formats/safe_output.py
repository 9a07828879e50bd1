"""Exports, reports and plots: they appear whole or not at all, and replace only their like."""

import errno
import hashlib
import os
import re
import secrets
import zipfile
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from hsmv_sim.diagnostics import ComputationError, InputError

MAKER = "Made by hsmv_sim"  # in every page, picture and workbook
_GROUP = rb"(wave|motion|points|propulsion|foils|cushion|planing|impacts)"
# A CSV file has no place for that, and is known by its headings: those of histories or of limits.
_OUR_HEADINGS = re.compile(
    rb'time \(s\)(,(%b/[^,\n]*|"%b/([^"]|"")*"))*\r\n' % (_GROUP, _GROUP)
    + rb"|variant,speed_kn,heading_deg,period_s,limiting_hs_m,"
)
# Pages and drawings are text, and keep the mark when they are edited. So they end in a checksum.
_SIGNED = (".html", ".htm", ".svg")
_SIGNATURE = re.compile(rb"<!-- hsmv_sim sha256 ([0-9a-f]{64}) -->\n?")
_END_BYTES = 2**16  # at either end of a file, in which its mark lies


def check_output(path: Path, suffixes: Collection[str], inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any work, a name that cannot be written, or whose file is not ours."""
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name must end in {' or '.join(suffixes)}. Change it.")
    check_writable(path)
    if not path.exists():
        return
    if any(each.exists() and path.samefile(each) for each in inputs):
        raise InputError(
            f"{path} is the record itself, so it is not replaced. Choose another name."
        )
    if not _is_ours(path):
        raise InputError(
            f"{path} exists and is not as hsmv_sim wrote it, so it is not overwritten. Choose "
            "another name, or remove that file yourself."
        )


def check_writable(path: Path) -> None:
    """Raise `InputError` unless a file can be made under this name; a full disk is no bad input."""
    try:
        with suppress(FileNotFoundError, NotADirectoryError):
            path.lstat()  # refuses a name that is too long
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file in it.")
        if not path.parent.is_dir():
            raise InputError(
                f"{path}: the folder {path.parent} does not exist. Create it, or choose another."
            )
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise InputError(
                f"{path} is write-protected, or is no plain file. Choose another name."
            )
        # Not by tempfile, which on Windows tries billions of names in a folder that is barred.
        trial = behind_links(path).with_name(f".{secrets.token_hex(4)}.part")
        trial.touch(exist_ok=False)
        trial.unlink()
    except OSError as error:
        kind = ComputationError if error.errno in (errno.ENOSPC, errno.EDQUOT) else InputError
        raise kind(
            f"{path} cannot be created: {error.strerror}. Choose another folder or name."
        ) from None


def behind_links(path: Path) -> Path:
    """The file behind any symbolic link, so that the link stays."""
    return Path(os.path.realpath(path)) if path.is_symlink() else path


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A name to write under. The file takes the name `path` if the block ends well."""
    target = behind_links(path)
    scratch = target.with_name(f".{path.stem[:50]}.{secrets.token_hex(4)}.part{path.suffix}")
    try:
        yield scratch
        if path.suffix.lower() in _SIGNED:
            digest = hashlib.sha256(scratch.read_bytes()).hexdigest()
            with scratch.open("ab") as file:
                file.write(f"<!-- hsmv_sim sha256 {digest} -->\n".encode())
        scratch.replace(target)
    except OSError as error:
        raise ComputationError(
            f"{path} could not be written: {error.strerror or error}. Any earlier file is "
            "untouched. Close it in other programs, or choose another folder."
        ) from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def _is_ours(path: Path) -> bool:
    """Whether hsmv_sim wrote this file. An empty one holds nothing that could be lost."""
    with suppress(OSError, KeyError, zipfile.BadZipFile), path.open("rb") as file:
        start = file.read(_END_BYTES)
        if not start or path.suffix.lower() == ".csv":
            return not start or bool(_OUR_HEADINGS.match(start))
        if path.suffix.lower() == ".xlsx":  # a spreadsheet program adds who saved it last
            about = zipfile.ZipFile(file).read("docProps/core.xml")
            return MAKER.encode() in about and b"lastModifiedBy" not in about
        file.seek(max(path.stat().st_size - _END_BYTES, 0))
        end = file.read()
        if signature := _SIGNATURE.search(end):
            unsigned = path.read_bytes().replace(signature[0], b"")
            return hashlib.sha256(unsigned).hexdigest().encode() == signature[1]
        return MAKER.encode() in start + end
    return False
