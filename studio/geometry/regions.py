"""A part of the plane, and the convex pieces that fill it or all the rest."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from studio.core.arrays import Complexes
from studio.geometry.outlines import convex_pieces, depth, hull, pockets
from studio.geometry.pieces import RING, WALL, Piece, fixed

Box = tuple[tuple[float, float], tuple[float, float]]
TOUCH = 1e-9  # of a region's size: rounding must not forbid a touch, nor open the seams of pieces


@dataclass(frozen=True, eq=False)
class Region:
    corners: Complexes  # a tidied outline, or the centre of a circle
    radius: float = 0.0

    @property
    def box(self) -> Box:
        x, y = (
            (v.min() - self.radius, v.max() + self.radius)
            for v in (self.corners.real, self.corners.imag)
        )
        return (float(x[0]), float(x[1])), (float(y[0]), float(y[1]))

    @cached_property
    def slack(self) -> float:
        return TOUCH * float(np.ptp(self.box, axis=1).max())

    @property
    def outline(self) -> Complexes:
        """To draw."""
        if self.radius:
            return np.asarray(
                self.corners[0] + self.radius * np.exp(2j * np.pi * np.arange(120) / 120)
            )
        return self.corners

    def depth(self, point: complex) -> float:
        return (
            self.radius - abs(point - self.corners[0])
            if self.radius
            else depth(point, self.corners)
        )

    @cached_property
    def filling(self) -> list[Piece]:
        if self.radius:
            return [fixed(self.corners, self.radius - self.slack)]
        pieces = convex_pieces(self.corners)
        return [fixed(piece, self.slack if pieces[1:] else -self.slack) for piece in pieces]

    @cached_property
    def walls(self) -> list[Piece]:
        """They fill what is outside its hull."""
        if self.radius:
            return [fixed(self.corners, -self.radius - self.slack, RING)]
        ring = self.corners[hull(self.corners)]
        return [
            fixed(side, -self.slack, WALL) for side in zip(ring, np.roll(ring, -1), strict=True)
        ]

    @cached_property
    def pockets(self) -> list[Piece]:
        """They fill the rest of what is outside it."""
        outlines = [] if self.radius else pockets(self.corners)
        return [fixed(piece, 2 * self.slack) for o in outlines for piece in convex_pieces(o)]
