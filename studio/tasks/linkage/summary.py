"""A linkage design in a designer's terms."""

from dataclasses import replace

import numpy as np

from studio.arrays import Floats, Record
from studio.kinematics.planar import steps as op
from studio.kinematics.planar.course import follow
from studio.kinematics.planar.extremes import whole_reach
from studio.kinematics.planar.mechanism import Mechanism
from studio.kinematics.planar.motion import Linkage
from studio.kinematics.planar.plan import decompose
from studio.tasks.linkage.case import RECHECK, Case
from studio.tasks.linkage.descent import MEASURE, run
from studio.tasks.linkage.fit import NO_ERRORS
from studio.tasks.linkage.layout import Layout
from studio.tasks.linkage.matching import INPUT
from studio.tasks.linkage.target import Target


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


def dimensions(mechanism: Mechanism) -> list[Record]:
    return [
        {"link": link, "points": [p, q], "length": abs(mechanism.points[p] - mechanism.points[q])}
        for link, p, q in mechanism.pairs()
    ]


def _in_the_targets_turn(mechanism: Mechanism, target: Target) -> Mechanism:
    """The same, with its output reading within half a turn of the first target."""
    way = np.linspace(mechanism.input.value, target.start, 721)
    reading = Linkage(mechanism, decompose(mechanism)).move(way).output()
    assert mechanism.output and reading is not None
    turns = round((reading[0, -1] - target.first[0]) / 360)
    return replace(
        mechanism, output=replace(mechanism.output, value=mechanism.output.value - 360 * turns)
    )


def describe(case: Case, x: Floats) -> Record:
    target, layout = case.target, case.layout
    fit, work = case.prepare(RECHECK)
    run(fit, work, MEASURE, np.array([x]), np.empty((1, 5)), NO_ERRORS)
    low, high = case.working_range
    high = float(work.inputs[INPUT, -1]) if fit.span >= 0 else high
    mechanism = case.mechanism(x)
    if not low <= mechanism.input.value <= high:  # the user's own pose may lie outside the range
        mechanism = Linkage(mechanism, decompose(mechanism)).redrawn(low)
    if target.kind == "angle":
        mechanism = _in_the_targets_turn(mechanism, target)
    errors = case.errors(x[None], target)[0]
    misses = np.linalg.norm(errors[:2], axis=0)
    worst = np.minimum(fit.cosine_limit - work.margins[: len(work.peaks)], 1).reshape(-1, 2)
    record: Record = {
        "linkage": layout.name,
        "mechanism": mechanism.to_record(),
        "dimensions": dimensions(mechanism),
        "working_range": [low, high],
        "min_transmission_angles": {
            dyad.joint: float(np.degrees(np.arccos(cosines.max())))
            for dyad, cosines in zip(layout.plan.dyads, worst, strict=True)
        },
    }
    if target.paired:
        course = follow(Linkage(mechanism, decompose(mechanism)))
        return record | (whole_reach(course).output_figures() if course.reach.full_turn else {})
    inputs = work.inputs[INPUT] if target.inputs is None else target.inputs
    if target.inputs is None:
        record["inputs"] = inputs.tolist()
    record["segments"] = []
    for segment in np.unique(target.segments):
        inside = target.segments == segment
        figures = {
            "input": [float(inputs[inside].min()), float(inputs[inside].max())],
            "max_error": float(misses[inside].max()),
            "rms_error": float(np.sqrt(np.mean(misses[inside] ** 2))),
        }
        if target.kind == "motion":
            figures["max_angle_error"] = float(abs(errors[2]).max() / fit.gains[2, 1])
        record["segments"].append(figures)
    return record
