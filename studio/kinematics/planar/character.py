"""Figures of a whole motion: Grashof class, stroke, time ratio and worst transmission."""

from collections.abc import Callable
from itertools import product

import numpy as np

from studio.arrays import Floats, Record
from studio.kinematics.planar import steps as op
from studio.kinematics.planar.mechanism import GROUND
from studio.kinematics.planar.motion import Linkage
from studio.kinematics.planar.reach import SAMPLES, Reach, summit


def _grashof_class(frame: float, crank: float, coupler: float, rocker: float) -> str:
    shortest, second, third, longest = sorted((frame, crank, coupler, rocker))
    excess = (shortest + longest - second - third) / longest
    if abs(excess) < 1e-9:
        return "change-point"
    if excess > 0:
        return "triple-rocker"
    kinds = {
        rocker: "rocker-crank",
        coupler: "double-rocker",
        crank: "crank-rocker",
        frame: "double-crank",
    }
    return kinds[shortest]


def grashof(linkage: Linkage) -> list[Record]:
    """Each loop of four pinned links, from its frame: the ground, or the link placed first."""
    mechanism, plan = linkage.mechanism, linkage.plan
    names, order = {node: name for name, node in plan.nodes.items()}, list(plan.frames)
    loops = []
    for dyad in plan.dyads:
        step = plan.steps[dyad.step]
        if dyad.kind != "RRR" or step[op.FIRST] == op.STRUT:
            continue
        ends = [
            (names[step[column + 1]], link)
            for column, link in zip((op.FIRST, op.SECOND), dyad.links, strict=True)
        ]
        earlier = order[: min(map(order.index, dyad.links))]
        hosts = ([(h, *end) for h in mechanism.holders(end[0]) if h in earlier] for end in ends)
        for pair in product(*hosts):
            (frame, d, rocker), (crank, b, coupler) = sorted(
                pair, key=lambda host: order.index(host[0])
            )
            shared = set(mechanism.links[frame]) & set(mechanism.links[crank]) - {b, d}
            if frame != crank and shared:
                corners = np.array(
                    [mechanism.points[p] for p in (d, min(shared), b, dyad.joint, d)]
                )
                kind = _grashof_class(*abs(np.diff(corners)))
                loops.append({"links": [frame, crank, coupler, rocker], "class": kind})
    return sorted(loops, key=lambda loop: loop["links"][0] != GROUND)


def _extreme(
    inputs: Floats, values: Floats, rate: Callable[[Floats], Floats], reach: Reach
) -> float:
    """The input of the largest value: where its rate changes sign, or else an end of the range."""
    best, pitch = inputs[values.argmax()], inputs[1] - inputs[0]
    low, high = best - pitch, best + pitch
    if not reach.full_turn and (low < reach.low or high > reach.high):
        return reach.low if low < reach.low else reach.high
    for _ in range(8):
        fine = np.linspace(low, high, 17)
        first = max(int(np.argmax(rate(fine) <= 0)), 1)
        low, high = fine[first - 1], fine[first]
    return float(low + high) / 2


def output_figures(linkage: Linkage, reach: Reach) -> Record:
    """The output's stroke, the ratio of its slow stroke to its quick one, and its least advantage."""

    def read(inputs: Floats) -> Floats:
        reading = linkage.move(inputs, 1.0).output()
        assert reading is not None
        return reading

    figures = dict.fromkeys(("stroke", "time_ratio", "min_mechanical_advantage"))
    port = linkage.mechanism.output
    if not port or not (port.link or port.slider):
        return figures
    inputs = np.linspace(reach.low, reach.high, SAMPLES + 1)[1 : None if reach.full_turn else -1]
    values, rates, _ = read(inputs)
    if (fastest := abs(rates).max()) > 1e-12:
        # At a dead point that drives the output, its rate grows without bound.
        ends = np.array([reach.low, reach.high])
        far, near = (
            abs(read(ends + gap * linkage.input_unit * np.array([1, -1]))[1])
            for gap in (1e-4, 1e-6)
        )
        soars = bool(reach.limits) and (near > np.maximum(5 * far, 1e-6 * fastest)).any()
        figures["min_mechanical_advantage"] = 0.0 if soars else float(1 / fastest)
    if reach.full_turn and port.link and abs(values[-1] - values[0]) > 180:
        return figures  # it turns fully too
    top = _extreme(inputs, values, lambda fine: read(fine)[1], reach)
    bottom = _extreme(inputs, -values, lambda fine: -read(fine)[1], reach)
    ends = read(np.linspace(bottom, top, 361))[0]
    figures["stroke"] = float(ends[-1] - ends[0])
    if reach.full_turn and fastest > 1e-12:
        rise = (top - bottom) % 360
        figures["time_ratio"] = max(rise, 360 - rise) / min(rise, 360 - rise)
    return figures


def worst_transmission(linkage: Linkage, reach: Reach) -> dict[str, float]:
    inputs = np.linspace(reach.low, reach.high, SAMPLES + 1)
    worst = {}
    for k, (joint, angles) in enumerate(
        linkage.closed_form.move(inputs).transmission_angles.items()
    ):
        least = int(angles.argmin())
        where, _ = summit(linkage, k, inputs[max(least - 1, 0)], inputs[min(least + 1, SAMPLES)])
        refined = linkage.closed_form.move(np.array([where])).transmission_angles[joint][0]
        worst[joint] = float(min(angles[least], refined))
    return worst
