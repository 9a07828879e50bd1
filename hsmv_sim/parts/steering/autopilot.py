"""The autopilot's automatic gains, designed on the slow motions in sway and yaw."""

import math

import numpy as np

from hsmv_sim.arrays import Array, Records
from hsmv_sim.constants import GRAVITY
from hsmv_sim.dynamics.equations import Model
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.parts.base.body import ROLL, SWAY, YAW
from hsmv_sim.parts.base.part import Part

# The design weighs this error of course against the whole travel and the whole rate of the gear.
_COURSE_ERROR = math.radians(5)
_SWING = math.radians(10)
_DISTURBANCE = 3.0  # in ship lengths, over which the yaw moment of a stern sea keeps its sign
# The bounds of the proportional gain, and of the derivative gain times U / L.
_PROPORTIONAL, _DERIVATIVE = (0.1, 3.0), (0.01, 30.0)
_INTEGRAL = 0.05  # the integral gain over the proportional one, times L / U


class SlowSteering:
    """Drift, rate of turn, heading and gear angles, with the fluid memory at zero frequency.

    matrix : their rates, with the helm amidships.
    helm : the rates for a unit of helm.
    """

    def __init__(self, craft: OperatingPoint, model: Model, part: Part, gears: Records) -> None:
        motions = [
            SWAY,
            YAW,
            *[ROLL] * (craft.hull_replaced > 0),
        ]  # A planing hull yaws as it heels.
        free = model.body.free & np.isin(np.arange(6), motions)
        linear = craft.linearise(model.with_body(free=free))
        angles = model.offsets(part).states.start + np.arange(len(gears))
        states = linear.places(np.array([6 + YAW, YAW, *angles, 6 + SWAY, ROLL, 6 + ROLL]))
        states = states[states >= 0]
        slow = linear.slow_matrix()[np.ix_(states, states)]
        self.speed, self.length, self._gear = craft.path.speed, craft.vessel.length, gears[0]
        self.matrix, self.helm = slow, np.zeros(len(states))
        self.helm[2 : 2 + len(gears)] = (gears.highest > 0) / gears.lag

    def _command(self, gains: Array) -> Array:
        return -np.pad(gains[1::-1], (0, len(self.helm) - 2))

    def cost(self, gains: Array) -> float:
        """Return the cost of the gains, which is over 100 if they are unstable.

        A gear at its rate limit lags, and could then go on swinging after a large wave. So the
        gains must also suit a gear that takes as much longer as it needs for `_SWING`.
        """
        costs = [self._cost(gains, late) for late in (0.0, _SWING / self._gear.rate)]
        return costs[0] if costs[0] > 100 else min(sum(costs) / 2, 99.0)

    def _cost(self, gains: Array, late: float) -> float:
        """Return the logarithm of the weighted variances under a random yaw moment."""
        from scipy.linalg import solve_continuous_lyapunov

        closed = self.matrix + np.outer(self.helm, self._command(gains))
        closed[self.helm > 0] *= self._gear.lag / (self._gear.lag + late)
        growth = np.linalg.eigvals(closed).real.max() * self.length / self.speed
        if growth > -1e-9:
            return 100.0 + float(growth)
        # The moment has a slow part, and as much at the frequency of a wave of the hull's length.
        pushed, fading = np.eye(len(closed))[0], self.speed / (_DISTURBANCE * self.length)
        omega = math.sqrt(2 * math.pi * GRAVITY / self.length)
        quick = np.linalg.solve(1j * omega * np.eye(len(closed)) - closed, pushed)
        with_slow = np.block([[closed, pushed[:, None]], [0 * pushed, -fading]])
        noise = np.diag(np.append(0 * pushed, 2 * fading))
        covariance = solve_continuous_lyapunov(with_slow, -noise)[:-1, :-1]
        covariance += np.outer(quick, quick.conj()).real
        total = covariance[1, 1] / _COURSE_ERROR**2 + covariance[2, 2] / self._gear.highest**2
        total += closed[2] @ covariance @ closed[2] / self._gear.rate**2
        return math.log(max(total * (self.speed / self.length) ** 4, 1e-300))

    def design(self) -> tuple[Array, bool]:
        """Return the gains (3,) of least cost, and whether they hold the course."""
        from scipy.optimize import minimize

        units = np.array([1.0, self.length / self.speed])
        bounds = np.log([_PROPORTIONAL, _DERIVATIVE])

        def cost(logs: Array) -> float:
            return self.cost(units * np.exp(logs))

        grid = np.stack(
            np.meshgrid(*np.linspace(bounds[:, 0], bounds[:, 1], 5).T), axis=-1
        ).reshape(-1, 2)
        best = minimize(cost, min(grid, key=cost), method="SLSQP", bounds=bounds, tol=1e-10)
        # Rounding keeps the search's last digits from reaching the gains of other parts.
        proportional, derivative = units * np.exp(best.x.round(3))
        # A loop that is slower than the hull gets an integral that is slower still.
        integral = _INTEGRAL * proportional / max(units[1], derivative / proportional)
        return np.array([proportional, derivative, integral]), bool(best.fun < 100)
