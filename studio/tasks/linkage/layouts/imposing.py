"""Takes what is given out of a layout's variables, by constructing points from others."""

import cmath
import math
from dataclasses import replace

from studio.core.errors import InputError, located, suggest
from studio.core.problem import Variable
from studio.files.names import meant
from studio.kinematics.planar.assur.steps import DRIVE
from studio.kinematics.planar.model.drawing import GROUND
from studio.tasks.linkage.keys.given import Ends, GivenTable, Span, pivot_of
from studio.tasks.linkage.layouts.conflicts import check_lengths
from studio.tasks.linkage.layouts.construction import Construction
from studio.tasks.linkage.layouts.layout import PHASE, Layout
from studio.tasks.linkage.layouts.room import Room


def _movable(layout: Layout) -> list[str]:
    """The points that are free both ways, with those that are best constructed last."""
    free = [p for p in layout.drawing.points if {(p, 1), (p, 1j)} <= set(layout.coordinates)]
    free = [p for p in free if f"{p}.x" not in layout.pinned]
    holders = layout.drawing.holders
    return sorted(
        free, key=lambda p: 1 if GROUND not in holders(p) else 2 * (holders(p) == [GROUND])
    )


def _released(layout: Layout, point: str) -> Layout:
    """Without the variables of a point that is to be constructed."""
    names, at = [f"{point}.x", f"{point}.y"], layout.drawing.points[point]
    x, y = (
        (float(layout.box[0, k]), float(layout.box[1, k]))
        if (k := layout.index(name)) >= 0
        else (drawn, drawn)
        for name, drawn in zip(names, (at.real, at.imag), strict=True)
    )
    return replace(
        layout,
        variables=tuple(v for v in layout.variables if v.name not in names),
        coordinates=tuple(c for c in layout.coordinates if c[0] != point),
        pinned={name: value for name, value in layout.pinned.items() if name not in names},
        point_bounds=layout.point_bounds | {point: (x, y)},
    )


def _with(layout: Layout, construction: Construction, *variables: Variable) -> Layout:
    return replace(
        layout,
        variables=(*layout.variables, *variables),
        constructed=(*layout.constructed, construction),
    )


def _order(spans: list[Span], free: list[str]) -> list[tuple[str, Span]]:
    """A point to construct for as many spans as may be, each from points that come before it."""
    order: list[tuple[str, Span]] = []
    while spans:
        for point in reversed(free):
            if len(own := [span for span in spans if point in span.points]) == 1:
                order.insert(0, (point, own[0]))
                spans, free = [s for s in spans if s is not own[0]], [p for p in free if p != point]
                break
        else:  # a limit must keep one of them
            spans = spans[:-1]
    return order


def _leeway(layout: Layout, point: str) -> float:
    """The farthest that a point may go from the middle of its box."""
    free = [(v.low, v.high) for v in layout.variables if v.name in (f"{point}.x", f"{point}.y")]
    return math.hypot(*(high - low for low, high in layout.point_bounds.get(point, free))) / 2


def _reach(layout: Layout, point: str, centre: str) -> float:
    """About the farthest that a constructed point may be from another."""
    leeway = _leeway(layout, point) + _leeway(layout, centre)
    return leeway + (
        _leeway(layout, point) if layout.generated else layout.drawing.distance(point, centre)
    )


def _on_ray(layout: Layout, point: str, span: Span, heading: complex) -> Layout:
    (centre,) = span.points - {point}
    arm = Construction(layout.node(point), layout.node(centre))
    if span.low:
        return _with(layout, arm._replace(factor=span.low * heading))
    radius = Variable(f"{point}.radius", 1e-3 * layout.unit, _reach(layout, point, centre))
    return _with(layout, arm._replace(length=len(layout.variables), slope=heading), radius)


def _on_arm(layout: Layout, point: str, span: Span) -> Layout:
    """Construct a point on a circle about another, or on the line midway between two."""
    ends, twin = (span.ends, span.twin) if point in span.ends else (span.twin, span.ends)
    assert ends
    (centre,), count = set(ends) - {point}, len(layout.variables)
    arm = Construction(layout.node(point), layout.node(centre))
    if twin and point in twin:
        (other,), reach = set(twin) - {point}, _reach(layout, point, centre)
        line = arm._replace(tail=arm.centre, head=layout.node(other), is_sized=True, is_aimed=True)
        apex = line._replace(length=count, factor=0.5, slope=1j / layout.unit)
        return _with(layout, apex, Variable(f"{point}.height", -reach, reach))
    if twin:
        arm = arm._replace(tail=layout.node(twin[0]), head=layout.node(twin[1]), is_sized=True)
    size = 1.0 if twin else span.low
    drawn = layout.drawing.points[point] - layout.drawing.points[centre]
    zero, turn = (0.0, 360.0) if layout.generated else (cmath.phase(drawn), 180.0)
    if not layout.generated:  # the variable is a turn from the drawing, no more than boxes allow
        share = (_leeway(layout, point) + _leeway(layout, centre)) / (abs(drawn) or 1e-150)
        turn = math.degrees(math.asin(share)) if share < 1 else turn
    arm = arm._replace(angle=count, factor=cmath.rect(size, zero))
    return _with(layout, arm, Variable(f"{point}.angle", -turn, turn, "°"))


def _mirrored(layout: Layout, point: str, source: str) -> Layout:
    one, other = layout.drawing.points[source], layout.drawing.points[point]
    middle, flip = (one + other) / 2, -cmath.rect(1, 2 * cmath.phase(other - one))
    image = Construction(layout.node(point), layout.node(source), mirror=flip)
    return _with(layout, image._replace(factor=middle - flip * middle.conjugate()))


def _images(layout: Layout, pairs: list[Ends]) -> dict[str, str]:
    """The point of each pair that follows the other."""
    images: dict[str, str] = {}
    points = layout.drawing.points
    moving = {point for point, _ in layout.coordinates}
    for pair in pairs:
        one, other = (meant(name, points) for name in pair)
        for name in {one, other} - points.keys():
            raise InputError(f"there is no point '{name}'. {suggest(name, points)}")
        if points[one] == points[other] or sum(map(pairs.count, (pair, pair[::-1]))) > 1:
            raise InputError(f"{one} and {other} coincide, or are listed twice. Change that pair.")
        if len(moving & {one, other}) == 1 or {one, other} & {*images, *images.values()}:
            raise InputError(
                f"{one} and {other} can't stay mirror images. Put both under [movable], and each in one pair."
            )
        if one in moving:
            images[other] = one
    return images


def _crank(layout: Layout) -> Ends:
    drawing = layout.drawing
    if drawing.driven[0].base != GROUND and not drawing.input.is_linear:
        raise InputError(
            "is the direction of a crank on the ground, but this motor stands on a moving link. "
            "Remove it."
        )
    pivot = pivot_of(drawing, drawing.input.link)
    if not (tips := [p for p in drawing.links[drawing.input.link or ""] if p != pivot]):
        raise InputError("the crank has one point, and so no direction. Give it another.")
    return pivot, tips[0]


def _turned_to(layout: Layout, crank: Ends, angle: float) -> Layout:
    """A user's drawing stays put, and its crank turns from there to this angle."""
    tail, head = map(layout.node, crank)
    back = cmath.rect(1, -math.radians(angle))
    return _with(layout, Construction(DRIVE, tail=tail, head=head, is_aimed=True, factor=back))


def impose(layout: Layout, given: GivenTable, start_angle: float | None) -> Layout:
    with located("given.mirror"):
        images = _images(layout, given.mirror)
    spans = given.spans(layout.drawing)
    spans = [s for s in spans if s.low == s.high and not s.points & images.keys()]
    crank = ray = heading = None
    if start_angle is not None:
        with located("given.start_angle"):
            crank = _crank(layout)
        if layout.generated or layout.keeps_readings:  # the crank is drawn in a known direction
            ray = next((s for s in spans if s.points == set(crank)), Span("", crank))
            spans = [ray, *(span for span in spans if span is not ray)]
            heading = cmath.rect(1, math.radians(start_angle - layout.pinned.get(PHASE, 0)))
        else:
            layout = replace(
                layout, variables=tuple(v for v in layout.variables if v.name != PHASE)
            )
    order = _order(spans, [point for point in _movable(layout) if point not in images])
    if crank and ray and ray not in dict(order).values():
        raise InputError(
            f"given.start_angle: with as_drawn, {crank[1]} would have to move. "
            "Let it move both ways under [movable], or remove one of those keys."
        )
    for point in *dict(order), *images:
        layout = _released(layout, point)
    for point, span in order:
        if crank and heading and span is ray:
            layout = _on_ray(layout, point, span, heading if point == crank[1] else -heading)
        else:
            layout = _on_arm(layout, point, span)
    for point, source in images.items():
        layout = _mirrored(layout, point, source)
    if crank and start_angle is not None and not ray:
        layout = _turned_to(layout, crank, start_angle)
    return replace(layout, exact=frozenset(span.name for _, span in order))


def with_given(layout: Layout, given: GivenTable, room: Room, start_angle: float | None) -> Layout:
    if given.lengths or given.pivots(layout.drawing):
        check_lengths(layout, given, room)
    return impose(layout, given, start_angle)
