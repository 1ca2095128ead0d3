"""A mechanism as plain shapes over frames, for the page, the GIF and still pictures alike."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from studio.core.arrays import Complexes, Floats
from studio.geometry.outlines import hull
from studio.kinematics.planar.mechanism import GROUND
from studio.kinematics.planar.motion import Motion
from studio.reports.plots import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, SKY

SLIDER_BLOCK = np.array([1 + 0.6j, -1 + 0.6j, -1 - 0.6j, 1 - 0.6j])
LINK_COLOURS = BLUE, GREEN, ORANGE, PURPLE, SKY


class Shape(NamedTuple):
    # A plate is closed and filled, a bar is open, a line is thin; the others are single points.
    kind: Literal["plate", "bar", "line", "pin", "pivot", "mark"]
    corners: Complexes  # (frame, corner); one frame if it stands still
    colour: str = INK
    name: str = ""

    def at(self, frame: int) -> Complexes:
        return np.asarray(self.corners[frame % len(self.corners)])


@dataclass(frozen=True)
class Scene:
    shapes: list[Shape]
    inputs: Floats  # (frame,)
    label: str  # what the inputs are
    unit: str
    loops: bool  # else it runs to and fro
    flat: bool = True  # else it is seen at a slant, and has no axes

    @property
    def box(self) -> tuple[complex, complex]:
        """Corners that hold every frame, with a border."""
        corners = np.concatenate([shape.corners.ravel() for shape in self.shapes])
        low = complex(corners.real.min(), corners.imag.min())
        high = complex(corners.real.max(), corners.imag.max())
        border = 0.07 * (abs(high - low) or 1) * (1 + 1j)
        return low - border, high + border


def still(points: Complexes | list[complex]) -> Complexes:
    return np.array([points], complex)


def linkage_shapes(motion: Motion) -> list[Shape]:
    mechanism = motion.mechanism
    at = {name: motion.point(name)[0] for name in mechanism.points}
    block, shapes = 0.04 * mechanism.size, []
    for name, slider in mechanism.sliders.items():
        along = (
            mechanism.slider_direction(name) * np.exp(1j * np.radians(motion.turn(slider.guide)[0]))
        )[:, None]
        centre, travel = at[mechanism.slider_point(name)][:, None], motion.travel(name)[0][:, None]
        rail = centre + along * (
            np.array([travel.min() - 2 * block, travel.max() + 2 * block]) - travel
        )
        shapes.append(Shape("bar", rail, GREY))
        if slider.guide != GROUND:  # show what carries the rail
            holder = at[mechanism.links[slider.guide][0]][:, None]
            shapes.append(
                Shape(
                    "bar", np.hstack([holder, rail[:, [abs(rail[0] - holder[0]).argmin()]]]), GREY
                )
            )
        shapes.append(
            Shape(
                "plate",
                centre + block * along * SLIDER_BLOCK,
            )
        )
    for port, name in (mechanism.input, "cylinder"), (mechanism.output, "damper"):
        if port and port.between:
            tail, head = (at[point][:, None] for point in port.between)
            barrel = tail + 0.75 * abs(head - tail).min() * (head - tail) / abs(head - tail)
            across = 0.4j * block * (head - tail) / abs(head - tail)
            corners = np.hstack([tail + across, barrel + across, barrel - across, tail - across])
            colour = RED if port is mechanism.input else GREY
            shapes += [
                Shape("bar", np.hstack([barrel, head]), colour),
                Shape("plate", corners, colour, name),
            ]
    moving = [link for link, points in mechanism.links.items() if link != GROUND and points[1:]]
    for k, link in enumerate(moving):
        corners = np.column_stack([at[point] for point in mechanism.links[link]])
        colour = RED if link == mechanism.input.link else LINK_COLOURS[(k - 1) % len(LINK_COLOURS)]
        shapes.append(Shape("plate", corners[:, hull(corners[0])], colour, link))
    if mechanism.output and mechanism.output.point:
        shapes.insert(0, Shape("line", still(at[mechanism.output.point]), BLUE))
    fixed = mechanism.links[GROUND]
    return shapes + [
        Shape("pivot", still(path[:1]), name=name)
        if name in fixed
        else Shape("pin", path[:, None], name=name)
        for name, path in at.items()
    ]
