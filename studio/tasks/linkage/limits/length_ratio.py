"""The longest distance between two points of one link, over the shortest, stays under the limit."""

from typing import Annotated

from pydantic import Field

from studio.core.arrays import Floats
from studio.core.jit import inline, kernel
from studio.files.schema import Number
from studio.tasks.linkage.evaluation.configuration import Configuration
from studio.tasks.linkage.evaluation.figures import Figures
from studio.tasks.linkage.evaluation.limit import RuledLimit
from studio.tasks.linkage.evaluation.rules import Block, Rule, Sweep, is_wanted
from studio.tasks.linkage.keys.linkage import LinkageKeys
from studio.tasks.linkage.layouts.room import Room
from studio.tasks.linkage.limits.lengths import excess, seed_length
from studio.tasks.linkage.limits.roles import Confining
from studio.tasks.linkage.targets.base import Target


class MaxLengthRatio(RuledLimit, Confining):
    key = "max_length_ratio"
    schema = Annotated[Number, Field(gt=1)]
    example = 5

    def __init__(self, value: float, keys: LinkageKeys, target: Target) -> None:
        super().__init__(value, keys, target)
        self.scale = float(value)

    def margins(self, measured: Figures) -> Floats:
        return float(self.value) - measured.longest / measured.shortest

    def confine(self, room: Room) -> None:
        room.ratio = self.value

    def rule(self, configuration: Configuration, sweep: Sweep) -> Rule:
        """Each length against the shortest, and then each against the longest."""
        return Rule(_measure, _adjoint, 2 * len(sweep.pairs), float(self.value), peaks=0)


@inline
def _ends(lengths: Floats) -> tuple[int, int]:
    short = long = 0
    for k in range(len(lengths)):
        short = k if lengths[k] < lengths[short] else short
        long = k if lengths[k] > lengths[long] else long
    return short, long


@kernel
def _measure(block: Block[float]) -> None:
    lengths, ratio = block.sweep.lengths, block.given
    short, long = _ends(lengths)
    for k in range(len(lengths)):
        block.margins[k] = excess(ratio * lengths[short], lengths[k])
        block.margins[len(lengths) + k] = excess(ratio * lengths[k], lengths[long])


@kernel
def _adjoint(block: Block[float]) -> None:
    count = len(block.sweep.lengths)
    short, long = _ends(block.sweep.lengths)
    for row in range(2 * count):
        if is_wanted(block, row):
            seed_length(block, row, short if row < count else row - count, 1.0)
            seed_length(block, row, row if row < count else long, -1.0)
