"""The simplest design: the fewest links that meet every limit, and then the smallest of those.

The screen only fits errors. So starts are fitted under a guessed size, and that size is then
changed for the best of them until their error is just what the limits allow.
"""

from functools import cached_property

import numpy as np
from numpy.random import Generator

from studio.core.arrays import Floats
from studio.core.problem import Evaluation, Model, Screened
from studio.tasks.linkage.evaluation.configuration import Configuration
from studio.tasks.linkage.evaluation.evaluator import reused
from studio.tasks.linkage.evaluation.figures import Figures
from studio.tasks.linkage.evaluation.limit import ErrorLimit
from studio.tasks.linkage.evaluation.rules import SEARCH
from studio.tasks.linkage.limits.max_size import MaxSize, set_size
from studio.tasks.linkage.search.descent import SPENT, Stage, improve
from studio.tasks.linkage.search.screening import HOPS, POINTS, Hops, screen
from studio.tasks.linkage.strategies.fitting import Fitting
from studio.tasks.linkage.types import SIZES

TWO_LINKS = 1e6  # what they multiply a cost by, so that no saving of size makes up for them
GUESSES = 0.1, 0.9  # of a size: its powers of ten, in typical lengths
FEW_HOPS = Hops(guessed=1, four_bar=1)  # a four-bar has few basins
NEARLY = 0.05  # of the error that is allowed: an excess that a little more size would mend
HOPELESS = 0.2  # and one that nothing would
LEADERS = 2
ROUNDS = 7
CLOSE = 0.003  # a change of size that is too small for another round
WIDEST = 1.25  # the factor of one round's change
PRESS = Stage(25, 10.0, 1e-3), Stage(10, 60.0, 1e-3, 1e-4)


class Simplifying(Fitting):
    is_stepwise = True
    quick_class = SIZES[1]

    @cached_property
    def size_ladder(self) -> list[str]:  # type: ignore[override]
        return [size for size in SIZES.values() if size in self.size_classes.values()]

    def costs(self, measured: Evaluation) -> Floats:
        loops = (measured.metrics["links"] - 2) / 2
        return np.asarray(super().costs(measured) * TWO_LINKS ** (loops - 1))

    def more_metrics(self, figures: Figures) -> dict[str, Floats]:
        links = len(figures.layout.drawing.links)
        return super().more_metrics(figures) | {"links": np.full(len(figures.x), float(links))}

    @cached_property
    def _bound(self) -> MaxSize:
        return MaxSize(1.0, self.keys, self.target)

    def _standing(self, configuration: Configuration, x: Floats) -> tuple[Floats, Floats, Floats]:
        """Each design's size, its error as a share of what is allowed, and its other violations."""
        figures = self.criteria.figures(configuration, x, SEARCH)
        shares, broken = np.zeros((2, len(x)))
        for limit, scale in zip(self.criteria.limits, self.scales, strict=True):
            if isinstance(limit, ErrorLimit):
                shares = np.maximum(shares, 1 - limit.least(figures) / limit.value)
            else:
                broken += np.maximum(-limit.least(figures) / scale, 0)
        return figures.size, shares, broken

    def _estimates(self, configuration: Configuration, x: Floats) -> Floats:
        """About the size at which a design would meet its limits. One that has shrunk to nothing is poor."""
        sizes, shares, broken = self._standing(configuration, x)
        excess = np.maximum(shares - 1, 0) + 10 * broken
        far = np.maximum(excess - NEARLY, 0)  # then only the error counts, and not the size
        estimates = sizes * (1 + excess - far) + 20 * self.unit * far
        return np.where(np.isnan(estimates), np.inf, estimates)

    def _press(self, configuration: Configuration, x: Floats, most: float) -> int:
        """Change one design (1, variable) in place, and return the evaluations that it took."""
        limits = self.screened(self._bound)
        rough = self.target.thinned(2 * POINTS)
        evaluator = reused(configuration, SEARCH, limits, rough, sectors=2)
        stages = [stage._replace(floor=self.allowed_error) for stage in PRESS]
        best, least, spent, power, last = x.copy(), np.inf, 0, 1.0, None
        for _ in range(ROUNDS):
            (size,), (share,), _ = self._standing(configuration, x)
            if (score := self._estimates(configuration, x)[0]) < least:
                best[:], least = x, score
            if last and abs(np.log(size / last[0])) > CLOSE and share != last[1] > 0 < share:
                power = np.clip(np.log(size / last[0]) / np.log(last[1] / share), 0.02, 2)
            bound = min(size * np.clip(share**power, 1 / WIDEST, WIDEST), most)
            is_stuck = last and share > 1 and size < (1 - 10 * CLOSE) * last[2]
            if is_stuck or not abs(bound - size) > CLOSE * size:
                break
            last = size, share, bound
            set_size(evaluator.rules[limits.index(self._bound)], bound)
            spent += int(improve(evaluator, x, stages)[0, SPENT])
        x[:] = best
        return spent

    def model(self, design: Floats) -> Model:
        model = super().model(design)
        model.iterations = 60  # it has been pressed already, so more would only circle
        return model

    def is_worth_finishing(self, design: Floats) -> bool:
        configuration = self.space.configuration(design)
        _, (share,), (broken,) = self._standing(configuration, configuration.local(design[None]))
        # The screen fits only roughly, which matters where hardly any error is allowed.
        is_near = (share - 1) * self.allowed_error < 1e-3 * self.target.size
        return bool((is_near or share < 1 + HOPELESS) and broken < HOPELESS / 4)

    def _guess(self, configuration: Configuration, first: Floats, random: Generator) -> float:
        """A size to fit starts under. In a restart, the `first` is its parent."""
        (size,), (share,), _ = self._standing(configuration, first)
        if share < 1 + NEARLY:
            return float(size * random.uniform(0.85, 1.05))
        is_hard = share < 3 or configuration.layout.plan.joints[1:]
        if is_hard and random.random() < 0.6:  # first meet the limits, at any size
            return np.inf
        return float(self.unit * 10 ** random.uniform(*GUESSES))

    def screen(self, starts: Floats, seed: int, limit: float | None) -> Screened:
        configuration, random = self.space.configuration(starts[0]), np.random.default_rng(seed)
        local, most = (
            configuration.local(starts),
            self.keys.constraints.record().get(MaxSize.key, np.inf),
        )
        guess = self._guess(configuration, local[:1], random)
        limits = self.screened(*([MaxSize(guess, self.keys, self.target)] if guess < most else []))
        hops = HOPS if configuration.layout.plan.joints[1:] else FEW_HOPS
        x, _, spent = screen(configuration, local, random, limits, self.allowed_error, hops=hops)
        scores = self._estimates(configuration, x)
        for k in np.argsort(scores, kind="stable")[:LEADERS]:
            spent[k] += self._press(configuration, x[k : k + 1], most)
        scores = self._estimates(configuration, x)
        return Screened(self.space.placed(starts[0], x), scores, spent + 2)
