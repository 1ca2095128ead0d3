"""A polyline of a drawing, and how it lies among the others. Each tolerance is a share of a size."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from studio.core.arrays import Complexes, Floats, Ints
from studio.geometry.polylines import distances, evenly

MEET = 1e-5  # ends this near are one point
ON = 5e-4  # a line this near another lies on it
NEIGHBOURS = 8  # of each end, that it may be joined to
_PROBES = np.linspace(0, 1, 200)


@dataclass(frozen=True, eq=False)
class Line:
    points: Complexes  # a closed one ends with its first
    strokes: tuple[int, ...]  # the places in the drawing of those that it is made of
    gaps: tuple[float, ...] = ()  # that were closed
    doubles: int = 0  # pieces that lay on it, or on one another

    @cached_property
    def box(self) -> Floats:
        """Left, bottom, right and top."""
        x, y = self.points.real, self.points.imag
        return np.array([x.min(), y.min(), x.max(), y.max()])

    @cached_property
    def size(self) -> float:
        return float(np.hypot(*(self.box[2:] - self.box[:2])))

    @cached_property
    def length(self) -> float:
        return float(abs(np.diff(self.points)).sum())

    @cached_property
    def is_closed(self) -> bool:
        gap = abs(self.points[0] - self.points[-1])
        return len(self.points) > 3 and bool(gap <= MEET * self.size)


def in_order(lines: Sequence[Line]) -> list[Line]:
    """That of the drawing."""
    return sorted(lines, key=lambda line: min(line.strokes))


def ends_of(lines: Sequence[Line], step: int = 0) -> Complexes:
    """The start and the end of each line in turn, or else the points a `step` in from those."""
    return np.ravel([line.points[[step, -1 - step]] for line in lines])


def neighbours(ends: Complexes) -> tuple[Floats, Ints]:
    """(end, neighbour): the distances to the nearest ends, itself included, and their numbers."""
    places = np.column_stack([ends.real, ends.imag])
    gaps, numbers = KDTree(places).query(places, min(NEIGHBOURS, len(ends)))
    return np.asarray(gaps), np.asarray(numbers)


def groups(ones: Ints, others: Ints, count: int) -> Ints:
    """A number for each of `count` things, shared by those that a chain of pairs connects."""
    pairs = coo_array((np.ones(len(ones)), (ones, others)), (count, count))
    return np.asarray(connected_components(pairs, directed=False)[1], np.int64)


def nodes_of(lines: Sequence[Line]) -> Ints:
    """(line, 2): a number for each end, shared by the ends that meet."""
    sizes, (gaps, others) = np.repeat([line.size for line in lines], 2), neighbours(ends_of(lines))
    rows, columns = np.nonzero(gaps <= MEET * np.minimum(sizes[:, None], sizes[others]))
    return groups(rows, others[rows, columns], len(sizes)).reshape(-1, 2)


def without_doubles(lines: Sequence[Line]) -> list[Line]:
    """Less each line that repeats another."""
    return _without(lines, lambda line: 1.01 * line.length)


def without_parts(lines: Sequence[Line]) -> list[Line]:
    """Less each open line that lies on another."""
    return _without(lines, lambda line: 0 if line.is_closed else np.inf)


def _without(lines: Sequence[Line], longest_host: Callable[[Line], float]) -> list[Line]:
    if len(lines) < 2:
        return list(lines)
    lines = sorted(lines, key=lambda line: -float(f"{line.length:.3g}"))
    left, bottom, right, top = np.transpose([line.box for line in lines]).copy()
    starts, sizes = ends_of(lines)[::2], np.array([line.size for line in lines])
    longest_hosts = np.array([longest_host(line) for line in lines])
    is_waiting, kept = np.ones(len(lines), bool), []
    for k, host in enumerate(lines):
        if not is_waiting[k]:
            continue
        is_waiting[k], doubles = False, 0
        x0, y0, x1, y1 = host.box + ON * host.size * np.array([-1, -1, 1, 1])
        is_inside = (left >= x0) & (bottom >= y0) & (right <= x1) & (top <= y1)
        near = np.flatnonzero(is_waiting & is_inside & (longest_hosts > host.length))
        reaches = ON * np.minimum(host.size, 10 * sizes[near])
        touches = distances(starts[near], host.points) <= reaches
        for j, reach in zip(near[touches], reaches[touches], strict=True):
            if distances(evenly(lines[j].points, _PROBES), host.points).max() <= reach:
                is_waiting[j], doubles = False, doubles + 1 + lines[j].doubles
        kept.append(replace(host, doubles=host.doubles + doubles) if doubles else host)
    return in_order(kept)
