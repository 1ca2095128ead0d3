"""What errors of manufacture do to a design.

A dimension is a fixed pivot's coordinate, or a hole's place in its link: measured from the
first hole, along the line to the second and across it. Guides are taken to be exact.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from studio.core.arrays import Floats
from studio.kinematics.planar.model.coordinates import Coordinate, Wrench
from studio.kinematics.planar.model.drawing import GROUND
from studio.kinematics.planar.model.jacobian import Jacobian
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.tasks.linkage.evaluation.configuration import Configuration
from studio.tasks.linkage.evaluation.evaluator import Evaluator
from studio.tasks.linkage.evaluation.figures import Figures
from studio.tasks.linkage.evaluation.limit import RuledLimit
from studio.tasks.linkage.evaluation.rules import FINISH, SEARCH
from studio.tasks.linkage.keys.tables import Tolerances
from studio.tasks.linkage.targets.base import OFFSET

POINTS = 400  # of the target, at most


class HoleDimension(NamedTuple):
    name: str
    link: str
    point: str
    axis: complex  # in which it moves its hole
    value: float


def dimensions_of(mechanism: Mechanism) -> list[HoleDimension]:
    found = []
    for link, names in mechanism.links.items():
        holes = mechanism.holes(link)
        along = 1 if link == GROUND else mechanism.heading(link)
        for k, point in enumerate(names):
            if link == GROUND:
                at = mechanism.points[point]
                found += [
                    HoleDimension(f"{point} x", link, point, 1, at.real),
                    HoleDimension(f"{point} y", link, point, 1j, at.imag),
                ]
            elif k:
                name = f"{link} {names[0]}-{point}"
                if k == 1:
                    found.append(HoleDimension(name, link, point, along, holes[k].real))
                else:
                    found += [
                        HoleDimension(f"{name} along", link, point, along, holes[k].real),
                        HoleDimension(f"{name} across", link, point, 1j * along, holes[k].imag),
                    ]
    return found


class ToleranceSamples:
    """Copies of a design, each made with small errors and assembled at the same input."""

    def __init__(self, configuration: Configuration, x: Floats) -> None:
        mechanism = configuration.mechanism(x)
        if configuration.layout.constructed:
            configuration = replace(configuration, layout=configuration.layout.frozen(x, mechanism))
        self.configuration, self.x = configuration, x
        self.target = configuration.target.thinned(POINTS)
        self.dimensions = dimensions_of(mechanism)
        # A misplaced hole opens a gap at its joint, which the links close by moving a little.
        jacobian = Jacobian(mechanism, mechanism.driven)
        gaps = [self._by_dimension(mechanism, held) for held in jacobian.coordinates]
        shifts = np.linalg.lstsq(jacobian.matrix, -np.array(gaps))[0]  # (column, dimension)
        self.moves = np.zeros((len(self.dimensions), len(mechanism.points)), complex)
        for k, (point, at) in enumerate(mechanism.points.items()):
            link = mechanism.holders(point)[0]
            along_x, along_y = (jacobian.on_link(Wrench(axis, at), link) for axis in (1, 1j))
            own = [d.axis if (d.link, d.point) == (link, point) else 0 for d in self.dimensions]
            self.moves[:, k] = (along_x + 1j * along_y) @ shifts + own
        # Readings count from the drawing, so the drawing's own shift goes into the output's offset.
        self.zero_shifts = np.zeros(len(self.dimensions))
        if (output := mechanism.output) and output.has_reading:
            read = output.coordinate(mechanism)
            moved = jacobian.row(read) @ shifts + self._by_dimension(mechanism, read)
            unit = 1 if output.is_linear else np.degrees(1) / jacobian.size
            self.zero_shifts = output.sense * unit * moved

    def _by_dimension(self, mechanism: Mechanism, coordinate: Coordinate) -> list[float]:
        return [
            (coordinate.by_hole(mechanism, d.link, d.point) * d.axis.conjugate()).real
            if d.link in (coordinate.link, coordinate.base)
            else 0.0
            for d in self.dimensions
        ]

    def sizes(self, length: float, pivot: float) -> Floats:
        return np.array([pivot if d.link == GROUND else length for d in self.dimensions])

    def slopes(self) -> tuple[Floats, Floats]:
        """(dimension, target point): how fast each error changes; and the points' inputs."""
        evaluator = Evaluator(
            self.configuration, SEARCH, target=self.target.plain, moves=self.moves
        )
        jacobian = evaluator.linearise(np.pad(self.x, (0, len(self.moves))), True).errors[1].T
        slopes = jacobian[len(self.x) :]
        if (offset := self.configuration.layout.index(OFFSET)) >= 0:
            slopes = slopes + np.outer(self.zero_shifts, jacobian[offset])
        return np.linalg.norm(
            slopes.reshape(len(slopes), *self.target.wanted.shape), axis=1
        ), evaluator.inputs

    def _points(self, deviations: Floats) -> Floats:
        points = np.hstack([np.tile(self.x, (len(deviations), 1)), deviations])
        if (offset := self.configuration.layout.index(OFFSET)) >= 0:
            points[:, offset] += deviations @ self.zero_shifts
        return points

    def measure(
        self, deviations: Floats, limits: Sequence[RuledLimit] = ()
    ) -> tuple[Figures, Floats]:
        """For (build, dimension): each build's figures, and its errors (build, target point)."""
        points = self._points(deviations)
        errors = np.empty((len(points), *self.target.wanted.shape))
        evaluator = Evaluator(
            self.configuration, FINISH, limits, self.target.plain, moves=self.moves
        )
        figures = evaluator.figures(points, errors)
        misses = np.linalg.norm(errors, axis=1) if self.target.floating else errors[:, 0]
        weighted = abs(misses * self.weights)
        squares, largest = np.sum(weighted**2, axis=1), weighted.max(axis=1)
        return replace(figures, targets=self.target.count, squares=squares, largest=largest), misses

    def readings(self, deviations: Floats, poses: int) -> Floats:
        """(build, pose): the output at even steps of a turn, from the middle of its target."""
        target = replace(
            self.target.plain,
            wanted=np.full((1, poses), self.target.wanted.mean()),
            inputs=self.target.start + 360 * np.arange(poses) / poses,
            weights=np.ones(poses),
            segments=np.zeros(poses, np.int64),
        )
        errors = np.empty((len(deviations), 1, poses))
        evaluator = Evaluator(self.configuration, SEARCH, target=target, moves=self.moves)
        evaluator.figures(self._points(deviations), errors)
        return errors[:, 0]

    @property
    def weights(self) -> Floats:
        return (
            np.ones(len(self.target.weights)) if self.target.paired else self.target.given_weights
        )


def sensitivities(figures: Figures, tolerances: Tolerances) -> Floats:
    """The most that the tolerances can add to each design's weighted error, to first order."""
    return _sensitivities(figures, tolerances.length, tolerances.pivot)


@lru_cache(maxsize=4)  # an objective and a limit may both ask
def _sensitivities(figures: Figures, length: float, pivot: float) -> Floats:
    found = []
    for x in figures.x:
        samples = ToleranceSamples(figures.configuration, x)
        sizes = samples.sizes(length, pivot)
        found.append(np.max(sizes @ samples.slopes()[0] * samples.weights))
    return np.array(found)
