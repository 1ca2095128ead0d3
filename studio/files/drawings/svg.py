"""The strokes of an SVG file, in the unit of its width, with y running up."""

import io
import re
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat

import numpy as np
import svgelements

from studio.core.arrays import Complexes
from studio.core.errors import InputError
from studio.files import limits
from studio.files.drawings.curves import SAG, Curve, too_many

PIXELS_PER_INCH = 96
_UNDRAWN = {"clipPath", "mask", "marker", "pattern", "metadata", "foreignObject", "text", "image"}
_ENTITY = re.compile(rb"&(?!#|(?:amp|lt|gt|quot|apos);)([\w.-]+);")


def _tree(content: bytes) -> ElementTree.Element:
    """Illustrator names its namespaces by entities. Those stay names: nothing is expanded."""
    if content[:2] in (b"\xff\xfe", b"\xfe\xff"):
        text = content.decode("utf-16", errors="replace")
        content = re.sub(r"^<\?xml.*?\?>", "", text).encode()
    builder, parser, depth = ElementTree.TreeBuilder(), expat.ParserCreate(), 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > limits.DRAWING_DEPTH:
            raise too_many("groups in one another", limits.DRAWING_DEPTH)
        plain = {key.removeprefix("xlink:"): value for key, value in attributes.items()}
        kept = {key: value for key, value in plain.items() if ":" not in key and key != "xmlns"}
        builder.start(tag.removeprefix("svg:").replace(":", "-"), kept)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.removeprefix("svg:").replace(":", "-"))

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(_ENTITY.sub(rb"\1", content.lstrip()), True)
    except (expat.ExpatError, LookupError) as error:
        raise InputError(f"is not valid SVG ({error}). Save it again as plain SVG.") from None
    return builder.close()


def _count(element: ElementTree.Element, named: dict[Any, Any], depth: int, room: int) -> int:
    """Its elements, once each `use` is a copy. What is never drawn is dropped."""
    if depth > limits.DRAWING_DEPTH:
        raise too_many("groups and copies in one another", limits.DRAWING_DEPTH)
    element[:] = [child for child in element if child.tag not in _UNDRAWN]
    children, count = list(element), 1
    if element.tag == "use" and (copied := named.get(element.get("href", "")[1:])) is not None:
        children.append(copied)
    for child in children:
        if (count := count + _count(child, named, depth + 1, room - count)) > room:
            raise too_many("shapes", limits.DRAWING_SHAPES)
    return count


def _flattened(segment: Any, sag: float) -> Complexes:
    """Without its first point."""
    if isinstance(segment, svgelements.Linear):
        return np.array([complex(*segment.end)])
    count = 4
    while True:
        points = np.asarray(segment.npoint(np.linspace(0, 1, 2 * count + 1))) @ [1, 1j]
        bulge = abs(points[1::2] - (points[:-1:2] + points[2::2]) / 2).max()
        if not bulge > sag or count >= 256:
            return np.asarray(points[2::2])
        count *= 2


def _strokes(path: Any) -> Iterator[Complexes]:
    if not (box := path.bbox()):
        return
    sag = SAG * float(np.hypot(box[2] - box[0], box[3] - box[1]))
    for part in path.as_subpaths():
        if segments := [s for s in part if not isinstance(s, svgelements.Move)]:
            flat = [_flattened(segment, sag) for segment in segments]
            yield np.concatenate([[complex(*segments[0].start)], *flat])


def read(content: bytes) -> tuple[list[Curve], str | None]:
    root = _tree(content)
    _count(root, {e.get("id"): e for e in root.iter()}, 0, limits.DRAWING_SHAPES)
    unit = found[1] if (found := re.search(r"(mm|cm|in|pt)\s*$", root.get("width", ""))) else None
    scale = svgelements.Length(f"1{unit or ''}").value(ppi=PIXELS_PER_INCH)
    if (
        sum(len(e.get("d", "")) + len(e.get("points", "")) for e in root.iter())
        > 50 * limits.DRAWING_SEGMENTS
    ):
        raise too_many("segments", limits.DRAWING_SEGMENTS)
    strokes, segments = [], 0
    try:
        text = io.BytesIO(ElementTree.tostring(root))
        drawing = svgelements.SVG.parse(text, ppi=PIXELS_PER_INCH, reify=False, on_error="raise")
        for shape in drawing.elements():
            if (
                not isinstance(shape, svgelements.Shape)
                or shape.values.get("visibility") == "hidden"
            ):
                continue
            path = abs(svgelements.Path(shape))
            if (segments := segments + len(path)) > limits.DRAWING_SEGMENTS:
                raise too_many("segments", limits.DRAWING_SEGMENTS)
            strokes += [Curve(shape.id or "", z.conj() / scale) for z in _strokes(path)]
    except InputError:
        raise
    except Exception:  # the library raises whatever a broken value leads to
        raise InputError("has a shape that can't be read. Save it again as plain SVG.") from None
    return strokes, unit
