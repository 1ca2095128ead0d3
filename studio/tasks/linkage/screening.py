"""The cheap first part of a start: make it assemble, fit it roughly, and hop to nearby basins."""

import math

import numpy as np
from numpy.random import Generator

from studio.arrays import Floats, Ints
from studio.problem import Screened
from studio.tasks.linkage.case import SCREEN, Case
from studio.tasks.linkage.descent import SPENT, Stage, run
from studio.tasks.linkage.fit import NO_ERRORS
from studio.tasks.linkage.starts import align, guess_timing, shake
from studio.tasks.linkage.target import Target

POINTS = 36
RANKING_POINTS = 300
HOPS = 3
FOUR_BAR_HOPS = 7  # they are so cheap that, with fewer, logging a start would cost a tenth of it
ASSEMBLE = Stage(12, 0.0, 0.05, 0.05)
# One weak penalty ranks infeasible designs first, and one strong penalty stalls on the limits.
ROUGH = Stage(15, 1.0, 0.01), Stage(30, 4.0, 0.005)
CLOSE = Stage(40, 8.0, 5e-4), Stage(15, 50.0, 5e-4, 1e-3)
RANK = Stage(2, 50.0, clearance=1e-3)


class _Descent:
    """Runs stages on a batch of points, and counts what they cost."""

    def __init__(self, case: Case, count: int, angle: float | None) -> None:
        self.case, self.angle = case, angle
        self.spent = np.zeros(count, np.int64)

    def aim(self, target: Target) -> None:
        self.fit, self.work = self.case.prepare(SCREEN, target, sectors=2)
        if self.angle is not None:
            limit = min(self.fit.cosine_limit, math.cos(math.radians(max(self.angle, 0))))
            self.fit = self.fit._replace(cosine_limit=limit)

    def descend(self, x: Floats, *stages: Stage, rows: Ints | slice = slice(None)) -> Floats:
        """Improve `x` in place. Return each error, raised by what its violations would cost."""
        state = np.zeros((len(x), 5))
        for stage in stages:
            run(self.fit, self.work, stage, x, state, NO_ERRORS)
        self.spent[rows] += state[:, SPENT].astype(np.int64)
        error, violation, penalty = state.T[:SPENT]
        return np.asarray(np.hypot(error * (1 + 3 * violation), penalty * violation))


def screen(case: Case, starts: Floats, random: Generator, angle: float | None) -> Screened:
    """Improve starts (point, variable). `angle` tightens the least transmission angle."""
    rough = case.target.thinned(POINTS if not case.target.floating else POINTS * 2 // 3)
    timed = rough if rough.inputs is not None else guess_timing(rough, random)
    descent, x = _Descent(case, len(starts), angle), starts.copy()
    descent.aim(timed)
    descent.descend(x, ASSEMBLE)
    x = align(case, x, timed)
    descent.spent += 1
    if timed is not rough:
        descent.descend(x, ROUGH[0])
        descent.aim(rough)
    scores = descent.descend(x, *ROUGH)
    for _ in range(HOPS if case.layout.plan.dyads[1:] else FOUR_BAR_HOPS):
        hop = shake(case, x, random)
        descent.descend(hop, ASSEMBLE)
        hop_scores = descent.descend(hop, *ROUGH)
        better = hop_scores < scores
        x[better], scores[better] = hop[better], hop_scores[better]
    scores = descent.descend(x, *CLOSE)
    if rough is not case.target:  # a few points can flatter a design, so rank on many
        descent.aim(case.target.thinned(RANKING_POINTS))
        scores = descent.descend(x, RANK)
        best = np.argsort(scores)[:1]
        leader = x[best]
        scores[best] = descent.descend(leader, *CLOSE, rows=best)
        x[best] = leader
    return Screened(x, np.nan_to_num(scores, nan=np.inf), descent.spent)
