"""[[space]]: some parts keep inside a region, or outside it."""

from collections.abc import Sequence
from typing import Self

import numpy as np

from studio.core.analyses import Approach
from studio.core.arrays import Floats
from studio.core.errors import InputError, suggest
from studio.core.results.linkage import LinkageDescription
from studio.files.names import meant
from studio.files.regions import corners_of
from studio.geometry.gaps import COLUMNS, DISTANCE, EARLY, PAIR
from studio.geometry.outlines import convex_pieces, hull
from studio.geometry.pieces import Corner, Gap, Piece
from studio.kinematics.planar.bodies.plates import Plates
from studio.kinematics.planar.model.drawing import GROUND
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.tasks.linkage.evaluation.configuration import Configuration
from studio.tasks.linkage.evaluation.evaluator import Evaluator
from studio.tasks.linkage.evaluation.figures import Figures
from studio.tasks.linkage.evaluation.rules import RECHECK, Rule, Sweep
from studio.tasks.linkage.keys.linkage import LinkageKeys
from studio.tasks.linkage.keys.space import SpaceTable
from studio.tasks.linkage.layouts.layout import SPAN, Layout
from studio.tasks.linkage.layouts.room import Room
from studio.tasks.linkage.limits.gaps import GapLimit
from studio.tasks.linkage.limits.roles import Advising, Checking, Confining, Describing
from studio.tasks.linkage.targets.base import Target

MOST_ROWS = 8  # for one part and sector: past this, neighbouring pieces share a row


def _rows(parts: Sequence[Sequence[Piece]], obstacles: Sequence[Piece]) -> list[Gap]:
    count = min(len(obstacles), MOST_ROWS)
    groups = [
        obstacles[k * len(obstacles) // count : (k + 1) * len(obstacles) // count]
        for k in range(count)
    ]
    return [[(a, b) for a in part for b in group] for part in parts for group in groups]


class Space(GapLimit, Confining, Checking, Describing, Advising):
    key = "space"

    def __init__(self, table: SpaceTable, keys: LinkageKeys, target: Target, number: int) -> None:
        super().__init__(table, keys, target)
        self.table, self.region = table, table.region()
        self.name = f"space {number}"
        self.place, self.is_inside = f"space[{number}]", table.keep == "inside"
        self.needs_last_target = table.when == "last"
        if table.what in ("body", "body-pins") and not target.floating:
            raise InputError(
                f"{self.place}.what: only a motion or a path has a body. Choose another."
            )
        if table.what == "body" and not (keys.body and keys.body.outline):
            raise InputError(f"{self.place}.what: there is no body. Give `outline` under [body].")
        if self.needs_last_target and target.inputs is None and keys.constraints.full_turn:
            raise InputError(
                f"{self.place}.when: on a full turn, the last target has no set input. "
                "Give the target `timing`."
            )

    @classmethod
    def given(cls, keys: LinkageKeys, target: Target) -> Sequence[Self]:
        return [cls(table, keys, target, k) for k, table in enumerate(keys.space, 1)]

    def _named(self, drawing: Mechanism) -> tuple[list[str], list[str]]:
        """The links and the points that it is about."""
        what, links = self.table.what, drawing.links
        points = sorted({point for held in links.values() for point in held})
        if isinstance(what, list):
            names = [meant(name, [*links, *points]) for name in what]
            for name in set(names) - {*links, *points}:
                remedy = suggest(name, [*links, *points])
                raise InputError(f"{self.place}.what: there is no link or point '{name}'. {remedy}")
            return [name for name in names if name in links], [n for n in names if n not in links]
        pins = [point for point in points if drawing.holders(point)[1:]]
        if what == "links":
            return [link for link in links if link != GROUND], []
        holder = {"pivots": GROUND, "body-pins": what == "body-pins" and drawing.output_link}.get(
            what
        )
        return [], [pin for pin in pins if what != "body" and (not holder or pin in links[holder])]

    def _radii(self, plates: Plates) -> dict[str, float]:
        """The points that it holds, each with the room that it needs around it."""
        links, points = self._named(plates.mechanism)
        radii = dict.fromkeys(points, 0.0)
        for link in sorted(links, key=plates.radius):
            radii |= dict.fromkeys(plates.holes(link), plates.radius(link))
        return radii

    def _plates(self, layout: Layout) -> Plates:
        return Plates(layout.drawing, layout.plan, self.keys.stock(layout.drawing))

    def confine(self, room: Room) -> None:
        def held(drawing: Mechanism) -> list[str]:
            links, points = self._named(drawing)
            points += [p for link in links for p in drawing.links[link]]
            fixed = [point for point in points if point in drawing.links[GROUND]]
            carried = self.keys.stock(drawing).carried
            return fixed if self.table.when == "last" else [p for p in points if p != carried]

        room.is_placed, room.landmark = True, complex(*np.mean(self.region.box, axis=1))
        room.hints.append(float(np.ptp(self.region.box, axis=1).max()) / 3)
        if self.is_inside:
            room.homes.append((self.region.box, held))

    def check(self, layout: Layout) -> None:
        for point, radius in self._radii(self._plates(layout)).items():
            if (at := layout.settled.get(point)) is None:
                continue
            short = radius + self.pivot_allowance(is_plate=bool(radius))
            short -= self.region.depth(at) * (1 if self.is_inside else -1)
            if short > self.region.slack:
                part = "the plate on the pivot" if radius else "the pivot"
                spare = " by three times its scatter" if self.fit else ""
                raise InputError(
                    f"{self.place}: {part} {point}, given at ({at.real:g}, {at.imag:g}), must keep "
                    f"{self.table.keep} this region{spare}, and misses by {short:.4g}. Move the pivot, "
                    f"change the region, or leave the pivot out of `what`. {self._extent}"
                )

    @property
    def _extent(self) -> str:
        return self.table.extent(self.keys.length_unit)

    def advice(self, figures: Figures) -> str:
        return (
            f"It does not keep {self.table.keep} {self.name}. {self._extent} "
            "Check that, loosen a limit, or give the search more time."
        )

    def _body(self, layout: Layout) -> tuple[list[Piece], list[Piece]]:
        """Its convex pieces, and the corners of its hull."""
        assert self.keys.body and self.keys.body.outline and layout.drawing.output
        outline = corners_of(self.keys.body.outline) - self.target.points[0]
        centre, axis = layout.node(layout.drawing.output.point or ""), len(layout.plan.drawn) - 1

        def piece(arms: Sequence[complex]) -> Piece:
            corners = (Corner(centre, centre, axis, arm=complex(arm)) for arm in arms)
            return Piece(tuple(corners), link=layout.drawing.output_link)

        pieces = [piece(list(part)) for part in convex_pieces(outline)]
        return pieces, [piece([outline[k]]) for k in hull(outline)]

    def gaps(self, layout: Layout) -> list[Gap]:
        plates, (links, points) = self._plates(layout), self._named(layout.drawing)
        # What `check` has passed can't move.
        settled = {Corner(layout.node(point)) for point in layout.settled}
        parts = [plates.pieces(link) for link in links]
        parts += [[plates.dot(point)] for point in points if point not in layout.settled]
        ends = [plates.dot(point) for point in points] + [
            Piece((corner,), plates.radius(link), link=link)
            for link in sorted(links, key=plates.radius)
            for corner in plates.corners(link)
        ]
        if not self.fit:  # without scatter, the widest plate on a pin stands for all
            ends = list({end.corners: end for end in ends}.values())
        corners = [[end] for end in ends if end.corners[0] not in settled]
        if self.table.what == "body":
            pieces, tips = self._body(layout)
            count = min(len(tips), MOST_ROWS)
            parts, corners = [pieces], [tips[k::count] for k in range(count)]
        if self.is_inside:
            return _rows(corners, self.region.walls) + _rows(parts, self.region.pockets)
        return _rows(parts, self.region.filling)

    def rule(self, configuration: Configuration, sweep: Sweep) -> Rule:
        inputs, at = self.target.inputs, None
        if self.table.when != "always" and inputs is None:
            at = float(self.table.when == "last")
        elif self.table.when != "always" and inputs is not None:
            at = configuration.pose_at(inputs.max() if self.table.when == "last" else inputs.min())
        elif self.table.what == "pivots":
            at = 0.0
        return self.gap_rule(configuration, sweep, self.gaps(configuration.layout), at)

    def describe(self, configuration: Configuration, x: Floats, record: LinkageDescription) -> None:
        evaluator, (low, high) = (
            Evaluator(configuration, RECHECK, [self]),
            configuration.working_range,
        )
        evaluator.figures(x[None])
        nearest = min(
            evaluator.rules[0].given.found.reshape(-1, COLUMNS), key=lambda found: found[DISTANCE]
        )
        span = x[k] if (k := configuration.layout.index(SPAN)) >= 0 else high - low
        if nearest[PAIR] >= 0:
            gap, at = float(nearest[DISTANCE]), float(low + span * nearest[EARLY] / RECHECK)
            what = (
                self.table.what if isinstance(self.table.what, str) else ", ".join(self.table.what)
            )
            approach: Approach = {"parts": [what, self.name], "gap": gap, "input": at}
            record.setdefault("region_approaches", []).append(approach)
