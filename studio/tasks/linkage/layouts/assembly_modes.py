"""The assembly mode of a design, and how much two designs in one mode differ."""

import numpy as np

from studio.core.arrays import Bools, Floats
from studio.kinematics.planar.assur import steps as op
from studio.kinematics.planar.assur.plan import Dyad, Plan
from studio.tasks.linkage.layouts.layout import Layout


def assembly_modes(layout: Layout, x: Floats) -> list[str]:
    """Each design's branches, such as C+F-: the side of each dyad that its pin is on."""
    labels = [""] * len(x)
    for joint, lefts in sides(layout, x).items():
        labels = [f"{a}{joint}{'-+'[b]}" for a, b in zip(labels, lefts.tolist(), strict=True)]
    return labels


def branching(plan: Plan) -> list[Dyad]:
    return [dyad for dyad in plan.dyads if plan.steps[dyad.step, op.OPERATION] != op.LINES]


def sides(layout: Layout, x: Floats) -> dict[str, Bools]:
    """For each dyad that has two branches: which designs are drawn in the branch +."""
    drawn, found = layout.drawn(x), {}
    for dyad in branching(layout.plan):
        step = layout.plan.steps[dyad.step]
        first, second = (
            1j * (drawn[:, head] - drawn[:, tail])
            if kind == op.LINE
            else drawn[:, step[op.NODE]] - drawn[:, anchor]
            for kind, anchor, tail, head in step[op.FIRST : op.DYAD].reshape(2, 4)
        )
        found[dyad.joint] = (first.conj() * second).imag >= 0
    return found


def unlikeness(layout: Layout, x: Floats) -> float:
    """The most that the shape of any loop differs between two designs, whatever its size and place."""
    points = layout.points(x)
    differences = [0.0]
    for links in [dyad.links for dyad in layout.plan.dyads] + [g.links for g in layout.plan.groups]:
        names = [layout.drawing.links[link] for link in links]
        edges = np.diff(points[:, [layout.place(p) for link in names for p in link]])
        shapes = abs(edges) / np.linalg.norm(edges, axis=1, keepdims=True)
        differences.append(abs(shapes[0] - shapes[1]).max())
    crank = abs(points[:, 1] - points[:, 0]) / np.linalg.norm(np.diff(points[:, :4]), axis=1)
    return float(max(*differences, np.ptp(crank)))
