"""Finds four pinned links that `groups.py` can close, and adds them to a plan."""

from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

from studio.kinematics.planar.assur.groups import ROW
from studio.kinematics.planar.assur.plan import AssurGroup, Frame
from studio.kinematics.planar.assur.scaffold import Scaffold
from studio.kinematics.planar.assur.steps import ORIGIN
from studio.kinematics.planar.model.mechanism import Mechanism


class _Bar(NamedTuple):
    link: str
    tail: str
    head: str


def _shared(mechanism: Mechanism, one: str, other: str) -> str | None:
    return next((p for p in mechanism.links[one] if p in mechanism.links[other]), None)


def _groups(
    mechanism: Mechanism, pivots: dict[str, str], untied: list[str]
) -> Iterator[tuple[dict[str, str], list[_Bar]]]:
    """The two links that turn, each with its pivot, and the bars."""
    for link in untied:
        legs = [_Bar(leg, pivots[leg], p) for leg in pivots if (p := _shared(mechanism, link, leg))]
        if len(legs) == 3:
            yield {legs[0].link: legs[0].tail, link: legs[0].head}, legs[1:]
    for first, second in permutations(pivots, 2):
        bars = [
            _Bar(link, tail, head)
            for link in untied
            if (tail := _shared(mechanism, link, first))
            and (head := _shared(mechanism, link, second))
        ]
        if len(bars) == 2:
            yield {first: pivots[first], second: pivots[second]}, bars


def tear(scaffold: Scaffold, pivots: dict[str, str], untied: list[str]) -> AssurGroup | None:
    """`pivots` has the links that hang by one pin, and `untied` those that hang by nothing yet."""
    if not (found := next(_groups(scaffold.mechanism, pivots, untied), None)):
        return None
    (turning, bars), nodes, step = found, scaffold.nodes, len(scaffold.steps)
    _, last = turning
    turns, is_triad = [scaffold.dial() for _ in turning], last in untied
    for (link, pivot), turn in zip(turning.items(), turns, strict=True):
        scaffold.place(link, Frame(nodes[pivot], ORIGIN, turn))
    for link, tail, head in bars:
        scaffold.place(link, Frame(nodes[tail], nodes[tail], nodes[head]))
    links, tails, heads = zip(*bars, strict=True)
    pins = (nodes[point] for point in (*turning.values(), *tails, *heads))
    return AssurGroup(
        (*heads, *[turning[last]] * is_triad),
        (*turning, *links),
        (*turns, *pins, is_triad, 0, step),
    )


def numbered(groups: list[AssurGroup], first: int) -> Iterator[AssurGroup]:
    """With the rows of their cosines, which follow those of the dyads."""
    for group in groups:
        yield group._replace(row=(*group.row[:ROW], first, *group.row[ROW + 1 :]))
        first += len(group.joints)
