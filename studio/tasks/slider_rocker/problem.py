"""The slider-rocker as a `Problem`: searched under limits, or synthesised directly."""

import math

import numpy as np

from studio.core.arrays import Floats, Record
from studio.core.problem import MARGIN, Evaluation, Model, Objective, Problem, Variable
from studio.core.results.slider_rocker import PhaseFigures, SliderRockerDescription
from studio.tasks.slider_rocker import synthesis
from studio.tasks.slider_rocker.keys import SliderRockerKeys
from studio.tasks.slider_rocker.limits import FeedFigures, limits_of
from studio.tasks.slider_rocker.synthesis import Dimensions


def _degrees(sines: Floats) -> Floats:
    """The arcsine, continued as a straight line where the rod can't reach."""
    tame = np.clip(sines, -0.9999, 0.9999)
    return np.asarray(np.degrees(np.arcsin(tame) + (sines - tame) / np.sqrt(1 - tame**2)))


class SliderRocker(Problem):
    enough_starts: int | None = 24

    def __init__(self, keys: SliderRockerKeys) -> None:
        self.keys = keys
        self.cycle = keys.target
        self.limits = limits_of(keys.constraints)
        tilt = keys.constraints.max_rod_tilt or 45
        rise = synthesis.least_rise(self.cycle)
        longest = 20 * rise / math.sin(math.radians(tilt))
        if keys.constraints.rod_length:
            longest = max(2 * keys.constraints.rod_length[1], 4 * rise)
        self.variables = [
            Variable("rod", rise / 2, longest),
            Variable("h1", 0.0, self.cycle.swing, "°"),
            Variable("return_tilt", -1.0, min(2 * tilt, 89.0), "°"),
        ]
        self.objectives = [
            Objective(goal, "°" if goal == "tilt" else "") for goal in keys.objective
        ]
        self.constraints = [limit.constraint(self.cycle.stroke) for limit in self.limits]

    def dimensions(self, designs: Floats) -> Dimensions:
        return synthesis.complete(self.cycle, *np.atleast_2d(designs).T)

    def terms(self, designs: Floats) -> tuple[list[Floats], list[Floats], dict[str, Floats]]:
        """The smooth terms (term, design) of each objective and each margin, and the metrics."""
        rocker, rod, h1, height = self.dimensions(designs)
        h2 = self.cycle.swing - h1
        lift = self.cycle.lift
        angles = np.radians([90 - h1, np.full(len(rod), 90.0), 90 + h2])
        # (return or advance, right or upright or left, design)
        sines = (rocker * np.sin(angles) - height - np.array([0, lift])[:, None, None]) / rod
        tilts = _degrees(sines)
        runs = np.sqrt(np.maximum(1 - sines**2, 0))
        peaks = np.array([tilts[0, 1], -tilts[1, 0], -tilts[1, 2]])
        pins = rocker * np.cos(angles) - rod * runs
        goals = {"rod": rod[None], "rod-plus-rocker": (rod + rocker)[None], "tilt": peaks}
        figures = FeedFigures(
            rocker,
            rod,
            h1,
            h2,
            peak_sines=np.transpose([sines[0, 1], -sines[1, 0], -sines[1, 2]]),
            peak_tilts=peaks.T,
            leverages=np.sin(angles - np.radians(tilts))[:, ::2].reshape(4, -1).T,
        )
        metrics = {
            "rocker": rocker,
            "guide_height": height,
            "h2": h2,
            "advance": pins[1, 0] - pins[1, 2],
            "max_rod_tilt": peaks.max(axis=0),
            "min_rod_tilt": np.minimum(tilts[0].min(axis=0), -tilts[1, 1]),
        }
        return (
            [goals[o.name] for o in self.objectives],
            [limit.margins(figures).T for limit in self.limits],
            metrics,
        )

    def evaluate(self, designs: Floats) -> Evaluation:
        goals, margins, metrics = self.terms(designs)
        costs = np.transpose([terms.max(axis=0) for terms in goals])
        return Evaluation(costs, np.transpose([terms.min(axis=0) for terms in margins]), metrics)

    def model(self, design: Floats) -> Model:
        return _SliderRockerModel(self, design)

    def named(self, design: Floats) -> dict[str, float | str]:
        return {name: float(value[0]) for name, value in self.dimensions(design)._asdict().items()}

    def mechanism(self, design: Floats) -> Record:
        from studio.tasks.slider_rocker.cycle import stroke_drive

        rocker, rod, _, height = (float(value[0]) for value in self.dimensions(design))
        unit = {"unit": self.keys.unit} if self.keys.unit else {}
        return stroke_drive(rocker, rod, height).to_record() | unit

    def describe(self, design: Floats) -> SliderRockerDescription:
        from studio.tasks.slider_rocker.cycle import phases

        rocker, rod, h1, height = (float(value[0]) for value in self.dimensions(design))
        if self.evaluate(design).margins[0, 0] < 0:
            return {}
        cycle: list[PhaseFigures] = [
            {
                "phase": phase.name,
                "start": [phase.pin[0].real, phase.pin[0].imag],
                "end": [phase.pin[-1].real, phase.pin[-1].imag],
                "start_tilt": phase.tilts[0],
                "end_tilt": phase.tilts[-1],
                "max_tilt": abs(phase.tilts).max(),
            }
            for phase in phases(self.cycle, rocker, rod, h1, height)
        ]
        lift, _, lower, back = cycle
        ends = {"right_x": back["start"][0], "right_tilt": back["start_tilt"]}
        ends |= {"left_tilt": lift["start_tilt"], "raised_right_tilt": -lower["start_tilt"]}
        return {"mechanism": self.mechanism(design), "cycle": cycle, "metrics": ends}

    def advice(self, design: Floats, feasible: bool) -> str:
        if feasible:
            return ""
        cycle = self.cycle
        limits = self.keys.constraints
        rise = synthesis.least_rise(cycle)
        tilt = limits.max_rod_tilt
        hints = []
        shortest = rise / math.sin(math.radians(tilt or 90))
        if limits.rod_length and (longest := limits.rod_length[1]) < shortest:
            hints.append(f"The rod must be longer than {shortest:.6g}.")
            if tilt and longest > rise:
                hints.append(
                    f"Or allow a tilt of {math.degrees(math.asin(rise / longest)):.4f}° or more."
                )
        if (room := (limits.max_h1 or 180) + (limits.max_h2 or 180)) < cycle.swing:
            hints.append(f"max_h1 and max_h2 add up to {room:g}°, and must reach {cycle.swing:g}°.")
        if limits.rocker_length:
            rocker = cycle.stroke / 2 / math.sin(math.radians(cycle.swing / 2))
            hints.append(
                f"A symmetric design has a rocker of {rocker:.6g}; a wider swing shortens it."
            )
        return " ".join(hints)


class _SliderRockerModel(Model):
    def __init__(self, problem: SliderRocker, design: Floats) -> None:
        super().__init__(problem, design)
        self.slider_rocker = problem
        goals, margins, _ = problem.terms(design)
        owners = [*range(len(goals)), *[MARGIN] * len(margins)]
        self.owners = np.repeat(owners, [len(terms) for terms in goals + margins])

    def rows(self, points: Floats) -> Floats:
        goals, margins, _ = self.slider_rocker.terms(self.designs(points))
        return np.vstack([*goals, *map(np.divide, margins, self.problem.scales)]).T


class DirectSliderRocker(SliderRocker):
    """The paper's synthesis leaves nothing to search: its one design is the choice of a case."""

    enough_starts = 1

    def __init__(self, keys: SliderRockerKeys) -> None:
        super().__init__(keys)
        assert keys.target.case and keys.constraints.max_rod_tilt
        self.variables = [Variable("case", choices=(keys.target.case,))]
        tilt = keys.constraints.max_rod_tilt
        self.solution = np.array([*synthesis.direct(keys.target, tilt), tilt])

    def dimensions(self, designs: Floats) -> Dimensions:
        return super().dimensions(np.tile(self.solution, (len(np.atleast_2d(designs)), 1)))
