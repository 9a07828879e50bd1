"""The content of a report, which the template `page.html` lays out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from hsmv_sim.report.canvas import Figures


@dataclass(frozen=True)
class Grid:
    """A table of text. Without headings it is a list of facts, each after its name."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    remark: str = ""


@dataclass(frozen=True)
class Shown:
    """The place of one of the page's figures, with a remark on how to read it."""

    figure: str
    remark: str = ""


@dataclass(frozen=True)
class Items:
    """A list of sentences. One that is given twice is shown once."""

    texts: Sequence[str]
    title: str = ""
    banner: bool = False  # The title is shown even without any sentence.


@dataclass(frozen=True)
class Player:
    """The place of the page's playback, which is printed as a still."""


Block: TypeAlias = str | Grid | Shown | Items | Player  # Text is a paragraph.


@dataclass(frozen=True)
class Section:
    """A part of a report. With `own_sheet`, it is printed on a sheet by itself."""

    title: str
    blocks: Sequence[Block]
    own_sheet: bool = False


@dataclass(frozen=True)
class Page:
    """A report: its first page in plain words, and then its numbered sections.

    answer : the sentences that follow the verdict.
    summary : the rest of the first page.
    figures : all that can be drawn of the result. The sections say which are shown, and where.
    """

    kind: str
    title: str
    subtitle: str
    verdict: str
    tone: str  # "good", "bad" or ""
    answer: str
    summary: Sequence[Section]
    sections: Sequence[Section]
    figures: Figures
    playback: dict[str, Any] | None = None

    @property
    def blocks(self) -> Iterator[Block]:
        return (block for own in (*self.summary, *self.sections) for block in own.blocks)

    @property
    def tables(self) -> dict[str, Grid]:
        return {block.title: block for block in self.blocks if isinstance(block, Grid)}

    def has(self, block: Block) -> bool:
        """Whether there is anything to show of a block."""
        match block:
            case Grid():
                return bool(block.rows)
            case Shown():
                return block.figure in self.figures
            case Items():
                return any(block.texts) or (bool(block.title) and block.banner)
            case Player():
                return self.playback is not None
        return bool(block)


def facts(title: str, rows: dict[str, str | None], remark: str = "") -> Grid:
    """List the facts that are known."""
    return Grid(title, (), [[name, text] for name, text in rows.items() if text], remark)


def without_blanks(grid: Grid) -> Grid:
    """Leave out the columns in which no row has anything to say."""
    kept = [n for n in range(len(grid.headings)) if any(r[n] not in ("", "–") for r in grid.rows)]
    rows = [[row[n] for n in kept] for row in grid.rows]
    return Grid(grid.title, [grid.headings[n] for n in kept], rows, grid.remark)
