"""The walk through model space and its blocks, down to each entity that is shown."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from studio.core.arrays import Floats
from studio.core.errors import InputError
from studio.files import limits
from studio.files.drawings.curves import flattened, polyline
from studio.files.drawings.dxf.document import UNREADABLE, Document, document_of
from studio.files.drawings.dxf.entities import curves_of, faces_of
from studio.files.drawings.strokes import DrawingContent, Kind, Stroke, Tally, too_many

_KINDS: dict[str, Kind] = {"HATCH": "hatches", "MPOLYGON": "hatches", "POINT": "points"}


class _Place(NamedTuple):
    """Where an entity is drawn: what its inserts do to it."""

    matrix: Floats
    layer: str = "0"
    outer_names: tuple[str, ...] = ()  # of the blocks that it is in, and of their layers
    is_clipped: bool = False
    depth: int = 0

    def stroke(self, points: Floats, kind: Kind) -> Stroke:
        return Stroke(points, (self.layer, *self.outer_names), self.layer, kind, self.is_clipped)


class _DxfWalk:
    def __init__(self, document: Document) -> None:
        layers = {layer.dxf.name.casefold(): layer for layer in document.drawing.layers}
        self.spelling = {key: layer.dxf.name for key, layer in layers.items()}
        self.frozen = {key for key, layer in layers.items() if layer.is_frozen()}
        self.off = {key for key, layer in layers.items() if layer.is_off()}
        self.shapes = Tally("shapes", limits.DRAWING_SHAPES)

    def shown(self, entities: Iterable[Any], outer: _Place) -> Iterator[tuple[Any, _Place]]:
        """As in AutoCAD, a frozen layer hides a whole block. One that is off hides only its own."""
        if outer.depth > limits.DRAWING_DEPTH:
            raise too_many("blocks in one another", limits.DRAWING_DEPTH)
        for entity in entities:
            self.shapes.add()
            if not entity.dxf.is_supported("layer") or entity.dxf.get("invisible"):
                continue
            name = outer.layer if entity.dxf.layer == "0" else entity.dxf.layer
            key = name.casefold()
            if key in self.frozen:
                continue
            place = outer._replace(layer=self.spelling.setdefault(key, name))
            if entity.dxftype() == "INSERT":
                yield from self._inserted(entity, place)
            elif key not in self.off and (entity.dxftype(), key) != ("POINT", "defpoints"):
                yield entity, place

    def _inserted(self, insert: Any, place: _Place) -> Iterator[tuple[Any, _Place]]:
        self.shapes.add(insert.mcount)
        is_clipped = insert.has_extension_dict and "ACAD_FILTER" in insert.get_extension_dict()
        for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
            inner = _Place(
                place.matrix @ np.array(list(copy.matrix44().rows())).T,
                place.layer,
                (insert.dxf.name, place.layer, *place.outer_names),
                place.is_clipped or is_clipped,
                place.depth + 1,
            )
            yield from self.shown(insert.block() or (), inner)


def _borders(faces: list[tuple[Floats, _Place]]) -> list[Stroke]:
    """The sides that belong to one face only."""
    sides, counts = {}, Counter[object]()
    for corners, place in faces:
        points = flattened(polyline(corners), place.matrix)
        for side in np.stack([points, np.roll(points, -1, axis=0)], axis=1):
            key = place.layer, frozenset(map(tuple, side.round(9)))
            sides[key] = place.stroke(side, "faces")
            counts[key] += 1
    return [stroke for key, stroke in sides.items() if counts[key] == 1]


def _strokes(document: Document) -> list[Stroke]:
    """Too many hatches or faces are passed over, if there are lines to read."""
    segments, curves = Counter[Kind](), []
    faces: list[tuple[Floats, _Place]] = []
    for entity, place in _DxfWalk(document).shown(document.drawing.modelspace(), _Place(np.eye(4))):
        kind = _KINDS.get(entity.dxftype(), "lines")
        for curve, matrix in curves_of(entity) if segments[kind] <= limits.DRAWING_SEGMENTS else ():
            segments[kind] += len(curve.breaks) - 1
            curves.append((curve, place.matrix @ matrix, place, kind))
        for corners in faces_of(entity) if segments["faces"] <= limits.DRAWING_SEGMENTS else ():
            segments["faces"] += len(corners)
            faces.append((corners, place))
    excess = {kind for kind, count in segments.items() if count > limits.DRAWING_SEGMENTS}
    if "lines" in excess or (excess and not segments["lines"]):
        raise too_many("segments", limits.DRAWING_SEGMENTS)
    strokes = [
        place.stroke(flattened(curve, matrix), kind)
        for curve, matrix, place, kind in curves
        if kind not in excess
    ]
    return strokes if "faces" in excess else strokes + _borders(faces)


def read(content: bytes) -> DrawingContent:
    try:
        document = document_of(content)
        strokes = _strokes(document)
    except InputError:
        raise
    except Exception:  # the library raises whatever a broken value leads to
        raise InputError(UNREADABLE) from None
    if not document.damaged:
        return DrawingContent(strokes, document.unit)
    listed = ", ".join(dict.fromkeys(document.damaged))
    note = f"Damaged entities ({listed}) were left out. If you need them, save the drawing again."
    return DrawingContent(strokes, document.unit, (note,))
