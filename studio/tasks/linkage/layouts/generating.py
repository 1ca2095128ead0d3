"""The layout of a type of linkage."""

from dataclasses import replace

import numpy as np

from studio.core.errors import InputError
from studio.core.problem import Variable
from studio.kinematics.planar.model.drawing import GROUND
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.tasks.linkage import types
from studio.tasks.linkage.keys.given import GivenTable
from studio.tasks.linkage.keys.linkage import LinkageKeys
from studio.tasks.linkage.layouts.actuator import first_length, pushed
from studio.tasks.linkage.layouts.imposing import with_given
from studio.tasks.linkage.layouts.layout import Layout, span_variable
from studio.tasks.linkage.layouts.room import Room, overlap
from studio.tasks.linkage.layouts.sliding import PUSH, slid, with_guides
from studio.tasks.linkage.targets.base import Target

LONGEST = 20  # typical lengths, where nothing else bounds a link
Held = dict[tuple[str, complex], float]


def _typical_length(room: Room, target: Target) -> float:
    unit = target.size if target.has_scale else 1.0
    if is_hinted := room.hints and not target.has_scale:
        unit = float(np.exp(np.log(room.hints).mean()))
    if room.lengths:
        shortest, longest = room.lengths
        if not (target.has_scale or is_hinted):
            unit = (shortest * longest) ** 0.5 or longest / 3
        return float(min(max(unit, shortest), longest))
    if room.pivots and not (target.has_scale or is_hinted):
        return float(np.ptp(room.pivots, axis=1).max()) / 2 or 1.0
    return unit


def _held(room: Room, target: Target, pivots: dict[str, complex], may_turn: bool) -> Held:
    """Moving or turning a function generator changes nothing, and nor does scaling a rocker's."""
    is_loose = not (target.floating or room.pivots or room.is_placed)
    pivots = pivots or ({"A": 0j} if is_loose else {})
    held: Held = {(p, axis): (at / axis).real for p, at in pivots.items() for axis in (1, 1j)}
    if is_loose and may_turn and list(pivots) == ["A"] and not target.has_scale:
        held["D", 1j] = pivots["A"].imag
        if not (room.lengths or room.hints):
            held["D", 1] = pivots["A"].real + 1
    return held


def generate(
    kind: types.LinkageType, room: Room, target: Target, keys: LinkageKeys, given: GivenTable
) -> Layout:
    (name, drawing), full_turn = target.equip(kind), keys.constraints.full_turn
    if keys.input == "slider":
        return _pushed_by_slider(name, kind, slid(drawing, target.start), room, target, given)
    pivots = given.pivots(drawing)
    if kind.loops == 1 and len(set(pivots.values())) < len(pivots):
        raise InputError(
            "given: a four-bar on one axis can't bend. Part the pivots, or choose a six-bar."
        )
    if keys.actuator:
        drawing = pushed(drawing, target.start)
        given = given.model_copy(
            update={"lengths": {"M N": first_length(keys, target)} | given.lengths}
        )
    spans = given.spans(drawing)
    sizes = [(span.low + span.high) / 2 for span in spans if not span.twin]
    sizes += [abs(np.diff(list(pivots.values()))[0]) or 1.0] if len(pivots) > 1 else []
    room = replace(room, hints=[*room.hints, *sizes], is_anchored=room.is_placed or bool(pivots))
    held = _held(room, target, pivots, given.start_angle is None)
    layout = with_given(
        _drawn(name, kind, drawing, room, target, held, full_turn), given, room, given.start_angle
    )
    if target.floating:
        layout = with_guides(layout, list(drawing.sliders))
    if keys.actuator:
        return replace(layout, stroke=float(np.ptp(keys.actuator.length)))
    is_levelled = ("D", 1j) in held and "D" not in pivots
    if is_levelled and len(layout.exact) < sum(span.low == span.high for span in spans):
        # A level crank stops it turning as well as a level ground does, and leaves D free.
        held = _held(room, target, pivots, False)
        return with_given(
            _drawn(name, kind, drawing, room, target, held, full_turn), given, room, 0.0
        )
    return layout


def _pushed_by_slider(
    name: str,
    kind: types.LinkageType,
    drawing: Mechanism,
    room: Room,
    target: Target,
    given: GivenTable,
) -> Layout:
    """Its travel sets the scale. If nothing places it, the last pivot is at 0 and the guide is level."""
    assert target.inputs is not None
    pivots, travel = given.pivots(drawing), float(np.ptp(target.inputs))
    is_loose = not (target.floating or room.pivots or room.is_placed)
    room = replace(room, hints=[*room.hints, travel], is_anchored=room.is_placed or bool(pivots))
    home = drawing.links[GROUND][-1] if drawing.links[GROUND] else "B"
    held = _held(room, target, pivots or ({home: 0j} if is_loose else {}), False)
    layout = with_given(_drawn(name, kind, drawing, room, target, held, False), given, room, None)
    turned = [PUSH] if target.has_scale or not is_loose else []
    return with_guides(layout, list(drawing.sliders) if target.floating else turned)


def _drawn(
    name: str,
    kind: types.LinkageType,
    drawing: Mechanism,
    room: Room,
    target: Target,
    held: Held,
    full_turn: bool,
) -> Layout:
    """A linkage of a type, with every coordinate free that can change the result."""
    unit, homes = _typical_length(room, target), room.homes_in(drawing)
    longest = unit * (room.ratio or LONGEST if ("D", 1) in held else LONGEST)
    reach = (kind.loops + 1) * (room.lengths[1] if room.lengths else longest)
    reach += target.size * target.floating
    centre = complex(target.points.mean()) if target.floating else room.centre
    if not target.floating and (pivot := next((point for point, _ in held), None)):
        centre = complex(held[pivot, 1], held[pivot, 1j])
    # Any drawing will do for the plan, as long as no two points coincide.
    names = sorted({point for points in drawing.links.values() for point in points})
    points = {point: unit * complex(k, k * k % 7) for k, point in enumerate(names)}
    if drawing.input.between:  # nor may its cylinder happen to read its own length
        points["N"] = points["M"] + 2 * abs(drawing.input.value) + unit
    variables, coordinates = [], []
    for point in names:
        box = (centre.real - reach, centre.real + reach), (centre.imag - reach, centre.imag + reach)
        box = overlap(box, homes[point]) or homes[point] if point in homes else box
        box = room.pivots if room.pivots and point in drawing.links[GROUND] else box
        for k, (axis, (low, high)) in enumerate(zip((1, 1j), box, strict=True)):
            if low == high or (point, axis) in held:
                value = held.get((point, axis), low)
                points[point] += axis * (value - (points[point] / axis).real)
            else:
                variables.append(Variable(f"{point}.{'xy'[k]}", low, high))
                coordinates.append((point, axis))
    free = (
        *variables,
        *target.offset(0.0),
        *span_variable(target, full_turn or drawing.input.is_linear),
    )
    return Layout(
        name, kind.size, replace(drawing, points=points), free, tuple(coordinates), unit, room
    )
