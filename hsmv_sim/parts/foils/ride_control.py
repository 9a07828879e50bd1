"""The gains of the ride control: the user's own, or designed from the linear model."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hsmv_sim.arrays import Array, Complex
from hsmv_sim.cache import disk_cache
from hsmv_sim.constants import GRAVITY, KNOT
from hsmv_sim.diagnostics import note, warn
from hsmv_sim.dynamics.equations import Model
from hsmv_sim.dynamics.linear import LinearModel
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.parts.base.actuator import MARGIN, RESERVE
from hsmv_sim.parts.base.body import HEAVE, PITCH, ROLL
from hsmv_sim.parts.foils.surfaces import Surfaces
from hsmv_sim.parts.hull.part import LEAST_MODELLED
from hsmv_sim.sea.channels import elevation_transfer
from hsmv_sim.sea.dispersion import encounter_frequency
from hsmv_sim.sea.realisation import quadrature
from hsmv_sim.sea.schema import SeaSpec
from hsmv_sim.sea.waves import Waves

# Gains have shape (actuators, 13): on the filtered wave, the six motions and their rates.
HEADINGS_DEG = (180, 135, 90, 45, 0)
_WAVES = 45  # wave components of the design sea at each heading
_LEAST_FROUDE = 0.1


def with_gains(model: Model, part: Surfaces, gains: Array) -> Model:
    parameters = model.parameters[part]
    actuators = parameters.actuators.copy()
    actuators.gains = gains
    return model.with_part(part, parameters._replace(actuators=actuators))


def _rise(arm: Array) -> Array:
    """Return how far (6,) a point rises for a unit of each motion."""
    return np.array([0.0, 0.0, 1.0, arm[1], -arm[0], 0.0])


def own_gains(part: Surfaces) -> Array:
    """Return the gains that the vessel file gives, in SI units and radians."""
    vessel, level, degree = part.vessel, part.attitude.rotation, np.degrees(1.0)
    gains = np.zeros((len(part.layout.actuators), 13))
    for row, actuator in zip(gains, part.layout.actuators, strict=True):
        if (given := part.layout.specs[actuator.surface].gains) is None:
            continue
        sensor = given.sensor_m or vessel.spec.control.sensor_m or vessel.cog
        rise = _rise(level @ (sensor - vessel.cog))
        row[0] = -given.height_per_m
        row[1:7] = given.heave_per_m * rise + given.height_per_m * _rise(part.height_sensor)
        row[7:] = given.heave_rate_per_m_s * rise
        row[[1 + PITCH, 7 + PITCH]] += degree * np.array(
            [given.pitch_per_deg, given.pitch_rate_per_deg_s]
        )
        on_roll = np.array([given.roll_per_deg, given.roll_rate_per_deg_s])
        row[[1 + ROLL, 7 + ROLL]] += degree * (actuator.side or 1.0) * on_roll
        row *= actuator.unit
    return gains


def design_gains(craft: OperatingPoint, model: Model, part: Surfaces) -> Array:
    """Return the gains of least acceleration in the design sea that keep `RESERVE` and `MARGIN`."""
    flying = craft.afloat < LEAST_MODELLED and not craft.hull_replaced
    vessel, control = part.vessel, part.vessel.spec.control
    if part.speed < _LEAST_FROUDE * np.sqrt(GRAVITY * vessel.length):
        note(f"Below Fn {_LEAST_FROUDE:g} the flaps have next to no force, and are held.")
        return np.zeros((len(part.flaps), 13))
    hs = control.design_hs_m or vessel.length / 20
    tp = control.design_tp_s or 3.7 * np.sqrt(vessel.length / GRAVITY)
    if control.design_hs_m is None or control.design_tp_s is None:
        note(
            f"The ride control is designed for seas {hs:.3g} m high, with a peak period of "
            f"{tp:.3g} s. Set [control] design_hs_m and design_tp_s for another sea."
        )
    open_loop = craft.linearise(model)

    def design() -> dict[str, Array]:
        nodes = quadrature([SeaSpec(hs_m=hs, tp_s=tp)])
        nodes = nodes.select(nodes.omega < 3.5 * 2 * np.pi / tp)
        cells = np.arange(len(nodes)) * _WAVES // len(nodes)
        omega = np.bincount(cells, nodes.omega) / np.bincount(cells)
        amplitude = np.sqrt(np.bincount(cells, nodes.amplitude**2))
        waves = Waves.of(omega, np.radians(HEADINGS_DEG)[:, None], amplitude, 0.0)
        loop = _Loop(model, part, flying, open_loop, waves, craft.transfer(waves))
        gains = loop.optimise(
            lambda trial: not craft.linearise(with_gains(model, part, trial)).growing.size
        )
        return {"gains": gains}

    points = [point.at_m for point in vessel.spec.point]
    key = [open_loop.matrix.astype(np.float32), part.parameters.actuators, points, hs, tp, flying]
    gains = disk_cache("gains", [*key, part.height_sensor], design)["gains"]
    if not np.isfinite(gains).all():
        warn(
            f"No gains were found that make the vessel stable at {part.speed / KNOT:.3g} kn, so "
            "its flaps are held. It needs flaps fore and aft, and to either side for roll."
        )
        return np.zeros_like(gains)
    return gains


class _Loop:
    """The open-loop vessel, with the feedback cut at the actuators' commands.

    The control acts as extra dampers and springs in heave, roll and pitch, whose forces are shared
    among the flaps by least squares. Their sizes are the parameters of the design.
    """

    def __init__(
        self,
        model: Model,
        part: Surfaces,
        flying: bool,
        linear: LinearModel,
        waves: Waves,
        transfer: Complex,
    ) -> None:
        vessel, level, actuators = part.vessel, part.attitude.rotation, part.parameters.actuators
        self.flying, self.waves, count = flying, waves, len(actuators)
        self.travel = np.minimum(-actuators.lowest, actuators.highest).clip(1e-6)
        self.rate = actuators.rate
        self.omega_e = encounter_frequency(waves.omega, waves.wavenumber, part.speed, waves.heading)
        self.unit = np.sqrt(GRAVITY / vessel.length)
        grid = np.geomspace(0.02 * self.unit, 6 / actuators.lag.min(), 70)
        # A flap at its rate limit lags far more than its actuator does. So the loop is kept weak
        # where the actuator begins to lag, or it might go on swinging after a large wave.
        self.quick = grid > 0.6 / actuators.lag.max()

        # Rows: the filtered wave, the motions, their rates, then the flaps.
        flaps = model.offsets(part).states.start + np.arange(count)
        rows = linear.places(np.concatenate([[flaps[-1] + 1], np.arange(12), flaps]))
        commands = np.zeros((linear.core, count))
        commands[rows[13:], np.arange(count)] = 1 / actuators.lag

        def picked(states: NDArray[Any]) -> Complex:
            return np.where((rows >= 0)[:, None], states[:, rows], 0.0)

        self.by_waves = picked(linear.states(self.omega_e, transfer)[..., None])
        self.by_commands = picked(np.linalg.solve(linear.system(self.omega_e), commands[None]))
        self.on_grid = picked(np.linalg.solve(linear.system(grid), commands[None]))[:, :13]

        # The accelerations that each flap gives, and the damping that the vessel has already.
        steady = (
            linear.matrix[: linear.core, : linear.core]
            + linear.memory(np.zeros(1, complex))[0].real
        )
        rates = rows[7 + HEAVE : 8 + PITCH]
        self.arms = np.array([1.0, *vessel.gyradii[:2]])
        effect = np.where((rates >= 0)[:, None], steady[np.ix_(rates, rows[13:])], 0.0)
        effect *= self.arms[:, None] * self.travel
        self.sharing = self.travel[:, None] * np.linalg.pinv(effect, rcond=0.02)
        self.damping = np.where(rates >= 0, np.maximum(-steady[rates, rates], self.unit), 0.0)
        self.sensor = _rise(part.height_sensor)

        people = [p for p in vessel.spec.point if p.role in ("bow", "bridge", "passenger", "work")]
        arms = [level @ (point.at_m - vessel.cog) for point in (vessel.spec.point[0], *people)]
        self.rises = np.array([_rise(arm) for arm in arms])
        self.swings = np.array([[0.0, 1.0, 0.0, -arm[2], 0.0, arm[0]] for arm in arms])
        # A flying craft must also keep its lifting foils under water.
        places, normals = part.parameters.strips.place, part.parameters.strips.normal
        depths = part.depths
        kept = flying & (np.abs(normals[:, 2]) > 0.9) & (depths > 0)
        self.depths = depths[kept]
        self.foil_rises = np.reshape([_rise(arm) for arm in places[kept]], (-1, 6))
        self.water = elevation_transfer(waves, *places[kept, :2].T)

    def gains(self, sizes: Array) -> Array:
        """Return the gains for three dampers, two heave-pitch cross dampers and three springs."""
        dampers = np.diag(sizes[:3] * self.damping)
        dampers[[0, 2], [2, 0]] = sizes[3:5] * np.sqrt(self.damping[0] * self.damping[2])
        springs = np.diag(sizes[5:] * (1 + sizes[:3]) * self.damping * self.unit)
        gains = np.zeros((len(self.travel), 13))
        gains[:, 1 + HEAVE : 2 + PITCH] = -self.sharing @ springs * self.arms
        gains[:, 7 + HEAVE : 8 + PITCH] = -self.sharing @ dampers * self.arms
        if self.flying:  # its height is held against the filtered wave, not the mean level
            gains[:, 0] = -gains[:, 1 + HEAVE]
        return gains

    def measures(self, gains: Array) -> tuple[float, Array]:
        """Return the variance of acceleration, and the share of each limit that is used.

        Every heading and every singular value has a share of its own. Taking only the worst would
        put kinks into the cost, and the search would stall at one, in a place set by rounding.
        """
        eye = np.eye(len(gains))
        loop = eye - gains @ self.by_commands[:, :13]
        commands = np.linalg.solve(loop, gains @ self.by_waves[:, :13])
        response = (self.by_waves + self.by_commands @ commands)[..., 0]
        motions, flaps, omega_e = response[:, 1:7], response[:, 13:], self.omega_e[:, None]

        def variances(values: NDArray[Any]) -> Array:
            """Return the variances (headings, n) of responses (waves, n)."""
            power = np.abs(values * self.waves.amplitude[:, None]) ** 2 / 2
            return np.asarray(power.reshape(len(HEADINGS_DEG), _WAVES, -1).sum(axis=1))

        sideways = GRAVITY * motions[:, ROLL, None] - omega_e**2 * (motions @ self.swings.T)
        acceleration = (
            variances(omega_e**2 * (motions @ self.rises.T)).sum() + 2 * variances(sideways).sum()
        )
        used = [
            variances(flaps) / self.travel**2,
            variances(omega_e * flaps) / self.rate**2,
            variances(self.water - motions @ self.foil_rises.T) / self.depths**2,
        ]
        scaled = self.travel[None] / self.travel[:, None]
        around = gains @ self.on_grid * scaled
        margins = np.linalg.svd(eye - around, compute_uv=False)
        quick = np.linalg.svd(around[self.quick], compute_uv=False)
        shares = RESERVE * np.sqrt(np.hstack(used)), MARGIN / margins, quick
        return float(acceleration), np.concatenate(shares, axis=None)

    def optimise(self, is_stable: Callable[[Array], bool]) -> Array:
        """Return the best gains that are stable, or NaN if there are none."""
        from scipy.optimize import minimize

        springs = 0.5 if self.flying else 0.0
        shape = np.array([0.3, 0.3, 0.3, 0.0, 0.0, springs, springs, springs])
        scales = (1.0, 2.0, 4.0, 0.5, 0.2, 8.0, 0.0)
        start = next((s * shape for s in scales if is_stable(self.gains(s * shape))), None)
        if start is None:
            return np.full_like(self.gains(shape), np.nan)
        reference = self.measures(self.gains(start))[0] + 1e-300

        def cost(sizes: Array) -> float:
            acceleration, used = self.measures(self.gains(sizes))
            beyond = np.sum(np.maximum(used - 1, 0.0) ** 2)
            # A slight price on the gains themselves settles those that the sea does not.
            return float(
                np.log(acceleration / reference + 1e-300) + 30 * beyond + 1e-3 * sizes @ sizes
            )

        # Springs may stiffen a vessel, never soften it, and a flying craft keeps half of its own.
        bounds = [(0.0, 30.0)] * 3 + [(-10.0, 10.0)] * 2 + [(size / 2, 30.0) for size in start[5:]]
        # A start far beyond the limits spoils the estimate of curvature, so it searches twice.
        best, options = start, {"ftol": 1e-9, "maxiter": 300}
        for _ in range(2):
            best = minimize(cost, best, method="SLSQP", bounds=bounds, options=options).x
        for share in (1.0, 0.7, 0.4):
            sizes = start + share * (best - start)
            if cost(sizes) <= cost(start) and is_stable(self.gains(sizes)):
                return self.gains(sizes)
        return self.gains(start)
