"""Turns an Assur group into few unknowns and as many equations.

Its links are hung one after another, each on a pin that is placed, with its turn as an unknown. A link
that has only two pins is left out where both are placed: it just keeps them apart. Each joint that
is not used for hanging gives its own equations. So a Stephenson-II has two unknowns.
"""

from studio.kinematics.planar.assur import steps as op
from studio.kinematics.planar.assur.driving import Driver, move_partners
from studio.kinematics.planar.assur.groups import is_within
from studio.kinematics.planar.assur.plan import AssurGroup, Bar, Frame, Unknown
from studio.kinematics.planar.assur.scaffold import Scaffold
from studio.kinematics.planar.assur.steps import ORIGIN, Locus
from studio.kinematics.planar.model.coordinates import Coordinate, Distance, Offset, Turn
from studio.kinematics.planar.model.drawing import GROUND


def tear(scaffold: Scaffold, links: list[str], waiting: list[Driver]) -> AssurGroup:
    """Add a group's steps to the plan. The drivers that act within it leave `waiting`."""
    drivers = [d for d in waiting if is_within(scaffold, d.coordinate, frozenset(links))]
    waiting[:] = [driver for driver in waiting if driver not in drivers]
    return _Tearing(scaffold, links, drivers).group()


class _Tearing:
    def __init__(self, scaffold: Scaffold, links: list[str], drivers: list[Driver]) -> None:
        self.scaffold, self.mechanism = scaffold, scaffold.mechanism
        self.links, self.drivers = links, drivers
        self.driven = [driver.coordinate for driver in drivers]
        self.held = [
            held
            for joint in self.mechanism.listed_joints
            if joint.free(self.mechanism) not in self.driven
            for held in joint.held(self.mechanism)
            if is_within(scaffold, held, frozenset(links))
        ]
        self.pins = {link: self._pins_of(link) for link in links}
        self.start = len(scaffold.steps)
        self.unknowns: list[Unknown] = []
        self.shifts: dict[int, tuple[int, int]] = {}  # the lever of each dial that slides
        self.equations: list[tuple[int, Locus]] = []
        self.bars: list[Bar] = []
        self.hung_bars: list[Bar] = []

    def _pins_of(self, link: str) -> list[str]:
        """The points at which the group, a cylinder or a placed link acts on it."""
        mounts = {p for c in self.driven if isinstance(c, Distance) for p in (c.head, c.tail)}
        return [
            point
            for point in self.mechanism.links[link]
            if self.scaffold.is_known(point)
            or point in mounts
            or len(set(self.scaffold.holders[point]) & set(self.links)) > 1
        ]

    def _is_bar(self, link: str) -> bool:
        joints = [c for c in self.held + self.driven if not isinstance(c, Distance)]
        return len(self.pins[link]) == 2 and all(link not in (c.link, c.base) for c in joints)

    def group(self) -> AssurGroup:
        scaffold, left = self.scaffold, self.links
        bars: dict[str, Frame] = {}
        while left := [link for link in left if link not in scaffold.frames and link not in bars]:
            placed = {link: list(filter(scaffold.is_known, self.pins[link])) for link in left}
            if closed := [link for link in left if self._is_bar(link) and placed[link][1:]]:
                bars |= {link: self._keep_apart(link, *placed[link]) for link in closed}
            else:
                link = min(left, key=lambda link: (not placed[link], self._is_bar(link)))
                self._hang(link, placed[link])
        for coordinate in self.held:
            self._hold(coordinate)
        for driver in self.drivers:
            self._strut(driver)
        steps = range(self.start, len(scaffold.steps))
        self._find_levers(steps)
        for link, frame in bars.items():
            scaffold.place(link, frame)
        return AssurGroup(
            links=tuple(self.links),
            steps=steps,
            unknowns=self.unknowns,
            equations=self.equations,
            bars=self._all_bars(),
            driven=self.driven,
        )

    def _all_bars(self) -> list[Bar]:
        """Any equation shows where a group locks, so one stands in if there is no bar."""
        if self.bars or self.hung_bars or not self.equations:
            return self.bars + self.hung_bars
        node, (_, anchor, _, _) = self.equations[0]
        return [Bar(self.links[0], node, anchor, equation=0)]

    def _name(self, link: str, pin: str) -> str:
        """A bar's angle is named after the pin that is placed last, unless another has that name."""
        return link if any(bar.joint == pin for bar in self.bars + self.hung_bars) else pin

    def _unknown(self, is_turn: bool) -> int:
        self.unknowns.append(Unknown(self.scaffold.dial(), is_turn, {}))
        return self.unknowns[-1].dial

    def _equation(self, node: int, locus: Locus, joint: str | None = None) -> None:
        if joint:
            self.bars.append(Bar(joint, node, locus[1], equation=len(self.equations)))
        self.equations.append((node, locus))

    def _hang(self, link: str, placed: list[str]) -> None:
        scaffold, nodes = self.scaffold, self.scaffold.nodes
        anchor = nodes[placed[0]] if placed else self._floating(self.mechanism.links[link][0])
        known = set(scaffold.known)
        scaffold.place(link, Frame(anchor, ORIGIN, self._unknown(is_turn=True)))
        if placed and self._is_bar(link):
            (end,) = set(self.pins[link]) - set(placed)
            name = self._name(link, end)
            self.hung_bars.append(Bar(name, nodes[end], anchor, unknown=len(self.unknowns) - 1))
        for point in placed[1:]:
            self._join(link, point)
        known |= {nodes[point] for point in self.pins[link]}
        motors = [c for c in self.driven if isinstance(c, Turn)]
        hinges = {(motor.pivot, end) for motor in motors for end in (motor.link, motor.base)}
        for partner in move_partners(scaffold, self.drivers):
            for point in self.pins[partner]:
                if nodes[point] in known and (point, partner) not in hinges:
                    self._join(partner, point)
            known |= {nodes[point] for point in self.pins[partner]}

    def _floating(self, point: str) -> int:
        """A copy of a point that two unknowns shift in x and y, for a link with no pin to hang on."""
        scaffold, size = self.scaffold, self.scaffold.size
        node = scaffold.helper(scaffold.nodes[point])
        scaffold.drawn[node] -= size * (1 + 1j)
        scaffold.fix(node)
        for way in size, 1j * size:
            moved, dial = scaffold.helper(node), self._unknown(is_turn=False)
            scaffold.drawn[moved] += way
            self.shifts[dial] = ORIGIN, scaffold.fix(scaffold.constant(-1j * way))
            node = scaffold.carry(moved, Frame(node, ORIGIN, dial))
        return node

    def _join(self, link: str, point: str) -> None:
        """A link's own copy of a pin must lie where the pin is."""
        scaffold, pin = self.scaffold, self.scaffold.nodes[point]
        copy = scaffold.carry(scaffold.helper(pin), scaffold.frames[link])
        north = scaffold.fix(scaffold.constant(1j * scaffold.size))
        for axis in scaffold.frames[GROUND].head, north:
            self._equation(copy, (op.LINE, pin, ORIGIN, axis))

    def _keep_apart(self, link: str, one: str, other: str) -> Frame:
        order = [step[op.NODE] for step in self.scaffold.steps]
        first, last = sorted((one, other), key=lambda p: order.index(self.scaffold.nodes[p]))
        tail, head = self.scaffold.nodes[first], self.scaffold.nodes[last]
        self._equation(head, (op.CIRCLE, tail, ORIGIN, ORIGIN), self._name(link, last))
        return Frame(tail, tail, head)

    def _hold(self, coordinate: Coordinate) -> None:
        scaffold = self.scaffold
        if isinstance(coordinate, Offset):
            assert coordinate.across
            node, under, tail, head = scaffold.track(coordinate)
            self._equation(node, (op.LINE, under, tail, head), coordinate.axis.name)
        else:
            assert isinstance(coordinate, Turn)
            own = scaffold.rotor(scaffold.frames[coordinate.link], scaffold.size)
            bases = scaffold.rotor(scaffold.frames[coordinate.base], scaffold.size)
            self._equation(own, (op.LINE, ORIGIN, ORIGIN, bases))

    def _strut(self, driver: Driver) -> None:
        """A driven joint that is still left would hold one body to itself, which `checks` refuses."""
        scaffold, driven = self.scaffold, driver.coordinate
        if isinstance(driven, Distance):
            base, node = scaffold.nodes[driven.tail], scaffold.nodes[driven.head]
            head = driver.extended(scaffold, base, node)
            locus = op.STRUT, base, scaffold.fix(scaffold.helper(base)), head
            self._equation(node, locus, f"{driven.tail}-{driven.head}")

    def _find_levers(self, steps: range) -> None:
        """A node moves as its anchor does, and then about that as its link turns."""
        turning = {unknown.dial: unknown for unknown in self.unknowns}
        for step in (self.scaffold.steps[k] for k in steps):
            node, (_, anchor, _, head) = step[op.NODE], step[op.FIRST : op.SECOND]
            for unknown in self.unknowns:
                if anchor in unknown.levers:
                    unknown.levers[node] = unknown.levers[anchor]
            if own := turning.get(head) or turning.get(step[op.SECOND + 1]):
                pivot = own.levers.get(anchor, (anchor, anchor))[0]
                own.levers[node] = self.shifts.get(head, (pivot, node))
                turning[node] = own
