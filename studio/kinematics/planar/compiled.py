"""What all kernels share: compiler settings and plane geometry that vectorises.

A field is an array (node, 2, pose) of x and y. Poses lie next to each other in memory, so each
loop over poses compiles to SIMD. Kernels never allocate: their callers bring the arrays.
"""

import math
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import event

from studio.arrays import Floats
from studio.kinematics.planar.cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {
    "error_model": "numpy",
    # Strict arithmetic: a function is optimised again in each caller, and a run that
    # compiles would get other bits, and so other trials, than one that loads the cache.
    "fastmath": False,
    # Reference counts are atomic, and cost more than a short loop over poses.
    "_nrt": False,
    "no_cfunc_wrapper": True,
}
TINY = 1e-150
# For each literal that a function is passed, Numba compiles another copy of it.
ZERO, YES, NO = cast(int, np.int64(0)), cast(bool, np.True_), cast(bool, np.False_)


class _Notice(event.Listener):  # type: ignore[misc]
    """Says, once, why the first run waits."""

    given = False

    def on_start(self, started: Any) -> None:
        if not self.given and str(started.data["dispatcher"].py_func.__module__).startswith(
            "studio."
        ):
            self.given = True
            print("Compiling the kinematics for this machine, just this once...", file=sys.stderr)

    def on_end(self, ended: Any) -> None:
        return


event.register("numba:compile", _Notice())


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It is cached on disk and releases the GIL."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    with suppress(RuntimeError, OSError):  # no folder is writable, so each process compiles
        compiled._cache = KernelCache(function)
    return cast(Function, compiled)


def part(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, numba.extending.register_jitable(**_OPTIONS)(function))


def inline(function: Function) -> Function:
    """Compile a function that must dissolve into a loop for the loop to vectorise."""
    return cast(Function, numba.extending.register_jitable(forceinline=True, **_OPTIONS)(function))


def summing(function: Function) -> Function:
    """Compile a function whose sums may be reordered, and so vectorised. It is always inlined."""
    options = _OPTIONS | {"fastmath": {"reassoc", "contract"}, "forceinline": True}
    return cast(Function, numba.extending.register_jitable(**options)(function))


def glue(function: Function) -> Function:
    """Paste a function into its callers. Compiled apart, all it calls would be optimised again."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def fused(a: float, b: float, c: float) -> float:
    """a b + c, as one instruction where the processor has it."""
    return a * b + c


@numba.extending.type_callable(fused)  # type: ignore[untyped-decorator]
def _type_fused(context: Any) -> Any:
    return lambda a, b, c: numba.float64


@numba.extending.lower_builtin(fused, *[numba.float64] * 3)  # type: ignore[untyped-decorator]
def _lower_fused(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    kind = values[0].type
    form = ir.FunctionType(kind, [kind] * 3)
    return builder.call(builder.module.declare_intrinsic("llvm.fmuladd", [kind], form), values)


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
