"""The rates of a linkage's output, beside their limits."""

import numpy as np

from studio.core.arrays import Floats, Record
from studio.kinematics.planar.solving.motion import Motion
from studio.reports.linkage.plots import against_input, output_unit
from studio.reports.linkage.tables import RATES
from studio.reports.plots import BLUE, GREY, Axis, Plot, Series, labelled, limit_lines

HIGHEST = 4  # times the least advantage, which has no bound where the output rests


def _rates(motion: Motion) -> Floats:
    """(2, pose): the velocity and the acceleration. A point has their sizes."""
    output, reading = motion.mechanism.output, motion.output()
    assert output
    return np.asarray(np.abs(motion.point(output.point or "")) if reading is None else reading)[1:]


def _advantage_plot(motion: Motion, limits: Record) -> Plot:
    advantages = 1 / np.maximum(abs(_rates(motion)[0]), 1e-12)
    least = limits.get("min_mechanical_advantage")
    low, high = limits.get("advantage_range", motion.inputs[[0, -1]])
    places = (
        motion.inputs if motion.mechanism.input.is_linear else low + (motion.inputs - low) % 360
    )
    is_held = (low <= places) & (places <= high)
    held = np.where(is_held, advantages, np.nan)
    series = [Series(motion.inputs, advantages, colour=GREY)]
    series.append(Series(motion.inputs, held, "where it counts", colour=BLUE))
    series += limit_lines([least] if least else [], "limit")
    y = Axis("advantage", (0, HIGHEST * advantages[is_held].min(initial=advantages.max())))
    return against_input(motion, "Mechanical advantage", y, series)


def rate_plots(motion: Motion, unit_motion: Motion, limits: Record) -> dict[str, Plot]:
    """By the names of their metrics. `unit_motion` is at an input speed of 1."""
    unit = output_unit(motion.mechanism).replace("°", "rad")
    plots = {"mechanical_advantage": _advantage_plot(unit_motion, limits)}
    for (name, per), values in zip(RATES.items(), _rates(motion), strict=True):
        most = limits.get(f"max_{name}")
        levels = [sign * most for sign in (1, -1) if (sign * values > 0).any()] if most else []
        series = [Series(motion.inputs, values), *limit_lines(levels, "limit")]
        plots[name] = against_input(
            motion, f"Output {name}", Axis(labelled(name, unit + per)), series
        )
    return plots
