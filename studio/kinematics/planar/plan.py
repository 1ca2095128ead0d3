"""Splits a drawing into a driver and dyads, as steps for the kernels."""

import cmath
import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from studio.core.arrays import Complexes, Floats, Ints
from studio.kinematics.planar import steps as op
from studio.kinematics.planar.mechanism import GROUND, Mechanism
from studio.kinematics.planar.steps import DRIVE, ORIGIN, Locus

_NO_LOCUS: Locus = (op.CIRCLE, ORIGIN, ORIGIN, ORIGIN)


class Frame(NamedTuple):
    """A link moves with the node `anchor` and turns with the vector from `tail` to `head`."""

    anchor: int
    tail: int
    head: int


class Dyad(NamedTuple):
    joint: str  # the point or slider between its two links
    kind: str  # its three joints: R is a pin, P a slider
    links: tuple[str, ...]  # two; or one, that a cylinder pushes
    step: int


class Gauge(NamedTuple):
    """Moves a drawn node by `aim` times the direction of head - tail, and `stretch` times its length.

    An actuator's helpers follow the points that set its axis in this way, which no blend can.
    """

    node: int
    tail: int
    head: int
    aim: float
    stretch: float = 0.0

    def shift(self, drawn: Complexes) -> Complexes:
        w = drawn[..., self.head] - drawn[..., self.tail]
        return np.asarray(self.aim * w / (abs(w) + 1e-150) + self.stretch * abs(w))


@dataclass(frozen=True)
class Plan:
    """Steps that place every node: the mechanism's points, and helpers that mark directions."""

    steps: Ints
    drawn: Complexes  # (node,)
    blend: Floats  # (node, point): how a drawn node follows the drawn points
    nodes: dict[str, int]
    frames: dict[str, Frame]
    dyads: tuple[Dyad, ...]
    # For each slider: its point, the guide's point drawn under it, and two nodes along the guide.
    tracks: dict[str, tuple[int, int, int, int]]
    unsolved: tuple[str, ...]  # links with no closed form
    loose: dict[int, str]  # the nodes that no step places, each with its link
    travel_unit: float  # an actuator's travel that moves DRIVE by 1; 0 for a crank
    gauges: tuple[Gauge, ...]
    # A linear output, as a track; for `between`, its two points come first.
    output_track: tuple[int, int, int, int] | None

    def blended(self, moves: Complexes) -> Complexes:
        """(..., node): the drawing with its points moved (..., point), before the gauges act."""
        drawn = self.drawn + moves @ self.blend.T
        for gauge in self.gauges:
            drawn[..., gauge.node] -= gauge.shift(self.drawn)
        return drawn

    def redrawn(self, moves: Complexes) -> Complexes:
        drawn = self.blended(moves)
        for gauge in self.gauges:
            drawn[..., gauge.node] += gauge.shift(drawn)
        return drawn

    def marked(self, link: str) -> "Plan":
        """With one more node, the last, which a link carries. It is drawn at 0."""
        step = op.CARRY, len(self.drawn), op.CIRCLE, *self.frames[link], *_NO_LOCUS, 0, 1
        return replace(
            self,
            steps=np.vstack([self.steps, step]),
            drawn=np.append(self.drawn, 0),
            blend=np.pad(self.blend, ((0, 1), (0, 0))),
        )


class _Tie(NamedTuple):
    """How a link hangs on what is already placed: by a pin, or by a slider on `host`."""

    joint: str
    host: str | None = None


def decompose(mechanism: Mechanism) -> Plan:
    """Order the modules. The drawing must be sound: see `checks.py`."""
    return _Builder(mechanism).build()


class _Builder:
    def __init__(self, mechanism: Mechanism) -> None:
        self.mechanism = mechanism
        self.size = mechanism.size
        self.nodes = {name: 2 + k for k, name in enumerate(mechanism.points)}
        count = len(self.nodes)
        self.drawn = [0j, 1 + 0j, *mechanism.points.values()]
        self.blend = [np.zeros(count), np.zeros(count), *np.eye(count)]
        self.holders: dict[str, list[str]] = {name: [] for name in mechanism.points}
        for link, points in mechanism.links.items():
            for point in points:
                self.holders[point].append(link)
        self.steps: list[tuple[int, ...]] = []
        self.known: set[int] = set()
        self.frames: dict[str, Frame] = {}
        self.dyads: list[Dyad] = []
        self.unsolved: tuple[str, ...] = ()
        self.loose: dict[int, str] = {}
        self.gauges: list[Gauge] = []
        self.cylinder: str | None = None
        self.is_driven = not mechanism.input.between

    def build(self) -> Plan:
        self._ground()
        self._driver()
        while self._next_dyad():
            pass
        self.unsolved = tuple(link for link in self.mechanism.links if link not in self.frames)
        for link in self.unsolved:
            self._leave(link)
        tracks = {name: self._track(name) for name in self.mechanism.sliders}
        output_track = self._output_track(tracks)
        return Plan(
            np.array(self.steps, np.int64),
            np.array(self.drawn),
            np.array(self.blend),
            self.nodes,
            self.frames,
            tuple(self.dyads),
            tracks,
            self.unsolved,
            self.loose,
            self.size if self.mechanism.input.is_linear else 0.0,
            tuple(self.gauges),
            output_track,
        )

    def _step(self, operation: int, node: int, one: Locus, two: Locus = _NO_LOCUS) -> int:
        self.steps.append((operation, node, *one, *two, len(self.dyads), 1))
        self.known.add(node)
        return node

    def _helper(self, start: int, slider: str | None = None, sense: int = 1) -> int:
        """A new node, drawn on `start` or one step from it along a slider."""
        at, blend = self.drawn[start], self.blend[start]
        if slider and (along := self.mechanism.sliders[slider].along):
            tail, head = (self.nodes[point] for point in along)
            at = at + sense * (self.drawn[head] - self.drawn[tail])
            blend = blend + sense * (self.blend[head] - self.blend[tail])
        elif slider:
            at = at + sense * self.size * self.mechanism.slider_direction(slider)
        self.drawn.append(at)
        self.blend.append(blend)
        return len(self.drawn) - 1

    def _carry(self, node: int, frame: Frame) -> int:
        return self._step(op.CARRY, node, (op.CIRCLE, *frame))

    def _place(self, link: str, frame: Frame) -> None:
        self.frames[link] = frame
        for point in self.mechanism.links[link]:
            if self.nodes[point] not in self.known:
                self._carry(self.nodes[point], frame)

    def _ground(self) -> None:
        self._step(op.FIX, ORIGIN, _NO_LOCUS)
        pivots = [self.nodes[point] for point in self.mechanism.links[GROUND]]
        for pivot in pivots:
            self._step(op.FIX, pivot, _NO_LOCUS)
        east = self._helper(ORIGIN)
        self.drawn[east] = complex(self.size)
        self.frames[GROUND] = Frame(ORIGIN, ORIGIN, self._step(op.FIX, east, _NO_LOCUS))

    def _driver(self) -> None:
        drive = self.mechanism.input
        if drive.link:
            self._place(
                drive.link, Frame(self.nodes[self._ties(drive.link)[0].joint], ORIGIN, DRIVE)
            )
            return
        if not drive.slider:
            return
        slider = self.mechanism.sliders[drive.slider]
        if GROUND not in (slider.link, slider.guide):
            self.cylinder = drive.slider
            return
        link, sense = (slider.link, 1) if slider.guide == GROUND else (slider.guide, -1)
        node = self._pushed(self.nodes[self.mechanism.links[link][0]], drive.slider, sense)
        self._place(link, self.frames[GROUND]._replace(anchor=node))

    def _pushed(self, node: int, slider: str, sense: int) -> int:
        """Move a node from where it is drawn by the actuator's travel."""
        behind = self._helper(node)
        self.drawn[behind] -= sense * self.size * self.mechanism.slider_direction(slider)
        if along := self.mechanism.sliders[slider].along:
            tail, head = (self.nodes[point] for point in along)
            self.gauges.append(Gauge(behind, tail, head, -sense * self.size))
        return self._carry(node, Frame(self._step(op.FIX, behind, _NO_LOCUS), ORIGIN, DRIVE))

    def _extended(self, base: int, node: int) -> int:
        """A copy of a cylinder's end, which moves by its travel straight away from `base`."""
        w, head = self.drawn[node] - self.drawn[base], self._helper(node)
        if self.mechanism.reads_length:  # wherever its mounts are drawn, an input is one length
            behind, aim = self._helper(base), abs(w) - self.size
            self.gauges.append(Gauge(DRIVE, base, node, 0.0, 1 / self.size))
        else:
            behind, aim = self._helper(node), -self.size
        self.gauges.append(Gauge(behind, base, node, aim))
        self.drawn[behind] += aim * w / abs(w)
        return self._carry(head, Frame(self._step(op.FIX, behind, _NO_LOCUS), ORIGIN, DRIVE))

    def _ties(self, link: str) -> list[_Tie]:
        ties = [_Tie(p) for p in self.mechanism.links[link] if self.nodes[p] in self.known]
        for name, other in self._sliders(link):
            if other in self.frames:
                ties.append(_Tie(name, other))
        return ties

    def _sliders(self, link: str) -> list[tuple[str, str]]:
        """The sliders of a link, each with the link on its other side."""
        return [
            (name, slider.guide if slider.link == link else slider.link)
            for name, slider in self.mechanism.sliders.items()
            if link in (slider.link, slider.guide) and name != self.cylinder
        ]

    def _next_dyad(self) -> bool:
        hanging = {
            link: ties[0]
            for link in self.mechanism.links
            if link not in self.frames and len(ties := self._ties(link)) == 1
        }
        for link, tie in hanging.items():
            for point in self.mechanism.links[link]:
                if self.nodes[point] in self.known:
                    continue
                if self._through_cylinder(link, tie, point, hanging):
                    return True
                for other in self.holders[point]:
                    if other != link and other in hanging:
                        self._pinned(point, {link: tie, other: hanging[other]})
                        return True
            for slider, other in self._sliders(link):
                if other in hanging and not tie.host:
                    self._sliding(slider, link, tie, other, hanging[other])
                    return True
        return False

    def _locus(self, tie: _Tie) -> Locus:
        if not tie.host:
            return (op.CIRCLE, self.nodes[tie.joint], ORIGIN, ORIGIN)
        frame = self.frames[tie.host]
        ahead = self._carry(self._helper(frame.anchor, tie.joint), frame)
        return (op.LINE, frame.anchor, frame.anchor, ahead)

    def _cross(self, node: int, loci: list[Locus], joint: str, kind: str, links: list[str]) -> None:
        one, two = sorted(loci, key=lambda locus: (op.STRUT, op.CIRCLE, op.LINE).index(locus[0]))
        lines = (one[0] == op.LINE) + (two[0] == op.LINE)
        self._step((op.CIRCLES, op.CIRCLE_LINE, op.LINES)[lines], node, one, two)
        self.dyads.append(Dyad(joint, kind, tuple(links), len(self.steps) - 1))

    def _hang(self, link: str, tie: _Tie, node: int) -> None:
        """Place a link, now that `node` on it is known too."""
        if tie.host:
            self._place(link, self.frames[tie.host]._replace(anchor=node))
        else:
            self._place(link, Frame(self.nodes[tie.joint], self.nodes[tie.joint], node))

    def _pinned(self, point: str, ties: dict[str, _Tie]) -> None:
        kind = ("RRR", "RRP", "PRP")[sum(bool(tie.host) for tie in ties.values())]
        loci = [self._locus(tie) for tie in ties.values()]
        self._cross(self.nodes[point], loci, point, kind, list(ties))
        for link, tie in ties.items():
            self._hang(link, tie, self.nodes[point])

    def _sliding(self, slider: str, link: str, pin: _Tie, other: str, tie: _Tie) -> None:
        pivot = self.nodes[pin.joint]
        if tie.host:  # a yoke: neither link turns on the host, so only the yoke's place is open
            self._place(link, self.frames[tie.host]._replace(anchor=pivot))
            node = self.nodes[self.mechanism.links[other][0]]
            loci = [self._locus(tie), self._locus(_Tie(slider, link))]
            self._cross(node, loci, slider, "RPP", [link, other])
            self._hang(other, tie, node)
        else:  # a node one step along the guide swings until the other pivot is as far off it
            node, far = self._helper(pivot, slider), self.nodes[tie.joint]
            loci = [self._locus(pin), (op.LINE, pivot, pivot, far)]
            self._cross(node, loci, slider, "RPR", [link, other])
            self._hang(link, pin, node)
            self._place(other, Frame(far, pivot, node))

    def _through_cylinder(self, link: str, tie: _Tie, point: str, hanging: dict[str, _Tie]) -> bool:
        """Solve a link that a cylinder pushes at `point`. The cylinder then follows as an RPR."""
        node, mechanism = self.nodes[point], self.mechanism
        if not self.is_driven and point in (ends := mechanism.input.between or ()):
            if (base := self.nodes[next(end for end in ends if end != point)]) in self.known:
                self._strut(point, base, self._extended(base, node), [link], tie)
                self.is_driven = True
            return self.is_driven
        if not (name := self.cylinder):
            return False
        slider = mechanism.sliders[name]
        for near, far, sense in (slider.link, slider.guide, 1), (slider.guide, slider.link, -1):
            pushes = near in self.holders[point] and link not in (near, far)
            if pushes and far in hanging and not hanging[far].host:
                base = self.nodes[hanging[far].joint]
                if mechanism.reads_length:
                    head = self._extended(base, node)
                else:
                    head = self._pushed(self._helper(node), name, sense)
                self._strut(point, base, head, [near, link], tie)
                self.cylinder = None
                return True
        return False

    def _strut(self, point: str, base: int, head: int, links: list[str], tie: _Tie) -> None:
        """A copy of the cylinder that extends but never turns gives its length."""
        tail = self._step(op.FIX, self._helper(base), _NO_LOCUS)
        loci = [(op.STRUT, base, tail, head), self._locus(tie)]
        self._cross(self.nodes[point], loci, point, "RRP" if tie.host else "RRR", links)
        self._hang(links[-1], tie, self.nodes[point])

    def _output_track(
        self, tracks: dict[str, tuple[int, int, int, int]]
    ) -> tuple[int, int, int, int] | None:
        output = self.mechanism.output
        if output and output.between:
            head, tail = (self.nodes[point] for point in output.between)
            return head, tail, tail, head
        if output and output.along is not None:
            node = self.nodes[output.point or ""]
            under, ahead = (self._step(op.FIX, self._helper(node), _NO_LOCUS) for _ in range(2))
            self.drawn[ahead] += cmath.rect(self.size, math.radians(output.along))
            return node, under, under, ahead
        return tracks[output.slider] if output and output.slider else None

    def _track(self, name: str) -> tuple[int, int, int, int]:
        node = self.nodes[self.mechanism.slider_point(name)]
        guide = self.mechanism.sliders[name].guide
        under, ahead = self._helper(node), self._helper(node, name)
        for helper in under, ahead:
            if guide in self.unsolved:
                self.loose[helper] = guide
            else:
                self._carry(helper, self.frames[guide])
        return node, under, under, ahead

    def _leave(self, link: str) -> None:
        """Give a frame to a link that Newton's method will move."""
        nodes = [self.nodes[point] for point in self.mechanism.links[link]]
        head = self._helper(nodes[0])
        self.drawn[head] += self.size
        self.frames[link] = Frame(nodes[0], nodes[0], head)
        self.loose |= {node: link for node in (*nodes, head) if node not in self.known}
