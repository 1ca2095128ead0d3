"""Places every link of a plan in many poses, and finds their rates: dyads and larger groups alike."""

from collections.abc import Iterator

import numpy as np

from studio.core.arrays import Floats, Ints
from studio.kinematics.planar.assur.plan import Plan
from studio.kinematics.planar.assur.positions import place
from studio.kinematics.planar.assur.rates import differentiate
from studio.kinematics.planar.solving.group_angles import measure_angles
from studio.kinematics.planar.solving.group_solver import group_solver
from studio.kinematics.planar.solving.newton import close, differentiate_groups

WIDTH = 256  # poses of a group that are solved at once, so that their Jacobians stay in the cache


def _parts(poses: int) -> Iterator[slice]:
    return (slice(start, start + WIDTH) for start in range(0, poses, WIDTH))


def dial_at(travels: Floats, is_linear: bool) -> Floats:
    """(2, pose): where an input's dial is, for travels in radians or drawing sizes."""
    if is_linear:
        return np.array([1 + travels, 0 * travels])
    return np.array([np.cos(travels), np.sin(travels)])


def assemble(
    plan: Plan, steps: Ints, at: Floats, cosines: Floats, groups: int, zeroed: bool = False
) -> None:
    """Fill `at` and `cosines`, given the inputs' dials and guesses in those of the first `groups`.

    What follows those groups is finite but meaningless.
    """
    for group in plan.groups[groups:]:
        at[[unknown.dial for unknown in group.unknowns]] = [[1], [0]]
    cosines[len(plan.dyads) :] = 0
    place(steps, plan.drawn, at, cosines, zeroed)
    if not groups:
        return
    solver = group_solver(plan, WIDTH)
    for poses in _parts(at.shape[2]):
        field, own = at[..., poses].copy(), cosines[:, poses].copy()
        for g, group in enumerate(plan.groups[:groups]):
            close(solver, g, 0.0, steps, plan.drawn, field, False)
            place(steps[group.steps.start :], plan.drawn, field, own, False)
            measure_angles(solver, g, field, own)
        at[..., poses], cosines[:, poses] = field, own


def find_rates(plan: Plan, fields: Floats, zeroed: bool = False) -> None:
    """Fill the velocities and accelerations (order, node, 2, pose), given those of the inputs' dials."""
    steps, drawn = plan.steps, plan.drawn
    if not plan.groups:
        for order in range(1, len(fields)):
            differentiate(steps, drawn, fields[0], fields[1], fields[order], order == 2, zeroed)
        return
    solver = group_solver(plan, WIDTH)
    for poses in _parts(fields.shape[3]):
        part = np.ascontiguousarray(fields[..., poses])
        for order in range(1, len(part)):
            differentiate(steps, drawn, part[0], part[1], part[order], order == 2, False)
            differentiate_groups(solver, steps, drawn, part[0], part[1], part[order], order == 2)
        fields[..., poses] = part
