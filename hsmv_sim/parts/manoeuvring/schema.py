"""The `[manoeuvring]` table of a vessel file."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from hsmv_sim.schema import Table

LINEAR = ("y_v", "y_r", "n_v", "n_r")
CUBIC = tuple(f"{load}_{term}" for load in "yn" for term in ("vvv", "vvr", "vrr", "rrr"))
SURGE = ("x_vv", "x_vr", "x_rr")


def _derivative(description: str, largest: float = 10.0, most: float | None = None) -> Any:
    return Field(None, ge=-largest, le=largest if most is None else most, description=description)


class ManoeuvringSpec(Table):
    """`[manoeuvring]`. Derivatives are those of the hulls and skegs, without steering or foils."""

    empirical: bool = Field(
        True,
        description="false leaves slender-body potential flow alone: no lift from separation "
        "ahead of the stern, and no cross-flow drag.",
    )
    separation_deg: float = Field(
        20.0,
        ge=0.01,
        le=90,
        description="Slope of a keel that rises aft, from which all the sideways momentum that it "
        "gives up stays in the wake; default: that at which a waterline separates (Saunders 1957).",
    )
    cross_flow_drag: float = Field(
        1.0,
        ge=0,
        le=5,
        description="Drag coefficient of the sections in a flow from the side, on their draught "
        "(Faltinsen 2005, 10.6).",
    )
    reference_area: Literal["L2", "LT"] | None = Field(
        None,
        description="Area on which the derivatives are made dimensionless: the length squared, or "
        "the length times the draught. Needed with any derivative.",
    )
    reference_length_m: float | None = Field(
        None, gt=0, le=1e4, description="That length; default: the length of the waterline."
    )
    reference_draught_m: float | None = Field(
        None, gt=0, le=1e3, description="That draught; default: the draught amidships at rest."
    )
    origin_x_m: float | None = Field(
        None,
        ge=-1e4,
        le=1e4,
        description="Place to which their drift and yaw moment refer; default: amidships.",
    )
    y_v: float | None = _derivative("Side force by drift velocity, which is negative.", most=0.0)
    y_r: float | None = _derivative("Side force by rate of turn, without the vessel's own mass.")
    n_v: float | None = _derivative("Yaw moment by drift velocity.")
    n_r: float | None = _derivative("Yaw moment by rate of turn, which is negative.", most=0.0)
    y_vvv: float | None = _derivative("Side force by v³. Any cubic term replaces cross-flow.", 100)
    y_vvr: float | None = _derivative("Side force by v² r.", 100)
    y_vrr: float | None = _derivative("Side force by v r².", 100)
    y_rrr: float | None = _derivative("Side force by r³.", 100)
    n_vvv: float | None = _derivative("Yaw moment by v³.", 100)
    n_vvr: float | None = _derivative("Yaw moment by v² r.", 100)
    n_vrr: float | None = _derivative("Yaw moment by v r².", 100)
    n_rrr: float | None = _derivative("Yaw moment by r³.", 100)
    x_vv: float | None = _derivative("Forward force by v². Any of these three replaces all.")
    x_vr: float | None = _derivative("Forward force by v r, without the vessel's own mass.")
    x_rr: float | None = _derivative("Forward force by r².")

    def gives(self, keys: tuple[str, ...]) -> bool:
        return any(getattr(self, key) is not None for key in keys)

    @model_validator(mode="after")
    def _derivatives_have_a_scale(self) -> Self:
        if self.gives((*LINEAR, *CUBIC, *SURGE)) and self.reference_area is None:
            raise ValueError(
                'derivatives need their scale; add reference_area = "L2" if forces are divided by '
                '0.5 rho U² L², or "LT" if by 0.5 rho U² L T'
            )
        return self
