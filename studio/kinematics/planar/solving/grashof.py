"""The Grashof class of each loop of four pinned links."""

from itertools import product

import numpy as np

from studio.core.analyses import (
    GrashofLoop,
)
from studio.kinematics.planar.assur import steps as op
from studio.kinematics.planar.model.drawing import GROUND
from studio.kinematics.planar.solving.linkage import Linkage


def _grashof_class(frame: float, crank: float, coupler: float, rocker: float) -> str:
    shortest, second, third, longest = sorted((frame, crank, coupler, rocker))
    excess = (shortest + longest - second - third) / longest
    if abs(excess) < 1e-9:
        return "change-point"
    if excess > 0:
        return "triple-rocker"
    kinds = {
        rocker: "rocker-crank",
        coupler: "double-rocker",
        crank: "crank-rocker",
        frame: "double-crank",
    }
    return kinds[shortest]


def grashof(linkage: Linkage) -> list[GrashofLoop]:
    """Each loop of four pinned links, from its frame: the ground, or the link placed first."""
    mechanism, plan = linkage.mechanism, linkage.plan
    names, order = {node: name for name, node in plan.nodes.items()}, list(plan.frames)
    loops: list[GrashofLoop] = []
    for dyad in plan.dyads:
        step = plan.steps[dyad.step]
        if dyad.kind != "RRR" or step[op.FIRST] == op.STRUT:
            continue
        ends = [
            (names[step[column + 1]], link)
            for column, link in zip((op.FIRST, op.SECOND), dyad.links, strict=True)
        ]
        earlier = order[: min(map(order.index, dyad.links))]
        hosts = ([(h, *end) for h in mechanism.holders(end[0]) if h in earlier] for end in ends)
        for pair in product(*hosts):
            (frame, d, rocker), (crank, b, coupler) = sorted(
                pair, key=lambda host: order.index(host[0])
            )
            shared = set(mechanism.links[frame]) & set(mechanism.links[crank]) - {b, d}
            if frame != crank and shared:
                corners = np.array(
                    [mechanism.points[p] for p in (d, min(shared), b, dyad.joint, d)]
                )
                kind = _grashof_class(*abs(np.diff(corners)))
                loops.append({"links": [frame, crank, coupler, rocker], "class": kind})
    return sorted(loops, key=lambda loop: loop["links"][0] != GROUND)
