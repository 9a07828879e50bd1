"""Setting or removing a value in the nested tables of an input file, by its dotted key."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import Any

from pydantic import BaseModel

from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.toml.settings import join_key
from hsmv_sim.formats.toml.validation import keys_of, leaves_of

Parts = tuple[str, ...]
Schema = type[BaseModel]

# Keys of one table that exclude each other: setting one removes the others.
ALTERNATIVES = (
    ("tp_s", "tz_s", "t1_s", "climate"),
    ("departure", "timetable"),
    ("hours", "hours_utc"),
    ("period_s", "wavelength_m"),
    ("mass_kg", "draught_m"),
    ("speed_kn", "power_kw"),
    ("speed_kn", "speed_m_s"),
    ("file", "form"),
)


class UnknownKeyError(InputError):
    """A dotted key whose part `parts[at]` is not among the `known` keys of its table."""

    def __init__(self, parts: Parts, at: int, known: Sequence[str]) -> None:
        super().__init__(f"unknown key {join_key(parts[: at + 1])}.")
        self.parts, self.at, self.known = parts, at, known


def with_key(
    table: Any, schema: Schema | None, parts: Parts, value: Any, at: int = 0
) -> dict[str, Any]:
    """A copy of `table` with the key `parts[at:]` set to `value`, or removed if that is None.

    An entry of a list is chosen by its name or its number from 1; a single entry needs neither.
    `schema` is None for a table that takes any key.
    """
    if isinstance(table, list) and len(table) == 1:  # [[x]] written for [x]
        table = table[0]
    table = dict(table) if isinstance(table, Mapping) else {}
    key = parts[at]
    if schema and key not in keys_of(schema):
        raise UnknownKeyError(parts, at, list(keys_of(schema)))
    if at + 1 < len(parts):
        kinds = list(leaves_of(keys_of(schema)[key].annotation if schema else dict))
        inner = _within(table.get(key), kinds, parts, value, at + 1)
        if value is not None or (key in table and isinstance(table[key], Mapping | list)):
            table[key] = inner
    elif value is None:
        table.pop(key, None)
    else:
        replaced = {other for keys in ALTERNATIVES if key in keys for other in keys} - {key}
        table = {name: item for name, item in table.items() if name not in replaced}
        table[key] = value
    return table


def _within(old: Any, kinds: list[tuple[type, bool]], parts: Parts, value: Any, at: int) -> Any:
    """A copy of `old`, the table or list under the key `parts[:at]`, with `parts[at:]` set."""
    for kind, listed in kinds:
        if issubclass(kind, BaseModel):
            return (_with_entry if listed else with_key)(old, kind, parts, value, at)
    if (dict, False) in kinds:
        return with_key(old, None, parts, value, at)
    name = join_key(parts[:at])
    if not any(listed for _, listed in kinds):
        raise InputError(f"{name} is a value, and has no keys. Write {name}=VALUE.")
    items = list(old) if isinstance(old, list) else []
    if parts[at:] not in [(str(i + 1),) for i in range(len(items))]:
        held = f"entries 1 to {len(items)}" if items else "no entries"
        raise InputError(f"{name} is a list with {held}. Set the whole of it as {name}=[a,b].")
    index = int(parts[at]) - 1
    items[index : index + 1] = [] if value is None else [value]
    return items


def _with_entry(old: Any, schema: Schema, parts: Parts, value: Any, at: int) -> list[Any]:
    entries = list(old) if isinstance(old, list) else [old] if isinstance(old, Mapping) else []
    names = [entry.get("name") if isinstance(entry, Mapping) else None for entry in entries]
    numbers = [str(i + 1) for i in range(len(entries) + (value is not None))]  # the next adds one
    for end in range(len(parts), at + 1, -1):  # a name with dots, such as seat.1, needs no quotes
        if (name := ".".join(parts[at:end])) in names:
            parts = (*parts[:at], name, *parts[end:])
            break
    word, last, table = parts[at], at + 1 == len(parts), join_key(parts[:at])
    is_key = word in keys_of(schema)
    choices = [name if isinstance(name, str) else str(i + 1) for i, name in enumerate(names)]
    if word in names and not (is_key and last):
        if names.count(word) > 1:
            raise InputError(f'several entries of {table} are named "{word}". Give its number.')
        index, at = names.index(word), at + 1
    elif word in numbers:
        index, at = numbers.index(word), at + 1
    elif is_key and len(entries) <= 1:
        index = 0
    elif is_key:
        example = join_key((*parts[:at], choices[0], *parts[at:]))
        raise InputError(
            f"{table} has {len(entries)} entries: {', '.join(choices)}. Say which, as {example}."
        )
    else:
        close = [] if word.isdecimal() else get_close_matches(word, choices, 1)
        if last and not close and not word.isdecimal() and value is not None:
            raise UnknownKeyError(parts, at, list(keys_of(schema)))
        hint = f"Its entries are: {', '.join(choices) or 'none'}."
        if close:
            hint = f"Did you mean {join_key((*parts[:at], close[0], *parts[at + 1 :]))}?"
        elif value is not None:
            hint += f" Number {numbers[-1]} adds one."
        raise InputError(f'{table} has no entry "{word}". {hint}')
    if at < len(parts):
        value = with_key(entries[index] if index < len(entries) else {}, schema, parts, value, at)
    entries[index : index + 1] = [] if value is None else [value]
    return entries
