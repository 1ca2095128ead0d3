"""The closest approach of moving pieces, followed between the poses of a field.

Round each dip that a scan shows, the gap's tangents are crossed until they meet it. That finds a
smooth dip and a sharp one alike, so a thin obstacle can't slip between two poses.
"""

from studio.core.arrays import Floats
from studio.core.jit import kernel, subroutine
from studio.core.jit.declarations import larger
from studio.geometry.contact import contact
from studio.geometry.pieces import Gaps
from studio.geometry.plane import dot, times
from studio.geometry.scan import SQUARES, boxes_apart, lay, scan

# Columns of an approach. Its derivative is SHARE of that at EARLY, and the rest of that at LATE.
DISTANCE, PAIR, EARLY, LATE, SHARE, COLUMNS = range(6)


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
def _settle(
    gaps: Gaps,
    at: Floats,
    pair: int,
    poses: tuple[float, float, float],
    tolerance: float,
    found: Floats,
) -> None:
    """Find the bottom of a dip, given a pose near it and those on either side."""
    early, late = poses[1], poses[1]
    high, falling = low, rising = _sample(gaps, at, pair, poses[1], found)
    if falling < 0:
        late = poses[2]
        low, rising = _sample(gaps, at, pair, late, found)
    else:
        early = poses[0]
        high, falling = _sample(gaps, at, pair, early, found)
    for _ in range(40 if falling < 0 < rising else 0):
        width = late - early
        ahead = (low - high - rising * width) / (falling - rising)
        floor = min(high + falling * ahead, high, low)
        if floor > found[DISTANCE]:
            return
        if 0 <= ahead <= width and min(high, low) - floor < tolerance:
            found[DISTANCE], found[PAIR], found[EARLY], found[LATE] = floor, pair, early, late
            found[SHARE] = rising / (rising - falling)
            return
        middle = early + (ahead if 0 < ahead < width else width / 2)
        value, slope = _sample(gaps, at, pair, middle, found)
        if slope < 0:
            early, high, falling = middle, value, slope
        else:
            late, low, rising = middle, value, slope


@subroutine
def _dips(gaps: Gaps, at: Floats, pair: int, span: Floats, tolerance: float, found: Floats) -> None:
    values, stride = gaps.work[SQUARES], float(gaps.stride)
    first, last, end = (
        int(span[0] / stride),
        int(span[1] / stride),
        (at.shape[2] - 1) // gaps.stride,
    )
    grown = gaps.radii[gaps.pairs[pair, 0]] + gaps.radii[gaps.pairs[pair, 1]]
    lowest, steepest = -values[first], 0.0
    for i in range(first, last):
        lowest, steepest = (
            larger(lowest, -values[i + 1]),
            larger(steepest, abs(values[i + 1] - values[i])),
        )
    if -lowest - grown - 1.5 * steepest > found[DISTANCE]:
        return
    for i in range(first, last + 1):
        before, after = max(i - 1, first), min(i + 1, last)
        if values[i] <= values[before] and values[i] <= values[after]:
            # A dip is convex, so it falls no farther below a pose than it rises beside it.
            k = min(max(i, 1), end - 1)
            rise = max(abs(values[k - 1] - values[k]), abs(values[k + 1] - values[k]))
            floor = values[i] - grown - 1.5 * rise
            if floor < min(found[DISTANCE] - tolerance, -lowest - grown + tolerance):
                _settle(
                    gaps, at, pair, (before * stride, i * stride, after * stride), tolerance, found
                )


@kernel
def approach(
    gaps: Gaps, at: Floats, spans: Floats, cap: float, tolerance: float, found: Floats
) -> None:
    """Fill `found` (gap, span, column), for `spans` (span, 2) of poses. None is more than `cap`."""
    lay(gaps, at)
    for gap in range(len(found)):
        for span in range(len(spans)):
            least = found[gap, span]
            least[DISTANCE], least[PAIR], least[EARLY], least[SHARE] = cap, -1, 0.0, 1.0
        worst = cap
        for pair in range(gaps.starts[gap], gaps.starts[gap + 1]):
            grown = gaps.radii[gaps.pairs[pair, 0]] + gaps.radii[gaps.pairs[pair, 1]]
            if spans[0, 0] == spans[0, 1]:  # single poses
                for span in range(len(spans)):
                    _sample(gaps, at, pair, spans[span, 0], found[gap, span])
            elif boxes_apart(gaps, pair) - grown < worst:
                scan(gaps, pair)
                worst = -cap
                for span in range(len(spans)):
                    _dips(gaps, at, pair, spans[span], tolerance, found[gap, span])
                    worst = max(worst, found[gap, span, DISTANCE])
