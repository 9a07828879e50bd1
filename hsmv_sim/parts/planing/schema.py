"""The `[planing]` table of a vessel file."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from hsmv_sim.schema import Table

_Coefficient = Annotated[float, Field(ge=0, le=1)]


class PlaningSpec(Table):
    """`[planing]`: the strip model of a planing hull."""

    strips: int = Field(48, ge=10, le=240, description="Number of strips along each hull.")
    chine_beam_m: float | None = Field(
        None,
        gt=0,
        le=1000,
        description="Beam of the planing bottom between the chines; default: measured from the "
        "hull.",
    )
    deadrise_deg: float | None = Field(
        None,
        ge=0,
        le=60,
        description="Deadrise angle of the planing bottom; default: measured from the hull.",
    )
    cross_flow_coefficient: float = Field(
        1.0,
        ge=0,
        le=3,
        description="Cross-flow drag coefficient of a section, divided by the cosine of its "
        "deadrise (Zarnick 1978).",
    )
    transom_relief: bool = Field(
        True,
        description="Whether the bottom pressure falls towards the transom: buoyancy over a length "
        "set by [transom] relief_factor, and the rest as at the end of a plate.",
    )
    spray_friction: bool = Field(
        True,
        description="Whether spray keeps up the friction of calm water while the hull touches the "
        "water, though the solid water wets less.",
    )
    heel_yaw_limit: float = Field(
        0.5,
        ge=0,
        le=100,
        description="Greatest share of the steering's yaw moment that is undone by the heel which "
        "the steering causes. The default is an assumption; at about 1 the helm reverses.",
    )
    roll_damping_coefficients: tuple[_Coefficient, _Coefficient] = Field(
        (0.029, 0.0199),
        description="Coefficients of the beam Froude number and of the wetted length-beam ratio in "
        "Brown and Klosinski's (1995) formula for roll damping.",
    )
    added_mass_factor: float | None = Field(
        None,
        ge=0,
        le=3,
        description="Factor on the strips' added mass. With both factors given, no force is added "
        "to hold the hull at its calm-water attitude.",
    )
    buoyancy_factor: float | None = Field(
        None,
        ge=0,
        le=3,
        description="Factor on the strips' buoyancy; give it with added_mass_factor.",
    )

    @model_validator(mode="after")
    def _both_or_neither(self) -> Self:
        if (self.added_mass_factor is None) != (self.buoyancy_factor is None):
            raise ValueError("give both added_mass_factor and buoyancy_factor, or neither")
        return self
