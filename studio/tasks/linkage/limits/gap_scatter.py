"""With a process, a gap must hold after three times the scatter of its two parts, in its direction.

The scatter is taken in the pose where the parts come closest. It changes far more slowly with the
design than the gap does. So the screen leaves it out of the gradient, and SQP holds it fixed.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from studio.core.arrays import Floats, Ints
from studio.core.jit import ZERO, kernel, subroutine
from studio.core.jit.struct import Struct
from studio.geometry.contact import between, contact
from studio.geometry.gaps import EARLY, PAIR
from studio.geometry.pieces import FIXED, Gap, Gaps, pieces_of
from studio.geometry.plane import cross, put, times
from studio.kinematics.planar.dynamics.influence import Influence, find_effects, find_variances
from studio.kinematics.planar.dynamics.inverse import bear, unload
from studio.kinematics.planar.dynamics.sites import Sites
from studio.kinematics.planar.model.holes import Fit
from studio.tasks.linkage.evaluation.configuration import Configuration
from studio.tasks.linkage.evaluation.rules import Sweep

SIGMAS = 3.0


@dataclass(frozen=True, kw_only=True)
class GapScatter(Struct):
    """Its influence has a pose for each row."""

    sweep: Sweep
    gaps: Gaps
    found: Floats  # (row, column)
    influence: Influence
    owners: Ints  # (corner, 2): its link or -1, and the slot of its hole
    poses_per_unit: float  # of a linear input
    most: float  # where a linkage jams, its scatter has no bound
    allowances: Floats  # (row,)


def gap_scatter(
    configuration: Configuration,
    sweep: Sweep,
    gaps: Sequence[Gap],
    packed: Gaps,
    found: Floats,
    fit: Fit,
) -> GapScatter:
    layout, (low, high) = configuration.layout, configuration.working_range
    sites = Sites(layout.drawing, layout.plan, fit, configuration.senses[0])
    points = {node: point for point, node in layout.plan.nodes.items()}
    owners = []
    for piece in pieces_of(gaps):
        for corner in piece.corners:
            point = points.get(corner.anchor, "")
            is_hole = point in layout.drawing.links.get(piece.link, ())
            slot = sites.slot(piece.link, point, piece.is_pin) if is_hole else sites.unread
            owners.append((-1 if corner.anchor == FIXED else sites.table.links[piece.link], slot))
    at, velocity = np.zeros((2, len(sweep.at), 2, len(found)))
    return GapScatter(
        sweep=sweep,
        gaps=packed,
        found=found,
        influence=sites.influence([], at, velocity, needs_efforts=False),
        owners=np.array(owners, np.int64).reshape(-1, 2),
        poses_per_unit=(sweep.at.shape[2] - 1) / (high - low),
        most=float(layout.unit),
        allowances=np.zeros(len(found)),
    )


@subroutine
def _press(given: GapScatter, row: int) -> None:
    """Pose the linkage where one row's parts come closest, and press them apart with a force of 1."""
    at, state, pose = given.sweep.at, given.influence.dynamics, given.found[row, EARLY]
    middle = min(max(int(np.rint(pose)), 1), at.shape[2] - 2)
    for node in range(len(at)):
        place, rate = between(at, node, middle, pose - middle)
        put(state.at, node, row, place)
        put(state.velocity, node, row, times(given.poses_per_unit, rate))
    _, normal, k, i, j, way = contact(given.gaps, at, int(given.found[row, PAIR]), pose)
    for corner, part in (k, 1.0), (i, way - 1), (j, -way):
        if given.owners[corner, 0] >= 0:
            force = times(part, normal)
            moment = cross(given.gaps.placed[corner], force)
            bear(state.wrenches, given.owners[corner, 0], row, force, moment)
            bear(state.reactions, given.owners[corner, 1], row, force, moment)


@kernel
def find_allowances(given: GapScatter) -> None:
    allowances = given.allowances
    unload(given.influence.dynamics)
    for row in range(len(allowances)):
        if given.found[row, PAIR] >= 0:
            _press(given, row)
    find_effects(given.influence, given.sweep.drawn, ZERO)
    find_variances(given.influence, allowances)
    for row in range(len(allowances)):
        allowances[row] = min(SIGMAS * math.sqrt(allowances[row]), given.most)
