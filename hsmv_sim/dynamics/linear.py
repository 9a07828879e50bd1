"""The linear model, found by differentiating the equations of motion at the running attitude."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hsmv_sim.arrays import Array, Complex, Index
from hsmv_sim.dynamics.equations import RIGID, Model

NEUTRAL = 1e-6  # of the fastest root; a root that grows more slowly counts as neutral
_NUDGE = 1e-7  # of a variable's usual size, for the finite differences
SECANT = 0.01  # likewise, for a secant
_JUMP = 100.0  # a tangent so many times as steep as the secant is that of a jump


class LinearModel:
    """The state-space model: rates = matrix @ state + forcing @ channels.

    Its states are the free motions and their rates (`rigid` of them), the parts' coupled states (up
    to `core`), their lags (up to `exact`), and then their oscillators. Only the core drives lags
    and oscillators, so together they act as its memory, and are eliminated by partial fractions.

    named : the states that name a natural mode, by their place in this model.
    """

    def __init__(self, model: Model, size: float) -> None:
        """`size` is a length of the order of the draught."""
        jacobian, declared = _jacobian(model, size), model.part_states

        def of_kind(kind: str) -> Index:
            return RIGID + np.flatnonzero([state.kind == kind for state in declared])

        coupled, lags, oscillators = map(of_kind, ("coupled", "lag", "oscillator"))
        owned = (model.offsets(part).states for part in model.parts)
        pairs = [oscillators[(oscillators >= s.start) & (oscillators < s.stop)] for s in owned]
        halves = np.hstack([np.zeros((2, 0), int), *(own.reshape(2, -1) for own in pairs)])
        self.motions = np.flatnonzero(model.body.free)
        self.rigid = 2 * len(self.motions)
        self.core = n = self.rigid + len(coupled)
        self.exact = end = n + len(lags)
        self._kept = kept = np.concatenate([self.motions, self.motions + 6, coupled, lags, *halves])
        self.named = {
            self.rigid + place: state
            for place, state in enumerate(declared[each - RIGID] for each in coupled)
            if state.mode
        }
        self.matrix, self.forcing = jacobian[np.ix_(kept, kept)], jacobian[kept, model.states :]

        # Each oscillator adds a pair of partial fractions, and each lag one.
        real, imaginary = self.places(halves)
        out = self.matrix[:n, real] - 1j * self.matrix[:n, imaginary]
        into = self.matrix[real, :n] + 1j * self.matrix[imaginary, :n]
        own_poles = self.matrix[real, real] + 1j * self.matrix[imaginary, real]
        poles, group = np.unique(own_poles, return_inverse=True)
        residues = np.zeros((len(poles), n, n), complex)
        np.add.at(residues, group, np.einsum("am,mb->mab", out, into))
        self._poles = np.concatenate([poles, poles.conj()])
        self._residues = np.concatenate([residues, residues.conj()]) / 2
        self.remembers = bool(np.abs(residues).max(initial=0.0) > 1e-7)
        self._lags, self._lag_poles = slice(n, end), np.diag(self.matrix)[n:end]
        self._lagging = np.einsum("am,mb->mab", self.matrix[:n, n:end], self.matrix[n:end, :n])

    def places(self, states: Index) -> Index:
        """Return where states of the equations of motion stand here; -1 for a locked motion."""
        places = np.full(max(self._kept.max(initial=0), states.max(initial=0)) + 1, -1)
        places[self._kept] = np.arange(len(self._kept))
        return places[states]

    def _of_oscillators(self, s: Complex, derivative: bool = False) -> Complex:
        fractions = 1 / (s[:, None] - self._poles)
        return np.tensordot(-(fractions**2) if derivative else fractions, self._residues, 1)

    def memory(self, s: Complex) -> Complex:
        """Return what the memory adds to `matrix` in a motion exp(s t): (len(s), core, core)."""
        lags = np.tensordot(1 / (s[:, None] - self._lag_poles), self._lagging, 1)
        return np.asarray(self._of_oscillators(s) + lags)

    def system(self, omega: Array) -> Complex:
        """Return the matrices (len(omega), core, core) that turn the states into their forcing."""
        n, s = self.core, np.asarray(1j * omega, dtype=complex)
        return np.asarray(s[:, None, None] * np.eye(n) - self.matrix[:n, :n] - self.memory(s))

    def states(self, omega_e: Array, transfer: Complex) -> Complex:
        """Return the response (waves, core), given the channels' `transfer` (waves, channels)."""
        lagged = transfer @ self.forcing[self._lags].T / (1j * omega_e[:, None] - self._lag_poles)
        forcing = transfer @ self.forcing[: self.core].T
        forcing += lagged @ self.matrix[: self.core, self._lags].T
        return np.asarray(np.linalg.solve(self.system(omega_e), forcing[..., None])[..., 0])

    def response(self, omega_e: Array, transfer: Complex) -> Complex:
        """Return the motions' response amplitude operators (waves, 6)."""
        motions = np.zeros((len(omega_e), 6), complex)
        motions[:, self.motions] = self.states(omega_e, transfer)[:, : len(self.motions)]
        return motions

    def _without_oscillators(self, on_states: NDArray[Any], on_rates: NDArray[Any]) -> NDArray[Any]:
        """Return the system (exact, exact), with these gains on the core in their place."""
        pad = (0, self.exact - self.core)
        matrix = self.matrix[: self.exact, : self.exact] + np.pad(on_states, pad)
        return np.linalg.solve(np.eye(self.exact) - np.pad(on_rates, pad), matrix)

    def frozen(self, omega: float) -> Array:
        """Return the system (exact, exact) with added mass and damping fixed as at `omega`."""
        value = self._of_oscillators(np.array([1j * omega]))[0]
        return self._without_oscillators(value.real, value.imag / omega)

    def near(self, s: complex) -> Complex:
        """Return the system (exact, exact) with the fluid memory replaced by its tangent at `s`."""
        at = np.array([s], dtype=complex)
        value, slope = self._of_oscillators(at)[0], self._of_oscillators(at, derivative=True)[0]
        return self._without_oscillators(value - s * slope, slope)

    def slow_matrix(self) -> Array:
        """Return the system (core, core), as if all of it were slow beside the memory."""
        n, zero = self.core, np.zeros(1, complex)
        steady = self.matrix[:n, :n] + self.memory(zero)[0].real
        inertia = np.eye(n) - self._of_oscillators(zero, derivative=True)[0].real
        return np.linalg.solve(inertia, steady)

    def slow_roots(self) -> Complex:
        """Return the roots of that system's motions alone."""
        return np.linalg.eigvals(self.slow_matrix()[: self.rigid, : self.rigid]).astype(complex)

    @cached_property
    def roots(self) -> Complex:
        """The eigenvalues of the whole system, including those of the fluid memory."""
        return np.linalg.eigvals(self.matrix).astype(complex)

    @property
    def growing(self) -> Complex:
        """The roots in the right half-plane."""
        return self.roots[self.roots.real > NEUTRAL * np.abs(self.roots).max()]


def _jacobian(model: Model, size: float) -> Array:
    """Return the rates' derivatives (states, states + channels), by central differences."""
    scales: list[Any] = [
        np.tile(np.repeat([size, 1.0], 3), 2),
        [state.scale for state in model.part_states],
    ]
    for part in model.parts:
        own = part.channel_scales
        scales.append(np.full(part.channels, size) if own is None else own)
    sizes = np.concatenate(scales)
    parameters = {part: part.linearised(own) for part, own in model.parameters.items()}
    model = replace(model, parameters=parameters)

    def slopes(share: float, count: int) -> Array:
        nudges = share * np.vstack([np.diag(sizes)[:count], -np.diag(sizes)[:count]])
        rates = model.evaluate(*np.hsplit(nudges, [model.states])).rates
        return np.asarray((rates[:count] - rates[count:]).T / (2 * share * sizes[:count]))

    jacobian = slopes(_NUDGE, len(sizes))
    if any(part.is_users for part in model.parts):
        # A user's kernel may jump at zero, as dry friction does. It then has no tangent.
        tangents, secants = jacobian[:, : model.states], slopes(SECANT, model.states)
        jumps = (np.abs(tangents) > _JUMP * (np.abs(secants) + 0.1)).any(axis=0)
        tangents[:, jumps] = secants[:, jumps]
    return jacobian
