"""Finds the next dyad, or the next link that a cylinder pushes, and adds its closed form to a plan."""

from typing import NamedTuple

from studio.kinematics.planar.assur import steps as op
from studio.kinematics.planar.assur.driving import Driver
from studio.kinematics.planar.assur.plan import Dyad, Frame
from studio.kinematics.planar.assur.scaffold import Scaffold
from studio.kinematics.planar.assur.steps import ORIGIN, Locus
from studio.kinematics.planar.model.coordinates import Coordinate, Distance, GuideAxis, Offset


class Tie(NamedTuple):
    """How a link hangs on what is placed: by a pin, or by sliding along an axis on `host`."""

    joint: str
    host: str | None = None
    axis: GuideAxis | None = None


class DyadFinder:
    def __init__(self, scaffold: Scaffold, waiting: list[Driver]) -> None:
        self.scaffold, self.waiting = scaffold, waiting
        self.mechanism, self.nodes = scaffold.mechanism, scaffold.nodes
        self.free = {joint: joint.free(self.mechanism) for joint in self.mechanism.listed_joints}

    def add_next(self) -> bool:
        """Return whether there was one."""
        hanging = self._hanging()
        for link, tie in hanging.items():
            for point in self.mechanism.links[link]:
                if not self.scaffold.is_known(point) and self._meet_at(point, link, hanging):
                    return True
            for slide in self._ties_of(link):
                if slide.axis and slide.host in hanging and not tie.host:
                    self._sliding(slide, link, tie, hanging[slide.host])
                    return True
        return False

    def _ties_of(self, link: str) -> list[Tie]:
        """Its listed joints that no input drives. Those with no axis are in no dyad."""
        driven: list[Coordinate | None] = [driver.coordinate for driver in self.waiting]
        return [
            Tie(
                joint.name,
                joint.base if joint.link == link else joint.link,
                free.axis if isinstance(free, Offset) else None,
            )
            for joint, free in self.free.items()
            if link in (joint.link, joint.base) and free not in driven
        ]

    def _hanging(self) -> dict[str, Tie]:
        """The links that have one freedom left, each with its only tie."""
        placed, hanging = self.scaffold.frames, {}
        for link in (link for link in self.mechanism.links if link not in placed):
            ties = [Tie(p) for p in self.mechanism.links[link] if self.scaffold.is_known(p)]
            ties += [tie for tie in self._ties_of(link) if tie.host in placed]
            if len(ties) == 1 and (ties[0].axis or not ties[0].host):
                hanging[link] = ties[0]
        return hanging

    def _meet_at(self, point: str, link: str, hanging: dict[str, Tie]) -> bool:
        for driver in self.waiting:
            if self._pushed(driver, link, point, hanging):
                self.waiting.remove(driver)
                return True
        for other in self.scaffold.holders[point]:
            if other != link and other in hanging:
                self._pinned(point, {link: hanging[link], other: hanging[other]})
                return True
        return False

    def _pinned(self, point: str, ties: dict[str, Tie]) -> None:
        kind = ("RRR", "RRP", "PRP")[sum(bool(tie.host) for tie in ties.values())]
        loci = [self._locus(tie) for tie in ties.values()]
        self._cross(self.nodes[point], loci, point, kind, list(ties))
        for link, tie in ties.items():
            self._hang(link, tie, self.nodes[point])

    def _sliding(self, slide: Tie, link: str, pin: Tie, tie: Tie) -> None:
        """`link` hangs by `pin` and slides on another link, which hangs by `tie`."""
        scaffold, pivot, other = self.scaffold, self.nodes[pin.joint], slide.host or ""
        if tie.host:  # a yoke: neither link turns on the host, so only the yoke's place is open
            scaffold.place(link, scaffold.frames[tie.host]._replace(anchor=pivot))
            node = self.nodes[self.mechanism.links[other][0]]
            loci = [self._locus(tie), self._locus(slide._replace(host=link))]
            self._cross(node, loci, slide.joint, "RPP", [link, other])
            self._hang(other, tie, node)
        else:  # a node one step along the guide swings until the other pivot is as far off it
            node, far = scaffold.helper(pivot, slide.axis), self.nodes[tie.joint]
            loci = [self._locus(pin), (op.LINE, pivot, pivot, far)]
            self._cross(node, loci, slide.joint, "RPR", [link, other])
            self._hang(link, pin, node)
            scaffold.place(other, Frame(far, pivot, node))

    def _pushed(self, driver: Driver, link: str, point: str, hanging: dict[str, Tie]) -> bool:
        """Solve a link that a cylinder pushes at `point`. A barrel and piston then follow as an RPR."""
        scaffold, node, driven = self.scaffold, self.nodes[point], driver.coordinate
        if isinstance(driven, Distance):
            mount = {driven.head: driven.tail, driven.tail: driven.head}.get(point)
            if not mount or not scaffold.is_known(mount):
                return False
            head = driver.extended(scaffold, self.nodes[mount], node)
            self._strut(point, self.nodes[mount], head, [link], hanging[link])
            return True
        if not isinstance(driven, Offset):
            return False
        for near, far, sense in (driven.link, driven.base, 1), (driven.base, driven.link, -1):
            pushes = near in scaffold.holders[point] and link not in (near, far)
            if pushes and far in hanging and not hanging[far].host:
                base = self.nodes[hanging[far].joint]
                if driver.mounts:
                    head = driver.extended(scaffold, base, node)
                else:
                    head = driver.pushed(scaffold, scaffold.helper(node), sense)
                self._strut(point, base, head, [near, link], hanging[link])
                return True
        return False

    def _strut(self, point: str, base: int, head: int, links: list[str], tie: Tie) -> None:
        """A copy of the cylinder that extends but never turns gives its length."""
        tail = self.scaffold.fix(self.scaffold.helper(base))
        loci = [(op.STRUT, base, tail, head), self._locus(tie)]
        self._cross(self.nodes[point], loci, point, "RRP" if tie.host else "RRR", links)
        self._hang(links[-1], tie, self.nodes[point])

    def _locus(self, tie: Tie) -> Locus:
        if not tie.host:
            return (op.CIRCLE, self.nodes[tie.joint], ORIGIN, ORIGIN)
        frame = self.scaffold.frames[tie.host]
        ahead = self.scaffold.carry(self.scaffold.helper(frame.anchor, tie.axis), frame)
        return (op.LINE, frame.anchor, frame.anchor, ahead)

    def _cross(self, node: int, loci: list[Locus], joint: str, kind: str, links: list[str]) -> None:
        one, two = sorted(loci, key=lambda locus: (op.STRUT, op.CIRCLE, op.LINE).index(locus[0]))
        lines = (one[0] == op.LINE) + (two[0] == op.LINE)
        self.scaffold.step((op.CIRCLES, op.CIRCLE_LINE, op.LINES)[lines], node, one, two)
        self.scaffold.dyads.append(Dyad(joint, kind, tuple(links), len(self.scaffold.steps) - 1))

    def _hang(self, link: str, tie: Tie, node: int) -> None:
        """Place a link, now that `node` on it is known too."""
        if tie.host:
            self.scaffold.place(link, self.scaffold.frames[tie.host]._replace(anchor=node))
        else:
            self.scaffold.place(link, Frame(self.nodes[tie.joint], self.nodes[tie.joint], node))
