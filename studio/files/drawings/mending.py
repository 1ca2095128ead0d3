"""Closes the hairline gaps that rounding leaves between the ends of lines."""

from dataclasses import replace

import numpy as np

from studio.core.arrays import Bools, Complexes, Floats, Ints
from studio.files.drawings.lines import MEET, ON, Line, ends_of, groups, neighbours, nodes_of

GAP = 2e-3  # of the size of what is connected there: a wider gap is meant


def mended(lines: list[Line]) -> list[Line]:
    """Each round connects more, so the next may close a wider gap."""
    while lines and (closer := _closer(lines)):
        lines = closer
    return lines


def _connected_sizes(lines: list[Line], nodes: Ints) -> Floats:
    """For each line, the size of all that it is connected to."""
    numbers = groups(nodes[:, 0], nodes[:, 1], nodes.max() + 1)[nodes[:, 0]]
    corners = np.array([line.box for line in lines]) * [-1, -1, 1, 1]
    outermost = np.full((numbers.max() + 1, 4), -np.inf)
    np.maximum.at(outermost, numbers, corners)
    return np.asarray(np.linalg.norm(outermost[:, :2] + outermost[:, 2:], axis=1)[numbers])


def _is_on_side(points: Complexes, ends: Complexes, befores: Complexes) -> Bools:
    with np.errstate(all="ignore"):
        shares = (points - ends) / (befores - ends)
    return np.asarray((abs(shares.imag) < ON) & (shares.real > 0) & (shares.real < 1 - MEET))


def _meeting(ends: Complexes, befores: Complexes) -> complex:
    """Where two last sides cross, if that is near their ends. Otherwise it is midway."""
    (one, other), gap = ends - befores, ends[1] - ends[0]
    if turn := (one.conjugate() * other).imag:
        corner = ends[0] + one * (gap.conjugate() * other).imag / turn
        if abs(corner - ends).max() <= min(2 * abs(gap), abs(one) / 2, abs(other) / 2):
            return complex(corner)
    return complex(ends.mean())


def _closer(lines: list[Line]) -> list[Line] | None:
    """With free ends moved to the nearest other end, or to one whose last side they overlap."""
    ends, befores, nodes = ends_of(lines), ends_of(lines, 1), nodes_of(lines)
    sizes = np.repeat([line.size for line in lines], 2)
    wholes = np.repeat(_connected_sizes(lines, nodes), 2)
    (gaps, others), own = neighbours(ends), np.arange(len(ends))[:, None]
    is_free = np.bincount(nodes.ravel())[nodes.ravel()] == 1
    widest = np.minimum(GAP * np.maximum(wholes[own], wholes[others]), sizes[own] / 2)
    overlap = _is_on_side(ends[others], ends[own], befores[own]) & is_free[others]
    overlap &= _is_on_side(ends[own], ends[others], befores[others])
    fits = is_free[own] & (others != own) & ((gaps <= widest) | overlap)
    partners = np.where(fits.any(axis=1), others[own[:, 0], fits.argmax(axis=1)], -1).tolist()
    changed, is_changed = list(lines), False
    for end, partner in enumerate(partners):
        if partner < 0 or (is_free[partner] and partners[partner] != end):
            continue
        pair, line = sorted((end, partner)), changed[end // 2]
        points, gap = line.points.copy(), float(abs(ends[end] - ends[partner]))
        points[-(end % 2)] = (
            _meeting(ends[pair], befores[pair]) if is_free[partner] else ends[partner]
        )
        if end < partner or not is_free[partner]:  # each place is counted once
            if gap > GAP * wholes[pair].max():
                line = replace(line, doubles=line.doubles + 1)
            elif gap > MEET * wholes[pair].max():
                line = replace(line, gaps=(*line.gaps, gap))
        changed[end // 2], is_changed = replace(line, points=points), True
    return changed if is_changed else None
