"""Splitting delimited text and Excel workbooks into cells, and reading the numbers in them."""

import csv
import io
import re
import unicodedata
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.packages import unpacked_blocks
from hsmv_sim.formats.text import decode, first_bytes, read_bytes

MAX_CELLS, MAX_UNPACKED_BYTES = 10_000_000, 500_000_000  # the size limits of a workbook
_MAX_CHARACTERS = 200_000_000  # in its cells, which may all show one long shared text
_MAX_ROWS = 2**20  # Excel's own limit
# The other parts that are parsed whole, with the most XML tags and bytes of each: enough for a
# different text in each of Excel's rows, and for its 65,490 cell formats.
_WHOLE_PARTS = (
    ("shared texts", re.compile(r"(?i)sharedStrings"), 5_000_000, 100_000_000),
    (
        "styles and names",
        re.compile(r"(?i)styles|workbook|theme|rels|Types|Props"),
        500_000,
        30_000_000,
    ),
)
_FIRST_BYTES, _FIRST_ROWS = 65_536, 500  # enough to tell what a table holds

_COMMENT = re.compile(r'["\s]*(?!#(N/A|DIV/0!|NAME\?|[A-Z]+!))(#|%|//|!)')  # but not #N/A, #REF!
MISSING = frozenset(
    {"", "-", "--", "---", "–", "—", "x", "na", "n/a", "#n/a", "nan", "null", "none", "?", "mm"}
)
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_FIGURES = re.compile(
    r"[(+\-−]?[.,]?\d+([.,'’-]\d+|[ \u00a0\u202f]\d{3})*[.,]?([eEdD][+-]?\d+)?[)+-]?"
)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' ’])\d{3}(\1\d{3})*(?P<decimals>(?!\1)[.,]\d*)?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # thousands, or three decimals
_BRACKETED = re.compile(r"(.*?)\s*[(\[]\s*(?:in\s+)?(.*?)\s*[)\]]\s*")


class Row(NamedTuple):
    line: int
    cells: list[str]  # without blanks at either end of a cell, or empty cells at the row's end

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True, eq=False)
class Sheet:
    """The cells of a table, as text."""

    path: Path
    rows: list[Row]  # without blank lines and comments
    comments: list[Row]  # also split into cells, since the header is often a comment
    separator: str = ""  # empty for a workbook
    name: str = ""  # the sheet's name in a workbook

    @property
    def aligned(self) -> bool:
        """Whether a blank cell keeps its column, which it cannot if spaces separate the cells."""
        return self.separator != " "

    def error(self, row: Row, text: str) -> InputError:
        return InputError(f"{self.path}, line {row.line}: {text}")

    @cached_property
    def decimal(self) -> str | None:
        """The decimal mark of the numbers; None where "1.250" and "1,250" could be thousands."""
        hundreds = False
        for row in self.rows:
            for cell in row.cells:
                hundreds = hundreds or (len(cell) == 3 and cell.isdigit())
                if _FIGURES.fullmatch(cell) and not _EITHER.fullmatch(cell):
                    marks = re.findall("[.,]", cell)
                    if marks and marks.count(marks[-1]) == 1:
                        return str(marks[-1])
        return None if hundreds else "."

    def number(self, row: Row, column: int, what: str) -> float | None:
        """The number in a cell; None if it is blank or marked as missing."""
        cell = row.cell(column)
        if is_missing(cell):
            return None
        value = self.parse(cell, row)
        if value is None:
            raise self.error(row, f"{what} is {cell[:30]!r}, not a number. Correct that cell.")
        return value

    def parse(self, cell: str, row: Row) -> float | None:
        """The number that a text spells, or None. `row` gives the line for an error message."""
        text = cell
        if not _PLAIN.fullmatch(text) or (self.decimal != "." and "." in text):
            text = unicodedata.normalize("NFKC", text).replace("−", "-").removeprefix("'")
            text = re.sub(r'^="(.*)"$', r"\1", text)
            if _EITHER.fullmatch(text):
                mark = text[-4]
                if mark != self.decimal:
                    raise self.error(
                        row,
                        f"{cell!r} may mean {text.replace(mark, '')} or {text[:-4]} and a "
                        "fraction. Save all numbers with a decimal point, as in 250.0, and no "
                        "thousands mark.",
                    )
            elif grouped := _GROUPED.fullmatch(text):
                text = text.replace(grouped[1], "")
            text = re.sub(r"(?<=\d)[dD](?=[+-]?\d)", "e", text.replace(",", "."))
            if not _PLAIN.fullmatch(text):
                return None
        value = float(text)
        return value if abs(value) < float("inf") else None


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING


def is_figure(cell: str) -> bool:
    """Whether a cell looks like a number, in any spelling."""
    return bool(_FIGURES.fullmatch(cell))


def heading(cell: str, units: Iterable[str]) -> tuple[str, str | None]:
    """Split a column's heading into its name, in lower-case words, and its unit.

    The unit is what stands in brackets, or else a last word that is one of `units`.
    """
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", cell)).lower()
    unit = None
    if bracketed := _BRACKETED.fullmatch(text):
        text, unit = bracketed[1], bracketed[2]
    words = re.findall(r"[^\W_]+", text)
    if unit is None and len(words) > 1 and words[-1] in units:
        unit = words.pop()
        if len(words) > 1 and words[-1] == "in":
            words.pop()
    return " ".join(words), unit


def read_sheets(path: Path, limit: int) -> list[Sheet]:
    """The tables in a file of at most `limit` bytes: one, or each visible sheet of a workbook."""
    return parse_sheets(read_bytes(path, limit), path)


def first_rows(path: Path, limit: int) -> list[Sheet]:
    """The start of each table in a file. A workbook may have at most `limit` bytes."""
    start = first_bytes(path, _FIRST_BYTES)
    if start.startswith(b"PK\x03\x04"):
        return _workbook(read_bytes(path, limit), path, _FIRST_ROWS)
    lines = decode(start, path).split("\n")
    return [parse_lines(lines[:-1] or lines if len(start) == _FIRST_BYTES else lines, path)]


def is_workbook(content: bytes) -> bool:
    """Whether a file starts like an Excel workbook, .xlsx or .xls."""
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def parse_sheets(content: bytes, path: Path) -> list[Sheet]:
    if content.startswith(b"PK\x03\x04"):
        return _workbook(content, path)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old Excel file. Save it as .xlsx or .csv.")
    return [parse_lines(decode(content, path).split("\n"), path)]


def parse_lines(lines: list[str], path: Path) -> Sheet:
    """Split lines of text into a table, with the separator that suits them best."""
    if stated := re.fullmatch(r'"?sep=(.)"?\s*', lines[0]):
        separator, lines = stated[1], ["", *lines[1:]]
    else:
        data = (line for line in lines if re.search(r"\d", line) and not _COMMENT.match(line))
        separator = _separator(tuple(lines[:200]), tuple(islice(data, 200)))
    cells = (_split(line, separator) for line in lines)
    return _sheet(path, enumerate(cells, 1), separator)


@lru_cache(maxsize=8)  # each kind's reader looks at the start of a file
def _separator(start: tuple[str, ...], sample: tuple[str, ...]) -> str:
    """The separator that suits a file's first lines, and its first lines of numbers, best."""
    present = [mark for mark in ";|, " if any(mark in line for line in start + sample)]
    return max(["\t", *present], key=lambda mark: (_headed(start, mark), _score(sample, mark)))


def is_comment(cell: str) -> bool:
    return bool(_COMMENT.match(cell))


def _headed(lines: Sequence[str], separator: str) -> bool:
    """Whether a separator gives a row of words, and as many cells in nearly all rows below it."""
    if separator == " ":
        return False
    rows = [_split(line, separator) for line in lines if line.strip() and not is_comment(line)]
    for i, row in enumerate(rows[:30]):
        if len(row) > 1 and all(re.match(r"\s*[^\W\d]", cell) for cell in row):
            same = sum(len(other) == len(row) for other in rows[i + 1 :])
            if same >= max(2, 0.9 * (len(rows) - i - 1)):
                return True
    return False


def _split(line: str, separator: str) -> list[str]:
    if " #" in line and re.match(r"\s*[-+.\d]", line):  # a remark after the numbers
        line = re.sub(r"\s#(\s.*|[a-z].*)?$", "", line)
    if separator == " ":
        line = re.sub(r"^\s*(#+|%|//|!)\s*", r"\1", line)
        words = re.findall(r'"[^"]*"|\S+(?:\s[(\[][^\s]*[)\]])?', line)
        if all(word[0] in "([" for word in words):  # a row of units
            words = line.split()
        return [word.strip('"') for word in words]
    if '"' not in line:
        return line.split(separator)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return [line]


def _score(lines: Sequence[str], separator: str) -> int:
    """How well a separator splits lines into numbers."""
    score = 0
    for line in lines:
        cells = [cell.strip().strip("'") for cell in _split(line, separator)]
        figures = [c for c in cells if is_figure(c) and (separator == "," or c[-1] != ",")]
        score += len(figures) if len(cells) > 1 else 0
    return score + (len(lines) // 2 if separator != " " and score else 0)


def _sheet(
    path: Path, lines: Iterable[tuple[int, list[str]]], separator: str = "", name: str = ""
) -> Sheet:
    rows: list[Row] = []
    comments: list[Row] = []
    for line, raw in lines:
        cells = [cell.strip() for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if not cells:
            continue
        if _COMMENT.match(cells[0]) and not (cells[0] in ("#", "%") and len(cells) > 3):
            comments.append(Row(line, [cells[0].lstrip("#%/! "), *cells[1:]]))
        else:
            rows.append(Row(line, cells))
    return Sheet(path, rows, comments, separator, name)


def _workbook(content: bytes, path: Path, most_rows: int | None = None) -> list[Sheet]:
    import openpyxl

    _check_unpacked_size(content, path)
    cells = characters = 0

    def lines(rows: Iterable[tuple[object, ...]]) -> Iterator[tuple[int, list[str]]]:
        nonlocal cells, characters
        for line, row in enumerate(islice(rows, most_rows), 1):
            texts = [_cell_text(value) for value in row]
            cells += len(row)  # the blanks before a far cell count too
            characters += sum(map(len, texts))
            if cells > MAX_CELLS or characters > _MAX_CHARACTERS or line > _MAX_ROWS:
                raise _too_large(path)
            yield line, texts

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=True, keep_links=False
            )
            sheets = []
            for sheet in book.worksheets:
                if sheet.sheet_state == "visible":
                    sheet.reset_dimensions()
                    rows = lines(sheet.iter_rows(values_only=True))
                    sheets.append(_sheet(path, rows, name=sheet.title))
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(
            f"{path} is not an Excel workbook that can be read. Save it again as .xlsx or .csv."
        ) from None
    return sheets


def _check_unpacked_size(content: bytes, path: Path) -> None:
    """Refuse a workbook that unpacks to too many cells or bytes, before the slow parsing."""
    cells, tags, sizes = 0, Counter[str](), Counter[str]()
    for part, block in unpacked_blocks(content, path, MAX_UNPACKED_BYTES):
        if "worksheets/" in part and "_rels/" not in part:
            if (cells := cells + block.count(b"c>") + block.count(b"/>")) > MAX_CELLS:
                raise _too_large(path)
            continue
        for name, pattern, most_tags, most_bytes in _WHOLE_PARTS:
            if pattern.search(part):
                tags[name] += block.count(b"<")
                sizes[name] += len(block)
                if tags[name] > most_tags or sizes[name] > most_bytes:
                    raise InputError(
                        f"{path}: its {name} exceed a workbook's limit of {most_tags:,} XML tags, "
                        f"or of {most_bytes // 10**6} MB unpacked. Save the sheet as .csv."
                    )


def _too_large(path: Path) -> InputError:
    return InputError(
        f"{path} holds more than a workbook's limit of {MAX_CELLS:,} cells, {_MAX_ROWS:,} rows or "
        f"{_MAX_CHARACTERS:,} characters. Save the sheet as .csv."
    )


def _cell_text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.14e}" if _EITHER.fullmatch(repr(value)) else repr(value)
    return "" if value is None else str(value)
