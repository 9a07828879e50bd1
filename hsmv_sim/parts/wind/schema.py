"""The `[windage]` table of a vessel file."""

from pydantic import Field

from hsmv_sim.schema import Table


class WindageSpec(Table):
    """`[windage]`: the vessel above the water, from the side. `[resistance.air]` has its front."""

    side_area_m2: float | None = Field(
        None,
        ge=0,
        le=1e6,
        description="Area above the water, seen from the side; default: estimated, or none where "
        "roughness_m = 0.",
    )
    side_coefficient: float = Field(
        0.9,
        ge=0,
        le=3,
        description="Side force coefficient in a wind on the beam; Blendermann (1994) gives 0.85 "
        "to 0.95 for most ships (quoted, not confirmed).",
    )
    centre_x_m: float | None = Field(
        None, ge=-1e4, le=1e4, description="x of that area's centre; default: estimated."
    )
    centre_z_m: float | None = Field(
        None, ge=-1e4, le=1e4, description="Its height above the baseline; default: estimated."
    )
