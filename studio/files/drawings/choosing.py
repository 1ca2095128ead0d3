"""A drawing's curves, each seen in its own plane, and the one that the user means."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import get_args

import numpy as np

from studio.core.arrays import Complexes, Floats
from studio.core.errors import InputError
from studio.files import limits
from studio.files.drawings.joining import joined
from studio.files.drawings.lines import MEET, Line, without_doubles
from studio.files.drawings.strokes import CHOOSE, Kind, Stroke
from studio.geometry.polylines import returns_to_start

LISTED = 12
UNPAINTED = "shapes that paint nothing"
FLAT = 0.01  # of a curve's size: how far it may leave its plane
PLANES = {"XY": (0, 1, 2), "XZ": (0, 2, 1), "YZ": (1, 2, 0)}  # the axes across, up and out


def _is_flat(points: Floats, plane: str) -> bool:
    extents = np.ptp(points, axis=0)
    return bool(extents[PLANES[plane][2]] <= FLAT * np.linalg.norm(extents))


class ChosenCurve:
    """A drawing's strokes. In their own plane, each point is times `factors`, plus `shifts`."""

    def __init__(self, strokes: Sequence[Stroke], factors: Floats, shifts: Floats) -> None:
        self.strokes, self.factors, self.shifts = strokes, factors, shifts

    def named(self, name: str) -> list[int]:
        """In any letter case, unless one name is exactly that."""
        exact = [k for k, stroke in enumerate(self.strokes) if name in stroke.names]
        wanted = name.strip().casefold()
        return exact or [
            k for k, s in enumerate(self.strokes) if wanted in map(str.casefold, s.names)
        ]

    def parts(self, line: Line) -> list[Stroke]:
        return [self.strokes[k] for k in sorted(line.strokes)]

    def name_of(self, line: Line) -> str:
        """The most telling name that all its strokes have, or else that of its first; and its layer."""
        first, *others = self.parts(line)
        shared = [name for name in first.names if all(name in other.names for other in others)]
        names = dict.fromkeys([*(shared or first.names)[:1], first.layer])
        # DXF's default layer says nothing.
        return " on ".join(f"{name!r:.60}" for name in names if name not in ("", "0"))


class Selection:
    """The strokes at some `places` of a drawing, joined into curves."""

    def __init__(self, drawn: ChosenCurve, places: Sequence[int]) -> None:
        self.drawn, present = drawn, {drawn.strokes[k].kind for k in places}
        self.kind, *self.kinds_left_out = (kind for kind in get_args(Kind) if kind in present)
        self.points = {
            k: drawn.strokes[k].points for k in places if drawn.strokes[k].kind == self.kind
        }
        if self.kind == "points":
            self.points = {min(self.points): np.vstack(list(self.points.values()))}
        fitting = (p for p in PLANES if all(_is_flat(own, p) for own in self.points.values()))
        self.plane = next(fitting, "XY")
        layers = defaultdict(list)
        for k, points in self.points.items():
            if len(seen := self._seen(points)) > 1:
                layers[drawn.strokes[k].layer].append(Line(seen, (k,)))
        self.with_doubles = joined(list(layers.values()))
        self.lines = without_doubles(self.with_doubles)

    def _seen(self, points: Floats) -> Complexes:
        points = points[:, PLANES[self.plane][:2]] * self.drawn.factors + self.drawn.shifts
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
    def numbered(self) -> list[tuple["Selection", Line]]:
        """Doubles and unpainted shapes keep their places, so that leaving them out renumbers nothing."""
        listed = {line.strokes: line for line in self.lines}
        found = [(self, listed.get(line.strokes, line)) for line in self.with_doubles]
        if UNPAINTED in self.kinds_left_out:
            places = [k for k, stroke in enumerate(self.drawn.strokes) if stroke.kind == UNPAINTED]
            found += Selection(self.drawn, places).numbered
        return sorted(found, key=lambda entry: min(entry[1].strokes))

    def largest_first(self, lines: Sequence[Line]) -> list[tuple[int, Line]]:
        """Each with its number."""
        numbers = {line: k for k, (_, line) in enumerate(self.numbered, 1)}
        return [
            (numbers[line], line) for line in sorted(lines, key=lambda a: -float(f"{a.size:.6g}"))
        ]

    def listing(self, lines: Sequence[Line]) -> str:
        entries = []
        for number, line in (ranked := self.largest_first(lines))[:LISTED]:
            title = f"{number} {self.drawn.name_of(line)}"
            width, height = line.box[2:] - line.box[:2]
            state = "closed" if line.is_closed else "open"
            entries.append(f"{title.strip()} ({state}, {width:.4g} by {height:.4g})")
        more = f"; and {len(lines) - LISTED} more" if lines[LISTED:] else ""
        return (
            f"{len(lines)} curve{'s' if lines[1:] else ''}: {'; '.join(entries)}{more}. "
            f"{CHOOSE}, as in curve = {ranked[0][0]}."
        )

    def holding(self, places: Sequence[int]) -> list[Line]:
        wanted = set(places)
        return [line for line in self.lines if not wanted.isdisjoint(line.strokes)]

    def require_lines(self) -> None:
        if not self.lines:
            raise InputError(
                "has no line or curve of any length. Draw the curve, and save it again."
            )

    def require_flat(self, line: Line) -> None:
        # From above, an upright stroke is only a point, and so is part of no curve.
        places = line.strokes if self.with_doubles[1:] else self.points
        if not _is_flat(np.vstack([self.points[k] for k in places]), self.plane):
            raise InputError(
                "its curve is not flat in the XY plane, so a view from above would distort it. "
                "Save it alone, as a sketch in the XY, XZ or YZ plane."
            )


def chosen(whole: Selection, choice: int | str | None, must_close: bool) -> tuple[Selection, Line]:
    """A name chooses its strokes before they are joined, so that no other layer runs into them."""
    if isinstance(choice, str) and (places := whole.drawn.named(choice)):
        named, holders = Selection(whole.drawn, places), whole.holding(places)
        named.require_lines()
        is_piece = not any(line.is_closed for line in named.lines)
        if must_close and is_piece and [line.is_closed for line in holders] == [True]:
            return whole, holders[0]
        if not named.lines[1:]:
            return named, named.lines[0]
        if holders[1:]:
            raise InputError(f"{choice!r} names {whole.listing(holders)}")
        raise InputError(
            f"{choice!r} names {len(named.lines)} separate curves. Put the one that you want on a "
            "layer of its own."
        )
    whole.require_lines()
    if choice is None and not whole.lines[1:]:
        return whole, whole.lines[0]
    if str(choice) in map(str, range(1, len(whole.numbered) + 1)):
        return whole.numbered[int(str(choice)) - 1]
    fault = "" if choice is None else f"has no curve {choice!r} that is shown. It "
    raise InputError(f"{fault}has {whole.listing(whole.lines)}")
