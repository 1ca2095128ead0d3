"""The view of a sized manipulator, as it tours the edge of its workspace."""

from dataclasses import replace

import numpy as np

from studio.analysis.machine import Machine
from studio.analysis.slices import slices
from studio.core.arrays import Complexes, Floats, Record
from studio.core.errors import InputError
from studio.core.results import Solution
from studio.geometry.outlines import hull
from studio.kinematics.spatial import duty
from studio.kinematics.spatial.base import ANGLES, Manipulator
from studio.reports.maps import map_plot
from studio.reports.plots import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    RED,
    Axis,
    Plot,
    Series,
    labelled,
    length,
    limit_lines,
    trace,
)
from studio.reports.pose_tables import drives_table
from studio.reports.scene import Scene, Shape, still
from studio.reports.view import FRAMES, View
from studio.reports.wording import TextTable
from studio.tasks.sizing.problem import Sizing

MAP_CELLS = 130
_TOUR = "tour of the workspace's edge (%)"


def _seen(points: Floats, flat: bool) -> Complexes:
    """From above, or else from a little to one side and 20° above."""
    x, y, z = np.moveaxis(points, -1, 0)
    plan = (x + 1j * y) * np.exp(0.35j)
    return np.asarray(x + 1j * y if flat else plan.real + 1j * (0.94 * z + 0.34 * plan.imag))


def tour_scene(machine: Machine, tour: Floats, progress: Floats) -> Scene:
    flat, shapes, joints = "z" not in machine.coordinates, [], []
    if "x" in machine.coordinates:
        centres = tour @ np.equal.outer(machine.coordinates, ["x", "y", "z"])
        shapes.append(Shape("line", still(_seen(centres, flat)), GREEN))
    for name, line in machine.kinematics.skeleton(tour).items():
        seen = _seen(line, flat)
        if "leg" in name:
            shapes.append(Shape("bar", seen, BLUE, name))
            joints += [Shape("pin", seen[:, [k]]) for k in range(seen.shape[1])]
        elif "rail" in name:
            shapes.insert(0, Shape("bar", seen, GREY))
        else:
            shapes.append(Shape("plate", seen, GREY if name == "base" else ORANGE, name))
    return Scene(shapes + joints, progress, "tour", " %", True, flat, machine.keys.unit)


def _scaled(file: Record, kind: type[Manipulator], scale: float) -> Record:
    if scale == 1:
        return file
    if file.keys() & {"legs", "duty"}:
        raise InputError(
            "scale: a machine with its own legs or a duty can't be scaled. Size it again."
        )
    lengths = {
        "dimensions": {name for name, dimension in kind.dimensions.items() if not dimension.unit},
        "constraints": {name for name, limit in kind.limits.items() if not limit.unit},
        "home": set(kind.coordinates) - set(ANGLES),
    }
    tables = {
        table: {
            k: (scale * np.array(v)).tolist() if k in names else v for k, v in file[table].items()
        }
        for table, names in lengths.items()
    }
    own = file.get("characteristic_length")
    return file | tables | ({"characteristic_length": scale * own} if own else {})


class ManipulatorView(View):
    def __init__(self, solution: Solution, problem: Sizing, scale: float) -> None:
        self.variables, self.problem, self.scale = solution["variables"], problem, scale
        self.solution = solution
        row = np.array([self.variables[variable.name] for variable in problem.variables])
        self.record = _scaled(problem.mechanism(row), problem.kind, scale)
        self.machine, self.progress = Machine(self.record), np.linspace(0, 100, FRAMES)
        self.tour = self._placed(problem.region.tour(FRAMES))
        self.posture = self.machine.kinematics.inverse(self.tour)

    def _placed(self, poses: Floats) -> Floats:
        stretch = np.where(self.machine.kinematics.angular(), 1, self.scale)
        return np.asarray((poses - self.problem.region.centre) * stretch + self.machine.home)

    def scene(self) -> Scene:
        return tour_scene(self.machine, self.tour, self.progress)

    def _curves(self, name: str, unit: str, curves: dict[str, Floats], limits: list[float]) -> Plot:
        series = [Series(self.progress, values, label) for label, values in curves.items()]
        series += limit_lines(limits, "limit")
        return Plot(
            name.capitalize(), Axis(_TOUR), Axis(labelled(name, unit)), series, follows=True
        )

    def _map(self, axes: tuple[str, str]) -> Plot:
        record, region = (
            slices([self.machine], axes, {}, {}, MAP_CELLS, ["isotropy"]),
            self.problem.region,
        )
        poses = self._placed(region.poses(region.dense))
        x, y = (poses[:, self.machine.coordinates.index(name)] for name in axes)
        ring = hull(x + 1j * y)
        return replace(
            map_plot(record, record["designs"][0], "isotropy"),
            title=f"Workspace in {'–'.join(axes)}, through its centre",
            series=[trace((x + 1j * y)[ring + ring[:1]], "wanted", colour=RED)],
        )

    def plots(self) -> dict[str, Plot]:
        machine, names = self.machine, self.machine.coordinates
        weighting = f"L = {machine.length:g}" if machine.length else ""
        conditioning = {"conditioning": machine.conditioning(self.posture)}
        plots = {
            "conditioning": self._curves(
                "conditioning", weighting, conditioning, [self.problem.floor]
            ),
            "workspace": self._map((names[0], names[1])),
        }
        if "z" in names[2:]:
            plots["section"] = self._map((names[0], "z"))
        for name, legs in self.posture.limited.items():
            key = name if name in machine.kinematics.limits else f"min_{name}"
            limit, levels = (
                machine.kinematics.limits[key],
                np.ravel(machine.limits.get(key, [])).tolist(),
            )
            curves = {f"leg {limit.leg(k)}": values for k, values in enumerate(legs.T)}
            plots[name] = self._curves(
                name.replace("_", " "), limit.unit or length(machine.keys.unit), curves, levels
            )
        for name, demand in machine.demands(self.posture).items():
            curves = {f"leg {k}": values for k, values in enumerate(demand.T, 1)}
            curves = {"": demand.max(axis=1)} if name == duty.ERROR else curves
            unit, levels = (
                duty.unit_of(name, self.problem.kind),
                np.ravel(machine.limits.get(f"max_{name}", [])).tolist(),
            )
            plots[name] = self._curves(name.replace("_", " "), unit.strip(), curves, levels)
        return plots

    def tables(self) -> list[TextTable]:
        units = {name: self.problem.unit_of(name) for name in self.variables}
        values = np.array(list(self.variables.values())) * [
            1 if u else self.scale for u in units.values()
        ]
        rows = list(zip(units, values.tolist(), units.values(), strict=True))
        return [TextTable("Dimensions", ("", "value", ""), rows), drives_table(self.solution)]

    def file(self) -> Record:
        return self.record

    def columns(self) -> dict[str, Floats]:
        joints = {f"joint{k}": values for k, values in enumerate(self.posture.joints.T, 1)}
        poses = dict(zip(self.machine.coordinates, self.tour.T, strict=True))
        return poses | joints | {"conditioning": self.machine.conditioning(self.posture)}
