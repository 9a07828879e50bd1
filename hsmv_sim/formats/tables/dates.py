"""The date and time of each row of a table, in UTC: which columns hold it, and in which zone."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import tzinfo
from itertools import pairwise
from typing import Literal, get_args

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import note, warn
from hsmv_sim.formats.quantities.choice import PASS_OVER, ColumnMap
from hsmv_sim.formats.quantities.headings import Evidence, Label, Match, recognise, words_and_unit
from hsmv_sim.formats.quantities.table import group
from hsmv_sim.formats.tables import timestamps
from hsmv_sim.formats.tables.columns import Columns
from hsmv_sim.formats.tables.table import is_missing
from hsmv_sim.formats.tables.time_zones import (
    in_utc,
    named_zone,
    without_zone,
    zone_in,
    zone_of_remarks,
)
from hsmv_sim.formats.tables.timestamps import DAY, DateOrder
from hsmv_sim.formats.units import UNITS, unit_named, words_of

_YEAR, _MONTH, _DAY = "y+|year|yr|jahr|aa|aaaa|año", "mm?|mo|mon|month|monat", "dd?|dy|day|tag"
_CLOCK_PARTS = ("hh?|hr|hour|stunde", "mm|mn|mi|min(ute)?")
_ORDERS = ((0, 1, 2), (2, 1, 0), (1, 2, 0))  # year first, day first, month first
_SINCE = re.compile(r"([a-z]+)[ _]since[ _](\d{4}-\d\d?-\d\d?(?:[ T]\d\d?:\d\d(?::\d\d)?)?)", re.I)
_CLOCK = re.compile(r"\d{1,6}([:.,h]\d+){0,3}\s*([a-z.]+|[-+][\d:]+)?", re.I)
_OWN_OFFSET = re.compile(r":\d\d(?:[.,]\d+)?\s*(Z|UTC|GMT|[-+]\d\d?(:?\d\d)?)$|\dZ$", re.I)
_ZONE_COLUMN = re.compile(r"time ?zone|zone|tz cd|(utc|gmt) offset( h| hours)?")
_FORMAT = re.compile(r"(?<![a-z])(y{2,4}|dd|mm)\W?(mm|dd)\W?(y{2,4}|dd)", re.IGNORECASE)
_FURTHER = {  # columns whose values are added to a date, with their size in seconds
    "min(ute)?s?|mn": 60.0,
    "(lead|lead time|step|forecast)( hours?| h| hrs?)?": 3600.0,
}
_MJD_EPOCH = 40587  # the modified Julian day of 1 January 1970


@dataclass(frozen=True, eq=False)
class Dates:
    seconds: Array  # since 1970, in UTC if `zone_known`; NaN in a row without a date
    columns: list[int]
    zone_known: bool = True  # false if the file says only that its times are local


def read_dates(
    table: Columns,
    date_order: DateOrder | Literal["nearest"] | None = None,
    time_zone: str | None = None,
    mapping: ColumnMap | None = None,
    remarks: Sequence[str] = (),
) -> Dates | None:
    """The dates of a table's rows; None if no column holds any.

    time_zone : the zone of the times that carry no offset of their own, whatever the file says.
    mapping : its `time` names a column, or several as "Date + Clock" or "Year + Month + Day".
    remarks : lines that speak of the table from elsewhere in its file.
    """
    asked = mapping.get("time") if mapping else None
    if asked and asked.lower() == PASS_OVER:
        return None
    named = [table.find(name, "the map's time") for name in asked.split(" + ")[:5]] if asked else []
    columns = named or date_columns(table.names) or _stamp_columns(table)
    if not columns:
        return None
    if len(columns) > 2 and table.is_numeric(columns[0]):
        seconds, absolute = from_parts(np.array([table.numbers(i) for i in columns])), False
    else:
        seconds, absolute = _from_stamps(_with_century(table, columns[0]), columns[:2], date_order)
        seconds, columns = _further(table, columns[:2], seconds)
    if absolute:
        if time_zone:
            note(f"{table.path.name}: its times state their own zone, so time_zone is not used.")
        return Dates(seconds, columns)
    zone = zone_in(" ".join(table.names[i] for i in columns if table.names))
    if not isinstance(zone, tzinfo):
        zone = zone_of_remarks([*_remarks(table), *remarks]) or zone
    if time_zone:
        zone = named_zone(time_zone)
    if zone == "local":
        warn(
            f"{table.path.name} has local times, and does not name their zone. Give it, as "
            'time_zone = "Europe/Oslo" or "UTC+1" (--time-zone).'
        )
    if not isinstance(zone, tzinfo):
        return Dates(seconds, columns, zone is None)
    utc = in_utc(seconds, zone)
    if (skipped := np.flatnonzero(np.isnan(utc) & ~np.isnan(seconds))).size:
        raise table.error(
            skipped[0],
            f"this time does not exist in {zone}, whose clocks go forward then. If the file keeps "
            'no summer time, give its offset, as time_zone = "UTC+1" (--time-zone).',
        )
    return Dates(utc, columns)


def date_columns(names: list[str]) -> list[int]:
    """The columns of year, month, day, and perhaps hour and minute, if they stand together."""
    words = ["".join(words_of(re.sub(r"[(\[].*", "", without_zone(name)))) for name in names]
    for first in range(len(words) - 2):
        for order in _ORDERS:
            parts = [(_YEAR, _MONTH, _DAY)[n] for n in order] + list(_CLOCK_PARTS)
            fits = [*map(re.fullmatch, parts, words[first:]), None]
            if (count := fits.index(None)) >= 3:
                return [first + order.index(n) for n in range(3)] + [
                    *range(first + 3, first + count)
                ]
    return []


def from_parts(parts: Array) -> Array:
    """Seconds since 1970 from (3 to 5, rows) year, month, day, hour and minute; NaN if no date."""
    parts = np.pad(np.clip(parts, -1, 9999), ((0, 5 - len(parts)), (0, 0)))
    year, month, day, hour, minute = np.nan_to_num(parts)
    if hour.max(initial=0) >= 100 and not minute.any():  # as 0600
        hour, minute = np.divmod(hour, 100)
    year = np.where(year < 100, year + np.where(year >= 50, 1900, 2000), year)
    months = np.clip((year - 1970) * 12 + month - 1, -1e4, 1e4).astype(int).astype("datetime64[M]")
    start = months.astype("datetime64[s]").astype(float)
    valid = (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31) & (hour >= 0) & (hour <= 24)
    valid &= (minute >= 0) & (minute <= 60) & (parts[0] >= 0) & (year < 2800)
    return np.asarray(np.where(valid, start + DAY * (day - 1) + 3600 * hour + 60 * minute, np.nan))


def _first_text(table: Columns, column: int) -> str:
    cells = table.cells[column][:200]
    texts = cells if cells.dtype == object else [f"{value:.15g}" for value in cells]
    return next((cell.strip("'\"= ") for cell in texts if not is_missing(cell)), "")


def _stamp_columns(table: Columns) -> list[int]:
    """The column of dates with clock times, or one of dates and one of clock times."""
    named = {i: match for i, name in enumerate(table.names) if (match := _names_time(name))}
    days = [i for i in named if _is_day(table, i)]
    if not days:  # dates need no heading in the first columns
        days = [i for i in range(min(len(table.cells), 3)) if _is_day(table, i, counted=False)][:1]
    if not days:  # so that the message can say what is wrong with its cells
        return [i for i, match in named.items() if match.evidence > Evidence.WEAK][:1]

    def merit(column: int) -> tuple[int, bool]:
        """A forecast's time of issue, or a bare date, has fewer values than the true time."""
        zone = zone_in(table.names[column]) if table.names else None
        return len(set(table.cells[column][:1000])), zone != "local"

    day = max(days, key=merit)
    first = _first_text(table, day).removesuffix(" 00:00:00")  # as a workbook gives a date
    if ":" in first or (table.is_numeric(day) and len(first) > 8):
        return [day]
    others = [i for i in {*named, day + 1} - {*days} if i < len(table.cells)]
    clocks = [i for i in others if ":" in _first_text(table, i) or i in named]
    clocks = [i for i in clocks if _CLOCK.fullmatch(_first_text(table, i))]
    return [day, *sorted(clocks, key=lambda i: abs(i - day - 0.6))[:1]]


def _names_time(heading: str) -> Match | None:
    bare = without_zone(_SINCE.sub("", heading)).strip(" _()")
    return recognise(Label(bare or "time" * bool(heading.strip())), group("common"))


def _is_day(table: Columns, column: int, counted: bool = True) -> bool:
    """Whether a column starts with a date. A `counted` one may be a computer's count of time."""
    text = _first_text(table, column)
    if re.search(r"\d+([-/. ])\w+\1\d\d|\w{3} \d+, \d{4}|\d\d?[a-z]{3}\d{2}", text, re.I):
        return True
    if timestamps.is_packed(text) or timestamps.is_packed(text.split(" ")[0]):
        return True
    if not (counted and text and table.is_numeric(column)):
        return False
    since = _SINCE.search(table.names[column])
    return bool(since) or _counted(table, column) is not None


def _counted(table: Columns, column: int) -> Array | None:
    """Seconds since 1970 from Unix times or day numbers, but not from the time that has elapsed."""
    values, name = table.numbers(column), "".join(table.names[column : column + 1])
    if re.search(r"(?i)(?<![a-z])(mjd|modified julian)", name):
        return (values - _MJD_EPOCH) * DAY
    is_elapsed = words_and_unit(name, "time")[1] not in (None, "day") and np.nanmedian(values) < 1e8
    return None if is_elapsed else timestamps.from_numbers(values)


def _from_stamps(
    table: Columns, columns: list[int], order: DateOrder | Literal["nearest"] | None
) -> tuple[Array, bool]:
    """Seconds since 1970, and whether they are in UTC whatever the file's zone."""
    day, *clock = columns
    texts = table.texts(day)
    if order not in get_args(DateOrder):
        order = _stated_order("".join(table.names[day : day + 1])) or order
    if clock and ":" not in _first_text(table, clock[0]) and table.is_numeric(clock[0]):
        return _from_stamps(table, [day], order)[0] + _numeric_clock(table, clock[0]), False
    if table.is_numeric(day) and not timestamps.is_packed(_first_text(table, day)):
        values = table.numbers(day)
        since = _SINCE.search(table.names[day]) if table.names else None
        if since and (unit := unit_named(since[1], "time")):
            start = timestamps.from_texts(table, [since[2]], None)[0]
            return np.round(start + values * UNITS["time"][unit][0]), False
        if (counted := _counted(table, day)) is not None:
            if clock:
                counted = counted + timestamps.from_texts(table, table.texts(clock[0]), order)
            return np.round(counted, 1), bool(np.nanmedian(values) > 1e8)  # Unix time is in UTC
    if clock:
        days = (text.removesuffix(" 00:00:00") for text in texts)  # as a workbook gives a date
        texts = [f"{a} {b}".strip() for a, b in zip(days, table.texts(clock[0]), strict=True)]
    zones = [
        i for i, name in enumerate(table.names) if _ZONE_COLUMN.fullmatch(" ".join(words_of(name)))
    ]
    if _OWN_OFFSET.search(first := next(filter(None, texts), "").strip("'\"= ")):
        return timestamps.from_texts(table, texts, order), True
    if not zones and not zone_in(first):
        return timestamps.from_texts(table, texts, order), False
    names = table.texts(zones[0]) if zones else [text.rpartition(" ")[2] for text in texts]
    seconds = timestamps.from_texts(table, [without_zone(text).strip() for text in texts], order)
    for name in set(names):
        rows = np.flatnonzero(np.array(names) == name)
        zone = zone_in(f"+{name}" if name[:1].isdigit() else name)
        if not isinstance(zone, tzinfo):
            raise table.error(
                rows[0], f"{name!r} does not tell the time zone. Write it as +01:00, or remove it."
            )
        seconds[rows] = in_utc(seconds[rows], zone)
    return seconds, True


def _numeric_clock(table: Columns, column: int) -> Array:
    """Seconds from midnight, from hours, a fraction of a day, or digits as 0630 or 063000."""
    values, texts = table.numbers(column), table.texts(column)
    highest = np.nanmax(values)
    if highest > 24:
        minutes, seconds = np.divmod(values, 100) if highest > 2400 else (values, 0)
        return np.asarray(3600 * (minutes // 100) + 60 * (minutes % 100) + seconds)
    if all(re.fullmatch(r"\d\d[.,][0-5]\d", text) for text in texts if text):  # as 06.30
        return np.round(3600 * (values // 1) + 6000 * (values % 1))
    return np.round(values * (DAY if highest < 1 else 3600))


def _remarks(table: Columns) -> list[str]:
    """The lines above a table, and each value there that stands under a heading."""
    lines = [" ".join(row.cells) for row in table.above if row.cells != table.names]
    for upper, lower in pairwise(table.above):
        if len(upper.cells) == len(lower.cells) > 1 and not re.search(r"\d", "".join(upper.cells)):
            lines += [f"{a}: {b}" for a, b in zip(upper.cells, lower.cells, strict=True)]
    return lines


def _further(table: Columns, columns: list[int], seconds: Array) -> tuple[Array, list[int]]:
    """Times with the minutes, the half of the day or a forecast's lead that stand beside them."""
    for i, name in enumerate(table.names):
        words = " ".join(words_of(name))
        size = next((size for own, size in _FURTHER.items() if re.fullmatch(own, words)), None)
        is_issued = not re.search("valid", table.names[columns[0]], re.IGNORECASE)
        if words == "am pm":
            afternoon = np.array([text.upper().startswith("P") for text in table.texts(i)])
            seconds = seconds - DAY / 2 * (seconds % DAY >= DAY / 2) + DAY / 2 * afternoon
        elif size and i == columns[-1] + 1 and is_issued and len(set(seconds)) < len(seconds):
            seconds = seconds + size * table.numbers(i)
        else:
            continue
        columns = [*columns, i]
    return seconds, columns


def _stated_order(heading: str) -> DateOrder | None:
    """The order of a date's parts in a heading such as "Date (MM/DD/YY)"."""
    found = _FORMAT.search(heading)
    order = "".join(part[0] for part in found.groups()).lower() if found else ""
    return next((own for own in get_args(DateOrder) if own == order), None)


def _with_century(table: Columns, column: int) -> Columns:
    """The table with whole years in a column that is headed YYMMDD, YYMMDDHH or the like."""
    form = re.search(r"(?i)(?<!y)yymmdd[hms]*", "".join(table.names[column : column + 1]))
    if form is None or not table.is_numeric(column):
        return table
    digits = (text and text.zfill(len(form[0])) for text in table.texts(column))
    texts = [own and f"{timestamps.full_year(int(own[:2]))}{own[2:]}" for own in digits]
    cells = [np.array(texts, object) if i == column else own for i, own in enumerate(table.cells)]
    return replace(table, cells=cells)
