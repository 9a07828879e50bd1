"""The `[[foil]]`, `[[tab]]`, `[[interceptor]]` and `[control]` tables of a vessel file."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from hsmv_sim.schema import Table

_Size = Annotated[float, Field(ge=1e-3, le=200)]
_Place = Annotated[float, Field(ge=-1e4, le=1e4)]
_Point = tuple[_Place, _Place, _Place]
_Gain = Annotated[float, Field(ge=-1e4, le=1e4)]


class GainsSpec(Table):
    """`[foil.gains]`: the command in degrees (an interceptor's in mm) per unit of each signal.

    A positive command adds lift. Gains on roll are for the port side, and mirrored to starboard.
    """

    sensor_m: _Point | None = Field(
        None,
        description="Position at which heave is sensed for this surface; default: sensor_m of "
        "[control].",
    )
    heave_per_m: _Gain = Field(
        0.0, description="Gain on the upward displacement of the motion sensor."
    )
    heave_rate_per_m_s: _Gain = Field(
        0.0, description="Gain on the upward velocity of the motion sensor."
    )
    pitch_per_deg: _Gain = Field(0.0, description="Gain on the pitch angle, positive bow down.")
    pitch_rate_per_deg_s: _Gain = Field(
        0.0, description="Gain on the pitch rate, positive bow down."
    )
    roll_per_deg: _Gain = Field(0.0, description="Gain on the roll angle, positive port side up.")
    roll_rate_per_deg_s: _Gain = Field(
        0.0, description="Gain on the roll rate, positive port side up."
    )
    height_per_m: _Gain = Field(
        0.0, description="Gain on the rise of the height sensor above the water."
    )


class SurfaceSpec(Table):
    """The keys that foils, tabs and interceptors have in common."""

    name: str | None = Field(
        None, description="Name of the surface in results and in the run file."
    )
    at_m: _Point = Field(
        description="Position of the middle of the span: the quarter chord of a foil, or the hinge "
        "of a tab."
    )
    span_m: _Size = Field(description="Span, measured along the surface from end to end.")
    mirror: bool = Field(
        False, description="true adds a mirror image of the surface on the other side."
    )
    flap_lag_s: float = Field(0.1, ge=0.002, le=10, description="Time constant of the actuator.")
    gains: GainsSpec | None = Field(
        None, description='Feedback gains of this surface, for [control] gains = "own".'
    )
    supported: bool = Field(
        False,
        description="true accepts a surface that is clear of the hulls because its strut is not in "
        "the file.",
    )

    @property
    def is_movable(self) -> bool:
        """Whether it has an actuator."""
        return False


class FlappedSpec(SurfaceSpec):
    """A surface whose actuator sets an angle, positive where it adds lift."""

    chord_m: _Size = Field(description="Mean chord of the surface.")
    flap_deg: float = Field(
        0.0,
        ge=-45,
        le=45,
        description="Steady angle of the flap or tab, about which the control moves it; positive "
        "adds lift.",
    )
    flap_limit_deg: float = Field(
        15.0, gt=0, le=45, description="Travel of the flap or tab to either side of flap_deg."
    )
    flap_rate_deg_s: float = Field(
        40.0, gt=0, le=1e5, description="Highest rate at which the flap or tab can turn."
    )
    stuck_deg: float | None = Field(
        None,
        ge=-45,
        le=45,
        description="Angle at which the flap or tab is jammed, to simulate a failure.",
    )


class LiftTableSpec(Table):
    """`[foil.lift_table]`: the lift curve of the whole foil, deeply submerged, flap neutral."""

    angle_deg: tuple[Annotated[float, Field(ge=-90, le=90)], ...] = Field(
        min_length=2, max_length=1000, description="Angles of attack, in rising order."
    )
    lift_coefficient: tuple[Annotated[float, Field(ge=-4, le=4)], ...] = Field(
        description="Lift coefficient at each angle of attack, based on span times chord."
    )

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        if len(self.angle_deg) != len(self.lift_coefficient):
            raise ValueError("give one lift_coefficient for each angle_deg")
        if any(later <= earlier for earlier, later in pairwise(self.angle_deg)):
            raise ValueError("angle_deg must rise; sort both lists by it")
        if self.angle_deg[0] >= 0 and (self.angle_deg[0], self.lift_coefficient[0]) != (0, 0):
            raise ValueError("add negative angles; only a table from no lift at 0° is mirrored")
        return self


class FoilSpec(FlappedSpec):
    """`[[foil]]`: a T-foil, fin, strut, rudder or hydrofoil."""

    incidence_deg: float = Field(
        0.0,
        ge=-30,
        le=30,
        description="Angle of the chord to the baseline, positive with the leading edge up.",
    )
    dihedral_deg: float = Field(
        0.0,
        ge=-90,
        le=90,
        description="Dihedral angle, positive with the outboard end up; 90 for a strut. A foil on "
        "the centre plane with less than 80 is a V.",
    )
    sweep_deg: float = Field(0.0, ge=-60, le=60, description="Sweep angle of the half-chord line.")
    camber: float = Field(
        0.0, ge=-0.1, le=0.1, description="Greatest camber of the section divided by the chord."
    )
    thickness_ratio: float = Field(
        0.075, ge=0, le=0.4, description="Greatest thickness of the section divided by the chord."
    )
    flap_chord_ratio: float | None = Field(
        None,
        gt=0,
        le=1,
        description="Chord of the flap divided by that of the foil; 1 moves the whole foil. "
        "Default: no flap.",
    )
    flap_efficiency: float | None = Field(
        None,
        gt=0,
        le=1,
        description="Lift and moment of the flap divided by those of thin-foil theory. Default: "
        "that of a plain flap with an open gap (Phillips 2010), about 0.7; 1 for a whole foil.",
    )
    split_flap: bool = Field(
        False,
        description="true moves the port and starboard halves of the flap separately, to control "
        "roll.",
    )
    aspect_ratio: float | None = Field(
        None,
        gt=0,
        le=1e6,
        description="Effective aspect ratio; default: span over chord. A fin that stands on a hull "
        "has twice that.",
    )
    lift_slope: float | None = Field(
        None,
        gt=0,
        le=7,
        description="Lift-curve slope per radian, used at every depth in place of the computed "
        "one.",
    )
    lift_table: LiftTableSpec | None = Field(
        None,
        description="Table of lift against angle of attack, in place of the lift slope and the "
        "stall.",
    )
    max_lift_coefficient: float = Field(
        1.0,
        gt=0,
        le=1e3,
        description="Lift coefficient at the stall; Faltinsen (2005) gives about 1.",
    )
    min_pressure_coefficient: float | None = Field(
        None,
        lt=0,
        ge=-20,
        description="Lowest pressure coefficient on the section, which decides cavitation; "
        "default: from its thickness and lift.",
    )
    ventilated_lift: float | None = Field(
        None,
        ge=0,
        le=1,
        description="Fraction of the lift that remains when the foil ventilates; with 1 it "
        "never does. Default: from depth, speed, angle and aspect ratio (Harwood et al. 2016).",
    )
    ventilation_factor: float = Field(
        5.0,
        gt=0,
        description="Threshold of ventilation: a strut ventilates when its lift coefficient times "
        "its depth Froude number squared exceeds this (Breslin 1958). Fences raise it.",
    )
    ventilation_angle_deg: float = Field(
        14.5,
        gt=0,
        le=90,
        description="Angle of attack beyond which a surface-piercing foil ventilates even at a low "
        "speed, because its flow separates (Harwood et al. 2016).",
    )
    downwash: bool = Field(
        True, description="false leaves out this foil's downwash on the foils behind it."
    )

    @property
    def is_movable(self) -> bool:
        return self.flap_chord_ratio is not None

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if self.lift_slope is not None and self.lift_table is not None:
            raise ValueError("lift_slope and lift_table both give the lift; remove one of them")
        defaults = type(self).model_fields
        for key in defaults:
            moves = key.startswith("flap_") or key in ("split_flap", "stuck_deg", "gains")
            if moves and not self.flap_chord_ratio and getattr(self, key) != defaults[key].default:
                raise ValueError(f"{key} needs a flap; add flap_chord_ratio, or remove {key}")
        return self


class TrimDeviceSpec(SurfaceSpec):
    """A tab or an interceptor, which lifts mostly by the pressure that it raises on the hull."""

    lift_centre_beams: float = Field(
        0.6,
        ge=0,
        le=2,
        description="Distance of the centre of lift ahead of the trailing edge, in beams of the "
        "hull (Savitsky and Brown 1976).",
    )


class TabSpec(FlappedSpec, TrimDeviceSpec):
    """`[[tab]]`: a plate hinged at the transom. Its angle is down from the bottom."""

    lift_slope: float = Field(
        2.64,
        gt=0,
        le=7,
        description="Lift-curve slope of the tab per radian, including the lift that it induces on "
        "the hull (Brown 1971).",
    )
    active: bool = Field(
        True, description="false keeps the tab fixed at flap_deg, whatever the ride control."
    )

    @property
    def is_movable(self) -> bool:
        return self.active


class InterceptorSpec(TrimDeviceSpec):
    """`[[interceptor]]`: a blade that is lowered at the transom."""

    height_m: float = Field(
        ge=0, le=1, description="Steady height by which the blade projects below the hull."
    )
    max_height_m: float | None = Field(
        None,
        gt=0,
        le=1,
        description="Full stroke of the blade, if the ride control moves it; default: it is fixed.",
    )
    rate_m_s: float = Field(
        0.1, gt=0, le=100, description="Highest speed at which the blade can move."
    )
    stuck_m: float | None = Field(
        None, ge=0, le=1, description="Height at which the blade is jammed, to simulate a failure."
    )
    lift_coefficient: float = Field(
        8.0,
        gt=0,
        le=50,
        description="Lift coefficient, based on span times height. The default is that of the "
        "equivalent trim tab at 10° (Dawson and Blount 2002).",
    )

    @property
    def is_movable(self) -> bool:
        return self.max_height_m is not None

    @model_validator(mode="after")
    def _within_its_stroke(self) -> Self:
        if self.max_height_m is None and self.height_m == 0:
            raise ValueError("an interceptor of no height does nothing; give height_m")
        if self.max_height_m is not None and not 0 < self.height_m < self.max_height_m:
            raise ValueError("height_m must lie inside the stroke; give about half of max_height_m")
        return self


class ControlSpec(Table):
    """`[control]`: the ride control, which moves every flap, active tab, interceptor and louvre."""

    gains: Literal["off", "auto", "own"] = Field(
        "off",
        description="Source of the ride control's gains: off holds the actuators still, auto "
        "designs the gains, and own uses those given for each surface and louvre.",
    )
    design_hs_m: float | None = Field(
        None,
        gt=0,
        le=20,
        description='Significant wave height for which gains = "auto" designs the gains; default: '
        "L / 20.",
    )
    design_tp_s: float | None = Field(
        None,
        ge=0.1,
        le=30,
        description='Peak period for which gains = "auto" designs the gains; default: 3.7 sqrt(L / '
        "g).",
    )
    sensor_m: _Point | None = Field(
        None, description="Position of the motion sensor; default: the centre of gravity."
    )
    height_sensor_m: _Point | None = Field(
        None,
        description="Position of the sensor of height above the water; default: over the foremost "
        "foil.",
    )
    height_filter_s: float | None = Field(
        None,
        gt=0,
        le=1000,
        description="Time constant of the height sensor's wave filter. The craft contours waves "
        "that it meets more slowly, and platforms through quicker ones; default: 5 sqrt(L / g).",
    )
    flying_height_m: float | None = Field(
        None,
        ge=-50,
        le=50,
        description="Height of the baseline above the water amidships, at which the flaps hold a "
        "foilborne craft.",
    )
    flying_trim_deg: float = Field(
        0.0,
        ge=-10,
        le=10,
        description="Trim at which the flaps hold a foilborne craft, positive bow up.",
    )

    @field_validator("gains", mode="before")
    @classmethod
    def _other_words(cls, value: Any) -> Any:
        return "off" if value is False or str(value).lower() == "none" else value
