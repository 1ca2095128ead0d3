"""The pictures of a sized manipulator, as it tours the edge of its workspace."""

from functools import partial

import numpy as np

from studio.arrays import Complexes, Floats, Record
from studio.manipulators.machine import Machine
from studio.manipulators.slices import slices
from studio.reports.library import Figure
from studio.reports.maps import draw_map
from studio.reports.scene import Scene, Shape, hull, still
from studio.reports.style import (
    BLUE,
    GREEN,
    GREY,
    LENGTH,
    ORANGE,
    RED,
    chart,
    labelled,
    with_legend,
)
from studio.reports.view import FRAMES, Plot, View
from studio.reports.wording import Table
from studio.tasks.sizing.keys import ANGULAR_DIMENSIONS
from studio.tasks.sizing.problem import Sizing

MAP_CELLS = 130
_TOUR = "tour of the workspace's edge (%)"


def _seen(points: Floats, flat: bool) -> Complexes:
    """From above, or else from a little to one side and 20° above."""
    x, y, z = np.moveaxis(points, -1, 0)
    plan = (x + 1j * y) * np.exp(0.35j)
    return np.asarray(x + 1j * y if flat else plan.real + 1j * (0.94 * z + 0.34 * plan.imag))


def _scene(machine: Machine, tour: Floats, progress: Floats) -> Scene:
    flat, shapes, joints = "z" not in machine.coordinates, [], []
    if machine.coordinates[0] == "x":
        centres = np.pad(tour[:, :2], ((0, 0), (0, 1))) if flat else tour[:, :3]
        shapes.append(Shape("line", still(_seen(centres, flat)), GREEN))
    for name, line in machine.kinematics.skeleton(tour).items():
        seen = _seen(line, flat)
        if "leg" in name:
            shapes.append(Shape("bar", seen, BLUE, name))
            joints += [Shape("pin", seen[:, [k]]) for k in range(seen.shape[1])]
        else:
            shapes.append(Shape("plate", seen, GREY if name == "base" else ORANGE, name))
    return Scene(shapes + joints, progress, "tour", " %", True, flat)


def _curves(
    title: str, y: str, progress: Floats, curves: dict[str, Floats], limits: Floats
) -> Figure:
    figure, axes = chart(title, _TOUR, y)
    for name, values in curves.items():
        axes.plot(progress, values, label=name)
    if len(limits):
        axes.hlines(limits, 0, 100, RED, ":", label="limit")
    return with_legend(figure)


def _map_figure(machine: Machine, poses: Floats, axes_names: tuple[str, str], index: str) -> Figure:
    record = slices([machine], axes_names, {}, {}, MAP_CELLS)
    figure, axes = chart("", "", "", square=True)
    axes.set_adjustable("box")
    figure.set_layout_engine("compressed")
    draw_map(axes, record, record["designs"][0], index)
    axes.set_title(f"Workspace in {'–'.join(axes_names)}, through its centre")
    x, y = (poses[:, machine.coordinates.index(name)] for name in axes_names)
    wanted = x + 1j * y
    outline = wanted[hull(wanted)]
    axes.plot(
        np.append(outline.real, outline[0].real),
        np.append(outline.imag, outline[0].imag),
        color=RED,
        lw=2,
        label="wanted",
    )
    return with_legend(figure)


def _scaled(file: Record, scale: float) -> Record:
    def is_length(name: str) -> bool:
        return name in list("xyz") or name.endswith(
            ("length", "travel", "radius", "width", "height", "arm")
        )

    return {
        key: _scaled(value, scale)
        if isinstance(value, dict)
        else (scale * np.array(value)).tolist()
        if is_length(key)
        else value
        for key, value in file.items()
    }


def manipulator_view(design: Record, problem: Sizing, scale: float) -> View:
    row = np.array([design["variables"][variable.name] for variable in problem.variables])
    file = _scaled(problem.mechanism(row), scale)
    machine, region = Machine(file), problem.region
    stretch = np.where(machine.kinematics.angular(), 1, scale)
    tour, edge = (
        (poses - region.centre) * stretch + machine.home
        for poses in (region.tour(FRAMES), region.poses(region.dense))
    )
    progress, posture = np.linspace(0, 100, FRAMES), machine.kinematics.inverse(tour)
    conditioning = {"conditioning": machine.conditioning(posture)}
    index = labelled("conditioning", f"L = {machine.length:g}" if machine.length else "")
    plots = {
        "conditioning": Plot(
            partial(
                _curves, "Conditioning", index, progress, conditioning, np.array([problem.floor])
            ),
            True,
        )
    }
    names = machine.coordinates
    plots["workspace"] = Plot(partial(_map_figure, machine, edge, (names[0], names[1]), "isotropy"))
    if "z" in names:
        plots["section"] = Plot(partial(_map_figure, machine, edge, (names[0], "z"), "isotropy"))
    for name, legs in posture.limited.items():
        curves = {f"leg {k + 1}": values for k, values in enumerate(legs.T)}
        words, limit = name.replace("_", " "), np.array(machine.limits.get(name, []))
        y = labelled(words, "°" if name.endswith("angle") else LENGTH)
        plots[name] = Plot(partial(_curves, words.capitalize(), y, progress, curves, limit), True)
    sizes = [
        (name, value, "°" * (name in ANGULAR_DIMENSIONS))
        for name, value in _scaled(design["variables"], scale).items()
    ]
    columns = dict(zip(names, tour.T, strict=True)) | {
        f"joint{k + 1}": q for k, q in enumerate(posture.joints.T)
    }
    tables = [Table("Dimensions", ("", "value", ""), sizes)]
    return View(
        _scene(machine, tour, progress), plots, tables, file, lambda: columns | conditioning
    )
