"""The simplest design: the fewest links that meet every limit, and then the smallest of those.

The screen only fits errors. So starts are fitted under a guessed size, and that size is then
changed for the best of them until their error is just what the limits allow.
"""

import math
from functools import cached_property
from typing import NamedTuple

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


class _Sizing(NamedTuple):
    """Of each design."""

    sizes: Floats
    shares: Floats  # its error, as a share of what is allowed
    broken: Floats  # its other violations
    estimates: Floats  # about the size at which it would meet its limits


def _elasticity(sizes: list[float], shares: list[float]) -> float | None:
    """From the last two rounds: the power of its error that a design's size falls with."""
    if len(sizes) < 2 or min(shares[-2:]) <= 0 or shares[-1] == shares[-2]:
        return None
    grown = math.log(sizes[-1] / sizes[-2])
    power = grown / math.log(shares[-2] / shares[-1])
    return min(max(power, 0.02), 2) if abs(grown) > CLOSE else None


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

    @cached_property
    def _most(self) -> float:
        return getattr(self.keys.constraints, MaxSize.key) or math.inf

    def _sizing(self, configuration: Configuration, x: Floats) -> _Sizing:
        figures = self.criteria.figures(configuration, x, SEARCH)
        shares, broken = np.zeros((2, len(x)))
        for limit, scale in zip(self.criteria.limits, self.scales, strict=True):
            if isinstance(limit, ErrorLimit):
                shares = np.maximum(shares, 1 - limit.least(figures) / limit.value)
            else:
                broken += np.maximum(-limit.least(figures) / scale, 0)
        excess = np.maximum(shares - 1, 0) + 10 * broken
        far = np.maximum(excess - NEARLY, 0)  # then only the error counts, and not the size
        estimates = figures.size * (1 + excess - far) + 20 * self.unit * far
        return _Sizing(
            figures.size, shares, broken, np.where(np.isnan(estimates), np.inf, estimates)
        )

    def _press(self, configuration: Configuration, x: Floats) -> int:
        """Change one design (1, variable) in place, and return the evaluations that it took."""
        limits = self.screened(self._bound)
        rough = self.target.thinned(2 * POINTS)
        evaluator = reused(configuration, SEARCH, limits, rough, sectors=2)
        stages = [stage._replace(floor=self.allowed_error) for stage in PRESS]
        best, least = x.copy(), math.inf
        spent, power, bound = 0, 1.0, 0.0
        sizes, shares = [], []
        for _ in range(ROUNDS):
            (size,), (share,), _, (estimate,) = self._sizing(configuration, x)
            if estimate < least:
                best[:], least = x, estimate
            if not size or (share > 1 and size < (1 - 10 * CLOSE) * bound):
                break  # it has no use for more room
            sizes.append(size)
            shares.append(share)
            power = _elasticity(sizes, shares) or power
            bound = min(size * np.clip(share**power, 1 / WIDEST, WIDEST), self._most)
            if not abs(bound - size) > CLOSE * size:
                break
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
        _, (share,), (broken,), _ = self._sizing(configuration, configuration.local(design[None]))
        # The screen fits only roughly, which matters where hardly any error is allowed.
        is_near = (share - 1) * self.allowed_error < 1e-3 * self.target.size
        return bool((is_near or share < 1 + HOPELESS) and broken < HOPELESS / 4)

    def _guess(self, configuration: Configuration, first: Floats, random: Generator) -> float:
        """A size to fit starts under. In a restart, the `first` is its parent."""
        (size,), (share,), *_ = self._sizing(configuration, first)
        if share < 1 + NEARLY:
            return float(size * random.uniform(0.85, 1.05))
        is_hard = share < 3 or configuration.layout.plan.joints[1:]
        if is_hard and random.random() < 0.6:  # first meet the limits, at any size
            return np.inf
        return float(self.unit * 10 ** random.uniform(*GUESSES))

    def screen(self, starts: Floats, seed: int, limit: float | None) -> Screened:
        configuration, random = self.space.configuration(starts[0]), np.random.default_rng(seed)
        local = configuration.local(starts)
        guess = self._guess(configuration, local[:1], random)
        bounds = [MaxSize(guess, self.keys, self.target)] if 0 < guess < self._most else []
        limits = self.screened(*bounds)
        hops = HOPS if configuration.layout.plan.joints[1:] else FEW_HOPS
        x, _, spent = screen(configuration, local, random, limits, self.allowed_error, hops=hops)
        scores = self._sizing(configuration, x).estimates
        for k in np.argsort(scores, kind="stable")[:LEADERS]:
            spent[k] += self._press(configuration, x[k : k + 1])
        scores = self._sizing(configuration, x).estimates
        return Screened(self.space.placed(starts[0], x), scores, spent + 2)
