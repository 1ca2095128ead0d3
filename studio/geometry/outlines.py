"""Outlines in the plane, as their corners in order."""

import numpy as np

from studio.core.arrays import Complexes


def hull(points: Complexes) -> list[int]:
    """The corners of the convex hull, counter-clockwise (Andrew's chain)."""
    order = sorted(
        np.unique(points, return_index=True)[1].tolist(),
        key=lambda k: (points[k].real, points[k].imag),
    )
    halves: list[int] = []
    for run in order, order[::-1]:
        chain: list[int] = []
        for k in run:
            while (
                chain[1:]
                and ((points[k] - points[chain[-1]]) / (points[chain[-1]] - points[chain[-2]])).imag
                <= 1e-12
            ):
                chain.pop()
            chain.append(k)
        halves += chain[:-1]
    return halves or order
