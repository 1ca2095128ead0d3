"""Splits a drawing into its drivers and dyads."""

import cmath
import math

import numpy as np

from studio.kinematics.planar.assur import steps as op
from studio.kinematics.planar.assur.plan import AssurGroup, Frame, Gauge, Plan
from studio.kinematics.planar.assur.scaffold import Scaffold, Tie
from studio.kinematics.planar.assur.steps import DRIVE, ORIGIN
from studio.kinematics.planar.assur.tearing import numbered, tear
from studio.kinematics.planar.model.mechanism import GROUND, Mechanism, Port


def decompose(mechanism: Mechanism, with_groups: bool = False) -> Plan:
    """Order the modules. The drawing must be sound: see `checks.py`.

    `with_groups` goes on past each group of four pinned links, whose turns the caller must then set.
    """
    return _Builder(mechanism).build(with_groups)


class _Builder(Scaffold):
    def __init__(self, mechanism: Mechanism) -> None:
        super().__init__(mechanism)
        self.holders: dict[str, list[str]] = {name: [] for name in mechanism.points}
        for link, points in mechanism.links.items():
            for point in points:
                self.holders[point].append(link)
        self.groups: list[AssurGroup] = []
        self.unsolved: tuple[str, ...] = ()
        self.loose: dict[int, str] = {}
        self.gauges: list[Gauge] = []
        self.cylinders: dict[Port, int] = {}  # inputs that push no link yet, each with its node

    def build(self, with_groups: bool) -> Plan:
        self._ground()
        drives = DRIVE, *(self.dial() for _ in self.mechanism.more_inputs)
        for port, drive in zip(self.mechanism.inputs, drives, strict=True):
            self._driver(port, drive)
        while self._next_dyad() or (with_groups and self._next_group()):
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
            drives,
            tuple(numbered(self.groups, len(self.dyads))),
            self.aims,
        )

    def _ground(self) -> None:
        self.step(op.FIX, ORIGIN)
        pivots = [self.nodes[point] for point in self.mechanism.links[GROUND]]
        for pivot in pivots:
            self.step(op.FIX, pivot)
        east = self.helper(ORIGIN)
        self.drawn[east] = complex(self.size)
        self.frames[GROUND] = Frame(ORIGIN, ORIGIN, self.step(op.FIX, east))

    def _driver(self, port: Port, drive: int) -> None:
        slider = self.mechanism.sliders.get(port.slider or "")
        if port.link:
            (pivot, *_) = (p for p in self.mechanism.links[port.link] if GROUND in self.holders[p])
            self.place(port.link, Frame(self.nodes[pivot], ORIGIN, drive))
        elif port.slider and slider and GROUND in (slider.link, slider.guide):
            link, sense = (slider.link, 1) if slider.guide == GROUND else (slider.guide, -1)
            node = self.nodes[self.mechanism.links[link][0]]
            self._push(node, port.slider, sense, drive)
            self.place(link, self.frames[GROUND]._replace(anchor=node))
        else:
            self.cylinders[port] = drive

    def _push(self, node: int, slider: str, sense: int, drive: int) -> int:
        """Move a node from where it is drawn by the actuator's travel."""
        behind = self.helper(node)
        self.aim(behind, slider, -sense * self.size)
        if along := self.mechanism.sliders[slider].along:
            tail, head = (self.nodes[point] for point in along)
            self.gauges.append(Gauge(behind, tail, head, -sense * self.size))
        return self.carry(node, Frame(self.step(op.FIX, behind), ORIGIN, drive))

    def _extended(self, base: int, node: int, port: Port) -> int:
        """A copy of a cylinder's end, which moves by its travel straight away from `base`."""
        w, head, drive = (
            self.drawn[node] - self.drawn[base],
            self.helper(node),
            self.cylinders[port],
        )
        if self.mechanism.led_by(
            port
        ).reads_length:  # wherever its mounts are, an input is one length
            behind, aim = self.helper(base), abs(w) - self.size
            self.gauges.append(Gauge(drive, base, node, 0.0, 1 / self.size))
        else:
            behind, aim = self.helper(node), -self.size
        self.gauges.append(Gauge(behind, base, node, aim))
        self.drawn[behind] += aim * w / abs(w)
        return self.carry(head, Frame(self.step(op.FIX, behind), ORIGIN, drive))

    def _ties(self, link: str) -> list[Tie]:
        ties = [Tie(p) for p in self.mechanism.links[link] if self.nodes[p] in self.known]
        for name, other in self._sliders(link):
            if other in self.frames:
                ties.append(Tie(name, other))
        return ties

    def _sliders(self, link: str) -> list[tuple[str, str]]:
        """The sliders of a link, each with the link on its other side."""
        return [
            (name, slider.guide if slider.link == link else slider.link)
            for name, slider in self.mechanism.sliders.items()
            if link in (slider.link, slider.guide) and all(p.slider != name for p in self.cylinders)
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
                for port in self.cylinders:
                    if self._through_cylinder(port, link, tie, point, hanging):
                        del self.cylinders[port]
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

    def _next_group(self) -> bool:
        ties = {link: self._ties(link) for link in self.mechanism.links if link not in self.frames}
        pivots = {k: own[0].joint for k, own in ties.items() if len(own) == 1 and not own[0].host}
        if group := tear(self, pivots, [link for link in ties if not ties[link]]):
            self.groups.append(group)
        return bool(group)

    def _pinned(self, point: str, ties: dict[str, Tie]) -> None:
        kind = ("RRR", "RRP", "PRP")[sum(bool(tie.host) for tie in ties.values())]
        loci = [self.locus(tie) for tie in ties.values()]
        self.cross(self.nodes[point], loci, point, kind, list(ties))
        for link, tie in ties.items():
            self.hang(link, tie, self.nodes[point])

    def _sliding(self, slider: str, link: str, pin: Tie, other: str, tie: Tie) -> None:
        pivot = self.nodes[pin.joint]
        if tie.host:  # a yoke: neither link turns on the host, so only the yoke's place is open
            self.place(link, self.frames[tie.host]._replace(anchor=pivot))
            node = self.nodes[self.mechanism.links[other][0]]
            loci = [self.locus(tie), self.locus(Tie(slider, link))]
            self.cross(node, loci, slider, "RPP", [link, other])
            self.hang(other, tie, node)
        else:  # a node one step along the guide swings until the other pivot is as far off it
            node, far = self.helper(pivot, slider), self.nodes[tie.joint]
            loci = [self.locus(pin), (op.LINE, pivot, pivot, far)]
            self.cross(node, loci, slider, "RPR", [link, other])
            self.hang(link, pin, node)
            self.place(other, Frame(far, pivot, node))

    def _through_cylinder(
        self, port: Port, link: str, tie: Tie, point: str, hanging: dict[str, Tie]
    ) -> bool:
        """Solve a link that a cylinder pushes at `point`. The cylinder then follows as an RPR."""
        node = self.nodes[point]
        if not port.slider:
            others = set(port.between or ()) - {point}
            if len(others) > 1 or (base := self.nodes[others.pop()]) not in self.known:
                return False
            self._strut(point, base, self._extended(base, node, port), [link], tie)
            return True
        slider = self.mechanism.sliders[port.slider]
        for near, far, sense in (slider.link, slider.guide, 1), (slider.guide, slider.link, -1):
            pushes = near in self.holders[point] and link not in (near, far)
            if pushes and far in hanging and not hanging[far].host:
                base = self.nodes[hanging[far].joint]
                if self.mechanism.led_by(port).reads_length:
                    head = self._extended(base, node, port)
                else:
                    head = self._push(self.helper(node), port.slider, sense, self.cylinders[port])
                self._strut(point, base, head, [near, link], tie)
                return True
        return False

    def _strut(self, point: str, base: int, head: int, links: list[str], tie: Tie) -> None:
        """A copy of the cylinder that extends but never turns gives its length."""
        tail = self.step(op.FIX, self.helper(base))
        loci = [(op.STRUT, base, tail, head), self.locus(tie)]
        self.cross(self.nodes[point], loci, point, "RRP" if tie.host else "RRR", links)
        self.hang(links[-1], tie, self.nodes[point])

    def _output_track(
        self, tracks: dict[str, tuple[int, int, int, int]]
    ) -> tuple[int, int, int, int] | None:
        output = self.mechanism.output
        if output and output.between:
            head, tail = (self.nodes[point] for point in output.between)
            return head, tail, tail, head
        if output and output.along is not None:
            node = self.nodes[output.point or ""]
            under, ahead = (self.step(op.FIX, self.helper(node)) for _ in range(2))
            self.drawn[ahead] += cmath.rect(self.size, math.radians(output.along))
            return node, under, under, ahead
        return tracks[output.slider] if output and output.slider else None

    def _track(self, name: str) -> tuple[int, int, int, int]:
        node = self.nodes[self.mechanism.slider_point(name)]
        guide = self.mechanism.sliders[name].guide
        under, ahead = self.helper(node), self.helper(node, name)
        for helper in under, ahead:
            if guide in self.unsolved:
                self.loose[helper] = guide
            else:
                self.carry(helper, self.frames[guide])
        return node, under, under, ahead

    def _leave(self, link: str) -> None:
        """Give a frame to a link that Newton's method will move."""
        nodes = [self.nodes[point] for point in self.mechanism.links[link]]
        head = self.helper(nodes[0])
        self.drawn[head] += self.size
        self.frames[link] = Frame(nodes[0], nodes[0], head)
        self.loose |= {node: link for node in (*nodes, head) if node not in self.known}
