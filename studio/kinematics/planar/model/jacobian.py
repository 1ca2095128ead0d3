"""The Jacobian of a chain's equations in the pose that is drawn.

Each moving link has three columns: its shift in x and y, and its turn about the drawing's centre.
Lengths are in units of the drawing's size, so that no tolerance depends on the user's unit.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from studio.core.arrays import Floats
from studio.kinematics.planar.model.chain import Chain
from studio.kinematics.planar.model.coordinates import Coordinate, Wrench

RANK_TOLERANCE = 1e-7


class Freedoms(NamedTuple):
    number: int
    free: list[str]  # the links that can begin to move
    strained: list[str]  # those that are held twice


class Jacobian:
    def __init__(self, chain: Chain, driven: Sequence[Coordinate] = ()) -> None:
        self.chain, self.links, self.size = chain, chain.from_ground, chain.size
        self.centre = complex(np.mean(list(chain.points.values())))
        self.coordinates = [held for joint in chain.joints for held in joint.held(chain)]
        self.coordinates += driven
        rows = [self.row(coordinate) for coordinate in self.coordinates]
        self.matrix = np.reshape(rows, (len(rows), 3 * len(self.links) - 3))

    def on_link(self, wrench: Wrench, link: str) -> Floats:
        """The work that a wrench on a link does along each column."""
        arm = (wrench.through - self.centre) / self.size
        moment = (arm.conjugate() * wrench.force).imag + wrench.couple
        row = np.zeros((len(self.links), 3))
        row[self.links.index(link)] = wrench.force.real, wrench.force.imag, moment
        return row[1:].ravel()

    def row(self, coordinate: Coordinate) -> Floats:
        wrench = coordinate.wrench(self.chain)
        return self.on_link(wrench, coordinate.link) - self.on_link(wrench, coordinate.base)

    def freedoms(self) -> Freedoms:
        left, singular, right = np.linalg.svd(self.matrix)
        rank = int(np.sum(singular > RANK_TOLERANCE))
        moves = abs(right[rank:]).sum(axis=0)
        loads = abs(left[:, rank:]).sum(axis=1).round(6) @ abs(self.matrix)
        return Freedoms(self.matrix.shape[1] - rank, self._using(moves), self._using(loads))

    def _using(self, columns: Floats) -> list[str]:
        uses = columns.reshape(-1, 3).max(axis=1)
        return [link for link, use in zip(self.links[1:], uses, strict=True) if use > 1e-6]
