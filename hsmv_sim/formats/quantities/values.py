"""A quantity's values in SI units, without the numbers that mark a missing value."""

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.formats.quantities.headings import Match

_NINES = (9.99, 9.999, 99, 99.9, 99.99, 99.999, 999, 999.9, 999.99, 999.999, 9999, 9999.9, 9999.99)
_MARKS = np.array([*_NINES, 99999, 999999, 32767, 32768, 65535])
_FILL = 1e6  # no quantity here is so large, and netCDF's and GRIB's fill values are larger
_DELETED = 1e-30  # MIKE marks a missing value by 1e-35 or so, of either sign
_APART = 2.0  # a plausible mark is missing if it is so many times the largest other value,
_LARGE = 0.2  # and beyond this share of the quantity's range


def is_mark(values: Array) -> np.ndarray:
    """Where values are one of the numbers that loggers and services write for a missing one."""
    size, marks = np.abs(values), np.zeros(values.shape, bool)
    for mark in _MARKS:
        marks |= np.abs(size - mark) <= 1e-6 * mark  # to single precision
    return marks


def in_si(values: Array, match: Match) -> tuple[Array, np.ndarray]:
    """The values in SI units or degrees, NaN where missing; and where they are implausible.

    A negative value of what cannot be negative is missing. So is a run of nines that is
    implausible or below -99, or that stands far above all the other values.
    """
    (low, high), size = match.quantity.range, np.abs(values)
    converted = values * match.size
    beyond = (converted < low - 1e-6) | (converted > high * (1 + 1e-3))
    marks = is_mark(values)
    if match.quantity.dimension == "angle":
        marks |= (values == -1) | (values == -9)
        apart = (values < 0) & ~np.any(values[~marks & ~beyond] < 0)
    else:
        others = size[~marks & ~beyond & np.isfinite(size)]
        apart = size > max(_APART * others.max(initial=0.0), _LARGE * high / match.size)
        apart |= values < -99.5
    missing = (marks & (beyond | apart)) | ((size >= _FILL) & beyond) | ((values < 0) & (low == 0))
    missing |= np.isin(values, match.marks) | ((size > 0) & (size <= _DELETED))
    return np.where(missing, np.nan, converted), beyond & ~missing
