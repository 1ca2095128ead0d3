"""The strokes of a DXF file's model space, each named for its layer."""

import io
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import numpy as np
from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.path import make_path

from studio.core.errors import InputError
from studio.files import limits
from studio.files.drawings.curves import SAG, Curve, too_many

_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}
_CURVES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"}


def _flat(entities: Iterable[Any], depth: int) -> Iterator[Any]:
    """With each block's copies in their places."""
    if depth > limits.DRAWING_DEPTH:
        raise too_many("blocks in one another", limits.DRAWING_DEPTH)
    for entity in entities:
        yield entity
        if entity.dxftype() == "INSERT":
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield copy
                yield from _flat(copy.virtual_entities(), depth + 1)


def _strokes(document: Drawing) -> list[Curve]:
    hidden = {layer.dxf.name for layer in document.layers if layer.is_off() or layer.is_frozen()}
    entities = list(islice(_flat(document.modelspace(), 0), limits.DRAWING_SHAPES + 1))
    if len(entities) > limits.DRAWING_SHAPES:
        raise too_many("shapes", limits.DRAWING_SHAPES)
    strokes, segments = [], 0
    for entity in entities:
        if entity.dxftype() not in _CURVES or entity.dxf.layer in hidden:
            continue
        path = make_path(entity)
        if (segments := segments + len(path)) > limits.DRAWING_SEGMENTS:
            raise too_many("segments", limits.DRAWING_SEGMENTS)
        if len(path) and (size := path.bbox().size.magnitude):
            points = np.array([complex(v.x, v.y) for v in path.flattening(SAG * size)])
            strokes.append(Curve(entity.dxf.layer if entity.dxf.layer != "0" else "", points))
    return strokes


def read(content: bytes) -> tuple[list[Curve], str | None]:
    try:
        if content.startswith(b"AutoCAD Binary DXF"):
            document = Drawing.load(binary_tags_loader(content))
        else:
            document, _ = recover.read(io.BytesIO(content))
        # R12 has no unit, whatever the library fills in.
        unit = _UNITS.get(document.units) if document.loaded_dxfversion != "AC1009" else None
        return _strokes(document), unit
    except InputError:
        raise
    except Exception:  # the library raises whatever a broken value leads to
        raise InputError("is not a DXF file that can be read. Save it again as DXF.") from None
