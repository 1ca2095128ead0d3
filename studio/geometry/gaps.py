"""The closest approach of moving pieces, followed between the poses of a field.

A scan leaps over poses that the pieces can't close their gap in. Where a gap stops falling and
starts to rise, its tangents are crossed until they meet it. That finds a smooth dip and a sharp
one alike, so a thin obstacle can't slip between two poses.
"""

import math

from studio.core.arrays import Floats
from studio.core.jit import inline, kernel, larger, subroutine
from studio.geometry.contact import contact
from studio.geometry.pieces import FIXED, Gaps
from studio.geometry.plane import TINY, dot, get, norm, times

# Columns of an approach. Its derivative is SHARE of that at EARLY, and the rest of that at LATE.
DISTANCE, PAIR, EARLY, LATE, SHARE, COLUMNS = range(6)
SCANS = 360  # a field with more steps than this is scanned at every tenth


@inline
def heading(gaps: Gaps, at: Floats, corner: int, pose: int) -> complex:
    w = get(at, gaps.frames[corner, 2], pose) - get(at, gaps.frames[corner, 1], pose)
    return times(1 / norm(w), w)


@subroutine
def _fit_slot(gaps: Gaps, at: Floats, c: int) -> None:
    sign, most = math.copysign(1.0, gaps.rest[c].real), -math.inf
    for i in range(at.shape[2]):
        moved = get(at, gaps.frames[c, 3], i) - get(at, gaps.frames[c, 0], i)
        travel = sign * dot(moved, heading(gaps, at, c, i))
        if travel > most:
            most, gaps.farthest[c] = travel, i
    gaps.arms[c] = gaps.rest[c] + sign * most


@subroutine
def _prepare(gaps: Gaps, at: Floats) -> None:
    for piece in range(len(gaps.pieces)):
        first, speed = gaps.pieces[piece, 0], 0.0
        for c in range(first, first if gaps.frames[first, 0] == FIXED else gaps.pieces[piece, 1]):
            anchor, step, turn = gaps.frames[c, 0], 0.0, 0.0
            if gaps.frames[c, 3] != FIXED:
                _fit_slot(gaps, at, c)
            for i in range(at.shape[2] - 1):
                moved = get(at, anchor, i + 1) - get(at, anchor, i)
                step = larger(step, dot(moved, moved))
            for i in range(at.shape[2] - 1 if gaps.arms[c] != 0 else 0):
                moved = heading(gaps, at, c, i + 1) - heading(gaps, at, c, i)
                turn = larger(turn, dot(moved, moved))
            speed = max(speed, math.sqrt(step) + norm(gaps.arms[c]) * math.sqrt(turn))
        gaps.speeds[piece] = 1.2 * speed  # between poses it may go a little faster


@subroutine
def _sample(gaps: Gaps, at: Floats, pair: int, pose: float, found: Floats) -> tuple[float, float]:
    """The gap and its rate. It is noted, if it is the least so far."""
    distance, normal, k, i, j, share = contact(gaps, at, pair, pose)
    distance -= gaps.radii[gaps.pairs[pair, 0]] + gaps.radii[gaps.pairs[pair, 1]]
    if distance < found[DISTANCE]:
        found[DISTANCE], found[PAIR], found[EARLY], found[SHARE] = distance, pair, pose, 1.0
    rates = gaps.rates
    return distance, dot(normal, rates[k] - rates[i] - times(share, rates[j] - rates[i]))


@subroutine
def _scan(
    gaps: Gaps, at: Floats, pair: int, poses: Floats, tolerance: float, found: Floats
) -> None:
    stride = 10.0 if at.shape[2] > SCANS + 1 else 1.0
    speed = gaps.speeds[gaps.pairs[pair, 0]] + gaps.speeds[gaps.pairs[pair, 1]] + TINY
    pose = poses[0]
    gap, rate = _sample(gaps, at, pair, pose, found)
    while pose < poses[1] and speed > 1e-6 * tolerance:
        leap = (gap - found[DISTANCE]) / speed
        if not pose + leap < poses[1]:
            return
        early, high, falling = pose, gap, rate
        pose = min(pose + max(leap, stride), poses[1])
        gap, rate = _sample(gaps, at, pair, pose, found)
        late, low, rising = pose, gap, rate
        for _ in range(40 if leap < stride and falling < 0 < rising else 0):
            width = late - early
            ahead = (low - high - rising * width) / (falling - rising)
            floor = min(high + falling * ahead, high, low)
            if floor > found[DISTANCE]:
                break
            if 0 <= ahead <= width and min(high, low) - floor < tolerance:
                found[DISTANCE], found[PAIR], found[EARLY], found[LATE] = floor, pair, early, late
                found[SHARE] = rising / (rising - falling)
                break
            middle = early + (ahead if 0 < ahead < width else width / 2)
            value, slope = _sample(gaps, at, pair, middle, found)
            if slope < 0:
                early, high, falling = middle, value, slope
            else:
                late, low, rising = middle, value, slope


@kernel
def approach(
    gaps: Gaps, at: Floats, spans: Floats, cap: float, tolerance: float, found: Floats
) -> None:
    """Fill `found` (gap, span, column), for `spans` (span, 2) of poses. None is more than `cap`."""
    _prepare(gaps, at)
    for gap in range(len(found)):
        for span in range(len(spans)):
            least = found[gap, span]
            least[DISTANCE], least[PAIR], least[EARLY], least[SHARE] = cap, -1, 0.0, 1.0
            for pair in range(gaps.starts[gap], gaps.starts[gap + 1]):
                _scan(gaps, at, pair, spans[span], tolerance, least)
