"""A part without a force, which records the vessel's speed and its place on the wave."""

import math
from typing import NamedTuple

import numpy as np

from hsmv_sim.arrays import Array, Complex, Records
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.parts.base.body import Body, Own, tilt
from hsmv_sim.parts.base.part import Output, Part
from hsmv_sim.sea.channels import elevation_transfer
from hsmv_sim.sea.waves import Waves

OUTPUTS = ("speed", "speed_ratio", "drift", "wave_phase", "bow_immersion", "wave_slope")
STEM = np.dtype([("x", "f8"), ("y", "f8"), ("z", "f8")], align=True)


class Log(NamedTuple):
    """The channels are the pushing wave and its quadrature, then the height at each stem."""

    stems: Records  # the deck at each main hull's stem, from the centre of gravity in level axes
    cog_height: float
    calm_speed: float


def log_outputs(p: Log, body: Body, own: Own) -> None:
    sr, cr, sp, cp = tilt(body)
    speed, deepest = body.speed + body.surge_rate, -math.inf
    for n in range(len(p.stems)):
        stem = p.stems[n]
        height = p.cog_height + body.heave - stem.x * sp + (stem.y * sr + stem.z * cr) * cp
        deepest = max(deepest, own.channels[2 + n] - height)
    own.outputs[0] = speed
    own.outputs[1] = speed / p.calm_speed if p.calm_speed else 0.0
    own.outputs[2] = -math.degrees(math.atan2(body.sway_rate, speed + 1e-9))
    own.outputs[3] = math.degrees(math.atan2(own.channels[1], own.channels[0]))
    own.outputs[4], own.outputs[5] = deepest, math.hypot(own.channels[0], own.channels[1])


class LogPart(Part):
    name, kernel = "free_running", staticmethod(log_outputs)
    outputs = tuple(map(Output, OUTPUTS))
    parameters: Log

    def __init__(self, craft: OperatingPoint, calm_speed: float) -> None:
        stems = np.array([tuple(stem) for stem in _stems(craft)], STEM).view(np.recarray)
        self.parameters = Log(stems, craft.running.cog_height, calm_speed)
        self.channels, self._length = 2 + len(stems), craft.vessel.length

    def transfer(self, waves: Waves) -> Complex:
        """The waves from astern count by their mean slope over the hull, which is their push."""
        along = np.maximum(waves.wavenumber * np.cos(waves.heading), 0.0)
        push = along * np.exp(-((along * self._length) ** 2) / 24)
        stems = self.parameters.stems
        return np.column_stack([push, 1j * push, elevation_transfer(waves, stems.x, stems.y)])


def _stems(craft: OperatingPoint) -> list[Array]:
    vessel, lines = craft.vessel, craft.vessel.lines
    foremost, stems = max(lines.extent(hull)[1] for hull in lines.hulls), []
    for hull in lines.hulls:
        if lines.extent(hull)[1] < foremost - 0.1 * vessel.length:
            continue
        # A bulb or a wave-piercing bow lies low by design, so the highest deck forward counts.
        near = np.flatnonzero(lines.x > foremost - 0.25 * vessel.length)
        tops = [(np.vstack(hull.sections[i]), lines.x[i]) for i in near if hull.sections[i]]
        highest = max(points[:, 1].max() for points, _ in tops)
        slack = 0.01 * (highest - vessel.hydrostatics.bottom)
        points, x = [top for top in tops if top[0][:, 1].max() >= highest - slack][-1]
        stem = np.array([x, (points[:, 0].min() + points[:, 0].max()) / 2, points[:, 1].max()])
        stems.append(craft.running.attitude.rotation @ (stem - vessel.cog))
    return stems
