"""A point that is constructed from others keeps to its box, under [movable] or pivot_box."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from studio.core.arrays import Complexes, Floats, Ints
from studio.core.jit import kernel
from studio.core.jit.struct import Struct
from studio.geometry.plane import dot
from studio.kinematics.planar.assur.steps import ORIGIN
from studio.kinematics.planar.model.drawing import GROUND
from studio.tasks.linkage.evaluation.configuration import Configuration
from studio.tasks.linkage.evaluation.limit import KernelLimit
from studio.tasks.linkage.evaluation.rules import Block, Rule, Sweep, is_wanted, seed_drawn
from studio.tasks.linkage.keys.linkage import LinkageKeys
from studio.tasks.linkage.targets.base import Target


@dataclass(frozen=True)
class _Sides(Struct):
    """A row is dot(normal, node) - level."""

    nodes: Ints
    normals: Complexes
    levels: Floats


class PointBounds(KernelLimit):
    key = "movable"
    scale = None
    feels_tolerances = False

    @classmethod
    def given(cls, keys: LinkageKeys, target: Target) -> Sequence[Self]:
        given = keys.given
        is_constructed = (
            keys.actuator or keys.given_lengths or given.mirror or given.start_angle is not None
        )
        is_boxed = keys.mechanism or "pivot_box" in keys.constraints.record()
        return [cls(None, keys, target)] if is_constructed and is_boxed else []

    def rule(self, configuration: Configuration, sweep: Sweep) -> Rule:
        layout, sides = configuration.layout, [(ORIGIN, 0j, -100.0)]
        for point, box in layout.point_bounds.items():
            if not layout.generated or point in layout.drawing.links[GROUND]:
                for axis, (low, high) in zip((1, 1j), box, strict=True):
                    for sign, level in (1, low), (-1, high):
                        row = (
                            sign * axis / layout.unit,
                            sign * level / layout.unit - 1e-8 * (low == high),
                        )
                        sides.append((layout.node(point), *row))
        nodes, normals, levels = map(np.array, zip(*sides, strict=True))
        return Rule(_measure, _adjoint, len(sides), _Sides(nodes, normals, levels), peaks=0)


@kernel
def _measure(block: Block[_Sides]) -> None:
    given = block.given
    for row in range(len(block.margins)):
        block.margins[row] = (
            dot(given.normals[row], block.sweep.drawn[given.nodes[row]]) - given.levels[row]
        )


@kernel
def _adjoint(block: Block[_Sides]) -> None:
    for row in range(len(block.margins)):
        if is_wanted(block, row):
            seed_drawn(block, row, block.given.nodes[row], block.given.normals[row])
