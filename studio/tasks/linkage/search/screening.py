"""The cheap first part of a start: make it assemble, fit it roughly, and hop to nearby basins."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from studio.core.arrays import Floats, Ints
from studio.core.problem import Screened
from studio.tasks.linkage.evaluation.configuration import Configuration
from studio.tasks.linkage.evaluation.evaluator import reused
from studio.tasks.linkage.evaluation.limit import RuledLimit
from studio.tasks.linkage.evaluation.rules import SCREEN, SEARCH
from studio.tasks.linkage.search.descent import SPENT, Stage, improve
from studio.tasks.linkage.search.starts import align, shake, timed
from studio.tasks.linkage.targets.base import Target

POINTS = 36
RANKING_POINTS = 300
ASSEMBLE = Stage(12, 0.0, 0.05, 0.05)
# One weak penalty ranks infeasible designs first, and one strong penalty stalls on the limits.
ROUGH = Stage(15, 1.0, 0.01), Stage(30, 4.0, 0.005)
CLOSE = Stage(40, 8.0, 5e-4), Stage(15, 50.0, 5e-4, 1e-3)
LONG = Stage(150, 8.0, 2e-3), CLOSE[1]
LEADERS = 2
NEAR = 0.1**2  # a mean squared error, for a target of size 1
RANK = Stage(2, 50.0, clearance=1e-3)


class Hops(NamedTuple):
    """How many nearby basins each start tries."""

    guessed: int = 2  # with a guess at an untimed target's inputs
    untimed: int = 1  # and then without
    timed: int = 3
    # They are so cheap that, with fewer, logging a start would cost a tenth of it.
    four_bar: int = 7


HOPS = Hops()


class _Descent:
    """Runs stages on a batch of points, and counts what they cost."""

    def __init__(
        self, configuration: Configuration, count: int, limits: Sequence[RuledLimit], floor: float
    ) -> None:
        self.configuration, self.limits, self.floor = configuration, limits, floor
        self.spent = np.zeros(count, np.int64)

    def aim(self, target: Target, steps: int = SCREEN) -> None:
        self.evaluator = reused(self.configuration, steps, self.limits, target, sectors=2)

    def descend(self, x: Floats, *stages: Stage, rows: Ints | slice = slice(None)) -> Floats:
        """Improve `x` in place. Return each error, raised by what its violations would cost."""
        outcomes = improve(self.evaluator, x, [s._replace(floor=self.floor) for s in stages])
        self.spent[rows] += outcomes[:, SPENT].astype(np.int64)
        error, violation, penalty = outcomes.T[:SPENT]
        return np.asarray(np.hypot(error * (1 + 3 * violation), penalty * violation))

    def hop(self, x: Floats, count: int, random: Generator) -> None:
        """Fit `x` roughly in place, and then try nearby basins."""
        scores = self.descend(x, *ROUGH)
        for _ in range(count):
            hop = shake(self.configuration, x, random)
            self.descend(hop, ASSEMBLE)
            hop_scores = self.descend(hop, *ROUGH)
            better = hop_scores < scores
            x[better], scores[better] = hop[better], hop_scores[better]


def screen(
    configuration: Configuration,
    starts: Floats,
    random: Generator,
    limits: Sequence[RuledLimit],
    floor: float = 0.0,
    target: Target | None = None,
    hops: Hops = HOPS,
) -> Screened:
    """Improve starts (point, variable) under some limits. `floor` is an error that is small enough."""
    target = target or configuration.target
    rough = target.thinned(POINTS * 2 // 3 if target.floating else POINTS)
    guessed = timed(rough, random, configuration.layout.stroke)
    descent = _Descent(configuration, len(starts), limits, floor)
    x = starts.copy()
    descent.aim(guessed)
    descent.descend(x, ASSEMBLE)
    fitted = align(configuration, x, guessed)
    descent.spent += 1
    if guessed is not rough:
        descent.hop(fitted, hops.guessed, random)
        descent.aim(rough)
        # A start that is near its points already would be spoilt by a guess at their timing.
        is_near = descent.evaluator.figures(x).squares < NEAR * target.size**2 * rough.count
        fitted[is_near] = x[is_near]
    x = fitted
    count = hops.untimed if guessed is not rough else hops.timed
    descent.hop(x, count if configuration.layout.plan.joints[1:] else hops.four_bar, random)
    scores = descent.descend(x, *CLOSE)
    if rough is not target:  # a few points can flatter a design, so rank on many
        descent.aim(target.thinned(RANKING_POINTS))
        scores = descent.descend(x, RANK)
        best = np.argsort(scores)[:1]
        leader = x[best]
        scores[best] = descent.descend(leader, *CLOSE, rows=best)
        x[best] = leader
    if (
        guessed is not rough
    ):  # such a fit has long, flat valleys, and needs its inputs found exactly
        descent.aim(target.thinned(POINTS), SEARCH)
        best = np.argsort(scores)[:LEADERS]
        leaders = x[best]
        refined = descent.descend(leaders, *LONG, rows=best)
        if rough is not target:
            descent.aim(target.thinned(RANKING_POINTS), SEARCH)
            refined = descent.descend(leaders, RANK, rows=best)
        better = refined < scores[best]
        x[best[better]], scores[best[better]] = leaders[better], refined[better]
    return Screened(x, np.nan_to_num(scores, nan=np.inf), descent.spent)


def tighten(
    configuration: Configuration, points: Floats, limits: Sequence[RuledLimit], floor: float
) -> Screened:
    """Press screened points against more limits, within their basins."""
    descent = _Descent(configuration, len(points), limits, floor)
    x = points.copy()
    descent.aim(configuration.target.thinned(POINTS))
    return Screened(x, descent.descend(x, *ROUGH, *CLOSE), descent.spent)
