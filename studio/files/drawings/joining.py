"""Loose pieces joined end to end.

CAD programs save an outline as lines and arcs in any order and either way round. Some are drawn
twice, some ends miss by a hair, and other lines touch the outline.
"""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from studio.core.arrays import Bools, Complexes, Floats, Ints
from studio.geometry.polylines import distances

# Each is a share of a line's size.
MEET = 1e-5  # ends this near are one point
GAP = 2e-3  # a gap this small between two free ends is closed
ON = 5e-4  # a line this near another lies on it
NEIGHBOURS = 8  # of each end, that it may be joined to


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
        return len(self.points) > 3 and bool(
            abs(self.points[0] - self.points[-1]) <= MEET * self.size
        )


def joined(layers: Sequence[Sequence[Line]]) -> list[Line]:
    """In the order of the drawing. What closes within its own layer is left alone by the others."""
    lines = [line for layer in layers for line in _joined(list(layer))]
    lines = _without_doubles(_joined(lines) if layers[1:] else lines)
    return sorted(lines, key=lambda line: min(line.strokes))


def _joined(lines: list[Line]) -> list[Line]:
    closed = [line for line in lines if line.is_closed]
    loose = _without_doubles([line for line in lines if not line.is_closed])
    while loose:
        chained = _chained(loose)
        closed += [line for line in chained if line.is_closed]
        loose = [line for line in chained if not line.is_closed]
        if not (loose and (mended := _mended(loose))):
            break
        loose = mended
    return closed + loose


def _lies_on(line: Line, host: Line, reach: float) -> bool:
    probes = line.points[:-1] + np.outer([0, 0.25, 0.5, 0.75], np.diff(line.points))
    return bool(distances(np.append(probes, line.points[-1]), host.points).max() <= reach)


def _without_doubles(lines: list[Line]) -> list[Line]:
    """Less each line that lies wholly on a longer one."""
    if len(lines) < 2:
        return lines
    lines = sorted(lines, key=lambda line: -float(f"{line.length:.6g}"))
    left, bottom, right, top = np.transpose([line.box for line in lines]).copy()
    starts, sizes = np.array([line.points[0] for line in lines]), np.array([a.size for a in lines])
    # A closed line can only lie on a host that is no longer than it is.
    longest = np.array([1.1 * line.length if line.is_closed else np.inf for line in lines])
    is_waiting, kept = np.ones(len(lines), bool), []
    for k, host in enumerate(lines):
        if not is_waiting[k]:
            continue
        is_waiting[k] = False
        x0, y0, x1, y1 = host.box + ON * host.size * np.array([-1, -1, 1, 1])
        is_inside = (left >= x0) & (bottom >= y0) & (right <= x1) & (top <= y1)
        near = np.flatnonzero(is_waiting & is_inside & (longest > host.length))
        reaches = ON * np.minimum(host.size, 10 * sizes[near])
        touches = distances(starts[near], host.points) <= reaches
        for j, reach in zip(near[touches], reaches[touches], strict=True):
            if _lies_on(lines[j], host, reach):
                is_waiting[j] = False
                strokes, doubles = lines[j].strokes, lines[j].doubles + 1
                host = replace(host, strokes=host.strokes + strokes, doubles=host.doubles + doubles)
        kept.append(host)
    return sorted(kept, key=lambda line: min(line.strokes))


def _neighbours(ends: Complexes) -> tuple[Floats, Ints]:
    """(end, neighbour): the distances to the nearest ends, itself included, and their numbers."""
    places = np.column_stack([ends.real, ends.imag])
    gaps, numbers = KDTree(places).query(places, min(NEIGHBOURS, len(ends)))
    return np.asarray(gaps), np.asarray(numbers)


def _nodes(lines: list[Line]) -> Ints:
    """(line, 2): a number for each end, which ends that meet share."""
    ends = np.ravel([line.points[[0, -1]] for line in lines])
    sizes, (gaps, others) = np.repeat([line.size for line in lines], 2), _neighbours(ends)
    rows, columns = np.nonzero(gaps <= MEET * np.minimum(sizes[:, None], sizes[others]))
    meetings = coo_array((np.ones(len(rows)), (rows, others[rows, columns])), (len(ends),) * 2)
    return np.asarray(connected_components(meetings, directed=False)[1], np.int64).reshape(-1, 2)


def _meetings(nodes: list[list[int]], members: Sequence[int]) -> dict[int, list[int]]:
    """The lines at each node."""
    found = defaultdict(list)
    for k in members:
        for node in nodes[k]:
            found[node].append(k)
    return found


def _spurs(nodes: list[list[int]]) -> set[int]:
    """The lines that lead to a free end, and so are part of no loop."""
    meetings, spurs = _meetings(nodes, range(len(nodes))), set()
    tips = [node for node, members in meetings.items() if len(members) == 1]
    while tips:
        for k in list(meetings[tips.pop()]):
            spurs.add(k)
            for node in nodes[k]:
                meetings[node].remove(k)
                if len(meetings[node]) == 1:
                    tips.append(node)
    return spurs


def _chains(nodes: list[list[int]], members: list[int]) -> Iterator[deque[tuple[int, int]]]:
    """Lines in a row, each with its direction. A chain stops at a fork, where the user must choose."""
    meetings, waiting = _meetings(nodes, members), set(members)
    for first in members:
        if first not in waiting:
            continue
        waiting.remove(first)
        chain = deque([(first, 1)])
        for node, way, add in (
            (nodes[first][1], 1, chain.append),
            (nodes[first][0], -1, chain.appendleft),
        ):
            while len(meetings[node]) == 2 and (others := waiting.intersection(meetings[node])):
                waiting.remove(k := others.pop())
                is_leaving = nodes[k][0] == node
                add((k, way if is_leaving else -way))
                node = nodes[k][is_leaving]
        yield chain


def _chained(lines: list[Line]) -> list[Line]:
    nodes = _nodes(lines).tolist()
    spurs, found = _spurs(nodes), []
    for members in sorted(set(range(len(lines))) - spurs), sorted(spurs):
        for chain in _chains(nodes, members):
            parts = [lines[k] for k, _ in chain]
            first, *others = (lines[k].points[::way] for k, way in chain)
            found.append(
                Line(
                    np.concatenate([first, *(points[1:] for points in others)]),
                    tuple(stroke for part in parts for stroke in part.strokes),
                    tuple(gap for part in parts for gap in part.gaps),
                    sum(part.doubles for part in parts),
                )
            )
    return sorted(found, key=lambda line: min(line.strokes))


def _is_on_side(points: Complexes, ends: Complexes, befores: Complexes) -> Bools:
    shares = (points - ends) / (befores - ends)
    return np.asarray((abs(shares.imag) < ON) & (shares.real > 0) & (shares.real < 1))


def _meeting(ends: Complexes, befores: Complexes) -> complex:
    """Where two last sides cross, if that is near their ends. Otherwise it is midway."""
    (one, other), gap = ends - befores, ends[1] - ends[0]
    if turn := (one.conjugate() * other).imag:
        corner = ends[0] + one * (gap.conjugate() * other).imag / turn
        if abs(corner - ends).max() <= min(2 * abs(gap), abs(one) / 2, abs(other) / 2):
            return complex(corner)
    return complex(ends.mean())


def _mended(lines: list[Line]) -> list[Line] | None:
    """With pairs of free ends brought together, if they nearly meet or their last sides overlap."""
    ends = np.ravel([line.points[[0, -1]] for line in lines])
    befores = np.ravel([line.points[[1, -2]] for line in lines])
    sizes, nodes = np.repeat([line.size for line in lines], 2), _nodes(lines).ravel()
    (gaps, others), own = _neighbours(ends), np.arange(len(ends))[:, None]
    is_free = np.bincount(nodes)[nodes] == 1
    is_near = gaps <= np.minimum(
        GAP * np.maximum(sizes[own], sizes[others]), np.minimum(sizes[own], sizes[others]) / 2
    )
    overlap = _is_on_side(ends[others], ends[own], befores[own])
    overlap &= _is_on_side(ends[own], ends[others], befores[others])
    fits = is_free[own] & is_free[others] & (others != own) & (is_near | overlap)
    partners = np.where(fits.any(axis=1), others[own[:, 0], fits.argmax(axis=1)], -1)
    pairs = [(a, b) for a, b in enumerate(partners.tolist()) if a < b and partners[b] == a]
    lines = list(lines)
    for pair in pairs:
        meeting = _meeting(ends[list(pair)], befores[list(pair)])
        for end in pair:
            points = lines[end // 2].points.copy()
            points[-(end % 2)] = meeting
            lines[end // 2] = replace(lines[end // 2], points=points)
        first, gap = lines[pair[0] // 2], float(abs(ends[pair[0]] - ends[pair[1]]))
        if gap > GAP * sizes[list(pair)].max():
            lines[pair[0] // 2] = replace(first, doubles=first.doubles + 1)
        elif gap > MEET * sizes[list(pair)].max():
            lines[pair[0] // 2] = replace(first, gaps=(*first.gaps, gap))
    return lines if pairs else None
