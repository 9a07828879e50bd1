"""Buoyancy of the lines at any attitude, and the attitude at which they float."""

from dataclasses import dataclass

import numpy as np

from hsmv_sim.arrays import Array, Index
from hsmv_sim.diagnostics import InputError
from hsmv_sim.vessel.lines import Lines


@dataclass(frozen=True)
class Attitude:
    """The draught, trim and heel of a vessel in calm water. Angles in radians."""

    draught: float  # amidships, on the centre plane, from the baseline
    trim: float = 0.0  # bow up
    heel: float = 0.0  # starboard down

    @property
    def rotation(self) -> Array:
        """The rotation matrix, (3, 3), from vessel axes to level axes."""
        ct, st, ch, sh = np.cos(self.trim), np.sin(self.trim), np.cos(self.heel), np.sin(self.heel)
        return np.array([[ct, -st * sh, -st * ch], [0, ch, -sh], [st, ct * sh, ct * ch]])

    def height(self, point: Array, midship_x: float) -> Array:
        """Height above the water of points in vessel axes, shape (..., 3)."""
        return np.asarray((point - np.array([midship_x, 0.0, self.draught])) @ self.rotation[2])

    def upright(self, outline: Array, ahead: float | Array) -> Array:
        """Transform points, (n, 2), of a section `ahead` of midships so that the water is z = 0."""
        y, z = outline[:, 0], outline[:, 1] - self.draught
        cos, sin = np.cos(self.heel), np.sin(self.heel)
        return np.column_stack([y * cos - z * sin, y * sin + z * cos + ahead * np.tan(self.trim)])


@dataclass(frozen=True, eq=False)
class Buoyancy:
    """The immersed part of the hulls at one attitude."""

    volume: float
    centre: Array  # (3,) centre of buoyancy, in vessel axes
    # (3, 3) integrals over the waterplane of the products of (1, x, y), in level axes whose origin
    # lies in the water amidships
    waterplane: Array
    wetted_area: float  # excluding transoms
    waterline_x: tuple[float, float]  # aft and fore end of the immersed hulls
    waterline_beam: float  # over all hulls

    @property
    def waterplane_area(self) -> float:
        return float(self.waterplane[0, 0])

    @property
    def length(self) -> float:
        return self.waterline_x[1] - self.waterline_x[0]


class Hydrostatics:
    """Hydrostatic properties of the lines at any attitude, by integration along section edges."""

    def __init__(self, lines: Lines) -> None:
        self.lines = lines
        self.midship_x = lines.midship_x
        found = [
            (i, h, loop)
            for h, hull in enumerate(lines.hulls)
            for i, loops in enumerate(hull.sections)
            for loop in loops
        ]
        counts = np.array([len(loop) for *_, loop in found])
        self._strip = np.repeat([i for i, _, _ in found], counts)
        self._hull = np.repeat([h for _, h, _ in found], counts)
        self._y, self._z = np.concatenate([loop for *_, loop in found]).T.copy()
        self._next = np.arange(len(self._y)) + 1  # the vertex at the end of each one's edge
        self._next[np.cumsum(counts) - 1] -= counts
        self._ahead, self._dx = lines.x[self._strip] - self.midship_x, lines.dx[self._strip]
        self.bottom, self.top = float(self._z.min()), float(self._z.max())

    def _wet_edges(self, attitude: Attitude) -> tuple[Index, Array, Array, Array, Array]:
        """The edges that reach the water: their indices, and y0, z0, y1, z1 of their wet parts."""
        cos, sin = np.cos(attitude.heel), np.sin(attitude.heel)
        y, z = self._y, self._z - attitude.draught
        heights = y * sin + z * cos + self._ahead * np.tan(attitude.trim)
        low = heights < 0
        wet = np.flatnonzero(low | low.take(self._next))
        y0, z0, y1, z1 = (
            values
            for at in (wet, self._next.take(wet))
            for values in (y.take(at) * cos - z.take(at) * sin, heights.take(at))
        )
        cut = np.flatnonzero((z0 < 0) != (z1 < 0))
        crossing = y0[cut] - z0[cut] / (z1[cut] - z0[cut]) * (y1[cut] - y0[cut])
        for across, up in ((y0, z0), (y1, z1)):
            dry = up[cut] >= 0
            across[cut[dry]], up[cut[dry]] = crossing[dry], 0.0
        return wet, y0, z0, y1, z1

    def volume(self, attitude: Attitude) -> float:
        wet, y0, z0, y1, z1 = self._wet_edges(attitude)
        return float(np.sum((y0 - y1) * self._dx.take(wet) * (z0 + z1) / 2))

    def at(self, attitude: Attitude) -> Buoyancy:
        """Buoyancy with the vessel held at `attitude`."""
        edges, y0, z0, y1, z1 = self._wet_edges(attitude)
        ahead, dx = self._ahead.take(edges), self._dx.take(edges)
        # Green's theorem, with integrands that vanish on the waterline.
        width = (y1 - y0) * dx
        volumes = -width * (z0 + z1) / 2
        volume = float(volumes.sum())
        moment_y = -np.sum(width * (2 * y0 * z0 + y0 * z1 + y1 * z0 + 2 * y1 * z1)) / 6
        moment_z = -np.sum(width * (z0 * z0 + z0 * z1 + z1 * z1)) / 6
        x, y, z = np.array([volumes @ ahead, moment_y, moment_z]) / max(volume, 1e-300)
        z -= x * np.tan(attitude.trim)
        cos, sin = np.cos(attitude.heel), np.sin(attitude.heel)
        centre = [x + self.midship_x, y * cos + z * sin, z * cos - y * sin + attitude.draught]

        stretch = 1 / np.cos(attitude.trim)
        basis = np.array([np.ones_like(ahead), ahead * stretch, (y0 + y1) / 2])
        waterplane = (basis * width * stretch) @ basis.T
        waterplane[2, 2] += stretch * np.sum(width * (y1 - y0) ** 2) / 12

        girths = np.hypot(y1 - y0, z1 - z0)
        wet = girths > 0
        ends, beam = (self.midship_x, self.midship_x), 0.0
        if wet.any():
            middle = ahead[wet] + self.midship_x
            ends = (float(np.min(middle - dx[wet] / 2)), float(np.max(middle + dx[wet] / 2)))
            afloat = np.concatenate([y0[wet & (z0 == 0)], y1[wet & (z1 == 0)]])
            beam = float(np.ptp(afloat)) if afloat.size else 0.0
        wetted = self._wetted_area(edges, girths, volumes / dx)
        return Buoyancy(volume, np.array(centre), waterplane, wetted, ends, beam)

    def _wetted_area(self, edges: Index, girths: Array, areas: Array) -> float:
        """The wetted area: girth integrated along the length, corrected for the surface's slope."""
        total, n = 0.0, len(self.lines.x)
        for h in range(len(self.lines.hulls)):
            own = self._hull[edges] == h
            girth = np.bincount(self._strip[edges[own]], girths[own], n)
            wet = girth > 0
            if wet.sum() > 1:
                area = np.bincount(self._strip[edges[own]], areas[own], n)
                growth = np.gradient(area[wet], self.lines.x[wet])
                total += float(np.hypot(girth[wet], growth) @ self.lines.dx[wet])
        return total

    @property
    def greatest_volume(self) -> float:
        """The volume of the hulls up to their decks."""
        return self.volume(Attitude(2 * self.top - self.bottom))

    def draught_for(self, volume: float, trim: float = 0.0, heel: float = 0.0) -> float:
        """The draught at which `volume`, less than `greatest_volume`, is displaced."""
        from scipy.optimize import brentq

        reach = abs(np.tan(trim)) * self.lines.dx.sum() / np.cos(heel)
        reach += abs(np.tan(heel)) * np.abs(self._y).max()
        return float(
            brentq(
                lambda draught: self.volume(Attitude(draught, trim, heel)) - volume,
                self.bottom - reach,
                self.top + reach + 1e-6 * (self.top - self.bottom),
                xtol=1e-13 * (self.top - self.bottom),
            )
        )

    def stiffness(self, attitude: Attitude, cog: Array) -> Array:
        """Restoring matrix of heave, roll and pitch about `cog`, divided by ρg: (3, 3)."""
        buoyancy = self.at(attitude)
        x, y, _ = attitude.rotation @ (cog - [self.midship_x, 0.0, attitude.draught])
        rise = np.array([[1.0, 0.0, 0.0], [-y, 0.0, 1.0], [x, -1.0, 0.0]])
        above = (attitude.rotation @ (buoyancy.centre - cog))[2]
        return np.asarray(
            rise @ buoyancy.waterplane @ rise.T + buoyancy.volume * above * np.diag([0, 1, 1])
        )

    def imbalance(self, attitude: Attitude, volume: float, cog: Array) -> Array:
        """Net heave force, roll moment and pitch moment of weight and buoyancy, divided by ρg."""
        buoyancy = self.at(attitude)
        x, y, _ = attitude.rotation @ (buoyancy.centre - cog)
        return np.array([buoyancy.volume - volume, buoyancy.volume * y, -buoyancy.volume * x])

    def float_freely(self, volume: float, cog: Array, *, upright: bool = False) -> Attitude:
        """The equilibrium attitude nearest to level, for a displaced `volume` and a given `cog`.

        `upright` holds the heel at zero. Raises `InputError` where there is no such attitude; the
        caller adds the file and the key.
        """
        if not 0 < volume < self.greatest_volume:
            raise InputError(
                f"the hulls must displace {volume:.4g} m³, and hold {self.greatest_volume:.4g} m³"
            )
        free = [0, 2] if upright else [0, 1, 2]
        scale = volume * np.array([1.0, *2 * [self.lines.dx.sum()]])
        trim = heel = 0.0
        for _ in range(80):
            attitude = Attitude(self.draught_for(volume, trim, heel), trim, heel)
            residual = self.imbalance(attitude, volume, cog)
            if np.all(np.abs(residual / scale)[free] < 1e-11):
                return attitude
            step = np.zeros(3)
            stiffness = self.stiffness(attitude, cog)[np.ix_(free, free)]
            step[free] = np.linalg.lstsq(stiffness, residual[free], rcond=None)[0]
            step /= max(1.0, np.abs(step[1:]).max() / 0.05)
            heel, trim = heel + step[1], trim - step[2]
            if max(abs(trim), abs(heel)) > np.radians(30):
                break
        raise InputError("the vessel finds no floating attitude within 30° of trim and heel")

    def metacentric_heights(self, attitude: Attitude, cog: Array) -> tuple[float, float]:
        """Transverse and longitudinal GM, at constant displacement."""
        matrix = self.stiffness(attitude, cog)
        heights = np.diag(matrix)[1:] - matrix[0, 1:] ** 2 / matrix[0, 0]
        transverse, longitudinal = heights / self.volume(attitude)
        return float(transverse), float(longitudinal)
