"""The interface of a part: what it gives the equations of motion, and what else it may give."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from enum import IntEnum
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self

import numpy as np

from hsmv_sim.arrays import Array, Complex
from hsmv_sim.sea.waves import Waves
from hsmv_sim.vessel.hydrostatics import Attitude
from hsmv_sim.vessel.vessel import Vessel

if TYPE_CHECKING:
    from hsmv_sim.dynamics.equations import Model
    from hsmv_sim.dynamics.linear_response import LinearResponse
    from hsmv_sim.dynamics.operating_point import OperatingPoint
    from hsmv_sim.hydro.running import RunningAttitude


class State(NamedTuple):
    """A state of a part. It is zero in steady running, where every simulation starts.

    scale : its usual size, of which the linear model's finite differences take a small share.
    kind : "coupled" is always right, and the other two make the linear model cheaper. The rate of a
        "lag" depends on no other lag. An "oscillator" is half of a complex state that only coupled
        states drive; a part lists all its real halves, and then the imaginary ones in their order.
    limits, rate_limit : the bounds that the kernel keeps it within. The integrator takes care not
        to extrapolate beyond them.
    mode : the name of the natural mode in which this state takes the largest part, if it has one.
    stiffens : the motion whose spring that mode is, so that the two share a pair of roots.
    """

    name: str
    scale: float = 1.0
    kind: Literal["coupled", "lag", "oscillator"] = "coupled"
    limits: tuple[float, float] = (-math.inf, math.inf)
    rate_limit: float = math.inf
    mode: str | None = None
    stiffens: int | None = None


class NoParameters(NamedTuple):
    """The parameters of a part that needs none."""


class Output(NamedTuple):
    """A value that a part's kernel sets at every step, and that the run stores."""

    name: str
    unit: str = "1"
    description: str = ""


class Command(NamedTuple):
    """A value that a controller may set. The kernel receives `scale` times it, plus `offset`.

    refusal : why it cannot be commanded in this run, with the cure; None if it can.
    """

    name: str
    scale: float = 1.0
    offset: float = 0.0
    refusal: str | None = None


class SlamPlace(NamedTuple):
    """A place at which slams are counted.

    threshold : the impact force that makes a slam, over the vessel's weight.
    output : the first of the part's four outputs that hold the place's `IMPACT`.
    """

    name: str
    threshold: float
    output: int


# A place's impact force, and at the station that takes most of it, the x from the centre of
# gravity, the relative velocity and the pressure.
IMPACT = ("force", "x", "velocity", "pressure")


class Block(NamedTuple):
    """Some successive steps of a simulation, from which a part makes its series."""

    outputs: Array  # (samples, the part's own outputs)
    motions: Array  # (samples, 18) the motions, their rates and their accelerations
    path_speed: float
    series: Mapping[str, Array]  # of the motions, the points and the earlier parts


class Instability(NamedTuple):
    """What a part knows of an unstable vessel: a clause for what happens, and the cure."""

    symptom: str | None
    cure: str


class Tuning(IntEnum):
    """The order in which parts design their gains. Each sees the gains of those before it."""

    COURSE_KEEPING = 1
    DAMPING = 2
    FLAPS = 3
    LOUVRES = 4
    LAST = 5


class SteadyLoad(NamedTuple):
    """What a part does at the running attitude, in N and N m.

    lift, moment : the weight and the bow-down moment of which it relieves the hulls.
    drags : its components of the calm-water resistance, by name.
    lifts : the lift of each of its surfaces, by name.
    """

    lift: float
    moment: float
    drags: dict[str, float]
    lifts: dict[str, float]


class SteadyLift(ABC):
    """A part's steady force at any attitude, which the search for the running attitude needs."""

    can_fly: bool  # whether it may lift a planing hull clear of the water

    @abstractmethod
    def force(self, speed: float, attitude: Attitude) -> Array:
        """Return the force (6,) at the centre of gravity, in calm water."""

    @abstractmethod
    def held_attitude(self, speed: float) -> Attitude | None:
        """Return the attitude at which its control holds the vessel; None if forces decide."""

    @abstractmethod
    def load(self, running: "RunningAttitude") -> SteadyLoad: ...


class Part:
    """A source of forces on the rigid body, with any states of its own.

    A part needs a `name` and a `kernel`. All else has a default that does nothing.

    name : names it in messages, and the group of its series.
    parameters : a named tuple of numbers and arrays. Tuning changes the model's copy, not this one.
    kernel : a function `kernel(parameters, body, own)` that numba can compile. It adds to
        `body.force` and `body.mass`, and sets `own.rates` and `own.outputs`.
    states, outputs, commands : what `own` holds.
    channels : the number of wave channels, the linear functions of the sea that `transfer` gives.
    max_step_s : the longest time step that the kernel allows, beyond what its linear model shows.
    """

    name: str
    parameters: Any = NoParameters()
    kernel: Callable[..., None]
    states: Sequence[State] = ()
    outputs: Sequence[Output] = ()
    commands: Sequence[Command] = ()
    channels: int = 0
    max_step_s: float = math.inf

    # What the operating point needs to know.
    steady_force: Array | None = None  # (6,) with which it carries the vessel in calm water
    is_hull = False  # whether its forces are among those that a captive test of the hulls measures
    replaces_hull = 0.0  # the share of the hulls' forces that it gives in their place
    added_inertia: Array | float = 0.0  # (6,) its added mass at infinite frequency
    section_size: float | None = None  # a length of the order of the draught
    needs_exact_kinematics = False
    is_device = True  # A decay test is made without devices, so damping is fitted without them.
    is_nearly_linear = False  # whether a study may trust the linear model in small motions
    tuning = Tuning.LAST

    # What a simulation needs to know.
    channel_scales: Array | None = None  # the usual size of each; by default that of a section
    highest_frequency = 0.0  # in rad/s; waves that are met up to it are kept, however small
    allows_multistep = True
    frees_speed = False  # whether it drives the vessel, whose speed then follows from the forces
    drag_series: str | None = None  # the series of a resistance that linear theory lacks
    has_large_drag = False  # whether that resistance is worth a simulation before the run
    own_drag: str | None = None  # the component of the calm-water resistance that its kernel has
    calm_drag = 0.0  # the value of that series in calm water
    slam_places: Sequence[SlamPlace] = ()

    is_users = True  # whether it comes from outside this package, so that its kernel is checked
    in_path_axes = False  # see `Body`; a user's part always is

    # The tolerance, relative, on the RMS values from which `equivalent` is found.
    equivalent_tolerance = 1e-4
    linear_runs_use_equivalent = False

    def __init_subclass__(cls) -> None:
        if "is_users" not in vars(cls):
            cls.is_users = not cls.__module__.startswith("hsmv_sim.")

    @classmethod
    def build(cls, craft: "OperatingPoint") -> Self | None:
        """Return the part of a vessel that has one. `craft.parts` holds those built before it."""
        return None

    @classmethod
    def steady_lift(cls, vessel: Vessel) -> SteadyLift | None:
        """Return the steady force of a part on which the running attitude depends."""
        return None

    @property
    def group(self) -> str:
        """The group of the run file in which the part's series are stored."""
        return f"parts/{self.name}" if self.is_users else self.name

    def transfer(self, waves: Waves) -> Complex:
        """Return the channels' transfer functions (waves, channels), per wave amplitude."""
        return np.zeros((len(waves), 0), complex)

    def series(self, block: Block) -> dict[str, Array]:
        """Return the series that are stored, by their paths in the run file."""
        names = (f"{self.group}/{output.name}" for output in self.outputs)
        return dict(zip(names, block.outputs.T, strict=True))

    def tune(self, craft: "OperatingPoint", model: "Model") -> "Model":
        """Return `model` with this part's gains, designed from `craft.linearise`."""
        return model

    def retune(self, craft: "OperatingPoint", model: "Model") -> "Model":
        """Return `model` with the gains revised, now that all other parts have theirs."""
        return model

    def longest_step(self, craft: "OperatingPoint", waves: Waves, transfer: Complex) -> float:
        """Return the longest step that resolves this part in these waves."""
        return self.max_step_s

    def linearised(self, parameters: Any) -> Any:
        """Return the parameters with which the kernel is differentiated."""
        return parameters

    def nonlinear_signals(
        self, parameters: Any, omega_e: Array, motions: Complex, channels: Complex
    ) -> Complex:
        """Return the responses (waves, n) on whose RMS the equivalent linear form depends."""
        return np.zeros((len(motions), 0), complex)

    def equivalent(self, parameters: Any, rms: Array, regular: bool) -> Any:
        """Return the equivalent linear form, for sinusoidal or Gaussian `nonlinear_signals`."""
        return parameters

    def with_free_speed(self, parameters: Any) -> Any:
        """Return the parameters for a run in which thrust and resistance decide the speed."""
        return parameters

    def with_free_course(self, parameters: Any) -> Any:
        """Return the parameters for free running, given those for a free speed."""
        return parameters

    def change_of_drag(self, craft: "OperatingPoint", speeds: Array) -> Array | float:
        """Return how much more its kernel drags at each steady speed than at the craft's own.

        A run at a given power takes this off the curve of resistance, so that it counts once.
        """
        return 0.0

    def added_resistance(self, craft: "OperatingPoint", waves: Waves, motions: Complex) -> Array:
        """Return the mean drag (waves,) per amplitude squared that follows from the motions."""
        return np.zeros(len(waves))

    def resistance_of_states(self, response: "LinearResponse") -> Array | float:
        """Return the mean drag per amplitude squared that follows from the part's own states."""
        return 0.0

    def check(self, craft: "OperatingPoint") -> None:
        """Warn of whatever lies outside the range of this part's theory."""

    def instability(self, craft: "OperatingPoint", modes: Sequence[str]) -> Instability | None:
        """Return advice for a vessel whose natural `modes` grow, if this part has any."""
        return None
