"""What may limit the wave height besides a criterion, and the cases in which a study seeks it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.assess.confidence import TAIL
from hsmv_sim.calm_water.air import Wind, wind_drag, wind_of_sea
from hsmv_sim.constants import GRAVITY, KNOT
from hsmv_sim.dynamics.held_path import SURF_RIDING_FROUDE
from hsmv_sim.execution.free_running import ABAFT
from hsmv_sim.execution.study_inputs import StudyInputs
from hsmv_sim.operability_study.screening import HIGHEST, LinearSea
from hsmv_sim.sea.dispersion import wavenumber
from hsmv_sim.sea.realisation import MAX_HS_OVER_DEPTH, MAX_STEEPNESS

# Causes of a limit other than a criterion. CAPSIZE, OFF_COURSE and RANGE are such causes too.
SPEED_LOSS, UNSTABLE = "speed loss", "unstable in calm water"
STEEPEST, NOT_JUDGED = "steepest sea", "not judged"

_BREAKING = 0.2  # Hs / L at which the highest waves are a third of the vessel's length
_TOLERANCE = 0.06  # the relative half-width sought for a statistic's 95 % confidence interval
_RARE = 0.08  # a period with a smaller share of the climate has a wider tolerance
_RARE_TOLERANCE = 0.15  # the widest
# From the median of an extreme value to the top of its interval, in Gumbel scale parameters.
GUMBEL_UPPER = math.log(math.log(0.5) / math.log(1 - TAIL))


def highest_sea(length: float, depth: float | None) -> float:
    """The highest Hs that the model covers. Above it waves break on the vessel or on the bottom."""
    return min(_BREAKING * length, MAX_HS_OVER_DEPTH * (depth or math.inf), HIGHEST)


def steepest(tp: Array, depth: float | None) -> Array:
    """The Hs of the steepest sea that can exist at each peak period."""
    return np.asarray(MAX_STEEPNESS * 2 * np.pi / wavenumber(2 * np.pi / tp, depth or np.inf))


@dataclass(frozen=True, eq=False)
class Column:
    """The sea states of one peak period: a column of the scatter diagram."""

    tp: float
    heights: Array  # Hs of the cells that domain = "time" simulates
    share: float | None  # its probability in the climate; None without a climate
    top: float  # the highest sea that is tried

    @property
    def tolerance(self) -> float:
        rarity = 1.0 if self.share is None else _RARE / max(self.share, 1e-9)
        return float(np.clip(_TOLERANCE * math.sqrt(rarity), _TOLERANCE, _RARE_TOLERANCE))


@dataclass(frozen=True, eq=False)
class Search:
    """The work of finding the limiting wave heights at one speed and heading."""

    inputs: StudyInputs
    speed: float
    heading_deg: float
    columns: Sequence[Column]
    domain: str
    seeds: int
    duration: float | None
    speed_loss: float  # the share of the speed that may be lost
    maps_events: bool = True  # whether each event of stern seas is followed above the lowest limit


def may_broach(speed_kn: float, heading_deg: float, length: float) -> bool:
    """Whether the vessel is fast enough to surf-ride, with the waves from abaft the beam."""
    fast = speed_kn * KNOT / math.sqrt(GRAVITY * length) > SURF_RIDING_FROUDE
    return fast and math.cos(math.radians(heading_deg)) > ABAFT


def spare_thrust(inputs: StudyInputs, speed: float) -> float:
    """The thrust at full power less the calm-water resistance, in N; infinite if not known."""
    curve = inputs.curve()
    if curve is None or speed <= 0 or math.isinf(curve.drive.most_power):
        return math.inf
    calm = curve.exact(speed)
    pushes = curve.drive.effects(calm.running.attitude)[:, 0]
    return float(pushes @ curve.drive.thrusts(speed, curve.drive.most_power)) - calm.total


def speed_loss_hs(linear: LinearSea, tp: float, spare: float, factor: float = 0.0) -> float:
    """The Hs at which the added resistance of waves and wind uses up the `spare` thrust.

    `factor` times Hs² is added to the resistance of linear theory.
    """
    heights = np.geomspace(1e-3, HIGHEST, 60)
    extra = (linear.added_resistance(1.0, tp) + factor) * heights**2
    speed, heading = np.array(linear.speed), math.radians(linear.heading_deg)
    winds = (Wind(wind_of_sea(hs), heading) for hs in heights)
    extra += [float(wind_drag(linear.inputs.vessel, speed, wind)) for wind in winds]
    return float(np.interp(spare, np.maximum.accumulate(extra), heights)) if spare > 0 else 0.0
