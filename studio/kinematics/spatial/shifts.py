"""The largest shift of the platform's centre, when several bounded errors add up.

`rates` (pose, leg, 3) are the centre's velocities for a unit rate of each driven joint, and `errors`
(leg,) or (pose, leg) are those joints' ± errors. Results are (pose, candidate). The largest
candidate is the worst case, and the others let SQP see what could become the worst.
"""

from itertools import product

import numpy as np

from studio.core.arrays import Floats
from studio.kinematics.spatial.geometry import length, lifted

SECTORS, DIRECTIONS = 8, 24  # of a hemisphere, and in each sector
STEPS = 12


def at_corners(rates: Floats, errors: Floats) -> Floats:
    """Exact: a convex function is largest at a corner, and opposite corners are alike."""
    corners = np.array(list(product([1], *[[1, -1]] * (rates.shape[1] - 1))))
    return length((errors[..., None, :] * corners) @ rates)


def _hemisphere() -> Floats:
    """(3, direction): an even spiral of unit vectors, in the order of their bearings."""
    count = SECTORS * DIRECTIONS
    heights = (np.arange(count) + 0.5) / count
    bearings = np.exp(1j * np.pi * (3 - np.sqrt(5)) * np.arange(count))
    return lifted(np.sqrt(1 - heights**2) * bearings, heights)[np.argsort(np.angle(bearings))].T


_STARTS = _hemisphere()


def with_ellipses(rates: Floats, errors: Floats, ellipses: Floats) -> Floats:
    """With the `ellipses` of `Slack` too, which have no corners to try.

    Along a unit vector u, the joints' shifts s and the ellipses' shifts a and b reach as far as

        h(u) = Σ |s·u| + Σ √((a·u)² + (b·u)²)

    The worst case is the largest h. From the best start in each sector, u is turned again and
    again towards the point that lies farthest along it, which never lowers h. Every direction or
    its opposite is within 10° of a start, so the result is at least cos 10° of the worst case.
    """
    legs = rates.shape[1]
    shifts = np.hstack([errors[..., None] * rates, ellipses[:, :, 0], ellipses[:, :, 1]])

    def reaches(along: Floats) -> tuple[Floats, Floats]:
        s, (a, b) = along[:, :legs], np.split(along[:, legs:], 2, axis=1)
        return abs(s) + 1e-150, np.sqrt(a**2 + b**2) + 1e-150

    first = sum(part.sum(axis=1) for part in reaches(shifts @ _STARTS))
    best = np.reshape(first, (-1, SECTORS, DIRECTIONS)).argmax(axis=2)
    points = _STARTS[:, best + DIRECTIONS * np.arange(SECTORS)].swapaxes(0, 1)
    for _ in range(STEPS):
        along = shifts @ points
        of_joints, of_ellipses = reaches(along)
        points = shifts.swapaxes(1, 2) @ (along / np.hstack([of_joints, of_ellipses, of_ellipses]))
    return length(points.swapaxes(1, 2))
