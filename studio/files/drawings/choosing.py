"""A drawing's curves, each seen in its own plane, and the one that the user means."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import get_args

import numpy as np

from studio.core.arrays import Complexes, Floats
from studio.core.errors import InputError
from studio.files import limits
from studio.files.drawings.joining import MEET, Line, joined
from studio.files.drawings.strokes import Kind, Stroke
from studio.geometry.polylines import returns_to_start

LISTED = 12
FLAT = 0.01  # of a curve's size: how far it may leave its plane
PLANES = {"XY": (0, 1, 2), "XZ": (0, 2, 1), "YZ": (1, 2, 0)}  # the axes across, up and out


def _is_flat(points: Floats, plane: str) -> bool:
    extents = np.ptp(points, axis=0)
    return bool(extents[PLANES[plane][2]] <= FLAT * np.linalg.norm(extents))


class Selection:
    """Some strokes of a drawing, joined into curves. Each point is times `factors`, plus `shifts`."""

    def __init__(self, strokes: Sequence[Stroke], factors: Floats, shifts: Floats) -> None:
        self.offered, self.factors, self.shifts = strokes, factors, shifts
        kinds = [kind for kind in get_args(Kind) if any(s.kind == kind for s in strokes)]
        self.kind, *self.kinds_left_out = kinds
        self.strokes = [stroke for stroke in strokes if stroke.kind == self.kind]
        if self.kind == "points":
            points = np.vstack([stroke.points for stroke in self.strokes])
            self.strokes = [self.strokes[0]._replace(points=points)]
        fitting = (p for p in PLANES if all(_is_flat(s.points, p) for s in self.strokes))
        self.plane = next(fitting, "XY")

    def _seen(self, stroke: Stroke) -> Complexes:
        points = stroke.points[:, PLANES[self.plane][:2]] * self.factors + self.shifts
        if not abs(points).max() <= limits.MAGNITUDE:
            raise InputError(
                f"has a coordinate above {limits.MAGNITUDE:g}. Check its `unit` and its `scale`."
            )
        seen = points[:, 0] + 1j * points[:, 1]
        if self.kind == "points" and returns_to_start(seen):
            seen = np.append(seen, seen[0])
        steps = abs(np.diff(seen))
        return np.asarray(seen[np.append(True, steps > 1e-4 * MEET * steps.sum())])

    @cached_property
    def lines(self) -> list[Line]:
        layers = defaultdict(list)
        for k, stroke in enumerate(self.strokes):
            if len(points := self._seen(stroke)) > 1:
                layers[stroke.layer].append(Line(points, (k,)))
        return joined(list(layers.values()))

    def parts(self, line: Line) -> list[Stroke]:
        return [self.strokes[k] for k in sorted(line.strokes)]

    def name_of(self, line: Line) -> str:
        """The most telling name that all its strokes have, or else that of its first."""
        first, *others = self.parts(line)
        shared = (name for name in first.names if all(name in other.names for other in others))
        names = [*shared, *first.names]
        return next((name for name in names if name != "0"), "")  # DXF's default layer says nothing

    def listing(self, lines: Sequence[Line]) -> str:
        """The largest first. A curve's number is its place in the drawing."""
        entries, numbers = [], {line: k for k, line in enumerate(self.lines, 1)}
        for line in (ranked := sorted(lines, key=lambda line: -float(f"{line.size:.6g}")))[:LISTED]:
            name, (width, height) = self.name_of(line), line.box[2:] - line.box[:2]
            title = f"{numbers[line]} {name!r:.60}" if name else numbers[line]
            state = "closed" if line.is_closed else "open"
            entries.append(f"{title} ({state}, {width:.4g} by {height:.4g})")
        more = f"; and {len(lines) - LISTED} smaller ones" if lines[LISTED:] else ""
        return (
            f"{len(lines)} curve{'s' if lines[1:] else ''}: {'; '.join(entries)}{more}. "
            f"Choose one by its number or name, as in curve = {numbers[ranked[0]]}."
        )

    def require_lines(self) -> None:
        if not self.lines:
            raise InputError(
                "has no line or curve of any length. Draw the curve, and save it again."
            )

    def require_flat(self, line: Line) -> None:
        # From above, an upright stroke is only a point, and so is part of no curve.
        strokes = self.parts(line) if self.lines[1:] else self.strokes
        if not _is_flat(np.vstack([stroke.points for stroke in strokes]), self.plane):
            raise InputError(
                "its curve is not flat in the XY plane, so a view from above would distort it. "
                "Save it alone, as a sketch in the XY, XZ or YZ plane."
            )


def _named(strokes: Sequence[Stroke], name: str) -> list[Stroke]:
    """In any letter case, unless one name is exactly that."""
    exact = [stroke for stroke in strokes if name in stroke.names]
    return exact or [s for s in strokes if name.strip().casefold() in map(str.casefold, s.names)]


def chosen(whole: Selection, choice: int | str | None, must_close: bool) -> tuple[Selection, Line]:
    """A name chooses its strokes before they are joined, so that no other layer runs into them."""
    if isinstance(choice, str) and (strokes := _named(whole.offered, choice)):
        named, identities = Selection(strokes, whole.factors, whole.shifts), set(map(id, strokes))
        named.require_lines()
        has_one = len(named.lines) == 1
        if has_one and (named.lines[0].is_closed or not must_close):
            return named, named.lines[0]
        holders = [line for line in whole.lines if identities & set(map(id, whole.parts(line)))]
        if must_close and len(holders) == 1 and holders[0].is_closed:  # it names a piece of it
            return whole, holders[0]
        if has_one:
            return named, named.lines[0]
        if len(holders) > 1:
            raise InputError(f"{choice!r} names {whole.listing(holders)}")
        raise InputError(
            f"{choice!r} names {len(named.lines)} separate curves. Put the one that you want on a "
            "layer of its own."
        )
    whole.require_lines()
    if choice is None and len(whole.lines) == 1:
        return whole, whole.lines[0]
    if str(choice) in map(str, range(1, len(whole.lines) + 1)):
        return whole, whole.lines[int(str(choice)) - 1]
    fault = "" if choice is None else f"has no curve {choice!r}. It "
    raise InputError(f"{fault}has {whole.listing(whole.lines)}")
