"""Curves as polylines, and separate strokes joined end to end."""

from typing import NamedTuple

import numpy as np

from studio.core.arrays import Complexes
from studio.core.errors import InputError

SAG = 2e-4  # of a shape's size: how far a polyline may cut a bend
MEET = 1e-4  # of a stroke's size: ends this near are one point


class Curve(NamedTuple):
    name: str
    points: Complexes  # a closed one doesn't repeat its first
    is_closed: bool = False


def too_many(what: str, limit: int) -> InputError:
    return InputError(f"has more than {limit:,} {what}. Save just the curve that you want.")


def _finished(name: str, points: Complexes, reach: float) -> Curve:
    points = points[np.append(True, abs(np.diff(points)) > 1e-6 * reach)]
    is_closed = len(points) > 3 and bool(abs(points[0] - points[-1]) <= reach)
    return Curve(name, points[:-1] if is_closed else points, is_closed)


def joined(strokes: list[Curve]) -> list[Curve]:
    """CAD programs save an outline as loose lines and arcs, in any order and either way round."""
    strokes = [s for s in strokes if len(s.points) > 1 and (s.points != s.points[0]).any()]
    ends = np.array([stroke.points[[0, -1]] for stroke in strokes]).reshape(-1, 2)
    reaches = MEET * np.array([abs(s.points - s.points[0]).max() for s in strokes])
    is_loose = abs(ends[:, 0] - ends[:, 1]) > reaches
    taken, curves = np.zeros(len(strokes), bool), []
    for k, (name, points, _) in enumerate(strokes):
        if taken[k]:
            continue
        taken[k], reach = True, reaches[k]
        for _ in range(2 * is_loose[k]):  # on from its end, and then back from its start
            while abs(points[0] - points[-1]) > reach:
                near = abs(ends - points[-1]) <= np.maximum(reach, reaches)[:, None]
                if len(found := np.argwhere(near & (is_loose & ~taken)[:, None])) != 1:
                    break  # at a fork, the user must choose
                other, end = found[0]
                taken[other], reach = True, max(reach, reaches[other])
                points = np.append(points, strokes[other].points[:: 1 - 2 * end][1:])
            points = points[::-1]
        curves.append(_finished(name, points, reach))
    return curves
