"""The pictures of a slider-rocker's four-phase cycle."""

from functools import partial

import numpy as np

from studio.arrays import Floats, Record
from studio.kinematics.planar.mechanism import Mechanism
from studio.reports.library import Figure
from studio.reports.scene import SLIDER_BLOCK, Scene, Shape, still
from studio.reports.style import BLUE, GREY, LENGTH, RED, chart, with_legend
from studio.reports.view import Plot, View
from studio.reports.wording import Table
from studio.rounding import tidy
from studio.tasks.slider_rocker.cycle import Phase, phases
from studio.tasks.slider_rocker.keys import FeedKeys


def _progress(cycle: list[Phase]) -> list[Floats]:
    """Each phase takes a quarter of the cycle."""
    return [25 * (k + np.linspace(0, 1, len(phase.pin))) for k, phase in enumerate(cycle)]


def _cycle_figure(cycle: list[Phase]) -> Figure:
    figure, axes = chart("Path of the slider", f"x ({LENGTH})", f"y ({LENGTH})", square=True)
    for phase in cycle:
        (line,) = axes.plot(phase.pin.real, phase.pin.imag, lw=2, label=phase.name)
        tail, head = ((z.real, z.imag) for z in phase.pin[len(phase.pin) // 2 :][:2])
        axes.annotate(
            "",
            head,
            tail,
            arrowprops={"arrowstyle": "-|>", "color": line.get_color(), "mutation_scale": 20},
        )
    return with_legend(figure)


def _tilt_figure(cycle: list[Phase], limit: float | None) -> Figure:
    figure, axes = chart("Tilt of the rod", "cycle (%)", "tilt (°)")
    for phase, progress in zip(cycle, _progress(cycle), strict=True):
        axes.plot(progress, phase.tilts, label=phase.name)
    if limit:
        axes.hlines([-limit, limit], 0, 100, RED, ":", label=f"limit ±{limit:g}°")
    axes.set_xticks(range(0, 101, 25))
    return with_legend(figure)


def feed_view(design: Record, keys: FeedKeys, scale: float) -> View:
    variables = design["variables"]
    sizes = [
        (name, value * (1 if name == "h1" else scale), "°" * (name == "h1"))
        for name, value in variables.items()
    ]
    tables = [Table("Dimensions", ("", "value", ""), tidy(sizes))]
    if "cycle" not in design:
        return View(tables=tables)
    rocker, rod, h1, height = variables.values()
    cycle = [
        Phase(p.name, scale * p.tip, scale * p.pin)
        for p in phases(keys.target, rocker, rod, h1, height, 45)
    ]
    tip, pin = (
        np.concatenate([getattr(phase, end) for phase in cycle])[:, None] for end in ("tip", "pin")
    )
    block, progress = 0.05 * scale * rod, np.concatenate(_progress(cycle))
    shapes = [
        Shape("line", still(pin[:, 0]), BLUE),
        Shape(
            "bar",
            np.array([pin.real.min() - 2 * block, pin.real.max() + 2 * block]) + 1j * pin.imag,
            GREY,
        ),
        Shape("plate", pin + block * SLIDER_BLOCK),
        Shape("plate", np.hstack([0 * tip, tip]), RED, "rocker"),
        Shape("plate", np.hstack([tip, pin]), BLUE, "rod"),
        Shape("pivot", still([0j]), name="O"),
        Shape("pin", tip, name="C"),
        Shape("pin", pin, name="S"),
    ]
    rows = [(p.name, p.pin[0].real, p.pin[0].imag, abs(p.tilts).max()) for p in cycle]
    tables.append(Table("Cycle", ("phase", "from x", "from y", "most tilt (°)"), tidy(rows)))
    columns = {"cycle_percent": progress, "rocker_angle": np.angle(tip[:, 0], deg=True)}
    columns |= {
        "x": pin[:, 0].real,
        "y": pin[:, 0].imag,
        "rod_tilt": np.concatenate([p.tilts for p in cycle]),
    }
    plots = {
        "tilt": Plot(partial(_tilt_figure, cycle, keys.constraints.max_rod_tilt), True),
        "cycle": Plot(partial(_cycle_figure, cycle)),
    }
    file = Mechanism.from_record(design["mechanism"]).scaled(scale).to_record()
    return View(Scene(shapes, progress, "cycle", " %", True), plots, tables, file, lambda: columns)
