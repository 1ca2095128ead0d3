"""A closed run of poses that shows off every coordinate."""

import numpy as np

from studio.core.arrays import Floats

_SPEEDS = 1, 1, 2, 3, 3, 1
_PHASES = 0.25, 0, 0, 0.25, 0, 0


def box_tour(count: int, coordinates: int) -> Floats:
    """(pose, coordinate), each from 0 to 1. Clipped waves keep it to the faces of that box."""
    turns = np.outer(np.linspace(0, 1, count), _SPEEDS) + _PHASES
    return np.asarray((0.5 + 0.75 * np.sin(2 * np.pi * turns))[:, :coordinates].clip(0, 1))
