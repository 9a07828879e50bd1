"""The strips of a planing hull at its running attitude, and their wave channels."""

from functools import lru_cache

import numpy as np

from hsmv_sim.arrays import Array, Complex, Index, Records
from hsmv_sim.calm_water.chine import STEEPEST_RUN
from hsmv_sim.constants import GRAVITY
from hsmv_sim.hydro.running import RunningAttitude
from hsmv_sim.parts.base.part import Output, Part
from hsmv_sim.parts.hull.buoyancy import (
    STRIPS_PER_SLICE,
    centre_heights,
    cut_slices,
    surface_channels,
)
from hsmv_sim.parts.planing.kernel import CHANNELS, OUTPUTS, STRIP, Planing, planing_forces
from hsmv_sim.parts.slamming.entry import PLATE, as_wedge
from hsmv_sim.parts.slamming.stations import water_channels
from hsmv_sim.parts.slamming.wetting import STEEPEST_BUTTOCK, WAGNER, section_sides
from hsmv_sim.sea.channels import resolved_share
from hsmv_sim.sea.waves import Waves
from hsmv_sim.vessel.lines import HullLines, Lines
from hsmv_sim.vessel.vessel import Vessel

# A plate loses the added mass of 0.425 of its breadth, half at each end (Pabst 1930). This is the
# length of the transom correction, in beams, that loses as much.
_END_LOSS = 0.425 / 2 * 2.5 / np.log(2)
_FAIRED = 0.04  # of the length; the deadrise is smoothed over it before it is differentiated


def _bottom(lines: Lines, hull: HullLines) -> tuple[Index, Array]:
    """Return a hull's sections from the foot of its transom forward, and their keel heights.

    The water leaves a planing hull at that foot, and never meets the face of a raked transom.
    """
    present = np.array([i for i, loops in enumerate(hull.sections) if loops])
    lowest = np.array([np.vstack(hull.sections[i])[:, 1].min() for i in present])
    raked = np.diff(lowest) < -STEEPEST_RUN * np.diff(lines.x[present])
    foot = int(np.flatnonzero(raked[: len(present) // 8]).max(initial=-1)) + 1
    return present[foot:], lowest[foot:]


def _aft_edge(lines: Lines, strip: int) -> float:
    return float(lines.x[strip] - lines.dx[strip] / 2)


def _faired(values: Array, x: Array) -> Array:
    """Return `values` (strips, 2) smoothed along the hull; a straight line stays as it is."""
    from scipy.ndimage import gaussian_filter1d

    extended = np.pad(values, ((len(x) - 1,) * 2, (0, 0)), mode="reflect", reflect_type="odd")
    return np.asarray(gaussian_filter1d(extended, _FAIRED * len(x), axis=0)[len(x) - 1 :][: len(x)])


@lru_cache(maxsize=8)
def _strips(vessel: Vessel) -> tuple[Records, Array]:
    """Return `Planing.strips` and `Planing.wetting`. A strip takes the section at its middle."""
    lines, spec = vessel.lines, vessel.spec.planing
    blocks, tables = [], []
    for hull in lines.hulls:
        present, lowest = _bottom(lines, hull)
        edges = np.linspace(_aft_edge(lines, present[0]), lines.extent(hull)[1], spec.strips + 1)
        middles = (edges[1:] + edges[:-1]) / 2
        nearest = present[np.abs(lines.x[present] - middles[:, None]).argmin(axis=1)]
        rows = np.zeros(len(edges), STRIP).view(np.recarray)
        rows.x, rows.length[:-1] = edges - vessel.cog[0], np.diff(edges)
        wetting, x = [], np.concatenate([edges[:1], lines.x[present], edges[-1:]])
        lowest = np.pad(lowest, 1, mode="reflect", reflect_type="odd")
        lowest[[0, -1]] = (lowest[[0, -1]] + lowest[[1, -2]]) / 2  # half a strip beyond the last
        for row, i in zip(rows, nearest, strict=False):
            keel, *sides = section_sides(hull.sections[i])
            row.y = keel[0] - vessel.cog[1]
            for n, side in enumerate(sides):
                cosine = 1 / np.hypot(1.0, side.deadrise)
                row.deadrise[n], row.girth[n] = side.deadrise, 1 / cosine
                row.cross_flow[n] = spec.cross_flow_coefficient * cosine
                row.half_beam[n] = side.half_beam
                wedge = as_wedge(side, vessel.spec.slamming)
                for name, value in wedge._asdict().items():
                    row[name][n] = value
                wetting.append(side.table * [1, WAGNER / wedge.pile_up])
        rows.cross_flow *= vessel.density / 2
        slopes = np.diff(np.interp(edges, x, lowest)) / np.diff(edges)
        rows.z[:-1] = np.interp(middles, x, lowest) - vessel.cog[2]
        rows.y[-1], rows.z[-1] = rows.y[-2], rows.z[-2]
        rows.slope[:-1] = np.clip(slopes, -STEEPEST_BUTTOCK, STEEPEST_BUTTOCK)
        rows.bend[:-1] = np.gradient(rows.slope[:-1], middles)
        rows.pile_up[-1], faired = WAGNER, _faired(rows.deadrise[:-1], middles)
        room = (STEEPEST_BUTTOCK - np.abs(rows.slope[:-1, None])) / rows.half_beam[:-1].clip(1e-9)
        rows.warp[:-1] = np.clip(np.gradient(faired, middles, axis=0), -room, room)
        rows.twist[:-1] = np.gradient(rows.warp[:-1], middles, axis=0)
        blocks.append(rows)
        tables += [*wetting, 0 * wetting[0], 0 * wetting[0]]
    return np.concatenate(blocks).view(np.recarray), np.array(tables)


class PlaningStrips(Part):
    """A planing hull's strips before balancing, with no friction or thrust."""

    name, kernel = "planing", staticmethod(planing_forces)
    outputs = tuple(map(Output, OUTPUTS))
    parameters: Planing

    def __init__(self, running: RunningAttitude) -> None:
        self.running, vessel = running, running.vessel
        strips, wetting = _strips(vessel)
        strips, hulls = strips.copy(), running.hulls
        beam = hulls.beam[hulls.stern[0], 0]
        strips.share = self._relief(strips.x + strips.length / 2, _END_LOSS * beam)
        reach = vessel.spec.transom.relief_factor * running.speed * np.sqrt(beam / GRAVITY)
        share = self._relief(vessel.lines.x - vessel.cog[0], reach)
        share = share[:, None] * np.ones(hulls.area.shape)
        outlines = running.outlines_of(vessel.lines)
        slices = cut_slices(hulls, outlines, share, vessel.density * GRAVITY)[0]
        order = np.flatnonzero(strips.length)[np.argsort(strips.x[strips.length > 0])]
        # Hydrostatic pressure acts on a wedge at a third of its half-breadth.
        warped = (strips.warp[order] / np.sqrt(strips.deadrise[order]) / 3).mean(axis=1)
        bottom, warped = (
            np.interp(slices.x, (strips.x + strips.length / 2)[order], each)
            for each in (strips.slope[order], warped / np.sqrt(STRIPS_PER_SLICE * hulls.dx.mean()))
        )
        bottom += np.tan(running.attitude.trim)
        slopes = np.column_stack([bottom, centre_heights(slices), warped])
        level = running.attitude.rotation
        self._places = np.column_stack([strips.x, strips.y, strips.z]) @ level.T
        self.unit = self.parameters = Planing(
            cog_height=running.cog_height,
            added_mass=vessel.density * PLATE,
            friction=0.0,
            sprayed=0.0,
            roll_damping=0.0,
            heel_yaw=0.0,
            held=True,
            driving=np.zeros(6),
            lift=0.0,
            to_vessel=level.T,
            strips=strips,
            wetting=wetting,
            slices=slices,
            slopes=slopes,
        )
        self.channels = CHANNELS * len(strips) + 2 * len(slices.x) + 1

    def _relief(self, x: Array, reach: float) -> Array:
        """Return the share of a pressure that falls to the transom over `reach` (Garme 2005)."""
        vessel = self.running.vessel
        if not vessel.spec.planing.transom_relief:
            return np.ones(len(x))
        stern = _strips(vessel)[0].x.min()
        return np.asarray(np.tanh(2.5 * np.maximum(x - stern, 0.0) / max(reach, 1e-9)))

    def with_factors(self, added_mass: float, buoyancy: float, friction: float) -> Planing:
        unit = self.unit
        slices = unit.slices._replace(weight_density=buoyancy * unit.slices.weight_density)
        return unit._replace(
            added_mass=added_mass * unit.added_mass, friction=friction, slices=slices
        )

    def transfer(self, waves: Waves) -> Complex:
        water = water_channels(waves, *self._places.T[:2])
        height, across = water[..., :1], np.sin(waves.heading)[:, None, None]
        k, omega = waves.wavenumber[:, None, None], waves.omega[:, None, None]
        flow = GRAVITY * k / omega * height
        sideways = [
            -1j * k * across * height,
            flow * across,
            flow * np.cos(waves.heading)[:, None, None],
        ]
        strips = np.concatenate([water, *sideways], axis=-1)
        strips *= resolved_share(waves, self.parameters.strips.length.max())[:, None, None]
        slices, volume = (
            surface_channels(self.parameters.slices, waves),
            self.parameters.slices.volume,
        )
        tilting = 1j * waves.omega * (slices[..., 1] @ volume) / volume.sum()
        flat = (each.reshape(len(waves), np.prod(each.shape[1:])) for each in (strips, slices))
        return np.column_stack([*flat, tilting])
