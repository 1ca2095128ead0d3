"""Transmission and length limits as smooth margins, with their gradients."""

import math

from studio.arrays import Floats
from studio.kinematics.planar.compiled import TINY, ZERO, dot, get, glue, left, part, put
from studio.kinematics.planar.sensitivities import load_cosine, pull_back
from studio.kinematics.planar.steps import CIRCLES, DRIVE, DYAD, OPERATION
from studio.tasks.linkage.fit import Fit, Work
from studio.tasks.linkage.readings import DEGREES, clear


@part
def _neighbours(index: int, last: int, periodic: bool) -> tuple[int, int]:
    before = index - 1 if index > 0 else (last - 1 if periodic else 1)
    return before, index + 1 if index < last else (1 if periodic else last - 1)


@part
def transmission_margins(
    cosines: Floats, sectors: int, periodic: bool, limit: float, peaks: Floats, margins: Floats
) -> None:
    """Each dyad's highest and lowest cosine in each sector, from a parabola through three poses."""
    last = cosines.shape[1] - 1
    for dyad in range(len(cosines)):
        cosine = cosines[dyad]
        for sector in range(sectors):
            first = sector * last // sectors
            stretch = cosine[first : (sector + 1) * last // sectors + 1]
            top = bottom = 0
            highest = lowest = stretch[0]
            for i in range(len(stretch)):
                if stretch[i] > highest:
                    top, highest = i, stretch[i]
                if stretch[i] < lowest:
                    bottom, lowest = i, stretch[i]
            for side in range(2):
                index, sign = first + (bottom if side else top), 1.0 - 2 * side
                before, after = _neighbours(index, last, periodic)
                a, b, c = sign * cosine[before], sign * cosine[index], sign * cosine[after]
                is_peak = b >= a and b >= c and 2 * b - a - c > 1e-14
                shift = 0.5 * (c - a) / (2 * b - a - c) if is_peak else 0.0
                row = 2 * (dyad * sectors + sector) + side
                peaks[row, 0], peaks[row, 1] = index, shift
                margins[row] = limit - (b + 0.25 * (c - a) * shift)


@glue
def transmission_gradients(fit: Fit, work: Work, below: float) -> None:
    """Gradients of the transmission margins under `below`, all in one backward pass."""
    probe, force, gradient = work.probe, work.force, work.gradient
    last, poses = work.grid.shape[2] - 1, ZERO
    for row in range(len(work.peaks)):
        poses += 3 if work.margins[row] < below else 0
    if not poses:
        return
    clear(force, gradient, poses)
    pose = ZERO
    for step in range(len(fit.steps)):
        if fit.steps[step, OPERATION] < CIRCLES:
            continue
        first = 2 * fit.sectors * fit.steps[step, DYAD]
        for row in range(first, first + 2 * fit.sectors):
            if work.margins[row] < below:
                index = int(work.peaks[row, 0])
                before, after = _neighbours(index, last, fit.periodic)
                for source in before, index, after:
                    for node in range(len(probe)):
                        put(probe, node, pose, get(work.grid, node, source))
                    load_cosine(fit.steps, step, work.drawn, probe, force, gradient, pose)
                    pose += 1
    pull_back(fit.steps, work.drawn, probe, force, gradient, poses)
    pose = ZERO
    for row in range(len(work.peaks)):
        if work.margins[row] < below:
            sign, s = 2.0 * (row % 2) - 1, work.peaks[row, 1]
            a, b, c = sign * s * (s - 1) / 2, sign * (1 - s * s), sign * s * (s + 1) / 2
            for node in range(len(probe)):
                pull = a * get(gradient, node, pose) + b * get(gradient, node, pose + 1)
                put(gradient, node, pose, pull + c * get(gradient, node, pose + 2))
            for v in range(len(fit.basis)):
                total = 0.0
                for node in range(len(probe)):
                    total += dot(fit.basis[v, node], get(gradient, node, pose))
                work.margin_jacobian[row, v] = total
            if fit.span >= 0:
                total, index = 0.0, work.peaks[row, 0] - 1
                for share in a, b, c:
                    rate = dot(get(force, DRIVE, pose), left(get(probe, DRIVE, pose)))
                    total += share * rate * index
                    pose, index = pose + 1, index + 1
                work.margin_jacobian[row, fit.span] = total * fit.sweep / (last * DEGREES)
            else:
                pose += 3


@part
def length_margins(fit: Fit, work: Work, below: float) -> None:
    """Margins 2 (a - b) / (a + b) for each a >= b, with the gradients of those under `below`."""
    lengths, short, long = work.lengths, 0, 0
    for k in range(len(lengths)):
        side = work.drawn[fit.pairs[k, 0]] - work.drawn[fit.pairs[k, 1]]
        lengths[k] = math.sqrt(dot(side, side)) + TINY
        short = k if lengths[k] < lengths[short] else short
        long = k if lengths[k] > lengths[long] else long
    row = len(work.peaks)
    for rule in range(4):
        if not (fit.ratio, fit.ratio, fit.shortest, fit.longest)[rule]:
            continue
        for k in range(len(lengths)):
            # The index -1 stands for a bound in place of a length.
            over, under = (short, k, k, -1)[rule], (k, long, -1, k)[rule]
            a = lengths[over] * (fit.ratio if rule < 2 else 1.0) if over >= 0 else fit.longest
            b = lengths[under] if under >= 0 else fit.shortest
            work.margins[row] = 2 * (a - b) / (a + b)
            if work.margins[row] < below:
                by_logarithm = 4 * a * b / (a + b) ** 2
                for v in range(len(fit.basis)):
                    work.margin_jacobian[row, v] = 0.0
                for pair, sign in (over, by_logarithm), (under, -by_logarithm):
                    if pair >= 0:
                        p, q = fit.pairs[pair, 0], fit.pairs[pair, 1]
                        pull = (work.drawn[p] - work.drawn[q]) * (sign / lengths[pair] ** 2)
                        for v in range(len(fit.basis)):
                            moved = fit.basis[v, p] - fit.basis[v, q]
                            work.margin_jacobian[row, v] += dot(pull, moved)
            row += 1
