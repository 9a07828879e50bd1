"""The `[timetable]` of a voyage file, and the moments at which its sailings are due."""

import re
from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Annotated, Any, NamedTuple, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from hsmv_sim.formats.tables.time_zones import named_zone
from hsmv_sim.schema import Table

MAX_DEPARTURES = 20_000
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_YEARS = range(1800, 2201)
_CLOCK = re.compile(r"\s*([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?\s*")


def since_midnight(hour: float | str) -> timedelta:
    """The time on the clock of an hour given as 15.5 or as "15:30"."""
    if not isinstance(hour, str):
        return timedelta(seconds=min(round(3600 * hour), 86_399))
    if not (found := _CLOCK.fullmatch(hour)):
        raise ValueError('give a time of day from "00:00" to "23:59", or hours, as 8 or 15.5')
    hours, minutes, seconds = (int(part or 0) for part in found.groups())
    return timedelta(hours=hours, minutes=minutes, seconds=seconds)


def _checked_hour(value: Any) -> Any:
    if isinstance(value, time):
        return value.isoformat("seconds")
    if isinstance(value, bool) or not isinstance(value, int | float):
        since_midnight(value if isinstance(value, str) else "")
    elif not 0 <= value < 24:
        raise ValueError('give hours from 0 to below 24, as 8 or 15.5, or a time, as "07:45"')
    return value


def _weekday(word: str) -> int:
    word = word.strip().lower()
    for number, name in enumerate(WEEKDAYS):
        if len(word) > 1 and f"{name.lower()}s".startswith(word):
            return number
    raise ValueError('give days of the week, as "mon" or "Saturday", or a range, as "mon-fri"')


def _weekdays_in(text: str) -> set[int]:
    """The days that a name or a range stands for, with Monday as 0. A range may pass Sunday."""
    ends = [_weekday(word) for word in re.split("[-\N{EN DASH}]", text, maxsplit=1)]
    return {(ends[0] + n) % 7 for n in range((ends[-1] - ends[0]) % 7 + 1)}


def _checked_weekdays(value: Any) -> Any:
    _weekdays_in(value if isinstance(value, str) else "")
    return value


_Day = Annotated[date, Field(strict=False)]
_Hours = tuple[Annotated[float | str, BeforeValidator(_checked_hour)], ...]


class Slot(NamedTuple):
    """A departure as the timetable has it."""

    time: float  # in seconds since 1970 UTC
    back: bool = False  # whether it is a return trip, from the route's last port


class DailySpec(Table):
    """`[[timetable.extra]]`: further departures, on days of the week of their own."""

    hours: _Hours = Field(
        (), description='Local times of departure from the first port, as [8, 15.5, "17:45"].'
    )
    return_hours: _Hours = Field(
        (), description="Local times of the return trips, which leave the route's last port."
    )
    weekdays: tuple[Annotated[str, BeforeValidator(_checked_weekdays)], ...] = Field(
        ("mon-sun",),
        min_length=1,
        description='The local days of the week on which these hours hold, as ["mon-fri", "sun"].',
    )

    @field_validator(
        "hours", "return_hours", "weekdays", "hours_utc", "except_days",
        mode="before", check_fields=False,
    )  # fmt: skip
    @classmethod
    def _one_or_many(cls, value: Any) -> Any:
        return value if isinstance(value, list | tuple) else (value,)


class TimetableSpec(DailySpec):
    """`[timetable]`: departures at the same hours through a season."""

    first_day: _Day = Field(description="First day of the season, as 2024-01-01.")
    last_day: _Day | None = Field(None, description="Last day of the season; by default first_day.")
    time_zone: str | None = Field(
        None, description='The zone of the hours, weekdays and months, as "Europe/Oslo" or "UTC+1".'
    )
    hours_utc: _Hours = Field((), description="Times of departure in UTC, in place of hours.")
    except_days: tuple[_Day, ...] = Field((), description="Local days without any departure.")
    extra: tuple[DailySpec, ...] = Field(
        (), max_length=50, description="Further departures, on days of the week of their own."
    )
    turnaround_min: float | None = Field(
        None,
        ge=0,
        le=1e5,
        description="The least time in port between two sailings of a vessel; by default 0. On a "
        "round trip, giving it makes each sailing wait for its vessel.",
    )
    vessels: int | None = Field(
        None, ge=1, le=100, description="How many vessels share the sailings; by default 1."
    )

    @field_validator("time_zone")
    @classmethod
    def _is_a_zone(cls, name: str | None) -> str | None:
        if name is not None:
            named_zone(name)
        return name

    @model_validator(mode="after")
    def _can_be_kept(self) -> Self:
        last = self.last_day or self.first_day
        local = any(each.hours or each.return_hours for each in self.parts)
        if self.hours_utc and local:
            raise ValueError(
                "hours_utc does not go with hours or return_hours. Give all as hours and "
                'return_hours, with time_zone = "UTC" if they are in UTC'
            )
        if not (self.hours_utc or any(each.hours for each in self.parts)):
            raise ValueError('give the times of departure, as hours = [8, "15:30"], or hours_utc')
        if local and self.time_zone is None:
            raise ValueError(
                'hours are local times. Add their zone to this table, as time_zone = "Europe/Oslo"'
                ' or "UTC". A time_zone at the top of the file is only that of the weather\'s times'
            )
        if self.first_day.year not in _YEARS or last.year not in _YEARS:
            raise ValueError(f"first_day and last_day must lie in {_YEARS[0]} to {_YEARS[-1]}")
        if last < self.first_day:
            raise ValueError("last_day must not lie before first_day")
        for count, (clock, _) in enumerate(self.clock_times(), 1):
            if count > MAX_DEPARTURES:
                raise ValueError(
                    f"that is over {MAX_DEPARTURES} departures. Bring last_day forward"
                )
            if clock.astimezone(UTC).astimezone(clock.tzinfo) != clock:
                raise ValueError(
                    f"{clock:%H:%M} does not exist on {clock:%Y-%m-%d} in {self.time_zone}, where "
                    f"the clocks go forward. Change these hours, or add except_days = "
                    f"[{clock:%Y-%m-%d}]"
                )
        if not any(self.clock_times()):
            raise ValueError("weekdays and except_days leave no departure. Lengthen the season")
        return self

    @property
    def parts(self) -> tuple[DailySpec, ...]:
        return (self, *self.extra)

    @property
    def zone(self) -> tzinfo:
        return named_zone(self.time_zone) if self.time_zone else UTC

    @property
    def has_returns(self) -> bool:
        return any(each.return_hours for each in self.parts)

    def clock_times(self) -> Iterator[tuple[datetime, bool]]:
        """Each departure on the local clock, and whether it is a return trip.

        An hour that comes twice, as the clocks go back, is the first of the two.
        """
        zone, closed = self.zone, set(self.except_days)
        first = datetime.combine(self.first_day, time(), UTC if self.hours_utc else zone)
        days = ((self.last_day or self.first_day) - self.first_day).days + 1
        for part in self.parts:
            weekdays = {day for text in part.weekdays for day in _weekdays_in(text)}
            out = self.hours_utc if part is self and self.hours_utc else part.hours
            for back, hours in enumerate((out, part.return_hours)):
                for offset in map(since_midnight, hours):
                    for day in range(days):
                        clock = (first + timedelta(day) + offset).astimezone(zone)
                        if clock.weekday() in weekdays and clock.date() not in closed:
                            yield clock, bool(back)
