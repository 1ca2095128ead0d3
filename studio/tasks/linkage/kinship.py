"""Which designs are of one family, and how much two of those differ."""

import numpy as np

from studio.core.arrays import Floats
from studio.kinematics.planar import steps as op
from studio.tasks.linkage.layout import Layout


def circuits(layout: Layout, x: Floats) -> list[str]:
    """Each design's branches, such as C+F-: the side of each dyad that its pin is on."""
    plan = layout.plan
    drawn = plan.redrawn(layout.points(x) - list(layout.drawing.points.values()))
    labels = [""] * len(x)
    for dyad in plan.dyads:
        step = plan.steps[dyad.step]
        if step[op.OPERATION] == op.LINES:
            continue
        first, second = (
            1j * (drawn[:, head] - drawn[:, tail])
            if kind == op.LINE
            else drawn[:, step[op.NODE]] - drawn[:, anchor]
            for kind, anchor, tail, head in step[op.FIRST : op.DYAD].reshape(2, 4)
        )
        sides = (first.conj() * second).imag >= 0
        labels = [f"{a}{dyad.joint}{'-+'[b]}" for a, b in zip(labels, sides.tolist(), strict=True)]
    return labels


def unlikeness(layout: Layout, x: Floats) -> float:
    """The most that the shape of any loop differs between two designs, whatever its size and place."""
    points = layout.points(x)
    differences = [0.0]
    for dyad in layout.plan.dyads:
        names = [layout.drawing.links[link] for link in dyad.links]
        sides = np.diff(points[:, [layout.place(p) for link in names for p in link]])
        shapes = abs(sides) / np.linalg.norm(sides, axis=1, keepdims=True)
        differences.append(abs(shapes[0] - shapes[1]).max())
    crank = abs(points[:, 1] - points[:, 0]) / np.linalg.norm(np.diff(points[:, :4]), axis=1)
    return float(max(*differences, np.ptp(crank)))
