"""The content of a report, which the template `page.html` lays out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from hsmv_sim.report.canvas import Figures


@dataclass(frozen=True)
class Grid:
    """A table of text. With `own_page`, it is printed on a page by itself."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    remark: str = ""
    own_page: bool = False


@dataclass(frozen=True)
class Page:
    title: str
    subtitle: str
    verdict: str
    reason: str
    tone: str  # "good", "bad" or ""
    tables: Sequence[Grid]
    figures: Figures
    warnings: Sequence[str]
    notes: Sequence[str]
    playback: dict[str, Any] | None = None
    reasons: Sequence[str] = ()  # listed under the verdict
    under_figures: Sequence[Grid] = ()  # each stands under the figure whose caption is its title
