"""What errors of manufacture and play do to a linkage: the worst case, the scatter, and random builds."""

import math

import numpy as np

from studio.analysis.designed import Designed
from studio.core.analyses import Effect, Looseness, Rounding, Spread, ToleranceStudy
from studio.core.arrays import Floats
from studio.kinematics.planar.dynamics.backlash import backlash_of
from studio.kinematics.planar.model.holes import Fit
from studio.tasks.linkage.evaluation.limit import KernelLimit
from studio.tasks.linkage.evaluation.tolerance_samples import ToleranceSamples

STEPS = 360  # over the working range, for the backlash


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


def _backlash(samples: ToleranceSamples, effects: Floats, play: float, name: str = "") -> Floats:
    """In each pose of `effects` (deviation, reading, pose): from one joint, or else from all."""
    if not play:
        return np.zeros(effects.shape[-1])
    deviations = samples.deviations
    plays = np.reshape([play * (name in ("", d.name)) for d in deviations.plays], (-1, 2))
    own = effects[len(deviations.dimensions) :].reshape(len(plays), 2, *effects.shape[1:])
    return backlash_of(own.transpose(2, 0, 1, 3), plays)


def _looseness(samples: ToleranceSamples, play: float, unit: float) -> Looseness:
    inputs, effects = samples.swept(STEPS)
    names = dict.fromkeys(d.name for d in samples.deviations.plays)
    joints = {name: unit * float(_backlash(samples, effects, play, name).max()) for name in names}
    return {
        "input": inputs.tolist(),
        "backlash": (unit * _backlash(samples, effects, play)).tolist(),
        "joints": dict(sorted(joints.items(), key=lambda joint: -joint[1])),
    }


def _rounding(
    samples: ToleranceSamples, values: Floats, scale: float, unit: float
) -> list[Rounding]:
    found: list[Rounding] = []
    for decimals in np.array([3, 4, 6]) - math.ceil(math.log10(abs(values).max()) + 1e-12):
        changes = np.pad(values.round(decimals) - values, (0, len(samples.deviations.plays)))
        rounded, _ = samples.measure(changes[None] / scale)
        found.append(
            {
                "step": 10.0 ** -int(decimals),
                "rms_error": unit * float(rounded.rms[0]),
                "min_transmission_angle": max(float(rounded.angle[0]), 0.0),
            }
        )
    return found


def study_tolerances(
    subject: Designed, given: Fit, count: int, scale: float, length_unit: str | None
) -> ToleranceStudy:
    """For the design made `scale` times as large."""
    target, fit = subject.configuration.target, Fit(*(size / scale for size in given))
    samples = ToleranceSamples(subject.configuration, subject.x)
    dimensions, unit = samples.deviations.dimensions, scale if target.has_scale else 1.0
    deviations = samples.deviations.drawn(fit, count, np.random.default_rng(0))
    designed, (error,) = samples.measure(0 * deviations[:1])
    measured = [limit for limit in subject.limits if isinstance(limit, KernelLimit)]
    made, errors = samples.measure(deviations, measured)
    jammed = made.cosine >= 1
    broken = {limit.name: limit.least(made) < 0 for limit in subject.limits}
    running = ~jammed if not jammed.all() else jammed
    slopes = np.linalg.norm(samples.slopes[: len(dimensions)], axis=1)
    added = unit * samples.deviations.tolerances(fit)[:, None] * slopes
    values = scale * np.array([dimension.value for dimension in dimensions])
    ranked: list[Effect] = [
        {"dimension": d.name, "value": float(value), "effect": float(effects.max())}
        for d, value, effects in zip(dimensions, values, added * samples.weights, strict=True)
    ]
    spread = np.quantile(errors[running], [0.025, 0.975], axis=0)
    rms = unit * float(designed.rms[0] * (designed.rms[0] > 1e-10 * target.size))
    scatter, looseness = unit * samples.scatter(fit), _looseness(samples, fit.play, unit)
    worst = added.sum(axis=0) + unit * _backlash(samples, samples.slopes, fit.play) / 2
    study: ToleranceStudy = {
        "length": given.length,
        "pivot": given.pivot,
        "play": given.play,
        "builds": count,
        "unit": target.error_unit(length_unit),
        "output_unit": target.output_unit or length_unit or "",
        "length_unit": length_unit or "",
        "weighted": not np.allclose(samples.weights[samples.target.plain.weights > 0], 1),
        "sensitivity": float((added.sum(axis=0) * samples.weights).max()),
        "rms_error": rms,
        "scatter": scatter,
        "built_rms_error": math.hypot(rms, scatter),
        "sampled_rms_error": unit * float(np.sqrt(np.mean(made.rms[running] ** 2))),
        "median_rms_error": unit * float(np.median(made.rms[running])),
        "worst_rms_error": unit * float(made.rms[running].max()),
        "backlash": max(looseness["backlash"]),
        "looseness": looseness,
        "min_transmission_angle": max(float(made.angle.min()), 0.0),
        "jammed_share": float(jammed.mean()),
        "broken_share": float(np.any([jammed, *broken.values()], axis=0).mean()),
        "broken_shares": {name: float(breaks.mean()) for name, breaks in broken.items()},
        "dimensions": sorted(ranked, key=lambda entry: -entry["effect"]),
        "rounding": _rounding(samples, values, scale, unit),
        "band": {
            "input": samples.inputs.tolist(),
            "error": (unit * error).tolist(),
            "scatter": (unit * samples.scatters(fit)).tolist(),
            "worst_case": worst.tolist(),
            "low": (unit * spread[0]).tolist(),
            "high": (unit * spread[1]).tolist(),
        },
    }
    if subject.axis:
        study["axis"] = subject.axis
    if subject.stroke:
        ends = target.wanted[0] + np.vstack([error, errors[running]])
        strokes = unit * abs(ends[:, subject.stroke[1]] - ends[:, subject.stroke[0]])
        study["stroke"] = _spread(strokes[0], strokes)
    if target.paired:
        builds = np.vstack([0 * deviations[0], deviations[running]])
        strokes, ratios = samples.strokes_and_ratios(builds)
        slow = samples.inputs[2] - samples.inputs[0]  # from one dead centre to the other
        study["stroke"] = _spread(unit * target.wanted.max(), unit * strokes)
        study["time_ratio"] = _spread(slow / (360 - slow), ratios)
    return study
