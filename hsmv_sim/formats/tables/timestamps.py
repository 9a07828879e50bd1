"""Dates and clock times, however they are spelled, as seconds since 1970 in UTC."""

import re
from datetime import date
from typing import Literal, get_args

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.formats.tables.columns import Columns
from hsmv_sim.formats.tables.table import is_missing

DateOrder = Literal["dmy", "mdy", "ymd"]

DAY = 86400.0
# An order that makes a record so many times as long has taken days for years; months would give 31.
_DAYS_FOR_YEARS = 100
EXCEL_EPOCH, MATLAB_EPOCH = 25569, 719529  # their day numbers for 1 January 1970

# Month names in English, and where they differ in German, French, Spanish, Italian and Nordic.
MONTHS = (
    "jan|ene|gen", "feb|f[eé]v", "mar|mär|mrz", "apr|avr|abr", "ma[yijg]", "jun|juin|giu",
    "jul|juil|lug", "aug|ao[uû]|ago", "sep|set", "o[ckt]t", "nov", "de[czs]|déc|dic",
)  # fmt: skip
_STAMP = re.compile(
    r"(?P<date>.*?)[-\sT_,]*(?<![\d:])(?P<h>\d\d?):(?P<m>\d\d?)(?::(?P<s>\d\d?))?"
    r"(?:(?P<mark>[.,:])(?P<part>\d+))?\s*(?P<half>[AP])?(?:\.?M\.?)?\s*(?:Z|UTC|GMT)?\s*"
    r"(?:(?P<sign>[+-])(?P<zh>\d\d?):?(?P<zm>\d\d)?)?",
    re.IGNORECASE,
)
_DOTTED_CLOCK = re.compile(r"(?<=[\sT])(\d\d?)[.h](\d\d)(?:\.(\d\d))?$")
_PACKED = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:[T_ .-]?(\d\d)(\d\d)?(\d\d)?)?Z?")


def month_of(word: str) -> int | None:
    """The number of a month, from its name."""
    return next((i for i, name in enumerate(MONTHS, 1) if re.match(name, word.lower())), None)


def full_year(year: int) -> int:
    return year if year >= 100 else year + (1900 if year >= 50 else 2000)


def from_texts(
    table: Columns, texts: list[str], order: DateOrder | Literal["nearest"] | None
) -> Array:
    """Parse one date and time per row into seconds since 1970; NaN where the cell is blank.

    A clock time without a date counts from midnight.

    order : whether day or month comes first in ambiguous dates. "nearest" takes the order that
        gives the shorter record.
    """
    if len(texts) > 2000 and re.match(r"\d{4}-\d\d-\d\d[T ]\d\d:", texts[0]):
        import pandas as pd

        try:
            found = pd.to_datetime(texts, format="ISO8601", utc=True)
            return np.asarray((found - pd.Timestamp(0, tz="UTC")).total_seconds(), dtype=float)
        except ValueError:
            pass
    seconds, which = np.full(len(texts), np.nan), np.zeros(len(texts), dtype=int)
    dates: dict[str, int] = {"": 0}
    for i, cell in enumerate(texts):
        if not is_missing(cell):
            day, seconds[i] = _split(cell.strip("'\"= "))
            which[i] = dates.setdefault(day, len(dates))
    readings = {
        name: np.array([_day(day, name) if day else 0.0 for day in dates])[which] * DAY + seconds
        for name in get_args(DateOrder)
        if order in (name, None, "nearest")
    }
    faults = {name: np.isnan(t) & ~np.isnan(seconds) for name, t in readings.items()}
    valid = [readings[name] for name, fault in faults.items() if not fault.any()]
    if not valid:
        i = int(min(faults.values(), key=np.sum).argmax())
        raise table.error(
            i,
            f"{texts[i][:40]!r} is not a date and time like the others. Write them all as "
            "2024-01-31 08:00.",
        )
    differ = np.flatnonzero(np.ptp(valid, axis=0) > 0)
    if not differ.size:
        return valid[0]
    spans = np.array([np.nanmax(t) - np.nanmin(t) for t in valid])
    likely = np.array(valid)[spans <= _DAYS_FOR_YEARS * spans.min()]
    if order == "nearest" or not np.nanmax(np.ptp(likely, axis=0)):
        return valid[spans.argmin()]
    if re.match(r"\d+\.\d+\.", texts[differ[0]]):  # with dots, the day leads
        return valid[0]
    raise table.error(
        differ[0],
        f"{texts[differ[0]]!r} may have the day or the month first, or the year. Say which with "
        'date_order = "dmy", "mdy" or "ymd" (--date-order), or write dates as 2024-01-31.',
    )


def from_numbers(values: Array) -> Array | None:
    """Seconds since 1970 from Unix times, or Excel or MATLAB day numbers; None for others."""
    middle = np.nanmedian(values)
    for scale in (1, 1e3, 1e6, 1e9):
        if 3e8 < middle / scale < 4e9:
            return values / scale
    for epoch in (EXCEL_EPOCH, MATLAB_EPOCH):
        if -11_000 < middle - epoch < 48_000:  # 1940 to 2100
            return (values - epoch) * DAY
    return None


def is_packed(cell: str) -> bool:
    """Whether a cell reads as 20240131, 2024013108, 202401310800 and so on."""
    found = _PACKED.fullmatch(cell)
    return bool(found and 1 <= int(found[2]) <= 12 and 1 <= int(found[3]) <= 31)


def _split(cell: str) -> tuple[str, float]:
    """The date in a cell, and the seconds from that day's midnight in UTC."""
    found = _STAMP.fullmatch(cell)
    if found is None:
        if packed := _PACKED.fullmatch(cell):
            h, m, s = (int(part or 0) for part in packed.groups()[3:])
            return "-".join(packed.groups()[:3]), 3600 * h + 60 * m + s
        found = _STAMP.fullmatch(_DOTTED_CLOCK.sub(lambda m: f"{m[1]}:{m[2]}:{m[3] or 0}", cell))
        if found is None:
            hourly = re.fullmatch(
                r"(\d{4}\D\d\d\D\d\d|\d\d\D\d\d\D\d{4})[-T _/:](\d\d?)[Zh]?", cell
            )
            return (hourly[1], 3600 * int(hourly[2])) if hourly else (cell, 0.0)
    day, hours, minutes, whole, _, part, half, sign, zone_hours, zone_minutes = found.groups()
    hour, fraction = int(hours), float(f"0.{part}") if part else 0.0
    if part and whole is None and not day:  # minutes and seconds, as a spreadsheet shows them
        return "", 60 * hour + int(minutes) + fraction
    if hour > 24 or int(minutes) > 59 or int(whole or 0) > 60:
        return cell, 0.0
    if half:
        hour = hour % 12 + (12 if half in "pP" else 0)
    seconds = 3600 * hour + 60 * int(minutes) + int(whole or 0) + fraction
    if sign:
        seconds -= int(f"{sign}1") * (3600 * int(zone_hours) + 60 * int(zone_minutes or 0))
    return day, seconds


def _day(text: str, order: str) -> float:
    """A date as days since 1970; NaN if it is not valid with day and month in that `order`."""
    if packed := _PACKED.fullmatch(text):
        text = "-".join(packed.groups()[:3])
    numbers = re.findall(r"\d+", text)
    named = [month for word in re.findall(r"[^\W\d]{3,}", text) if (month := month_of(word))]
    if ":" in text or len(numbers) != (2 if named else 3) or max(map(len, numbers)) > 4:
        return np.nan
    parts = [int(number) for number in numbers]
    if len(numbers[0]) == 4 or (order == "ymd" and not named and len(numbers[2]) < 3):
        year, month, day = (parts[0], named[-1], parts[1]) if named else parts
    elif named:
        (day, year), month = parts, named[-1]
    elif order == "ymd":
        return np.nan
    else:
        day, month, year = (parts[1], parts[0], parts[2]) if order == "mdy" else parts
    try:
        return (date(full_year(year), month, day) - date(1970, 1, 1)).days
    except ValueError:
        return np.nan
