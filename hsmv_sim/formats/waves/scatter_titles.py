"""What a scatter diagram's titles say of its cells and classes, and whether it is a climate."""

import re
from collections.abc import Sequence

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import InputError, note, warn
from hsmv_sim.formats.quantities.choice import ColumnMap
from hsmv_sim.formats.tables.table import Sheet
from hsmv_sim.formats.tables.titles import clauses_of
from hsmv_sim.formats.waves.scatter_axes import named_in
from hsmv_sim.formats.waves.sea_states import PERIODS

ROUNDING = 1.05  # the largest ratio of a stated total to the sum of its rounded entries

_OTHER_CELLS = re.compile(
    r"(?i)\b([kmg]wh?|(power|energy) (matri\w+|flux|output|production|yield|distribution|scatter)"
    r"|(mean|average|absorbed|electrical) power|capture (width|length)|efficiency|accelerations?"
    r"|(operability|workability|downtime|response) (matrix|table|index)|m/s[2²]"
    r"|cumulative|cumulated|(non.?)?exceed[ae]nce|persistence)\b(?! (test|site|device|project))"
)
# A clause that states one value, such as "mean power 25 kW/m", or speaks of the table's margins.
_ASIDE = re.compile(r"(?i)\d\s*([kmg]w|%)|[:=]\s*\d|\b(last|margins?|marginal|totals)\b")
_SYSTEM = re.compile(r"(?i)\b(?:(swell)|wind.?(?:sea|wave))s?\b")
_WHOLE_SEA = re.compile(r"(?i)\b(total|combined|inclu\w+|dominat\w+|exposed|(sea|waves?) (and|\+))")
_SECTOR = re.compile(r"(?i)\b(sector|direction)\W+(?!0\W+360)(\d+|(?-i:[NESW]{1,3}))\b")
_PERCENT = re.compile(r"(?i)%|\bper ?cent")
_COUNTED = re.compile(r"(?i)\b(number|counts?|hours)\b")

_OF_CLASS = r"(\w+\W+){0,2}(limit|bound|boundar[yi]e?|edge|end)s?\b"
_LIMITS = {
    "upper": rf"\b(upper|right)\W+{_OF_CLASS}|\b(top|end|max\w*) of (\w+ )?(class|bin|interval)",
    "lower": rf"\b(lower|left)\W+{_OF_CLASS}|\b(bottom|start|min\w*) of (\w+ )?(class|bin|interv)",
    "centre": r"\b(class|bin|interval|are|at)\W+(cent(re|er)|mid)|\bmid.?(point|value)"
    r"|\bcent(re|er)s? of",
}


def check_series_title(sheet: Sheet, lines: Sequence[str], mapping: ColumnMap) -> None:
    """Refuse a series headed "Swell". Its longer lines may describe any column, or the site."""
    short = [line for line in lines if len(line.split()) <= 3 and not re.search("[:=]", line)]
    check_whole_sea(sheet, [line for line in short if _SYSTEM.search(line)], mapping)


def check_whole_sea(sheet: Sheet, titles: Sequence[str], mapping: ColumnMap) -> None:
    """Refuse a table of the swell or the wind sea alone, and warn of one of a single sector."""
    named = [title for title in titles if _SYSTEM.search(title)]
    systems = {bool(found[1]) for title in named for found in _SYSTEM.finditer(title)}
    is_part = len(systems) == 1 and not any(map(_WHOLE_SEA.search, named))
    if is_part and not mapping.get("hs"):
        raise InputError(
            f"{sheet.path}: by {named[0][:80]!r}, it holds a part of the sea only. Give the Hs of "
            "wind sea and swell together. To judge this part alone, confirm its heights with "
            f"{mapping.line('hs', 'in UNIT')}."
        )
    if sector := next(filter(_SECTOR.search, titles), None):
        warn(
            f"{sheet.path.name}: by {sector[:80]!r}, it holds the seas of one sector, which are "
            "taken for all the time. For the site's climate, give the diagram of all directions."
        )


def is_whole(total: float, *, percent: bool) -> bool:
    """Whether shares add up to all the time. A workbook stores 100 % as 1."""
    wholes = 10.0 ** np.array([0, 2] if percent else [0, 2, 3, 4, 5, 6])
    return bool(np.abs(np.log(total / wholes)).min() <= np.log(ROUNDING))


def check_occurrences(sheet: Sheet, titles: Sequence[str], counts: Array) -> None:
    """Refuse cells, shape (hs, period) and ascending, that are no shares of all the time."""
    clauses = [own for title in titles for own in clauses_of(title) if not _ASIDE.search(own)]
    cure = "Give a diagram of how often each sea state occurs."
    if other := next(filter(_OTHER_CELLS.search, clauses), None):
        raise InputError(
            f"{sheet.path}: by {other[:80]!r}, its cells are not occurrences. {cure} If they are, "
            "remove those words."
        )
    if _accumulates(counts):
        raise InputError(
            f"{sheet.path}: at every period its cells only rise, or only fall from the whole, with "
            f"the height, as those of a cumulative table or a power matrix do. {cure}"
        )
    said, counted = " ".join(clauses), not (counts % 1).any()
    percent = bool(_PERCENT.search(said)) and not (counted and _COUNTED.search(said))
    shares = percent or ("probabilit" in said.lower() and not counted)
    if shares and not is_whole(counts.sum(), percent=percent):
        raise InputError(
            f"{sheet.path}: its cells are said to be shares, but add up to {counts.sum():.4g}, "
            "which is not all the time. Give the diagram of all directions and the whole year. To "
            'judge these seas alone, remove the "%" or "probability" from the file.'
        )


def _accumulates(counts: Array) -> bool:
    """Whether cells run like a cumulative table. A few cells may do so by chance."""
    if min(counts.shape) < 4:
        return False
    steps = np.diff(counts, axis=0)
    if steps.min() >= 0:
        return bool(steps.any())
    starts_whole = np.isclose([[counts[0].sum()], [counts[0, 0]]], [1, 100], rtol=0.005).any()
    return bool(steps.max() <= 0 and starts_whole and counts[1].sum() > counts[0].sum() / 2)


def stated_limit(sheet: Sheet, titles: Sequence[str], key: str, side: str = "") -> str | None:
    """Whether an axis's single numbers are said to be "upper" or "lower" limits of their classes.

    key : "hs" or "period".
    side : "row" or "column", by which a title may name the axis too.
    """
    said: set[str] = set()
    for title in titles:
        about: set[str] = set()
        is_listed = False  # whether the last clause was a name in a list, as in "Hs, Tp: ..."
        for clause in clauses_of(title):
            own = {"period" if m.key in PERIODS else m.key for m in named_in(clause)}
            own = own & {"hs", "period"} or set(re.findall(r"\b(row|column)", clause.lower()))
            about, is_listed = own | about if is_listed else own or about, " " not in clause
            if not about or about & {key, side}:
                kinds = {kind for kind, form in _LIMITS.items() if re.search(form, clause.lower())}
                # "The lower limit is included" does not say which number stands for the class.
                aside = re.search(r"(?i)^[^(]*\b(in|ex)clu", clause)
                said |= {"included"} if aside and kinds - {"centre"} else kinds
    if len(said) > 1:
        said.discard("included")
    if len(said) > 1 or said == {"included"}:
        raise InputError(
            f"{sheet.path}: its titles speak of the classes' limits, but leave open which number "
            f'stands for a class of {key}. Write the classes as ranges, such as "1-2".'
        )
    if limit := next(iter(said - {"centre"}), None):
        note(f"{sheet.path.name}: the values of {key} are read as {limit} limits of classes.")
    return limit


def bounded(classes: Array, limit: str | None) -> Array:
    """The ends (n, 2) of classes, with each single number made the upper or lower `limit`."""
    marks = np.unique(classes[np.isfinite(classes)])
    if limit is None or len(marks) < 2:
        return classes
    marks = np.r_[max(2 * marks[0] - marks[1], 0), marks, 2 * marks[-1] - marks[-2]]
    ends, single = classes.copy(), classes[:, 0] == classes[:, 1]
    at = np.searchsorted(marks[1:], classes[single, 0]) + 1
    ends[single, int(limit == "lower")] = marks[at + (1 if limit == "lower" else -1)]
    return ends
