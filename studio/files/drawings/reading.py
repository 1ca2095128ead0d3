"""One curve of a drawing, in the problem's unit, and what to say of how it was read."""

from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from studio.core.arrays import Complexes
from studio.core.errors import InputError
from studio.files import limits
from studio.files.drawings.choosing import ChosenCurve, Selection, chosen
from studio.files.drawings.keys import SUFFIXES, DrawingKeys
from studio.files.drawings.lines import Line
from studio.files.drawings.strokes import DrawingContent
from studio.files.text import read_bytes
from studio.files.units import MILLIMETRES, extent_of

_REMEDIES = {
    ".svg": "Turn text and images into paths.",
    ".dxf": "Put the curve in model space, on a layer that is shown. Explode regions and solids into lines.",
}


class DrawnCurve(NamedTuple):
    points: Complexes  # a closed one doesn't repeat its first
    is_closed: bool
    is_dotted: bool  # the drawing has only these points, and no line through them
    unit: str | None
    note: str


@lru_cache(maxsize=2)  # the page reads its problem again at every change
def _parsed(content: bytes, suffix: str) -> DrawingContent:
    if suffix == ".svg":
        from studio.files.drawings.svg.walking import read
    else:
        from studio.files.drawings.dxf.walking import read
    with np.errstate(all="ignore"):
        drawing = read(content)
    if not drawing.strokes:
        remedy = " ".join(drawing.notes) or _REMEDIES[suffix]
        raise InputError(f"has no visible line or curve. {remedy}")
    if not all(np.isfinite(stroke.points).all() for stroke in drawing.strokes):
        raise InputError("has a coordinate that is infinite or missing. Save it again.")
    return drawing


class OpenDrawing:
    """`unit` is the problem's. Without one, the drawing's numbers are taken as they are."""

    def __init__(self, keys: DrawingKeys, folder: Path | None, unit: str | None) -> None:
        self.keys, self.path = keys, (folder or Path()) / (keys.file or "").replace("\\", "/")
        if (suffix := self.path.suffix.lower()) not in SUFFIXES:
            raise InputError("is not a drawing. Save it as .svg or .dxf.")
        if keys.unit and not unit:
            raise InputError(
                f'has unit = "{keys.unit}", but the problem has no unit to convert that to. '
                'At the top of the problem file, add one, such as unit = "mm".'
            )
        self.drawing = _parsed(read_bytes(self.path, limits.DRAWING_BYTES), suffix)
        self.own_unit: str | None = keys.unit or self.drawing.unit
        self.unit, (factors, shifts) = unit or self.own_unit, keys.placing()
        factor = MILLIMETRES[self.own_unit] / MILLIMETRES[unit] if self.own_unit and unit else 1
        drawn = ChosenCurve(self.drawing.strokes, factor * np.array(factors), np.array(shifts))
        self.whole = Selection(drawn, range(len(drawn.strokes)))

    def curve(self, must_close: bool = False) -> DrawnCurve:
        try:
            selection, line = chosen(self.whole, self.keys.curve, must_close)
        except InputError as error:
            reach = f" The whole drawing reaches {self.extent()}." if self.whole.lines else ""
            raise InputError(f"{error}{reach}") from None
        selection.require_flat(line)
        state = "a closed" if line.is_closed else "an open"
        said = [f"{self.path.name}: took {state} curve, {extent_of(line.points, self.unit)}."]
        said += [
            self._conversion(),
            self._placing(),
            *_remarks(selection, line),
            *self.drawing.notes,
        ]
        holders = self.whole.holding(line.strokes) if isinstance(self.keys.curve, str) else []
        if any(other.length > 1.01 * line.length for other in holders):
            said.append(
                "Other lines go on from its ends. They have other names, and were left out."
            )
        points = line.points[:-1] if line.is_closed else line.points
        is_dotted = selection.kind == "points"
        return DrawnCurve(
            points, line.is_closed, is_dotted, self.unit, " ".join(filter(None, said))
        )

    def extent(self) -> str:
        """How far all its curves reach, in words."""
        return extent_of(np.concatenate([line.points for line in self.whole.lines]), self.unit)

    def _placing(self) -> str:
        (x, y), (across, up) = self.keys.placing()
        scaled = f"Its x was multiplied by {x:g} and its y by {y:g}. " if (x, y) != (1, 1) else ""
        return (scaled + (f"It was moved by ({across:g}, {up:g})." if across or up else "")).strip()

    def _conversion(self) -> str:
        if self.own_unit == self.unit:
            return ""
        remedy = "If that is wrong, give `unit` beside `file`."
        if self.keys.unit or (self.own_unit and self.keys.scale):
            return f"It was converted from {self.own_unit}."
        if not self.own_unit:
            return f"It states no unit, so its numbers are taken as {self.unit}. {remedy}"
        if self.own_unit == "px":
            return f"It is in pixels, which were converted at 96 to the inch. {remedy}"
        return f"It was converted from its own unit, {self.own_unit}. {remedy}"


def _remarks(selection: Selection, line: Line) -> list[str]:
    said, parts = [], selection.drawn.parts(line)
    if selection.plane != "XY":
        across, up = selection.plane[0], selection.plane[1]
        said.append(
            f"It lies in the {selection.plane} plane, so {across} is read as x and {up} as y."
        )
    if selection.kind != "lines":
        said.append(f"It was read from the drawing's {selection.kind}.")
    if selection.kinds_left_out:
        said.append(f"The drawing's {' and '.join(selection.kinds_left_out)} were left out.")
    if line.doubles:
        said.append(f"Lines that were drawn twice, in {_places(line.doubles)}, were taken once.")
    if line.gaps:
        said.append(
            f"Gaps of up to {max(line.gaps):.2g} were closed, in {_places(len(line.gaps))}."
        )
    if len(layers := list(dict.fromkeys(part.layer for part in parts))) > 1:
        listed = ", ".join(f"{layer!r:.40}" for layer in layers[:6])
        said.append(f"It joins lines of the layers {listed}. To take just one, name it as `curve`.")
    if any(part.is_clipped for part in parts):
        said.append("It is under a clipping path or a mask, and was read whole.")
    return said


def _places(count: int) -> str:
    return "1 place" if count == 1 else f"{count} places"
