"""Plane geometry for kernels, on complex numbers, written so that loops over it vectorise.

A field is an array (node, 2, pose) of x and y. Poses lie next to each other in memory, so each
loop over poses compiles to SIMD.
"""

import math

import numpy as np

from studio.core.arrays import Floats
from studio.core.jit import inline
from studio.core.jit.declarations import fused

TINY = 1e-150
DEGREES = 180 / math.pi


@inline
def turned(start: complex, a: complex, b: complex) -> complex:
    """start + a b."""
    x = fused(a.real, b.real, fused(-a.imag, b.imag, start.real))
    return complex(x, fused(a.real, b.imag, fused(a.imag, b.real, start.imag)))


@inline
def get(field: Floats, node: int, pose: int) -> complex:
    return complex(field[node, 0, pose], field[node, 1, pose])


@inline
def put(field: Floats, node: int, pose: int, value: complex) -> None:
    field[node, 0, pose] = value.real
    field[node, 1, pose] = value.imag


@inline
def add(field: Floats, node: int, pose: int, value: complex) -> None:
    field[node, 0, pose] += value.real
    field[node, 1, pose] += value.imag


@inline
def dot(a: complex, b: complex) -> float:
    return fused(a.real, b.real, a.imag * b.imag)


@inline
def cross(a: complex, b: complex) -> float:
    return a.real * b.imag - a.imag * b.real


@inline
def times(factor: float, a: complex) -> complex:
    """Half the multiplications of `factor * a`, which makes the factor complex first."""
    return complex(factor * a.real, factor * a.imag)


@inline
def norm(a: complex) -> float:
    """Never 0, so that it can divide."""
    return math.sqrt(dot(a, a)) + TINY


@inline
def left(a: complex) -> complex:
    return complex(-a.imag, a.real)


@inline
def reciprocal(a: complex) -> complex:
    """1 / a, and 0 for 0. Complex division has branches that stop vectorisation."""
    return times(1.0 / (dot(a, a) + TINY), a.conjugate())


# The C library's trigonometry is scalar, and would take longer than all the rest of a pose.
_TAN_EIGHTH = math.tan(math.pi / 8)
_ARCTAN = tuple(
    np.polynomial.Chebyshev.interpolate(
        lambda square: np.arctan(np.sqrt(square)) / np.sqrt(square), 9, (0, _TAN_EIGHTH**2)
    )
    .convert(kind=np.polynomial.Polynomial)
    .coef[::-1]
    .tolist()
)
_SINE = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(7, -1, -1))
_COSINE = tuple((-1) ** k / math.factorial(2 * k) for k in range(7, -1, -1))


@inline
def _polynomial(coefficients: tuple[float, ...], x: float) -> float:
    """Horner's rule on even and odd powers side by side, which halves the wait for each product."""
    square, odd, even = x * x, coefficients[0], coefficients[1]
    for k in range(2, len(coefficients), 2):
        odd, even = fused(odd, square, coefficients[k]), fused(even, square, coefficients[k + 1])
    return fused(odd, x, even)


@inline
def argument(a: complex) -> float:
    """The direction of `a` in degrees, within 1e-12."""
    x, y = abs(a.real), abs(a.imag)
    small, large = (x, y) if x < y else (y, x)
    fold = 1.0 if small > _TAN_EIGHTH * large else 0.0
    z = (small - fold * large) / (large + fold * small + TINY)
    angle = z * _polynomial(_ARCTAN, z * z) * (180 / math.pi) + 45 * fold
    angle = 90 - angle if x < y else angle
    angle = 180 - angle if a.real < 0 else angle
    return -angle if a.imag < 0 else angle


@inline
def direction(degrees: float) -> complex:
    """The unit vector at an angle."""
    quarters = np.rint(degrees * (1 / 90))
    rest = (degrees - 90 * quarters) * (math.pi / 180)
    x, y = _polynomial(_COSINE, rest * rest), rest * _polynomial(_SINE, rest * rest)
    quadrant = quarters - 4 * np.floor(quarters * 0.25)
    odd = (quadrant == 1) | (quadrant == 3)
    sign = -1.0 if quadrant >= 2 else 1.0
    return complex(sign * (-y if odd else x), sign * (x if odd else y))
