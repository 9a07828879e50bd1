"""The tables and keys of a vessel file."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from hsmv_sim.parts.cushion.schema import CushionSpec
from hsmv_sim.parts.damping.schema import DampingSpec
from hsmv_sim.parts.foils.schema import ControlSpec, FoilSpec, InterceptorSpec, SurfaceSpec, TabSpec
from hsmv_sim.parts.gyro.schema import GyroSpec
from hsmv_sim.parts.manoeuvring.schema import ManoeuvringSpec
from hsmv_sim.parts.planing.schema import PlaningSpec
from hsmv_sim.parts.propulsion.schema import EngineSpec, PropellerSpec, WaterjetSpec
from hsmv_sim.parts.slamming.schema import SlammingSpec, WetdeckSpec
from hsmv_sim.parts.steering.schema import AutopilotSpec, RudderSpec
from hsmv_sim.parts.wind.schema import WindageSpec
from hsmv_sim.schema import Table, checked_name
from hsmv_sim.vessel.appendages import BilgeKeelSpec, FittingSpec, SkegSpec
from hsmv_sim.vessel.attitude_schema import AttitudeSpec
from hsmv_sim.vessel.resistance_schema import ResistanceSpec

Category = Literal["merchant", "naval", "fast-small-craft"]
Role = Literal["bridge", "bow", "passenger", "work", "slam", "deck", "inlet"]
Activity = Literal[
    "light-manual-work",
    "heavy-manual-work",
    "intellectual-work",
    "transit-passengers",
    "cruise-liner",
]
Method = Literal["auto", "strip", "2.5d", "planing", "none"]
Form = Literal["wigley", "prismatic", "round-bilge", "hard-chine"]
Unit = Literal["m", "cm", "mm", "ft", "in"]
Axis = Literal["x", "y", "z", "-x", "-y", "-z"]

MAX_SIZE = 10_000.0  # m; no length or position on a vessel is larger
Length = Annotated[float, Field(ge=1e-4, le=MAX_SIZE)]
Position = Annotated[float, Field(ge=-MAX_SIZE, le=MAX_SIZE)]

_FILE_KEYS = (
    *("unit", "up_axis", "bow_axis", "baseline_z_m", "depth_m", "half", "hulls_y_m"),
    *("bridge_deck", "fittings", "fitting_thickness_m", "transom_x_m", "stem_x_m", "map"),
)
_FAST_KEYS = ("depth_m", "block_coefficient", "lcb_m", "transom_area_ratio")
# For each form, the keys that it needs and the keys that it may have.
_FORM_KEYS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "wigley": (("length_m", "beam_m", "draught_m"), ("depth_m", "wigley_a2", "wigley_alpha")),
    "prismatic": (("length_m", "beam_m", "deadrise_deg"), ("depth_m",)),
    "round-bilge": (("length_m", "beam_m", "draught_m"), _FAST_KEYS),
    "hard-chine": (("length_m", "beam_m", "draught_m"), (*_FAST_KEYS, "deadrise_deg")),
}
_COMMON_KEYS = ("name", "file", "form", "x_m", "y_m", "z_m", "method")


class WaterSpec(Table):
    """`[water]`: sea water at 15 °C unless stated."""

    density_kg_m3: float = Field(1025.0, ge=500, le=2000, description="Density of the water.")
    viscosity_m2_s: float = Field(
        1.19e-6, gt=0, le=1e-3, description="Kinematic viscosity of the water."
    )


class MassSpec(Table):
    """`[mass]`: whatever is left out is estimated and reported."""

    mass_kg: float | None = Field(None, gt=0, description="Mass of the vessel as loaded.")
    draught_m: Length | None = Field(
        None,
        description="Draught at level trim, from which the mass is found; in place of mass_kg.",
    )
    lcg_m: Position | None = Field(
        None,
        description="x of the centre of gravity; default: above the centre of buoyancy at level "
        "trim.",
    )
    tcg_m: Position | None = Field(
        None,
        description="y of the centre of gravity; default: above the centre of buoyancy when "
        "upright.",
    )
    vcg_m: Position | None = Field(
        None, description="Height of the centre of gravity above the baseline; default: estimated."
    )
    gyradii_m: tuple[Length, Length, Length] | None = Field(
        None, description="Dry radii of gyration in roll, pitch and yaw; default: estimated."
    )
    unusual: bool = Field(
        False,
        description="true accepts a loading that looks like a mistake: gyradii that seem to be "
        "fractions of the beam and length, or a centre of gravity below the keel or the centre "
        "of buoyancy.",
    )

    @model_validator(mode="after")
    def _one_way_to_the_mass(self) -> Self:
        if self.mass_kg is not None and self.draught_m is not None:
            raise ValueError("mass_kg and draught_m both set the mass; remove one of them")
        return self


class HullSpec(Table):
    """`[[hull]]`: a shape from a file or a parametric form, and where its copies lie."""

    name: str | None = Field(None, min_length=1, description="Name of the hull in messages.")
    file: str | None = Field(
        None,
        min_length=1,
        description="File with the hull's shape: a table of offsets, a section file, a mesh or a "
        "CAD model.",
    )
    form: Form | None = Field(None, description="Parametric hull form, in place of file.")
    x_m: Position = Field(0.0, description="x of the hull's aftmost point.")
    y_m: tuple[Position, ...] = Field(
        (0.0,),
        min_length=1,
        max_length=8,
        description="y of the centre plane of each copy of the hull; copies to starboard are "
        "mirror images.",
    )
    z_m: Position = Field(0.0, description="Height of the hull's baseline above the vessel's.")
    method: Method = Field(
        "auto",
        description="Theory used for the hull's hydrodynamic forces; none gives buoyancy only.",
    )

    unit: Unit | None = Field(
        None, description="Unit of length of the hull file; default: the one it states, or m."
    )
    map: dict[str, str] | None = Field(
        None,
        description='Columns of x, y and z in a list of points, as { y = "B2 in mm" }; default: '
        "found by their headings.",
    )
    up_axis: Axis | None = Field(
        None, description="Axis of the hull file that points up; default: z."
    )
    bow_axis: Axis | None = Field(
        None, description="Axis of the hull file that points to the bow; default: x."
    )
    baseline_z_m: Position | None = Field(
        None,
        description="Height of the baseline in the hull file's axes; default: the file's lowest "
        "point.",
    )
    depth_m: Length | None = Field(
        None,
        description="Height of the deck above the baseline; a hull from a file is extended up to "
        "it.",
    )
    half: bool | None = Field(
        None,
        description="Whether a mesh holds only one side of the hull; default: decided from its "
        "edges.",
    )
    hulls_y_m: tuple[Position, ...] | None = Field(
        None,
        min_length=1,
        max_length=8,
        description="y of the keel of each hull in the file, from the middle of the overall "
        "breadth; [0] keeps the file as one hull. Default: detected.",
    )
    bridge_deck: bool | None = Field(
        None, description="false leaves out the deck found between the file's hulls."
    )
    fittings: Literal["aside", "ignore", "hull"] | None = Field(
        None,
        description="Treatment of the drives, rudders, rails and deckhouses in a hull file: aside "
        "separates them and keeps their buoyancy, drag and damping; ignore drops them; hull "
        "leaves them on the hull. Default: aside, but hull for a table of offsets.",
    )
    fitting_thickness_m: Length | None = Field(
        None,
        description="Thickness below which a protrusion from the hull counts as a fitting; "
        "default: 0.6 times each section's area over its girth.",
    )
    transom_x_m: Position | None = Field(
        None,
        description="x of the hull's aft end, from the file's aftmost point; default: detected.",
    )
    stem_x_m: Position | None = Field(
        None,
        description="x of the hull's fore end, from the file's aftmost point; default: detected.",
    )

    length_m: Length | None = Field(
        None, description="Waterline length of a parametric form (prismatic: overall length)."
    )
    beam_m: Length | None = Field(
        None,
        description="Waterline beam of one hull of a parametric form (prismatic: between the "
        "chines).",
    )
    draught_m: Length | None = Field(None, description="Design draught of a parametric form.")
    deadrise_deg: float | None = Field(
        None, ge=0, le=60, description="Deadrise angle of a prismatic or hard-chine form."
    )
    block_coefficient: float | None = Field(
        None,
        gt=0,
        lt=1,
        description="Block coefficient of a round-bilge or hard-chine form; default: from the "
        "vessel's mass.",
    )
    lcb_m: Length | None = Field(
        None,
        description="Distance of the centre of buoyancy forward of the transom, at the design "
        "draught.",
    )
    transom_area_ratio: float | None = Field(
        None,
        ge=0.05,
        le=1,
        description="Immersed area of the transom divided by that of the largest section.",
    )
    wigley_a2: float | None = Field(
        None,
        ge=0,
        le=1,
        description="Coefficient a2 in the factor 1 + a2 ξ² of a Wigley hull's waterline; default: "
        "0.",
    )
    wigley_alpha: float | None = Field(
        None,
        ge=0,
        le=1,
        description="Coefficient α of the term that fills out a Wigley hull's midbody; default: 0.",
    )

    @field_validator("y_m", "hulls_y_m", mode="before")
    @classmethod
    def _one_or_many(cls, value: Any) -> Any:
        return (value,) if isinstance(value, int | float) else value

    @model_validator(mode="after")
    def _keys_fit_the_source(self) -> Self:
        if (self.file is None) == (self.form is None):
            forms = ", ".join(_FORM_KEYS)
            raise ValueError(f'give exactly one of file = "..." and form = "..." ({forms})')
        needed, optional = _FORM_KEYS[self.form] if self.form else ((), _FILE_KEYS)
        source = f'form = "{self.form}"' if self.form else "a hull file"
        if missing := [key for key in needed if getattr(self, key) is None]:
            raise ValueError(f"{source} needs {' and '.join(missing)}; add what is missing")
        for key in type(self).model_fields:
            if getattr(self, key) is not None and key not in (*_COMMON_KEYS, *needed, *optional):
                raise ValueError(
                    f"{key} does not apply to {source}, which takes "
                    f"{', '.join((*needed, *optional))}; remove it"
                )
        return self

    @model_validator(mode="after")
    def _values_agree(self) -> Self:
        if self.depth_m and self.draught_m and self.depth_m <= self.draught_m:
            raise ValueError(
                f"depth_m = {self.depth_m:g} must exceed draught_m = {self.draught_m:g}; "
                "depth is measured from the keel to the deck"
            )
        if self.bow_axis and self.bow_axis[-1] == (self.up_axis or "z")[-1]:
            raise ValueError("bow_axis and up_axis lie along the same axis; change one of them")
        if len(set(self.y_m)) < len(self.y_m):
            raise ValueError("y_m places two copies at the same y; list each position once")
        return self


class TransomSpec(Table):
    """`[transom]`: empirical constants of the flow that leaves the stern.

    F is the Froude number on the transom's draught T, and B is its breadth.
    """

    dry_factor: float = Field(
        0.1570,
        ge=0,
        le=10,
        description="Coefficient a in the transom's dry fraction a F^b, where F is the Froude "
        "number on the transom's draught (Doctors 2006).",
    )
    dry_exponent: float = Field(
        1.835, gt=0, le=10, description="Exponent b in the transom's dry fraction a F^b."
    )
    hollow_factor: float = Field(
        0.1135,
        ge=0,
        le=10,
        description="Coefficient a in the length a T F^b of the hollow behind the transom, where T "
        "is the transom's draught (Doctors 2006).",
    )
    hollow_exponent: float = Field(
        3.025, gt=0, le=10, description="Exponent b in the hollow's length a T F^b."
    )
    least_relief: float = Field(
        0.3,
        ge=0,
        le=1,
        description="In finding the running attitude of a round-bilge hull, a dry transom takes "
        "away at least the pressure on this length, over its wetted girth. The default is the rise "
        "of the water ahead of a flat planing plate, in beams (Savitsky 1964).",
    )
    relief_factor: float = Field(
        0.34,
        ge=0,
        le=2,
        description="Length ahead of a dry transom over which the pressure falls to atmospheric, "
        "in units of U sqrt(B/g) (Garme 2005).",
    )
    separation_deg: tuple[float, float] = Field(
        (13.0, 20.0),
        description="Angles to the centreline at which the flow starts to leave the side of an "
        "afterbody, and at which it has left it. The defaults are the usual limits for the slope "
        "of a waterline (Saunders 1957; not confirmed).",
    )

    @model_validator(mode="after")
    def _separation_rises(self) -> Self:
        if not 0 <= self.separation_deg[0] < self.separation_deg[1] <= 90:
            raise ValueError(
                f"separation_deg = {list(self.separation_deg)} must be two rising angles from 0 "
                "to 90, such as [13, 20]"
            )
        return self


class PointSpec(Table):
    """`[[point]]`: a place on board where motions are recorded and judged."""

    name: str = Field(description="Name of the point in results and in the run file.")
    at_m: tuple[Position, Position, Position] = Field(
        description="Position of the point: x, y and z in vessel axes."
    )
    role: Role | None = Field(
        None, description="Kind of place, which decides the criteria that apply at the point."
    )
    activity: Activity | None = Field(
        None,
        description="Activity whose NORDFORSK limits apply at the point; default: the run's "
        "activity.",
    )

    @field_validator("name")
    @classmethod
    def _usable_as_a_group(cls, name: str) -> str:
        return checked_name(name)


class VesselSpec(Table):
    """A vessel file."""

    name: str | None = Field(None, description="Name of the vessel; default: that of its file.")
    category: Category | None = Field(
        None,
        description="Type of vessel for NORDFORSK's general limits; without it they are not "
        "judged.",
    )
    water: WaterSpec = Field(WaterSpec(), description="The water in which the vessel floats.")
    mass: MassSpec = Field(MassSpec(), description="Mass, centre of gravity and radii of gyration.")
    hull: tuple[HullSpec, ...] = Field(
        (), max_length=8, description="Hulls: the shape and position of each."
    )
    damping: DampingSpec = Field(DampingSpec(), description="Damping beyond potential flow.")
    bilge_keel: tuple[BilgeKeelSpec, ...] = Field((), description="Pairs of bilge keels.")
    skeg: tuple[SkegSpec, ...] = Field((), description="Skegs that the hulls' shapes leave out.")
    fitting: tuple[FittingSpec, ...] = Field((), description="Immersed drives, rudders and rails.")
    foil: tuple[FoilSpec, ...] = Field((), max_length=24, description="Foils, fins and struts.")
    tab: tuple[TabSpec, ...] = Field((), max_length=8, description="Trim tabs.")
    interceptor: tuple[InterceptorSpec, ...] = Field((), max_length=8, description="Interceptors.")
    planing: PlaningSpec = Field(
        PlaningSpec(), description="Settings of the strip model of a planing hull."
    )
    slamming: SlammingSpec = Field(SlammingSpec(), description="Settings for slamming on the bows.")
    wetdeck: tuple[WetdeckSpec, ...] = Field(
        (), max_length=8, description="Wetdecks between the hulls, which may slam."
    )
    cushion: CushionSpec | None = Field(None, description="Air cushion of a surface effect ship.")
    gyro: tuple[GyroSpec, ...] = Field((), max_length=16, description="The gyro stabilisers.")
    control: ControlSpec = Field(
        ControlSpec(), description="Ride control by flaps, tabs, interceptors and louvres."
    )
    waterjet: tuple[WaterjetSpec, ...] = Field((), max_length=16, description="The waterjets.")
    propeller: tuple[PropellerSpec, ...] = Field((), max_length=16, description="The propellers.")
    engine: EngineSpec = Field(
        EngineSpec(), description="Power and fuel consumption of all the engines together."
    )
    rudder: tuple[RudderSpec, ...] = Field((), max_length=16, description="The rudders.")
    autopilot: AutopilotSpec = Field(AutopilotSpec(), description="How the course is held.")
    manoeuvring: ManoeuvringSpec = Field(
        ManoeuvringSpec(), description="The hulls' forces in drift and in a turn."
    )
    windage: WindageSpec = Field(WindageSpec(), description="What a wind from the side acts on.")
    transom: TransomSpec = Field(TransomSpec(), description="Constants of the flow at a transom.")
    resistance: ResistanceSpec = Field(ResistanceSpec(), description="Resistance in calm water.")
    attitude: AttitudeSpec | None = Field(
        None, description="Measured running trim and rise; default: they are computed."
    )
    point: tuple[PointSpec, ...] = Field((), description="Places where motions are judged.")

    @property
    def surfaces(self) -> tuple[SurfaceSpec, ...]:
        """All lifting surfaces: the foils, the tabs and the interceptors."""
        return (*self.foil, *self.tab, *self.interceptor)

    def cushion_mass(self) -> float:
        """Return the mass that the cushion carries when its fans run; 0 without a cushion."""
        return self.cushion.lifted_mass(self.mass.mass_kg, bool(self.hull)) if self.cushion else 0.0

    @model_validator(mode="after")
    def _has_support(self) -> Self:
        if not (self.hull or self.foil or (self.cushion and self.cushion.on)):
            raise ValueError("the vessel has no hull; add a [[hull]] table")
        return self

    @field_validator(
        "hull", "bilge_keel", "skeg", "fitting", "wetdeck", "gyro", "rudder", "point", mode="before"
    )
    @classmethod
    def _single_brackets(cls, value: Any) -> Any:
        return (value,) if isinstance(value, dict) else value

    @field_validator("point")
    @classmethod
    def _names_differ(cls, points: tuple[PointSpec, ...]) -> tuple[PointSpec, ...]:
        seen = set()
        for point in points:
            if point.name in seen:
                raise ValueError(f"two points are named {point.name!r}; rename one of them")
            seen.add(point.name)
        return points
