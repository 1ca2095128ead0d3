"""The four phases of the feed, moved by the planar core."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from studio.core.arrays import Complexes, Floats
from studio.kinematics.planar.decomposing import decompose
from studio.kinematics.planar.mechanism import GROUND, Mechanism, Port, Slider
from studio.kinematics.planar.motion import Linkage
from studio.tasks.slider_rocker.keys import Cycle


class Phase(NamedTuple):
    name: str
    tip: Complexes  # of the rocker
    pin: Complexes  # of the slider

    @property
    def tilts(self) -> Floats:
        return np.asarray(np.angle(self.tip - self.pin, deg=True))


def _pin(tip: complex, rod: float, height: float) -> complex:
    return complex(tip.real - math.sqrt(max(rod**2 - (tip.imag - height) ** 2, 0)), height)


def stroke_drive(rocker: float, rod: float, height: float) -> Mechanism:
    """The rocker driving the slider along a guide at one height, drawn upright."""
    return Mechanism(
        {"O": 0j, "C": 1j * rocker, "S": _pin(1j * rocker, rod, height)},
        {GROUND: ("O",), "rocker": ("O", "C"), "rod": ("C", "S"), "slider": ("S",)},
        Port("rocker", value=90.0),
        Port(slider="guide"),
        {"guide": Slider("slider", GROUND, angle=0.0)},
    )


def _lift_drive(tip: complex, rod: float, height: float) -> Mechanism:
    """The guide driving the slider up and down, while the rocker rests."""
    pin = _pin(tip, rod, height)
    return Mechanism(
        {"C": tip, "S": pin, "G": pin - rod},
        {GROUND: ("C",), "guide": ("G",), "rod": ("C", "S"), "slider": ("S",)},
        Port(slider="lift", value=height),
        sliders={
            "lift": Slider("guide", GROUND, angle=90.0),
            "guide": Slider("slider", "guide", angle=0.0),
        },
    )


def phases(
    cycle: Cycle, rocker: float, rod: float, h1: float, low: float, poses: int = 61
) -> list[Phase]:
    right, left, high = 90 - h1, 90 + cycle.swing - h1, low + cycle.lift
    tips = [cmath.rect(rocker, math.radians(angle)) for angle in (left, right)]
    drives = {
        "lift": (_lift_drive(tips[0], rod, low), low, high),
        "advance": (stroke_drive(rocker, rod, high), left, right),
        "lower": (_lift_drive(tips[1], rod, low), high, low),
        "return": (stroke_drive(rocker, rod, low), right, left),
    }
    moved = []
    for name, (mechanism, start, end) in drives.items():
        # A stroke includes the upright pose, where the tilt peaks.
        inputs = np.union1d(np.linspace(start, end, poses), [90.0] if mechanism.output else [])
        motion = Linkage(mechanism, decompose(mechanism)).move(inputs[:: 1 if start < end else -1])
        moved.append(Phase(name, motion.point("C")[0], motion.point("S")[0]))
    return moved
