"""Refuses given lengths that no drawing can have."""

import math
from itertools import combinations, product
from typing import NamedTuple

from studio.core.errors import InputError
from studio.tasks.linkage.keys.given import GivenTable
from studio.tasks.linkage.layouts.layout import Layout
from studio.tasks.linkage.layouts.room import Room

SLACK = 1 + 1e-6


class _Bound(NamedTuple):
    value: float
    reasons: frozenset[str] = frozenset()


class _Distances:
    """The least and the most that each two points can be apart, and which keys say so."""

    def __init__(self, points: list[str]) -> None:
        pairs = list(map(frozenset, combinations(points, 2)))
        self.least = dict.fromkeys(pairs, _Bound(0.0))
        self.most = dict.fromkeys(pairs, _Bound(math.inf))

    def narrow(self, pair: frozenset[str], least: _Bound, most: _Bound) -> None:
        self.least[pair] = low = max(self.least[pair], least, key=lambda bound: bound.value)
        self.most[pair] = high = min(self.most[pair], most, key=lambda bound: bound.value)
        if low.value > SLACK * high.value:
            raise InputError(
                f"given: {' to '.join(sorted(pair))} must be at least {low.value:.6g}, by "
                f"{', '.join(sorted(low.reasons))}, and at most {high.value:.6g}, by "
                f"{', '.join(sorted(high.reasons))}. Change one of these."
            )

    def state(self, ends: tuple[str, str], low: float, high: float, reason: str) -> None:
        reasons = frozenset([reason])
        self.narrow(frozenset(ends), _Bound(low, reasons), _Bound(high, reasons))


def _boxes(layout: Layout, one: str, other: str) -> tuple[float, float]:
    """The least and the most distance that the bounds of two points' coordinates allow."""
    least, most = [], []
    for axis, letter in (1, "x"), (1j, "y"):
        ends = []
        for point in one, other:
            k, drawn = layout.index(f"{point}.{letter}"), (layout.drawing.points[point] / axis).real
            ends += list(layout.bounds[:, k]) if k >= 0 else [drawn, drawn]
        least.append(max(ends[0] - ends[3], ends[2] - ends[1], 0))
        most.append(max(ends[1] - ends[2], ends[3] - ends[0]))
    return math.hypot(*least), math.hypot(*most)


def check_lengths(layout: Layout, given: GivenTable, room: Room) -> None:
    """For a layout on which nothing is imposed yet."""
    drawing, spans = layout.drawing, given.spans(layout.drawing)
    pivots, links = given.pivots(drawing), [(p, q) for _, p, q in drawing.pairs()]
    points = list(drawing.points)
    if len(points) > 30:  # the time goes with the cube of their number
        points = sorted({p for span in spans for p in span.points})[:30]
        spans = [span for span in spans if span.points <= set(points)]
        links = [ends for ends in links if set(ends) <= set(points)]
    known = _Distances(points)
    for ends in combinations(points, 2):
        if not layout.generated:
            known.state(ends, *_boxes(layout, *ends), "the drawing and [movable]")
        elif set(ends) <= pivots.keys():
            known.state(ends, *_boxes(layout, *ends), "the given pivots")
    for ends, (low, high) in product(links, [room.lengths] if room.lengths else []):
        known.state(ends, low, high, "link_length")
    for span in (span for span in spans if not span.twin):
        known.state(span.ends, span.low, span.high, f'"{span.name}"')

    def carry(source: tuple[str, str], to: tuple[str, str], ratio: float, reason: str) -> None:
        low, high = known.least[frozenset(source)], known.most[frozenset(source)]
        known.narrow(
            frozenset(to),
            _Bound(low.value / ratio, low.reasons | {reason}),
            _Bound(high.value * ratio, high.reasons | {reason}),
        )

    for _ in range(3):
        for span in spans:
            if span.twin:
                carry(span.twin, span.ends, 1, f'"{span.name}"')
                carry(span.ends, span.twin, 1, f'"{span.name}"')
        for one, other in product(links, links) if room.ratio else ():
            carry(one, other, room.ratio or 1, "max_length_ratio")
        for middle, ends in product(points, combinations(points, 2)):
            if middle not in ends:
                a, b = (known.most[frozenset([middle, end])] for end in ends)
                detour = _Bound(a.value + b.value, a.reasons | b.reasons)
                known.narrow(frozenset(ends), _Bound(0.0), detour)
