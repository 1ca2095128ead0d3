"""A smooth motion through timed values."""

from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np

from studio.core.arrays import Floats

if TYPE_CHECKING:
    from scipy.interpolate import PPoly

BULGE = 0.01  # of the whole travel: with less, two equal values just lie on either side of a peak


def with_holds(times: Floats, values: Floats) -> "PPoly[np.float64]":
    """A cubic spline that comes to rest where values repeat. A plain one would swing past them."""
    from scipy.interpolate import CubicSpline, PPoly

    is_level = np.diff(values) == 0
    bulges = abs(CubicSpline(times, values)((times[1:] + times[:-1]) / 2) - values[1:])
    beside = np.append(is_level[1:], False) | np.append(False, is_level[:-1])
    holds = is_level & (beside | (bulges > BULGE * np.ptp(values)))
    pieces, first = [], 0
    for _, steps in groupby(holds):
        rows = slice(first, (last := first + len(list(steps))) + 1)
        ends: Any = ["clamped" if 0 < end < len(holds) else "not-a-knot" for end in (first, last)]
        pieces.append(CubicSpline(times[rows], values[rows], bc_type=ends).c)
        first = last
    return PPoly(np.hstack(pieces), times)
