"""How far the input can go from the drawing, and what stops it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from studio.core.arrays import Floats
from studio.kinematics.planar.assur import steps as op
from studio.kinematics.planar.solving.linkage import Linkage
from studio.kinematics.planar.solving.motion import Motion

SAMPLES = 3600
TOUCH = 1e-10  # a cosine that peaks this close to 1 has met a singular pose and turned back
_SHARES = np.linspace(0, 1, 17)


@dataclass(frozen=True)
class SingularPose:
    input: float
    # Past a dead point the links don't meet. At a change point two branches cross.
    kind: Literal["dead point", "change point"]
    joint: str


@dataclass(frozen=True)
class Reach:
    low: float
    high: float
    limits: tuple[SingularPose, ...]
    full_turn: bool


def closeness(linkage: Linkage, dyad: int, inputs: Floats) -> Floats:
    motion = linkage.move_up_to(linkage.plan.dyads[dyad].step, inputs)
    return np.asarray(closeness_in(motion)[dyad])


def closeness_in(motion: Motion) -> Floats:
    """(dyad, pose): 1 at a singular pose, and more where the dyad can't close."""
    plan = motion.plan
    near = abs(motion.cosines[: len(plan.dyads)])
    for k, dyad in enumerate(plan.dyads):
        if dyad.kind == "RPR":  # with no offset, it is singular only where its pivots meet
            _, _, tail, head = plan.steps[dyad.step, op.SECOND : op.DYAD]
            apart = abs(motion.node(head)[0] - motion.node(tail)[0]) / motion.mechanism.size
            near[k] = np.maximum(near[k], 1 - apart**2)
    return near


def _sixteenths(one: float, other: float) -> Floats:
    """As `linspace`, which takes longer than a small sweep does."""
    return (1 - _SHARES) * one + _SHARES * other


def summit(linkage: Linkage, dyad: int, low: float, high: float) -> tuple[float, float]:
    """Where a dyad comes closest to a singular pose between two inputs, and how close."""
    for _ in range(7):
        inputs = _sixteenths(low, high)
        near = closeness(linkage, dyad, inputs)
        best = int(near.argmax())
        low, high = inputs[max(best - 1, 0)], inputs[min(best + 1, 16)]
    return float(inputs[best]), float(near[best])


def _crossing(linkage: Linkage, dyad: int, inside: float, outside: float) -> float:
    for _ in range(12):
        inputs = _sixteenths(inside, outside)
        first = max(int(np.argmax(closeness(linkage, dyad, inputs) >= 1)), 1)
        inside, outside = inputs[first - 1], inputs[first]
    return float(inside)


def singular_poses(linkage: Linkage, k: int, way: int) -> Iterator[SingularPose]:
    """A dyad's, in one direction, up to a dead point. Peaks are searched, lest one hide between samples."""
    dyad, last = linkage.plan.dyads[k], SAMPLES * linkage.turns
    inputs = linkage.mechanism.input.value + way * linkage.horizon * np.linspace(0, 1, last + 1)
    near, previous = closeness(linkage, k, inputs), np.inf
    ahead, behind = np.append(near[1:], 0), np.append(0, near[:-1])
    peaks = (near > 0.99) & (near >= behind) & (near >= ahead) & (2 * near - ahead - behind > 1e-14)
    for index in np.flatnonzero(peaks | (near > 1 + TOUCH)).tolist():
        where, height = summit(linkage, k, inputs[max(index - 1, 0)], inputs[min(index + 1, last)])
        if height > 1 + TOUCH:
            inside = inputs[np.flatnonzero(near[: max(index, 1)] < 1)[-1]]
            yield SingularPose(_crossing(linkage, k, inside, where), "dead point", dyad.joint)
            return
        if height > 1 - TOUCH and dyad.kind in ("PRP", "RPP"):  # its point goes to infinity
            yield SingularPose(_centred(linkage, k, where), "dead point", dyad.joint)
            return
        if height > 1 - TOUCH and abs(where - previous) > 1e-4 * linkage.input_unit:
            yield SingularPose(previous := _centred(linkage, k, where), "change point", dyad.joint)


def _centred(linkage: Linkage, dyad: int, rough: float) -> float:
    """The top of a flat peak, which a search for the highest value only finds to half the digits."""
    step = 1e-4 * linkage.input_unit
    a, b, c = closeness(linkage, dyad, rough + step * np.array([-1.0, 0.0, 1.0]))
    top = float(rough + np.clip(0.5 * (c - a) / max(2 * b - a - c, 1e-300), -1, 1) * step)
    return round(top, 8 - math.floor(math.log10(linkage.input_unit))) + 0.0


def group_limit(linkage: Linkage, g: int, way: int) -> SingularPose | None:
    """Where the trail of an Assur group ends in one direction, if it does."""
    trail, unit = linkage.trails[g], linkage.input_unit
    end = float(trail.travels[-1 if way > 0 else 0])
    if abs(end) * unit > linkage.horizon * (1 - 1e-12):
        return None
    where, joint = linkage.mechanism.input.value + end * unit, group_name(linkage, g)
    if end in trail.change_points:  # Newton's method finds one to only half the digits
        digits = 6 - math.floor(math.log10(unit))
        return SingularPose(round(where, digits) + 0.0, "change point", joint)
    return SingularPose(where, "dead point", joint)


def group_name(linkage: Linkage, g: int) -> str:
    return ", ".join(linkage.plan.groups[g].links)


def _first_limit(linkage: Linkage, way: int) -> SingularPose | None:
    """What follows a singular module is singular there too, so an earlier module wins a near tie."""
    plan, first = linkage.plan, None
    found = [
        (d.step, next(singular_poses(linkage, k, way), None)) for k, d in enumerate(plan.dyads)
    ]
    found += [
        (group.steps.start, group_limit(linkage, g, way)) for g, group in enumerate(plan.groups)
    ]
    slack = 1e-4 * linkage.input_unit if plan.groups else 0.0
    for _, limit in sorted(found, key=lambda entry: entry[0]):
        if limit and not (first and way * (first.input - limit.input) <= slack):
            first = limit
    return first


def find_reach(linkage: Linkage) -> Reach:
    start = linkage.mechanism.input.value
    ends = [_first_limit(linkage, way) for way in (-1, 1)]
    limits = tuple(limit for limit in ends if limit)
    if not limits and not linkage.plan.travel_unit:
        return Reach(start, start + 360, (), full_turn=True)
    low, high = (
        limit.input if limit else start + way * linkage.horizon
        for way, limit in zip((-1, 1), ends, strict=True)
    )
    return Reach(low, high, limits, full_turn=False)
