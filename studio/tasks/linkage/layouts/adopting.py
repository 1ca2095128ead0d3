"""The layout of a user's own drawing."""

from collections.abc import Mapping
from dataclasses import replace

from studio.core.errors import InputError, located, suggest
from studio.core.problem import Variable
from studio.kinematics.planar.solving.linkage import Linkage
from studio.tasks.linkage.keys.given import GivenTable
from studio.tasks.linkage.layouts.layout import PHASE, Layout, span_variable
from studio.tasks.linkage.targets.base import OFFSET, Target


def adopt(
    linkage: Linkage, movable: Mapping[str, tuple[float, float]], target: Target, full_turn: bool
) -> Layout:
    """The user's own mechanism, with the points that they marked free."""
    drawing = linkage.mechanism
    with located("mechanism"):
        target.require_output(drawing.output)
        if drawing.input.is_linear and (target.inputs is None or full_turn):
            raise InputError("an actuator makes no turn. Give timed targets, without full_turn.")
    variables, coordinates = [], []
    for point, reaches in movable.items():
        if point not in drawing.points:
            raise InputError(
                f"movable: there is no point '{point}'. {suggest(point, drawing.points)}"
            )
        for axis, letter, reach in zip((1, 1j), "xy", reaches, strict=True):
            if reach:
                middle = (drawing.points[point] / axis).real
                variables.append(Variable(f"{point}.{letter}", middle - reach, middle + reach))
                coordinates.append((point, axis))
    if movable and not variables:
        raise InputError("movable: nothing may move. Give some point a distance above 0.")
    variables += [*target.offset(drawing.size), *span_variable(target, full_turn)]
    if not drawing.input.is_linear:  # the drawing stays put, so the first angle is a variable
        variables.append(Variable(PHASE, -360.0, 360.0, "°"))
    return Layout("own", "", drawing, tuple(variables), tuple(coordinates), drawing.size / 2, None)


def pin_given(layout: Layout, given: GivenTable, target: Target) -> Layout:
    """A user's drawing, with its given pivots and readings pinned."""
    drawing, pinned = layout.drawing, {}
    for point, at in given.pivots(drawing).items():
        for axis, letter in (1, "x"), (1j, "y"):
            k, value = layout.index(name := f"{point}.{letter}"), (at / axis).real
            low, high = layout.bounds[:, k] if k >= 0 else [(drawing.points[point] / axis).real] * 2
            if not low - 1e-9 * layout.unit <= value <= high + 1e-9 * layout.unit:
                raise InputError(
                    f"given: the pivot {point} can't get to ({at.real:g}, {at.imag:g}) from where it "
                    "is drawn. Draw it there, or let it move that far under [movable]."
                )
            pinned[name] = value
    if given.as_drawn:
        assert drawing.output
        pinned[OFFSET] = drawing.output.value
        pinned[PHASE] = drawing.input.sense * (target.start - drawing.input.value)
    pinned = {name: value for name, value in pinned.items() if layout.index(name) >= 0}
    ends = [set(pair) for span in given.spans(drawing) for pair in (span.ends, span.twin) if pair]
    is_rigid = all(any(pair <= set(held) for held in drawing.links.values()) for pair in ends)
    keeps_pose = given.as_drawn or bool(given.mirror) or not is_rigid
    return replace(layout, pinned=pinned, keeps_readings=given.as_drawn, keeps_pose=keeps_pose)
