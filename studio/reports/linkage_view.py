"""The pictures of a linkage: one that a run found, or a user's own."""

from functools import partial

import numpy as np

from studio import analysis
from studio.arrays import Floats, Record
from studio.kinematics.planar.course import follow
from studio.kinematics.planar.mechanism import GROUND, Mechanism
from studio.kinematics.planar.motion import Linkage, Motion
from studio.kinematics.planar.plan import decompose
from studio.reports.library import Axes, Figure
from studio.reports.scene import Scene, Shape, linkage_shapes, still
from studio.reports.style import BLUE, GREY, INK, LENGTH, ORANGE, RED, chart, labelled, with_legend
from studio.reports.view import FRAMES, Plot, View
from studio.reports.wording import Table
from studio.rounding import tidy
from studio.tasks.linkage.keys import Limits
from studio.tasks.linkage.summary import dimensions
from studio.tasks.linkage.target import Target

MARKS = 120  # target points drawn, at most


def _input_unit(mechanism: Mechanism) -> str:
    return LENGTH if mechanism.input.is_linear else "°"


def _output_unit(mechanism: Mechanism) -> str:
    return (
        "°" if mechanism.output and mechanism.output.link and not mechanism.output.point else LENGTH
    )


def _against_input(motion: Motion, title: str, y: str) -> tuple[Figure, Axes]:
    figure, axes = chart(title, labelled("input", _input_unit(motion.mechanism)), y)
    axes.margins(x=0.01)
    return figure, axes


def transmission_figure(motion: Motion, limit: float | None = None) -> Figure:
    figure, axes = _against_input(motion, "Transmission angles", "angle (°)")
    for joint, angles in motion.transmission_angles.items():
        axes.plot(motion.inputs, angles, label=f"at {joint}")
    if limit:
        axes.axhline(limit, color=RED, ls=":", label=f"limit {limit:g}°")
    axes.set(ylim=(0, 92), yticks=range(0, 91, 15))
    return with_legend(figure)


def _rate_figure(motion: Motion, order: int) -> Figure:
    reading, unit = motion.output(), _output_unit(motion.mechanism)
    assert reading is not None
    name = ("output", "velocity", "acceleration")[order]
    rate_unit = ("rad" if unit == "°" else unit) + ("", "/s", "/s²")[order]
    figure, axes = _against_input(
        motion,
        f"Output {name}" if order else "Output",
        labelled(name, rate_unit if order else unit),
    )
    axes.plot(motion.inputs, reading[order])
    low, high = np.quantile(reading[order], [0.03, 0.97])
    if np.ptp(reading[order]) > 5 * (high - low) > 0:  # rates soar at a dead point
        axes.set_ylim(2 * low - high, 2 * high - low)
    return figure


def _path_figure(motion: Motion, target: Target | None = None, scale: float = 1.0) -> Figure:
    assert motion.mechanism.output
    point = motion.mechanism.output.point or ""
    path = motion.point(point)[0]
    figure, axes = chart(f"Path of {point}", f"x ({LENGTH})", f"y ({LENGTH})", square=True)
    axes.plot(path.real, path.imag, label="achieved")
    if target:
        few = slice(None, None, len(target.weights) // MARKS + 1)
        x, y = scale * target.wanted[:2, few]
        axes.plot(x, y, "x", color=INK, ms=5, label="wanted")
        axes.plot(x[0], y[0], "o", mfc="none", color=ORANGE, ms=11, label="first")
        if target.kind == "motion":
            angles = np.radians(target.wanted[2, few])
            axes.quiver(x, y, np.cos(angles), np.sin(angles), color=GREY, width=0.005, scale=12)
            axes.margins(0.12)
    return with_legend(figure)


def _wanted_figure(motion: Motion, inputs: Floats, wanted: Floats, name: str, unit: str) -> Figure:
    figure, axes = _against_input(motion, "Wanted and achieved", labelled(name, unit))
    reading = motion.output()
    assert reading is not None
    achieved = reading[0]
    if unit == "°":
        achieved = achieved + 360 * np.round(
            np.median(wanted - np.interp(inputs, motion.inputs, achieved)) / 360
        )
    axes.plot(motion.inputs, achieved, label="achieved")
    order = np.argsort(inputs, kind="stable")
    axes.plot(
        inputs[order],
        wanted[order],
        "x" if len(inputs) < 50 else "--",
        color=INK,
        lw=1,
        label="wanted",
    )
    return with_legend(figure)


def _error_figure(motion: Motion, target: Target, inputs: Floats, scale: float) -> Figure:
    there = follow(Linkage(motion.mechanism, motion.plan)).move(inputs)
    unit = _output_unit(motion.mechanism)
    if target.floating:
        assert motion.mechanism.output
        errors = abs(there.point(motion.mechanism.output.point or "")[0] - scale * target.points)
    else:
        reading = there.output()
        assert reading is not None
        errors = reading[0] - (1 if unit == "°" else scale) * target.wanted[0]
        errors -= 360 * np.round(errors[inputs.argmin()] / 360) * (unit == "°")
    figure, axes = _against_input(
        motion, "Error", labelled("distance" if target.floating else "error", unit)
    )
    weighs = bool(np.ptp(target.weights))
    for k, segment in enumerate(np.unique(target.segments)):
        rows = np.flatnonzero(target.segments == segment)
        rows = rows[np.argsort(inputs[rows])]
        style = "o-" if len(inputs) < 40 else "-"
        axes.plot(
            inputs[rows], errors[rows], style, ms=3, color=BLUE, label="error" * (weighs and not k)
        )
        if weighs:
            axes.plot(
                inputs[rows],
                (errors * target.weights)[rows],
                "--",
                color=ORANGE,
                label="weighted" * (not k),
            )
    axes.update_datalim([(motion.inputs[0], 0), (motion.inputs[-1], 0)])
    return with_legend(figure)


def _tables(mechanism: Mechanism) -> list[Table]:
    lengths = [(d["link"], "–".join(d["points"]), d["length"]) for d in dimensions(mechanism)]
    points = tidy(
        (name, at.real, at.imag, "fixed" * (name in mechanism.links[GROUND]))
        for name, at in mechanism.points.items()
    )
    drawn = f"Points at input {mechanism.input.value:.6g}"
    return [
        Table("Dimensions", ("link", "between", "length"), lengths),
        Table(drawn, ("point", "x", "y", ""), points),
    ]


def _view(
    linkage: Linkage, low: float, high: float, loops: bool, speed: float = 1.0
) -> tuple[View, Motion]:
    mechanism, course = linkage.mechanism, follow(linkage)
    frames, fine = np.linspace(low, high, FRAMES), course.move(np.linspace(low, high, 361), speed)
    unit = "" if mechanism.input.is_linear else "°"
    scene = Scene(linkage_shapes(course.move(frames)), frames, "input", unit, loops)

    def columns() -> dict[str, Floats]:
        return analysis.columns({"input": fine.inputs, **analysis.motion_record(fine, fine)})

    return View(scene, {}, _tables(mechanism), mechanism.to_record(), columns), fine


def design_view(design: Record, target: Target, limits: Limits, scale: float) -> View:
    mechanism = Mechanism.from_record(design["mechanism"]).scaled(scale)
    stretch = scale if mechanism.input.is_linear else 1.0
    low, high = stretch * np.array(design["working_range"])
    loops = not mechanism.input.is_linear and high - low > 359.999
    view, motion = _view(Linkage(mechanism, decompose(mechanism)), low, high, loops)
    inputs = stretch * np.array(design.get("inputs", target.inputs))
    if target.floating:
        assert view.scene
        view.scene.shapes.insert(
            1, Shape("mark", still(scale * target.points[:: len(inputs) // MARKS + 1]))
        )
        view.plots["path"] = Plot(partial(_path_figure, motion, target, scale))
    if target.kind != "path":
        unit = LENGTH if target.kind == "travel" else "°"
        wanted, name = (
            target.wanted[-1] * (1 if unit == "°" else scale),
            "angle" if target.floating else "output",
        )
        if motion.output() is not None:
            view.plots["output"] = Plot(
                partial(_wanted_figure, motion, inputs, wanted, name, unit), True
            )
    if not target.paired:
        view.plots["error"] = Plot(partial(_error_figure, motion, target, inputs, scale), True)
    view.plots["transmission"] = Plot(
        partial(transmission_figure, motion, limits.min_transmission_angle), True
    )
    if segments := design.get("segments"):
        factor = 1.0 if target.kind == "angle" else scale
        rows = [
            (
                "{:.6g} to {:.6g}".format(*s["input"]),
                factor * s["max_error"],
                factor * s["rms_error"],
            )
            for s in segments
        ]
        view.tables.append(
            Table(labelled("Error, unweighted", target.unit), ("input", "largest", "rms"), rows)
        )
    return view


def own_view(linkage: Linkage, analysed: Record) -> View:
    inputs = analysed["input"]
    loops = analysed["full_turn"] and abs(inputs[-1] - inputs[0]) > 359.999
    view, motion = _view(linkage, inputs.min(), inputs.max(), loops, analysed["speed"])
    if linkage.mechanism.output and linkage.mechanism.output.point:
        view.plots["path"] = Plot(partial(_path_figure, motion))
    if motion.output() is not None:
        for order, name in enumerate(("output", "velocity", "acceleration")):
            view.plots[name] = Plot(partial(_rate_figure, motion, order), True)
    if linkage.plan.dyads:
        view.plots["transmission"] = Plot(partial(transmission_figure, motion), True)
    return view


def tolerance_figure(study: Record) -> Figure:
    band = {
        key: np.array(values)[np.argsort(study["band"]["input"])]
        for key, values in study["band"].items()
    }
    figure, axes = chart(
        "Error as built",
        "input (°, or an actuator's travel)",
        labelled("error", study["unit"] or LENGTH),
    )
    low = band["error"] - band["worst_case"]
    low = np.maximum(low, 0) if band["low"].min() >= 0 else low  # a distance is never negative
    axes.fill_between(
        band["input"],
        low,
        band["error"] + band["worst_case"],
        color=(GREY, 0.3),
        lw=0,
        label="worst case",
    )
    axes.fill_between(
        band["input"], band["low"], band["high"], color=(ORANGE, 0.7), lw=0, label="95 % of builds"
    )
    axes.plot(band["input"], band["error"], lw=1, label="as designed")
    return with_legend(figure)
