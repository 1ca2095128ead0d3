"""The Jacobians of a design that has just been measured."""

from studio.core.jit import kernel
from studio.core.jit.declarations import call
from studio.geometry.plane import DEGREES, dot, get, left
from studio.kinematics.planar.assur.adjoints import propagate_adjoint
from studio.kinematics.planar.assur.steps import DRIVE
from studio.tasks.linkage.evaluation.measure import weigh
from studio.tasks.linkage.evaluation.readings import clear, seed_reading
from studio.tasks.linkage.evaluation.state import (
    ADJOINT,
    BLOCK,
    END,
    ERRORS_ADJOINT,
    MARGINS_ADJOINT,
    SLIDE,
    State,
)


@kernel
def linearise_margins(state: State) -> None:
    """Those under `seeds.below`. The seeds of every limit go back in one pass."""
    variables, sweep, margins = state.variables, state.sweep, state.margins
    seeds, jacobian, basis = margins.seeds, margins.jacobian, variables.basis
    seeds.count[0], wanted = 0, False
    rules = margins.linearised[0]
    for row in range(margins.blocks[rules - 1, END] if rules else 0):
        if margins.values[row] < seeds.below[0]:
            wanted = True
            for v in range(len(basis)):
                jacobian[row, v] = 0.0
    for k in range(rules if wanted else 0):
        call(margins.blocks[k, ADJOINT], margins.blocks[k, BLOCK])
    if not seeds.count[0]:
        return
    propagate_adjoint(
        sweep.steps, sweep.drawn, seeds.at, seeds.force, seeds.gradient, seeds.count[0]
    )
    if sweep.has_groups:
        call(state.kernels[MARGINS_ADJOINT], state)
    pitch = variables.turn / ((sweep.at.shape[2] - 1) * DEGREES)
    for k in range(seeds.count[0]):
        slopes, weight = jacobian[seeds.rows[k]], seeds.weights[k]
        for node in range(len(sweep.drawn)):
            adjoint = get(seeds.gradient, node, k)
            for v in range(len(basis) if adjoint != 0 else 0):
                slopes[v] += weight * dot(basis[v, node], adjoint)
        if variables.span >= 0:
            rate = dot(get(seeds.force, DRIVE, k), left(get(seeds.at, DRIVE, k)))
            slopes[variables.span] += weight * rate * seeds.poses[k] * pitch


@kernel
def linearise_errors(state: State) -> None:
    sweep, wanted, errors, basis = state.sweep, state.wanted, state.errors, state.variables.basis
    force, gradient, targets = errors.force, errors.gradient, len(wanted.weights)
    for c in range(len(wanted.readings)):
        clear(force, gradient, targets)
        seed_reading(
            wanted.readings[c], wanted.gains[c, 0], sweep.drawn, errors.at, force, gradient
        )
        propagate_adjoint(sweep.steps, sweep.drawn, errors.at, force, gradient, targets)
        if sweep.has_groups:
            call(state.kernels[ERRORS_ADJOINT], state)
        for v in range(len(basis)):
            row, own = errors.jacobian[v, c * targets :], v == wanted.readings[c, 5]
            for i in range(targets):
                row[i] = 1.0 if own else 0.0
            for node in range(len(sweep.drawn)):
                moved = basis[v, node]
                if moved != 0:
                    for i in range(targets):
                        row[i] += moved.real * gradient[node, 0, i]
                        row[i] += moved.imag * gradient[node, 1, i]
            weigh(row, wanted.weights, wanted.gains[c, 1], wanted.relative)
    if state.timing.refinements:
        call(state.kernels[SLIDE], state)
