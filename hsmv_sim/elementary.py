"""Elementary functions for kernels, free of calls and branches so that their loops vectorise.

A loop that calls the C library takes its values one at a time, and is several times slower. These
series are summed until their remainder is below the rounding of a double. Arguments must be finite.
"""

import math
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from hsmv_sim.compiled import inner

# Taylor coefficients, the highest power first.
_EXP = tuple(1 / math.factorial(n) for n in range(13, -1, -1))
_SINE = tuple(1 / math.factorial(n) for n in range(17, 0, -2))
_COSINE = tuple(1 / math.factorial(n) for n in range(16, -1, -2))
_ARTANH = tuple(1 / n for n in range(21, 0, -2))
_ARCTAN = tuple(1 / n for n in range(39, 0, -2))
_LN_2, _ROOT_2 = math.log(2), math.sqrt(2)
_BIAS, _FRACTION_BITS = 1023, 52  # of a double
_BITS_OF_ROOT_HALF = int(np.float64(1 / _ROOT_2).view(np.int64))

_intrinsic: Any = intrinsic  # whose callers leave out the typing context


@_intrinsic
def _reinterpreted(typing_context: Any, value: Any) -> Any:
    """The 64 bits of a double as an integer, or the reverse. numba's `view` would be a call."""
    result = types.int64 if value == types.float64 else types.float64

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], context.get_value_type(result))

    return result(value), generate


@_intrinsic
def _polynomial(typing_context: Any, coefficients: Any, x: Any) -> Any:
    """Horner's rule, written out: a loop over the coefficients would keep its caller's scalar."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        total, *others = (builder.extract_value(arguments[0], n) for n in range(len(coefficients)))
        for coefficient in others:
            product = builder.fmul(total, arguments[1], flags=["contract"])
            total = builder.fadd(product, coefficient, flags=["contract"])
        return total

    return types.float64(coefficients, types.float64), generate


@inner
def exp(x: float) -> float:
    """The exponential of x <= 700. Below -700 it keeps its value there, 1e-304."""
    x = -700.0 if x < -700.0 else x
    doublings = np.floor(x / _LN_2 + 0.5)
    power = _reinterpreted((np.int32(doublings) + _BIAS) << _FRACTION_BITS)
    return _polynomial(_EXP, x - doublings * _LN_2) * power


@inner
def log(x: float) -> float:
    """The natural logarithm of x > 1e-307."""
    bits = _reinterpreted(x)
    doublings = (bits - _BITS_OF_ROOT_HALF) >> _FRACTION_BITS
    near_one = _reinterpreted(bits - (doublings << _FRACTION_BITS))
    ratio = (near_one - 1) / (near_one + 1)
    return 2 * ratio * _polynomial(_ARTANH, ratio * ratio) + np.int32(doublings) * _LN_2


@inner
def cos_sin(angle: float) -> tuple[float, float]:
    """The cosine and the sine, from those of a quarter of the angle."""
    quarter = angle / 4 - np.rint(angle / (2 * math.pi)) * (math.pi / 2)
    square = -quarter * quarter
    cos, sin = _polynomial(_COSINE, square), quarter * _polynomial(_SINE, square)
    cos, sin = 1 - 2 * sin * sin, 2 * sin * cos
    return 1 - 2 * sin * sin, 2 * sin * cos


@inner
def arctan2(y: float, x: float) -> float:
    """The angle of the point (x, y), which must not be the origin."""
    steep = abs(y) > abs(x)
    low, high = (abs(x), abs(y)) if steep else (abs(y), abs(x))
    turned = low > (_ROOT_2 - 1) * high  # nearer to the diagonal than to an axis
    ratio = (low - high if turned else low) / (low + high if turned else high)
    angle = ratio * _polynomial(_ARCTAN, -ratio * ratio) + (math.pi / 4 if turned else 0.0)
    angle = math.pi / 2 - angle if steep else angle
    return math.copysign(math.pi - angle if x < 0 else angle, y)
