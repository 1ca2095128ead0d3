"""The holes of a linkage, and the ways in which each can be off when it is built.

A dimension is a fixed pivot's coordinate, or a hole's place in its link: measured from the first
hole, along the line to the second and across it. A guide is taken to be made exactly.
"""

from typing import NamedTuple

from studio.kinematics.planar.model.drawing import GROUND
from studio.kinematics.planar.model.mechanism import Mechanism

UNIFORM = 1 / 3  # the variance of an error within ±1
LOOSE_FIT = 1 / 8  # that in x or in y of a hole that touches its pin, for a play of 1


class Fit(NamedTuple):
    """The keys of [tolerances]."""

    length: float
    pivot: float
    play: float


class Hole(NamedTuple):
    link: str
    point: str
    dimensions: int  # of its place: none, the one along its link, or both
    plays: int  # the holes of moving parts whose play acts as if it were this one's


def holes_of(mechanism: Mechanism) -> list[Hole]:
    holes = [(link, point) for link, points in mechanism.links.items() for point in points]
    plays = {(k, p): int(k != GROUND and len(mechanism.holders(p)) > 1) for k, p in holes}
    for port in mechanism.inputs:
        for point in port.between or ():  # the cylinder has an eye there, on a pin
            host = mechanism.holders(point)[0]
            plays[host, point] = 1 + (host != GROUND)
    return [
        Hole(k, p, 2 if k == GROUND else min(mechanism.links[k].index(p), 2), plays[k, p])
        for k, p in holes
    ]
