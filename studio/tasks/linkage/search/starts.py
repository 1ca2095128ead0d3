"""Random drawings to start from, and random changes to good ones."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from studio.core.arrays import Complexes, Floats
from studio.kinematics.planar.model.drawing import GROUND
from studio.tasks.linkage.evaluation.configuration import Configuration
from studio.tasks.linkage.evaluation.evaluator import errors_of
from studio.tasks.linkage.layouts.assembly_modes import sides
from studio.tasks.linkage.layouts.layout import PHASE, SPAN, Layout
from studio.tasks.linkage.targets.base import OFFSET, Target


def _arms(random: Generator, n: int, shortest: float, longest: float) -> Complexes:
    """Vectors in any direction, with lengths spread evenly on a logarithmic scale."""
    low, high = np.log([shortest, longest])
    return np.exp(random.uniform(low, high, n) + 2j * np.pi * random.random(n))


def _anchored(layout: Layout, points: Complexes, target: Target, random: Generator) -> Complexes:
    """Move, turn and scale drawings onto the places that are known, and put points in their homes."""
    assert layout.room
    n, known = len(points), dict(layout.settled)
    if target.floating:
        known["P"] = complex(*target.first[:2])
    (first, at), *others = known.items() or [(min(layout.drawing.points), layout.room.centre)]
    points = points - points[:, [layout.place(first)]]
    if others:
        points *= (others[-1][1] - at or layout.unit) / points[:, [layout.place(others[-1][0])]]
    elif layout.room.is_placed:
        points *= _arms(random, n, 0.5, 1.5)[:, None]
    points += at
    crank, is_spread = points[:, 1] - points[:, 0], random.random(n) < 0.5
    for point, box in layout.room.homes_in(layout.drawing).items():
        if point not in known:
            (low, high), k = np.transpose(box), layout.place(point)
            if point == "B" and k:  # a crank is short, wherever its pivot goes
                points[:, k] = points[:, 0] + crank
            xy = np.column_stack([points[:, k].real, points[:, k].imag])
            is_moved = ((xy < low) | (xy > high)).any(axis=1) | (is_spread & (point != "B"))
            points[is_moved, k] = random.uniform(low, high, (is_moved.sum(), 2)) @ [1, 1j]
    return points


def draw(configuration: Configuration, n: int, random: Generator) -> Floats:
    """Drawings with links of comparable length, placed and sized to suit the target."""
    layout = configuration.layout
    if not (layout.room and layout.room.circuit):
        return _draw(configuration, n, random)
    wanted = layout.room.circuit(layout.plan)
    x = _draw(configuration, (2 * n + 8) * 2 ** len(wanted), random)
    found = sides(layout, x)
    wrong = np.sum([found[joint] != side for joint, side in wanted.items()], axis=0)
    return x[np.argsort(wrong, kind="stable")[:n]]


def _draw(configuration: Configuration, n: int, random: Generator) -> Floats:
    layout, target = configuration.layout, configuration.target
    low, high = layout.bounds
    if not layout.room:
        return random.uniform(low, high, (n, len(low)))
    names = list(layout.drawing.points)
    points = np.zeros((n, len(names)), complex)
    for k, name in enumerate(names[1:], 1):
        mates = {p for link in layout.drawing.holders(name) for p in layout.drawing.links[link]}
        earlier = [layout.place(p) for p in sorted(mates) if layout.place(p) < k]
        arm = _arms(random, n, 0.15, 1.0) if name == "B" else _arms(random, n, 0.4, 2.5)
        points[:, k] = points[np.arange(n), random.choice(earlier or [0], n)] + arm
    if not (target.has_scale or layout.drawing.input.slider):
        points /= points[:, [layout.place("D")]]
    points *= layout.unit
    if target.floating:
        points += complex(*target.first[:2]) - points[:, [layout.place("P")]]
    elif box := layout.room.pivots:
        pivots = [layout.place(p) for p in layout.drawing.links[GROUND]]
        points *= 1 if target.has_scale else _arms(random, n, 0.5, 1.0)[:, None]
        points += complex(*np.mean(box, axis=1)) - points[:, pivots].mean(axis=1, keepdims=True)
    elif layout.drawing.input.slider and layout.settled:
        # Else the slider would start on that pivot.
        points -= points[:, [layout.place(min(layout.settled))]]
    if layout.room.is_anchored:
        points = _anchored(layout, points, target, random)
    if ends := layout.drawing.input.between:  # a cylinder pushes across its lever, and swings it
        mount, pivot, eye = (layout.place(point) for point in (ends[0], "A", ends[1]))
        arm = layout.stroke * _arms(random, n, 0.5, 2.0)
        points[:, eye] = points[:, pivot] + arm
        slant = random.uniform(0.3, 1.3, n) * random.choice([-1, 1], n)
        points[:, mount] = points[:, eye] - arm * np.exp(1j * slant)
    x = layout.locate(points)
    if (offset := layout.index(OFFSET)) >= 0:
        x[:, offset] = target.first[-1]
    if (span := layout.index(SPAN)) >= 0:
        x[:, span] = random.uniform(60, 360, n)
    for angle in layout.guides.values():
        x[:, angle] = random.uniform(-180, 180, n)
    for name, (least, most) in layout.drawing.loading.ranges.items():
        x[:, layout.index(name)] = random.uniform(least, most, n)
    return np.clip(x, low, high)


def from_drawing(configuration: Configuration) -> Floats:
    """The user's own drawing, as (1, variable)."""
    layout, drawing = configuration.layout, configuration.layout.drawing
    x = layout.locate(np.array([list(drawing.points.values())]))
    assert drawing.output
    ahead = configuration.senses[0] * (configuration.target.start - drawing.input.value)
    middles = [(name, sum(ends) / 2) for name, ends in drawing.loading.ranges.items()]
    for name, value in (OFFSET, drawing.output.value), (PHASE, ahead % 360), (SPAN, 360), *middles:
        if layout.index(name) >= 0:
            x[:, layout.index(name)] = value
    return np.asarray(np.clip(x, *layout.bounds))


def shake(configuration: Configuration, x: Floats, random: Generator) -> Floats:
    """Move some points of each drawing, by amounts in proportion to the links that they are on."""
    layout = configuration.layout
    low, high = layout.bounds
    if not layout.generated:
        reach = (high - low) * 10 ** random.uniform(-1.5, -0.3, (len(x), 1))
        return np.asarray(np.clip(x + reach * random.normal(size=x.shape), low, high))
    points = layout.points(x)
    lengths = abs(points[:, layout.pairs[:, 0]] - points[:, layout.pairs[:, 1]])
    touches = (layout.pairs[:, :, None] == np.arange(points.shape[1])).any(axis=1)
    typical = np.exp(np.log(lengths + 1e-9 * layout.unit) @ (touches / touches.sum(axis=0)))
    chosen = random.random(points.shape) < random.uniform(0.3, 1.2, (len(x), 1))
    reach = typical * chosen * 10 ** random.uniform(-1.0, 0.2, (len(x), 1))
    moved = reach * (random.normal(size=points.shape) + 1j * random.normal(size=points.shape))
    x = layout.shifted(x, moved)
    for angle in layout.guides.values():
        x[:, angle] = _wrapped(x[:, angle] + random.normal(0, 20, len(x)))
    return np.clip(x, low, high)


def _wrapped(degrees: Floats) -> Floats:
    return (degrees + 180) % 360 - 180


def timed(target: Target, random: Generator, stroke: float) -> Target:
    """An untimed target gets plausible inputs: part even steps, part even speed."""
    if target.inputs is not None:
        return target
    gaps = abs(np.diff(target.points, append=target.points[0]))
    blend = max(random.uniform(-0.5, 1), 0)  # points are often taken at even times
    steps = blend * gaps / (gaps.mean() or 1) + (1 - blend) * (gaps > 0)
    closed = gaps[-1] <= 1.5 * gaps[:-1].max()
    share = steps[:-1].sum() / (steps.sum() or 1) if closed else random.uniform(0.2, 0.9)
    inputs = np.concatenate([[0], np.cumsum(steps[:-1])]) * 360 * share / (steps[:-1].sum() or 1)
    return replace(target, inputs=inputs * (stroke / (inputs[-1] or 1) if stroke else 1))


def align(configuration: Configuration, x: Floats, target: Target) -> Floats:
    """Move, turn and scale each drawing onto a timed target, as far as that is free."""
    layout = configuration.layout
    if len(target.loose):
        return x
    errors, x = errors_of(configuration, x, target), x.copy()
    weights = target.weights**2 / (np.sum(target.weights**2) or 1)
    if (offset := layout.index(OFFSET)) >= 0:
        shift = errors[:, -1] @ weights / target.gains(1)[-1][1]
    may_grow = target.has_scale and not layout.drawing.input.slider
    if layout.room and may_grow and not layout.room.is_anchored:
        wanted = target.points if target.floating else target.wanted[0]
        traced = wanted + errors[:, 0] + (1j * errors[:, 1] if target.floating else 0)
        middle, aim = traced @ weights, wanted @ weights
        spread = traced - middle[:, None]
        factor = spread.conj() @ (weights * (wanted - aim)) / (abs(spread) ** 2 @ weights + 1e-300)
        # A poor likeness would shrink the linkage to a point.
        factor = np.exp(1j * np.angle(factor)) * np.clip(abs(factor), 0.1, 10)
        points = layout.points(x)
        if target.floating:
            moved = aim + factor[:, None] * (points - middle[:, None])
        else:
            moved = points[:, :1] + factor[:, None] * (points - points[:, :1])
            shift = x[:, offset] - aim - factor.real * (x[:, offset] - middle)
        x = layout.shifted(x, moved - points)
        for angle in layout.guides.values():
            x[:, angle] = _wrapped(x[:, angle] + np.angle(factor, deg=True))
    if offset >= 0:
        x[:, offset] -= shift
    if (span := layout.index(SPAN)) >= 0 and target.inputs is not None:
        x[:, span] = target.inputs.max()
    return np.asarray(np.clip(x, *layout.bounds))
