"""Finds the smallest set of links that the placed ones hold still: the next Assur group."""

from collections import Counter

from studio.kinematics.planar.assur.driving import Driver
from studio.kinematics.planar.assur.scaffold import Scaffold
from studio.kinematics.planar.model.coordinates import Coordinate, Distance

MOST_SETS = 2000  # of one size. Past this, all the links that are left are solved together.

Links = frozenset[str]


def is_within(scaffold: Scaffold, coordinate: Coordinate, links: Links) -> bool:
    """Whether a coordinate is still open, and is settled once these links are placed too."""
    ends = [{coordinate.link}, {coordinate.base}]
    if isinstance(coordinate, Distance):  # any link that holds a mount will do
        ends = [set(scaffold.holders[point]) for point in (coordinate.head, coordinate.tail)]
    waiting = [end for end in ends if not end & scaffold.frames.keys()]
    return bool(waiting) and all(end & links for end in waiting)


def next_group(scaffold: Scaffold, drivers: list[Driver]) -> list[str]:
    mechanism = scaffold.mechanism
    left = [link for link in mechanism.links if link not in scaffold.frames]
    equations = [held for joint in mechanism.listed_joints for held in joint.held(mechanism)]
    equations += [driver.coordinate for driver in drivers]

    def freedoms(links: Links) -> int:
        points = Counter(point for link in links for point in mechanism.links[link])
        pins = sum(points.values()) - sum(not scaffold.is_known(point) for point in points)
        return 3 * len(links) - 2 * pins - sum(is_within(scaffold, c, links) for c in equations)

    joined = {frozenset([c.link, c.base]) for c in equations}
    neighbours = {
        link: [k for k in left if mechanism.shared_point(link, k) or {link, k} in joined]
        for link in left
    }
    sets = [frozenset([link]) for link in left]
    while 0 < len(sets) <= MOST_SETS:
        for links in sets:
            if freedoms(links) == 0:
                return [link for link in left if link in links]
        grown = (
            links | {other}
            for links in sets
            for link in sorted(links)
            for other in neighbours[link]
            if other not in links
        )
        sets = list(dict.fromkeys(grown))
    return left
