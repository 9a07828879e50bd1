"""The `[sea]` table of an input file."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hsmv_sim.schema import Table
from hsmv_sim.sea.spectra import JONSWAP_GAMMA, period_ratios

Height = Annotated[float, Field(gt=0, le=40)]
Period = Annotated[float, Field(ge=0.05, le=1000)]

_IRREGULAR = ("hs_m", "tp_s", "tz_s", "t1_s", "heading_deg", "spreading", "components")
_APPLIES = {
    "jonswap": (*_IRREGULAR, "gamma"),
    "pierson-moskowitz": _IRREGULAR,
    "regular": ("height_m", "period_s", "wavelength_m", "heading_deg", "phase_deg"),
    "calm": (),
    "file": (
        *("file", "record", "station", "directions", "course_deg", "heading_deg", "hs_m"),
        *("position_deg", "map", "spreading", "components", "tp_s", "table"),
    ),
}


class SpectrumTable(Table):
    """A spectrum as it was read from a file."""

    frequency_hz: tuple[float, ...] = Field(
        min_length=3, description="Frequencies of the spectrum, in rising order"
    )
    offset_deg: tuple[float, ...] = Field(
        min_length=1, description="Directions of the spectrum, measured from the sea's heading_deg"
    )
    density: tuple[tuple[float, ...], ...] = Field(
        description="Spectral density, with a row for each frequency and a value for each direction"
    )

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        shape = len(self.density), *{len(row) for row in self.density}
        if shape != (len(self.frequency_hz), len(self.offset_deg)):
            raise ValueError("density needs a row for each frequency, with a value for each offset")
        return self


class SeaSpec(Table):
    """One wave system: a wind sea, a swell or a regular wave."""

    spectrum: Literal["jonswap", "pierson-moskowitz", "regular", "calm", "file"] = Field(
        "jonswap", description="The form of the spectrum, or a regular wave, calm water or a file"
    )
    heading_deg: float = Field(
        180.0,
        ge=-360,
        le=360,
        description="Direction of the waves relative to the bow: 180 head seas, 0 following seas, "
        "90 beam seas from starboard",
    )
    hs_m: Height | None = Field(
        None, description='Significant wave height; for no waves, set spectrum = "calm"'
    )
    tp_s: Period | None = Field(None, description="Peak period")
    tz_s: Period | None = Field(None, description="Mean zero-crossing period")
    t1_s: Period | None = Field(None, description="Mean period")
    gamma: float | None = Field(
        None, ge=1, le=20, description="JONSWAP peak enhancement factor; 3.3 by default"
    )
    spreading: float | None = Field(
        None,
        gt=0,
        le=500,
        description="Exponent n of the cos^n directional spreading; leave it out for a "
        "long-crested sea",
    )
    components: int | None = Field(
        None,
        ge=10,
        le=100_000,
        description="Number of wave components; by default 1,000, or 4,000 with spreading",
    )
    height_m: Height | None = Field(
        None,
        description='Crest-to-trough height of a regular wave; for no waves, set spectrum = "calm"',
    )
    period_s: Period | None = Field(
        None, description="Period of a regular wave, as seen from a fixed point"
    )
    wavelength_m: float | None = Field(
        None, ge=0.01, le=1e6, description="Length of a regular wave, in place of period_s"
    )
    phase_deg: float | None = Field(
        None, description="Phase of a regular wave at the centre of gravity at time 0"
    )

    file: str | None = Field(None, description="File of wave spectra, from a wave model or a buoy")
    record: int | None = Field(
        None, ge=1, description="Which of the file's times to use, counted from 1"
    )
    station: int | None = Field(
        None, ge=1, description="Which of the file's locations to use, counted from 1"
    )
    position_deg: tuple[float, float] | None = Field(
        None, description="Latitude and longitude at which the file is read, in place of station"
    )
    map: dict[str, str] | None = Field(
        None,
        description='The variable of the spectra in a NetCDF file, and its unit, as {density = "E '
        'in m2/Hz/rad"}',
    )
    directions: Literal["from", "to"] | None = Field(
        None,
        description="Whether the file's directions are those that the waves come from or go to",
    )
    course_deg: float | None = Field(
        None,
        ge=0,
        le=360,
        description="The vessel's compass course in the file's sea, in place of heading_deg",
    )
    table: SpectrumTable | None = Field(
        None, description="The spectrum as a table, which is filled in from the file"
    )

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        applies = _APPLIES[self.spectrum]
        for key, field in type(self).model_fields.items():
            if key not in ("spectrum", *applies) and getattr(self, key) != field.default:
                takes = ", ".join(applies) or "no other key"
                raise ValueError(
                    f'{key} does not apply to spectrum = "{self.spectrum}", which takes {takes}. '
                    "Remove it, or choose another spectrum"
                )
        if self.spectrum == "regular":
            self._need_one("height_m")
            self._need_one("period_s", "wavelength_m")
        elif self.spectrum == "file":
            self._need_one("file", "table")
            if self.table is not None:
                self._need_one("hs_m")
                self._need_one("tp_s")
            elif self.tp_s is not None or (self.course_deg is not None and self.heading_deg != 180):
                raise ValueError(
                    "the file sets the period, and course_deg the heading. Remove tp_s or "
                    "heading_deg"
                )
        elif self.irregular:
            self._need_one("hs_m")
            self._need_one("tp_s", "tz_s", "t1_s")
        return self

    def _need_one(self, *keys: str) -> None:
        given = [key for key in keys if getattr(self, key) is not None]
        if not given:
            raise ValueError(f"a {self.spectrum} sea needs {' or '.join(keys)}. Add it")
        if len(given) > 1:
            raise ValueError(f"{' and '.join(given)} follow from each other. Keep one")

    @property
    def irregular(self) -> bool:
        return self.spectrum in ("jonswap", "pierson-moskowitz", "file")

    @property
    def short_crested(self) -> bool:
        return self.spreading is not None or bool(self.table and len(self.table.offset_deg) > 1)

    @property
    def peak_enhancement(self) -> float:
        """The peak enhancement factor gamma that applies to an irregular sea."""
        return 1.0 if self.spectrum == "pierson-moskowitz" else self.gamma or JONSWAP_GAMMA

    @property
    def peak_period(self) -> float:
        """The peak period Tp of an irregular sea, s, from whichever period was given."""
        t1_ratio, tz_ratio = period_ratios(self.peak_enhancement)
        for period, ratio in ((self.tp_s, 1.0), (self.t1_s, t1_ratio), (self.tz_s, tz_ratio)):
            if period is not None:
                return period / ratio
        raise ValueError(f"a {self.spectrum} sea has no peak period")
