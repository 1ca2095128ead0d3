"""How far a reading moves as each hole of a linkage is put off its place, to first order.

By virtual work, that is the force on the hole under a unit load on the reading, with the input held.
So one pass of inverse dynamics gives the effects of all the holes and all the guides.
"""

from dataclasses import dataclass

from studio.core.arrays import Complexes, Floats, Ints
from studio.core.jit import inline, subroutine
from studio.core.jit.struct import Struct
from studio.geometry.plane import get, norm, put, times
from studio.kinematics.planar.dynamics.inverse import (
    DynamicModel,
    Dynamics,
    balance,
    pass_on,
    resolve,
    unit_wrench,
)

# A site is a place that can be off. Its force is the sum of two slots of the reactions, and its own x
# axis runs from one node to another.
SLOT, OWN_SLOT, TAIL, HEAD = range(4)
HUGE = 1e12


@dataclass(frozen=True, kw_only=True)
class Influence(Struct):
    model: DynamicModel
    dynamics: Dynamics
    loads: Ints  # rows like those of joints: one for each reading, and last the input's effort
    finds_effort: bool  # else a crank's pivot takes the effort, and no velocities are needed
    sense: float  # of the input
    sites: Ints  # (site, 4)
    variances: Floats  # (site, 2): along its x and y
    tolerances: Floats  # (site, 2): the same
    plays: Floats  # (site, 2): how far it can move from one side to the other
    effects: Floats  # (reading, site, 2, pose)
    efforts: Floats  # (reading, pose): in proportion to each reading's velocity


@inline
def _bounded(value: float) -> float:
    """Where a link has no length, the forces overflow."""
    return value if abs(value) < HUGE else HUGE


@subroutine
def exert(influence: Influence, load: int, sizes: Floats) -> None:
    """Put a load on its links, and on the holes that it acts through."""
    state, row = influence.dynamics, influence.loads[load]
    for i in range(len(sizes)):
        force, moment = unit_wrench(row, state.at, i)
        state.passing[0, i], state.passing[1, i] = sizes[i] * force.real, sizes[i] * force.imag
        state.passing[2, i] = sizes[i] * moment
    pass_on(influence.loads, load, state)


@subroutine
def find_effects(influence: Influence, drawn: Complexes, reading: int) -> None:
    """From the loads that are on the links."""
    state, sites, effects = influence.dynamics, influence.sites, influence.effects[reading]
    at, reactions, poses = state.at, state.reactions, len(state.effort)
    if influence.finds_effort:
        balance(influence.model, state, drawn)
        for i in range(poses):
            influence.efforts[reading, i] = _bounded(influence.sense * state.effort[i])
        exert(influence, len(influence.loads) - 1, influence.efforts[reading])
    resolve(influence.model, state)
    for site in range(len(sites)):
        slot, own = sites[site, SLOT], sites[site, OWN_SLOT]
        tail, head = sites[site, TAIL], sites[site, HEAD]
        inverse = 1 / norm(drawn[head] - drawn[tail])
        for i in range(poses):
            axis = times(inverse, get(at, head, i) - get(at, tail, i))
            force = get(reactions, slot, i) + get(reactions, own, i)
            effect = force * axis.conjugate()
            put(effects, site, i, complex(_bounded(effect.real), _bounded(effect.imag)))


@subroutine
def find_variances(influence: Influence, variances: Floats) -> None:
    """Of all the readings together, in each pose."""
    effects = influence.effects
    for i in range(len(variances)):
        variances[i] = 0.0
    for reading in range(len(effects)):
        for site in range(effects.shape[1]):
            along, across = influence.variances[site, 0], influence.variances[site, 1]
            x, y = effects[reading, site, 0], effects[reading, site, 1]
            for i in range(len(variances)):
                variances[i] += along * x[i] * x[i] + across * y[i] * y[i]
