"""Two or three poses can be met exactly in many ways. Among those, prefer a small, free-running linkage."""

import numpy as np

from studio.core.arrays import Floats
from studio.core.problem import MARGIN, Evaluation, Model, Screened
from studio.tasks.linkage.evaluation.configuration import Configuration
from studio.tasks.linkage.evaluation.limit import RuledLimit
from studio.tasks.linkage.evaluation.rules import SEARCH
from studio.tasks.linkage.evaluation.terms import Rows
from studio.tasks.linkage.limits.assembly import ASSEMBLED
from studio.tasks.linkage.limits.length_ratio import MaxLengthRatio
from studio.tasks.linkage.limits.max_size import MaxSize
from studio.tasks.linkage.limits.transmission_angle import MinTransmissionAngle
from studio.tasks.linkage.search.model import LinkageModel
from studio.tasks.linkage.search.screening import screen
from studio.tasks.linkage.strategies.fitting import Fitting

MOST_POSES = 3
EXACT = 1e-8  # of the target's size
NEARLY = 1e-3
RATIO = 10.0  # of lengths. Without it, the smallest linkage has links too short to make.


class ExactSynthesis(Fitting):
    """The objective is still the error. Exact designs are ranked by their `drawback`."""

    def drawback(self, metrics: dict[str, Floats]) -> Floats:
        """size / sin² of the worst transmission angle, and more for lengths that are far apart."""
        sines = np.sin(np.radians(np.maximum(metrics["min_transmission_angle"], 0.1)))
        uneven = np.maximum(metrics["length_ratio"] / RATIO, 1)
        return np.asarray(metrics["size"] / self.target.size / sines**2 * uneven)

    def costs(self, measured: Evaluation) -> Floats:
        exact, drawback = EXACT * self.target.size, self.drawback(measured.metrics)
        # Below the objective of any design that isn't exact, be that an error or its square.
        ranks = min(exact, exact**2) / 2 * drawback / (1000 + drawback)
        return np.where(measured.metrics["max_error"] <= exact, ranks, super().costs(measured))

    def screen(self, starts: Floats, seed: int, limit: float | None) -> Screened:
        configuration, random = self.space.configuration(starts[0]), np.random.default_rng(seed)
        given = self.keys.constraints.record()
        angle = max(random.uniform(10, 55), given.get(MinTransmissionAngle.key, 0))
        size = min(self.target.size * 10 ** random.uniform(0.2, 1), given.get(MaxSize.key, np.inf))
        ratio = min(RATIO, given.get(MaxLengthRatio.key, RATIO))
        wishes: list[RuledLimit] = [
            MinTransmissionAngle(angle, self.keys, self.target),
            MaxSize(size, self.keys, self.target),
            MaxLengthRatio(ratio, self.keys, self.target),
        ]
        # Some are dropped, since the limits may leave no room for them.
        limits = self.criteria.ruled(*(wish for wish in wishes if random.random() < 0.6))
        points, _, spent = screen(configuration, configuration.local(starts), random, limits)
        measured = self.evaluate(designs := self.space.placed(starts[0], points))
        broken = self.violations(measured)
        misses = measured.metrics["rms_error"] / self.target.size + broken
        scores = misses + 1e-4 * np.log1p(self.drawback(measured.metrics))
        return Screened(designs, np.nan_to_num(scores, nan=np.inf), spent + 1)

    def also_measured(self) -> list[RuledLimit]:
        return [MaxLengthRatio(RATIO, self.keys, self.target), MaxSize(1.0, self.keys, self.target)]

    def model(self, design: Floats) -> Model:
        configuration = self.space.configuration(design)
        figures = self.criteria.figures(configuration, configuration.local(design[None]), SEARCH)
        if figures.largest[0] > NEARLY * self.target.size:
            return super().model(design)
        return _ExactModel(self, design, configuration, float(figures.metrics["length_ratio"][0]))


class _ExactModel(LinkageModel):
    """The logarithm of the drawback is the cost, and the errors are held near zero."""

    def __init__(
        self, problem: ExactSynthesis, design: Floats, configuration: Configuration, ratio: float
    ) -> None:
        keys, target = problem.keys, problem.target
        self.wishes = [
            MaxLengthRatio(max(ratio, RATIO), keys, target),
            MaxSize(target.size, keys, target),
            MinTransmissionAngle(0.0, keys, target),
        ]
        super().__init__(problem, design, configuration, problem.criteria, (), self.wishes)
        terms, *margins = self._blocks(design[self.free], False)
        self.owners = np.repeat([0, MARGIN], [len(terms[0]), sum(len(m[0]) for m in margins)])

    def _blocks(self, point: Floats, with_jacobian: bool) -> list[Rows]:
        errors, margins = self.evaluator.linearise(self.configuration.whole(point), with_jacobian)
        *limits, sizes, angles = margins
        spans = np.maximum(1 - sizes[0], 1e-9)
        cosines = np.clip(ASSEMBLED - angles[0], 0, 0.999)
        by_size = np.log(spans), -sizes[1] / spans[:, None]
        slopes = (2 * cosines / (1 - cosines**2))[:, None]
        by_angle = -np.log(1 - cosines**2), -slopes * angles[1]
        # The largest sum has the largest of each, so every term needs only the other's leader.
        top_size, top_angle = by_size[0].argmax(), by_angle[0].argmax()
        values, jacobian = (
            np.concatenate([size + angle[top_angle], angle + size[top_size]])
            for size, angle in zip(by_size, by_angle, strict=True)
        )
        scale = NEARLY * self.configuration.target.size
        misses, rates = errors[0].ravel() / scale, errors[1] / scale
        band = 0.3 * EXACT / NEARLY
        return [(values, jacobian), (band - misses, -rates), (band + misses, rates), *limits]
