"""The `Problem` behind function, path and motion generation."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import numpy as np

from studio.core.arrays import Floats, Ints, Record
from studio.core.errors import InputError
from studio.core.jit.priming import prime
from studio.core.problem import Evaluation, Model, Problem, Screened, Variable
from studio.core.results.linkage import LinkageDescription
from studio.tasks.linkage.describing import describe, stray_advice
from studio.tasks.linkage.evaluation.configuration import Configuration
from studio.tasks.linkage.evaluation.evaluator import RECHECK, SEARCH, Evaluator
from studio.tasks.linkage.keys.linkage import LinkageKeys
from studio.tasks.linkage.layouts.assembly_modes import circuits, unlikeness
from studio.tasks.linkage.layouts.drafting import draft
from studio.tasks.linkage.layouts.layout import SPAN, Layout
from studio.tasks.linkage.layouts.room import Room
from studio.tasks.linkage.limits import LIMITS
from studio.tasks.linkage.limits.base import Limit
from studio.tasks.linkage.limits.forces import GAUGES
from studio.tasks.linkage.objectives.base import Goal
from studio.tasks.linkage.search import starts
from studio.tasks.linkage.search.model import LinkageModel
from studio.tasks.linkage.search.screening import POINTS, screen, tighten
from studio.tasks.linkage.targets.base import Target

_SENSES = {"ccw": 1, "cw": -1, "same": 1, "opposite": -1}
_DESIGNS_PER_THREAD = 2000  # fewer than this don't repay starting a thread


def _allowed(layouts: list[Layout], limits: Sequence[Limit]) -> tuple[list[Layout], list[str]]:
    """Less the types that some limit rules out, and a note of those. It is an error if that is all."""
    kept, refusals = [], {}
    for layout in layouts:
        try:
            for limit in limits:
                limit.check(layout)
            kept.append(layout)
        except InputError as error:
            refusals[layout.name] = error
    if not kept:
        raise next(iter(refusals.values()))
    if not refusals:
        return kept, []
    (first, cause), *others = refusals.items()
    which = (
        f"{len(refusals)} types are not searched, such as {first}"
        if others
        else f"The type {first} is not searched"
    )
    return kept, [f"{which}. {cause}"]


class LinkageProblem(Problem):
    """A design is its choices (type and senses), then the coordinates of its drawing.

    The drawing fixes each dyad's branch for the whole motion, so no design has a circuit defect,
    and the circuits need no variables of their own.
    """

    screens, scouting = True, 800

    def __init__(
        self, keys: LinkageKeys, target: Target, goals: Sequence[Goal], limits: Sequence[Limit]
    ) -> None:
        self.keys, self.target, self.goals, self.limits = keys, target, goals, limits
        self.is_stepwise = target.inputs is None  # a timing is found by a chain of restarts
        room = Room()
        for limit in limits:
            limit.confine(room)
        layouts, self.notes = _allowed(draft(keys, target, room), limits)
        options = {"linkage": [layout.name for layout in layouts], **self._senses(layouts[0])}
        choices = [Variable(name, choices=tuple(o)) for name, o in options.items() if len(o) > 1]
        numbers: dict[str, Variable] = {}
        for new in (layout.variables[k] for layout in layouts for k in layout.free):
            old = numbers.get(new.name, new)
            numbers[new.name] = Variable(
                new.name, min(old.low, new.low), max(old.high, new.high), new.unit
            )
        self.variables = [*choices, *sorted(numbers.values(), key=lambda v: v.name)]
        self.shape = tuple(len(choice.choices) for choice in choices)
        column = {variable.name: k for k, variable in enumerate(self.variables)}
        gauges = [kind.gauge(keys, target) for kind in GAUGES if keys.is_loaded]
        measured = *limits, *gauges, *(goal.watched for goal in goals if goal.watched)
        fills_range = bool(keys.actuator) or any(limit.needs_last_target for limit in measured)
        self.configurations = [
            Configuration(
                layout,
                (_SENSES[drive], 1 if target.floating else _SENSES[drive] * _SENSES[output]),
                np.array([column[layout.variables[k].name] for k in layout.free]),
                target,
                limits,
                keys.constraints.full_turn,
                gauges,
                [goal.watched for goal in goals if goal.watched and goal.is_surveyed],
                fills_range and (layout.index(SPAN) >= 0 or bool(layout.stroke)),
            )
            for layout, drive, output in product(
                layouts, options["input_sense"], options["output_sense"]
            )
        ]
        self.size_classes = {layout.name: layout.size_class for layout in layouts}
        self.middle = np.mean(self.bounds, axis=0)
        self.unit = layouts[0].unit
        self.objectives = [goal.objective for goal in goals]
        self.constraints = [limit.constraint(self.unit) for limit in limits]

    def _senses(self, layout: Layout) -> dict[str, list[str]]:
        """The senses to try: those allowed, less any that only mirror or turn another design."""
        limits, drawing = self.keys.constraints, layout.drawing
        drives, outputs = ["ccw", "cw"], ["same", "opposite"]
        if not layout.room:
            assert drawing.output
            drives = [drives[drawing.input.sense < 0]]
            if drawing.input.sense != drawing.output.sense:
                outputs.reverse()
            outputs = outputs[: 2 if self.target.paired else 1]  # either stroke may be the slow one
        elif self.target.floating:
            outputs = ["same"]
        elif (
            not (layout.room.pivots or layout.room.is_placed)
            and self.keys.given.start_angle is None
        ):
            drives, outputs = ["ccw"], outputs[: 1 if self.target.has_scale else 2]
        if drawing.input.is_linear and layout.room:
            drives = ["ccw"]
        if self.target.floating and limits.output_sense != "either":
            raise InputError("constraints.output_sense: applies to function generation. Remove it.")
        return {
            "input_sense": drives if limits.input_sense == "either" else [limits.input_sense],
            "output_sense": outputs if limits.output_sense == "either" else [limits.output_sense],
        }

    def _numbers(self, designs: Floats) -> Ints:
        """The configuration of each design."""
        if not self.shape:
            return np.zeros(len(designs), np.int64)
        chosen = np.rint(designs[:, : len(self.shape)]).astype(np.int64)
        return np.asarray(np.ravel_multi_index(tuple(chosen.T), self.shape, mode="clip"))

    def configuration(self, design: Floats) -> Configuration:
        return self.configurations[int(self._numbers(design[None])[0])]

    def _by_configuration(self, designs: Floats) -> Iterator[tuple[Configuration, Ints, Floats]]:
        numbers = self._numbers(designs)
        for number in np.flatnonzero(np.bincount(numbers)):
            rows, configuration = np.flatnonzero(numbers == number), self.configurations[number]
            yield configuration, rows, configuration.local(designs.take(rows, axis=0))

    def _placed(self, design: Floats, points: Floats) -> Floats:
        """Designs with the choices of `design`, and these values for the variables it uses."""
        designs = np.tile(self.middle, (len(points), 1))
        designs[:, : len(self.shape)] = design[: len(self.shape)]
        configuration = self.configuration(design)
        designs[:, configuration.columns] = points[:, configuration.layout.free]
        return designs

    def evaluate(self, designs: Floats) -> Evaluation:
        return self._measure(designs, SEARCH)

    def recheck(self, designs: Floats) -> Evaluation:
        return self._measure(designs, RECHECK)

    def _table(self, designs: Floats, steps: int) -> tuple[Floats, list[str]]:
        """(column, design): the objectives, the margins, and then the metrics, which are named."""
        table = np.empty((0, 0))
        names: list[str] = []
        for configuration, rows, points in self._by_configuration(designs):
            figures = configuration.figures(points, steps)
            metrics = figures.metrics | {g.name: g.figure(figures) for g in configuration.gauges}
            columns = [goal.value(figures) for goal in self.goals]
            columns += [*(limit.margin(figures) for limit in self.limits), *metrics.values()]
            if not names:
                table, names = np.empty((len(columns), len(designs))), list(metrics)
            table[:, rows] = columns
        return table, names

    def _measure(self, designs: Floats, steps: int) -> Evaluation:
        designs = np.atleast_2d(np.asarray(designs, float))
        if designs.shape[1] != len(self.variables):
            raise InputError(f"a design has {len(self.variables)} values, not {designs.shape[1]}.")
        if (threads := min(len(designs) // _DESIGNS_PER_THREAD, os.cpu_count() or 1)) > 1:
            with ThreadPoolExecutor(threads) as pool:
                shares = list(
                    pool.map(self._table, np.array_split(designs, threads), [steps] * threads)
                )
            table, names = np.hstack([share for share, _ in shares]), shares[0][1]
        else:
            table, names = self._table(designs, steps)
        goals, limits = len(self.goals), len(self.goals) + len(self.limits)
        metrics = dict(zip(names, table[limits:], strict=True))
        return Evaluation(table[:goals].T, table[goals:limits].T, metrics)

    def sample(self, n: int, seed: int = 0) -> Floats:
        random = np.random.default_rng(seed)
        # Each size gets the same share, however many types it has.
        counts = Counter(configuration.layout.size_class for configuration in self.configurations)
        shares = [
            1 / (len(counts) * counts[configuration.layout.size_class])
            for configuration in self.configurations
        ]
        numbers = random.choice(len(self.configurations), n, p=shares)
        designs = np.tile(self.middle, (n, 1))
        if self.shape:
            designs[:, : len(self.shape)] = np.transpose(np.unravel_index(numbers, self.shape))
        for configuration, rows, _ in self._by_configuration(designs):
            points = starts.draw(configuration, len(rows), random)
            designs[np.ix_(rows, configuration.columns)] = points[:, configuration.layout.free]
        return designs

    def scout(self, n: int, seed: int) -> Floats:
        """The best of many random drawings, each moved onto the target in closed form."""
        designs, random = self.sample(n * self.scouting // 2, seed), np.random.default_rng(seed)
        rough = self.target.thinned(POINTS)
        for configuration, rows, points in self._by_configuration(designs):
            timed = (
                rough
                if rough.inputs is not None
                else starts.guess_timing(rough, random, configuration.layout.stroke)
            )
            aligned = starts.align(configuration, points, timed)
            designs[np.ix_(rows, configuration.columns)] = aligned[:, configuration.layout.free]
        measured = self.evaluate(designs)
        broken = self.violations(measured)
        misses = measured.metrics["rms_error"] / self.target.size
        return designs[
            np.argsort((misses + 1e-3) * (1 + 3 * broken) + 0.1 * broken, kind="stable")[:n]
        ]

    def resample(self, design: Floats, n: int, seed: int) -> Floats:
        return self._placed(
            design, starts.draw(self.configuration(design), n, np.random.default_rng(seed))
        )

    def vary(self, design: Floats, n: int, seed: int) -> Floats:
        configuration = self.configuration(design)
        copies = np.tile(configuration.local(design), (n, 1))
        return self._placed(
            design, starts.shake(configuration, copies, np.random.default_rng(seed))
        )

    def given_starts(self) -> Floats:
        if self.configurations[0].layout.generated:
            return super().given_starts()
        return self._placed(self.middle, starts.as_drawn(self.configurations[0]))

    def _bounds(self, limit: float | None) -> list[Limit]:
        """What holds the second objective under a limit."""
        return list(
            filter(None, (goal.bound(limit) for goal in self.goals[1:] if limit is not None))
        )

    def screen(self, starts: Floats, seed: int, limit: float | None) -> Screened:
        configuration, random = self.configuration(starts[0]), np.random.default_rng(seed)
        first, bounds = self.goals[0], self._bounds(limit)
        if first.fits:
            points, scores, spent = screen(
                configuration, configuration.local(starts), random, bounds
            )
            return Screened(self._placed(starts[0], points), scores, spent)
        guess = first.guess(random, self.unit)
        floor = min((limit.value for limit in self.limits if limit.holds_to_target), default=1.0)
        held = list(filter(None, [*bounds, None if guess is None else first.bound(guess)]))
        points, _, spent = screen(configuration, configuration.local(starts), random, held, floor)
        scores = self._scores(starts[0], points)
        if guess is None and np.isfinite(best := float(scores.min())):
            held += filter(None, [first.bound(best * random.uniform(0.5, 1))])
            pressed, _, more = tighten(configuration, points, held, floor)
            better = (new := self._scores(starts[0], pressed)) < scores
            points[better], scores[better], spent = pressed[better], new[better], spent + more + 1
        return Screened(self._placed(starts[0], points), scores, spent + 1)

    def _scores(self, design: Floats, points: Floats) -> Floats:
        measured = self.evaluate(self._placed(design, points))
        broken = self.violations(measured)
        scores = self.goals[0].score(measured.objectives[:, 0]) * (1 + 10 * broken)
        return np.where(np.isnan(scores), np.inf, scores)

    def model(self, design: Floats) -> Model:
        return LinkageModel(self, design, self.configuration(design), self.goals)

    def families(self, designs: Floats) -> list[str]:
        labels = np.empty(len(designs), object)
        for configuration, rows, points in self._by_configuration(designs):
            chosen = (
                super()
                .families(designs[rows[:1]])[0]
                .removeprefix(configuration.layout.name)
                .strip()
            )
            for row, circuit in zip(rows, circuits(configuration.layout, points), strict=True):
                labels[row] = " ".join(filter(None, (configuration.layout.name, circuit, chosen)))
        return list(labels)

    def group(self, family: str) -> str:
        return self.size_classes[family.split()[0]]

    def distance(self, one: Floats, other: Floats) -> float:
        if self.families(one[None]) != self.families(other[None]):
            return 1.0
        configuration = self.configuration(one)
        return unlikeness(configuration.layout, configuration.local(np.array([one, other])))

    def named(self, design: Floats) -> dict[str, float | str]:
        used = {*range(len(self.shape)), *self.configuration(design).columns.tolist()}
        return {v.name: v.shown(design[k]) for k, v in enumerate(self.variables) if k in used}

    def mechanism(self, design: Floats) -> Record:
        configuration = self.configuration(design)
        return configuration.mechanism(configuration.local(design)).to_record()

    def describe(self, design: Floats) -> LinkageDescription:
        configuration = self.configuration(design)
        return describe(configuration, configuration.local(design), self.keys.length_unit)

    def advice(self, design: Floats, feasible: bool) -> str:
        configuration = self.configuration(design)
        figures = configuration.figures(configuration.local(design[None]), RECHECK)
        said = [limit.advice(figures, feasible) for limit in self.limits]
        said += [stray_advice(configuration, figures)] * feasible
        unset = [kind for kind in LIMITS if kind.key not in self.keys.constraints.record()]
        said += [kind.advice_if_unset(figures, configuration) for kind in unset if feasible]
        return " ".join(filter(None, said))

    def warm_up(self) -> None:
        configuration = self.configurations[0]
        prime(Evaluator(configuration, SEARCH, configuration.ruled() + self._watched()).uses())

    def _watched(self) -> list[Limit]:
        """The limits that a search measures, beyond the problem's own."""
        return [
            *self.configurations[0].gauges,
            *(goal.watched for goal in self.goals if goal.watched),
        ]
