"""The Jacobians of a design that has just been measured."""

from studio.core.jit import call, kernel
from studio.geometry.plane import DEGREES, dot, get, left
from studio.kinematics.planar.sensitivities import pull_back
from studio.kinematics.planar.steps import DRIVE
from studio.tasks.linkage.search.measure import weigh
from studio.tasks.linkage.search.readings import clear, load
from studio.tasks.linkage.search.state import BLOCK, PULL, PULL_PROBES, PULL_TARGETS, SLIDE, State


@kernel
def linearise_margins(state: State) -> None:
    """Those under `probes.below`. The pulls of every limit go back in one pass."""
    variables, sweep, margins = state.variables, state.sweep, state.margins
    probes, jacobian, basis = margins.probes, margins.jacobian, variables.basis
    probes.count[0], wanted = 0, False
    for row in range(len(jacobian)):
        if margins.values[row] < probes.below[0]:
            wanted = True
            for v in range(len(basis)):
                jacobian[row, v] = 0.0
    for k in range(len(margins.blocks) if wanted else 0):
        call(margins.blocks[k, PULL], margins.blocks[k, BLOCK])
    if not probes.count[0]:
        return
    pull_back(sweep.steps, sweep.drawn, probes.at, probes.force, probes.gradient, probes.count[0])
    if len(sweep.groups):
        call(state.kernels[PULL_PROBES], state)
    pitch = variables.turn / ((sweep.at.shape[2] - 1) * DEGREES)
    for k in range(probes.count[0]):
        slopes, weight = jacobian[probes.rows[k]], probes.weights[k]
        for node in range(len(sweep.drawn)):
            pull = get(probes.gradient, node, k)
            for v in range(len(basis) if pull != 0 else 0):
                slopes[v] += weight * dot(basis[v, node], pull)
        if variables.span >= 0:
            rate = dot(get(probes.force, DRIVE, k), left(get(probes.at, DRIVE, k)))
            slopes[variables.span] += weight * rate * probes.poses[k] * pitch


@kernel
def linearise_errors(state: State) -> None:
    sweep, wanted, errors, basis = state.sweep, state.wanted, state.errors, state.variables.basis
    force, gradient, targets = errors.force, errors.gradient, len(wanted.weights)
    for c in range(len(wanted.readings)):
        clear(force, gradient, targets)
        load(wanted.readings[c], wanted.gains[c, 0], sweep.drawn, errors.at, force, gradient)
        pull_back(sweep.steps, sweep.drawn, errors.at, force, gradient, targets)
        if len(sweep.groups):
            call(state.kernels[PULL_TARGETS], state)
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
