"""Cross-flow drag, and the change of the hulls' lift with their immersion, in free running.

A hull whose bow digs in while its stern lifts loses its directional stability, which is how a fast
craft broaches. Both forces are of second order, so the linear model does not feel them.
"""

import math
from typing import Any, NamedTuple, Self

import numpy as np

from hsmv_sim.arrays import Array, Complex, Records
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
_LEAST_SLOPE = math.radians(10)  # a flatter bottom meets the cross-flow with its chine and side

# Stations run aft along each hull in turn. Places are from the centre of gravity, in level axes.
STATION = np.dtype(
    [
        ("x", "f8"),
        ("y", "f8"),
        ("keel", "f8"),  # its z
        ("length", "f8"),
        ("depth", "f8"),  # from keel to deck
        ("draught", "f8"),  # that for which the hull part was computed
        ("deadrise", "f8"),  # in radians
        ("girth", "f8"),  # of one side of a V bottom with that deadrise, out to the full beam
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
    planing: float  # the share of the drag that acts as a pressure on a V bottom


@inner
def _push(body: Body, x: float, z: float, force: float) -> None:
    body.force[SWAY] += force
    body.force[ROLL] -= z * force
    body.force[YAW] += x * force


@inner
def _on_v_bottom(s: Any, depth: float, heel: float) -> tuple[float, float]:
    """Return the draught that a V section sets against a skid, and the moment of that draught.

    The keel lies at `depth` when upright, and the `heel` raises the leading side. The pressure is
    even and acts along the normal, so the leading bottom heels the hull into its turn. Heeled past
    its deadrise, the hull skids on its other bottom too, which rights it.
    """
    depth += s.keel * (1 - math.cos(heel))
    slope = math.sin(min(max(s.deadrise + heel, _LEAST_SLOPE), math.pi / 2))
    wet, foot = min(max(depth, 0.0), s.depth), -s.keel * math.sin(s.deadrise)
    bottom = min(wet, s.girth * slope)
    moment = bottom * (bottom / slope / 2 - foot) / slope
    moment += (wet - bottom) * (s.keel + (bottom + wet) / 2)
    if heel > s.deadrise:
        dip = math.sin(heel - s.deadrise)
        girth = min(max(s.girth + depth / dip, 0.0), s.girth)
        wet += girth * dip
        moment -= girth * (s.girth - girth / 2 - foot) * min(dip / math.sin(_LEAST_SLOPE), 1.0)
    return wet, moment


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
        pressure = -p.drag * s.length * drift * abs(drift)
        _push(body, s.x, s.keel + draught / 2, (1 - p.planing) * draught * pressure)
        if p.planing > 0:
            heel = body.roll if drift > 0 else -body.roll
            wet, moment = _on_v_bottom(s, own.channels[2 * i] - keel, heel)
            _push(body, s.x, 0.0, p.planing * wet * pressure)
            body.force[ROLL] -= p.planing * moment * pressure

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
    that passes along the hull, and not that which a skid sweeps across it.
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
            momentum = hull.share * running.hulls.dx @ hull.drift_momentum[0].sum(axis=1)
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
        deadrise = float(np.mean([_deadrise(own) for own in points]))
        girth = (high - low)[0] / 2 / max(math.cos(deadrise), 1e-3)
        size = lines.dx[group].sum(), (high - low)[1], 0.0, deadrise, girth
        stations[n] = x, y, z, *size, n == 0
    return stations


def _deadrise(outline: Array) -> float:
    """Return the slope from the keel to the bottom at a quarter of the beam from it."""
    (y0, z0), (y1, z1) = outline.T, np.roll(outline, -1, axis=0).T
    out = np.ptp(y0) / 4
    y = y0.max() - out
    under = (np.minimum(y0, y1) <= y) & (y < np.maximum(y0, y1))
    heights = z0[under] + (z1 - z0)[under] * (y - y0[under]) / (y1 - y0)[under]
    return math.atan2(heights.min(initial=z0.max()) - z0.min(), out)
