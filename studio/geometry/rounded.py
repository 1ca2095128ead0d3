"""Outlines of lines and arcs."""

import cmath
import math

import numpy as np

from studio.core.arrays import Complexes
from studio.geometry.outlines import hull

Rounded = list[tuple[complex, float]]  # each corner, and the angle of the arc that leaves it


def rounded(points: Complexes, margin: float) -> Rounded:
    """The hull of some points, grown by a margin."""
    ring = [complex(points[k]) for k in hull(points)]
    if len(ring) == 1:
        return [(ring[0] + margin, math.pi), (ring[0] - margin, math.pi)]
    outline = []
    for before, corner, after in zip(ring[-1:] + ring[:-1], ring, ring[1:] + ring[:1], strict=True):
        arriving, leaving = (
            cmath.rect(margin, cmath.phase(-1j * side))
            for side in (corner - before, after - corner)
        )
        outline += [
            (corner + arriving, abs(cmath.phase(leaving / arriving))),
            (corner + leaving, 0.0),
        ]
    return outline


def polygon(outline: Rounded, sides: int) -> Complexes:
    """With so many sides to a whole circle."""
    points = []
    for (start, arc), (end, _) in zip(outline, outline[1:] + outline[:1], strict=True):
        turns = np.linspace(0, arc, math.ceil(sides * arc / math.tau - 1e-9) or 1, endpoint=False)
        radius = (end - start) / (cmath.rect(1, arc) - 1) if arc > 1e-9 else 0
        points.append(start + radius * (np.exp(1j * turns) - 1))
    return np.concatenate(points)
