"""The tables and keys of a voyage file."""

from datetime import UTC, datetime, time, tzinfo
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from hsmv_sim.assess.schema import LimitSpec
from hsmv_sim.formats.toml.study_spec import CampaignSpec
from hsmv_sim.formats.toml.timetable_spec import MAX_DEPARTURES, Slot, TimetableSpec
from hsmv_sim.schema import Table
from hsmv_sim.vessel.schema import Activity

_Moment = Annotated[datetime, Field(strict=False)]
_Compass = Annotated[float, Field(ge=0, le=360)]


class LegSpec(Table):
    """`[[leg]]`: settings for a range of legs, which override the route and weather files."""

    first: int = Field(
        1, ge=1, description="The first leg that this table applies to, counted from 1."
    )
    last: int | None = Field(
        None, ge=1, description="The last leg that it applies to; by default the route's last."
    )
    speed_limit_kn: float | None = Field(
        None, gt=0, le=200, description="Speed limit through the water."
    )
    depth_m: float | None = Field(None, ge=0.01, description="Water depth on these legs.")
    stop_min: float | None = Field(
        None, ge=0, le=1e5, description="Length of a stop in port before the first of these legs."
    )
    rhumb: bool | None = Field(
        None, description="Whether the legs are rhumb lines (true) or great circles (false)."
    )
    hs_m: float | None = Field(
        None,
        ge=0,
        le=40,
        description="Significant wave height of a sea that replaces the weather's.",
    )
    tp_s: float | None = Field(
        None, ge=0.2, le=40, description="Peak period of the sea given by hs_m."
    )
    from_deg: _Compass | None = Field(
        None, description="Compass direction that the sea given by hs_m comes from."
    )
    max_hs_m: float | None = Field(
        None,
        ge=0,
        description="Significant wave height on these legs above which a sailing is cancelled.",
    )
    max_wind_m_s: float | None = Field(
        None, ge=0, description="Wind speed on these legs above which a sailing is cancelled."
    )
    on_site_h: float | None = Field(
        None,
        gt=0,
        le=250,
        description="Length of a stay at sea, at zero speed, before the first of these legs.",
    )
    criteria: tuple[str, ...] | None = Field(
        None, description="Sets of criteria for the stay at sea; by default the voyage's."
    )
    limit: tuple[LimitSpec, ...] | None = Field(
        None, description="User-defined limits for the stay at sea; by default the voyage's."
    )
    activity: Activity | None = Field(
        None, description="The activity on board during the stay at sea."
    )
    heading_deg: _Compass | None = Field(
        None,
        description="Heading to the highest wave system during the stay at sea, 180 for head seas; "
        "by default the worst heading.",
    )

    @model_validator(mode="after")
    def _sea_is_whole(self) -> Self:
        given = [key is not None for key in (self.hs_m, self.tp_s, self.from_deg)]
        if any(given) and not all(given) and self.hs_m != 0:
            raise ValueError("a sea needs hs_m, tp_s and from_deg. Add what is missing")
        if self.last is not None and self.last < self.first:
            raise ValueError("last must not lie before first")
        of_stay = ("criteria", "limit", "activity", "heading_deg")
        if self.on_site_h is None and (
            keys := [k for k in of_stay if getattr(self, k) is not None]
        ):
            raise ValueError(f"{keys[0]} is for a stay at sea. Add on_site_h, or remove it")
        return self


class VoyageSpec(CampaignSpec):
    """A route through changing weather. `exposure_h` is by default the length of the passage."""

    criteria: tuple[str, ...] = Field(
        ("nordforsk-general",),
        description="Sets of criteria that slow the vessel, or cancel a sailing.",
    )
    comfort: tuple[str, ...] = Field(
        ("nordforsk-activity", "iso2631"), description="Sets of criteria that are only reported."
    )
    max_hs_m: float | None = Field(
        None, ge=0, description="Significant wave height above which a sailing is cancelled."
    )
    max_wind_m_s: float | None = Field(
        None, ge=0, description="Wind speed above which a sailing is cancelled."
    )
    route: str = Field(
        min_length=1,
        description="The route: a GPX, RTZ, KML or GeoJSON file, or a table of waypoints or fixes.",
    )
    route_name: str | None = Field(
        None, description="Name or number of the route or ship, if the file holds several."
    )
    route_map: dict[str, str] = Field(
        {},
        description="Columns of the route that are not known by their headings, as { latitude = "
        '"Y", depth = "Sounding in ft" }.',
    )
    reverse: bool = Field(False, description="Whether the route is sailed backwards.")
    round_trip: bool = Field(
        False,
        description="Whether each sailing follows the route to its end and back. The [[leg]] after "
        "the route's last gives the stay or the stop there.",
    )
    weather: str = Field(
        min_length=1,
        description='The weather: a gridded hindcast, a series for the whole route, or "calm".',
    )
    departure: tuple[_Moment, ...] = Field(
        (),
        max_length=MAX_DEPARTURES,
        description="Date and time of one or more departures; UTC unless an offset is given.",
    )
    timetable: TimetableSpec | None = Field(
        None, description="Regular departures over a season, in place of departure."
    )
    leg: tuple[LegSpec, ...] = Field((), description="Limits, depths, stops and seas by leg.")
    speed_kn: float = Field(
        gt=0, le=200, description="The service speed, which the master keeps if the sea allows."
    )
    speeds_kn: tuple[Annotated[float, Field(gt=0, le=200)], ...] | None = Field(
        None,
        max_length=40,
        description="Other speeds that the master may choose, which may be higher; by default "
        "90 % down to 50 % of speed_kn.",
    )
    course_change_deg: float = Field(
        0.0,
        ge=0,
        le=60,
        description="How far the master may alter course to either side of the route, to tack.",
    )
    on_time_min: float = Field(15.0, ge=0, description="The delay that still counts as on time.")
    max_gap_h: float = Field(
        6.0, gt=0, description="The longest time over which weather is interpolated."
    )
    domain: Literal["auto", "frequency"] = Field(
        "auto",
        description="frequency uses the linear model alone; auto also simulates where that is "
        "not enough.",
    )
    simulate: int = Field(
        3, ge=0, description="How many sailings are simulated in full, the roughest first."
    )
    co2_kg_per_kg: float = Field(
        3.206,
        ge=0,
        le=10,
        description="CO2 emitted per kg of fuel; by default the IMO's factor for diesel.",
    )

    @field_validator("departure", mode="before")
    @classmethod
    def _one_or_many(cls, value: Any) -> Any:
        values = value if isinstance(value, list | tuple) else (value,)
        if any(isinstance(each, int | float | time) for each in values):
            raise ValueError("give a date and a time, as 2024-01-15T08:00:00Z")
        return values

    @model_validator(mode="after")
    def _has_departures(self) -> Self:
        if bool(self.departure) == bool(self.timetable):
            raise ValueError("give either departure or [timetable]")
        if self.round_trip and self.timetable and self.timetable.has_returns:
            raise ValueError(
                "round_trip = true brings the vessel home within each sailing, so it has no "
                "return_hours. Remove one of the two"
            )
        return self

    @model_validator(mode="after")
    def _can_run_free(self) -> Self:
        if self.free_running is True and self.domain == "frequency":
            raise ValueError(
                'free_running = true needs simulations, and domain = "frequency" leaves them out. '
                "Remove one of the two"
            )
        return self

    @property
    def zone(self) -> tzinfo:
        """The zone of the sailings' local times. `time_zone` is that of the weather file."""
        return self.timetable.zone if self.timetable else UTC

    @property
    def slots(self) -> list[Slot]:
        """The departures in the order of time."""
        moments = [(each.replace(tzinfo=each.tzinfo or UTC), False) for each in self.departure]
        moments += self.timetable.clock_times() if self.timetable else ()
        return sorted({Slot(moment.timestamp(), back) for moment, back in moments})
