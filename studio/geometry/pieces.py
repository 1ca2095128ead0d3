"""Shapes as convex pieces that ride on the nodes of a field, packed for the kernels of `gaps`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from studio.core.arrays import Complexes, Floats, Ints
from studio.core.jit.struct import Struct

# A solid is the hull of its corners. A wall fills all that is to the right of its one edge,
# and a ring all that is outside its circle. Only single corners are measured against those two.
SOLID, WALL, RING = range(3)
FIXED = -1
SCANNED = 361  # poses: a field with more is scanned at every tenth


class Corner(NamedTuple):
    """It is at the node `anchor`, plus `arm` turned into the direction from `tail` to `head`.

    A slot's end `follows` a node: its arm is longer by the farthest that this goes its way.
    """

    anchor: int = FIXED
    tail: int = 0
    head: int = 0
    follows: int = FIXED
    arm: complex = 0j


class Piece(NamedTuple):
    corners: tuple[Corner, ...]  # in order, either way round
    radius: float = 0.0  # by which it is grown
    kind: int = SOLID
    link: str = ""  # that carries it
    is_pin: bool = False  # so it is loose in that link


Gap = Sequence[tuple[Piece, Piece]]  # the least distance between any of these pairs


@dataclass(frozen=True)
class Gaps(Struct):
    frames: Ints  # (corner, 4): anchor, tail, head, follows
    rest: Complexes  # (corner,): the arms as given
    arms: Complexes  # and with the slots' travel
    farthest: Ints  # (corner,): the pose that sets a slot's end
    placed: Complexes  # (corner,), in the pose last measured
    rates: Complexes  # per pose
    pieces: Ints  # (piece, 3): first corner, end, kind
    radii: Floats
    pairs: Ints  # (pair, 2)
    starts: Ints  # (gap + 1,): the first pair of each
    # For the scan, which takes every `stride`-th pose.
    stride: int
    rows: Ints  # (corner,): its node in `laid`, or FIXED
    laid: Floats  # a field; its last three nodes hold fixed corners while they are needed
    boxes: Floats  # (piece, 2, 2): the least x and y that it reaches, and the most
    work: Floats  # (3, pose)


def fixed(points: Sequence[complex] | Complexes, radius: float = 0.0, kind: int = SOLID) -> Piece:
    return Piece(tuple(Corner(arm=complex(point)) for point in points), radius, kind)


def pieces_of(gaps: Sequence[Gap]) -> list[Piece]:
    """In the order in which they are packed."""
    return list(dict.fromkeys(piece for gap in gaps for pair in gap for piece in pair))


def pack(gaps: Sequence[Gap], poses: int) -> Gaps:
    numbers = {piece: k for k, piece in enumerate(pieces_of(gaps))}
    pairs = [[numbers[piece] for piece in pair] for gap in gaps for pair in gap]
    corners = [corner for piece in numbers for corner in piece.corners]
    ends = np.cumsum([0, *(len(piece.corners) for piece in numbers)])
    arms = np.array([corner.arm for corner in corners], complex)
    moving = {c: k for k, c in enumerate(dict.fromkeys(c for c in corners if c.anchor != FIXED))}
    stride = 10 if poses > SCANNED and poses % 10 == 1 else 1
    width = -(-(poses // stride + 1) // 8) * 8  # whole vectors
    return Gaps(
        np.array([corner[:4] for corner in corners], np.int64).reshape(-1, 4),
        arms,
        arms.copy(),
        np.zeros(len(arms), np.int64),
        arms.copy(),
        0 * arms,
        np.column_stack([ends[:-1], ends[1:], [p.kind for p in numbers]]).astype(np.int64),
        np.array([piece.radius for piece in numbers], float),
        np.array(pairs, np.int64).reshape(-1, 2),
        np.cumsum([0, *map(len, gaps)], dtype=np.int64),
        stride,
        np.array([moving.get(corner, FIXED) for corner in corners], np.int64),
        np.zeros((len(moving) + 3, 2, width)),
        np.zeros((len(numbers), 2, 2)),
        np.zeros((3, width)),
    )
