"""What the two axes of a scatter diagram are, by its corner, its titles and its values."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.constants import STANDARD_GRAVITY
from hsmv_sim.diagnostics import note
from hsmv_sim.formats.quantities.choice import Account
from hsmv_sim.formats.quantities.headings import (
    Evidence,
    Label,
    Match,
    has_word,
    recognise,
    split_words,
)
from hsmv_sim.formats.quantities.table import QUANTITIES
from hsmv_sim.formats.tables.table import Row, Sheet
from hsmv_sim.formats.units import UNITS, unit_named, words_of
from hsmv_sim.formats.waves.climate_options import ClimateOptions
from hsmv_sim.formats.waves.sea_states import BREAKING, KINDS, PERIODS, WAVES

_BETWEEN = re.compile(
    r"(?<!1)/(?![^(\[]*[)\]])|(?<=1)/(?!3|10)|[\\|;:]|, | (?:vs\.?|versus|by|x|and|-) "
)
_OTHER_HEIGHT = re.compile(r"\bh ?(max|mean|rms|1 ?10|10)\b|\bmax\w* (wave )?height", re.I)
_OTHER_AXIS = re.compile(r"\b(months?|seasons?|years?|sectors?|headings?)\b", re.I)


@dataclass(frozen=True)
class Axes:
    transposed: bool  # whether the rows are the periods
    metres: float  # in the unit of the heights
    kind: str | None  # of period, if the diagram says
    account: Account


def named_in(text: str) -> list[Match]:
    """The quantities that a corner or a title names, in its order."""
    found: list[Match] = []
    for part in _BETWEEN.split(text):
        whole = recognise(Label(part), WAVES)
        if whole and whole.evidence > Evidence.WEAK:
            found.append(whole)
            continue
        words, at, count = split_words(part), 0, len(found)
        while at < len(words):
            for end in range(min(at + 4, len(words)), at, -1):
                match = recognise(Label(" ".join(words[at:end])), WAVES)
                sure = match and match.evidence > Evidence.WEAK
                height = match and match.key == "hs" and not has_word(words, "statistics")
                if match and (sure or (height and end - at == 2)):
                    found.append(match)
                    at = end - 1
                    break
            at += 1
        if whole and len(found) == count:
            found.append(whole)
    return [match for match in found if match.key != "share"]


def names_heights(texts: Sequence[str]) -> bool:
    """Whether a diagram's corner or titles name a height of waves, significant or not."""
    return any(
        _OTHER_HEIGHT.search(" ".join(words_of(text)))
        or any(match.quantity.key == "hs" for match in named_in(text))
        for text in texts
    )


def find_axes(
    sheet: Sheet,
    header: Row,
    first: int,
    around: Sequence[str],
    classes: tuple[Array, Array],
    texts: tuple[list[str], list[str]],
    counts: Array,
    options: ClimateOptions,
) -> Axes:
    """Tell the heights from the periods, or refuse a table of something else.

    first : the first column of counts.
    around : the titles and remarks.
    classes, texts : the middles of the classes down the side and along the top, and their cells.
    """
    corner = " / ".join(filter(None, header.cells[:first]))
    named, titled = named_in(corner), [match for text in around for match in named_in(text)]
    keys, asked = [match.key for match in named], options.column_map.get("hs")
    has_hs = any(match.key == "hs" for match in (*named, *titled))
    others = [match for match in named if match.key not in ("hs", *PERIODS)]
    said = " ".join(words_of(" ".join([corner, *([] if has_hs else around)])))
    if not asked and (others or _OTHER_HEIGHT.search(said) or _OTHER_AXIS.search(corner)):
        raise sheet.error(
            header,
            f"this diagram is of {corner or around[0]!r}, and not of the whole sea's significant "
            "wave height Hs by a wave period. Give a diagram of Hs and Tp or Tz.",
        )
    if has_hs or keys:
        transposed = bool(keys) and keys[0] != "hs"
    else:
        steep = [_too_steep(*classes, counts), _too_steep(*classes[::-1], counts.T)]
        if not options.period or min(steep) > 0.01 or max(steep) < 0.5:
            raise sheet.error(
                header,
                'if this is a scatter diagram, nothing says which way the heights run. Write "Hs / '
                'Tp", or "Tz / Hs" and so on, in the corner: the rows first.',
            )
        transposed = steep[0] > steep[1]
        note(f"{sheet.path.name} names no axes. They are told by the steepness of its seas.")
    if transposed:
        note(f"{sheet.path.name}: the rows are taken as periods, and the columns as heights.")
    unit = _height_unit([asked or "", corner, *texts[transposed][:2], *around])
    kinds = [key for key in keys if key in KINDS] or list({m.key for m in titled} & {*KINDS})
    used = counts.any(axis=1), counts.any(axis=0)
    for key, axis, size in (
        ("hs", transposed, UNITS["length"][unit][0]),
        ("tp", not transposed, 1),
    ):
        quantity, highest = QUANTITIES[key], classes[axis][used[axis]].max()
        if highest * size > quantity.range[1]:
            raise sheet.error(
                header,
                f"a class of {highest:g} {unit if key == 'hs' else 's'} is no {quantity.label}. "
                'Name the axes and their units in the corner, as "Hs (cm) / Tp (s)".',
            )
    kind = kinds[0] if len(kinds) == 1 else None
    sides = ("the top", "the side") if transposed else ("the side", "the top")
    period = kind or "period"
    account = Account({"hs": sides[0], period: sides[1]}, {"hs": unit, period: "s"})
    return Axes(transposed, UNITS["length"][unit][0], kind, account)


def _height_unit(texts: Sequence[str]) -> str:
    """The first unit of length that the texts give the heights; metres if they give none."""
    for n, text in enumerate(texts):
        for part in _BETWEEN.split(text) if n > 3 else [text]:
            if n > 3 and not re.search(r"(?i)\b(hs|hm0|heights?|units?)\b|^\W*\w+\W*$", part):
                continue  # a title may give the depth of water as well
            words = re.findall(r"[^\W\d_]+", re.sub(r"(?i)hm0|tm\W?\d+|[mc]+/s", " ", part).lower())
            units = (unit_named(word, "length") for word in words if word != "in")
            if unit := next(filter(None, units), None):
                return unit
    return "m"


def _too_steep(heights: Array, periods: Array, counts: Array) -> float:
    """The share of the counts in seas steeper than a wave can be."""
    lengths = STANDARD_GRAVITY / (2 * np.pi) * periods**2
    return float(counts[heights[:, None] > BREAKING * lengths].sum() / counts.sum())
