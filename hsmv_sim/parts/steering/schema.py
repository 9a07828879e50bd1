"""The `[[rudder]]` and `[autopilot]` tables of a vessel file."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from hsmv_sim.schema import Table

_Place = Annotated[float, Field(ge=-1e4, le=1e4)]
GAINS = ("proportional", "derivative_s", "integral_per_s")


class RudderSpec(Table):
    """`[[rudder]]`: an upright blade that turns as a whole."""

    name: str | None = Field(None, description="Name of the rudder in messages.")
    at_m: tuple[_Place, _Place, _Place] = Field(description="Position of the blade's centre.")
    mirror: bool = Field(False, description="true adds a mirror image on the other side.")
    area_m2: float = Field(ge=1e-6, le=1e3, description="Area of the blade, seen from the side.")
    span_m: float | None = Field(
        None,
        ge=1e-3,
        le=50,
        description="Height of the blade; default: that of an aspect ratio of 1.5, or less if it "
        "would reach the surface at rest.",
    )
    lift_slope: float | None = Field(
        None,
        ge=0.1,
        le=12,
        description="Lift coefficient per radian; default: by Helmbold's formula.",
    )
    max_lift_coefficient: float = Field(
        1.2,
        ge=0.1,
        le=5,
        description="Lift coefficient at the stall; Whicker and Fehlner (1958) measured about 1 to "
        "1.4 (quoted, not confirmed).",
    )
    limit_deg: float = Field(35.0, ge=0, le=90, description="Greatest angle; 0 fixes the blade.")
    rate_deg_s: float | None = Field(
        None, ge=0.01, le=1e4, description="Greatest rate; default: 20° in the time sqrt(L / g)."
    )
    ventilation_angle_deg: float = Field(
        14.5,
        gt=0,
        le=90,
        description="Angle of attack at which a blade that cuts the surface is fully ventilated "
        "(Harwood et al. 2016).",
    )
    form_factor: float = Field(
        1.5,
        ge=0,
        le=10,
        description="Form factor 1 + k of its friction; Holtrop and Mennen (1982) give 1.3 to 2.8. "
        "Use 0 if [resistance] lists this rudder already.",
    )


class AutopilotSpec(Table):
    """`[autopilot]`: a PID controller of the heading."""

    gains: Literal["auto", "own", "springs"] = Field(
        "auto",
        description='"auto" designs the gains at each speed, and "own" takes those below. '
        '"springs" holds sway and yaw on soft springs, as in a towing tank.',
    )
    proportional: float | None = Field(
        None, gt=0, le=100, description="Degrees of helm for each degree off course."
    )
    derivative_s: float | None = Field(
        None, ge=0, le=1e4, description="Degrees of helm for each degree a second of turning."
    )
    integral_per_s: float | None = Field(
        None, ge=0, le=100, description="Degrees of helm for each degree-second off course."
    )
    lag_s: float | None = Field(
        None,
        ge=1e-3,
        le=100,
        description="Time constant with which the steering gear follows the helm; default: "
        "0.2 sqrt(L / g).",
    )

    @model_validator(mode="before")
    @classmethod
    def _given_gains_are_used(cls, keys: Any) -> Any:
        if isinstance(keys, dict) and any(keys.get(gain) is not None for gain in GAINS):
            return {"gains": "own", **keys}
        return keys

    @model_validator(mode="after")
    def _gains_agree(self) -> Self:
        if self.gains == "own" and self.proportional is None:
            raise ValueError('gains = "own" needs proportional; add it, or set gains = "auto"')
        if self.gains != "own" and any(getattr(self, gain) is not None for gain in GAINS):
            raise ValueError(f'gains = "{self.gains}" would ignore your gains; set gains = "own"')
        return self
