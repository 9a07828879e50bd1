"""Whether a file holds a hull, judged on positive evidence and without building it."""

from pathlib import Path

from hsmv_sim.diagnostics import InputError, quiet
from hsmv_sim.formats import text
from hsmv_sim.formats.hulls import ghs, pdstrip
from hsmv_sim.formats.hulls.hull_formats import mesh_format, unread_format
from hsmv_sim.formats.hulls.offsets import has_points
from hsmv_sim.formats.hulls.offsets_grid import has_grid
from hsmv_sim.formats.hulls.offsets_lines import has_named_lines
from hsmv_sim.formats.tables.table import first_rows, is_workbook

MAX_TABLE_BYTES = 20_000_000


def looks_like_hull(path: Path) -> bool:
    """Whether a file's suffix, layout, headings or numbers are those of a hull.

    It is also true of a damaged hull, and of a format that is not read, so that the reader of
    hulls can say what is wrong.
    """
    try:
        if text.suffix(path) in (".gf", ".gf1") or unread_format(path) or mesh_format(path):
            return True
        sheets = first_rows(path, MAX_TABLE_BYTES)
        if not is_workbook(start := text.first_bytes(path, 20_000)):
            words = text.decode(start, path)
            if pdstrip.is_pdstrip(words) or ghs.is_ghs(words):
                return True
    except InputError:
        return False
    with quiet():
        return any(has(own) for own in sheets for has in (has_named_lines, has_points, has_grid))
