"""What errors of manufacture do to a design.

A dimension is a fixed pivot's coordinate, or a hole's place in its link: measured from the
first hole, along the line to the second and across it. Guides are taken to be exact.
"""

import math
from typing import NamedTuple

import numpy as np

from studio.arrays import Complexes, Floats, Record
from studio.kinematics.mobility import pins
from studio.kinematics.planar.closure import Closure
from studio.kinematics.planar.mechanism import GROUND, Mechanism
from studio.tasks.linkage.case import FINISH, SEARCH, Case
from studio.tasks.linkage.descent import LINEARISE, MEASURE, run
from studio.tasks.linkage.fit import NO_ERRORS, Fit, Work, allocate, rebased
from studio.tasks.linkage.keys import Tolerances
from studio.tasks.linkage.layout import OFFSET
from studio.tasks.linkage.matching import INPUT
from studio.tasks.linkage.measure import COSINE, LARGEST, LONGEST, SHORTEST, SQUARES

POINTS = 400  # of the target, at most


class Dimension(NamedTuple):
    name: str
    link: str
    point: str
    axis: complex  # in which it moves its hole
    value: float


def dimensions_of(mechanism: Mechanism) -> list[Dimension]:
    found = []
    for link, names in mechanism.links.items():
        holes = mechanism.holes(link)
        along = 1 if link == GROUND else mechanism.heading(link)
        for k, point in enumerate(names):
            if link == GROUND:
                at = mechanism.points[point]
                found += [
                    Dimension(f"{point} x", link, point, 1, at.real),
                    Dimension(f"{point} y", link, point, 1j, at.imag),
                ]
            elif k:
                name = f"{link} {names[0]}-{point}"
                found.append(
                    Dimension(name + " along" * (k > 1), link, point, along, holes[k].real)
                )
                found += [Dimension(f"{name} across", link, point, 1j * along, holes[k].imag)] * (
                    k > 1
                )
    return found


class Builds:
    """Copies of a design, each made with small errors and assembled at the same input."""

    def __init__(self, case: Case, x: Floats) -> None:
        self.case, self.x, self.target = case, x, case.target.thinned(POINTS)
        mechanism = case.mechanism(x)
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
            place = case.layout.place(point)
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
            head, tail = (case.layout.place(point) for point in output.between)
            w = mechanism.points[output.between[0]] - mechanism.points[output.between[1]]
            self.zero_shifts = (
                output.sense * abs(w) * ((self.moves[:, head] - self.moves[:, tail]) / w).real
            )
        elif output.along is not None:
            moved = self.moves[:, case.layout.place(output.point or "")]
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
            link = output.link or mechanism.holders(output.point or "")[0]
            self.zero_shifts = output.sense * np.degrees(rates[:, closure.links.index(link), 2])

    def _prepare(self, steps: int) -> tuple[Fit, Work]:
        """The design's fit, with a further variable for each dimension, and unweighted errors."""
        fit, work = self.case.prepare(steps, self.target)
        basis = np.vstack([fit.basis, self.moves @ self.case.layout.plan.blend.T])
        fit = fit._replace(**rebased(fit, basis), weights=np.ones(len(fit.weights)), paired=False)
        return fit, allocate(
            fit, *(field[1, 0] + 1j * field[1, 1] for field in (work.grid, work.at))
        )

    def sizes(self, tolerances: Tolerances) -> Floats:
        return np.array(
            [tolerances.pivot if d.link == GROUND else tolerances.length for d in self.dimensions]
        )

    def slopes(self) -> tuple[Floats, Floats]:
        """(dimension, target point): how fast each error changes; and the points' inputs."""
        fit, work = self._prepare(SEARCH)
        run(
            fit,
            work,
            LINEARISE,
            np.pad(self.x, (0, len(self.moves)))[None],
            np.empty((1, 5)),
            NO_ERRORS,
        )
        slopes = work.error_jacobian[len(self.x) :]
        if (offset := self.case.layout.index(OFFSET)) >= 0:
            slopes = slopes + np.outer(self.zero_shifts, work.error_jacobian[offset])
        inputs = work.inputs[INPUT] if self.target.inputs is None else self.target.inputs
        return np.linalg.norm(slopes.reshape(len(slopes), *fit.wanted.shape), axis=1), inputs

    def measure(self, deviations: Floats) -> tuple[Floats, Floats]:
        """For (build, dimension): the kernel's figures, and the errors (build, target point)."""
        points = np.hstack([np.tile(self.x, (len(deviations), 1)), deviations])
        if (offset := self.case.layout.index(OFFSET)) >= 0:
            points[:, offset] += deviations @ self.zero_shifts
        figures, errors = (
            np.empty((len(points), 5)),
            np.empty((len(points), *self.target.wanted.shape)),
        )
        run(*self._prepare(FINISH), MEASURE, points, figures, errors)
        misses = np.linalg.norm(errors, axis=1) if self.target.floating else errors[:, 0]
        weighted = misses * self.weights
        figures[:, SQUARES], figures[:, LARGEST] = (
            np.sum(weighted**2, axis=1),
            abs(weighted).max(axis=1),
        )
        return figures, misses

    @property
    def weights(self) -> Floats:
        return np.ones(len(self.target.weights)) if self.target.paired else self.target.weights


def sensitivity(case: Case, x: Floats, tolerances: Tolerances) -> float:
    """The most that the tolerances can add to the weighted error at any point, to first order."""
    builds = Builds(case, x)
    return float(np.max(builds.sizes(tolerances) @ builds.slopes()[0] * builds.weights))


def study_tolerances(
    case: Case, x: Floats, tolerances: Tolerances, count: int, scale: float
) -> Record:
    """Worst case and Monte Carlo, for the design made `scale` times as large."""
    builds, limits = Builds(case, x), case.limits
    unit = 1.0 if case.target.kind == "angle" else scale
    sizes, (slopes, inputs) = builds.sizes(tolerances) / scale, builds.slopes()
    deviations = sizes * np.random.default_rng(0).uniform(-1, 1, (count, len(sizes)))
    figures, errors = builds.measure(np.vstack([0 * sizes, deviations]))

    def rms(rows: Floats) -> Floats:
        return np.sqrt(rows[..., SQUARES] / len(inputs))

    def angle(rows: Floats) -> Floats:
        return np.degrees(np.arccos(np.minimum(rows[..., COSINE], 1)))

    made, (low, high) = figures[1:], limits.link_length or (0, math.inf)
    jammed = made[:, COSINE] >= 1
    broken = {
        "min_transmission_angle": angle(made) < (limits.min_transmission_angle or 0),
        "max_length_ratio": made[:, LONGEST]
        > (limits.max_length_ratio or math.inf) * made[:, SHORTEST],
        "link_length": (made[:, SHORTEST] < low) | (made[:, LONGEST] > high),
        "max_error": made[:, LARGEST] > (limits.max_error or math.inf),
        "max_rms_error": rms(made) > (limits.max_rms_error or math.inf),
    }
    running = ~jammed if not jammed.all() else jammed
    effects = sizes[:, None] * slopes * builds.weights
    values = scale * np.array([dimension.value for dimension in builds.dimensions])
    rounding = []
    for decimals in np.array([3, 4, 6]) - math.ceil(math.log10(abs(values).max()) + 1e-12):
        (rounded,), _ = builds.measure((values.round(decimals) - values)[None] / scale)
        costs = {"rms_error": unit * rms(rounded), "min_transmission_angle": angle(rounded)}
        rounding.append(
            {"step": 10.0 ** -int(decimals), **{key: float(value) for key, value in costs.items()}}
        )
    ranked = [
        {"dimension": d.name, "value": float(value), "effect": unit * float(effect)}
        for d, value, effect in zip(builds.dimensions, values, effects.max(axis=1), strict=True)
    ]
    spread = np.quantile(errors[1:][running], [0.025, 0.975], axis=0)
    return {
        "length": tolerances.length,
        "pivot": tolerances.pivot,
        "builds": count,
        "unit": case.target.unit,
        "sensitivity": unit * float(effects.sum(axis=0).max()),
        "rms_error": unit * float(rms(figures[0])),
        "median_rms_error": unit * float(np.median(rms(made[running]))),
        "worst_rms_error": unit * float(rms(made[running]).max()),
        "min_transmission_angle": float(angle(made).min()),
        "jammed_share": float(jammed.mean()),
        "broken_share": float(np.any([jammed, *broken.values()], axis=0).mean()),
        "broken_shares": {
            name: float(b.mean()) for name, b in broken.items() if getattr(limits, name)
        },
        "dimensions": sorted(ranked, key=lambda entry: -entry["effect"]),
        "rounding": rounding,
        "band": {
            "input": inputs.tolist(),
            "error": (unit * errors[0]).tolist(),
            "worst_case": (unit * sizes @ slopes).tolist(),
            "low": (unit * spread[0]).tolist(),
            "high": (unit * spread[1]).tolist(),
        },
    }
