"""The steps by which an input moves a link. Each input has a dial, a node that its caller sets."""

from dataclasses import dataclass

from studio.kinematics.planar.assur.plan import AxisFollower, Frame, Pointer
from studio.kinematics.planar.assur.scaffold import Scaffold
from studio.kinematics.planar.assur.steps import ORIGIN
from studio.kinematics.planar.model.coordinates import Coordinate, Distance, Offset, Turn
from studio.kinematics.planar.model.drawing import GROUND


@dataclass(frozen=True)
class Driver:
    coordinate: Coordinate
    dial: int
    mounts: tuple[str, str] | None  # of a cylinder whose reading is the distance between them

    def partner(self, link: str) -> str | None:
        """The link that a driven joint makes one body with this one. A cylinder alone makes none."""
        if isinstance(self.coordinate, Distance):
            return None
        ends = self.coordinate.link, self.coordinate.base
        return ends[1 - ends.index(link)] if link in ends else None

    def move(self, scaffold: Scaffold, host: str) -> str:
        """Place the partner of a link that has been placed, and return its name."""
        link = self.partner(host)
        assert link
        sense = 1 if host == self.coordinate.base else -1
        if isinstance(self.coordinate, Turn):
            scaffold.place(link, self._turned(scaffold, self.coordinate, host, sense))
        else:
            scaffold.place(link, self._slid(scaffold, link, host, sense))
        return link

    def _turned(self, scaffold: Scaffold, turn: Turn, host: str, sense: int) -> Frame:
        pivot = scaffold.nodes[turn.pivot or ""]
        crank = Frame(pivot, ORIGIN, self.dial)
        if turn.base == GROUND:
            return crank
        frame = scaffold.frames[host]
        pivot = scaffold.carry(scaffold.helper(pivot), frame)
        hosts_turn = Frame(ORIGIN, ORIGIN, scaffold.rotor(frame))
        rotor = scaffold.rotate(scaffold.constant(1), hosts_turn, scaffold.rotor(crank), sense)
        return Frame(pivot, ORIGIN, rotor)

    def _slid(self, scaffold: Scaffold, link: str, host: str, sense: int) -> Frame:
        frame = scaffold.frames[host]
        node = scaffold.nodes[scaffold.mechanism.links[link][0]]
        if host == GROUND:
            return frame._replace(anchor=self.pushed(scaffold, node, sense))
        # The travel is found as if the host stood still, and is then turned with the host.
        if self.mounts:
            base, end = (scaffold.nodes[point] for point in self.mounts[::sense])
            moved = self.extended(scaffold, base, end)
        else:
            end, moved = node, self.pushed(scaffold, scaffold.helper(node), sense)
        under = scaffold.carry(scaffold.helper(node), frame)
        travel = Frame(under, scaffold.fix(scaffold.helper(end)), moved)
        anchor = scaffold.rotate(scaffold.helper(node), travel, scaffold.rotor(frame))
        return frame._replace(anchor=anchor)

    def pushed(self, scaffold: Scaffold, node: int, sense: int) -> int:
        """Move a node from where it is drawn by a slider's travel."""
        assert isinstance(self.coordinate, Offset)
        axis, behind = self.coordinate.axis, scaffold.helper(node)
        scaffold.aim(behind, axis, -sense * scaffold.size)
        if axis.along:
            tail, head = (scaffold.nodes[point] for point in axis.along)
            scaffold.followers.append(AxisFollower(behind, tail, head, -sense * scaffold.size))
        else:
            scaffold.pointers.append(Pointer(axis.name, node, behind))
        return scaffold.carry(node, Frame(scaffold.fix(behind), ORIGIN, self.dial))

    def extended(self, scaffold: Scaffold, base: int, node: int) -> int:
        """A copy of a cylinder's end, which moves by its travel straight away from `base`."""
        w = scaffold.drawn[node] - scaffold.drawn[base]
        head = scaffold.helper(node)
        if self.mounts:  # wherever a design puts its mounts, one input is one length
            behind, aim = scaffold.helper(base), abs(w) - scaffold.size
            scaffold.followers.append(AxisFollower(self.dial, base, node, 0.0, 1 / scaffold.size))
        else:
            behind, aim = scaffold.helper(node), -scaffold.size
        scaffold.followers.append(AxisFollower(behind, base, node, aim))
        scaffold.drawn[behind] += aim * w / abs(w)
        return scaffold.carry(head, Frame(scaffold.fix(behind), ORIGIN, self.dial))


def move_partners(scaffold: Scaffold, waiting: list[Driver]) -> list[str]:
    """Place each link that a driven joint ties to a placed one. Those drivers leave `waiting`."""
    for driver in waiting:
        for host in scaffold.frames:
            if (partner := driver.partner(host)) and partner not in scaffold.frames:
                waiting.remove(driver)
                return [driver.move(scaffold, host), *move_partners(scaffold, waiting)]
    return []
