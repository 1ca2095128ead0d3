"""A distance under [given] lengths stays in its range. Most that are fixed or tied need no rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from studio.core.arrays import Floats, Ints
from studio.core.jit import kernel
from studio.core.jit.struct import Struct
from studio.geometry.plane import norm, times
from studio.kinematics.planar.assur.steps import ORIGIN
from studio.tasks.linkage.evaluation.configuration import Configuration
from studio.tasks.linkage.evaluation.limit import KernelLimit
from studio.tasks.linkage.evaluation.rules import Block, Rule, Sweep, is_wanted, seed_drawn
from studio.tasks.linkage.keys.given import span_of
from studio.tasks.linkage.keys.linkage import LinkageKeys
from studio.tasks.linkage.targets.base import Target

BAND = 2e-7  # of a typical length: how far one may miss, where no construction keeps it


@dataclass(frozen=True)
class _Difference(Struct):
    nodes: Ints  # (2, 2): the distance between the first two, less that between the others
    bounds: Floats
    unit: float


class GivenLength(KernelLimit):
    key = "lengths"
    scale = None
    has_scale = True

    @classmethod
    def given(cls, keys: LinkageKeys, target: Target) -> Sequence[Self]:
        limits = []
        for name, length in keys.given_lengths.items():
            limits.append(limit := cls((name, length), keys, target))
            limit.name = f"length {name}"
            limit.feels_tolerances = isinstance(length, tuple) and length[0] < length[1]
        return limits

    def rule(self, configuration: Configuration, sweep: Sweep) -> Rule:
        layout = configuration.layout
        span = span_of(layout.drawing, *self.value)
        twin = map(layout.node, span.twin) if span.twin else (ORIGIN, ORIGIN)
        slack = 1.0 if span.name in layout.exact else BAND * (span.low == span.high)
        bounds = np.array([span.low, span.high]) + slack * layout.unit * np.array([-1, 1])
        nodes = np.array([[*map(layout.node, span.ends)], [*twin]], np.int64)
        return Rule(_measure, _adjoint, 2, _Difference(nodes, bounds, float(layout.unit)), peaks=0)


@kernel
def _measure(block: Block[_Difference]) -> None:
    drawn, nodes, given = block.sweep.drawn, block.given.nodes, block.given
    length = norm(drawn[nodes[0, 0]] - drawn[nodes[0, 1]]) - norm(
        drawn[nodes[1, 0]] - drawn[nodes[1, 1]]
    )
    block.margins[0] = (length - given.bounds[0]) / given.unit
    block.margins[1] = (given.bounds[1] - length) / given.unit


@kernel
def _adjoint(block: Block[_Difference]) -> None:
    drawn, nodes = block.sweep.drawn, block.given.nodes
    for row in range(2):
        for k in range(2 * is_wanted(block, row)):
            w = drawn[nodes[k, 0]] - drawn[nodes[k, 1]]
            force = times((1 if row == k else -1) / (norm(w) * block.given.unit), w)
            seed_drawn(block, row, nodes[k, 0], force)
            seed_drawn(block, row, nodes[k, 1], -force)
