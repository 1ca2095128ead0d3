"""The longest distance between two points of one link, over the shortest, stays under the limit."""

from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from studio.core.arrays import Floats
from studio.core.jit import inline, kernel
from studio.files.schema import Number
from studio.tasks.linkage.evaluation.rules import Block, Rule, Sweep, is_wanted
from studio.tasks.linkage.evaluation.survey import Figures
from studio.tasks.linkage.limits.base import Limit
from studio.tasks.linkage.limits.lengths import excess, seed_length

if TYPE_CHECKING:
    from studio.tasks.linkage.evaluation.configuration import Configuration
    from studio.tasks.linkage.layouts.room import Room


class MaxLengthRatio(Limit):
    key, measures, example = "max_length_ratio", "length ratios", 5
    schema = Annotated[Number, Field(gt=1)]

    def scale(self, length: float) -> float:
        return float(self.value)

    def margin(self, figures: Figures) -> Floats:
        return float(self.value) - figures.longest / figures.shortest

    def confine(self, room: "Room") -> None:
        room.ratio = self.value

    def rule(self, configuration: "Configuration", sweep: Sweep) -> Rule:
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
