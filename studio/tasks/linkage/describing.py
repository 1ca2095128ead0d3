"""A linkage design in a designer's terms."""

from dataclasses import replace

import numpy as np

from studio.core.arrays import Floats
from studio.core.results.linkage import Length, LinkageDescription, SegmentErrors
from studio.geometry.polylines import distances
from studio.kinematics.planar.assur.decomposing import decompose
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.kinematics.planar.solving.course import follow
from studio.kinematics.planar.solving.extremes import whole_reach
from studio.kinematics.planar.solving.motion import Linkage
from studio.tasks.linkage.evaluation.configuration import Configuration
from studio.tasks.linkage.evaluation.evaluator import RECHECK, Evaluator
from studio.tasks.linkage.evaluation.survey import Figures
from studio.tasks.linkage.layouts.layout import SPAN
from studio.tasks.linkage.limits.assembly import Assembly
from studio.tasks.linkage.targets.base import Target
from studio.tasks.linkage.types import TRIAD


def dimensions(mechanism: Mechanism) -> list[Length]:
    return [
        {"link": link, "points": [p, q], "length": abs(mechanism.points[p] - mechanism.points[q])}
        for link, p, q in mechanism.pairs()
    ]


def _in_the_targets_turn(mechanism: Mechanism, target: Target) -> Mechanism:
    """The same, with its output reading within half a turn of the first target."""
    way = np.linspace(mechanism.input.value, target.start, 721)
    reading = Linkage.over(mechanism, target.start).move(way).output()
    assert mechanism.output and reading is not None
    turns = round((reading[0, -1] - target.first[0]) / 360)
    return replace(
        mechanism, output=replace(mechanism.output, value=mechanism.output.value - 360 * turns)
    )


def stray(configuration: Configuration, x: Floats) -> float:
    """The farthest that the trace goes from the line through the targets."""
    target, output = configuration.target, configuration.layout.drawing.output
    assert output and output.point
    evaluator, mechanism = Evaluator(configuration, RECHECK), configuration.mechanism(x)
    evaluator.figures(x[None])
    first = evaluator.inputs.min()
    inputs = np.linspace(
        first, first + 360 if target.is_closed else evaluator.inputs.max(), RECHECK + 1
    )
    trace = Linkage.over(mechanism, inputs[0], inputs[-1]).move(inputs).point(output.point)[0]
    return float(distances(trace, target.line).max())


def stray_advice(configuration: Configuration, figures: Figures) -> str:
    target = configuration.target
    if (
        not target.floating
        or len(target.weights) < 4
        or any(k.follows_trace for k in (*configuration.limits, *configuration.watched))
    ):
        return ""
    far, spacing = stray(configuration, figures.x[0]), float(np.median(abs(np.diff(target.points))))
    if far <= max(5 * figures.largest[0], spacing):
        return ""
    remedy = 'Set objective = "shape", or' if len(target.wanted) == 2 else "Set"
    return (
        f"Between the points, its trace strays {far:.3g} from the line through them. {remedy} "
        f"max_stray = {spacing / 2:.2g} under [constraints]."
    )


def describe(configuration: Configuration, x: Floats, unit: str | None) -> LinkageDescription:
    target, layout = configuration.target, configuration.layout
    evaluator = Evaluator(configuration, RECHECK, [Assembly(None, target)])
    ((margins, _),) = evaluator.linearise(x, with_jacobians=False).margins
    worst = np.minimum(evaluator.rules[0].given - margins, 1).reshape(-1, 2)
    inputs, (low, high) = evaluator.inputs, configuration.working_range
    high = float(inputs[-1]) if layout.index(SPAN) >= 0 else high
    mechanism = configuration.mechanism(x)
    # The user's own pose may lie outside the range.
    drive = mechanism.input
    if drive.link and not layout.keeps_readings and drive.value - high > low + 360 - drive.value:
        mechanism = replace(mechanism, input=replace(drive, value=drive.value - 360))
    if not (layout.keeps_pose or low <= drive.value <= high):
        mechanism = Linkage.over(mechanism, low).redrawn(low)
    if target.counts_turns and not layout.keeps_readings:
        mechanism = _in_the_targets_turn(mechanism, target)
    errors = configuration.errors(x[None], target)[0]
    misses = np.linalg.norm(errors[:2], axis=0)
    mechanism = replace(mechanism, loading=replace(mechanism.loading, unit=unit))
    record: LinkageDescription = {
        "linkage": layout.name.removesuffix(TRIAD),
        "mechanism": mechanism.to_record(),
        "dimensions": dimensions(mechanism),
        "working_range": [low, high],
        "min_transmission_angles": {
            joint: float(np.degrees(np.arccos(cosines.max())))
            for joint, cosines in zip(layout.plan.joints, worst, strict=True)
        },
    }
    for limit in (*configuration.limits, *configuration.gauges) if (worst < 1).all() else ():
        limit.describe(configuration, x, record)
    if target.paired:
        course = follow(Linkage(mechanism, decompose(mechanism)))
        if course.reach.full_turn:
            swing = whole_reach(course).output_figures()
            record["stroke"], record["time_ratio"] = swing["stroke"], swing["time_ratio"]
            record["min_mechanical_advantage"] = swing["min_mechanical_advantage"]
        return record
    if target.floating:
        record["metrics"] = {"stray": stray(configuration, x)}
    if target.inputs is None:
        record["inputs"] = inputs.tolist()
    record["segments"] = []
    for segment in np.unique(target.segments[target.plain.weights > 0]):
        whole = target.segments == segment
        inside = whole & (target.plain.weights > 0)
        figures: SegmentErrors = {
            "input": [float(inputs[whole].min()), float(inputs[whole].max())],
            "max_error": float(misses[inside].max()),
            "rms_error": float(np.sqrt(np.mean(misses[inside] ** 2))),
        }
        record["segments"].append(figures)
        target.add_errors(figures, errors)
    return record
