"""Loose pieces joined end to end.

CAD programs save an outline as lines and arcs in any order and either way round. Some are drawn
twice, some ends miss by a hair, and other lines touch the outline.
"""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence

import numpy as np

from studio.files.drawings.lines import (
    Line,
    ends_of,
    in_order,
    nodes_of,
    without_doubles,
    without_parts,
)
from studio.files.drawings.mending import mended

Chain = Sequence[tuple[int, int]]  # lines in a row, each with its direction, 1 or -1


def joined(layers: Sequence[list[Line]]) -> list[Line]:
    """What closes within its own layer is left alone by the others. Closed doubles stay."""
    lines = [line for layer in layers for line in _joined(layer, is_one_layer=True)]
    return in_order(_joined(lines, is_one_layer=False) if layers[1:] else lines)


def _joined(lines: list[Line], is_one_layer: bool) -> list[Line]:
    closed, loose = _split(lines)
    loose = mended(without_doubles(loose))
    spurs = _spurs(loose)
    loops, forked = _split(_chained([line for line in loose if line not in spurs]))
    # A side may be drawn once whole, and again in two halves.
    if len(single := without_doubles(forked)) < len(forked):
        return _joined([*closed, *loops, *single, *in_order(list(spurs))], is_one_layer)
    faces, bridges = _split(_faces(forked))
    closed, loose = closed + loops + faces, in_order([*bridges, *spurs])
    if is_one_layer:  # on another layer, a part of a curve may be a curve of its own
        closed, loose = _split(without_parts(closed + loose))
    return closed + _chained(loose)


def _split(lines: Sequence[Line]) -> tuple[list[Line], list[Line]]:
    """The closed ones, and the open ones."""
    closed = [line for line in lines if line.is_closed]
    return closed, [line for line in lines if not line.is_closed]


def _meetings(lines: Sequence[Line]) -> tuple[list[list[int]], dict[int, list[int]]]:
    """The two nodes of each line, and the lines at each node."""
    nodes, meetings = nodes_of(lines).tolist() if lines else [], defaultdict(list)
    for k, pair in enumerate(nodes):
        for node in pair:
            meetings[node].append(k)
    return nodes, meetings


def _spurs(lines: Sequence[Line]) -> set[Line]:
    """The lines that lead to a free end, and so are part of no loop."""
    (nodes, meetings), spurs = _meetings(lines), set()
    tips = [node for node, members in meetings.items() if len(members) == 1]
    while tips:
        for k in list(meetings[tips.pop()]):
            spurs.add(lines[k])
            for node in nodes[k]:
                meetings[node].remove(k)
                if len(meetings[node]) == 1:
                    tips.append(node)
    return spurs


def _line_of(lines: Sequence[Line], chain: Chain) -> Line:
    parts = [lines[k] for k, _ in chain]
    first, *others = (lines[k].points[::way] for k, way in chain)
    return Line(
        np.concatenate([first, *(points[1:] for points in others)]),
        tuple(stroke for part in parts for stroke in part.strokes),
        tuple(gap for part in parts for gap in part.gaps),
        sum(part.doubles for part in parts),
    )


def _chained(lines: Sequence[Line]) -> list[Line]:
    """A chain stops at a fork, where the user must choose."""
    (nodes, meetings), waiting, found = _meetings(lines), set(range(len(lines))), []
    for first, (start, end) in enumerate(nodes):
        if first not in waiting:
            continue
        waiting.remove(first)
        chain = deque([(first, 1)])
        for node, way, add in (end, 1, chain.append), (start, -1, chain.appendleft):
            while len(meetings[node]) == 2 and (others := waiting.intersection(meetings[node])):
                waiting.remove(k := others.pop())
                is_leaving = nodes[k][0] == node
                add((k, way if is_leaving else -way))
                node = nodes[k][is_leaving]
        found.append(_line_of(lines, chain))
    return found


def _walks(lines: Sequence[Line], nodes: list[int]) -> Iterator[list[int]]:
    """Round each face of a net of lines, by the next turn at every fork. Each step is a line's end."""
    headings = np.angle(ends_of(lines, 1) - ends_of(lines))
    fans: dict[int, list[int]] = defaultdict(list)
    for end in np.argsort(headings).tolist():
        fans[nodes[end]].append(end)
    turns = {end: fan[k - 1] for fan in fans.values() for k, end in enumerate(fan)}
    onwards = {end: turns[end + 1 - 2 * (end % 2)] for end in range(len(nodes))}
    for end in range(len(nodes)):
        walk = []
        while end in onwards:
            walk.append(end)
            end = onwards.pop(end)
        yield walk


def _faces(lines: Sequence[Line]) -> list[Line]:
    """The outline of a net, each face inside it, and any line that only connects two loops."""
    if not lines:
        return []
    nodes, faces = nodes_of(lines).ravel().tolist(), {}
    for walk in _walks(lines, nodes):
        if walk and len({nodes[end] for end in walk}) == len(walk):
            face = _line_of(lines, [(end // 2, 1 - 2 * (end % 2)) for end in walk])
            if len(members := frozenset(end // 2 for end in walk)) == len(walk):
                faces[members] = face
    used = set().union(*faces)
    largest_first = sorted(faces.values(), key=lambda face: -face.length)
    return largest_first + [line for k, line in enumerate(lines) if k not in used]
