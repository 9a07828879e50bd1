"""A phone app's export, in a folder or a zip: the record, its gravity, and its platform."""

import re
from contextlib import suppress
from pathlib import Path

from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats import archive, text
from hsmv_sim.formats.records import record_columns
from hsmv_sim.formats.records.record_words import acceleration_words, says
from hsmv_sim.formats.tables.columns import Source, is_data, open_tables
from hsmv_sim.formats.tables.table import Row, read_sheets

MAX_BYTES = 2_000_000_000


def open_table(path: Path) -> tuple[Source, Row | None]:
    """The first table whose header names accelerations, or else the first; and its header."""
    sources = open_tables(path, MAX_BYTES)
    for source in sources:
        if header := source.header(record_columns.header_score):
            below = next((r for r in source.head.rows if r.line > header.line and is_data(r)), None)
            if below is None or 2 * len(header.cells) >= len(below.cells):  # or it is a title
                return source, header
    rows = sources[0].head.rows
    last = next((row for row in reversed(rows) if is_data(row)), None)
    words = (row for row in rows[:200] if not is_data(row))
    header = next((row for row in words if last and len(row.cells) == len(last.cells)), None)
    return sources[0], header


def name_words(path: Path) -> tuple[str, ...]:
    return acceleration_words(path.name.split(".")[0])[0]


def is_of_another_sensor(path: Path) -> bool:
    """Whether a file is named just for a sensor that is no accelerometer, as Gyroscope.csv is."""
    words = [word for word in name_words(path) if not says([word], "second_best")]
    return len(words) == 1 and bool(re.match("gyro|magnet|gravity|orientation", words[0]))


def record_members(path: Path) -> list[Path]:
    """The members of a zip archive that are records; only the best of one sensor's accounts."""
    ranks = {}
    for member in archive.members(path):
        words = name_words(member)
        if is_of_another_sensor(member) or text.suffix(member) not in (".csv", ".txt", ".tsv"):
            continue
        with suppress(InputError):
            header = open_table(member)[1]
            groups = record_columns.axis_groups(header.cells if header else [])
            if any(groups) or (groups and says(words, "acceleration")):
                # Sensor Logger's Accelerometer.csv has no gravity, and its TotalAcceleration has.
                whole = says(words, "with_gravity") != bool(gravity_beside(member))
                whole = whole and (says(words, "with_gravity") or not any(groups))
                merit = record_columns.merit((*words, *max(groups, key=record_columns.merit)))
                ranks[member] = (*merit, whole, not says(words, "with_gravity"))
    return [member for member, rank in ranks.items() if rank == max(ranks.values())]


def record_file(path: Path) -> Path:
    """The file that a path stands for: itself, or the record in an archive."""
    return archive.content(path, record_members(path).__contains__)


def _beside(path: Path, name: str) -> Path | None:
    """The file that is named as a record is, with another word for the accelerometer."""
    own = re.sub(r"(?i)(linear[ _]?)?accel(erometer|eration)", name, path.name)
    found = (path.with_name(spelled) for spelled in (own, own.lower()) if own != path.name)
    return next(filter(archive.exists, found), None)


def gravity_beside(path: Path) -> Path | None:
    return _beside(path, "Gravity")


def negates_axes(path: Path) -> Path | None:
    """The Metadata.csv of Sensor Logger, if it says that an iPhone's own signs were kept.

    iOS gives the inertial force, which is opposite to the acceleration, unless the app was set to
    standardise its units and frames.
    """
    other = path.with_name("Metadata.csv")
    with suppress(InputError):
        names, values, *_ = (*read_sheets(other, 100_000)[0].rows, Row(0, []), Row(0, []))
        said = {k.lower(): v.lower() for k, v in zip(names.cells, values.cells, strict=False)}
        if said.get("platform") == "ios" and said.get("standardisation") != "true":
            return other
    return None
