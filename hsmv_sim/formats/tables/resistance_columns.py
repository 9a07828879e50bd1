"""Which columns of a table hold the speed and the total resistance, of the model or the ship."""

import re
from math import isclose
from typing import NamedTuple

from hsmv_sim.diagnostics import InputError, warn
from hsmv_sim.formats.quantities.choice import Choice, ColumnMap, choose
from hsmv_sim.formats.quantities.headings import Evidence, Label, Match, recognise, words_and_unit
from hsmv_sim.formats.quantities.table import group, keyed
from hsmv_sim.formats.tables.headers import header_of_map, labels_of
from hsmv_sim.formats.tables.table import Row, Sheet, is_figure
from hsmv_sim.formats.units import UNITS

_QUANTITIES = group("resistance")
KEYS = ("speed", "resistance")
_MOST_TITLES, _WIDEST = 200, 100  # the rows and columns among which headings are looked for
_ROUNDING = 0.02  # by which a column may differ from the same one in another unit
_SCALES = {
    "model": re.compile(r"\b(model|carriage|([uv]|r ?t) ?m)\b"),
    "ship": re.compile(r"\b(ship|vessel|full|([uv]|r ?t) ?s)\b"),
}
_PARTS = re.compile(r"r [ra]\b")  # the residuary resistance and the allowance: R_R and R_A
_OF_RESISTANCE = re.compile(r"(?i)resist|drag|widerstand|^(r_?[frw]|c_?[tr])(?![a-z])")
_FROUDE = re.compile(r"(?i)froude|^f_?[nr](?![a-z])")


class Header(NamedTuple):
    row: Row  # with blank cells, if the table has no headings
    named: int  # how many of the two quantities it names; more, if the map's names are in it


def names_resistance(sheet: Sheet) -> bool:
    """Whether a row heads a total resistance with its unit, or any resistance against speed."""
    for row in _titles(sheet):
        known = _recognised(_labels(sheet, row))
        if any(own and own.key == "resistance" and own.stated_unit for own in known):
            return True
        speed = any(own and own.key == "speed" for own in known)
        short = [cell for cell in row.cells if len(cell) < 60]
        if (speed or any(map(_FROUDE.search, short))) and any(map(_OF_RESISTANCE.search, short)):
            return True
    return False


def find_header(sheet: Sheet, mapping: ColumnMap) -> Header | None:
    """The row that names most of the two quantities, or else the one that suits the map."""
    titles = _titles(sheet)
    counts = (len({m.key for m in _recognised(_labels(sheet, row)) if m}) for row in titles)
    headers = [Header(*own) for own in zip(titles, counts, strict=True) if own[1]]
    best = max(headers, key=lambda own: (own.named, _heads_numbers(sheet, own.row)), default=None)
    if best and (best.named == len(KEYS) or not mapping.entries):
        return best
    first = next((row for row in sheet.rows if sum(map(is_figure, row.cells)) > 1), None)
    if first is None:
        return best
    above = [row for row in reversed(titles) if row.line < first.line]
    above = [row for row in above if len(row.cells) >= len(first.cells)]
    if row := header_of_map(above, mapping):
        return Header(row, int(bool(mapping.entries)))
    return Header(Row(first.line - 1, [""] * len(first.cells)), 0) if mapping.entries else None


def choose_columns(sheet: Sheet, header: Header, mapping: ColumnMap, scaled: bool | None) -> Choice:
    """Choose both columns, for one scale. `scaled` is whether the vessel file gives `scale`."""
    labels = _labels(sheet, header.row)
    known = _recognised(labels)
    scales = [_scale(label, own) if own else None for label, own in zip(labels, known, strict=True)]
    of_force = {s for s, own in zip(scales, known, strict=True) if own and own.key == "resistance"}
    wanted = "model" if scaled else "ship"
    if len(of_force) == 1:
        wanted = of_force.pop() or ""
    of_speed = [i for i, own in enumerate(known) if own and own.key == "speed" and scales[i]]
    if not wanted and len({scales[i] for i in of_speed}) > 1 and not _maps(mapping, "speed"):
        listed = " and ".join(repr(labels[i].name) for i in of_speed)
        raise sheet.error(
            header.row,
            f"{listed} each give a speed, and the resistance may be the model's or the ship's. "
            f"Choose its speed, as with {mapping.line('speed', labels[of_speed[0]].name)}.",
        )
    for column, own in enumerate(known):
        rivals = (
            s
            for s, other in zip(scales, known, strict=True)
            if own and other and other.key == own.key
        )
        if wanted and scales[column] != wanted and wanted in rivals:
            known[column] = None

    def are_equal(*columns: int) -> bool:
        sizes = [
            match.size if match and match.unit else 0.0 for match in (known[i] for i in columns)
        ]
        rows = [row for row in sheet.rows if all(is_figure(row.cell(i)) for i in columns)]
        a, b = (
            [size * (sheet.parse(row.cell(i), row) or 0.0) for row in rows]
            for i, size in zip(columns, sizes, strict=True)
        )
        return all(sizes) and isclose(sum(a), sum(b), rel_tol=_ROUNDING * (sizes[0] != sizes[1]))

    choice = choose(sheet.path, labels, _QUANTITIES, mapping, known, are_equal)
    for key in KEYS:
        _check_unit(sheet, header.row, choice, key)
    _check_scales(choice, scaled)
    return choice


def _titles(sheet: Sheet) -> list[Row]:
    rows = sorted(sheet.rows[:_MOST_TITLES] + sheet.comments[:_MOST_TITLES])
    return [r for r in rows if 1 < len(r.cells) < _WIDEST and sum(map(is_figure, r.cells)) < 2]


def _heads_numbers(sheet: Sheet, row: Row) -> bool:
    """Whether numbers follow a row, after a row of units at most."""
    below = [own for own in sheet.rows[: _MOST_TITLES + 2] if own.line > row.line][:2]
    return any(sum(map(is_figure, own.cells)) > 1 for own in below)


def _labels(sheet: Sheet, row: Row) -> list[Label]:
    return labels_of(sheet, row, ("speed", "force"))


def _words(label: Label, match: Match) -> str:
    return " ".join(words_and_unit(label.name, match.quantity.dimension)[0])


def _recognised(labels: list[Label]) -> list[Match | None]:
    found = ((label, recognise(label, _QUANTITIES)) for label in labels)
    return [own if own and not _PARTS.match(_words(label, own)) else None for label, own in found]


def _scale(label: Label, match: Match) -> str | None:
    """Whether a heading says "model" or "ship"."""
    return next((name for name, own in _SCALES.items() if own.search(_words(label, match))), None)


def _maps(mapping: ColumnMap, key: str) -> bool:
    return key in {own.strip().lower() for own in mapping.entries}


def _check_unit(sheet: Sheet, header: Row, choice: Choice, key: str) -> None:
    """Refuse a quantity that has no column, or no unit that is known."""
    quantity, column = keyed(_QUANTITIES)[key], choice.columns.get(key)
    if column is None:
        bare = (re.sub(r"[(\[].{1,4}[)\]]", "", label.name) for label in choice.labels)
        named = _recognised([Label(name) for name in bare])
        column = next((i for i, own in enumerate(named) if own and own.key == key), None)
        if column is None:
            raise choice.missing(key, quantity)
    elif choice.matches[key].unit:
        return
    line = choice.mapping.line(key, f"{choice.name(column)} in UNIT")
    raise sheet.error(
        header,
        f"{choice.labels[column].name!r} states no known unit of {key}. Give one of "
        f"{', '.join(UNITS[quantity.dimension])} in the heading, or with {line}.",
    )


def _check_scales(choice: Choice, scaled: bool | None) -> None:
    """Refuse a model's resistance at the ship's speed, and the like, unless the map says so."""
    names = {key: choice.name(choice.columns[key]) for key in KEYS}
    speed, force = (
        None if match.evidence is Evidence.MAPPED else _scale(choice.labels[column], match)
        for column, match in ((choice.columns[key], choice.matches[key]) for key in KEYS)
    )
    confirm = (
        f"If it is right as it is, give {choice.mapping.line('resistance', names['resistance'])}."
    )
    start = f"{choice.path}: {names['resistance']!r} is the {force}'s resistance"
    if speed and force and speed != force:
        raise InputError(
            f"{start}, but {names['speed']!r} is the {speed}'s speed. Add the {force}'s. {confirm}"
        )
    if force == "ship" and scaled:
        raise InputError(f"{start}, but scale says that it is a model's. Remove scale. {confirm}")
    if force == "model" and scaled is False:
        warn(f"{start}, and is used as the vessel's own. To extrapolate it, give scale. {confirm}")
