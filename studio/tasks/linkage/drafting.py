"""Layouts for a search: generated from a type, or adopted from a user's drawing."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from studio.core.errors import InputError, located, suggest
from studio.core.problem import Variable
from studio.kinematics.planar.checks import check_loading, check_unit, checked_linkage
from studio.kinematics.planar.mechanism import GROUND, Mechanism, Port
from studio.kinematics.planar.motion import Linkage
from studio.tasks.linkage import types
from studio.tasks.linkage.given.conflicts import check_lengths
from studio.tasks.linkage.given.imposing import impose
from studio.tasks.linkage.given.keys import GivenTable
from studio.tasks.linkage.keys import LinkageKeys
from studio.tasks.linkage.layout import PHASE, SPAN, Layout
from studio.tasks.linkage.room import Room, overlap
from studio.tasks.linkage.targets.base import OFFSET, Target

LONGEST = 20  # typical lengths, where nothing else bounds a link
Held = dict[tuple[str, complex], float]


def draft(keys: LinkageKeys, target: Target, room: Room) -> list[Layout]:
    """Each layout that a problem allows, with what is given imposed on it."""
    full_turn = keys.constraints.full_turn
    given = keys.given.model_copy(update={"lengths": keys.given_lengths})
    if keys.mechanism:
        if (
            not target.weights.any() and given.start_angle is None
        ):  # a range is in the file's readings
            given.as_drawn = True
        with located("mechanism"):
            linkage = checked_linkage(keys.mechanism.record())
        layout = _placed(adopt(linkage, keys.movable, target, full_turn), given, target)
        layouts = [_given(layout, given, room, given.start_angle)]
    else:
        if given.as_drawn or given.mirror:
            key = "as_drawn" if given.as_drawn else "mirror"
            raise InputError(f"given.{key}: is for your own `mechanism`. Name one, or remove it.")
        slides = keys.slides and not target.floating
        names = ["four-bar" if slides and name == "slider-crank" else name for name in keys.linkage]
        kinds = types.select(names, target.floating)
        if keys.actuator:
            _check_actuator(keys, target)
        layouts = [_generated(kind, room, target, keys, given) for kind in kinds]
    layouts = [_loaded(layout, keys, target) for layout in layouts]
    if not all(len(layout.free) for layout in layouts):
        raise InputError(
            "given: leaves nothing to search. Free something, or use `studio analyse`."
        )
    if keys.body:
        return [replace(layout, body_angle=float(target.wanted[2, 0])) for layout in layouts]
    return layouts


def _loaded(layout: Layout, keys: LinkageKeys, target: Target) -> Layout:
    """With a variable for each range of a spring. Where no target says so, the output's zero isn't one."""
    if len(target.loose) == len(target.weights) and layout.drawing.output:
        layout = replace(layout, pinned=layout.pinned | {OFFSET: layout.drawing.output.value})
    if not keys.is_loaded:
        return layout
    drawing = replace(layout.drawing, loading=keys.loading(layout.drawing, 1))
    check_loading(drawing)
    check_unit(drawing.loading, True)
    springs = [Variable(name, *ends) for name, ends in drawing.loading.ranges.items()]
    keeps_pose = layout.keeps_pose or bool(drawing.loading.masses)
    return replace(
        layout, drawing=drawing, variables=(*layout.variables, *springs), keeps_pose=keeps_pose
    )


def _check_actuator(keys: LinkageKeys, target: Target) -> None:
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
        inputs is not None and _first_length(keys, target) + np.ptp(inputs) > opened * (1 + 1e-9)
    ) or _first_length(keys, target) < closed:
        raise InputError(
            f"target: its inputs don't fit the actuator. Give them as its length, from {closed:g} to "
            f"{opened:g}, or as its travel, from 0 to {opened - closed:g}."
        )


def _first_length(keys: LinkageKeys, target: Target) -> float:
    """Of the cylinder. Inputs that could be its length are, and others are its travel."""
    assert keys.actuator
    closed = keys.actuator.length[0]
    return target.start if target.start >= closed else closed + target.start


def _pushed(drawing: Mechanism, start: float) -> Mechanism:
    """A cylinder from M, on the ground, swings the crank by N."""
    links = drawing.links | {
        link: (*drawing.links[link], end) for link, end in ((GROUND, "M"), ("crank", "N"))
    }
    return replace(drawing, links=links, input=Port(between=("M", "N"), value=start))


def _given(layout: Layout, given: GivenTable, room: Room, start_angle: float | None) -> Layout:
    if given.lengths or given.pivots(layout.drawing):
        check_lengths(layout, given, room)
    return impose(layout, given, start_angle)


def _span(target: Target, full_turn: bool) -> list[Variable]:
    return [Variable(SPAN, 1.0, 360.0, "°")] * (target.inputs is None and not full_turn)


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


def _generated(
    kind: types.LinkageType, room: Room, target: Target, keys: LinkageKeys, given: GivenTable
) -> Layout:
    (name, drawing), full_turn = target.equip(kind), keys.constraints.full_turn
    pivots = given.pivots(drawing)
    if keys.actuator:
        drawing = _pushed(drawing, target.start)
        given = given.model_copy(
            update={"lengths": {"M N": _first_length(keys, target)} | given.lengths}
        )
    spans = given.spans(drawing)
    sizes = [(span.low + span.high) / 2 for span in spans if not span.twin]
    sizes += [abs(np.diff(list(pivots.values()))[0]) or 1.0] if len(pivots) > 1 else []
    room = replace(room, hints=[*room.hints, *sizes], is_anchored=room.is_placed or bool(pivots))
    held = _held(room, target, pivots, given.start_angle is None)
    layout = _given(
        _drawn(name, kind, drawing, room, target, held, full_turn), given, room, given.start_angle
    )
    if keys.actuator:
        return replace(layout, stroke=float(np.ptp(keys.actuator.length)))
    is_levelled = ("D", 1j) in held and "D" not in pivots
    if is_levelled and len(layout.exact) < sum(span.low == span.high for span in spans):
        # A level crank stops it turning as well as a level ground does, and leaves D free.
        held = _held(room, target, pivots, False)
        return _given(_drawn(name, kind, drawing, room, target, held, full_turn), given, room, 0.0)
    return layout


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
    reach = (len(kind.dyads) + 1) * (room.lengths[1] if room.lengths else longest)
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
    free = (*variables, *target.offset(0.0), *_span(target, full_turn or drawing.input.is_linear))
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


def _placed(layout: Layout, given: GivenTable, target: Target) -> Layout:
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
