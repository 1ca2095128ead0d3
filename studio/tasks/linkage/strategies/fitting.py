"""The usual way: starts are fitted to the target under the limits, and SQP finishes the best."""

from functools import cached_property

import numpy as np

from studio.core.arrays import Floats
from studio.core.jit.priming import prime
from studio.core.problem import Model, Screened
from studio.tasks.linkage.evaluation.evaluator import Evaluator
from studio.tasks.linkage.evaluation.limit import ErrorLimit, RuledLimit
from studio.tasks.linkage.evaluation.rules import SEARCH
from studio.tasks.linkage.limits.built import ScatterResiduals
from studio.tasks.linkage.problem import LinkageProblem
from studio.tasks.linkage.search import starts
from studio.tasks.linkage.search.descent import descent_use
from studio.tasks.linkage.search.model import LinkageModel
from studio.tasks.linkage.search.screening import POINTS, screen, tighten


class Fitting(LinkageProblem):
    screens = True
    scouting = 800

    @cached_property
    def is_stepwise(self) -> bool:  # type: ignore[override]
        return self.target.inputs is None  # a timing is found by a chain of restarts

    def scout(self, n: int, seed: int) -> Floats:
        """The best of many random drawings, each moved onto the target in closed form."""
        designs, random = self.sample(n * self.scouting // 2, seed), np.random.default_rng(seed)
        rough = self.target.thinned(POINTS)
        for configuration, rows, points in self.space.split(designs):
            timed = starts.timed(rough, random, configuration.layout.stroke)
            aligned = starts.align(configuration, points, timed)
            designs[np.ix_(rows, configuration.columns)] = aligned[:, configuration.layout.free]
        measured = self.evaluate(designs)
        broken = self.violations(measured)
        misses = measured.metrics["rms_error"] / self.target.size
        scores = (misses + 1e-3) * (1 + 3 * broken) + 0.1 * broken
        return designs[np.argsort(scores, kind="stable")[:n]]

    @cached_property
    def residuals(self) -> list[RuledLimit]:
        """What the screen fits besides the errors."""
        return [ScatterResiduals(self.keys, self.target)] if self.criteria.scatter else []

    @cached_property
    def allowed_error(self) -> float:
        allowed = (own.value for own in self.criteria.limits if isinstance(own, ErrorLimit))
        return float(min(allowed, default=1.0))

    def screened(self, *bounds: RuledLimit) -> list[RuledLimit]:
        """The rules under which starts are fitted."""
        return [*self.criteria.ruled(*bounds), *self.residuals]

    def bounds_for(self, limit: float | None) -> list[RuledLimit]:
        """What holds the second objective under a limit."""
        bound = self.goals[1].bound(limit) if self.goals[1:] and limit is not None else None
        return [bound] if bound else []

    def screen(self, starts: Floats, seed: int, limit: float | None) -> Screened:
        configuration, random = self.space.configuration(starts[0]), np.random.default_rng(seed)
        first, bounds, local = self.goals[0], self.bounds_for(limit), configuration.local(starts)
        ruled = self.screened
        if first.fits:
            points, scores, spent = screen(configuration, local, random, ruled(*bounds))
            return Screened(self.space.placed(starts[0], points), scores, spent)
        floor = self.allowed_error
        if (guess := first.guess(random, self.unit)) is not None:
            bounds += filter(None, [first.bound(guess)])
        points, _, spent = screen(configuration, local, random, ruled(*bounds), floor)
        scores = self._scores(starts[0], points)
        if guess is None and np.isfinite(best := float(scores.min())):
            bounds += filter(None, [first.bound(first.cost_of(best * random.uniform(0.5, 1)))])
            pressed, _, more = tighten(configuration, points, ruled(*bounds), floor)
            better = (new := self._scores(starts[0], pressed)) < scores
            points[better], scores[better] = pressed[better], new[better]
            spent = spent + more + 1
        return Screened(self.space.placed(starts[0], points), scores, spent + 1)

    def _scores(self, design: Floats, points: Floats) -> Floats:
        measured = self.evaluate(self.space.placed(design, points))
        broken = self.violations(measured)
        scores = self.goals[0].score(measured.objectives[:, 0]) * (1 + 10 * broken)
        return np.where(np.isnan(scores), np.inf, scores)

    def model(self, design: Floats) -> Model:
        configuration = self.space.configuration(design)
        return LinkageModel(self, design, configuration, self.criteria, self.goals)

    def warm_up(self) -> None:
        limits = self.criteria.ruled() + self.also_measured()
        evaluator = Evaluator(self.space.configurations[0], SEARCH, limits)
        uses = evaluator.uses()
        # Another process works from the far end, and those at either end share the most.
        prime([*uses[:3], descent_use(evaluator), *uses[:2:-1]])

    def also_measured(self) -> list[RuledLimit]:
        """The limits that a search measures, beyond the problem's own."""
        return [*self.criteria.gauges, *(goal.watched for goal in self.goals if goal.watched)]
