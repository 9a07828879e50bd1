"""The `[resistance]` table of a vessel file."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from hsmv_sim.schema import Table

ResistanceMethod = Literal["auto", "michell", "savitsky", "naples", "table"]

_Size = Annotated[float, Field(ge=1e-4, le=1e4)]
_Place = Annotated[float, Field(ge=-1e4, le=1e4)]
_Area = Annotated[float, Field(ge=0, le=1e6)]
_Speed = Annotated[float, Field(ge=0, le=1e3)]
_Force = Annotated[float, Field(ge=0, le=1e12)]
_TANK_KEYS = (
    "density_kg_m3",
    "viscosity_m2_s",
    "wetted_area_m2",
    "form_factor",
    "correlation_allowance",
)


class AirSpec(Table):
    """`[resistance.air]`: the drag of everything above the water."""

    frontal_area_m2: _Area | None = Field(
        None,
        description="Area above the water, seen from ahead; default: estimated, or none where "
        "roughness_m = 0.",
    )
    drag_coefficient: float = Field(
        0.6,
        ge=0,
        le=3,
        description="Air drag coefficient on the frontal area; Faltinsen (2005) gives 0.5 to 0.7.",
    )
    density_kg_m3: float = Field(
        1.225, ge=0.5, le=2, description="Density of the air; default: that at 15 °C."
    )
    centre_z_m: _Place | None = Field(
        None,
        description="Height of the frontal area's centre above the baseline; default: estimated.",
    )


class HollowSpec(Table):
    """`[resistance.hollow]`: the hollow behind a transom, as part of the body that makes waves.

    Its length is a T F^b (B/T)^c, for a transom of draught T and breadth B at rest and
    F = U / sqrt(g T): the static fit with three coefficients of Doctors (2006).
    """

    factor: float = Field(
        0.09409, ge=0, le=10, description="Factor a in the hollow's length a T F^b (B/T)^c."
    )
    speed_exponent: float = Field(
        2.839,
        gt=0,
        le=10,
        description="Exponent b of the transom Froude number F in the hollow's length.",
    )
    breadth_exponent: float = Field(
        0.4603,
        ge=0,
        le=1,
        description="Exponent c of the transom's breadth-to-draught ratio in the hollow's length.",
    )
    dead_water_steps: float = Field(
        6.26,
        ge=0,
        le=20,
        description="Length of dead water added to the hollow, in wetted heights of the transom; "
        "default: the reattachment length behind a backward-facing step (Driver and Seegmiller "
        "1985).",
    )


class AppendageSpec(Table):
    """`[[resistance.appendage]]`: a rudder, strut, shaft or fin that the hulls leave out."""

    name: str | None = Field(None, min_length=1, description="Name of the appendage in messages.")
    count: int = Field(
        1, ge=1, le=100, description="Number of such appendages; the areas given are those of one."
    )
    wetted_area_m2: _Area | None = Field(
        None, description="Wetted area of a streamlined appendage, both sides together."
    )
    length_m: _Size | None = Field(
        None, description="Length of the appendage along the flow, such as a foil's chord."
    )
    form_factor: float = Field(
        1.5,
        ge=1,
        le=10,
        description="Form factor 1 + k on the appendage's friction; Holtrop and Mennen (1982) "
        "give 1.5 to 2 for a rudder behind a skeg, 3 for shaft brackets and 2 to 4 for shafts.",
    )
    drag_area_m2: _Area | None = Field(
        None, description="Drag coefficient times its reference area, for a bluff appendage."
    )
    z_m: _Place = Field(0.0, description="Height of the appendage's centre above the baseline.")

    @model_validator(mode="after")
    def _has_a_size(self) -> Self:
        if (self.wetted_area_m2 is None) != (self.length_m is None):
            raise ValueError("wetted_area_m2 and length_m belong together; add the missing one")
        if self.wetted_area_m2 is None and self.drag_area_m2 is None:
            raise ValueError("give wetted_area_m2 and length_m, or drag_area_m2, or all three")
        return self


class CurveSpec(Table):
    """`[resistance.table]`: the user's own resistance of the bare hulls, without air drag."""

    file: str | None = Field(
        None, min_length=1, description="CSV or xlsx file with a speed and a resistance column."
    )
    map: dict[str, str] | None = Field(
        None,
        description='Columns of the file\'s speed and resistance, as { resistance = "Fx in kN" }; '
        "default: found by their headings.",
    )
    speed_m_s: tuple[_Speed, ...] | None = Field(
        None, description="Speeds of the curve as measured, in rising order."
    )
    speed_kn: tuple[_Speed, ...] | None = Field(
        None, description="Speeds of the curve in knots, in place of speed_m_s."
    )
    resistance_n: tuple[_Force, ...] | None = Field(
        None, description="Total resistance at each speed, as measured."
    )
    scale: float | None = Field(
        None,
        ge=0.01,
        le=1000,
        description="Scale ratio, the vessel's length divided by the model's; without it the "
        "curve is the vessel's own and is used as it stands.",
    )
    density_kg_m3: float = Field(
        999.1,
        ge=500,
        le=2000,
        description="Density of the tank's water; default: fresh water at 15 °C.",
    )
    viscosity_m2_s: float = Field(
        1.139e-6,
        gt=0,
        le=1e-3,
        description="Kinematic viscosity of the tank's water; default: fresh water at 15 °C.",
    )
    wetted_area_m2: float | None = Field(
        None,
        gt=0,
        le=1e6,
        description="Wetted area of the model at rest; default: scaled from the vessel's hulls.",
    )
    form_factor: float = Field(
        1.0,
        ge=1,
        le=3,
        description="Form factor 1 + k used in the extrapolation; 1 gives the ITTC 1957 method.",
    )
    correlation_allowance: float = Field(
        0.0,
        ge=-2e-3,
        le=2e-3,
        description="The tank's correlation allowance C_A, which is added to the roughness "
        "allowance.",
    )

    @model_validator(mode="after")
    def _is_one_curve(self) -> Self:
        given = [key for key in ("speed_m_s", "speed_kn") if getattr(self, key) is not None]
        if self.file is not None:
            if given or self.resistance_n is not None:
                raise ValueError("file and the arrays both give the curve; remove one of them")
            return self
        if self.map is not None:
            raise ValueError("map names the columns of a file; add file, or remove map")
        if len(given) != 1 or self.resistance_n is None:
            raise ValueError("give file, or resistance_n and one of speed_m_s and speed_kn")
        speeds = getattr(self, given[0])
        if len(speeds) != len(self.resistance_n):
            raise ValueError(
                f"{given[0]} has {len(speeds)} values and resistance_n has "
                f"{len(self.resistance_n)}; give one resistance for each speed"
            )
        for slower, faster in pairwise(speeds):
            if faster <= slower:
                raise ValueError(f"{given[0]} must rise, but {faster:g} follows {slower:g}")
        for speed, force in zip(speeds, self.resistance_n, strict=True):
            if (speed == 0) != (force == 0):
                raise ValueError(
                    f"resistance_n is {force:g} at {given[0]} = {speed:g}, but it is zero at rest "
                    "and only there; correct or remove that point"
                )
        if sum(speed > 0 for speed in speeds) < 2:
            raise ValueError("a curve needs two or more speeds above zero; add more points")
        return self

    @model_validator(mode="after")
    def _tank_keys_need_a_scale(self) -> Self:
        for key in _TANK_KEYS:
            if self.scale is None and getattr(self, key) != type(self).model_fields[key].default:
                raise ValueError(
                    f"{key} applies to a model's curve; add scale, the vessel's length over the "
                    f"model's, or remove {key}"
                )
        return self


class ResistanceSpec(Table):
    """`[resistance]`: resistance in calm water."""

    method: ResistanceMethod = Field(
        "auto", description="Method for the hulls' resistance; auto chooses it from their form."
    )
    roughness_m: float = Field(
        150e-6,
        ge=0,
        le=0.01,
        description="Average hull roughness; 0: a smooth tank model, with no allowance for "
        "roughness and no estimated air drag.",
    )
    roughness_formula: Literal["marintek", "ittc"] = Field(
        "marintek",
        description="Formula for the roughness allowance: marintek is equation 2.85 of Faltinsen "
        "(2005), and ittc is 2.86, which the planing methods always use.",
    )
    whisker_spray: bool = Field(
        False,
        description="Whether Savitsky's method includes whisker spray drag; set it for a bottom "
        "without spray rails.",
    )
    form_factor: float = Field(
        1.192,
        ge=1,
        le=3,
        description="Form factor 1 + k on the friction of the hulls' wetted area at rest (Doctors "
        "2006).",
    )
    wave_factor: float = Field(
        0.8928, ge=0, le=3, description="Factor on Michell's wave resistance (Doctors 2006)."
    )
    bilge_keel_form_factor: float = Field(
        1.4, ge=1, le=10, description="Form factor 1 + k of bilge keels (Holtrop and Mennen 1982)."
    )
    skeg_form_factor: float = Field(
        1.5,
        ge=1,
        le=10,
        description="Form factor 1 + k of skegs; Holtrop and Mennen (1982) give 1.5 to 2.",
    )
    fitting_form_factor: float | None = Field(
        None,
        ge=1,
        le=100,
        description="Form factor 1 + k of fittings; default: that of a strut, 1 + 2 t/c + 60 "
        "(t/c)^4, with the pressure drag capped at the dynamic pressure on the frontal area "
        "(Hoerner 1965).",
    )
    tow_point_m: tuple[_Place, _Place, _Place] | None = Field(
        None, description="x, y and z of the point at which a tank tows the model."
    )
    hollow: HollowSpec = Field(HollowSpec(), description="The hollow behind a transom.")
    air: AirSpec = Field(AirSpec(), description="The drag of everything above the water.")
    appendage: tuple[AppendageSpec, ...] = Field((), description="Rudders, struts and shafts.")
    table: CurveSpec | None = Field(None, description="The user's own curve of resistance.")

    @field_validator("appendage", mode="before")
    @classmethod
    def _single_brackets(cls, value: Any) -> Any:
        return (value,) if isinstance(value, dict) else value

    @model_validator(mode="after")
    def _method_has_its_table(self) -> Self:
        if self.method == "table" and self.table is None:
            raise ValueError('method = "table" needs the curve; add [resistance.table]')
        return self
