"""Dates, seas and headings in a report's words."""

import calendar
from datetime import date

from hsmv_sim.display import number
from hsmv_sim.sea.schema import SeaSpec

PERIODS = {
    "tp": "peak period",
    "tz": "zero-crossing period",
    "t1": "mean period",
    "te": "energy period",
}


def day(when: date | str) -> str:
    """A date, or the date of an ISO time, as "15 January 2024"."""
    own = date.fromisoformat(when[:10]) if isinstance(when, str) else when
    return f"{own.day} {calendar.month_name[own.month]} {own.year}"


def moment(stamp: str) -> str:
    """An ISO time as its own clock shows it: "15 Jan 2024, 08:00"."""
    return f"{int(stamp[8:10])} {month(stamp)}, {stamp[11:16]}"


def month(stamp: str) -> str:
    return f"{calendar.month_abbr[int(stamp[5:7])]} {stamp[:4]}"


def duration(seconds: float) -> str:
    if seconds >= 7200:
        return f"{number(seconds / 3600)} hours"
    whole = seconds >= 600 or (seconds >= 120 and seconds % 60 == 0)
    return f"{number(seconds / 60)} minutes" if whole else f"{number(seconds)} seconds"


def percent(value: float | None) -> str:
    """A share to one decimal, which is never rounded to all or to nothing."""
    if value is None:
        return "–"
    return f"{min(max(value, 0.1), 99.9):.1f}" if 1e-6 < value < 100 - 1e-6 else f"{value:z.0f}"


def seas_from(heading_deg: float) -> str:
    """The seaman's name of a heading: 180° is head seas, and 90° beam seas from starboard."""
    off_the_bow = abs(heading_deg % 360 - 180)
    side = "starboard" if heading_deg % 360 < 180 else "port"
    if off_the_bow <= 10 or off_the_bow >= 170:
        return "head seas" if off_the_bow < 90 else "following seas"
    if abs(off_the_bow - 90) <= 10:
        return f"beam seas from {side}"
    return f"seas on the {side} {'bow' if off_the_bow < 90 else 'quarter'}"


def spectrum(name: str, gamma: float, spreading: float | None) -> str:
    shape = {
        "jonswap": f"JONSWAP spectrum with a peak enhancement of {gamma:g}",
        "pierson-moskowitz": "Pierson-Moskowitz spectrum, of a fully grown sea",
    }[name]
    spread = "long-crested, so that all waves travel one way"
    if spreading is not None:
        spread = f"short-crested, spread as the cosine to the power {spreading:g}"
    return f"{shape}; {spread}"


def sea_in_brief(sea: SeaSpec) -> str:
    """One wave system, to follow "in"."""
    if sea.spectrum == "calm":
        return "calm water"
    if sea.spectrum == "regular":
        return f"regular {seas_from(sea.heading_deg)}, {number(sea.height_m)} m high"
    height = f" with a significant wave height of {number(sea.hs_m)} m" if sea.hs_m else ""
    return seas_from(sea.heading_deg) + height
