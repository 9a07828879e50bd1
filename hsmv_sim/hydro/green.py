"""Integrals of two-dimensional Green functions over straight panels.

Points are complex numbers y + iz below the water, z <= 0. Each function returns two matrices of
shape (points, panels): the integral of the Green function, and that of its derivative along the
panel's normal into the water. Time goes as exp(+i omega t).
"""

import cmath
import math

import numpy as np

from hsmv_sim import elementary
from hsmv_sim.arrays import Array, Complex
from hsmv_sim.compiled import inner, kernel

_EULER = 0.5772156649015329


def impulsive(points: Complex, start: Complex, end: Complex) -> tuple[Array, Array]:
    """Panel integrals of the source ln r with its negative image: the infinite-frequency limit."""
    return _with_image(points, start, end, -1.0)


def rigid(points: Complex, start: Complex, end: Complex) -> tuple[Array, Array]:
    """Panel integrals of the source ln r with its positive image: the rigid free surface."""
    return _with_image(points, start, end, 1.0)


@kernel
def _with_image(points: Complex, start: Complex, end: Complex, sign: float) -> tuple[Array, Array]:
    count = len(start)
    single, double = np.zeros((len(points), count)), np.zeros((len(points), count))
    y, z, length = np.empty(count), np.empty(count), np.empty(count)
    cos, sin = np.empty(count), np.empty(count)
    for j in range(count):
        step = end[j] - start[j]
        y[j], z[j], length[j] = start[j].real, start[j].imag, abs(step)
        cos[j], sin[j] = step.real / length[j], step.imag / length[j]
    for i in range(len(points)):
        for image in range(2):
            point, weight = (points[i].conjugate(), sign) if image else (points[i], 1.0)
            for j in range(count):
                dy, dz = y[j] - point.real, z[j] - point.imag
                along, off = dy * cos[j] + dz * sin[j], dz * cos[j] - dy * sin[j]  # panel's axes
                far, square = along + length[j], off * off
                angle = elementary.arctan2(-off * length[j], along * far + square)
                angle = 0.0 if abs(off) < 1e-9 * length[j] else angle
                ends = far * elementary.log(far * far + square)
                ends -= along * elementary.log(along * along + square)
                single[i, j] += weight * (ends / 2 - length[j] - off * angle)
                double[i, j] += weight * angle
    return single, double


@inner
def wave_integral(z: complex, log_minus_z: complex, exp_z: complex) -> complex:
    """The principal value of the integral of exp(k z) / (k - 1) over k > 0, for Re z <= 0."""
    size = z.real**2 + z.imag**2
    if size > 256.0:  # the asymptotic series, whose error here is exp(-16)
        inverse = z.conjugate() / size
        term = total = inverse
        for n in range(1, 14):
            term *= -n * inverse
            total += term
        return total + complex(0.0, math.copysign(math.pi, z.imag)) * exp_z
    term = total = -z
    for n in range(2, 12 + int(3.6 * math.sqrt(size))):
        term *= z * (-(n - 1) / (n * n))
        total += term
    return -exp_z * (_EULER + log_minus_z + total)


@kernel
def waves(
    points: Complex, start: Complex, end: Complex, wavenumbers: Array
) -> tuple[Complex, Complex]:
    """Panel integrals of the wave part of the deep-water Green function.

    They are to be added to those of `impulsive`. Both arrays are (wavenumbers, points, panels).
    """
    count = len(wavenumbers)
    single = np.empty((count, len(points), len(start)), np.complex128)
    double = np.empty_like(single)
    values = np.zeros((2, count, 3), np.complex128)  # at a panel's two ends
    log_k = np.log(wavenumbers)
    for i in range(len(points)):
        for j in range(len(start)):
            joined = j > 0 and start[j] == end[j - 1]
            for side in range(2):
                if side == 0 and joined:
                    for m in range(count):
                        for part in range(3):
                            values[0, m, part] = values[1, m, part]
                    continue
                reach = -1j * ((end[j] if side else start[j]) - points[i].conjugate())
                log_reach = cmath.log(-reach)
                for m in range(count):
                    z, log_z = wavenumbers[m] * reach, log_reach + log_k[m]
                    exp_z = cmath.rect(math.exp(z.real), z.imag)
                    values[side, m, 0] = wave_integral(z, log_z, exp_z)
                    values[side, m, 1] = log_z
                    values[side, m, 2] = exp_z
            turn = 1j * abs(end[j] - start[j]) / (end[j] - start[j])
            for m in range(count):
                local = values[1, m, 0] - values[0, m, 0]
                logarithm = values[1, m, 1] - values[0, m, 1]
                far = values[1, m, 2] - values[0, m, 2]
                double[m, i, j] = complex(-2 * local.imag, 2 * math.pi * far.imag)
                single[m, i, j] = complex(
                    -(turn * (local + logarithm)).real, math.pi * (turn * far).real
                ) * (2 / wavenumbers[m])
    return single, double
