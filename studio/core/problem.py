"""All that tasks and solvers share.

A design is a row of floats, one for each variable; a discrete choice is held as its index.
A constraint's margin is met at zero and above.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Literal, NamedTuple

import numpy as np

from studio.core.arrays import Bools, Floats, Ints, Record
from studio.core.errors import InputError
from studio.core.results.description import Description


@dataclass(frozen=True)
class Variable:
    """A number between two bounds or, with `choices`, one of several names."""

    name: str
    low: float = 0.0
    high: float = 1.0
    unit: str = ""
    choices: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.choices:
            object.__setattr__(self, "choices", tuple(self.choices))
            object.__setattr__(self, "low", 0.0)
            object.__setattr__(self, "high", len(self.choices) - 1.0)
        elif not -np.inf < self.low < self.high < np.inf:
            raise InputError(
                f"variable '{self.name}': {self.low} to {self.high} is not a range. "
                "Give finite bounds, the lower first."
            )

    def shown(self, value: float) -> float | str:
        return self.choices[round(value)] if self.choices else float(value)


@dataclass(frozen=True)
class Objective:
    name: str
    unit: str = ""
    maximise: bool = False


@dataclass(frozen=True)
class Constraint:
    """`scale` is the margin that counts as large, so that violations can be added up."""

    name: str
    unit: str = ""
    scale: float = 1.0


@dataclass(frozen=True)
class Evaluation:
    """`objectives` (design, objective), `margins` (design, constraint), `metrics` (design,)."""

    objectives: Floats
    margins: Floats = field(default_factory=lambda: np.empty(0))
    metrics: dict[str, Floats] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # One objective may come as a plain list, and no constraints as nothing.
        count = len(self.objectives)
        for name in "objectives", "margins":
            if np.asarray(getattr(self, name)).dtype == bool:
                raise TypeError(
                    f"{name} must be numbers, not True or False: for a <= b, give b - a"
                )
            values = np.asarray(getattr(self, name), float)
            if values.ndim < 2 and values.size % max(count, 1) == 0:
                values = values.reshape(count, values.size // max(count, 1))
            object.__setattr__(self, name, values)

    @property
    def failed(self) -> Bools:
        finite = np.isfinite(self.objectives).all(axis=1) & np.isfinite(self.margins).all(axis=1)
        return np.asarray(~finite)

    @property
    def feasible(self) -> Bools:
        return np.asarray((self.margins >= 0).all(axis=1) & ~self.failed)


class Screened(NamedTuple):
    """Improved starts. A lower score is more promising; infinity is not worth finishing."""

    designs: Floats
    scores: Floats
    evaluations: Ints


class Problem(ABC):
    """A constrained search. Set the attributes and write `evaluate`; the rest is optional.

    Methods are called from several threads at once.
    """

    name: str = "custom"
    variables: Sequence[Variable]
    objectives: Sequence[Objective] = (Objective("objective"),)
    constraints: Sequence[Constraint] = ()

    task: str = "custom"
    definition: Record | None = None  # the problem file's content, with its tables read in
    needs_code: bool = True  # the definition is not all there is to it
    notes: Sequence[str] = ()  # what was taken from the user's tables
    # The keys that were filled in, and their values.
    assumed: Mapping[str, object] = MappingProxyType({})
    enough_starts: int | None = None  # a multistart with no budget stops here
    screens: bool = False
    is_stepwise = False  # each gain builds on the last, so a search can't run far ahead
    # Its size classes, if a feasible design of an earlier one beats any of a later one.
    size_ladder: Sequence[str] = ()
    quick_class: str = ""  # one of those, whose search is over soon after it has met the limits
    scouting: int = 0
    slow_recheck: bool = False
    relaxed: "Problem | None" = None  # the same, without its last constraints

    @abstractmethod
    def evaluate(self, designs: Floats) -> Evaluation:
        """Measure designs (design, variable)."""

    def recheck(self, designs: Floats) -> Evaluation:
        """Measure designs so densely that one that passes can be called feasible."""
        return self.evaluate(designs)

    def all_metrics(self, designs: Floats) -> dict[str, Floats]:
        """With any that `evaluate` leaves out for being slow."""
        return self.evaluate(designs).metrics

    def violations(self, measured: Evaluation) -> Floats:
        """Of each design: its broken margins, scaled and added up."""
        return np.asarray(np.maximum(-measured.margins / self.scales, 0).sum(axis=1))

    def costs(self, measured: Evaluation) -> Floats:
        """What feasible designs are ranked by, the lowest first."""
        return np.asarray(measured.objectives[:, 0] * self.signs[0])

    def sample(self, n: int, seed: int = 0) -> Floats:
        """Random designs within the bounds."""
        random = np.random.default_rng(seed)
        low, high = self.bounds
        designs = random.uniform(low, high + self.discrete, (n, len(low)))
        return np.where(self.discrete, np.floor(designs), designs)

    def resample(self, design: Floats, n: int, seed: int) -> Floats:
        """Random designs with the choices of this one."""
        return np.where(self.discrete, design, self.sample(n, seed))

    def vary(self, design: Floats, n: int, seed: int) -> Floats:
        """Random neighbours of a design, with its choices."""
        random = np.random.default_rng(seed)
        low, high = self.bounds
        reach = (high - low) * ~self.discrete * 10 ** random.uniform(-2, -0.5, (n, 1))
        return np.clip(design + reach * random.normal(size=reach.shape), low, high)

    def scout(self, n: int, seed: int) -> Floats:
        """Designs to open a population with. Each costs `scouting` evaluations, and none is searched on."""
        return self.sample(n, seed)

    def given_starts(self) -> Floats:
        """Designs that the user supplied, to be tried first."""
        return np.empty((0, len(self.variables)))

    def screen(self, starts: Floats, seed: int, limit: float | None) -> Screened:
        """If `screens`: cheaply improve starts that share their choices.

        `limit` is the most that the second objective may cost.
        """
        raise NotImplementedError

    def is_worth_finishing(self, design: Floats) -> bool:
        """False for a screened design that no local search could bring within its limits."""
        return True

    def model(self, design: Floats) -> "Model":
        """The smooth problem around a design, its choices held."""
        return Model(self, design)

    def families(self, designs: Floats) -> list[str]:
        """Labels for the parts of the search that no small change connects."""
        chosen = [(k, variable) for k, variable in enumerate(self.variables) if variable.choices]
        return [" ".join(str(v.shown(design[k])) for k, v in chosen) for design in designs]

    def group(self, family: str) -> str:
        """The size class of a family, where the problem compares sizes."""
        return ""

    def distance(self, one: Floats, other: Floats) -> float:
        """How unlike two designs are. From about 0.1 they really differ."""
        low, high = self.bounds
        return float(np.max(abs(one - other) / np.where(self.discrete, 1, high - low)))

    def named(self, design: Floats) -> dict[str, float | str]:
        return {v.name: v.shown(value) for v, value in zip(self.variables, design, strict=True)}

    def mechanism(self, design: Floats) -> Record | None:
        """The design as the tables of a mechanism file, where it is one."""
        return None

    def describe(self, design: Floats) -> Description:
        """What a designer needs beyond the numbers of an evaluation, as plain JSON values."""
        return {}

    def advice(self, design: Floats, feasible: bool) -> str:
        """What to change, given the best design or else the nearest."""
        return ""

    def check(self) -> None:
        """Refuse a problem whose parts don't fit together."""
        for kind in Variable, Objective, Constraint:
            key = f"{kind.__name__.lower()}s"
            parts = getattr(self, key, ())
            if not all(isinstance(p, kind) for p in parts) or not (parts or kind is Constraint):
                raise InputError(f"{self.name}: set `{key}` to a list of studio.{kind.__name__}.")
            if len({part.name for part in parts}) < len(parts):
                raise InputError(f"{self.name}: two {key} share a name. Rename one.")

    def warm_up(self) -> None:
        """Load whatever the first search would wait for, so that no clock counts it."""
        return

    @property
    def bounds(self) -> tuple[Floats, Floats]:
        low, high = np.array([(v.low, v.high) for v in self.variables], float).T
        return low, high

    @property
    def discrete(self) -> Bools:
        return np.array([bool(variable.choices) for variable in self.variables])

    @property
    def signs(self) -> Floats:
        """Factors that turn objectives into costs to minimise."""
        return np.array([-1.0 if objective.maximise else 1.0 for objective in self.objectives])

    @property
    def scales(self) -> Floats:
        return np.array([constraint.scale for constraint in self.constraints], float)


def checked(problem: Problem, measured: Evaluation, count: int) -> Evaluation:
    """What a user's `evaluate` returned, if it has the right form."""
    if not isinstance(measured, Evaluation):
        raise TypeError("evaluate must return studio.Evaluation(objectives, margins)")
    shapes = measured.objectives.shape, measured.margins.shape
    due = (count, len(problem.objectives)), (count, len(problem.constraints))
    if shapes != due:
        raise ValueError(f"objectives and margins have the shapes {shapes}, not {due}")
    return measured


MARGIN: Literal[-1] = -1


class Model:
    """A problem's continuous variables near one design, as smooth rows for SQP.

    `owners` says what each row is: a scaled margin, or a term of the objective with that index.
    An objective's cost is its largest term, so a worst case needs no kinked function.
    This default takes its rows from `evaluate`, and its derivatives from central differences.
    """

    iterations = 250  # of SQP, at most
    logarithmic = False  # the first cost is positive and spans orders of magnitude

    def __init__(self, problem: Problem, design: Floats) -> None:
        self.problem, self.origin = problem, design
        self.free: Ints = np.flatnonzero(~problem.discrete)
        self.low, self.high = (bound[self.free] for bound in problem.bounds)
        self.scale: Floats = self.high - self.low
        margins = np.full(len(problem.constraints), MARGIN)
        self.owners: Ints = np.concatenate([np.arange(len(problem.objectives)), margins])

    def designs(self, points: Floats) -> Floats:
        designs = np.tile(self.origin, (len(points), 1))
        designs[:, self.free] = points
        return designs

    def rows(self, points: Floats) -> Floats:
        """(point, row) for (point, free variable)."""
        measured = checked(self.problem, self.problem.evaluate(self.designs(points)), len(points))
        costs = measured.objectives * self.problem.signs
        return np.hstack([costs, measured.margins / self.problem.scales])

    def jacobian(self, point: Floats) -> Floats:
        """(row, free variable)."""
        steps = np.diag(1e-6 * self.scale)
        ahead, behind = np.minimum(point + steps, self.high), np.maximum(point - steps, self.low)
        upper, lower = np.split(self.rows(np.vstack([ahead, behind])), 2)
        return np.asarray((upper - lower).T / np.diag(ahead - behind))

    def refine(self, point: Floats) -> bool:
        """Add the poses on which a recheck would find fault. False if there are none."""
        return False
