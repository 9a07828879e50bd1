"""How numbers, units and whole results are shown, at Python's prompt and in a notebook."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

_MOST_ROWS, _MOST_MESSAGES, _MOST_CHARACTERS = 12, 8, 200
# A notebook may have a light or a dark theme. Text inherits its colour, and the rest is a tint.
_TINTS = {"pass": "46,160,67", "fail": "229,72,77", "not judged": "210,153,34"}
_GREY = "128,128,128"
_CELL = f"padding:2px 10px;text-align:left;border:0;border-bottom:1px solid rgba({_GREY},.3)"


def number(value: float | None) -> str:
    """Format a number to three significant digits, with rounding noise as 0 and None as a dash."""
    if value is None:
        return "–"
    return "0" if abs(value) < 5e-5 else f"{value:.0f}" if abs(value) >= 999.5 else f"{value:.3g}"


def shown_unit(unit: str) -> str:
    return unit.replace("^2", "²").replace("degree", "deg")


def position(at_m: Iterable[float]) -> str:
    """A place on board, for a sentence."""
    x, y, z = (round(float(value), 3) + 0.0 for value in at_m)
    return f"x = {x:.4g}, y = {y:.4g}, z = {z:.4g} m"


def verdict_word(passed: bool | None) -> str:
    return {True: "pass", False: "FAIL", None: "not judged"}[passed]


@dataclass(frozen=True)
class Card:
    """The summary of a result: one line, a table, and the messages that qualify them.

    verdict : "pass", "fail" or "not judged"; None for a result that has no verdict.
    rows : cells of text, numbers or None. Only the first few rows are shown.
    """

    headline: str
    headings: Sequence[str] = ()
    rows: Sequence[Sequence[Any]] = ()
    verdict: str | None = None
    reasons: Sequence[str] = ()


class Displayed(ABC):
    """The base of every result. Its subclass's `_card` gives its `repr` and its notebook's HTML."""

    @abstractmethod
    def _card(self) -> Card: ...

    def __repr__(self) -> str:
        card = self._card()
        verdict = f"{card.verdict}; " if card.verdict else ""
        return f"<{type(self).__name__}: {verdict}{_cut(card.headline)}>"

    def _repr_html_(self) -> str:
        card = self._card()
        tint = _TINTS.get(card.verdict or "", _GREY)
        verdict = f"<b>{card.verdict.upper()}</b> &nbsp;" if card.verdict else ""
        return (
            '<div style="max-width:56em;line-height:1.4;overflow-wrap:break-word">'
            f'<div style="padding:6px 10px;border-left:6px solid rgb({tint});'
            f'background:rgba({tint},.15)">{verdict}{escape(_cut(card.headline))}'
            f"{_list(card.reasons, _MOST_MESSAGES // 2)}</div>{_table(card)}"
            f"{_folded('warning', getattr(self, 'warnings', ()))}"
            f"{_folded('note', getattr(self, 'notes', ()))}</div>"
        )


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _cut(text: str) -> str:
    return text if len(text) <= _MOST_CHARACTERS else f"{text[: _MOST_CHARACTERS - 1]}…"


def _table(card: Card) -> str:
    def row(tag: str, cells: Sequence[Any]) -> str:
        texts = (escape(_cut(cell) if isinstance(cell, str) else number(cell)) for cell in cells)
        inner = "".join(f'<{tag} style="{_CELL}">{text}</{tag}>' for text in texts)
        return f'<tr style="background:none">{inner}</tr>'

    if not card.rows:
        return ""
    body = "".join(row("td", cells) for cells in card.rows[:_MOST_ROWS])
    further = len(card.rows) - _MOST_ROWS
    return (
        '<table style="border-collapse:collapse;margin:6px 0;color:inherit;font-size:.9em">'
        f"<thead>{row('th', card.headings)}</thead><tbody>{body}</tbody></table>"
    ) + f'<div style="font-size:.9em">… and {counted(further, "more row")}</div>' * (further > 0)


def _list(texts: Sequence[str], most: int) -> str:
    shown = [*texts[:most], *[f"… and {len(texts) - most} more"] * (len(texts) > most)]
    items = "".join(f"<li>{escape(text)}</li>" for text in shown)
    return f'<ul style="margin:4px 0;font-size:.9em">{items}</ul>' if items else ""


def _folded(kind: str, texts: Sequence[str]) -> str:
    summary = f'<summary style="display:list-item">{counted(len(texts), kind)}</summary>'
    return f"<details>{summary}{_list(texts, _MOST_MESSAGES)}</details>" if texts else ""
