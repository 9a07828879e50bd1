"""What a report says, apart from how it looks."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from hsmv_sim.report.canvas import Figures


@dataclass(frozen=True)
class Grid:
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
    reasons: Sequence[str] = ()  # of the verdict


def number(value: float | None) -> str:
    if value is None:
        return "–"
    return "0" if abs(value) < 5e-5 else f"{value:.0f}" if abs(value) >= 1e3 else f"{value:.3g}"


def verdict_word(passed: bool | None) -> str:
    return {True: "pass", False: "FAIL", None: "not judged"}[passed]
