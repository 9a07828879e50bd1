"""What kind of data a file holds, on positive evidence. No kind is the fallback for the others."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import Literal

from hsmv_sim.diagnostics import InputError, quiet
from hsmv_sim.formats import archive, text
from hsmv_sim.formats.hulls.evidence import looks_like_hull
from hsmv_sim.formats.hulls.hull_formats import mesh_format, unread_format
from hsmv_sim.formats.quantities.table import group, keyed
from hsmv_sim.formats.records import record_columns
from hsmv_sim.formats.records.record_files import MAX_BYTES
from hsmv_sim.formats.records.record_time import time_columns
from hsmv_sim.formats.routes.legs import names_positions
from hsmv_sim.formats.routes.wkt import is_wkt
from hsmv_sim.formats.tables.columns import Source, name_and_unit, open_tables
from hsmv_sim.formats.tables.json_table import is_json
from hsmv_sim.formats.tables.resistance_curve import looks_like_resistance
from hsmv_sim.formats.tables.table import is_workbook
from hsmv_sim.formats.units import METRES
from hsmv_sim.formats.unread import check_format
from hsmv_sim.formats.waves import wave_file
from hsmv_sim.formats.waves.datasets import dataset_files
from hsmv_sim.formats.waves.spectra.text_files import is_spectra_text

Kind = Literal["hull", "record", "resistance", "route", "waves"]

_MEMBERS_TRIED = 40
_XML_ROOT = re.compile(r"<(?:\w+:)?(\w[\w.-]*)[\s>/]")
_GEOJSON = re.compile(
    r'"type"\s*:\s*"(Feature(Collection)?|(Multi)?(LineString|Point)|Geometry\w+)"'
)


def kind_of(path: Path, mapped: Collection[str] = ()) -> Kind:
    """The kind of a data file, or a refusal that says what each kind needs.

    mapped : the quantities that the user's map names, which show the kind too.
    """
    if kind := find_kind(path, mapped):
        return kind
    raise InputError(
        f"{path} is not known as any kind of file that is read. Waves need a heading such as Hs, "
        "a route latitude and longitude, a record acc_z, a hull x, y and z or its stations, and a "
        "resistance table speed and resistance. "
        'Other headings can be named, as with --map "hs=NAME in m", --map latitude=NAME, or '
        "--columns for a record."
    )


def find_kind(path: Path, mapped: Collection[str] = ()) -> Kind | None:
    """The kind of a data file, or None. A format that is known and not read is refused."""
    if dataset_files(path):
        return "waves"
    if members := archive.members(path):
        return _of_archive(path, members, mapped)
    if unread_format(path) or mesh_format(path):
        return "hull"
    check_format(path, head := text.first_bytes(path))
    keys = {key.strip().lower() for key in mapped}
    if keys & keyed(group("waves")).keys():
        return "waves"
    if keys & keyed(group("position")).keys():
        return "route"
    if "resistance" in keys:
        return "resistance"
    if keys & keyed(group("offsets")).keys():
        return "hull"
    if is_spectra_text(path):
        return "waves"
    if is_workbook(head):
        return _of_tables(path, open_tables(path, MAX_BYTES))
    start = text.first_text(path).lstrip()
    if start.startswith("<"):
        return _of_xml(path, start)
    if _GEOJSON.search(start) and not wave_file.is_json_of_waves(path):
        return "route"
    if is_json(path):
        return "waves" if wave_file.is_json_of_waves(path) else None
    try:
        sources = open_tables(path, MAX_BYTES)
    except InputError:
        if looks_like_hull(path):
            return "hull"
        raise
    if is_wkt(start) and not any(map(wave_file.names_waves, sources)):
        return "route"
    return _of_tables(path, sources)


def _of_archive(path: Path, members: list[Path], mapped: Collection[str]) -> Kind | None:
    if len(members) == 1:
        return find_kind(members[0], mapped)
    kinds = {member: _member_kind(member) for member in members[:_MEMBERS_TRIED]}
    found = set(filter(None, kinds.values()))
    if found == {"record", "route"}:  # a phone logs its position beside its accelerations
        return "record"
    if len(found) != 1:
        archive.content(path, lambda member: bool(kinds.get(member)))  # which asks for a name
    return found.pop() if found else None


def _member_kind(member: Path) -> Kind | None:
    """The kind of one file among others, such as a licence or a picture, that have none."""
    try:
        with quiet():
            return find_kind(member)
    except InputError:
        return None


def _of_xml(path: Path, start: str) -> Kind:
    root = _XML_ROOT.search(re.sub(r"(?s)<!--.*?(-->|$)", "", start))
    if root is None or root[1].lower() in ("gpx", "kml", "route"):
        return "route"
    raise InputError(
        f"{path} is XML of the kind <{root[1]}>, which is not read. Export a route as GPX, KML or "
        "RTZ, a hull as STL or OBJ, and a table as CSV."
    )


def _of_tables(path: Path, sources: list[Source]) -> Kind | None:
    heads = [row.cells for own in sources for row in (*own.head.rows[:60], *own.head.comments[:60])]
    headers = [row for own in sources if (row := own.header(record_columns.header_score))]
    is_placed = any(map(names_positions, heads))
    headers = [row for row in headers if len(row.cells) > 1 or not is_placed]  # not a route's title
    is_record = any(_is_record_header(row.cells) for row in headers)
    unnamed = not any(len(cells) > 1 and all(c[:1].isalpha() for c in cells) for cells in heads)
    if unnamed and any(map(_is_logged, sources)):
        return "record"
    if any(map(wave_file.names_waves, sources)):
        return "waves"
    # These two come first, since a remark such as "z up" above a table may pass for a record's.
    if not is_placed and looks_like_hull(path):
        return "hull"
    if not is_placed and looks_like_resistance(path):
        return "resistance"
    if is_record:
        return "record"
    if is_placed:
        return "route"
    if any(map(record_columns.holds_gravity, sources)):
        return "record"
    if any(map(wave_file.may_be_waves, sources)):
        return "waves"
    stamped = any(":" in cells[0] and cells[0][:1].isdigit() for cells in heads[-30:] if cells)
    return "record" if stamped and unnamed else None


def _is_logged(source: Source) -> bool:
    """Whether a table has 30 rows that are stamped within two minutes, as no sea states are."""
    rows = source.head.rows[-31:-1]
    minutes = [re.search(r"^[^:]*\d:\d\d(?=:\d\d)", " ".join(row.cells[:2])) for row in rows]
    return len(rows) == 30 and all(minutes) and len({own[0] for own in minutes if own}) <= 2


def _is_record_header(cells: list[str]) -> bool:
    """Whether headings are a record's. Lengths x, y and z without a time are a hull's offsets."""
    names = list(map(name_and_unit, cells))
    offsets = {"x", "y", "z"} <= {name for name, unit in names if unit.lower() in ("", *METRES)}
    others = [cell for cell, (name, _) in zip(cells, names, strict=True) if name not in "xyz"]
    return not offsets or bool(time_columns(others))
