"""Measuring what a workbook or a 3MF file unpacks to, before a library parses it."""

import io
import zipfile
from collections.abc import Iterator
from pathlib import Path

from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.archive import BROKEN, MAX_MEMBERS

_BLOCK = 2**20


def unpacked_blocks(content: bytes, path: Path, limit: int) -> Iterator[tuple[str, bytes]]:
    """Each part's name with its bytes, block by block; refused if all exceed `limit` bytes.

    A part that holds more than it declares is refused as damaged, without being unpacked further.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as package:
            parts = package.infolist()
            size = sum(part.file_size for part in parts)
            if size > limit or len(parts) > MAX_MEMBERS:
                raise InputError(
                    f"{path} unpacks to {size / 1e6:,.0f} MB in {len(parts):,} parts; the limits "
                    f"are {limit / 1e6:,.0f} MB and {MAX_MEMBERS:,}. Save only what is needed, a "
                    "sheet as .csv or a mesh more coarsely."
                )
            for part in parts:
                # Other methods are not allowed in these formats, and unpack without a bound.
                if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise zipfile.BadZipFile
                with package.open(part) as file:
                    while block := file.read(_BLOCK):
                        yield part.filename, block
    except InputError:
        raise
    except (*BROKEN, OSError, ValueError):
        kind = "a 3MF file" if ".3mf" in path.name.lower() else "an Excel workbook"
        raise InputError(
            f"{path} is not {kind} that can be read: it is cut short or damaged. Save it again."
        ) from None
