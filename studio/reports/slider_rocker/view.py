"""The view of a slider-rocker's four-phase cycle."""

from dataclasses import replace

import numpy as np

from studio.core.arrays import Floats, Record
from studio.core.results import Solution
from studio.core.rounding import tidy
from studio.kinematics.planar.model.loads import Loading
from studio.kinematics.planar.solving.motion import Motion
from studio.reports.contents import CONTENTS
from studio.reports.custom.view import NumbersView
from studio.reports.linkage.shapes import SLIDER_BLOCK
from studio.reports.plots import (
    BLUE,
    GREY,
    RED,
    Axis,
    Plot,
    Series,
    in_the_plane,
    limit_lines,
    trace,
)
from studio.reports.scene import Scene, Shape, still
from studio.reports.view import View
from studio.reports.wording import TextTable
from studio.studies.families.slider_rocker import FoundSliderRocker
from studio.tasks.slider_rocker.cycle import Phase, fed, feed, phases
from studio.tasks.slider_rocker.keys import SliderRockerKeys


class SliderRockerView(View):
    exports = CONTENTS

    def __init__(self, solution: Solution, keys: SliderRockerKeys, scale: float) -> None:
        self.solution = solution
        self.keys = keys
        self.scale = scale
        rocker, rod, h1, height = map(float, solution["variables"].values())
        self.mechanism = replace(
            feed(rocker, rod, height).scaled(scale), loading=Loading(keys.unit)
        )
        self.cycle = [
            Phase(p.name, scale * p.tip, scale * p.pin)
            for p in phases(keys.target, rocker, rod, h1, height, 45)
        ]
        # Each phase takes a quarter of the cycle.
        self.progress = [25 * (k + np.linspace(0, 1, len(p.pin))) for k, p in enumerate(self.cycle)]
        self.whole = Phase("", *np.hstack([[phase.tip, phase.pin] for phase in self.cycle]))

    def scene(self) -> Scene:
        tip = self.whole.tip[:, None]
        pin = self.whole.pin[:, None]
        block = 0.05 * abs(tip - pin).max()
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
        return Scene(
            shapes, np.concatenate(self.progress), "cycle", " %", True, length_unit=self.keys.unit
        )

    def plots(self) -> dict[str, Plot]:
        limit = self.keys.constraints.max_rod_tilt
        tilts = [Series(x, p.tilts, p.name) for x, p in zip(self.progress, self.cycle, strict=True)]
        lines = limit_lines([-limit, limit], f"limit ±{limit:g}°") if limit else []
        loop = [Series(p.angles, p.tilts, p.name) for p in self.cycle]
        quarters = Axis("cycle (%)", ticks={share: str(share) for share in range(0, 101, 25)})
        middles = np.array([phase.pin[len(phase.pin) // 2 :][:2] for phase in self.cycle]).T
        ways = np.angle(middles[1] - middles[0], deg=True)
        paths = [trace(phase.pin, phase.name) for phase in self.cycle]
        paths.append(Series(middles[0].real, middles[0].imag, "", "arrows", GREY, ways))
        return {
            "tilt": Plot(
                "Tilt of the rod", quarters, Axis("tilt (°)"), tilts + lines, follows=True
            ),
            "tilt-angle": Plot(
                "Tilt against the rocker", Axis("rocker angle (°)"), Axis("tilt (°)"), loop + lines
            ),
            "cycle": in_the_plane("Path of the slider", paths, self.keys.unit),
        }

    def tables(self) -> list[TextTable]:
        sizes = [
            (name, value, "°") if name == "h1" else (name, self.scale * float(value), "")
            for name, value in self.solution["variables"].items()
        ]
        rows = [(p.name, p.pin[0].real, p.pin[0].imag, abs(p.tilts).max()) for p in self.cycle]
        return [
            TextTable("Dimensions", ("", "value", ""), tidy(sizes)),
            TextTable("Cycle", ("phase", "from x", "from y", "most tilt (°)"), tidy(rows)),
        ]

    def file(self) -> Record:
        return self.mechanism.to_record()

    def working(self) -> Motion:
        return fed(self.mechanism, np.array([self.whole.angles, self.whole.pin.imag]))

    def columns(self) -> dict[str, Floats]:
        return {
            "cycle_percent": np.concatenate(self.progress),
            "rocker_angle": self.whole.angles,
            "x": self.whole.pin.real,
            "y": self.whole.pin.imag,
            "rod_tilt": self.whole.tilts,
        }


def found_view(design: FoundSliderRocker, solution: Solution) -> View:
    if "cycle" not in solution:  # the rod can't reach
        return NumbersView(design, solution)
    return SliderRockerView(solution, design.problem.keys, design.scale)
