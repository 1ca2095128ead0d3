"""A path whose objective is its shape. Starts fit even points of the line, and then all of it."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from studio.core.arrays import Floats
from studio.core.problem import Model, Screened
from studio.geometry.polylines import as_rows, evenly
from studio.tasks.linkage.evaluation.evaluator import reused
from studio.tasks.linkage.evaluation.limit import RuledLimit
from studio.tasks.linkage.evaluation.rules import FINISH, SEARCH
from studio.tasks.linkage.limits.max_stray import MaxStray, ShapeSquares
from studio.tasks.linkage.limits.transmission_angle import MinTransmissionAngle
from studio.tasks.linkage.search.descent import SPENT, VIOLATION, Stage, improve
from studio.tasks.linkage.search.screening import Hops, screen
from studio.tasks.linkage.strategies.fitting import Fitting
from studio.tasks.linkage.targets.base import Target

POINTS = 24
HOPS = Hops(guessed=0, untimed=3)  # a drawn curve has no timing to guess
ANGLE = 18.0
KEPT = 6, 3  # of a batch, for each of the dearer fits
SLACKS = 300, 5000  # the larger, the more the limits outweigh the shape
FIT = Stage(40, 0.0, 1e-3)


class Shaping(Fitting):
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
    def leashes(self) -> list[RuledLimit]:
        """For the fit to points. Near a dead point a small angle's limit is too soft to hold there."""
        given = self.keys.constraints.record()
        angle = MinTransmissionAngle(
            max(given.get(MinTransmissionAngle.key, 0), ANGLE), self.keys, self.target
        )
        return [
            angle,
            MaxStray(given.get(MaxStray.key, 0.15 * self.target.size), self.keys, self.target),
        ]

    @cached_property
    def squares(self) -> list[RuledLimit]:
        return [ShapeSquares(slack * self.target.size, self.keys, self.target) for slack in SLACKS]

    def model(self, design: Floats) -> Model:
        model = super().model(design)
        model.iterations = 60  # the mean of distances has many small kinks, so it would never end
        return model

    def screen(self, starts: Floats, seed: int, limit: float | None) -> Screened:
        configuration, random = self.space.configuration(starts[0]), np.random.default_rng(seed)
        bounds, local = self.bounds_for(limit), configuration.local(starts)
        points, scores, spent = screen(
            configuration,
            local,
            random,
            self.screened(*self.leashes, *bounds),
            target=self.guide,
            hops=HOPS,
        )
        kept = np.arange(len(points))
        for count, squares in zip(KEPT, self.squares, strict=True):
            kept = kept[np.argsort(scores[kept], kind="stable")[:count]]
            evaluator = reused(
                configuration, SEARCH, self.criteria.ruled(*bounds, squares), self.guide, sectors=2
            )
            outcomes = improve(evaluator, fitted := points[kept], [FIT])
            points[kept], scores[kept] = fitted, outcomes[:, VIOLATION]
            spent[kept] += outcomes[:, SPENT].astype(np.int64)
        figures = self.criteria.figures(configuration, fitted, FINISH)
        margins = np.array([own.least(figures) for own in self.criteria.limits])
        broken = np.maximum(-margins / self.scales[:, None], 0).sum(axis=0)
        scores = np.full(len(points), np.inf)
        scores[kept] = self.goals[0].value(figures) * (1 + 10 * broken)
        return Screened(
            self.space.placed(starts[0], points),
            np.where(np.isnan(scores), np.inf, scores),
            spent + 1,
        )
