"""Follows an Assur group from the drawing, in steps that shrink as it nears a singular pose."""

import math
from collections.abc import Callable

import numpy as np

from studio.core.arrays import Complexes, Floats
from studio.kinematics.planar.assur.plan import Plan
from studio.kinematics.planar.assur.positions import place
from studio.kinematics.planar.solving.group_angles import measure_angles
from studio.kinematics.planar.solving.group_solver import group_solver
from studio.kinematics.planar.solving.marching import drawn_side, march

LARGEST_STEP = 0.02  # of the inputs, in radians or drawing sizes
SMALLEST_STEP = 1e-13
LARGEST_MOVE = 0.04  # of any unknown, in one step
FALL = 0.7  # a determinant that falls faster than this in one step might pass 0 unseen in the next
CROSSING = 1e-6  # the determinant, as a share of the drawing's, at which a change point is near
LEAP = 1e-3  # on each side of a change point
STRIDE = 64  # steps that are tried at once
MOST_STRIDES = 50_000


class Trail:
    """The values of one group's dials along a way of the inputs.

    `before` gives the field at some travels along the way, with all that comes before the group placed.
    A travel is 0 in the drawing. If the trail `leaps`, it carries on through change points.
    """

    def __init__(
        self,
        plan: Plan,
        g: int,
        before: Callable[[Floats], Floats],
        ends: tuple[float, float],
        leaps: bool = False,
    ) -> None:
        self.plan, self.g, self.before, self.leaps = plan, g, before, leaps
        self.solver = group_solver(plan, STRIDE + 1)
        self.dials = [unknown.dial for unknown in plan.groups[g].unknowns]
        self.turns = np.array([unknown.is_turn for unknown in plan.groups[g].unknowns])
        self.change_points: list[float] = []  # those that it has met
        self.side = drawn_side(self.solver, g, plan.drawn)
        self.drawn_determinant = abs(float(self.solver.determinants[0]))
        (behind, earlier), (ahead, later) = (self._follow(end) for end in ends)
        self.travels = np.array([*behind[:0:-1], *ahead])
        self.values = np.array([*earlier[:0:-1], *later])

    def guess(self, travels: Floats, at: Floats) -> None:
        """Set the group's dials in a field. Past an end of the trail they stay as they are there."""
        self._set(at, np.array([np.interp(travels, self.travels, own) for own in self.values.T]))

    def _set(self, at: Floats, values: Complexes) -> None:
        """A value between two turns lies inside the unit circle, so it is brought back."""
        values = np.where(self.turns[:, None], np.sign(values), values)
        at[self.dials, 0], at[self.dials, 1] = values.real, values.imag

    def _stride(self, travels: Floats, guess: Complexes, side: float) -> tuple[Complexes, Floats]:
        """The dials (pose, dial) and the determinants, for as many of the travels as it reaches."""
        plan, at = self.plan, self.before(travels)
        self._set(at, guess[:, None])
        reached = len(travels) - march(self.solver, self.g, side, plan.steps, plan.drawn, at, 0, 1)
        cosines = np.empty((len(plan.joints), len(travels)))
        place(plan.steps[plan.groups[self.g].steps.start :], plan.drawn, at, cosines, False)
        measure_angles(self.solver, self.g, at, cosines)
        values = (at[self.dials, 0] + 1j * at[self.dials, 1]).T
        return values[:reached], abs(self.solver.determinants[:reached]) / self.drawn_determinant

    def _march(
        self, travels: list[float], values: list[Complexes], end: float, side: float
    ) -> float | None:
        """Extend the lists to `end`, or to a singular pose. If that is a change point, say where.

        Towards a dead point the unknowns speed up as the determinant falls. Towards a change point
        they don't, and the march must stop before rounding can put it on the other branch.
        """
        step = LARGEST_STEP
        for _ in range(MOST_STRIDES):
            if travels[-1] == end or step < SMALLEST_STEP:
                break
            count = math.ceil(abs(end - travels[-1]) / step)
            goal = end if count <= STRIDE else travels[-1] + math.copysign(STRIDE * step, end)
            grid = np.linspace(travels[-1], goal, min(count, STRIDE) + 1)
            found, determinants = self._stride(grid, values[-1], side)
            moves = abs(np.diff(found, axis=0)).max(axis=1)
            is_sound = (moves <= LARGEST_MOVE) & (determinants[1:] >= FALL * determinants[:-1])
            kept = int(is_sound.cumprod().sum())
            travels += grid[1 : kept + 1].tolist()
            values += list(found[1 : kept + 1])
            if kept and (fall := determinants[kept - 1] - determinants[kept]) > 0:
                pitch = grid[kept] - grid[kept - 1]
                if determinants[kept] * max(moves[kept - 1] / abs(pitch), 1) < CROSSING:
                    return float(grid[kept] + pitch * determinants[kept] / fall)
            step = min(4 * step, LARGEST_STEP) if kept == len(grid) - 1 else step / 4
        return None

    def _follow(self, end: float) -> tuple[list[float], list[Complexes]]:
        travels, values = [0.0], [np.ones(len(self.dials), complex)]
        side, way = self.side, float(np.sign(end))
        while (crossing := self._march(travels, values, end, side)) is not None:
            self.change_points.append(crossing)
            kept = max(sum(way * (crossing - travel) >= LEAP for travel in travels), 1)
            beyond, side = crossing + way * LEAP, -side
            slope = (values[-1] - values[kept - 1]) / (travels[-1] - travels[kept - 1])
            guess = values[-1] + slope * (beyond - travels[-1])
            found = self._stride(np.array([beyond]), guess, side)[0]
            if not (self.leaps and len(found)):
                return [*travels, crossing], [*values, values[-1]]
            travels[kept:], values[kept:] = [beyond], [found[0]]
            if way * (end - beyond) <= 0:
                break
        return travels, values
