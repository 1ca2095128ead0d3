"""A cylinder as the input of a generated linkage."""

from dataclasses import replace

import numpy as np

from studio.core.errors import InputError
from studio.kinematics.planar.model.drawing import GROUND
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.kinematics.planar.model.ports import CylinderLength
from studio.tasks.linkage.keys.linkage import LinkageKeys
from studio.tasks.linkage.targets.base import Target


def check_actuator(keys: LinkageKeys, target: Target) -> None:
    assert keys.actuator
    (closed, opened), inputs = keys.actuator.length, target.inputs
    if (
        keys.constraints.full_turn
        or keys.constraints.input_sense != "either"
        or keys.given.start_angle is not None
    ):
        raise InputError(
            "an actuator makes no turn. Remove full_turn, input_sense and start_angle."
        )
    if (
        inputs is not None and first_length(keys, target) + np.ptp(inputs) > opened * (1 + 1e-9)
    ) or first_length(keys, target) < closed:
        raise InputError(
            f"target: its inputs don't fit the actuator. Give them as its length, from {closed:g} to "
            f"{opened:g}, or as its travel, from 0 to {opened - closed:g}."
        )


def first_length(keys: LinkageKeys, target: Target) -> float:
    """Of the cylinder. Inputs that could be its length are, and others are its travel."""
    assert keys.actuator
    closed = keys.actuator.length[0]
    return target.start if target.start >= closed else closed + target.start


def pushed(drawing: Mechanism, start: float) -> Mechanism:
    """A cylinder from M, on the ground, swings the crank by N."""
    links = drawing.links | {
        link: (*drawing.links[link], end) for link, end in ((GROUND, "M"), ("crank", "N"))
    }
    return replace(drawing, links=links, input=CylinderLength(("M", "N"), value=start))
