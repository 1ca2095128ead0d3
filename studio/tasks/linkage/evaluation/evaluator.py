"""A configuration set up for the kernels: one thread's arrays, and what can be asked of them."""

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from threading import get_ident
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from studio.core.arrays import Complexes, Floats
from studio.core.jit import address_of
from studio.core.jit.priming import Use
from studio.kinematics.planar.assur.groups import STEP
from studio.kinematics.planar.assur.steps import DRIVE
from studio.tasks.linkage.evaluation import following, matching
from studio.tasks.linkage.evaluation.linearise import linearise_errors, linearise_margins
from studio.tasks.linkage.evaluation.measure import measure_errors, place_design
from studio.tasks.linkage.evaluation.rules import AdjointSeeds, Block, Rule, Sweep
from studio.tasks.linkage.evaluation.state import (
    KERNELS,
    MATCH_SIDES,
    Errors,
    Margins,
    State,
    Timing,
    aligned,
)
from studio.tasks.linkage.evaluation.survey import FIGURES, Figures, survey
from studio.tasks.linkage.search.descent import NormalEquations, Stage, descend
from studio.tasks.linkage.targets.base import Target

if TYPE_CHECKING:
    from studio.tasks.linkage.evaluation.configuration import Configuration
    from studio.tasks.linkage.limits.base import Limit

# Steps across the working range. Extremes come from parabolas, so few steps give many digits.
# An evaluation's 64 poses are whole vectors.
SCREEN, SEARCH, FINISH, RECHECK = 36, 63, 720, 3600
Rows = tuple[Floats, Floats]  # values (row,), and their Jacobian (row, variable) or no columns
WAY = 46  # poses from a drawing to its range, which is half a turn away at most
_NO_ERRORS = np.empty((0, 0, 0))
_KERNELS = (
    *(place_design, measure_errors, linearise_margins, linearise_errors),
    *(matching.match, matching.slide),
    *(following.follow_sweep, following.follow_targets),
    *(following.margins_adjoint, following.errors_adjoint),
)


class Linearised(NamedTuple):
    """One design. Its arrays are overwritten by the next."""

    errors: Rows  # the values are (reading, target)
    margins: list[Rows]  # of each limit


class Evaluator:
    """`moves` (variable, point) adds variables that move the drawn points."""

    def __init__(
        self,
        configuration: "Configuration",
        steps: int,
        limits: Sequence["Limit"] = (),
        target: Target | None = None,
        sectors: int = 1,
        moves: Complexes | None = None,
    ) -> None:
        self.configuration, self.limits = configuration, limits
        self.target = target = target or configuration.target
        layout, variables = configuration.layout, configuration.variables(moves)
        count, nodes = variables.basis.shape
        dyads, (readings, targets) = len(layout.plan.joints), target.wanted.shape
        sweep = Sweep(
            variables.x,
            variables.box,
            layout.plan.steps,
            np.zeros(nodes, complex),
            aligned(nodes, 2, steps + 1),
            np.empty((dyads, steps + 1)),
            layout.node_pairs,
            np.zeros(max(len(layout.node_pairs), 1)),
            len(layout.drawing.points),
            np.array(configuration.extent),
            configuration.is_periodic,
            sectors,
            np.array([group.row for group in layout.plan.groups], np.int64).reshape(-1, STEP + 1),
            np.zeros((nodes, 2, WAY * bool(layout.plan.groups))),
            np.empty((dyads, WAY)),
        )
        errors = Errors(
            aligned(readings, targets),
            np.empty((count, readings * targets)),
            aligned(nodes, 2, targets),
            aligned(nodes, 2, targets),
            aligned(nodes, 2, targets),
            aligned(dyads, targets),
            np.empty((readings + 2, max(steps, MATCH_SIDES) + 1)),
        )
        sweep.at[DRIVE] = configuration.drive(steps)
        if is_timed := target.inputs is not None:
            errors.at[DRIVE] = configuration.drive_at(target.inputs)
        timing = Timing(
            0 if is_timed else 1 if steps == SCREEN else 6,
            configuration.fills_range,
            not is_timed and configuration.is_cut and any(limit.follows_trace for limit in limits),
            np.zeros((5, targets)),
            np.empty((readings, targets)),
            np.empty((0 if is_timed else targets, MATCH_SIDES), np.int64),
        )
        self.rules = [limit.rule(configuration, sweep) for limit in limits]
        margins, self.blocks = _margins(self.rules, sweep, variables.basis)
        wanted, kernels = configuration.wanted(target, steps), np.zeros(KERNELS, np.int64)
        self.state = State(variables, sweep, wanted, errors, timing, margins, kernels)

    def _own(self) -> dict[int, Callable[[State], None]]:
        """The kernels of the state that this design needs, by their rows."""
        is_untimed, has_groups = self.state.timing.refinements, len(self.state.sweep.groups)
        needed = [True] * 4 + [is_untimed] * 2 + [has_groups] * 4
        return {row: _KERNELS[row] for row in range(KERNELS) if needed[row]}

    def _called(self) -> list[Use]:
        """The kernels that are called by address: those of the state in order, then each rule's two."""
        rules = zip(self.rules, self.blocks, strict=True)
        return [(function, (self.state,)) for function in self._own().values()] + [
            (function, (block,)) for rule, block in rules for function in rule[:2]
        ]

    def uses(self) -> list[Use]:
        """Every kernel that a search needs. Those at either end share the most."""
        points = np.empty((0, 0))
        place, measure, *rest = self._called()
        return [
            place,
            measure,
            (survey, (self.state, points, points, _NO_ERRORS)),
            (descend, (self.state, self._equations, Stage(0, 0.0), points, points)),
            *rest[::-1],
        ]

    def _linked(self) -> State:
        state = self.state
        if not state.kernels[0]:
            addresses = [address_of(function, struct) for function, (struct,) in self._called()]
            own = len(addresses) - 2 * len(self.rules)
            state.kernels[list(self._own())] = addresses[:own]
            state.margins.blocks[:, :2] = np.reshape(addresses[own:], (-1, 2))
        return state

    def figures(self, points: Floats, errors: Floats = _NO_ERRORS) -> Figures:
        """Of each point. `errors` (point, reading, target) is filled too, if it is given."""
        table = np.empty((len(points), FIGURES + len(self.rules)))
        survey(self._linked(), points, table, errors)
        names = (limit.name for limit in self.limits)
        return Figures(
            self.configuration.layout,
            points,
            self.configuration.target.count,
            dict(zip(names, table.T[FIGURES:], strict=True)),
            *table.T[:FIGURES],
        )

    def linearise(self, x: Floats, with_jacobians: bool) -> Linearised:
        state, columns = self._linked(), slice(None if with_jacobians else 0)
        state.variables.x[:] = x
        place_design(state)
        measure_errors(state)
        if with_jacobians:
            state.margins.seeds.below[0] = np.inf
            linearise_margins(state)
            linearise_errors(state)
        return Linearised(
            (state.errors.values, state.errors.jacobian[columns].T),
            [(block.margins, block.jacobian[:, columns]) for block in self.blocks],
        )

    @cached_property
    def _equations(self) -> NormalEquations:
        count = len(self.state.variables.x)
        (matrix, factor), (gradient, step) = np.zeros((2, count, count)), np.zeros((2, count))
        return NormalEquations(matrix, gradient, factor, step)

    def descend(self, points: Floats, stages: Sequence[Stage]) -> Floats:
        """Improve points in place, and return their outcomes: see `descent`."""
        outcomes, equations = np.zeros((len(points), 4)), self._equations
        for stage in stages:
            descend(self._linked(), equations, stage, points, outcomes)
        return outcomes

    @property
    def inputs(self) -> Floats:
        """Of the targets, for the design last measured."""
        inputs = self.target.inputs
        return self.state.timing.inputs[matching.INPUT] if inputs is None else inputs


def reused(
    configuration: "Configuration",
    steps: int,
    limits: Sequence["Limit"],
    target: Target,
    sectors: int = 1,
) -> Evaluator:
    """A bench that this thread may have used before, for work that ends before the next begins."""
    return _recent(get_ident(), configuration, steps, tuple(limits), target, sectors)


@lru_cache(maxsize=24)
def _recent(thread: int, *arguments: Any) -> Evaluator:
    return Evaluator(*arguments)


def _margins(
    rules: Sequence[Rule], sweep: Sweep, basis: Complexes
) -> tuple[Margins, list[Block[Any]]]:
    rows, width = sum(rule.rows for rule in rules), sum(3 * r.rows * r.peaks for r in rules)
    at, force, gradient = np.empty((3, len(sweep.drawn), 2, width))
    seeds = AdjointSeeds(
        at,
        force,
        gradient,
        np.empty(width, np.int64),
        np.empty(width, np.int64),
        np.empty(width),
        np.zeros(1, np.int64),
        np.zeros(1),
        basis,
    )
    (values, worst), jacobian = np.zeros((2, rows)), np.empty((rows, len(basis)))
    blocks, table, first = [], np.zeros((len(rules), 4), np.int64), 0
    for rule, entry in zip(rules, table, strict=True):
        own = slice(first, first + rule.rows)
        blocks.append(
            Block(sweep, rule.given, values[own], worst[own], first, jacobian[own], seeds)
        )
        first, entry[2:] = own.stop, (blocks[-1].pointer, own.stop)
    return Margins(values, jacobian, table, seeds), blocks
