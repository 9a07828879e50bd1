"""What the words of a record's headings, of its title lines and of its file's name say."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import NamedTuple

from hsmv_sim.formats.quantities.headings import words_and_unit
from hsmv_sim.formats.quantities.table import QUANTITIES, WORDS
from hsmv_sim.formats.tables.columns import Columns
from hsmv_sim.formats.units import SECONDS, unit_named, units_spelled, words_of

AXES = ("axis_x", "axis_y", "axis_z")

_NAME = "|".join(QUANTITIES[key].symbols for key in ("acceleration", "gravity"))
_SHORT = "|".join([_NAME, *QUANTITIES["acceleration"].weak, "g"])
# A name that is written in one with its axis or its kind: "accx", "zacc", "linacc", "heaveacc".
_JOINED = (
    re.compile(rf"(\w*?)({_NAME})([xyz])"),
    re.compile(rf"({_SHORT})([xyz])"),
    re.compile(rf"([xyz]|lin|linear|free|user|heave|surge|sway|vert|lat|long?)({_NAME})"),
)
_RAW = re.compile(r"\b(lsb|counts?|adc|bits?|digits?|m?v|volts?)\b")
_NUMBER = r"(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)"
_RATE = re.compile(
    r"(?:\b(?:sampl\w*|update|output|data|log\w*|record\w*|acc\w*|imu) ?(?:rate|freq\w*)"
    r"|\b(?:odr|fs|abtast\w+|(?:sampled|logged|recorded) at)|^\W*(?:rate|frequency)"
    r"|\bat(?= \d+ hz))"
    rf"[\W_]*(?:(k?hz)\W*)?{_NUMBER}\W*(k?hz)?"
)
_INTERVAL = re.compile(
    r"\b(?:(?:sampl\w*|time|log\w*) ?(?:interval|period|step)|dt|delta t)"
    rf"\W*(?:([a-zμ]+)\W+)?{_NUMBER}\W*([a-zμ]+)?"
)
_DOWN = re.compile(
    r"\b(positive|pos|z|z axis|heave)( is| points| pointing| positive)? down(wards?)?\b"
    r"|\bdown(wards?)?( is)? positive\b|\b(ned|frd|north east down)\b"
)


class Heading(NamedTuple):
    """A heading that names an acceleration, or gravity."""

    sensor: tuple[str, ...]  # its words without the axis and the unit
    axis: int | None  # 0, 1, 2 for x, y, z
    unit: str | None


@cache
def _pattern(kind: str) -> re.Pattern[str]:
    return re.compile(
        QUANTITIES[kind].symbols if kind in QUANTITIES else "|".join(WORDS["records"][kind])
    )


def says(words: Iterable[str], kind: str) -> bool:
    """Whether any word is a symbol of one of the table's quantities, or in one of its lists."""
    return any(map(_pattern(kind).fullmatch, words))


@lru_cache(maxsize=4096)
def acceleration_words(text: str) -> tuple[tuple[str, ...], str | None]:
    """The words of a name, with its axis apart, and the unit of acceleration that it states."""
    text = re.sub(r"(?i)(?<![(\[a-z])g[ _-]?force(?![)\]])", "gforce ", text)
    words, unit = words_and_unit(text, "acceleration")
    parts: list[str] = []
    for word in re.findall(r"\d+|[^\d ]+", " ".join(words)):
        joined = next(filter(None, (form.fullmatch(word) for form in _JOINED)), None)
        parts += filter(None, joined.groups()) if joined else [word]
    return tuple(parts), unit or ("g" if {"gf", "gforce"} & set(parts) else None)


def has_foreign_unit(text: str) -> bool:
    """Whether a heading states a unit that is not one of acceleration."""
    inside = re.findall(r"[(\[{]([^()\[\]{}]*)[)\]}]", text)
    spelled = [own for part in inside if (own := units_spelled(tuple(words_of(part))))]
    turning = any(re.match(r"(rad|deg|dps|[uμnm]t)\b", " ".join(words_of(own))) for own in inside)
    return turning or (bool(spelled) and not any("acceleration" in own for own in spelled))


def is_raw(text: str) -> bool:
    """Whether a heading says that its values are a converter's counts or volts."""
    return bool(_RAW.search(" ".join(words_of(text))))


def heading_of(text: str) -> Heading | None:
    """What a heading says, if it names an acceleration: by a word, a unit, or a bare x, y or z."""
    words, unit = acceleration_words(text)
    if says(words, "other") or has_foreign_unit(text):
        return None
    # "Port" may be a place on board, so a word that can only be an axis is taken first.
    axes = [(word, i) for word in words for i, key in enumerate(AXES) if says([word], key)]
    word, axis = min(axes, key=lambda own: (len(own[0]) > 1, -own[1]), default=("", None))
    sensor = tuple(own for own in words if own != "axis" and (own, axis) not in axes)
    named = says(words, "acceleration")
    if axis is None:
        return Heading(sensor, None, unit) if named and not says(words, "size") else None
    weak = any(own in QUANTITIES["acceleration"].weak for own in words)
    known = named or weak or unit or says(words, "gravity") or (not sensor and len(word) == 1)
    return Heading(sensor, axis, unit) if known else None


def time_unit(text: str) -> str | None:
    """The unit of time that a heading states anywhere, as in "seconds_elapsed" or "millis"."""
    words, unit = words_and_unit(text, "time")
    if len(words) > 3 and not unit:  # the letters of a format, as yyyy-MM-dd hh:mm:ss
        return None
    return unit or next(filter(None, (unit_named(word, "time") for word in words)), None)


def title_lines(table: Columns) -> list[str]:
    """The lines above the data, except for the headings."""
    bare = [name.split(" (")[0] for name in table.names]
    rows = [row for row in table.above if [cell.split(" (")[0] for cell in row.cells] != bare]
    joint = "," if table.sheet.separator == "," else " "
    lines = (re.sub(r"(?<=[a-z]{2})(?=[A-Z])|_", " ", joint.join(row.cells)) for row in rows)
    return [line.lower() for line in lines]


def stated_rate(table: Columns) -> float | None:
    """The sample rate in Hz, if the title lines state one, and no other for the same sensor."""
    rates: dict[float, bool] = {}
    for line in title_lines(table):
        if found := _RATE.search(line):
            rate = float(found[2].replace(",", ".")) * (1e3 if "khz" in found.groups() else 1)
        elif (found := _INTERVAL.search(line)) and (
            unit := unit_named(found[1] or found[3] or "", "time")
        ):
            rate = 1 / (float(found[2].replace(",", ".")) * SECONDS.get(unit, 0) or float("inf"))
        else:
            continue
        subject = [word for word in words_of(line[: found.start(2)])[-5:] if word != "rate"]
        filtered = re.search("filter|cut|bandwidth|baud", " ".join(subject))
        if 0.01 <= rate <= 1e6 and not filtered and not says(subject, "other"):
            rates[rate] = says(subject, "acceleration")
    own = [rate for rate, named in rates.items() if named] or list(rates)
    return own[0] if len(own) == 1 else None


def stated_unit(table: Columns) -> str | None:
    """The unit of acceleration, if the title lines state just one: "Units: g"."""
    units: set[str | None] = set()
    for line in title_lines(table):
        words = words_of(line)
        for at, word in enumerate(words):
            if not (word in ("unit", "units", "einheit", "in") or says([word], "acceleration")):
                continue
            if says(words[max(at - 2, 0) : at], "other") or "sensitivity" in words[:at]:
                continue
            for end in range(at + 6, at + 1, -1):
                spelled = units_spelled(tuple(words[at + 1 : end]))
                units |= {spelled.get("acceleration")} - {None}
    return units.pop() if len(units) == 1 else None


def counts_downward(table: Columns, column: int) -> bool:
    """Whether the vertical's heading, or a title line, says that its axis points down."""
    heading = words_of(table.names[column]) if table.names else []
    if {"up", "down", "downward", "downwards", "ned"} & set(heading):
        return "up" not in heading
    lines = [" ".join(words_of(line)) for line in title_lines(table)]
    # A line on the sense of pitch, "positive bow down", does not match.
    return any(
        _DOWN.search(line) and not re.search(r"\b(z|heave)\b.{,15}\bup", line) for line in lines
    )
