"""Tables written as CSV files and as Excel workbooks."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from itertools import chain, islice, zip_longest
from pathlib import Path
from typing import Any

from hsmv_sim.formats.safe_output import MAKER, check_output, replacing

Rows = Iterable[Sequence[Any]]

_SAMPLED_ROWS, _NARROWEST, _WIDEST = 100, 8, 60  # for the width of a column, in characters


def write_csv(path: Path, rows: Rows) -> None:
    """Write a CSV file, with an apostrophe before text that would be read as a formula."""

    def inert(cell: Any) -> Any:
        return f"'{cell}" if isinstance(cell, str) and cell.startswith((*"=+-@\t\r",)) else cell

    check_output(path, [".csv"])
    with replacing(path) as scratch, scratch.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(map(inert, row) for row in rows)


def _width(column: Iterable[Any]) -> int:
    """A width that shows a column's text and dates. A date in a narrower one shows as ####."""
    lengths = (len(str(value)) for value in column if isinstance(value, str | datetime))
    return min(max([_NARROWEST, *lengths]), _WIDEST) + 2


def write_workbook(path: Path, sheets: Mapping[str, Rows]) -> None:
    """Write an .xlsx workbook with the named sheets. Text is never stored as a formula."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.utils import get_column_letter

    check_output(path, [".xlsx"])
    book = Workbook(write_only=True)
    book.properties.creator = MAKER

    def inert(sheet: Any, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value))
        cell.data_type = "s"
        return cell

    with replacing(path) as scratch:
        try:
            for name, rows in sheets.items():
                sheet = book.create_sheet(name)
                first = list(islice(rest := iter(rows), _SAMPLED_ROWS))
                for number, column in enumerate(zip_longest(*first), 1):
                    sheet.column_dimensions[get_column_letter(number)].width = _width(column)
                for row in chain(first, rest):
                    sheet.append([inert(sheet, value) for value in row])
                sheet.close()
        except Exception as error:
            # A sheet goes through a temporary file. Left open, it would fail again at exit.
            for sheet in book.worksheets:
                with suppress(Exception):
                    sheet.close()
                with suppress(Exception):
                    sheet._writer.close()
            if type(error).__module__ == "lxml.etree":  # lxml's own error for a full disk
                raise OSError(f"its temporary file failed ({error})") from None
            raise
        book.save(content := io.BytesIO())
        scratch.write_bytes(content.getvalue())
