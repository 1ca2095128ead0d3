"""The plan's instruction set: every module of a linkage is one or two of these steps.

A step finds one node Q. A dyad puts Q where two loci cross. With D = Q - anchor and
W = head - tail, a locus keeps one quadratic form at the level it has in the drawing:

    circle   |D|^2 / 2                 Q is pinned to the anchor
    line     cross(W, D)               Q slides along W
    strut    (|D|^2 - |W|^2) / 2       a circle whose radius a cylinder changes

So the drawing is the only parameter: it gives every length, offset and branch.
RRR is circle and circle; RRP and RPR are circle and line; PRP and RPP are line and line.
"""

from studio.core.arrays import Complexes, Floats, Ints
from studio.core.jit import inline
from studio.geometry.plane import cross, dot, get, left, times

# Nodes that every plan has. The input moves DRIVE, which the drawing has at 1.
ORIGIN, DRIVE = 0, 1

# Operations. CARRY is Q = anchor + c W, with the complex constant c that the drawing gives.
# ROTATE is Q = anchor + R W, where R is a node on the unit circle: the second locus's anchor.
FIX, CARRY, ROTATE, CIRCLES, CIRCLE_LINE, LINES = range(6)
CIRCLE, LINE, STRUT = range(3)

# Columns of a step. A locus takes four: kind, anchor, tail, head.
# SIDE is 1 for a dyad on the branch that it is drawn in, and -1 for the other. It is -1 too
# for a ROTATE that turns backwards.
OPERATION, NODE, FIRST, SECOND, DYAD, SIDE = 0, 1, 2, 6, 10, 11

Locus = tuple[int, int, int, int]


@inline
def locus(steps: Ints, step: int, column: int) -> Locus:
    return (
        steps[step, column],
        steps[step, column + 1],
        steps[step, column + 2],
        steps[step, column + 3],
    )


@inline
def form(kind: int, d: complex, w: complex) -> float:
    pinned = 0.5 * (dot(d, d) - (dot(w, w) if kind == STRUT else 0.0))
    return cross(w, d) if kind == LINE else pinned


@inline
def normal(kind: int, d: complex, w: complex) -> complex:
    """The form's gradient with respect to D."""
    return left(w) if kind == LINE else d


@inline
def lever(kind: int, d: complex, w: complex) -> complex:
    """The form's gradient with respect to W."""
    return left(-d) if kind == LINE else times(-1.0 if kind == STRUT else 0.0, w)


@inline
def as_drawn(drawn: Complexes, node: int, on: Locus) -> tuple[complex, complex]:
    """D and W in the drawing."""
    return drawn[node] - drawn[on[1]], drawn[on[3]] - drawn[on[2]]


@inline
def arms(field: Floats, node: int, on: Locus, pose: int) -> tuple[complex, complex]:
    """D and W of a locus, or their rates."""
    d = get(field, node, pose) - get(field, on[1], pose)
    return d, get(field, on[3], pose) - get(field, on[2], pose)


@inline
def rotor(field: Floats, node: int, side: int, pose: int) -> complex:
    """R of a ROTATE, or its rate."""
    return complex(field[node, 0, pose], side * field[node, 1, pose])


@inline
def invert(determinant: float, first: complex, second: complex) -> float:
    """1 / determinant of two normals, fading to 0 at a dead point instead of overflowing."""
    floor = 1e-24 * dot(first, first) * dot(second, second) + 1e-290
    return determinant / (determinant * determinant + floor)


@inline
def meet(first: complex, second: complex, along_first: float, along_second: float) -> complex:
    """The vector with the given dot products with two normals: the 2 x 2 solve of every dyad."""
    scale = invert(cross(first, second), first, second)
    return left(times(scale * along_second, first) - times(scale * along_first, second))
