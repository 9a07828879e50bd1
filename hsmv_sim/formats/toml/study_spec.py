"""The tables and keys of an operability study, and those that it shares with a voyage."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from hsmv_sim.assess.schema import BUILT_IN, JudgingSpec
from hsmv_sim.formats.toml.loaded_vessel import VesselKey
from hsmv_sim.formats.toml.run_spec import FREE_RUNNING, FreeRunning, Motion
from hsmv_sim.formats.waves.climate_options import ClimateOptions
from hsmv_sim.schema import Table
from hsmv_sim.sea.spectra import JONSWAP_GAMMA

Speed = Annotated[float, Field(ge=0, le=200)]
Angle = Annotated[float, Field(ge=-360, le=360)]
_Periods = Annotated[tuple[Annotated[float, Field(ge=0.2, le=40)], ...], Field(max_length=60)]
MAX_CASES = 20_000
LONGEST_WINDOW_H = 8784  # a year
HEADING_STEP_DEG = 30  # spacing of a study's default headings


class VariantSpec(Table):
    """`[[variant]]`: another loading condition, outfit or vessel, run in the same waves."""

    name: str = Field(min_length=1, max_length=60, description="The variant's name in the results.")
    vessel: VesselKey | None = Field(
        None, description="A vessel file, or a table with its keys, in place of the main vessel."
    )
    set: dict[str, Any] = Field(
        {}, description='Overrides of keys of the vessel file, as {control.gains = "off"}.'
    )


class CampaignSpec(JudgingSpec, ClimateOptions):
    """The keys that a study file and a voyage file share."""

    vessel: VesselKey = Field(
        description="The vessel file, relative to this file, or a table with its keys."
    )
    variant: tuple[VariantSpec, ...] = Field(
        (),
        max_length=20,
        description="Variants to compare. If any is given, the unchanged vessel is not run.",
    )
    spectrum: Literal["jonswap", "pierson-moskowitz"] = Field(
        "jonswap", description="The wave spectrum of every sea state."
    )
    gamma: float | None = Field(
        None, ge=1, le=20, description="JONSWAP peak enhancement factor; 3.3 by default."
    )
    spreading: float | None = Field(
        None,
        gt=0,
        le=500,
        description="Exponent n of cos^n spreading; leave it out for long-crested seas.",
    )
    depth_m: float | None = Field(
        None, ge=0.01, description="Water depth; leave it out for deep water."
    )
    seed: int = Field(1, ge=0, lt=2**63, description="Random seed of the wave realisations.")
    nonlinear: bool = Field(
        True, description="Whether the hull's forces are nonlinear; false keeps them linear."
    )
    free_running: FreeRunning = Field("auto", description=f"{FREE_RUNNING}.")
    restrain: tuple[Motion, ...] = Field((), description="Degrees of freedom that are held fixed.")

    @model_validator(mode="after")
    def _variants_differ(self) -> Self:
        if len({each.name for each in self.variant}) < len(self.variant):
            raise ValueError("two variants have the same name. Rename one")
        if self.gamma is not None and self.spectrum != "jonswap":
            raise ValueError('gamma applies to spectrum = "jonswap" alone. Remove it')
        return self

    @property
    def peak_enhancement(self) -> float:
        return (self.gamma or JONSWAP_GAMMA) if self.spectrum == "jonswap" else 1.0


class StudySpec(CampaignSpec):
    """An operability study."""

    climate: str | None = Field(
        None,
        min_length=1,
        description="The wave climate: a scatter diagram, a buoy's record or a hindcast.",
    )
    tp_s: _Periods = Field(
        (), description="Peak periods at which to find the limiting Hs, in place of a climate."
    )
    tz_s: _Periods = Field((), description="Zero-crossing periods, in place of tp_s.")
    t1_s: _Periods = Field((), description="Mean periods, in place of tp_s.")
    speeds_kn: tuple[Speed, ...] = Field(min_length=1, description="Speeds through the water.")
    headings_deg: tuple[Angle, ...] = Field(
        (),
        description="Headings to the waves: 180 head seas, 0 following, 90 from starboard. By "
        "default every 30°, or those met on course_deg.",
    )
    heading_weights: tuple[Annotated[float, Field(ge=0)], ...] | None = Field(
        None, description="Relative frequency of each of headings_deg; by default all are equal."
    )
    course_deg: tuple[Angle, ...] = Field(
        (),
        description="Compass courses, in place of heading_weights; the headings follow from the "
        "climate's wave directions. A sea state is operable only if it is so on every course.",
    )
    months: tuple[Annotated[int, Field(ge=1, le=12)], ...] = Field(
        (), description="The months of a record or a hindcast to use; by default all."
    )
    domain: Literal["auto", "frequency", "time"] = Field(
        "auto",
        description="Frequency or time domain; auto screens with the linear model, then simulates "
        "near each limit.",
    )
    duration_s: float | None = Field(
        None,
        gt=0,
        le=36_000,
        description="Duration of each simulation, if it is to be longer than its statistics need.",
    )
    seeds: int = Field(
        4,
        ge=1,
        le=100,
        description='Wave realisations in each sea state: exactly this many with domain = "time", '
        'at most this many with "auto", and twice as many just below an Hs that capsizes.',
    )
    speed_loss_percent: float = Field(
        10.0,
        ge=0,
        le=100,
        description="The largest involuntary speed loss in waves, for a vessel with engines.",
    )
    max_hs_m: float | None = Field(
        None,
        gt=0,
        allow_inf_nan=False,
        description="The operator's own limit: no sea of a higher significant height is operable.",
    )
    max_wind_m_s: float | None = Field(
        None,
        gt=0,
        le=150,
        description="The operator's own limit: no time with a higher wind speed is operable.",
    )
    window_h: float | None = Field(
        None,
        ge=0,
        le=LONGEST_WINDOW_H,
        description="Length of the weather windows to count in a climate that has dates.",
    )
    class_service_factor: float = Field(
        1.0,
        gt=0,
        le=10,
        description="Factor f_g of DNV's least design acceleration: 1 for passenger craft, and 3 "
        "for a patrol boat of service restriction R2.",
    )
    required_percent: float | None = Field(
        None, gt=0, le=100, description="The least operability that passes; by default any above 0."
    )
    comfort: tuple[str, ...] = Field(
        (),
        description="Further sets of criteria. The time in which they too are met is reported, and "
        "changes neither the operability nor the verdict.",
    )

    @property
    def with_comfort(self) -> Self:
        """A copy of this study with the `comfort` sets added to its criteria."""
        criteria = tuple(dict.fromkeys((*self.criteria, *self.comfort)))
        return self.model_copy(update={"criteria": criteria, "comfort": ()})

    @field_validator("course_deg", "speeds_kn", "headings_deg", mode="before")
    @classmethod
    def _one_or_many(cls, value: Any) -> Any:
        return (value,) if isinstance(value, int | float) else value

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        given = [key for key in ("climate", "tp_s", "tz_s", "t1_s") if getattr(self, key)]
        if len(given) != 1:
            raise ValueError("give exactly one of climate, tp_s, tz_s and t1_s")
        sets = [*BUILT_IN, *(each.name for each in self.set)]
        if unknown := [name for name in self.comfort if name not in sets]:
            raise ValueError(
                f'comfort has "{unknown[0]}", which is no set. Define it in a [[set]] table, or '
                f"choose among {', '.join(sets)}"
            )
        weights = self.heading_weights
        if weights is not None and (len(weights) != len(self.headings_deg) or not sum(weights)):
            raise ValueError("heading_weights needs a weight for each of headings_deg, not all 0")
        if weights is not None and self.course_deg:
            raise ValueError("heading_weights and course_deg both weigh the headings. Remove one")
        if not self.climate and (self.course_deg or self.months or self.required_percent):
            raise ValueError(
                "course_deg, months and required_percent need a climate. Remove them, or name one"
            )
        if not self.climate and self.window_h is not None:
            raise ValueError("window_h needs a climate that has dates. Remove it, or name one")
        for key in ("speeds_kn", "headings_deg"):
            if len(set(getattr(self, key))) < len(getattr(self, key)):
                raise ValueError(f"{key} lists a value twice. Remove one")
        headings = len(self.headings_deg) or 360 // HEADING_STEP_DEG
        if len(self.speeds_kn) * headings * max(len(self.variant), 1) > MAX_CASES:
            raise ValueError(f"that is more than {MAX_CASES} speeds and headings. Split the study")
        return self
