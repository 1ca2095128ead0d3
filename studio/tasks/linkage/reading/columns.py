"""The columns of a table of points or poses, and the other ways in which people write them."""

import numpy as np

from studio.core.arrays import Complexes, Floats
from studio.core.errors import InputError
from studio.files.columns import Form, Role

_TURNS = "angle", "orientation", "phi", "theta", "θ", "rotation", "rz"
_AXES = "x", "y", "z", "x?", "y?", "z?"
_ELSE = (*_TURNS, "radius", "r", "rho", "cos", "sin", "timing", "crank")
RIGID = 0.02  # of a body's length: more change than this is no rounding

X, Y = (Role(axis, (axis,), against=_ELSE) for axis in "xy")
ANGLE = Role(
    "angle",
    _TURNS,
    is_angle=True,
    against=(*_AXES, "cos", "sin"),
    hint='The table has no angle: add one, or use task = "path".',
)
TIMING = Role(
    "timing", ("timing", "input", "crank", "cycle"), True, True, against=_AXES, is_crank=True
)


def _from_polar(values: Floats) -> Floats:
    points = values[:, 0] * np.exp(1j * np.radians(values[:, 1]))
    return np.column_stack([points.real, points.imag])


def _is_rigid(arms: Complexes) -> bool:
    return bool(np.ptp(abs(arms)) < RIGID * abs(arms).max())


def _from_direction(values: Floats) -> Floats:
    directions = values[:, 2:] @ [1, 1j]
    if abs(abs(directions) - 1).max() > RIGID:
        raise InputError("its cos and sin belong to no angle. Check them, or give the angle.")
    return np.column_stack([values[:, :2], np.angle(directions, deg=True)])


def _from_two_points(values: Floats) -> Floats:
    """The second pair is another point of the body, or else a vector along it."""
    first, second = (values[:, ::2] + 1j * values[:, 1::2]).T
    arms = second - first if _is_rigid(second - first) else second
    if not _is_rigid(arms):
        gaps = abs(second - first)
        raise InputError(
            f"its two points are from {gaps.min():.6g} to {gaps.max():.6g} apart, so they are not "
            "on one body. Check them, or give x, y and angle."
        )
    return np.column_stack([values[:, :2], np.angle(arms, deg=True)])


def _point(number: str = "") -> tuple[Role, ...]:
    return tuple(Role(axis + number, (axis, f"{axis}?")) for axis in "xy")


PATH_FORMS = (
    Form(_point(), lambda values: values),
    Form((Role("x", ("y",)), Role("y", ("z",))), lambda values: values),
    Form(
        (Role("radius", ("radius", "r", "rho")), ANGLE._replace(hint="")),
        _from_polar,
        "these are polar coordinates",
    ),
)
MOTION_FORMS = (
    Form((*_point(), ANGLE), lambda values: values),
    Form(
        (X, Y, Role("cos", ("cos",)), Role("sin", ("sin",))),
        _from_direction,
        "the angle is atan2(sin, cos)",
    ),
    Form(
        (*_point("1"), *_point("2")),
        _from_two_points,
        "the angle is that of the line which they draw on the body",
    ),
)
