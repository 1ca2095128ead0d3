"""What errors of manufacture do to a linkage: the worst case, and random builds."""

import math

import numpy as np

from studio.analysis.dead_centres import POSES, strokes_and_ratios
from studio.core.analyses import Effect, Rounding, Spread, ToleranceStudy
from studio.core.arrays import Floats
from studio.core.errors import InputError
from studio.kinematics.planar.assur.decomposing import decompose
from studio.kinematics.planar.solving.course import follow
from studio.kinematics.planar.solving.motion import Linkage
from studio.tasks.linkage.evaluation.configuration import Configuration
from studio.tasks.linkage.evaluation.tolerance_samples import ToleranceSamples
from studio.tasks.linkage.keys.linkage import Tolerances
from studio.tasks.linkage.layouts.adopting import adopt
from studio.tasks.linkage.search.starts import as_drawn
from studio.tasks.linkage.targets.angle import Angle
from studio.tasks.linkage.targets.base import Target
from studio.tasks.linkage.targets.path import PointPath
from studio.tasks.linkage.targets.travel import Travel

USABLE_ANGLE = 10.0  # nearer than this to a dead point, any error is magnified without bound


def as_designed(linkage: Linkage) -> tuple[Configuration, Floats]:
    """A drawing as a design whose target is its own motion, as far as that keeps clear of dead points."""
    if not (output := linkage.mechanism.output):
        raise InputError("has no output to measure errors at. Name one under [output].")
    if linkage.mechanism.more_inputs:
        raise InputError("has several inputs, and tolerances are over the range of one. Keep one.")
    if unsolved := decompose(linkage.mechanism, with_groups=True).unsolved:
        raise InputError(
            f"{', '.join(unsolved)} form neither dyads nor groups of four pinned links, and tolerances "
            "need those. Drive it from another link."
        )
    course, drive = follow(linkage), linkage.mechanism.input
    inputs = np.linspace(course.reach.low, course.reach.high, 361)
    if not course.reach.full_turn:
        angles = np.min(
            [90 + 0 * inputs, *course.move(inputs).transmission_angles.values()], axis=0
        )
        poor = inputs[angles < min(USABLE_ANGLE, np.interp(drive.value, inputs, angles) / 2)]
        low = poor[poor < drive.value].max(initial=inputs[0])
        inputs = np.linspace(low, poor[poor > drive.value].min(initial=inputs[-1]), 363)[1:-1]
    motion = course.move(inputs)
    kind: type[Target] = Travel if output.is_linear else Angle
    if (wanted := motion.output()) is None:
        kind, wanted = PointPath, motion.fields[0, linkage.plan.nodes[output.point or ""]]
    target = kind(wanted, inputs, np.ones(len(inputs)), np.zeros(len(inputs), np.int64))
    layout = adopt(linkage, {}, target, course.reach.full_turn)
    columns, senses = np.arange(len(layout.variables)), (drive.sense, output.sense)
    configuration = Configuration(layout, senses, columns, target, (), course.reach.full_turn)
    return configuration, as_drawn(configuration)[0]


def _spread(wanted: float, values: Floats) -> Spread:
    """The first value is that of the design itself."""
    least, low, high, most = np.quantile(values[1:], [0, 0.025, 0.975, 1]).tolist()
    return {
        "wanted": float(wanted),
        "designed": float(values[0]),
        "low": low,
        "high": high,
        "least": least,
        "most": most,
    }


def study_tolerances(
    configuration: Configuration,
    x: Floats,
    tolerances: Tolerances,
    count: int,
    scale: float,
    length_unit: str | None,
) -> ToleranceStudy:
    """For the design made `scale` times as large."""
    builds, unit = (
        ToleranceSamples(configuration, x),
        scale if configuration.target.has_scale else 1.0,
    )
    sizes, (slopes, inputs) = builds.sizes(tolerances) / scale, builds.slopes()
    designed, (error,) = builds.measure(0 * sizes[None])
    deviations = sizes * np.random.default_rng(0).uniform(-1, 1, (count, len(sizes)))
    made, errors = builds.measure(deviations)
    jammed = made.cosine >= 1
    broken = {
        limit.name: limit.margin(made) < 0
        for limit in configuration.limits
        if limit.feels_tolerances
    }
    running = ~jammed if not jammed.all() else jammed
    effects = sizes[:, None] * slopes * builds.weights
    values = scale * np.array([dimension.value for dimension in builds.dimensions])
    rounding: list[Rounding] = []
    for decimals in np.array([3, 4, 6]) - math.ceil(math.log10(abs(values).max()) + 1e-12):
        rounded, _ = builds.measure((values.round(decimals) - values)[None] / scale)
        rounding.append(
            {
                "step": 10.0 ** -int(decimals),
                "rms_error": unit * float(rounded.rms[0]),
                "min_transmission_angle": max(float(rounded.angle[0]), 0.0),
            }
        )
    ranked: list[Effect] = [
        {"dimension": d.name, "value": float(value), "effect": unit * float(effect)}
        for d, value, effect in zip(builds.dimensions, values, effects.max(axis=1), strict=True)
    ]
    spread = np.quantile(errors[running], [0.025, 0.975], axis=0)
    noise = 1e-10 * configuration.target.size
    study: ToleranceStudy = {
        "length": tolerances.length,
        "pivot": tolerances.pivot,
        "builds": count,
        "unit": configuration.target.error_unit(length_unit),
        "length_unit": length_unit or "",
        "weighted": not np.allclose(builds.weights[builds.target.plain.weights > 0], 1),
        "sensitivity": unit * float(effects.sum(axis=0).max()),
        "rms_error": unit * float(designed.rms[0] * (designed.rms[0] > noise)),
        "median_rms_error": unit * float(np.median(made.rms[running])),
        "worst_rms_error": unit * float(made.rms[running].max()),
        "min_transmission_angle": max(float(made.angle.min()), 0.0),
        "jammed_share": float(jammed.mean()),
        "broken_share": float(np.any([jammed, *broken.values()], axis=0).mean()),
        "broken_shares": {name: float(builds.mean()) for name, builds in broken.items()},
        "dimensions": sorted(ranked, key=lambda entry: -entry["effect"]),
        "rounding": rounding,
        "band": {
            "input": inputs.tolist(),
            "error": (unit * error).tolist(),
            "worst_case": (unit * sizes @ slopes).tolist(),
            "low": (unit * spread[0]).tolist(),
            "high": (unit * spread[1]).tolist(),
        },
    }
    if configuration.target.paired:
        readings = builds.readings(np.vstack([0 * sizes, deviations[running]]), POSES)
        strokes, ratios = strokes_and_ratios(readings)
        slow = inputs[2] - inputs[0]  # from one dead centre to the other
        study["stroke"] = _spread(unit * configuration.target.wanted.max(), unit * strokes)
        study["time_ratio"] = _spread(slow / (360 - slow), ratios)
    return study
