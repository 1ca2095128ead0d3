"""A problem with more objectives or constraints than its task gives it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from studio.core.arrays import Floats, Record
from studio.core.errors import InputError
from studio.core.problem import MARGIN, Constraint, Evaluation, Model, Objective, Problem, Screened

Measure = Callable[[Record], float]


class Extended(Problem):
    """`extra` gives (design, column): the added objectives, then the added margins.

    `objectives` is the final list, which may hold any of the base problem's own.
    """

    def __init__(
        self,
        base: Problem,
        objectives: Sequence[Objective],
        constraints: Sequence[Constraint],
        extra: Callable[[Floats], Floats],
    ) -> None:
        self.base, self.extra = base, extra
        added = [objective for objective in objectives if objective not in base.objectives]
        self.added = len(added)
        self.order = [[*base.objectives, *added].index(objective) for objective in objectives]
        self.objectives, self.constraints = objectives, [*base.constraints, *constraints]
        self.relaxed = base if list(objectives) == list(base.objectives) else None
        self.size_ladder = base.size_ladder if self.relaxed else ()
        self.quick_class = base.quick_class if self.relaxed else ""
        self.screens = base.screens and bool(base.objectives) and self.order[0] == 0
        for name in (
            "name",
            "task",
            "variables",
            "definition",
            "notes",
            "assumed",
            "enough_starts",
            "scouting",
            "is_stepwise",
            "slow_recheck",
        ):
            setattr(self, name, getattr(base, name))
        # The designs are the base problem's, so all that only concerns designs is too.
        shared = "sample scout resample vary given_starts families group distance named"
        shared += " mechanism describe advice warm_up is_worth_finishing all_metrics"
        for name in shared.split():
            setattr(self, name, getattr(base, name))

    def _join(self, designs: Floats, measured: Evaluation) -> Evaluation:
        objectives, margins = np.hsplit(self.extra(np.atleast_2d(designs)), [self.added])
        return Evaluation(
            np.hstack([measured.objectives, objectives])[:, self.order],
            np.hstack([measured.margins, margins]),
            measured.metrics,
        )

    def evaluate(self, designs: Floats) -> Evaluation:
        return self._join(designs, self.base.evaluate(designs))

    def recheck(self, designs: Floats) -> Evaluation:
        return self._join(designs, self.base.recheck(designs))

    def costs(self, measured: Evaluation) -> Floats:
        """The base problem may rank designs that are equal in its objective."""
        return self.relaxed.costs(measured) if self.relaxed else super().costs(measured)

    def screen(self, starts: Floats, seed: int, limit: float | None) -> Screened:
        """The base problem's screen, with worse scores for breaking what was added."""
        own_limit = self.order[1:2] == [1] and len(self.base.objectives) > 1
        designs, scores, spent = self.base.screen(starts, seed, limit if own_limit else None)
        for k, design in enumerate(designs):
            try:
                costs, margins = np.split(self.extra(design[None])[0], [self.added])
            except Exception:  # judging the design will record what went wrong
                scores[k] = np.inf
                continue
            broken = np.maximum(-margins / self.scales[len(self.base.constraints) :], 0).sum()
            if limit is not None and not own_limit:
                broken += max(costs[0] - limit, 0) / (abs(limit) or 1)
            scores[k] *= 1 + broken if np.isfinite(broken + costs.sum()) else np.inf
        return Screened(designs, scores, spent + 1)

    def model(self, design: Floats) -> Model:
        return _ExtendedModel(self, self.base.model(design))


class _AddedRows(Model):
    def __init__(self, problem: Extended, inner: Model) -> None:
        vars(self).update(
            {name: getattr(inner, name) for name in ("origin", "free", "low", "high", "scale")}
        )
        self.extra = problem.extra
        self.divisors = np.append(
            np.ones(problem.added), problem.scales[len(problem.base.constraints) :]
        )

    def rows(self, points: Floats) -> Floats:
        return self.extra(self.designs(points)) / self.divisors


class _ExtendedModel(_AddedRows):
    """The base model's rows with their own gradients, and then the added rows by differences."""

    def __init__(self, problem: Extended, inner: Model) -> None:
        super().__init__(problem, inner)
        self.inner, self.outer = inner, _AddedRows(problem, inner)
        self.order, self.first_added = problem.order, len(problem.base.objectives)
        self.added = problem.added
        self.iterations = inner.iterations
        self.logarithmic = inner.logarithmic and problem.order[0] == 0
        self._find_owners()

    def _find_owners(self) -> None:
        margins = [MARGIN] * (len(self.divisors) - self.added)
        owners = [
            *self.inner.owners,
            *range(self.first_added, self.first_added + self.added),
            *margins,
        ]
        places = {MARGIN: MARGIN} | {old: new for new, old in enumerate(self.order)}
        self.owners = np.array([places.get(owner, len(self.order)) for owner in owners])

    def rows(self, points: Floats) -> Floats:
        return np.hstack([self.inner.rows(points), self.outer.rows(points)])

    def jacobian(self, point: Floats) -> Floats:
        return np.vstack([self.inner.jacobian(point), self.outer.jacobian(point)])

    def refine(self, point: Floats) -> bool:
        refined = self.inner.refine(point)
        self._find_owners()
        return refined


@dataclass(frozen=True)
class _UsersMeasures:
    base: Problem
    measures: Sequence[Measure]

    def __call__(self, designs: Floats) -> Floats:
        metrics, rows = self.base.all_metrics(designs), []
        for k, design in enumerate(designs):
            record = {
                "variables": self.base.named(design),
                "metrics": {name: float(values[k]) for name, values in metrics.items()},
                "mechanism": self.base.mechanism(design),
            }
            rows.append([measure(record) for measure in self.measures])
            if any(isinstance(value, bool | np.bool_) for value in rows[-1]):
                raise TypeError("return a number, not True or False: for a <= b, return b - a")
        return np.array(rows, float)


def extend(
    problem: Problem,
    *,
    objectives: Mapping[str, Measure] | None = None,
    constraints: Mapping[str, Measure] | None = None,
    replace: bool = False,
) -> Problem:
    """Add objectives to minimise, and constraints whose margins must not fall below zero.

    Each function takes a design's `variables`, `metrics` and `mechanism` in a dictionary.
    With `replace`, the new objectives take the place of the problem's own.
    """
    objectives, constraints = objectives or {}, constraints or {}
    if not all(isinstance(given, Mapping) for given in (objectives, constraints)):
        raise InputError('objectives and constraints need names. Write {"name": function}.')
    if clash := objectives.keys() & {objective.name for objective in problem.objectives}:
        raise InputError(
            f"objectives: the problem has '{min(clash)}' already. Choose another name."
        )
    extended = Extended(
        problem,
        [*([] if replace else problem.objectives), *map(Objective, objectives)],
        [Constraint(name) for name in constraints],
        _UsersMeasures(problem, [*objectives.values(), *constraints.values()]),
    )
    extended.check()
    return extended
