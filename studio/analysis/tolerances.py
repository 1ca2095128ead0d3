"""What errors of manufacture do to a linkage: the worst case, and random builds."""

import math

import numpy as np

from studio.analysis.dead_centres import POSES, strokes_and_ratios
from studio.analysis.designed import Designed
from studio.core.analyses import Effect, Rounding, Spread, ToleranceStudy
from studio.core.arrays import Floats
from studio.tasks.linkage.evaluation.limit import KernelLimit
from studio.tasks.linkage.evaluation.tolerance_samples import ToleranceSamples
from studio.tasks.linkage.keys.tables import Tolerances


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
    subject: Designed, tolerances: Tolerances, count: int, scale: float, length_unit: str | None
) -> ToleranceStudy:
    """For the design made `scale` times as large."""
    configuration = subject.configuration
    samples = ToleranceSamples(configuration, subject.x)
    unit = scale if configuration.target.has_scale else 1.0
    sizes = samples.sizes(tolerances.length, tolerances.pivot) / scale
    slopes, inputs = samples.slopes()
    designed, (error,) = samples.measure(0 * sizes[None])
    deviations = sizes * np.random.default_rng(0).uniform(-1, 1, (count, len(sizes)))
    measured = [limit for limit in subject.limits if isinstance(limit, KernelLimit)]
    made, errors = samples.measure(deviations, measured)
    jammed = made.cosine >= 1
    broken = {limit.name: limit.least(made) < 0 for limit in subject.limits}
    running = ~jammed if not jammed.all() else jammed
    effects = sizes[:, None] * slopes * samples.weights
    values = scale * np.array([dimension.value for dimension in samples.dimensions])
    rounding: list[Rounding] = []
    for decimals in np.array([3, 4, 6]) - math.ceil(math.log10(abs(values).max()) + 1e-12):
        rounded, _ = samples.measure((values.round(decimals) - values)[None] / scale)
        rounding.append(
            {
                "step": 10.0 ** -int(decimals),
                "rms_error": unit * float(rounded.rms[0]),
                "min_transmission_angle": max(float(rounded.angle[0]), 0.0),
            }
        )
    ranked: list[Effect] = [
        {"dimension": d.name, "value": float(value), "effect": unit * float(effect)}
        for d, value, effect in zip(samples.dimensions, values, effects.max(axis=1), strict=True)
    ]
    spread = np.quantile(errors[running], [0.025, 0.975], axis=0)
    noise = 1e-10 * configuration.target.size
    study: ToleranceStudy = {
        "length": tolerances.length,
        "pivot": tolerances.pivot,
        "builds": count,
        "unit": configuration.target.error_unit(length_unit),
        "length_unit": length_unit or "",
        "weighted": not np.allclose(samples.weights[samples.target.plain.weights > 0], 1),
        "sensitivity": unit * float(effects.sum(axis=0).max()),
        "rms_error": unit * float(designed.rms[0] * (designed.rms[0] > noise)),
        "median_rms_error": unit * float(np.median(made.rms[running])),
        "worst_rms_error": unit * float(made.rms[running].max()),
        "min_transmission_angle": max(float(made.angle.min()), 0.0),
        "jammed_share": float(jammed.mean()),
        "broken_share": float(np.any([jammed, *broken.values()], axis=0).mean()),
        "broken_shares": {name: float(breaks.mean()) for name, breaks in broken.items()},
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
    if subject.axis:
        study["axis"] = subject.axis
    if subject.stroke:
        ends = configuration.target.wanted[0] + np.vstack([error, errors[running]])
        strokes = unit * abs(ends[:, subject.stroke[1]] - ends[:, subject.stroke[0]])
        study["stroke"] = _spread(strokes[0], strokes)
    if configuration.target.paired:
        readings = samples.readings(np.vstack([0 * sizes, deviations[running]]), POSES)
        strokes, ratios = strokes_and_ratios(readings)
        slow = inputs[2] - inputs[0]  # from one dead centre to the other
        study["stroke"] = _spread(unit * configuration.target.wanted.max(), unit * strokes)
        study["time_ratio"] = _spread(slow / (360 - slow), ratios)
    return study
