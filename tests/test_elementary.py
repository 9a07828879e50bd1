"""The kernels' elementary functions against the C library's, to a few roundings of a double."""

import numba
import numpy as np
from pytest import approx

from hsmv_sim import elementary
from hsmv_sim.compiled import OPTIONS

RANDOM = np.random.default_rng(1)


def compiled(function, *columns):
    each = numba.njit(**OPTIONS)(lambda *values: function(*values))
    return np.array([each(*row) for row in zip(*columns, strict=True)])


def test_exp():
    """The error grows with the argument, as does that which the argument's own rounding causes."""
    x = np.concatenate([RANDOM.uniform(-700, 700, 2000), RANDOM.uniform(-2, 2, 2000), [0.0]])
    assert np.all(np.abs(compiled(elementary.exp, x) / np.exp(x) - 1) < 5e-16 * (1 + np.abs(x)))
    assert 0 < compiled(elementary.exp, [-1e12])[0] < 1e-300


def test_log():
    x = np.concatenate([10 ** RANDOM.uniform(-300, 300, 2000), RANDOM.uniform(0.5, 2, 2000), [1.0]])
    assert compiled(elementary.log, x) == approx(np.log(x), rel=1e-15, abs=0)


def test_cos_sin():
    x = RANDOM.normal(size=4000) * 10 ** RANDOM.uniform(-12, 6, 4000)
    cos, sin = compiled(elementary.cos_sin, x).T
    assert np.all(np.abs(cos - np.cos(x)) < 1e-15 * (1 + np.abs(x)))
    assert np.all(np.abs(sin - np.sin(x)) < 1e-15 * np.abs(x))


def test_arctan2():
    y, x = RANDOM.normal(size=(2, 4000)) * 10 ** RANDOM.uniform(-3, 3, (2, 4000))
    y, x = np.append(y, [0, 0, 1, -1, 1, -1]), np.append(x, [1, -1, 0, 0, 1, -1])
    assert compiled(elementary.arctan2, y, x) == approx(np.arctan2(y, x), rel=1e-15, abs=0)
