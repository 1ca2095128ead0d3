"""Each way in which a build can differ from its drawing, and how the drawn pose then shifts."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from studio.core.arrays import Complexes, Floats
from studio.kinematics.planar.model.coordinates import Coordinate, Wrench
from studio.kinematics.planar.model.drawing import GROUND
from studio.kinematics.planar.model.holes import LOOSE_FIT, UNIFORM, Fit, holes_of
from studio.kinematics.planar.model.jacobian import Jacobian
from studio.kinematics.planar.model.mechanism import Mechanism


class Deviation(NamedTuple):
    """It moves a hole along an axis, or else it opens a gap in a coordinate that a guide holds."""

    name: str
    link: str
    point: str = ""
    axis: complex = 0j
    value: float = 0.0  # of a dimension
    gap: Coordinate | None = None


@dataclass(frozen=True)
class Deviations:
    """The dimensions come first. Then each play has two, for x and y. A guide's x does nothing."""

    mechanism: Mechanism

    @cached_property
    def dimensions(self) -> list[Deviation]:
        mechanism, found = self.mechanism, []
        for link, point, count, _ in holes_of(mechanism):
            points = mechanism.links[link]
            if link == GROUND:
                along, place = 1 + 0j, mechanism.points[point]
                names = [f"{point} x", f"{point} y"]
            else:
                along, place = mechanism.heading(link), mechanism.holes(link)[points.index(point)]
                name = f"{link} {points[0]}-{point}"
                names = [f"{name} along", f"{name} across"] if count == 2 else [name][:count]
            parts = zip(names, (along, 1j * along), (place.real, place.imag), strict=False)
            found += [Deviation(name, link, point, axis, value) for name, axis, value in parts]
        return found

    @cached_property
    def plays(self) -> list[Deviation]:
        mechanism, found = self.mechanism, []
        # A drawing keeps the length of such a cylinder, so its eyes' play goes to the links that it pushes.
        slider = mechanism.sliders.get(mechanism.input.slider or "")
        cylinder = (slider.link, slider.guide) if slider and mechanism.reads_length else ()
        for link, point, _, count in holes_of(mechanism):
            others = [other for other in mechanism.holders(point) if other not in cylinder]
            host = others[0] if link in cylinder and others else link
            found += [Deviation(f"pin {point}", host, point, axis) for axis in (1, 1j)] * count
        for name, own in mechanism.sliders.items():
            nothing = Deviation(f"slider {name}", own.link)
            found += [nothing, nothing._replace(gap=own.held(mechanism)[0])]
        return found

    def tolerances(self, fit: Fit) -> Floats:
        """Of the dimensions."""
        return np.array([fit.pivot if d.link == GROUND else fit.length for d in self.dimensions])

    def variances(self, fit: Fit) -> Floats:
        plays = np.full(len(self.plays), LOOSE_FIT * fit.play**2)
        return np.append(UNIFORM * self.tolerances(fit) ** 2, plays)

    def drawn(self, fit: Fit, count: int, random: Generator) -> Floats:
        """(build, deviation), at random. Each hole touches its pin."""
        sizes = self.tolerances(fit) * random.uniform(-1, 1, (count, len(self.dimensions)))
        offsets = fit.play / 2 * np.exp(2j * np.pi * random.random((count, len(self.plays) // 2)))
        return np.hstack([sizes, offsets.view(float)])

    def _opened(self, coordinate: Coordinate) -> Floats:
        """How much each deviation changes a coordinate, if no link moves."""
        mechanism, all_ = self.mechanism, self.dimensions + self.plays
        changes = np.array([float(d.gap == coordinate) for d in all_])
        # A slider's travel is that of its block, wherever the pin is in its hole.
        for k, d in enumerate(self.dimensions if mechanism.is_slider_travel(coordinate) else all_):
            if d.link in (coordinate.link, coordinate.base):
                changes[k] += (coordinate.by_hole(mechanism, d.link, d.point) / (d.axis or 1)).real
        return changes

    @cached_property
    def _jacobian(self) -> Jacobian:
        return Jacobian(self.mechanism, self.mechanism.driven)

    @cached_property
    def _shifts(self) -> Floats:
        """(column, deviation). Each opens a gap at a joint, which the links close by moving a little."""
        gaps = [self._opened(held) for held in self._jacobian.coordinates]
        return np.asarray(np.linalg.lstsq(self._jacobian.matrix, -np.array(gaps))[0])

    @cached_property
    def moves(self) -> Complexes:
        """(deviation, point)."""
        columns = []
        for point, at in self.mechanism.points.items():
            link = self.mechanism.holders(point)[0]
            x, y = (self._jacobian.on_link(Wrench(axis, at), link) for axis in (1, 1j))
            own = [
                d.axis * ((d.link, d.point) == (link, point)) for d in self.dimensions + self.plays
            ]
            columns.append((x + 1j * y) @ self._shifts + own)
        return np.column_stack(columns)

    def turns(self, link: str) -> Floats:
        """(deviation,): of a link in the drawn pose, in radians."""
        row = self._jacobian.on_link(Wrench(couple=1.0), link)
        return np.asarray(row @ self._shifts / self._jacobian.size)

    @cached_property
    def zero_shifts(self) -> Floats:
        """(deviation,): of the output's reading in the drawn pose."""
        if not (output := self.mechanism.output) or not output.has_reading:
            return np.zeros(len(self.moves))
        read = output.coordinate(self.mechanism)
        moved = self._jacobian.row(read) @ self._shifts + self._opened(read)
        unit = 1 if output.is_linear else np.degrees(1) / self._jacobian.size
        return np.asarray(output.sense * unit * moved)
