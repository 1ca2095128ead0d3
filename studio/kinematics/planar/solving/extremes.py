"""Figures over a range of inputs: stroke, time ratio, least advantage and worst transmission."""

from collections.abc import Callable

import numpy as np

from studio.core.analyses import (
    OutputFigures,
    RangeFigures,
)
from studio.core.arrays import Floats
from studio.kinematics.planar.solving.course import Course, spread
from studio.kinematics.planar.solving.motion import Motion

SAMPLES = 3600
RIVALS = 3  # peaks that are refined, since samples may put them in the wrong order
LOCKED = 1e-3  # degrees: Newton's method gets no nearer to a dead point
Curve = Callable[[Floats], Floats]


def maximum_of(curve: Curve, inputs: Floats) -> tuple[float, float]:
    """Where a curve is highest, at an end or between the inputs too, and how high."""
    values = curve(inputs)
    padded = np.pad(values, 1, constant_values=-np.inf)
    peaks = np.flatnonzero((values >= padded[:-2]) & (values >= padded[2:]))
    peaks = peaks[np.argsort(-values[peaks])[:RIVALS]]
    low, high = inputs[np.maximum(peaks - 1, 0)], inputs[np.minimum(peaks + 1, len(inputs) - 1)]
    rows = np.arange(len(peaks))
    for _ in range(6):
        fine = np.linspace(low, high, 17, axis=1)
        seen = curve(fine.ravel()).reshape(fine.shape)
        best = seen.argmax(axis=1)
        low, high = fine[rows, np.maximum(best - 1, 0)], fine[rows, np.minimum(best + 1, 16)]
    return float(fine.flat[seen.argmax()]), float(seen.max())


class Stretch:
    """The part of a linkage's course between two inputs, both of them included."""

    def __init__(self, course: Course, low: float, high: float, is_cycle: bool) -> None:
        self.course, self.low, self.high, self.is_cycle = course, low, high, is_cycle
        self.inputs = spread(low, high, SAMPLES)
        # The ways in from each end that is a dead point.
        stops = [limit.input for limit in course.whole.limits]
        self.dead_ends = [(end, way) for end, way in ((low, 1), (high, -1)) if end in stops]

    def _of(self, read: Callable[[Motion], Floats], speed: float | None = None) -> Curve:
        return lambda inputs: read(self.course.move(inputs, speed))

    def _soars(self, curve: Curve) -> bool:
        """Whether it grows without bound towards a dead point: each step in then gains more."""
        for end, way in self.dead_ends:
            gaps = way * self.course.linkage.input_unit * np.array([1e-4, 1e-6, 1e-8])
            values = curve(np.clip(end + gaps, self.low, self.high))
            far, near = abs(np.diff(values))
            if near > max(5 * far, 1e-6 * abs(values[0]), 1e-9):
                return True
        return False

    def _extent(self, curve: Curve) -> float | None:
        if self._soars(curve):
            return None
        return maximum_of(curve, self.inputs)[1] + maximum_of(lambda x: -curve(x), self.inputs)[1]

    def _fastest(self, rate: Curve) -> float:
        if self._soars(rate):
            return np.inf
        low, high = self.low, self.high
        for end, way in self.dead_ends:  # at the very end, even a rate that stays finite is 0 / 0
            inside = end + way * min(1e-9 * self.course.linkage.input_unit, (high - low) / 3)
            low, high = (inside, high) if way > 0 else (low, inside)
        return maximum_of(lambda inputs: abs(rate(inputs)), np.unique(self.inputs.clip(low, high)))[
            1
        ]

    def transmission_angles(self) -> dict[str, float]:
        plan = self.course.linkage.plan

        def worst(k: int) -> float:
            cosine = maximum_of(self._of(lambda motion: abs(motion.cosines[k])), self.inputs)[1]
            angle = float(np.degrees(np.arccos(cosine))) if cosine < 1 - 1e-13 else 0.0
            return 0.0 if k >= len(plan.dyads) and angle <= LOCKED else angle

        return {joint: worst(k) for k, joint in enumerate(plan.joints)}

    def output_figures(self) -> OutputFigures:
        """The output's stroke, the ratio of its slow stroke to its quick one, and its least advantage.

        A point that traces a path has its travel in x and y, and the path's length, instead.
        """
        figures: OutputFigures = {
            "stroke": None,
            "time_ratio": None,
            "min_mechanical_advantage": None,
        }
        if not (port := self.course.linkage.mechanism.output):
            return figures
        if port.has_reading:
            value, rate = self._of(_reading(0)), self._of(_reading(1), 1.0)
        else:
            rate = self._of(lambda motion: abs(motion.point(port.point or "")[1]), 1.0)
        if (fastest := self._fastest(rate)) > 1e-12:
            figures["min_mechanical_advantage"] = 1 / fastest
        if not port.has_reading:
            figures["travel"], figures["path_length"] = self._path(port.point or "")
            return figures | {"max_motion_ratio": fastest}
        if self.is_cycle and port.link and np.ptp(value(self.inputs[[0, -1]])) > 180:
            return figures  # it turns fully too
        figures["stroke"] = self._extent(value)
        if self.is_cycle and fastest > 1e-12:
            period = self.high - self.low
            rise = (self._rest(value, rate, 1) - self._rest(value, rate, -1)) % period
            figures["time_ratio"] = max(rise, period - rise) / min(rise, period - rise)
        return figures

    def _rest(self, value: Curve, rate: Curve, sign: int) -> float:
        """The input of an extreme, from the rate, which finds a flat one to more digits."""
        rough = maximum_of(lambda inputs: sign * value(inputs), self.inputs)[0]
        return maximum_of(lambda inputs: -abs(rate(inputs)), rough + np.linspace(-0.1, 0.1, 17))[0]

    def _path(self, point: str) -> tuple[list[float | None], float | None]:
        def coordinate(axis: int) -> Curve:
            return self._of(lambda motion: motion.fields[0, motion.plan.nodes[point], axis])

        travel = [self._extent(coordinate(axis)) for axis in range(2)]
        path = self.course.move(self.inputs).point(point)[0]
        fine, coarse = (abs(np.diff(corners)).sum() for corners in (path, path[::2]))
        # Chords fall short by the square of their length, so two sets of them give the limit.
        length = None if None in travel else float(fine + (fine - coarse) / 3)
        return travel, length

    def figures(self) -> RangeFigures:
        return {
            "input_range": [self.low, self.high],
            "min_transmission_angles": self.transmission_angles(),
            **self.output_figures(),
        }


def whole_reach(course: Course) -> Stretch:
    return Stretch(course, course.reach.low, course.reach.high, course.reach.full_turn)


def _reading(order: int) -> Callable[[Motion], Floats]:
    def read(motion: Motion) -> Floats:
        reading = motion.output()
        assert reading is not None
        return np.asarray(reading[order])

    return read
