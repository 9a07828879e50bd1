"""Choosing a column or a variable for each quantity: by the user's map, or else on evidence."""

import difflib
import json
import shlex
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.quantities.headings import Label, Match, as_mapped, recognise
from hsmv_sim.formats.quantities.table import SYSTEMS, Quantity, keyed
from hsmv_sim.formats.units import UNITS, unit_named, words_of

PASS_OVER = "none"


@dataclass(frozen=True)
class ColumnMap:
    """The user's `map`: for a quantity's key, "NAME", "NAME in UNIT", "in UNIT" or "none".

    NAME is a heading, a variable, or a column's number from 1.
    """

    entries: Mapping[str, str] = field(default_factory=dict)
    key: str = "map"  # the key of the input file that holds it

    def get(self, key: str) -> str | None:
        """The entry for a quantity, in whatever case its key is typed."""
        return next((v.strip() for k, v in self.entries.items() if k.strip().lower() == key), None)

    def line(self, key: str, value: str) -> str:
        """The line to paste into an input file, and the flag, that add one entry to the map."""
        entries = {**self.entries, key: value}
        table = ", ".join(f"{k} = {json.dumps(v, ensure_ascii=False)}" for k, v in entries.items())
        return f"{self.key} = {{ {table} }} (or --map {shlex.quote(f'{key}={value}')})"


@dataclass(frozen=True, eq=False)
class Choice:
    """The columns or variables of a file, and the quantity that each is read as."""

    path: Path
    labels: Sequence[Label]
    mapping: ColumnMap
    columns: dict[str, int]  # by the quantity's key
    matches: dict[str, Match]

    def __contains__(self, key: str) -> bool:
        return key in self.columns

    def name(self, column: int) -> str:
        """A column's name as the map takes it: its heading, or its number if that is not unique."""
        name = self.labels[column].name
        unique = name and sum(label.name == name for label in self.labels) == 1
        return name if unique else str(column + 1)

    def drop(self, key: str) -> None:
        del self.columns[key], self.matches[key]

    def rename(self, key: str, new: str) -> None:
        self.columns[new], self.matches[new] = self.columns.pop(key), self.matches.pop(key)

    def account(self, others: Mapping[str, Iterable[int]] | None = None) -> "Account":
        """What is used and what is passed over. `others` are the columns of times and flags."""
        used = {key: [column] for key, column in self.columns.items()}
        used |= {key: own for key, columns in (others or {}).items() if (own := list(columns))}
        names = [label.name or f"column {i + 1}" for i, label in enumerate(self.labels)]
        taken = {column for own in used.values() for column in own}
        return Account(
            {key: ", ".join(names[column] for column in own) for key, own in used.items()},
            {key: match.unit for key, match in self.matches.items() if match.unit},
            tuple(name for column, name in enumerate(names) if column not in taken),
        )

    def missing(self, key: str, quantity: Quantity) -> InputError:
        """The refusal of a file that lacks a quantity, with the line that maps it."""
        free = [i for i in range(len(self.labels)) if i not in self.columns.values()]
        listed = ", ".join(
            repr(self.name(i)) + f" (in {self.labels[i].unit})" * bool(self.labels[i].unit)
            for i in free[:30]
        )
        value = f"NAME in {quantity.unit or 'UNIT'}" if quantity.dimension else "NAME"
        return InputError(
            f"{self.path}: nothing in it is known as the {quantity.label}"
            + (f"; it has {listed}. If one of these is" if free else ". If a column is")
            + f", name it with {self.mapping.line(key, value)}."
        )


@dataclass(frozen=True)
class Account:
    """How a file was read, as `hsmv inspect` lists it."""

    read_as: Mapping[str, str] = field(default_factory=dict)  # the file's name for each quantity
    units: Mapping[str, str] = field(default_factory=dict)  # the unit that each was read in
    passed_over: Sequence[str] = ()

    def to_dict(self) -> dict[str, object]:
        own = {"read_as": dict(self.read_as), "units": dict(self.units)}
        return own | {"passed_over": list(self.passed_over)} if self.read_as else {}


def choose(
    path: Path,
    labels: Sequence[Label],
    quantities: tuple[Quantity, ...],
    mapping: ColumnMap,
    recognised: Sequence[Match | None] | None = None,
    are_equal: Callable[[int, int], bool] = lambda a, b: False,
    others: Sequence[str] = (),
) -> Choice:
    """Choose each quantity's column. Two that are named alike are refused until the map chooses.

    recognised : what each label names, if the reader has judged that in the light of the others.
    are_equal : whether two columns hold the same values, so that either will do.
    others : further keys that the map may have, and that the reader looks up itself.
    """
    choice = Choice(path, labels, mapping, {}, {})
    units, settled = _apply_map(choice, keyed(quantities), others)
    if recognised is None:
        recognised = [recognise(label, quantities) for label in labels]
    candidates: dict[str, dict[int, Match]] = defaultdict(dict)
    for column, match in enumerate(recognised):
        if match and match.key not in settled and column not in choice.columns.values():
            candidates[match.key][column] = match
    for key, own in candidates.items():
        merit = max(match.merit for match in own.values())
        first, *alike = (column for column, match in own.items() if match.merit == merit)
        if rival := next((i for i in alike if not are_equal(first, i)), None):
            raise InputError(
                f"{path}: both {labels[first].name!r} and {labels[rival].name!r} may be the "
                f"{label_of(own[first])}. Choose one, as with "
                f"{mapping.line(key, choice.name(first))}."
            )
        choice.columns[key], choice.matches[key] = first, own[first]
    for key, unit in units.items():
        if key not in choice:
            raise choice.missing(key, keyed(quantities)[key])
        match = choice.matches[key]
        label = labels[choice.columns[key]]
        choice.matches[key] = as_mapped(label, match.quantity, match.system, unit)
    return choice


def label_of(match: Match) -> str:
    system = SYSTEMS.get(match.system)
    return f"{match.quantity.label} of the {system}" if system else match.quantity.label


def _apply_map(
    choice: Choice, known: Mapping[str, Quantity], others: Sequence[str]
) -> tuple[dict[str, str], set[str]]:
    """Enter the map's columns. Return the units that it gives alone, and the keys it settles."""
    units, settled, where = {}, set(), f"{choice.path}: {choice.mapping.key}"
    for typed, value in choice.mapping.entries.items():
        key, value = typed.strip().lower(), value.strip()
        if key in others:
            continue
        if key not in known:
            near = difflib.get_close_matches(key, [*known, *others], 1)
            plain = [*others, *(name for name, quantity in known.items() if name == quantity.key)]
            raise InputError(
                f"{where} names {typed!r}, which is not a quantity of such a file. "
                + (f"Did you mean {near[0]}?" if near else f"Use one of {', '.join(plain)}.")
            )
        quantity, column, unit = known[key], _column(choice.labels, value), None
        name, joint, spelled = f" {value}".rpartition(" in ")
        if column is None and joint and quantity.dimension:
            column, unit = _column(choice.labels, name), unit_named(spelled, quantity.dimension)
            if unit is None:
                raise InputError(
                    f"{where} gives {key} in {spelled!r}, which is no unit of "
                    f"{quantity.dimension}. Use one of {', '.join(UNITS[quantity.dimension])}."
                )
            if not name.strip():
                units[key] = unit
                continue
        settled.add(key)
        if column is not None:
            system = key.removesuffix(quantity.key)
            choice.columns[key] = column
            choice.matches[key] = _mapped(choice, column, quantity, system, unit)
        elif value.lower() != PASS_OVER:
            names = ", ".join(repr(label.name) for label in choice.labels[:40] if label.name)
            raise InputError(
                f"{where} gives {key} as {value!r}, which is not one of its names "
                f"({names or 'it has none'}). Give one of them, or a number from 1 to "
                f"{len(choice.labels)}."
            )
    return units, settled


def _mapped(
    choice: Choice, column: int, quantity: Quantity, system: str, unit: str | None
) -> Match:
    """A mapped column, unless it seems to state a unit that is not understood."""
    label = choice.labels[column]
    match = as_mapped(label, quantity, system, unit)
    known = recognise(label, (quantity,))
    doubtful = label.unit or any(mark in label.name for mark in "([{")
    if (
        quantity.dimension
        and not match.stated_unit
        and (not match.unit or (doubtful and not known))
    ):
        value = f"{choice.name(column)} in {quantity.unit or 'UNIT'}"
        raise InputError(
            f"{choice.path}: {label.name!r} states no known unit of {quantity.dimension}. Give one "
            f"of {', '.join(UNITS[quantity.dimension])}, as with "
            f"{choice.mapping.line(match.key, value)}."
        )
    return match


def bare_words(heading: str) -> list[str]:
    """The words of a heading before its brackets, by which a map may name it."""
    return words_of(heading.split("(")[0].split("[")[0])


def _column(labels: Sequence[Label], name: str) -> int | None:
    """The column with a name, which may be typed without its unit and in any case; or a number."""
    name = name.strip()
    forms: list[Callable[[str], object]] = [
        str.strip,
        words_of,
        bare_words,
    ]
    for form in forms if name else ():
        found = [i for i, label in enumerate(labels) if form(label.name) == form(name)]
        if len(found) == 1:
            return found[0]
    return int(name) - 1 if name.isdecimal() and 1 <= int(name) <= len(labels) else None
