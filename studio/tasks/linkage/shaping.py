"""A path whose objective is its shape. Starts fit even points of the line, and then all of it."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from studio.core.arrays import Floats
from studio.core.problem import Model, Screened
from studio.geometry.polylines import as_rows, evenly
from studio.tasks.linkage.limits.base import Limit
from studio.tasks.linkage.limits.max_stray import MaxStray, Pulls
from studio.tasks.linkage.problem import LinkageProblem
from studio.tasks.linkage.search.bench import FINISH, SEARCH, reused
from studio.tasks.linkage.search.descent import SPENT, Stage
from studio.tasks.linkage.search.screening import screen
from studio.tasks.linkage.targets.base import Target

POINTS = 24
KEPT = 6  # of a batch, for the dearer fit
SLACK = 100  # the larger, the more the limits outweigh the shape
FIT = Stage(40, 0.0, 1e-3)


class ShapingProblem(LinkageProblem):
    @cached_property
    def guide(self) -> Target:
        target = self.target
        if target.inputs is not None:
            return target
        points = evenly(target.line, np.linspace(0, 1, POINTS, endpoint=not target.is_closed))
        return replace(
            target,
            wanted=as_rows(points),
            weights=np.ones(POINTS),
            segments=np.zeros(POINTS, np.int64),
        )

    @cached_property
    def helpers(self) -> tuple[Limit, Limit]:
        return MaxStray(0.15 * self.target.size, self.target), Pulls(
            SLACK * self.target.size, self.target
        )

    def model(self, design: Floats) -> Model:
        model = super().model(design)
        model.iterations = 60  # the mean of distances has many small kinks, so it would never end
        return model

    def screen(self, starts: Floats, seed: int, limit: float | None) -> Screened:
        configuration, random = self.configuration(starts[0]), np.random.default_rng(seed)
        bounds, (leash, pulls) = self._bounds(limit), self.helpers
        leashed = (
            bounds if any(isinstance(own, MaxStray) for own in self.limits) else [*bounds, leash]
        )
        points, scores, spent = screen(
            configuration, configuration.local(starts), random, leashed, target=self.guide
        )
        kept = np.argsort(scores, kind="stable")[:KEPT]
        bench = reused(
            configuration, SEARCH, configuration.ruled(*bounds, pulls), self.guide, sectors=2
        )
        outcomes = bench.descend(fitted := points[kept], [FIT])
        points[kept], spent[kept] = fitted, spent[kept] + outcomes[:, SPENT]
        figures = configuration.figures(fitted, FINISH)
        broken = sum(
            np.maximum(-own.margin(figures) / own.scale(self.unit), 0) for own in self.limits
        )
        scores = np.full(len(points), np.inf)
        scores[kept] = self.goals[0].value(figures) * (1 + 3 * broken)
        return Screened(
            self._placed(starts[0], points), np.where(np.isnan(scores), np.inf, scores), spent + 1
        )
