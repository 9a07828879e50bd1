"""A state-space radiation model, which gives the fluid memory of Cummins' equation.

The model is a bank of damped oscillators whose weights are fitted to the hull's radiation loads.
The poles are fixed by the hull's size, so the fit is linear: it is smooth in speed and in shape,
and it keeps every symmetry of the hull. No retardation function is truncated, since each decays by
itself.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hsmv_sim.arrays import Array, Complex

OSCILLATORS = 24
_HEAVE = 2
_RIDGE = 1e-4
_RESONANCE = 7.0  # in units of the lowest pole: about 2 sqrt(g / L), below heave and pitch


@dataclass(frozen=True, eq=False)
class Memory:
    """A fitted state-space model of the radiation loads.

    The velocity v of each motion drives one complex state for each pole: q' = pole * q + |pole| *
    v. The loads that oppose motions x are added_mass @ v' + damping @ v + stiffness @ x, plus the
    weighted states.
    """

    poles: Complex  # (oscillators,) in the upper left quadrant
    added_mass: Array  # (loads, motions)
    damping: Array
    stiffness: Array
    weights: Array  # (loads, motions, 2, oscillators) on the real and imaginary parts of q

    @property
    def steady_damping(self) -> Array:
        """The loads that oppose a steady unit velocity of each motion, (loads, motions)."""
        settled = _responses(self.poles, np.zeros(1))[0].real
        return np.asarray(self.damping + np.tensordot(self.weights, settled, 2))

    def radiation(self, omega: Array) -> Complex:
        """The model's loads opposing a unit of each motion, (len(omega), loads, motions)."""
        s = 1j * omega[:, None, None]
        states = np.tensordot(_responses(self.poles, omega), self.weights, ([1, 2], [2, 3]))
        return np.asarray(s * (s * self.added_mass + self.damping + states) + self.stiffness)


def oscillators(lowest: float, highest: float, count: int = OSCILLATORS) -> Complex:
    """Poles that cover a band of frequencies, rad/s. More poles give a longer memory."""
    # The spacing is even at the bottom of the band, and geometric at its top.
    knee = 4 * lowest
    places = np.geomspace(0.6 * lowest + knee, 1.1 * highest + knee, count)
    return np.asarray(-1.1 * np.gradient(places) + 1j * (places - knee))


def fit(poles: Complex, added_mass: Array, radiation: Callable[[Array], Complex]) -> Memory:
    """Fit the state-space model to `radiation`, a function like `Memory.radiation`.

    The least-squares fit is exact in value and slope at zero frequency, where nothing restores sway
    and yaw. Loads beyond the first six are the slices' parts of the heave force, and still add up
    to it.
    """
    ladder = np.concatenate([[0.0], poles.imag, poles.imag[-1] * np.array([1.3, 1.8, 2.5])])
    omega = np.interp(np.arange(3 * len(ladder) - 2) / 3, np.arange(len(ladder)), ladder)
    omega[0] = 1e-4 * omega[1]
    loads = radiation(np.append(0.0, omega))
    stiffness = loads[0].real
    impedance = (loads[1:] - stiffness) / (1j * omega[:, None, None])
    steady = impedance[0].real
    rest = impedance - steady - 1j * omega[:, None, None] * added_mass
    responses = _responses(poles, omega).reshape(len(omega), -1)
    # Errors are weighted relative to the inertia force, and below resonance to the restoring force.
    # At speed, strip theory has a cusp at zero frequency, and fitting it would ripple the whole
    # band.
    scale = np.hypot(omega, poles.imag[0] / 2) / (omega**2 + (_RESONANCE * poles.imag[0]) ** 2)
    scale[omega > poles.imag[-1]] /= 10
    basis = scale[:, None] * (responses - responses[0].real)
    target = scale[:, None] * rest.reshape(len(omega), -1)
    # Ridge regularisation keeps the fit smooth between and beyond the sampled frequencies.
    ridge = _RIDGE * np.diag(np.linalg.norm(basis, axis=0))
    q, r = np.linalg.qr(np.vstack([basis.real, basis.imag, ridge]))
    inverse = np.linalg.inv(r)
    best = q[: 2 * len(omega)].T @ np.vstack([target.real, target.imag])

    # Passivity: each motion's own damping may be negative only as far as the computed one is.
    dense = np.geomspace(poles.imag[0] / 30, 100 * poles.imag[-1], 60 * len(poles))
    gain = (_responses(poles, dense).reshape(len(dense), -1) - responses[0]).real @ inverse
    for motion in range(steady.shape[1]):
        least = np.minimum(np.interp(dense, omega, impedance[:, motion, motion].real), 0.0)
        least[dense > poles.imag[-1]] = 0.0
        column = best[:, motion * (steady.shape[1] + 1)]
        change = _least_change(gain, least - steady[motion, motion] - gain @ column)
        column += change
        if motion == _HEAVE and (parts := added_mass[6:, motion]).any():
            best[:, 6 * 6 + motion :: 6] += np.outer(change, parts / parts.sum())
    weights = inverse @ best
    damping = steady - (responses[0].real @ weights).reshape(steady.shape)
    weights = weights.T.reshape(*steady.shape, 2, len(poles))
    return Memory(poles, added_mass, damping, stiffness, weights)


def _least_change(matrix: Array, bounds: Array) -> Array:
    """Least-distance programming: the shortest x with matrix @ x >= bounds.

    The method is that of Lawson and Hanson (1974).
    """
    from scipy.optimize import nnls

    norms = np.linalg.norm(matrix, axis=1)
    size = np.max(bounds / norms)
    if size <= 0:
        return np.zeros(matrix.shape[1])
    system = np.vstack([matrix.T, bounds / size]) / norms
    unit = np.append(np.zeros(matrix.shape[1]), 1.0)
    residual = system @ nnls(system, unit, maxiter=50 * len(bounds))[0] - unit
    return np.asarray(-size * residual[:-1] / residual[-1])


def _responses(poles: Complex, omega: Array) -> Complex:
    """Frequency responses of the states' real and imaginary parts, (len(omega), 2, oscillators)."""
    s = 1j * omega[:, None]
    upper, lower = np.abs(poles) / (s - poles), np.abs(poles) / (s - poles.conj())
    return np.stack([(upper + lower) / 2, (upper - lower) / 2j], axis=1)
