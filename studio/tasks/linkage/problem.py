"""The `Problem` behind function, path and motion generation."""

import os
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import numpy as np

from studio.arrays import Floats, Ints, Record
from studio.errors import InputError
from studio.kinematics.planar.mechanism import GROUND
from studio.kinematics.planar.priming import primed
from studio.problem import Constraint, Evaluation, Model, Objective, Problem, Screened, Variable
from studio.tasks.linkage import starts, types
from studio.tasks.linkage.case import ASSEMBLED, RECHECK, SEARCH, Case
from studio.tasks.linkage.descent import run
from studio.tasks.linkage.keys import LinkageKeys
from studio.tasks.linkage.layout import Layout, adopt, generate
from studio.tasks.linkage.measure import COSINE, LARGEST, LONGEST, SHORTEST, SQUARES
from studio.tasks.linkage.model import LinkageModel
from studio.tasks.linkage.screening import screen
from studio.tasks.linkage.summary import circuits, describe
from studio.tasks.linkage.target import Target

_SENSES = {"ccw": 1, "cw": -1, "same": 1, "opposite": -1}
POOR_ANGLE = 15
_DESIGNS_PER_THREAD = 2000  # fewer than this don't repay starting a thread


class LinkageProblem(Problem):
    """A design is its choices (type and senses), then the coordinates of its drawing.

    The drawing fixes each dyad's branch for the whole motion, so no design has a circuit defect,
    and the circuits need no variables of their own.
    """

    screens = True

    def __init__(self, keys: LinkageKeys, target: Target) -> None:
        self.keys, self.target, self.limits = keys, target, keys.constraints
        self.goals = [goal for goal in keys.objective if goal != "sensitivity"]
        layouts = _layouts(keys, target)
        options = {"linkage": [layout.name for layout in layouts], **self._senses(layouts[0])}
        choices = [Variable(name, choices=tuple(o)) for name, o in options.items() if len(o) > 1]
        numbers: dict[str, Variable] = {}
        for new in (variable for layout in layouts for variable in layout.variables):
            old = numbers.get(new.name, new)
            numbers[new.name] = Variable(
                new.name, min(old.low, new.low), max(old.high, new.high), new.unit
            )
        self.variables = [*choices, *sorted(numbers.values(), key=lambda v: v.name)]
        self.shape = tuple(len(choice.choices) for choice in choices)
        column = {variable.name: k for k, variable in enumerate(self.variables)}
        self.cases = [
            Case(
                layout,
                (_SENSES[drive], 1 if target.floating else _SENSES[drive] * _SENSES[output]),
                np.array([column[variable.name] for variable in layout.variables]),
                target,
                self.limits,
            )
            for layout, drive, output in product(
                layouts, options["input_sense"], options["output_sense"]
            )
        ]
        self.size_classes = {layout.name: layout.size_class for layout in layouts}
        self.middle = np.mean(self.bounds, axis=0)
        units = {"transmission-angle": "°", "sse": f"{target.unit}²" if target.unit else ""}
        self.objectives = [
            Objective(goal, units.get(goal, target.unit), maximise=goal == "transmission-angle")
            for goal in self.goals
        ]
        length = layouts[0].unit
        possible = [
            Constraint("min_transmission_angle", "°", 60.0),
            Constraint("max_length_ratio", "", self.limits.max_length_ratio or 1),
            Constraint("link_length", "", length),
            Constraint("pivot_box", "", length),
            Constraint("max_error", target.unit, target.size / 10),
            Constraint("max_rms_error", target.unit, target.size / 10),
        ]
        given = [limit for limit in possible if getattr(self.limits, limit.name)]
        self.constraints = [Constraint("assembly"), *given]

    def _senses(self, layout: Layout) -> dict[str, list[str]]:
        """The senses to try: those allowed, less any that only mirror or turn another design."""
        limits, drawing = self.limits, layout.drawing
        drives, outputs = ["ccw", "cw"], ["same", "opposite"]
        if not layout.generated:
            assert drawing.output
            drives = [drives[drawing.input.sense < 0]]
            if drawing.input.sense != drawing.output.sense:
                outputs.reverse()
            outputs = outputs[: 2 if self.target.paired else 1]  # either stroke may be the slow one
        elif self.target.floating:
            outputs = ["same"]
        elif not limits.pivot_box:
            drives, outputs = ["ccw"], outputs[: 1 if self.target.kind == "travel" else 2]
        if self.target.floating and limits.output_sense != "either":
            raise InputError("constraints.output_sense: applies to function generation. Remove it.")
        return {
            "input_sense": drives if limits.input_sense == "either" else [limits.input_sense],
            "output_sense": outputs if limits.output_sense == "either" else [limits.output_sense],
        }

    def _numbers(self, designs: Floats) -> Ints:
        """The case of each design."""
        if not self.shape:
            return np.zeros(len(designs), np.int64)
        chosen = np.rint(designs[:, : len(self.shape)]).astype(np.int64)
        return np.asarray(np.ravel_multi_index(tuple(chosen.T), self.shape, mode="clip"))

    def case(self, design: Floats) -> Case:
        return self.cases[int(self._numbers(design[None])[0])]

    def _by_case(self, designs: Floats) -> Iterator[tuple[Case, Ints, Floats]]:
        numbers = self._numbers(designs)
        for number in np.flatnonzero(np.bincount(numbers)):
            rows, case = np.flatnonzero(numbers == number), self.cases[number]
            yield case, rows, designs.take(rows, axis=0).take(case.columns, axis=1)

    def _placed(self, design: Floats, points: Floats) -> Floats:
        """Designs with the choices of `design`, and these values for the variables it uses."""
        designs = np.tile(self.middle, (len(points), 1))
        designs[:, : len(self.shape)] = design[: len(self.shape)]
        designs[:, self.case(design).columns] = points
        return designs

    def evaluate(self, designs: Floats) -> Evaluation:
        return self._measure(designs, SEARCH)

    def recheck(self, designs: Floats) -> Evaluation:
        return self._measure(designs, RECHECK)

    def _summaries(self, designs: Floats, steps: int) -> Floats:
        """(design, 6): the kernel's five figures, and how far the pivots are inside their box."""
        figures = np.zeros((len(designs), 6))
        for case, rows, points in self._by_case(designs):
            figures[rows, :5] = case.summary(points, steps)
            if self.limits.pivot_box:
                ground = [case.layout.place(p) for p in case.layout.drawing.links[GROUND]]
                pivots = case.layout.points(points)[:, ground]
                (x0, x1), (y0, y1) = self.limits.pivot_box
                gaps = [pivots.real - x0, x1 - pivots.real, pivots.imag - y0, y1 - pivots.imag]
                figures[rows, 5] = np.min(gaps, axis=(0, 2))
        return figures

    def _measure(self, designs: Floats, steps: int) -> Evaluation:
        designs = np.atleast_2d(np.asarray(designs, float))
        if designs.shape[1] != len(self.variables):
            raise InputError(f"a design has {len(self.variables)} values, not {designs.shape[1]}.")
        if (threads := min(len(designs) // _DESIGNS_PER_THREAD, os.cpu_count() or 1)) > 1:
            with ThreadPoolExecutor(threads) as pool:
                shares = np.array_split(designs, threads)
                figures = np.vstack(list(pool.map(self._summaries, shares, [steps] * threads))).T
        else:
            figures = self._summaries(designs, steps).T
        cosine, shortest, longest = figures[COSINE], figures[SHORTEST], figures[LONGEST]
        # Below zero, the angle says how far a dyad is from closing.
        angle = np.degrees(
            np.arccos(np.minimum(cosine, 1)) - np.sqrt(2 * np.maximum(cosine - 1, 0))
        )
        rms, ratio = np.sqrt(figures[SQUARES] / len(self.target.weights)), longest / shortest
        limits, (low, high) = self.limits, self.limits.link_length or (0, 0)
        goals = {
            "rms": rms,
            "max": figures[LARGEST],
            "sse": figures[SQUARES],
            "transmission-angle": angle,
        }
        margins = {
            "assembly": ASSEMBLED - cosine,
            "min_transmission_angle": angle - (limits.min_transmission_angle or 0),
            "max_length_ratio": (limits.max_length_ratio or 0) - ratio,
            "link_length": np.minimum(shortest - low if low else np.inf, high - longest),
            "pivot_box": figures[5],
            "max_error": (limits.max_error or 0) - figures[LARGEST],
            "max_rms_error": (limits.max_rms_error or 0) - rms,
        }
        return Evaluation(
            np.array([goals[goal] for goal in self.goals]).reshape(-1, len(designs)).T,
            np.array([margins[constraint.name] for constraint in self.constraints]).T,
            {
                "rms_error": rms,
                "max_error": figures[LARGEST],
                "min_transmission_angle": angle,
                "length_ratio": ratio,
            },
        )

    def sample(self, n: int, seed: int = 0) -> Floats:
        random = np.random.default_rng(seed)
        # Each size gets the same share, however many types it has.
        counts = Counter(case.layout.size_class for case in self.cases)
        shares = [1 / (len(counts) * counts[case.layout.size_class]) for case in self.cases]
        numbers = random.choice(len(self.cases), n, p=shares)
        designs = np.tile(self.middle, (n, 1))
        if self.shape:
            designs[:, : len(self.shape)] = np.transpose(np.unravel_index(numbers, self.shape))
        for case, rows, _ in self._by_case(designs):
            designs[np.ix_(rows, case.columns)] = starts.draw(case, len(rows), random)
        return designs

    def resample(self, design: Floats, n: int, seed: int) -> Floats:
        return self._placed(design, starts.draw(self.case(design), n, np.random.default_rng(seed)))

    def vary(self, design: Floats, n: int, seed: int) -> Floats:
        case = self.case(design)
        copies = np.tile(case.local(design), (n, 1))
        return self._placed(design, starts.shake(case, copies, np.random.default_rng(seed)))

    def given_starts(self) -> Floats:
        if self.cases[0].layout.generated:
            return super().given_starts()
        return self._placed(self.middle, starts.as_drawn(self.cases[0]))

    def screen(self, starts: Floats, seed: int, limit: float | None) -> Screened:
        case, random = self.case(starts[0]), np.random.default_rng(seed)
        angle = -limit if limit is not None and self.goals[1:] == ["transmission-angle"] else None
        if self.goals[:1] == ["transmission-angle"]:
            angle = random.uniform(self.limits.min_transmission_angle or 10, 75)
        points, scores, spent = screen(case, case.local(starts), random, angle)
        designs = self._placed(starts[0], points)
        if self.goals[:1] == ["transmission-angle"]:
            measured = self.evaluate(designs)
            broken = np.maximum(-measured.margins / self.scales, 0).sum(axis=1)
            scores, spent = (91 - measured.objectives[:, 0]) * (1 + 10 * broken), spent + 1
        return Screened(designs, scores, spent)

    def model(self, design: Floats) -> Model:
        return LinkageModel(self, design, self.case(design), self.goals)

    def families(self, designs: Floats) -> list[str]:
        labels = np.empty(len(designs), object)
        for case, rows, points in self._by_case(designs):
            chosen = super().families(designs[rows[:1]])[0].removeprefix(case.layout.name).strip()
            for row, circuit in zip(rows, circuits(case.layout, points), strict=True):
                labels[row] = f"{case.layout.name} {circuit} {chosen}".strip()
        return list(labels)

    def group(self, family: str) -> str:
        return self.size_classes[family.split()[0]]

    def distance(self, one: Floats, other: Floats) -> float:
        """The most that the shape of any loop differs, whatever its size and place."""
        if self.families(one[None]) != self.families(other[None]):
            return 1.0
        case = self.case(one)
        points = case.layout.points(case.local(np.array([one, other])))
        differences = [0.0]
        for dyad in case.layout.plan.dyads:
            names = [case.layout.drawing.links[link] for link in dyad.links]
            sides = np.diff(points[:, [case.layout.place(p) for link in names for p in link]])
            shapes = abs(sides) / np.linalg.norm(sides, axis=1, keepdims=True)
            differences.append(abs(shapes[0] - shapes[1]).max())
        crank = abs(points[:, 1] - points[:, 0]) / np.linalg.norm(np.diff(points[:, :4]), axis=1)
        return float(max(*differences, np.ptp(crank)))

    def named(self, design: Floats) -> dict[str, float | str]:
        used = {*range(len(self.shape)), *self.case(design).columns.tolist()}
        return {v.name: v.shown(design[k]) for k, v in enumerate(self.variables) if k in used}

    def mechanism(self, design: Floats) -> Record:
        case = self.case(design)
        return case.mechanism(case.local(design)).to_record()

    def describe(self, design: Floats) -> Record:
        case = self.case(design)
        return describe(case, case.local(design))

    def advice(self, design: Floats, feasible: bool) -> str:
        angle = self.recheck(design).metrics["min_transmission_angle"][0]
        if feasible and angle < POOR_ANGLE and self.limits.min_transmission_angle is None:
            return (
                f"Its transmission angle falls to {angle:.2g}°, so it may jam. "
                "Set min_transmission_angle under [constraints]; 30 is usual."
            )
        return ""

    def warm_up(self) -> None:
        with primed(run):
            self.evaluate(self.sample(1))


def _layouts(keys: LinkageKeys, target: Target) -> list[Layout]:
    if keys.mechanism:
        return [adopt(keys, target)]
    slides = target.kind == "travel"
    names = ["four-bar" if slides and name == "slider-crank" else name for name in keys.linkage]
    return [generate(kind, keys, target) for kind in types.select(names, target.floating)]
