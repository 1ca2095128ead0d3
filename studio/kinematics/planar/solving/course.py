"""A linkage followed from its drawing: through change points, and counting whole turns."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyvander

from studio.core.arrays import Floats
from studio.kinematics.planar.solving.linkage import Linkage
from studio.kinematics.planar.solving.motion import Motion
from studio.kinematics.planar.solving.reach import (
    Reach,
    SingularPose,
    find_reach,
    group_limit,
    group_name,
    singular_poses,
)

NEARLY_A_TURN = 359.999  # a longer range of inputs is a whole turn, but for rounding
TURNS = 4  # each way, past change points
# Beside a change point, rates are 0 / 0. They come from poses this many radians or sizes away.
_AROUND = 0.01 * np.array([-3.0, -2, -1, 1, 2, 3])


class Course(NamedTuple):
    """`reach` ends at the first singular poses, and `whole` only at dead points."""

    linkage: Linkage
    reach: Reach
    whole: Reach
    change_points: tuple[SingularPose, ...]
    guide: "_Guide"

    def loops(self, low: float, high: float) -> bool:
        return bool(self.whole.full_turn and high - low > NEARLY_A_TURN)

    def move(self, inputs: Floats, speed: float | None = None, acceleration: float = 0.0) -> Motion:
        """The inputs must be within `whole`, unless it is a full turn."""
        linkage, whole = self.linkage, self.whole
        repeats = whole.full_turn and (self.change_points or linkage.plan.groups)
        within = whole.low + (inputs - whole.low) % (whole.high - whole.low) if repeats else inputs
        motion, unit = linkage.move(within, speed, acceleration), linkage.input_unit
        for point in self.change_points:
            room = min(point.input - whole.low, whole.high - point.input) / unit
            around = _AROUND * (1 if whole.full_turn else min(1, 10 * room))
            offsets = (within - point.input) / unit
            if (near := abs(offsets) < around[3]).any():
                known = linkage.move(point.input + unit * around, speed, acceleration).fields
                powers = (polyvander(x / around[3], 5) for x in (around, offsets[near]))
                motion.fields[..., near] = known @ np.linalg.solve(*(p.T for p in powers))
        return replace(motion, inputs=inputs, turned=self.guide.turned)


class _Guide:
    """How far each link has turned from the drawing, on a grid fine enough to count by."""

    def __init__(self, linkage: Linkage, whole: Reach) -> None:
        self.linkage, self.whole = linkage, whole

    @cached_property
    def motion(self) -> Motion:
        return self.linkage.move(spread(self.whole.low, self.whole.high, 1440 * self.linkage.turns))

    def turned(self, link: str, inputs: Floats) -> Floats:
        grid, turns, whole = self.motion.inputs, self.motion.turn(link)[0], self.whole
        turns -= 360 * np.round(np.interp(self.linkage.mechanism.input.value, grid, turns) / 360)
        laps = np.floor((inputs - whole.low) / (whole.high - whole.low)) * whole.full_turn
        within = inputs - laps * (whole.high - whole.low)
        return np.asarray(np.interp(within, grid, turns) + laps * (turns[-1] - turns[0]))


def spread(low: float, high: float, steps: int) -> Floats:
    """Inputs that crowd at the ends, where a dead point makes the motion a square root."""
    return np.asarray(low + (high - low) * np.sin(np.linspace(0, np.pi / 2, steps + 1)) ** 2)


def follow(linkage: Linkage) -> Course:
    reach = whole = find_reach(linkage)
    crossed: list[SingularPose] = []
    if any(limit.kind == "change point" for limit in reach.limits):
        linkage, whole, crossed = _carried_on(linkage)
    return Course(linkage, reach, whole, tuple(crossed), _Guide(linkage, whole))


def _carried_on(linkage: Linkage) -> tuple[Linkage, Reach, list[SingularPose]]:
    """Dyad by dyad, since each one's singular poses depend only on those before it."""
    linkage = replace(linkage, turns=TURNS)
    found: list[SingularPose] = []
    for k, dyad in enumerate(linkage.plan.dyads):
        own = [limit for way in (-1, 1) for limit in singular_poses(linkage, k, way)]
        crossings = [(limit.input, dyad.step) for limit in own if limit.kind == "change point"]
        linkage, found = replace(linkage, crossings=(*linkage.crossings, *crossings)), found + own
    start, unit = linkage.mechanism.input.value, linkage.input_unit
    for g, trail in enumerate(linkage.trails):
        found += filter(None, (group_limit(linkage, g, way) for way in (-1, 1)))
        for where in (start + travel * unit for travel in trail.change_points):
            if all(abs(where - limit.input) > 1e-3 * unit for limit in found):
                found.append(SingularPose(where, "change point", group_name(linkage, g)))
    stops = sorted((f for f in found if f.kind == "dead point"), key=lambda limit: limit.input)
    behind = [stop for stop in stops if stop.input < start][-1:]
    ahead = [stop for stop in stops if stop.input > start][:1]
    whole = Reach(
        behind[0].input if behind else start - linkage.horizon,
        ahead[0].input if ahead else start + linkage.horizon,
        (*behind, *ahead),
        full_turn=False,
    )
    if not stops and not linkage.plan.travel_unit:
        at = linkage.move(start + 360.0 * np.arange(TURNS + 1)).fields[0]
        again = np.flatnonzero(
            abs(at - at[..., :1]).max(axis=(0, 1)) < 1e-6 * linkage.mechanism.size
        )
        whole = Reach(start, start + 360 * int(again[1]), (), True) if again[1:].size else whole
    crossed = [f for f in found if f.kind == "change point" and whole.low < f.input < whole.high]
    return linkage, whole, sorted(crossed, key=lambda limit: limit.input)
