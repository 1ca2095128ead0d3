"""What errors of manufacture do to a design.

A dimension is a fixed pivot's coordinate, or a hole's place in its link: measured from the
first hole, along the line to the second and across it. Guides are taken to be exact.
"""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from studio.core.arrays import Complexes, Floats
from studio.core.errors import InputError
from studio.kinematics.mobility import pins
from studio.kinematics.planar.model.jacobian import Closure
from studio.kinematics.planar.model.mechanism import GROUND, Mechanism
from studio.tasks.linkage.evaluation.evaluator import FINISH, SEARCH, Evaluator
from studio.tasks.linkage.evaluation.survey import Figures
from studio.tasks.linkage.targets.base import OFFSET

if TYPE_CHECKING:
    from studio.tasks.linkage.evaluation.configuration import Configuration
    from studio.tasks.linkage.keys.linkage import LinkageKeys, Tolerances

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
                found.append(
                    HoleDimension(name + " along" * (k > 1), link, point, along, holes[k].real)
                )
                found += [
                    HoleDimension(f"{name} across", link, point, 1j * along, holes[k].imag)
                ] * (k > 1)
    return found


class ToleranceSamples:
    """Copies of a design, each made with small errors and assembled at the same input."""

    def __init__(self, configuration: "Configuration", x: Floats) -> None:
        mechanism = configuration.mechanism(x)
        if configuration.layout.constructed:
            configuration = replace(configuration, layout=configuration.layout.frozen(x, mechanism))
        self.configuration, self.x = configuration, x
        self.target = configuration.target.thinned(POINTS)
        self.dimensions = dimensions_of(mechanism)
        # A misplaced hole opens a gap at its pin, which the links close by moving a little.
        closure, joints = Closure(mechanism), pins(mechanism.links)
        jacobian = closure.equations(closure.at_rest()).jacobian[0]
        gaps = np.zeros((len(self.dimensions), len(jacobian)))
        carriers = [
            min(mechanism.holders(point), key=closure.links.index) for point in mechanism.points
        ]
        own = np.zeros((len(gaps), len(carriers)), complex)
        for d, (_, link, point, axis, _) in enumerate(self.dimensions):
            for k, (pin, one, other) in enumerate(joints):
                gap = (
                    (pin == point)
                    * ((link == one) - (link == other))
                    * complex(axis)
                    / closure.size
                )
                gaps[d, 2 * k : 2 * k + 2] = gap.real, gap.imag
            if (
                point in (ends := mechanism.input.between or ())
                and link == mechanism.holders(point)[0]
            ):
                outward = mechanism.points[point] - mechanism.points[min(set(ends) - {point})]
                gaps[d, -1] = (axis / outward).real * abs(outward) / closure.size
            place = configuration.layout.place(point)
            own[d, place] = axis * (carriers[place] == link)
        rates = np.linalg.lstsq(jacobian, -gaps.T)[0].T.reshape(len(gaps), -1, 3)
        rates = np.pad(rates, ((0, 0), (1, 0), (0, 0)))

        def shifts(links: list[str], points: list[str]) -> Complexes:
            numbers, drawn = (
                np.array([closure.links.index(link) for link in links]),
                [mechanism.points[p] for p in points],
            )
            return closure.follow([0 * rates, rates, rates], numbers, np.array(drawn))[1]

        self.moves = shifts(carriers, list(mechanism.points)) + own
        # Readings count from the drawing, so the drawing's own shift goes into the output's offset.
        output = mechanism.output
        assert output
        if output.between:
            head, tail = (configuration.layout.place(point) for point in output.between)
            w = mechanism.points[output.between[0]] - mechanism.points[output.between[1]]
            self.zero_shifts = (
                output.sense * abs(w) * ((self.moves[:, head] - self.moves[:, tail]) / w).real
            )
        elif output.along is not None:
            moved = self.moves[:, configuration.layout.place(output.point or "")]
            self.zero_shifts = output.sense * (moved * np.exp(-1j * np.radians(output.along))).real
        elif output.slider:
            slider = mechanism.sliders[output.slider]
            apart = shifts(
                [slider.link, slider.guide], [mechanism.slider_point(output.slider)] * 2
            ) @ [1, -1]
            self.zero_shifts = (
                output.sense * (apart / mechanism.slider_direction(output.slider)).real
            )
        else:
            link = mechanism.output_link
            self.zero_shifts = output.sense * np.degrees(rates[:, closure.links.index(link), 2])

    def sizes(self, tolerances: "Tolerances") -> Floats:
        return np.array(
            [tolerances.pivot if d.link == GROUND else tolerances.length for d in self.dimensions]
        )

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

    def measure(self, deviations: Floats) -> tuple[Figures, Floats]:
        """For (build, dimension): each build's figures, and its errors (build, target point)."""
        points = self._points(deviations)
        surveyed = [limit for limit in self.configuration.limits if limit.is_surveyed]
        errors = np.empty((len(points), *self.target.wanted.shape))
        evaluator = Evaluator(
            self.configuration, FINISH, surveyed, self.target.plain, moves=self.moves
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


def require_tolerances(keys: "LinkageKeys") -> None:
    if not keys.tolerances:
        raise InputError("sensitivity needs [tolerances]. Give `length` and `pivot` there.")


def sensitivity(configuration: "Configuration", x: Floats, keys: "LinkageKeys") -> float:
    """The most that the tolerances can add to the weighted error at any point, to first order."""
    assert keys.tolerances
    builds = ToleranceSamples(configuration, x)
    return float(np.max(builds.sizes(keys.tolerances) @ builds.slopes()[0] * builds.weights))
