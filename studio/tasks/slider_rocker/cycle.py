"""The four phases of the feed, moved by the planar core."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from studio.core.arrays import Complexes, Floats
from studio.kinematics.planar.model.drawing import GROUND
from studio.kinematics.planar.model.joints.slider import Slider
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.kinematics.planar.model.ports import LinkAngle, SliderTravel
from studio.kinematics.planar.solving.linkage import Linkage
from studio.kinematics.planar.solving.trajectory import Trajectory, drive
from studio.tasks.slider_rocker.keys import Cycle


class Phase(NamedTuple):
    name: str
    tip: Complexes  # of the rocker
    pin: Complexes  # of the slider

    @property
    def angles(self) -> Floats:
        return np.asarray(np.angle(self.tip * -1j, deg=True) + 90)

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
        LinkAngle("rocker", value=90.0),
        SliderTravel("guide"),
        listed_joints=(Slider("guide", "slider", angle=0.0),),
    )


def feed(rocker: float, rod: float, height: float) -> Mechanism:
    """The whole feed: the rocker, and the lift that carries the guide. The lift reads its height."""
    fixed = stroke_drive(rocker, rod, height)
    return replace(
        fixed,
        points=fixed.points | {"G": fixed.points["S"] - 0.2j * max(rocker, rod)},
        links=fixed.links | {"carriage": ("G",)},
        listed_joints=(
            Slider("guide", "slider", "carriage", angle=0.0),
            Slider("lift", "carriage", angle=90.0),
        ),
        more_inputs=(SliderTravel("lift", value=height),),
    )


def fed(mechanism: Mechanism, values: Floats) -> Trajectory:
    """At rest, at each angle of the rocker and height of the lift."""
    return drive(Linkage.of(mechanism), np.array([values, 0 * values, 0 * values]))


def cycle_readings(cycle: Cycle, h1: float, low: float, poses: int = 61) -> dict[str, Floats]:
    """(2, pose) for each phase: the angle of the rocker, and the height of the lift."""
    right, left, high = 90 - h1, 90 + cycle.swing - h1, low + cycle.lift
    # A stroke includes the upright pose, where the tilt peaks.
    stroke = np.union1d(np.linspace(right, left, poses), [90.0])
    rise = np.linspace(low, high, poses)
    return {
        "lift": np.array(np.broadcast_arrays(left, rise)),
        "advance": np.array(np.broadcast_arrays(stroke[::-1], high)),
        "lower": np.array(np.broadcast_arrays(right, rise[::-1])),
        "return": np.array(np.broadcast_arrays(stroke, low)),
    }


def phases(
    cycle: Cycle, rocker: float, rod: float, h1: float, low: float, poses: int = 61
) -> list[Phase]:
    readings = cycle_readings(cycle, h1, low, poses)
    whole = fed(feed(rocker, rod, low), np.hstack(list(readings.values())))
    ends = np.cumsum([own.shape[1] for own in readings.values()])[:-1]
    tips, pins = (np.split(whole.point(name)[0], ends) for name in "CS")
    return list(map(Phase, readings, tips, pins))
