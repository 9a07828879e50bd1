"""Cross-flow drag, and the change of the hulls' lift with their immersion, in free running.

A hull whose bow digs in while its stern lifts loses its directional stability, which is how a fast
craft broaches. Both forces are of second order, so the linear model does not feel them.
"""

from typing import NamedTuple, Self

import numpy as np

from hsmv_sim.arrays import Complex, Records
from hsmv_sim.compiled import inner
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.hydro.running import RunningAttitude
from hsmv_sim.parts.base.body import ROLL, SWAY, YAW, Body, Own, tilt
from hsmv_sim.parts.base.part import Part
from hsmv_sim.parts.hull.part import HullPart
from hsmv_sim.parts.manoeuvring.schema import CUBIC
from hsmv_sim.sea.channels import elevation_transfer, orbital_transfer
from hsmv_sim.sea.waves import Waves
from hsmv_sim.vessel.lines import HullLines

_STATIONS = 10  # along each hull
_STEEP = 0.34  # the sine of a heel that equals a usual deadrise, 20°; an assumption

# Stations run aft along each hull in turn. Places are from the centre of gravity, in level axes.
STATION = np.dtype(
    [
        ("x", "f8"),
        ("y", "f8"),
        ("keel", "f8"),  # its z
        ("length", "f8"),
        ("depth", "f8"),  # from keel to deck
        ("draught", "f8"),  # that for which the hull part was computed
        ("is_bow", "f8"),  # 1 at the first station of a hull
    ],
    align=True,
)


class CrossFlow(NamedTuple):
    """The wave channels are the water's height and its flow to port, at each station in turn."""

    stations: Records
    cog_height: float
    drag: float  # per length, per draught and per square of the velocity
    added_mass: float  # sideways, per length and per square of the draught
    planing: float  # the share of the drag that acts on a planing bottom


@inner
def _push(body: Body, x: float, z: float, force: float) -> None:
    body.force[SWAY] += force
    body.force[ROLL] -= z * force
    body.force[YAW] += x * force


def cross_flow_forces(p: CrossFlow, body: Body, own: Own) -> None:
    """Add the drag, and the slender-body lift at the present draughts less that at the steady."""
    sin_roll, _, sin_pitch, _ = tilt(body)
    speed, turn = max(body.speed + body.surge_rate, 0.0), body.yaw_rate
    ahead = steady_ahead = 0.0
    for i in range(len(p.stations)):
        s = p.stations[i]
        keel = p.cog_height + body.heave + s.keel - s.x * sin_pitch + s.y * sin_roll
        draught = min(max(own.channels[2 * i] - keel, 0.0), s.depth)
        drift = body.sway_rate + s.x * turn - own.channels[2 * i + 1]
        steepened = min(max((sin_roll if drift > 0 else -sin_roll) / _STEEP, 0.0), 1.0)
        z = (1 - p.planing * (1 - steepened)) * (s.keel + draught / 2)
        _push(body, s.x, z, -p.drag * draught * s.length * drift * abs(drift))

        if s.is_bow:
            ahead = steady_ahead = 0.0
        added, steady = p.added_mass * draught**2, body.afloat * p.added_mass * s.draught**2
        growth = max(added - ahead, 0.0) - max(steady - steady_ahead, 0.0)
        z = s.keel + (draught + s.draught) / 4
        _push(body, s.x + s.length / 2, z, -speed * growth * (drift + turn * s.length / 2))
        _push(body, s.x, z, speed * (added - steady) * turn * s.length)
        ahead, steady_ahead = added, steady


class CrossFlowPart(Part):
    """The hulls' sideways forces of second order.

    A planing hull takes only the drag. Its strips follow the immersion, but know only the water
    that passes along the hull, and not that which a skid sweeps across it. On an upright V bottom
    that pressure acts near the centre of gravity. Its line falls to half the draught as a heel into
    the turn steepens the leading side.
    """

    name, kernel = "cross flow", staticmethod(cross_flow_forces)
    parameters: CrossFlow

    @classmethod
    def build(cls, craft: OperatingPoint) -> Self | None:
        hull, spec = craft.find(HullPart), craft.vessel.spec.manoeuvring
        has_hull = hull is not None or craft.hull_replaced > 0
        return cls(craft, hull) if has_hull and spec.empirical and craft.nonlinear else None

    def __init__(self, craft: OperatingPoint, hull: HullPart | None) -> None:
        vessel, spec = craft.vessel, craft.vessel.spec.manoeuvring
        running = hull.running if hull else craft.running
        stations = np.concatenate([_stations(craft.running, own) for own in vessel.lines.hulls])
        stations["draught"] = np.clip(
            -running.cog_height - stations["keel"], 0.0, stations["depth"]
        )
        drag = 0.0 if spec.gives(CUBIC) else vessel.density / 2 * spec.cross_flow_drag
        momentum = 0.0
        if hull:
            momentum = hull.share * running.hulls.dx @ hull.drift_momentum.sum(axis=1)
        squares = max(stations["length"] @ stations["draught"] ** 2, 1e-300)
        self.parameters = CrossFlow(
            stations.view(np.recarray),
            craft.running.cog_height,
            drag,
            max(momentum, 0.0) / squares,
            craft.hull_replaced,
        )
        self.channels = 2 * len(stations)

    def transfer(self, waves: Waves) -> Complex:
        s = self.parameters.stations
        flow = orbital_transfer(waves, s.x, s.y, s.draught / 2)[1]
        both = np.stack([elevation_transfer(waves, s.x, s.y), flow], axis=-1)
        return both.reshape(len(waves), self.channels)


def _stations(running: RunningAttitude, hull: HullLines) -> np.ndarray:
    vessel, lines = running.vessel, running.vessel.lines
    strips = np.flatnonzero([bool(loops) for loops in hull.sections])[::-1]
    groups = np.array_split(strips, min(_STATIONS, len(strips)))
    stations = np.zeros(len(groups), STATION)
    for n, group in enumerate(groups):
        points = [np.vstack(hull.sections[strip]) for strip in group]
        low, high = (np.mean([end(own, axis=0) for own in points], 0) for end in (np.min, np.max))
        keel = [np.average(lines.x[group], weights=lines.dx[group]), (low + high)[0] / 2, low[1]]
        x, y, z = running.attitude.rotation @ (keel - vessel.cog)
        stations[n] = x, y, z, lines.dx[group].sum(), (high - low)[1], 0.0, n == 0
    return stations
