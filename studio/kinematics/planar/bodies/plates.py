"""The room that a linkage's parts take up: a plate for each moving link, and the posts that join them.

A post is a pin, or the tongue of a slider's block, which runs in a slot in its guide.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from studio.core.arrays import Complexes
from studio.geometry.pieces import FIXED, Corner, Gap, Piece
from studio.kinematics.planar.assur.plan import Plan
from studio.kinematics.planar.model.drawing import GROUND
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.kinematics.planar.model.stock import Stock

TONGUE = 0.5  # widths, from a slider's point to the centre of each end of its tongue
SLOTTED = 1.6  # a link with a slot is this many times as wide


class Post(NamedTuple):
    name: str
    links: tuple[str, ...]
    piece: Piece
    is_pin: bool = True

    def __str__(self) -> str:
        return f"pin {self.name}" if self.is_pin else f"slider {self.name}"


Part = str | Post  # a link's plate goes by its name


@dataclass(frozen=True)
class Plates:
    mechanism: Mechanism
    plan: Plan
    stock: Stock

    @cached_property
    def links(self) -> list[str]:
        return [link for link in self.mechanism.links if link != GROUND]

    def holes(self, link: str) -> list[str]:
        points, holders = self.mechanism.links[link], self.mechanism.holders
        return [p for p in points if p != self.stock.carried or holders(p)[1:]] or list(points)

    def dot(self, point: str, radius: float = 0.0) -> Piece:
        link = self.mechanism.holders(point)[0]
        return Piece((Corner(self.plan.nodes[point]),), radius, link=link, is_pin=True)

    def ends(self, slider: str, of_slot: bool) -> tuple[Corner, ...]:
        """The centres of the two ends of a slider's tongue, or of its slot."""
        point, under, tail, head = self.plan.track(
            self.mechanism.sliders[slider].free(self.mechanism)
        )
        frame = (under, tail, head, point) if of_slot else (point, tail, head, FIXED)
        return tuple(Corner(*frame, end * TONGUE * self.stock.link_width) for end in (-1, 1))

    def corners(self, link: str) -> list[Corner]:
        """A plate is their hull, grown by its `radius`."""
        corners = [Corner(self.plan.nodes[point]) for point in self.holes(link)]
        for name, slider in self.mechanism.sliders.items():
            if link in (slider.link, slider.guide) and self.stock.link_width:
                corners += self.ends(name, link == slider.guide)
        return corners

    def radius(self, link: str) -> float:
        has_slot = any(slider.guide == link for slider in self.mechanism.sliders.values())
        return self.stock.link_width / 2 * (SLOTTED if has_slot else 1)

    def pieces(self, part: Part, grown: float = 0.0) -> list[Piece]:
        """Triangles cover a hull, whichever of its points are outermost."""
        if isinstance(part, Post):
            return [part.piece._replace(radius=part.piece.radius + grown)]
        first, *rest = self.corners(part)
        fan = combinations(rest, min(len(rest), 2))
        return [Piece((first, *others), self.radius(part) + grown, link=part) for others in fan]

    @cached_property
    def posts(self) -> list[Post]:
        mechanism, stock = self.mechanism, self.stock
        posts = [
            Post(point, tuple(links), self.dot(point, stock.pin_diameter / 2))
            for point in mechanism.points
            if (links := mechanism.holders(point))[1:]
        ]
        for name, slider in mechanism.sliders.items():
            tongue = Piece(self.ends(name, False), stock.link_width / 2, link=slider.link)
            posts.append(Post(name, (slider.link, slider.guide), tongue, False))
        return posts

    def gap(self, one: Part, other: Part) -> Gap:
        """What is left between two parts, beyond the clearance."""
        return [(a, b) for a in self.pieces(one, self.stock.clearance) for b in self.pieces(other)]

    @cached_property
    def neighbours(self) -> list[tuple[Post, Post]]:
        """Posts that go through one plate, so that they must stay apart in any stack."""
        found = []
        for one, other in combinations(self.posts, 2):
            shared = set(one.links) & set(other.links)
            if other.is_pin:
                shared -= {GROUND}  # pivots may share an axis, one on each frame
            else:  # a tongue is one with its block
                shared &= {other.links[1]}
            if shared:
                found.append((one, other))
        return found


def placed(corners: Sequence[Corner], nodes: Complexes, swept: Complexes) -> Complexes:
    """(pose, corner), for `nodes` (node, pose). Slots are long enough for the poses of `swept`."""
    places = []
    for anchor, tail, head, follows, arm in corners:
        if follows != FIXED:
            travel = (swept[follows] - swept[anchor]) / np.sign(swept[head] - swept[tail])
            arm += travel.real.max() if arm.real > 0 else travel.real.min()
        places.append(nodes[anchor] + arm * np.sign(nodes[head] - nodes[tail]))
    return np.column_stack(places)
