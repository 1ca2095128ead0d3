"""Layouts for a search: generated from a type, or adopted from a user's drawing."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from studio.core.errors import InputError, located, suggest
from studio.core.problem import Variable
from studio.kinematics.planar.mechanism import GROUND, Port
from studio.kinematics.planar.motion import Linkage
from studio.tasks.linkage.layout import PHASE, SPAN, Layout, Room
from studio.tasks.linkage.targets.base import Target
from studio.tasks.linkage.types import LinkageType

LONGEST = 20  # typical lengths, where nothing else bounds a link


def _span(target: Target, full_turn: bool) -> list[Variable]:
    return [Variable(SPAN, 1.0, 360.0, "°")] * (target.inputs is None and not full_turn)


def _typical_length(room: Room, target: Target) -> float:
    unit = target.size if target.has_scale else 1.0
    if room.lengths:
        shortest, longest = room.lengths
        unit = unit if target.has_scale else (shortest * longest) ** 0.5 or longest / 3
        return float(min(max(unit, shortest), longest))
    if room.pivots and not target.has_scale:
        return float(np.ptp(room.pivots, axis=1).max()) / 2 or 1.0
    return unit


def _held(room: Room, target: Target) -> dict[tuple[str, complex], float]:
    """Moving or turning a function generator changes nothing, and nor does scaling a rocker's."""
    if target.floating or room.pivots:
        return {}
    held: dict[tuple[str, complex], float] = {("A", 1): 0.0, ("A", 1j): 0.0}
    if not target.has_scale:
        held |= {("D", 1j): 0.0} | ({} if room.lengths else {("D", 1): 1.0})
    return held


def generate(kind: LinkageType, room: Room, target: Target, full_turn: bool) -> Layout:
    """A linkage of a type, with every coordinate free that can change the result."""
    name, drawing = target.equip(kind)
    unit, held = _typical_length(room, target), _held(room, target)
    centre = complex(target.points.mean()) if target.floating else 0j
    if room.pivots and not target.floating:
        centre = complex(*np.mean(room.pivots, axis=1))
    longest = unit * (room.ratio or LONGEST if ("D", 1) in held else LONGEST)
    reach = (len(kind.dyads) + 1) * (room.lengths[1] if room.lengths else longest)
    reach += target.size * target.floating
    # Any drawing will do for the plan, as long as no two points coincide.
    names = sorted({point for points in drawing.links.values() for point in points})
    points = {point: unit * complex(k, k * k % 7) for k, point in enumerate(names)}
    variables, coordinates = [], []
    for point in names:
        for k, (axis, middle) in enumerate(((1, centre.real), (1j, centre.imag))):
            low, high = middle - reach, middle + reach
            if room.pivots and point in drawing.links[GROUND]:
                low, high = room.pivots[k]
            if low == high or (point, axis) in held:
                value = held.get((point, axis), low)
                points[point] += axis * (value - (points[point] / axis).real)
            else:
                variables.append(Variable(f"{point}.{'xy'[k]}", low, high))
                coordinates.append((point, axis))
    free = (*variables, *target.offset(0.0), *_span(target, full_turn))
    return Layout(
        name, kind.size, replace(drawing, points=points), free, tuple(coordinates), unit, room
    )


def adopt(
    linkage: Linkage, movable: Mapping[str, tuple[float, float]], target: Target, full_turn: bool
) -> Layout:
    """The user's own mechanism, with the points that they marked free."""
    drawing, unsolved = linkage.mechanism, linkage.plan.unsolved
    with located("mechanism"):
        target.require_output(drawing.output or Port())
        if unsolved:
            raise InputError(
                f"{', '.join(unsolved)} can't be split into dyads, so the linkage can be "
                "analysed but not searched. Drive it from another link."
            )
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
    variables += [*target.offset(drawing.size), *_span(target, full_turn)]
    if drawing.input.link:  # the drawing stays put, so the crank's angle at the start is a variable
        variables.append(Variable(PHASE, -360.0, 360.0, "°"))
    return Layout("own", "", drawing, tuple(variables), tuple(coordinates), drawing.size / 2, None)
