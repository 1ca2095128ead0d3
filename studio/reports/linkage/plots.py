"""The plots of a linkage."""

import numpy as np

from studio.core.analyses import ToleranceStudy
from studio.core.arrays import Floats
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.kinematics.planar.solving.motion import Motion
from studio.reports.plots import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    Axis,
    Plot,
    Series,
    Style,
    in_the_plane,
    labelled,
    length,
    limit_lines,
    trace,
)
from studio.tasks.linkage.targets.base import Target

NEARLY_DEAD = 10  # degrees of transmission angle
MARKS = 120  # target points drawn, at most


def length_unit(mechanism: Mechanism) -> str:
    return length(mechanism.loading.unit)


def output_unit(mechanism: Mechanism) -> str:
    return "°" if mechanism.output and mechanism.output.link else length_unit(mechanism)


def against_input(motion: Motion, title: str, y: Axis, series: list[Series]) -> Plot:
    name, unit = motion.axis
    return Plot(
        title,
        Axis(labelled(name, length_unit(motion.mechanism) if unit is None else unit)),
        y,
        series,
        follows=True,
    )


def transmission(motion: Motion, limit: float | None = None) -> Plot:
    series = [
        Series(motion.inputs, a, f"at {joint}") for joint, a in motion.transmission_angles.items()
    ]
    series += limit_lines([limit], f"limit {limit:g}°") if limit else []
    y = Axis("angle (°)", (0, 92), {angle: str(angle) for angle in range(0, 91, 15)})
    return against_input(motion, "Transmission angles", y, series)


def _usual_range(motion: Motion, values: Floats) -> tuple[float, float] | None:
    """Unless they soar at a dead point, there is none."""
    angles = list(motion.transmission_angles.values())
    if angles and np.min(angles) > NEARLY_DEAD:
        return None
    low, high = np.quantile(values, [0.03, 0.97])
    return (2 * low - high, 2 * high - low) if np.ptp(values) > 5 * (high - low) > 0 else None


def point_plots(motion: Motion, point: str) -> dict[str, Plot]:
    plots = {"path": path(motion, point)}
    _, *rates = motion.point(point)
    for name, unit, z in zip(("velocity", "acceleration"), ("/s", "/s²"), rates, strict=True):
        parts = {"x": z.real, "y": z.imag, "size": abs(z)}
        series = [Series(motion.inputs, values, label) for label, values in parts.items()]
        y = Axis(
            labelled(name, length_unit(motion.mechanism) + unit),
            _usual_range(motion, np.ravel(list(parts.values()))),
        )
        plots[name] = against_input(motion, f"{name.capitalize()} of {point}", y, series)
    return plots


def output_plots(motion: Motion) -> dict[str, Plot]:
    """Of a linkage that has no target."""
    output = motion.mechanism.output
    reading = motion.output()
    plots = point_plots(motion, output.point) if output and output.point else {}
    if reading is not None:
        names = "output", "velocity", "acceleration"
        plots |= {name: rate(motion, reading, order) for order, name in enumerate(names)}
    return plots | ({"transmission": transmission(motion)} if motion.transmission_angles else {})


def by_kind(motion: Motion, title: str, values: Floats, labels: tuple[str, str]) -> dict[str, Plot]:
    """`values` (input, pose), in one plot for the cranks and one for the actuators."""
    plots: dict[str, Plot] = {}
    for slides, label in zip((False, True), labels, strict=True):
        series = [
            Series(motion.inputs, own, port.title)
            for port, own in zip(motion.mechanism.inputs, values, strict=True)
            if port.is_linear == slides
        ]
        if series:
            name = ("linear-" if plots else "") + title.split()[0].lower()
            plots[name] = against_input(motion, title, Axis(label), series)
    return plots


def rate(motion: Motion, reading: Floats, order: int) -> Plot:
    name = ("output", "velocity", "acceleration")[order]
    unit = output_unit(motion.mechanism)
    unit = ("rad" if order and unit == "°" else unit) + ("", "/s", "/s²")[order]
    y = Axis(labelled(name, unit), _usual_range(motion, reading[order]))
    title = f"Output {name}" if order else "Output"
    return against_input(motion, title, y, [Series(motion.inputs, reading[order])])


def path(motion: Motion, point: str, target: Target | None = None, scale: float = 1.0) -> Plot:
    series = [trace(motion.point(point)[0], "achieved" if target else "")]
    if target:
        few = slice(None, None, len(target.weights) // MARKS + 1)
        wanted = scale * target.points[few]
        series += [
            trace(wanted, "wanted", "crosses", INK),
            trace(wanted[:1], "first", "ring", ORANGE),
        ]
        series += [
            Series(wanted.real, wanted.imag, "", "arrows", GREY, a) for a in target.wanted[2:, few]
        ]
    return in_the_plane(f"Path of {point}", series, motion.mechanism.loading.unit)


def wanted(motion: Motion, achieved: Floats, inputs: Floats, values: Floats, name: str) -> Plot:
    unit = output_unit(motion.mechanism)
    order = np.argsort(inputs, kind="stable")
    if unit == "°":
        misses = values - np.interp(inputs, motion.inputs, achieved)
        achieved = achieved + 360 * np.round(misses[order[0]] / 360)
    style: Style = "crosses" if len(inputs) < 50 else "dashed"
    series = [
        Series(motion.inputs, achieved, "achieved"),
        Series(inputs[order], values[order], "wanted", style, INK),
    ]
    return against_input(motion, "Wanted and achieved", Axis(labelled(name, unit)), series)


def wanted_rate(motion: Motion, velocity: Floats, target: Target, scale: float) -> Plot:
    """The output's change for each unit of input. `velocity` is at a speed of 1, with angles in radians."""
    assert target.inputs is not None
    slides = motion.mechanism.input.is_linear
    degree = np.degrees(1)
    stretch = scale if slides else 1.0
    factor = scale if target.has_scale else 1.0
    achieved = velocity * (1 if target.has_scale else degree) / (1 if slides else degree)
    rates = (np.diff(target.wanted[0], prepend=0) * target.plain.weights)[target.rates]
    series = [
        Series(motion.inputs, achieved, "achieved"),
        Series(
            stretch * target.inputs[target.rates],
            rates * factor / stretch,
            "wanted",
            "crosses",
            INK,
        ),
    ]
    return against_input(
        motion, "Wanted and achieved rate", Axis("output for each unit of input"), series
    )


def error(there: Motion, target: Target, scale: float, scatters: Floats | None = None) -> Plot:
    """`there` is at the targets' inputs. With the `scatters` there, it shows where builds fall."""
    inputs = there.inputs
    reading = there.output()
    unit = target.unit or length_unit(there.mechanism)
    if target.floating or reading is None:
        assert there.mechanism.output
        errors = abs(there.point(there.mechanism.output.point or "")[0] - scale * target.points)
    else:
        errors = reading[0] - (scale if target.has_scale else 1) * target.wanted[0]
        errors -= 360 * np.round(errors[target.leader] / 360) * target.counts_turns
        errors[target.rates] -= errors[target.rates - 1]
    errors = errors * target.plain.weights
    is_shown = target.plain.weights > 0
    weighs = bool(np.ptp(target.given_weights[is_shown]) > 1e-9)
    series = []
    style: Style = "dotted line" if len(inputs) < 40 else "line"
    for k, segment in enumerate(np.unique(target.segments[is_shown])):
        rows = np.flatnonzero((target.segments == segment) & is_shown)
        rows = rows[np.argsort(inputs[rows])]
        if scatters is not None:
            low, high = errors[rows] + np.outer([-2, 2], scatters[rows])
            low = np.maximum(low, 0) if target.floating else low
            series.append(
                Series(inputs[rows], low, "" if k else "95 % of builds", "band", GREY, high)
            )
        is_named = not k and (weighs or scatters is not None)
        series.append(Series(inputs[rows], errors[rows], "error" if is_named else "", style, BLUE))
        weighted = (errors * target.given_weights)[rows]
        if weighs:
            series.append(Series(inputs[rows], weighted, "" if k else "weighted", "dashed", ORANGE))
    unit = "" if len(target.rates) else unit
    y = Axis(labelled("distance" if target.floating else "error", unit), has_zero=True)
    return against_input(there, "Error", y, series)


def _studied_input(study: ToleranceStudy) -> Axis:
    return Axis(study.get("axis", "input (°, or an actuator's travel)"))


def as_built(study: ToleranceStudy) -> Plot:
    band = study["band"]
    rows = np.array([band["input"], band["error"], band["worst_case"], band["low"], band["high"]])
    inputs, designed, worst, low, high = rows[:, np.argsort(rows[0])]
    least = np.maximum(designed - worst, 0 if low.min() >= 0 else -np.inf)  # as for a distance
    series = [
        Series(inputs, least, "worst case", "band", GREY, designed + worst),
        Series(inputs, low, "95 % of builds", "band", ORANGE, high),
        Series(inputs, designed, "as designed", colour=BLUE),
    ]
    y = Axis(labelled("error", length(study["unit"])))
    return Plot("Error as built", _studied_input(study), y, series)


def backlash(study: ToleranceStudy) -> Plot:
    inputs, values = (np.array(study["looseness"][key]) for key in ("input", "backlash"))
    y = Axis(labelled("free movement", length(study["output_unit"])), has_zero=True)
    return Plot("Backlash, with the input held", _studied_input(study), y, [Series(inputs, values)])
