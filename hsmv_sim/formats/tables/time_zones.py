"""The time zone that a heading, a file's head or the user names, and local times in UTC."""

import re
import zoneinfo
from collections.abc import Sequence
from datetime import UTC, timedelta, timezone, tzinfo
from functools import cache
from typing import Literal

import numpy as np

from hsmv_sim.arrays import Array

Zone = tzinfo | Literal["local"]  # "local" is a zone that is not UTC, and is not named

# Hours east of Greenwich. CST, IST and AST each stand for several zones, and so name none.
_HOURS = {
    **{"UTC": 0, "GMT": 0, "UT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "MEZ": 1, "CEST": 2},
    **{"MESZ": 2, "EET": 2, "EEST": 3, "MSK": 3, "SAST": 2, "SGT": 8, "HKT": 8, "AWST": 8},
    **{"JST": 9, "KST": 9, "ACST": 9.5, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13},
    **{"HST": -10, "AKST": -9, "AKDT": -8, "PST": -8, "PDT": -7, "MST": -7, "MDT": -6},
    **{"CDT": -5, "EST": -5, "EDT": -4, "ADT": -3, "BRT": -3, "NST": -3.5},
    **{"ZULU": 0, "UNIVERSAL": 0, "GREENWICH": 0},
}
_OFFSET = r"(?P<sign>[-+−])\s*(?P<h>[01]?\d)(?:[:h]?(?P<m>[03]0|45)|(?P<half>[.,]5)|[.,]0)?(?!\d)"
_ZONE = re.compile(
    r"(?P<region>\b(Africa|America|Antarctica|Arctic|Asia|Atlantic|Australia|Europe|Indian|Pacific"
    r"|US|Canada|Etc)(/[\w+-]+){1,2})"
    rf"|(?:(?<![a-z])(?:UTC|GMT)\s*|^\s*|(?<=[(\[])|(?<=zone[:=])\s*)(?:{_OFFSET})\s*h?"
    rf"|(?<![a-z])(?:(?P<short>{'|'.join(_HOURS)})|local|lokal|ortszeit|LST|LDT|LT|[CIA]ST)(?![a-z])",
    re.IGNORECASE,
)
_OFFSET_LINE = re.compile(r"(?:utc|gmt).offset[^-+\d]*([-+])?(?=\d)", re.IGNORECASE)
_DATED = re.compile(r"\d{4}\D\d\d\D\d\d")  # the zone of such a line is that of its own date
_ABOUT_THE_ZONE = re.compile(
    r"time.?zone|zeitzone|(times?|dates?|stamps?)\W+((are|is|given|all) )*(in|local|utc|gmt)\b"
    r"|^\W*times?\s*[:=]|all (times|dates)|local (standard )?time|(utc|gmt).offset",
    re.IGNORECASE,
)
_NAMES_A_ZONE = re.compile(r"zone\W+\w|(standard|daylight|summer|winter) time", re.IGNORECASE)


@cache
def _regions() -> dict[str, str]:
    return {name.lower(): name for name in zoneinfo.available_timezones()}


def zone_in(text: str) -> Zone | None:
    """The zone that a text names: Europe/Oslo, UTC+1, CET or local.

    Two that differ, as in "CET/CEST", stand for a local time that changes in summer.
    """
    found = list(_ZONE.finditer(text))
    if region := next((own["region"] for own in found if own["region"]), None):
        name = _regions().get(region.lower())
        is_utc_too = any((own["short"] or "").upper() in ("UTC", "GMT") for own in found)
        return zoneinfo.ZoneInfo(name) if name and not is_utc_too else "local"
    hours = set()
    for own in found:
        if own["sign"]:
            size = int(own["h"]) + int(own["m"] or 0) / 60 + 0.5 * bool(own["half"])
            hours.add(size if own["sign"] == "+" else -size)
        elif own["short"]:
            hours.add(_HOURS[own["short"].upper()])
    if len(hours) == 1:
        return timezone(timedelta(hours=hours.pop()))
    return "local" if found else None


def zone_of_remarks(lines: Sequence[str]) -> Zone | None:
    """The zone that the head of a file gives its times. One that is not understood is "local"."""
    for line in lines:
        found = re.match(r"utc_offset_seconds\W*?([-+]?\d{1,5})(\.0)?$", line)
        if found and abs(int(found[1])) < 86400:
            return timezone(timedelta(seconds=int(found[1])))
    zones = [
        zone_in(_OFFSET_LINE.sub(lambda m: f"UTC{m[1] or '+'}", line))
        or ("local" if _NAMES_A_ZONE.search(line) else None)
        for line in lines
        if _ABOUT_THE_ZONE.search(line) and not _DATED.search(line)
    ]
    return next((z for z in zones if isinstance(z, tzinfo)), "local" if any(zones) else None)


def without_zone(text: str) -> str:
    return _ZONE.sub(" ", text)


def named_zone(text: str) -> tzinfo:
    """The zone that the user names. Raises `ValueError` with the cure if it is not known."""
    zone = None if without_zone(text).strip() else zone_in(text)
    if not isinstance(zone, tzinfo):
        raise ValueError(
            f'{text!r} is not a known time zone. Give a region, as "Europe/Oslo", or a fixed '
            'offset, as "UTC+1"'
        )
    return zone


def in_utc(local: Array, zone: tzinfo) -> Array:
    """Seconds since 1970 in UTC, from those on a zone's clock; NaN in an hour that it skips.

    In the hour that comes twice, the rows up to the clock's step back are in summer time.
    """
    if (fixed := zone.utcoffset(None)) is not None:
        return local - fixed.total_seconds()
    import pandas as pd

    clock = pd.to_datetime(local, unit="s")
    summer, winter = (
        (
            clock.tz_localize(zone, ambiguous=np.full(len(local), dst), nonexistent="NaT")
            - pd.Timestamp(0, tz=UTC)
        )
        .total_seconds()
        .to_numpy(copy=True)
        for dst in (True, False)
    )
    twice = np.flatnonzero(np.abs(summer - winter) > 0)
    twice = twice if local[0] <= local[-1] else twice[::-1]
    for rows in np.split(twice, np.flatnonzero(np.abs(np.diff(local[twice])) > 86400) + 1):
        again = rows[1:][np.cumsum(np.diff(local[rows]) <= 0) > 0]
        summer[again] = winter[again]
    return np.asarray(summer)
