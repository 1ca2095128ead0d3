"""Outlines in the plane, as their corners in order."""

import numpy as np

from studio.core.arrays import Complexes, Floats
from studio.geometry.polylines import to_sides

FLAT = 1e-9  # the sine of a corner that counts as none


def hull(points: Complexes) -> list[int]:
    """The corners of the convex hull, counter-clockwise (Andrew's chain)."""
    order = sorted(
        np.unique(points, return_index=True)[1].tolist(),
        key=lambda k: (points[k].real, points[k].imag),
    )
    halves: list[int] = []
    for run in order, order[::-1]:
        chain: list[int] = []
        for k in run:
            while (
                chain[1:]
                and ((points[k] - points[chain[-1]]) / (points[chain[-1]] - points[chain[-2]])).imag
                <= 1e-12
            ):
                chain.pop()
            chain.append(k)
        halves += chain[:-1]
    return halves or order


def _cross(a: Complexes, b: Complexes) -> Floats:
    return np.asarray((np.conj(a) * b).imag)


def _bends(outline: Complexes) -> Floats:
    """The angle through which it turns left at each corner, in radians."""
    sides = np.roll(outline, -1) - outline
    return np.asarray(np.angle(sides * np.roll(sides, 1).conj()))


def area(outline: Complexes) -> float:
    """Above 0 if it runs counter-clockwise."""
    return float(_cross(outline - outline[0], np.roll(outline, -1) - outline[0]).sum() / 2)


def tidied(outline: Complexes) -> Complexes:
    """Counter-clockwise, with no corner that is repeated or flat."""
    outline = outline[outline != np.roll(outline, 1)]
    outline = outline[abs(_bends(outline)) > FLAT]
    return np.asarray(outline[::-1] if len(outline) and area(outline) < 0 else outline)


def _to_sides(points: Complexes, outline: Complexes) -> Floats:
    """(point, side): distances."""
    return to_sides(points, np.append(outline, outline[0]))


def crossing(outline: Complexes) -> complex | None:
    """A place where a tidied outline crosses or touches itself."""
    sides, own = np.roll(outline, -1) - outline, np.eye(len(outline), dtype=bool)
    touches = _to_sides(outline, outline) <= 1e-12 * abs(sides).max()
    for corner, _ in np.argwhere(touches & ~own & ~np.roll(own, -1, axis=1)):
        return complex(outline[corner])
    heights = _cross(sides, outline[:, None] - outline)
    straddles = heights * np.roll(heights, -1, axis=0) < 0
    straddles &= ~(own | np.roll(own, 1, axis=0) | np.roll(own, -1, axis=0))
    for one, other in np.argwhere(straddles & straddles.T):
        return complex(
            outline[one] - sides[one] * heights[one, other] / _cross(sides[other], sides[one])
        )
    return None


def depth(point: complex, outline: Complexes) -> float:
    """How far inside an outline a point is. Below 0, it is outside."""
    arms = outline - point
    is_inside = abs(np.angle(np.roll(arms, -1) * arms.conj()).sum()) > np.pi
    return float(_to_sides(np.array([point]), outline).min() * (1 if is_inside else -1))


def _triangles(outline: Complexes) -> list[list[int]]:
    """By clipping ears."""
    left, found, k = list(range(len(outline))), [], 0
    misses = 0
    while len(left) > 3:
        ear = [left[(k + step) % len(left)] for step in (-1, 0, 1)]
        corners = outline[ear]
        others = outline[[corner for corner in left if corner not in ear]]
        sides = np.roll(corners, -1) - corners
        holds = (_cross(sides, others[:, None] - corners) >= -FLAT * abs(sides) ** 2).all(axis=1)
        if (_bends(corners)[1] > FLAT and not holds.any()) or misses > len(left):
            found.append(ear)
            left.remove(ear[1])
            misses = 0
        else:
            k, misses = (k + 1) % len(left), misses + 1
    return [*found, left]


def convex_pieces(outline: Complexes) -> list[Complexes]:
    """Of a tidied outline: its triangles, joined while they stay convex (Hertel and Mehlhorn)."""
    if (_bends(outline) > 0).all():
        return [outline]
    pieces: list[list[int]] = []
    for piece in reversed(_triangles(outline)):  # each borders on one that came before it
        for host in (host for host in reversed(pieces) if piece[0] in host):
            place = host.index(piece[0]) + 1
            joined = [*host[:place], piece[1], *host[place:]]
            if host[place % len(host)] == piece[2] and (_bends(outline[joined]) > -FLAT).all():
                host[:] = joined
                break
        else:
            pieces.append(piece)
    return [piece for piece in (tidied(outline[corners]) for corners in pieces) if len(piece) > 2]


def pockets(outline: Complexes) -> list[Complexes]:
    """What lies between a tidied outline and its hull, as tidied outlines."""
    reach = FLAT * abs(outline - outline[0]).max()
    outer = np.flatnonzero(_to_sides(outline, outline[hull(outline)]).min(axis=1) <= reach)
    ends, twice = np.append(outer[1:], outer[0] + len(outline)), np.tile(outline, 2)
    return [tidied(twice[a : b + 1]) for a, b in zip(outer, ends, strict=True) if b - a > 1]
