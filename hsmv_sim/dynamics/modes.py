"""The natural modes of the linear model, one for each free motion and those of the parts."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from hsmv_sim.arrays import Array, Complex, Index
from hsmv_sim.constants import MOTIONS
from hsmv_sim.dynamics.linear import NEUTRAL, LinearModel

_VERTICAL = (2, 4)
_TAKES_PART = 0.1  # of the largest participation


@dataclass(frozen=True)
class Mode:
    """A natural mode, named after the motion or the state that participates most in it."""

    name: str
    frequency_hz: float  # undamped
    damping_ratio: float  # negative where the mode grows; -1 where it does so without swinging

    @property
    def omega(self) -> float:
        return 2 * np.pi * self.frequency_hz

    @property
    def decay_rate(self) -> float:
        """The rate of decay per second; that of the slower root if the mode is overdamped."""
        ratio = self.damping_ratio
        return self.omega * (ratio - np.sqrt(ratio**2 - 1) if ratio > 1 else ratio)


def find_mode(linear: LinearModel, motion: int) -> Mode:
    """Return the natural mode of one motion.

    Added mass and damping are first fixed at the mode's own frequency. The root that this gives is
    then moved to that of the full system.
    """
    name, place = MOTIONS[motion], int(np.flatnonzero(linear.motions == motion)[0])
    # Heave and pitch can take equal parts in two roots. They are followed together, or both might
    # end on the same one.
    places = np.flatnonzero(np.isin(linear.motions, _VERTICAL if motion in _VERTICAL else motion))
    pairs = _at_own_frequencies(linear, places)
    mode = _of_pair(linear, name, pairs, int(np.searchsorted(places, place)))
    if mode.damping_ratio >= 0 or linear.growing.size:
        return mode
    # Nothing grows, so the coefficients were frozen far from this root: it is one of the slow ones.
    mode = _of_pair(linear, name, _frozen_roots(linear, 0.0)[[place]], 0)
    if mode.damping_ratio < 0:
        mode = _mode(name, linear.roots[np.argmin(np.abs(linear.roots - _root(mode)))])
    return replace(mode, damping_ratio=max(0.0, mode.damping_ratio))


@lru_cache(maxsize=2)
def natural_modes(linear: LinearModel) -> tuple[Mode, ...]:
    """Return all natural modes.

    Each growing root takes the place of the nearest mode among those that take part in it.
    """
    modes = [find_mode(linear, int(motion)) for motion in linear.motions]
    modes += _modes_of_parts(linear)
    for root in linear.growing[linear.growing.imag >= 0]:
        shares = _shares_in(linear, root)
        distances = np.abs(np.array([_root(mode) for mode in modes]) - root)
        nearest = int(np.argmin(np.where(shares >= _TAKES_PART * shares.max(), distances, np.inf)))
        modes[nearest] = _mode(modes[nearest].name, root)
    return tuple(modes)


def _shares_in(linear: LinearModel, root: complex) -> Array:
    """Return the participation in a root of each free motion, and then of each named state."""
    roots, parts = _participation(linear.near(root))
    own, count = parts[:, np.argmin(np.abs(roots - root))], len(linear.motions)
    return np.append(own[:count] + own[count : 2 * count], own[list(linear.named)])


def _modes_of_parts(linear: LinearModel) -> list[Mode]:
    modes = []
    for order, state in enumerate(linear.named.values()):
        root = 10j
        for _ in range(4 if linear.remembers else 1):
            roots, parts = _participation(linear.frozen(max(abs(root), 1e-9)))
            root = roots[_named_roots(linear, roots, parts)[order]]
        if root.imag > 0:
            root = _refined(linear, np.array([root]))[0]
        modes.append(_mode(str(state.mode), root))
    return modes


def _named_roots(linear: LinearModel, roots: Complex, parts: Array) -> Index:
    """Return, for each state that names a mode, the root in which it takes the largest part.

    States of one name are a series of modes. Where an unnamed state adds a root to the series, as a
    cushion's bag does, the names go to the lowest roots, in their order.
    """
    from scipy.optimize import linear_sum_assignment

    upper = np.flatnonzero(roots.imag >= 0)
    shares = parts[list(linear.named)][:, upper] * np.where(roots[upper].imag > 0, 2, 1)
    chosen = linear_sum_assignment(shares, maximize=True)[1]
    names = np.array([state.name for state in linear.named.values()])
    of_motions = parts[: linear.rigid, upper].sum(axis=0)
    for series in (names == name for name in set(names) if np.sum(names == name) > 1):
        alike = (roots[upper].imag > 0) & (shares[series].sum(axis=0) > 0.1 + 2 * of_motions)
        own = np.union1d(chosen[series], np.setdiff1d(np.flatnonzero(alike), chosen))
        chosen[series] = own[np.argsort(np.abs(roots[upper[own]]))][: series.sum()]
    return np.asarray(upper[chosen])


def _at_own_frequencies(linear: LinearModel, places: Index) -> Complex:
    """Return each motion's roots (places, 2), with the coefficients of their own frequency."""
    start = np.sqrt(np.abs(linear.matrix[places + linear.rigid // 2, places])).mean()
    omega, pairs = np.full(len(places), start), _frozen_roots(linear, start)[places]
    if not linear.remembers:
        return pairs
    for _ in range(40):
        previous, omega = omega, (omega + np.sqrt(np.abs(pairs.prod(axis=1)))) / 2
        found = [_frozen_roots(linear, each)[places] for each in omega]
        pairs = np.array([_matched(pairs, each)[n] for n, each in enumerate(found)])
        if np.all(np.abs(omega - previous) <= 1e-6 * omega):
            break
    # A root may have changed hands on its way.
    owners = [np.abs(each - pairs[n]).sum(axis=1).argmin() for n, each in enumerate(found)]
    return pairs[::-1] if owners == [1, 0] else pairs


def _matched(old: Complex, new: Complex) -> Complex:
    """Return a different row of `new` for each row of `old`, as near to it as can be."""
    from scipy.optimize import linear_sum_assignment

    distance = (np.abs(np.sort(old)[:, None] - np.sort(new)) ** 2).sum(axis=2)
    return np.asarray(new[linear_sum_assignment(distance)[1]])


def _of_pair(linear: LinearModel, name: str, pairs: Complex, own: int) -> Mode:
    pair, swinging = pairs[own], pairs[:, 0].imag > 0
    if swinging[own]:
        return _mode(name, _refined(linear, pairs[swinging, 0])[swinging[:own].sum()])
    if abs(pair.real.max()) < 1e-9 * np.abs(pair).max():  # nothing restores it
        return Mode(name, 0.0, 0.0)
    if pair.real.max() >= 0:
        return _mode(name, complex(pair.real.max()))
    omega = float(np.sqrt(pair.prod().real))
    return Mode(name, omega / (2 * np.pi), float(-pair.sum().real / (2 * omega)))


def _mode(name: str, root: complex) -> Mode:
    return Mode(
        name, float(abs(root) / (2 * np.pi)), float((0 - root.real) / max(abs(root), 1e-300))
    )


def _root(mode: Mode) -> complex:
    return complex(-mode.decay_rate, mode.omega * np.sqrt(max(1 - mode.damping_ratio**2, 0.0)))


def _frozen_roots(linear: LinearModel, omega: float) -> Complex:
    """Return the roots (free motions, 2), assigned to the motions by participation factors."""
    from scipy.optimize import linear_sum_assignment

    roots, shares = _participation(linear.frozen(max(omega, 1e-9)))
    count = len(linear.motions)
    parts = shares[:count] + shares[count : 2 * count]
    if linear.named:
        left = np.setdiff1d(np.arange(len(roots)), _named_roots(linear, roots, shares))
        # A part that is a motion's spring takes one of its two places; one root then fills both.
        for place in np.flatnonzero(
            [any(s.stiffens == m for s in linear.named.values()) for m in linear.motions]
        ):
            left = np.append(left, left[np.argmax(parts[place, left] * (roots[left].imag == 0))])
        roots, parts = roots[left], parts[:, left]
        roots[np.abs(roots) < NEUTRAL * np.abs(roots).max()] = 0.0
    # Each motion has two places, which take either one swinging pair or two creeping roots.
    pairs = np.zeros((len(parts), 2), complex)
    swinging, creeping = np.flatnonzero(roots.imag > 0), np.flatnonzero(roots.imag == 0)
    owners, chosen = linear_sum_assignment(parts[:, swinging], maximize=True)
    gains = parts[owners, swinging[chosen]]
    if len(creeping) > 1:
        gains = 2 * gains - np.sort(parts[owners][:, creeping])[:, -2:].sum(axis=1)
    needed = max(len(parts) - len(creeping) // 2, np.count_nonzero(gains > 0))
    best = np.argsort(-gains)[:needed]
    owners, chosen = owners[best], swinging[chosen[best]]
    pairs[owners] = np.column_stack([roots[chosen], roots[chosen].conj()])
    others = np.setdiff1d(np.arange(len(parts)), owners)
    _, chosen = linear_sum_assignment(parts[np.repeat(others, 2)][:, creeping], maximize=True)
    pairs[others] = roots[creeping[chosen]].reshape(-1, 2)
    return pairs


def _participation(matrix: Array | Complex) -> tuple[Complex, Array]:
    """Return the eigenvalues, and the participation factors (states, roots)."""
    roots, vectors = np.linalg.eig(matrix)
    parts = np.abs(vectors * _inverse(vectors).T)
    return roots.astype(complex), parts / np.maximum(parts.sum(axis=0), 1e-300)


def _refined(linear: LinearModel, start: Complex) -> Complex:
    """Refine roots by continuing the fluid memory along its tangent from the imaginary axis."""
    roots = start
    for _ in range(15):
        previous = roots
        matrices = (linear.near(1j * root.imag) for root in roots)
        found = [np.linalg.eigvals(matrix).astype(complex)[:, None] for matrix in matrices]
        roots = np.array([_matched(roots[:, None], each)[n, 0] for n, each in enumerate(found)])
        settled = np.abs(roots - previous) < 1e-7 * np.abs(roots)
        if settled.all():
            break
    return np.where(settled & (np.abs(roots - start) < 0.5 * np.abs(start.real)), roots, start)


def _inverse(vectors: Array | Complex) -> Complex:
    try:
        return np.asarray(np.linalg.inv(vectors))
    except np.linalg.LinAlgError:  # a double root with a single vector
        return np.asarray(np.linalg.pinv(vectors))
