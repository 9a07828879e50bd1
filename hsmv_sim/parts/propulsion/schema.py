"""The `[[waterjet]]`, `[[propeller]]` and `[engine]` tables of a vessel file."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from hsmv_sim.schema import Table

_Size = Annotated[float, Field(ge=1e-3, le=20)]
_Place = Annotated[float, Field(ge=-1e4, le=1e4)]
_Loss = Annotated[float, Field(ge=0, le=0.6)]
_Efficiency = Annotated[float, Field(ge=0.2, le=1.1)]


class PropulsorSpec(Table):
    """The keys that waterjets and propellers have in common."""

    name: str | None = Field(
        None, description="Name of the propulsor, and of the point at its intake."
    )
    at_m: tuple[_Place, _Place, _Place] = Field(
        description="Position of the centre of the nozzle or propeller."
    )
    mirror: bool = Field(
        False, description="true adds a mirror image of the propulsor on the other side."
    )
    angle_deg: float = Field(
        0.0, ge=-30, le=30, description="Angle of the thrust above the baseline."
    )
    power_share: float = Field(
        1.0,
        gt=0,
        le=1e6,
        description="Share of the engines' power that this propulsor takes, relative to the "
        "others' values.",
    )
    steering_limit_deg: float | None = Field(
        None,
        ge=0,
        le=90,
        description="Greatest angle to which the thrust is turned; default: 30 for a waterjet if "
        "the vessel has no rudder, and otherwise 0.",
    )
    steering_rate_deg_s: float | None = Field(
        None, ge=0.01, le=1e4, description="Greatest rate of steering; default: as for a rudder."
    )
    astern_share: float = Field(
        0.5,
        ge=0,
        le=1,
        description="Force astern, as a share of a waterjet's gross thrust or of a propeller's "
        "bollard pull ahead. The default is an assumption; take the maker's figure.",
    )


class WaterjetSpec(PropulsorSpec):
    """`[[waterjet]]`. The default losses are those of a well designed, clean installation."""

    jet_diameter_m: _Size | None = Field(
        None,
        description="Diameter of the jet as it leaves the nozzle; default: sized for its share of "
        "the engines' power at the design speed.",
    )
    design_speed_kn: float | None = Field(
        None,
        gt=0,
        le=200,
        description="Speed for which a jet without jet_diameter_m is sized; default: an estimate "
        "of the top speed.",
    )
    inlet_m: tuple[_Place, _Place, _Place] | None = Field(
        None,
        description="Position of the centre of the inlet; default: on the bottom, ahead of the "
        "nozzle.",
    )
    inlet_width_m: _Size | None = Field(
        None,
        description="Width of the inlet, which is also the diameter of its duct; default: 1.63 jet "
        "diameters (Davis 1996).",
    )
    thrust_deduction: float = Field(
        0.0,
        ge=-0.2,
        le=0.5,
        description="Thrust deduction fraction t: (1 - t) of the thrust overcomes the resistance.",
    )
    wake_fraction: float | None = Field(
        None,
        ge=-0.2,
        le=0.6,
        description="Wake fraction w: the water arrives at (1 - w) of the vessel's speed; default: "
        "from energy_wake_fraction if that is given, or else from the hull's boundary layer.",
    )
    energy_wake_fraction: _Loss | None = Field(
        None,
        description="Fraction of the inflow's kinetic energy that is lost in the hull's boundary "
        "layer; default: 1 - (1 - w)² if wake_fraction is given, or else from that layer.",
    )
    inlet_loss: _Loss = Field(
        0.1,
        description="Head lost in the inlet and duct, as a fraction of the velocity head of the "
        "vessel's speed; Faltinsen (2005) gives 0.1 to 0.25, and more with marine growth.",
    )
    nozzle_loss: _Loss = Field(
        0.02, description="Head lost in the nozzle, as a fraction of the jet's velocity head."
    )
    pump_efficiency: _Efficiency = Field(
        0.9, description="Efficiency of the pump in uniform inflow."
    )
    rotative_efficiency: _Efficiency = Field(
        0.98, description="Relative rotative efficiency, which allows for the pump's uneven inflow."
    )


class PropellerSpec(PropulsorSpec):
    """`[[propeller]]`, with its open-water curves."""

    diameter_m: _Size = Field(description="Diameter of the propeller.")
    strut_area_m2: float | None = Field(
        None,
        ge=0,
        le=400,
        description="Side area of the pod and leg of a propeller that steers, which act as a "
        "rudder; default: 0.6 times the square of the diameter.",
    )
    thrust_deduction: float = Field(
        0.02,
        ge=-0.2,
        le=0.5,
        description="Thrust deduction fraction t: (1 - t) of the thrust overcomes the resistance.",
    )
    wake_fraction: float = Field(
        0.02,
        ge=-0.2,
        le=0.6,
        description="Wake fraction w: the water arrives at (1 - w) of the vessel's speed.",
    )
    advance_ratio: tuple[Annotated[float, Field(ge=0, le=10)], ...] = Field(
        min_length=2,
        max_length=1000,
        description="Advance ratios J of the open-water curves, in rising order.",
    )
    thrust_coefficient: tuple[Annotated[float, Field(ge=-2, le=2)], ...] = Field(
        description="Thrust coefficient K_T at each advance ratio."
    )
    torque_coefficient: tuple[Annotated[float, Field(gt=0, le=5)], ...] = Field(
        description="Torque coefficient K_Q at each advance ratio; not 10 K_Q."
    )
    rotative_efficiency: _Efficiency = Field(
        1.0,
        description="Relative rotative efficiency, which allows for the uneven inflow behind the "
        "hull.",
    )
    emergence_exponent: float = Field(
        0.83,
        gt=0,
        le=2,
        description="Exponent for a propeller that emerges: its torque falls as the remaining "
        "fraction of its thrust to this power. Steen et al. (2016) give 0.80 to 0.85.",
    )

    @model_validator(mode="after")
    def _curves_agree(self) -> Self:
        curves = (self.advance_ratio, self.thrust_coefficient, self.torque_coefficient)
        if len(set(map(len, curves))) > 1:
            raise ValueError("give one thrust_coefficient and torque_coefficient per advance_ratio")
        if any(later <= earlier for earlier, later in pairwise(self.advance_ratio)):
            raise ValueError("advance_ratio must rise; sort the three lists by it")
        best = max(
            j * thrust / (6.2832 * torque) for j, thrust, torque in zip(*curves, strict=True)
        )
        if not 0.12 < best < 1:
            raise ValueError(
                f"these curves have a best efficiency of {best:.2f}, which no propeller has. "
                "Diagrams show 10 K_Q; give K_Q itself, near 0.04"
            )
        return self


class EngineSpec(Table):
    """`[engine]`: all engines together."""

    power_kw: float | None = Field(
        None, gt=0, le=1e6, description="Greatest brake power of all the engines together."
    )
    transmission_efficiency: _Efficiency = Field(
        0.97, description="Efficiency of the gears and shafts."
    )
    reversing_time_s: float | None = Field(
        None,
        ge=1e-3,
        le=1e4,
        description="Time from full ahead to full astern; default: 3 sqrt(L / g) with waterjets "
        "alone, and twice that with propellers.",
    )
    load: tuple[Annotated[float, Field(gt=0, le=1.5)], ...] | None = Field(
        None,
        min_length=2,
        description="Engine loads at which fuel_g_kwh is given, as fractions of power_kw in rising "
        "order.",
    )
    fuel_g_kwh: tuple[Annotated[float, Field(ge=0, le=2000)], ...] | None = Field(
        None,
        min_length=1,
        description="Brake specific fuel consumption: one value, or one for each load.",
    )

    @model_validator(mode="before")
    @classmethod
    def _one_or_many(cls, keys: dict[str, object]) -> dict[str, object]:
        if isinstance(keys, dict) and isinstance(keys.get("fuel_g_kwh"), int | float):
            return {**keys, "fuel_g_kwh": (keys["fuel_g_kwh"],)}
        return keys

    @model_validator(mode="after")
    def _curve_is_whole(self) -> Self:
        if len(self.load or (1,)) != len(self.fuel_g_kwh or (1,)):
            raise ValueError("give one fuel_g_kwh for each load, or a single value and no load")
        if self.load and self.power_kw is None:
            raise ValueError("load is a share of power_kw; add power_kw")
        if any(later <= earlier for earlier, later in pairwise(self.load or ())):
            raise ValueError("load must rise; sort both lists by it")
        return self
