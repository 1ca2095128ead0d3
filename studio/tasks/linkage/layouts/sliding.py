"""Sliders in generated linkages, each in place of a link that would turn on the ground."""

from dataclasses import replace

from studio.core.errors import InputError
from studio.core.problem import Variable
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.kinematics.planar.model.ports import SliderTravel
from studio.tasks.linkage.keys.linkage import LinkageKeys
from studio.tasks.linkage.layouts.layout import Layout
from studio.tasks.linkage.targets.base import Target

PUSH = "push"


def check_slider(keys: LinkageKeys, target: Target) -> None:
    limits, given = keys.constraints, keys.given
    if target.inputs is None or target.paired:
        raise InputError(
            'input = "slider" needs its travel at each target. Give a function, or points with `timing`.'
        )
    if limits.full_turn or limits.input_sense != "either" or given.start_angle is not None:
        raise InputError("a slider makes no turn. Remove full_turn, input_sense and start_angle.")


def slid(drawing: Mechanism, start: float) -> Mechanism:
    """With a slider for its crank."""
    drawing = drawing.sliding("crank", "pusher", PUSH)
    return replace(drawing, input=SliderTravel(PUSH, value=start))


def with_guides(layout: Layout, sliders: list[str]) -> Layout:
    """With a variable for the direction of each of these guides, which are level without one."""
    angles = [Variable(f"{name}.angle", -360.0, 360.0, "°") for name in sliders]
    guides = {name: k for k, name in enumerate(sliders, len(layout.variables))}
    return replace(layout, variables=(*layout.variables, *angles), guides=guides)
