"""Moments on a timetable's own clock, and remarks on hours that may not mean what was intended."""

from datetime import datetime, timedelta, tzinfo

from hsmv_sim.diagnostics import note, warn
from hsmv_sim.formats.toml.timetable_spec import TimetableSpec, since_midnight


def local_stamp(time: float, zone: tzinfo) -> str:
    """A time in seconds since 1970, as 2024-03-31T08:00:00+02:00."""
    return datetime.fromtimestamp(round(time), zone).isoformat()


def clock_words(time: float, zone: tzinfo) -> str:
    """A time in seconds since 1970, as "08:00 on 2024-03-31"."""
    return f"{datetime.fromtimestamp(round(time), zone):%H:%M on %Y-%m-%d}"


def remark_on_hours(table: TimetableSpec) -> None:
    name = (table.time_zone or "").strip().upper()
    if name.isalpha() and name not in ("UTC", "UT"):
        warn(
            f"The timetable's zone, {name}, is taken as {table.zone} all year, without summer "
            'time. Give a region, as time_zone = "Europe/Oslo", if the clocks change.'
        )
    for hour in (own for part in table.parts for own in (*part.hours, *part.return_hours)):
        if not isinstance(hour, str) and _looks_like_a_clock(hour):
            warn(
                f"The hour {hour:g} is read as {datetime.min + since_midnight(hour):%H:%M}. Give "
                f'"{f"{hour:05.2f}".replace(".", ":")}" if that time of day is meant.'
            )
    for clock, _ in () if table.hours_utc else table.clock_times():
        if clock.utcoffset() != clock.replace(fold=1).utcoffset():
            note(
                f"{clock:%H:%M} comes twice on {clock:%Y-%m-%d}, as the clocks go back. The "
                "vessel leaves at the first."
            )


def _looks_like_a_clock(hour: float) -> bool:
    """Whether the decimals are round as minutes but not as a share of an hour, as in 7.45."""
    minutes = round(100 * (hour % 1), 6)
    return minutes < 60 and not minutes % 5 and bool(since_midnight(hour) % timedelta(minutes=5))
