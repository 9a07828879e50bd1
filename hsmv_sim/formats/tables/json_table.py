"""The table in a JSON file, as web services give it: records, columns, or ERDDAP's rows."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats import text
from hsmv_sim.formats.tables.table import Row, Sheet

_Table = tuple[list[str], list[list[Any]]]


def is_json(path: Path) -> bool:
    return bool(re.match(r'\s*(\{|\[\s*[{\["])', text.first_text(path)))


def json_sheets(path: Path, limit: int) -> list[Sheet]:
    """Each table in a JSON file, with the file's single values as comments above it."""
    source = text.decode(text.read_bytes(path, limit), path)
    try:
        document = json.loads(source)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is damaged JSON ({error}). Download it again.") from None
    fields = document.items() if isinstance(document, dict) else ()
    remarks = [f"{key}: {value}" for key, value in fields if not isinstance(value, dict | list)]
    comments = [Row(0, [remark]) for remark in remarks]
    sheets = []
    for name, (headings, rows) in _tables(document, "", {}, depth=6):
        cells = [Row(n, [_text(value) for value in row]) for n, row in enumerate(rows, 2)]
        sheets.append(Sheet(path, [Row(1, headings), *cells], comments, name=name))
    return sheets


def _text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.14e}"  # so that no number can be taken for one with a thousands mark
    return "" if value is None or isinstance(value, dict | list) else str(value)


def _flat(record: dict[str, Any]) -> dict[str, Any]:
    """A record with each value of an inner one under both names, as "waveHeight.noaa"."""
    inner = {k: v if isinstance(v, dict) else {"": v} for k, v in record.items()}
    return {f"{k}.{name}".rstrip("."): v for k, own in inner.items() for name, v in own.items()}


def _tables(item: Any, name: str, units: Any, depth: int) -> Iterator[tuple[str, _Table]]:
    def headed(names: Any, own: Any) -> list[str]:
        return [f"{n} ({u})" if u else str(n) for n, u in zip(names, own, strict=False)]

    units = units if isinstance(units, dict) else {}
    if isinstance(item, list) and item and all(isinstance(row, dict) for row in item):
        item = [_flat(row) for row in item]
        names = list(dict.fromkeys(key for row in item for key in row))
        yield name, (headed(names, map(units.get, names)), [[*map(r.get, names)] for r in item])
    elif isinstance(item, dict) and depth:
        lists = {key: own for key, own in item.items() if isinstance(own, list) and own}
        if {"columnNames", "columnUnits", "rows"} <= lists.keys():
            rows = [row for row in lists["rows"] if isinstance(row, list)]
            yield name, (headed(lists["columnNames"], lists["columnUnits"]), rows)
        elif len(lists) > 1 and len({len(own) for own in lists.values()}) == 1:
            rows = list(map(list, zip(*lists.values(), strict=True)))
            yield name, (headed(lists, map(units.get, lists)), rows)
        for key, inner in item.items():
            yield from _tables(inner, key, item.get(f"{key}_units") or item.get("units"), depth - 1)
