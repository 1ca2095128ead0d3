"""What the limits on lengths share: a >= b as the margin 2 (a - b) / (a + b), which has no unit."""

from typing import Any

from studio.core.jit import inline
from studio.geometry.plane import times
from studio.tasks.linkage.evaluation.rules import Block, seed_drawn


@inline
def excess(a: float, b: float) -> float:
    return 2 * (a - b) / (a + b)


@inline
def seed_length(block: Block[Any], row: int, pair: int, sign: float) -> None:
    """For a length that is a factor of a (`sign` 1) or of b (-1): d margin / d log a = 1 - margin² / 4."""
    sweep = block.sweep
    p, q = sweep.pairs[pair, 0], sweep.pairs[pair, 1]
    slope = sign * (1 - block.margins[row] ** 2 / 4) / sweep.lengths[pair] ** 2
    force = times(slope, sweep.drawn[p] - sweep.drawn[q])
    seed_drawn(block, row, p, force)
    seed_drawn(block, row, q, -force)
