"""Reading a table of up to millions of rows, such as a motion record or a hindcast, by columns.

The start of the file goes through `table`, which finds the separator and the decimal mark. The
rest goes through pandas' parser a block at a time, and a block that pandas cannot read comes back
to `table`. The text is never held whole.
"""

import io
import re
import unicodedata
import warnings
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats import text
from hsmv_sim.formats.tables import table
from hsmv_sim.formats.tables.table import Row, Sheet

HEAD_LINES = 1000  # lines at the start of a file that are searched for the header
BLOCK = 2**21  # characters that are parsed at once

_POSITION = re.compile(r"[NSEW] ?\d+[°º:., -]+\d")
_DATUM = re.compile(
    r"""['"=(]*[NSEW]?\s*[-+−.,]{0,2}\d(?!/s|\d*[ _]?m(etre|eter)?[ _]+[a-zA-Z]|0(u|v|si)\b)"""
)
_DATE = re.compile(r"\d{1,4}([-/.])(\d\d?|[A-Za-z]{3})\1\d{1,4}[\d TZ:.+-]*( ?[AP]M)?")
_SUMMARY = re.compile(
    r"(grand |sub)?(totals?|sum|mean|average|avg|min(imum)?|max(imum)?|count|std)\W*$", re.I
)
_CLOCK = re.compile(r"\d\d?:\d\d\S*")

Score = Callable[[list[str]], int]


@dataclass(frozen=True, eq=False)
class Source:
    """A table of which only the start has been split into cells."""

    head: Sheet
    limit: int | None = None  # the most bytes that the file may hold; None if `head` is all of it

    def headers(self) -> list[Row]:
        """The rows and comments that may be its header, the likeliest first."""
        rows = [row for row in self.head.rows[:200] if not is_data(row)]
        return [*rows, *reversed(self.head.comments[:HEAD_LINES])]

    def header(self, score: Score) -> Row | None:
        """The row that `score` rates highest as a header, if it rates any above 0."""
        best = max(self.headers(), key=lambda row: score(row.cells), default=None)
        return best if best and score(best.cells) > 0 else None


@dataclass(frozen=True, eq=False)
class Columns:
    """The data under a header, as one array per column: of numbers, or of unparsed text."""

    sheet: Sheet  # the start of the file
    names: list[str]  # with any row of units added in brackets; empty without a header
    above: list[Row]  # titles and comments before the data
    lines: NDArray[np.int64]  # the line number of each row in the file
    cells: list[np.ndarray]

    @property
    def path(self) -> Path:
        return self.sheet.path

    def __len__(self) -> int:
        return len(self.lines)

    def error(self, index: int, message: str) -> InputError:
        return InputError(f"{self.path}, line {self.lines[index]}: {message}")

    def label(self, column: int) -> str:
        named = column < len(self.names) and self.names[column]
        return repr(self.names[column]) if named else f"column {column + 1}"

    def find(self, name: str, option: str) -> int:
        """The column that the user names by its heading, or by its number from 1."""
        for same in (str.strip, str.lower, lambda cell: name_and_unit(cell)[0]):
            found = [i for i, own in enumerate(self.names) if same(own) == same(name)]
            if len(found) == 1:
                return found[0]
        if name.isdecimal() and 1 <= int(name) <= len(self.cells):
            return int(name) - 1
        known = ", ".join(self.names[:40]) or "it has no header"
        raise InputError(
            f"{self.path}: {option} names {name!r}, which is not one of its columns ({known}). "
            f"Give a heading, or a number from 1 to {len(self.cells)}."
        )

    def is_numeric(self, column: int) -> bool:
        """Whether a column starts with numbers, and not with dates or words."""
        cells = self.cells[column]
        if cells.dtype != object:
            return True
        given = [cell for cell in cells[:200] if not table.is_missing(cell)]
        dated = any(re.search(r"\d[-.]\d\d?[-.]\d", cell) for cell in given[:3])
        figures = sum(table.is_figure(cell.strip("'=\"")) for cell in given)
        return not dated and 2 * figures >= len(given)

    def texts(self, column: int) -> list[str]:
        cells = self.cells[column]
        if cells.dtype == object:
            return list(cells)
        return ["" if np.isnan(value) else f"{value:.15g}" for value in cells]

    def numbers(self, column: int) -> NDArray[np.float64]:
        """A column's values; NaN where a cell is blank or marked as missing."""
        cells = self.cells[column]
        if cells.dtype != object:
            return cells.copy()
        values, known, what = np.empty(len(cells)), dict[str, float](), self.label(column)
        for i, cell in enumerate(cells):
            if cell not in known:
                value = self.sheet.number(Row(int(self.lines[i]), [cell]), 0, what)
                known[cell] = np.nan if value is None else value
            values[i] = known[cell]
        return values


def name_and_unit(cell: str) -> tuple[str, str]:
    """A heading's lower-case words, and what stands in brackets in it."""
    cell = unicodedata.normalize("NFKC", cell).replace("−", "-")
    unit = " ".join(re.findall(r"[(\[{]([^()\[\]{}]*)[)\]}]", cell))
    name = re.sub(r"[(\[{].*?[)\]}]", " ", cell)
    name = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name)
    return " ".join(re.findall(r"[^\W_]+", name.lower())), unit.strip().lower()


def is_data(row: Row) -> bool:
    """Whether a row holds values, rather than a title, a header, a remark or a total."""
    cells = row.cells
    if _SUMMARY.match(next((cell for cell in cells if cell), "")):
        return False
    if len(cells) == 1:
        return table.is_figure(cells[0])
    words = len(cells) > 3 and all(cell[:1].isalpha() for cell in cells)  # headings such as D10
    words = words and not any(map(_POSITION.match, cells))
    return not words and any(_DATUM.match(cell) for cell in cells)


def is_lone_date(row: Row) -> bool:
    return len(row.cells) == 1 and bool(_DATE.fullmatch(row.cells[0]))


def _data_rows(sheet: Sheet, after: int = 0) -> list[Row]:
    """The rows of data below line `after`, including the time stamps whose values are all blank.

    A date alone is a day's heading if the data have clock times, or if spaces separate the cells.
    A single stamp without values is taken for the date of the export.
    """
    rows = [row for row in sheet.rows if row.line > after]
    first = next((row for row in rows if len(row.cells) > 1 and is_data(row)), Row(0, []))
    if not sheet.aligned or ":" in "".join(first.cells[:2]):
        rows = [row for row in rows if not is_lone_date(row) or ":" in row.cells[0]]
    blank = {row.line for row in rows if is_lone_date(row)}
    return [row for row in rows if is_data(row) or (row.line in blank and len(blank) > 1)]


def open_tables(path: Path, limit: int) -> list[Source]:
    """The tables in a file of at most `limit` bytes."""
    start = text.first_bytes(path)
    if table.is_workbook(start) or not start.strip():
        return [Source(sheet) for sheet in table.read_sheets(path, limit)]
    with closing(_texts(path, limit)) as texts:
        return [Source(table.parse_lines(next(texts).split("\n"), path), limit)]


def _texts(path: Path, limit: int) -> Generator[str, None, None]:
    """A file's first `HEAD_LINES` lines, then the others in blocks, without their last line end."""
    blocks, start = text.decoded_blocks(path, limit, BLOCK), ""
    for block in blocks:
        start += block
        if start.count("\n") >= HEAD_LINES:
            break
    lines = start.split("\n", HEAD_LINES)
    yield "\n".join(lines[:HEAD_LINES])
    for block in chain(filter(None, lines[HEAD_LINES:]), blocks):
        yield block.removesuffix("\n")


def read_columns(source: Source, header: Row | None) -> Columns:
    """Read the data under `header`, or without one, from the first row of the usual width."""
    return _joined(list(read_blocks(source, header)))


def read_blocks(source: Source, header: Row | None) -> Iterator[Columns]:
    """The rows of `read_columns` a block at a time, for a table that is too large to hold whole."""
    start = _start(source.head, header)
    rest = _rest(start, source.limit) if source.limit else iter(())
    yield _joined([start, *islice(rest, 1)])
    yield from rest


def skipped_rows(source: Source, found: Columns) -> list[Row]:
    """The rows and comments among the data that are not data, such as further headers."""
    sheet, first, taken = source.head, found.lines[0], set(found.lines.tolist())
    rows = [row for row in (*sheet.rows, *sheet.comments) if row.line > first]
    if source.limit and found.lines[-1] > HEAD_LINES and len(taken) <= found.lines[-1] - first:
        lines = (line for block in _texts(sheet.path, source.limit) for line in block.split("\n"))
        others = {n: line for n, line in enumerate(lines, 1) if n > HEAD_LINES and n not in taken}
        more = table.parse_lines([f"sep={sheet.separator}", *others.values()], sheet.path)
        numbers = list(others)
        rows += [Row(numbers[row.line - 2], row.cells) for row in (*more.rows, *more.comments)]
    return sorted(row for row in rows if row.line not in taken and row.line < found.lines[-1])


def _rest(start: Columns, limit: int) -> Iterator[Columns]:
    line = HEAD_LINES + 1
    for block in islice(_texts(start.path, limit), 1, None):
        found = _by_pandas(start, block, line) or _by_rows(start, block, line)
        if len(found):
            yield found
        line += block.count("\n") + 1


def _start(sheet: Sheet, header: Row | None) -> Columns:
    rows = _data_rows(sheet, header.line if header else 0)
    if not rows:
        raise InputError(f"{sheet.path} has no rows of numbers. Check that it is the right file.")
    usual = int(np.median([len(row.cells) for row in rows]))
    if header is None:
        full = (len(row.cells) >= usual and _DATUM.match(row.cells[0]) for row in rows)
        rows = rows[next((i for i, found in enumerate(full) if found), 0) :]
    names = _names(sheet, header, rows[0])
    width = max(len(names), usual)
    if names and usual > len(names):
        raise _ragged(sheet, next(row for row in rows if len(row.cells) == usual), len(names))
    above = sorted(row for row in sheet.rows + sheet.comments if row.line < rows[0].line)
    found = _from_rows(Columns(sheet, names, above, np.empty(0, np.int64), []), rows, width)
    if not len(found):
        raise _ragged(sheet, rows[0], width)
    return found


def _names(sheet: Sheet, header: Row | None, first: Row) -> list[str]:
    if header is None:
        return []
    names = list(header.cells)
    between = sorted(r for r in sheet.rows + sheet.comments if header.line < r.line < first.line)
    units = next((row for row in between if len(row.cells) > 1), None)
    if units and (sheet.aligned or len(units.cells) == len(names)):
        names += [""] * (min(len(units.cells), len(first.cells)) - len(names))  # a spanning heading
        for i, unit in enumerate(units.cells[: len(names)]):
            names[i] += f" ({unit.strip('()[]')})" if unit else ""
    clocks = [i for i, cell in enumerate(first.cells) if i and _CLOCK.fullmatch(cell)]
    if not sheet.aligned and len(first.cells) == len(names) + 1 and clocks:
        names[clocks[0] - 1 : clocks[0]] = ["date", "time"]  # one heading over two cells
    return names


def _ragged(sheet: Sheet, row: Row, width: int) -> InputError:
    return sheet.error(
        row,
        f"this row has {len(row.cells)} cells, where {width} are expected. Give each column a "
        "heading and one value; decimal commas need semicolons between the cells.",
    )


def _from_rows(found: Columns, rows: list[Row], width: int) -> Columns:
    for row in rows:
        short = len(row.cells) < width and not found.sheet.aligned
        if short and row is not rows[-1] and _DATUM.match(row.cells[0]):
            raise _ragged(found.sheet, row, width)
        if any(map(table.is_figure, row.cells[width:])):
            raise _ragged(found.sheet, row, width)
    if not found.sheet.aligned:
        rows = [row for row in rows if len(row.cells) >= width]
    cells = [np.array([row.cell(i) for row in rows], dtype=object) for i in range(width)]
    return replace(found, lines=np.array([row.line for row in rows], np.int64), cells=cells)


def _joined(parts: list[Columns]) -> Columns:
    def column(i: int) -> np.ndarray:
        if all(part.cells[i].dtype == object for part in parts):
            return np.concatenate([part.cells[i] for part in parts])
        try:
            return np.concatenate([part.numbers(i) for part in parts])
        except InputError:  # which is raised again if the column is ever wanted
            return np.concatenate([_as_text(part.cells[i]) for part in parts])

    cells = [column(i) for i in range(len(parts[0].cells))]
    return replace(parts[0], lines=np.concatenate([part.lines for part in parts]), cells=cells)


def _as_text(cells: np.ndarray) -> np.ndarray:
    """Cells as text. Numbers are spelled so that no decimal mark can be taken for thousands."""
    if cells.dtype == object:
        return cells
    spelled = (f"{value:.0f}" if value.is_integer() else f"{value:.15e}" for value in cells)
    return np.array(list(spelled), dtype=object)


def _by_rows(found: Columns, rest: str, line: int) -> Columns:
    """Read the text from `line` on, row by row: slow, but tolerant, and errors name their line."""
    more = table.parse_lines([f"sep={found.sheet.separator}", *rest.split("\n")], found.path)
    rows = [Row(row.line + line - 2, row.cells) for row in _data_rows(more)]
    return _from_rows(found, rows, len(found.cells))


def _by_pandas(found: Columns, rest: str, line: int) -> Columns | None:
    """Read the text from `line` on with pandas' fast parser; None if it is too irregular."""
    import pandas as pd

    sheet, width = found.sheet, len(found.cells)
    numeric = [found.is_numeric(i) for i in range(width)]
    if sheet.decimal is None or not any(numeric):
        return None
    end = len(rest)
    for _ in range(20):  # a footer, and a last row that may be cut short, go line by line
        end = max(rest.rfind("\n", 0, end), 0)
    if not end:
        return None
    marks = [form(m) for m in table.MISSING for form in (str.lower, str.upper, str.title)]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", pd.errors.ParserWarning)
            frame = pd.read_csv(
                io.BytesIO(rest[:end].encode()),
                sep=sheet.separator if sheet.aligned else r"\s+",
                decimal=sheet.decimal,
                names=range(width),
                index_col=False,
                dtype={i: float if number else object for i, number in enumerate(numeric)},
                na_values=marks,
                skip_blank_lines=False,
                skipinitialspace=True,
            )
    except (ValueError, pd.errors.ParserWarning):
        return None
    count = len(frame)
    frame = frame.dropna(how="all")
    gapped = any(map(table.is_missing, found.cells[-1]))
    if not sheet.aligned and frame[width - 1].isna().any() and not gapped:
        return None  # rows that may be short of a cell
    if not numeric[0] and not all(
        ":" in own for own in frame[0][frame.loc[:, 1:].isna().all(axis=1)]
    ):
        return None  # rows that may be day headings
    if count < rest.count("\n", 0, end):  # a quote that runs over lines
        return None
    cells = [
        frame[i].to_numpy()
        if numeric[i]
        else np.array([cell.strip() for cell in frame[i].fillna("").tolist()], dtype=object)
        for i in range(width)
    ]
    if any(np.isinf(cells[i]).any() for i in range(width) if numeric[i]):
        return None
    middle = replace(found, lines=frame.index.to_numpy() + line, cells=cells)
    return _joined([middle, _by_rows(found, rest[end + 1 :], line + rest.count("\n", 0, end) + 1)])
