"""The tables and keys of a run file."""

import math
from typing import Literal, Self

from pydantic import Field, model_validator

from hsmv_sim.assess.schema import JudgingSpec
from hsmv_sim.constants import KNOT, MOTIONS
from hsmv_sim.formats.toml.loaded_vessel import VesselKey
from hsmv_sim.schema import Table
from hsmv_sim.sea.schema import SeaSpec

Motion = Literal["surge", "sway", "heave", "roll", "pitch", "yaw"]

FreeRunning = bool | Literal["auto"]
FREE_RUNNING = (
    'Whether surge, sway and yaw are free, with the waves met at the true position; "auto" frees '
    "them wherever a held path is not valid"
)

MAX_DURATION_S = 1000 * 3600.0


class InitialSpec(Table):
    """`[initial]`: the displacement from the running attitude at the start of a decay test."""

    surge_m: float = Field(0.0, ge=-1000, le=1000, description="Initial surge, positive forward")
    sway_m: float = Field(0.0, ge=-1000, le=1000, description="Initial sway, positive to port")
    heave_m: float = Field(0.0, ge=-100, le=100, description="Initial heave, positive up")
    roll_deg: float = Field(0.0, ge=-90, le=90, description="Initial roll, starboard down")
    pitch_deg: float = Field(0.0, ge=-45, le=45, description="Initial pitch, bow down")
    yaw_deg: float = Field(0.0, ge=-45, le=45, description="Initial yaw, bow to port")

    @property
    def displacement(self) -> tuple[float, ...]:
        """The six initial displacements in the order of `MOTIONS`, in metres and radians."""
        angles = (self.roll_deg, self.pitch_deg, self.yaw_deg)
        return (self.surge_m, self.sway_m, self.heave_m, *map(math.radians, angles))


class RunSpec(JudgingSpec):
    """One vessel at one speed in one sea, and how it is judged."""

    vessel: VesselKey = Field(
        description="The vessel file, relative to this file, or a table with its keys"
    )
    speed_kn: float = Field(
        0.0,
        ge=0,
        le=200,
        description="Speed through the water; in free running, that in calm water",
    )
    power_kw: float | None = Field(
        None,
        gt=0,
        le=1e6,
        description="Brake power, which sets the speed; give it in place of speed_kn",
    )
    wind_m_s: float | None = Field(
        None,
        ge=0,
        le=80,
        description="Wind speed; by default the wind that raises the sea",
    )
    wind_heading_deg: float | None = Field(
        None,
        ge=-360,
        le=360,
        description="Heading to the wind, 180 for a head wind; by default the heading to the sea",
    )
    duration_s: float = Field(
        gt=0,
        le=MAX_DURATION_S,
        description="Recorded time, after the start-up has died out; at most 1,000 hours",
    )
    seed: int = Field(1, ge=0, lt=2**63, description="Random seed of the wave realisation")
    time_step_s: float | None = Field(
        None,
        ge=1e-6,
        le=10,
        description="Time step of the integrator; by default chosen from the model",
    )
    nonlinear: bool = Field(
        True, description="Whether the hull's forces are nonlinear; false keeps them linear"
    )
    free_running: FreeRunning = Field("auto", description=FREE_RUNNING)
    depth_m: float | None = Field(
        None, ge=0.01, description="Water depth; leave it out for deep water"
    )
    restrain: tuple[Motion, ...] = Field(
        (), description="Degrees of freedom that are held fixed, as in a towing tank"
    )
    initial: InitialSpec = Field(
        InitialSpec(), description="Initial displacements, for a free decay test"
    )
    sea: tuple[SeaSpec, ...] = Field(
        min_length=1,
        max_length=16,
        description='The wave systems; for no waves, one with spectrum = "calm"',
    )

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if self.power_kw is not None and self.speed_kn:
            raise ValueError("speed_kn and power_kw both set the speed. Remove one of them")
        if self.power_kw is not None and "surge" in self.restrain:
            raise ValueError('power_kw leaves the speed free. Remove "surge" from restrain')
        for motion, key in zip(MOTIONS, InitialSpec.model_fields, strict=True):
            if motion in self.restrain and getattr(self.initial, key):
                raise ValueError(
                    f'restrain locks "{motion}", so [initial] cannot set {key}. Remove one of them'
                )
        if self.time_step_s is not None and self.time_step_s > self.duration_s:
            raise ValueError(
                f"time_step_s = {self.time_step_s:g} is longer than duration_s = "
                f"{self.duration_s:g}. Leave the step out, and it is chosen from the model"
            )
        return self

    @property
    def speed(self) -> float:
        """Speed through the water, in m/s."""
        return self.speed_kn * KNOT

    @property
    def depth(self) -> float:
        """Water depth in metres; infinite for deep water."""
        return self.depth_m or math.inf
