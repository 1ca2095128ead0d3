"""The walk through groups, copies and viewports, down to each shape that is shown."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element

import numpy as np

from studio.core.arrays import Floats
from studio.core.errors import InputError
from studio.files import limits
from studio.files.drawings.curves import Segment, chain, flattened
from studio.files.drawings.strokes import DrawingContent, Kind, Stroke, Tally, too_many
from studio.files.drawings.svg import coordinates, paths, styles
from studio.files.drawings.svg.coordinates import Viewport, quantity, shift
from studio.files.drawings.svg.document import tree_of
from studio.files.drawings.svg.styles import Style, word

_GROUPS = "g", "a", "switch", "use", "svg"
_LABELS = "inkscape:label", "data-name", "serif:id", "aria-label", "lc:layername"
_WINDOW = Viewport(300, 150)  # CSS's size for a picture that states none


class _Context(NamedTuple):
    """What an element takes from those around it."""

    viewport: Viewport
    style: Style
    names: tuple[str, ...] = ()
    layer: str = ""
    is_clipped: bool = False
    is_transparent: bool = False
    depth: int = 0


class _Shape(NamedTuple):
    tag: str
    subpaths: list[list[Segment]]
    context: _Context
    matrix: Floats

    def polylines(self) -> list[Floats]:
        matrix = np.eye(4)
        matrix[np.ix_([0, 1, 3], [0, 1, 3])] = self.matrix
        return [flattened(chain(segments), matrix) for segments in self.subpaths]

    def kind(self, is_bare: bool) -> Kind:
        """A `line` can't be filled. In a `bare` drawing nothing has a stroke, so it counts anyway."""
        style = self.context.style
        is_filled = styles.has_fill(style) and (self.tag != "line" or is_bare)
        is_painted = (is_filled or styles.has_stroke(style)) and not self.context.is_transparent
        return "lines" if is_painted else "shapes that paint nothing"


def _moved(shapes: list[_Shape], matrix: Floats) -> list[_Shape]:
    return [shape._replace(matrix=matrix @ shape.matrix) for shape in shapes]


def _names(element: Element) -> list[str]:
    identity = element.get("id", "")
    # Illustrator writes a space in an id as _x20_, or as an underscore.
    plain = re.sub(r"_x([\dA-F]{2,4})_", lambda found: chr(int(found[1], 16)), identity)
    labels = [element.get(key, "") for key in _LABELS]
    names = *labels, identity, plain, plain.replace("_", " "), element.findtext("title", "")
    return [name.strip() for name in names if name.strip()]


def _is_meant(element: Element) -> bool:
    """Whether a browser that is set to English meets its conditions."""
    languages = re.split(r"[\s,]+", element.get("systemLanguage", "en").lower())
    is_understood = any(language.partition("-")[0] == "en" for language in languages)
    return is_understood and "requiredExtensions" not in element.attrib


def _shown_children(element: Element) -> list[Element]:
    """A switch shows only the first of its children that it can."""
    drawable = *paths.SHAPES, *_GROUPS
    children = [c for c in element if c.tag in (*drawable, "text", "image") and _is_meant(c)]
    return [c for c in children[: 1 if element.tag == "switch" else None] if c.tag in drawable]


@contextmanager
def _explained(element: Element) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (ValueError, ArithmeticError) as error:
        name = f" {element.get('id')!r:.40}" if element.get("id") else ""
        raise InputError(
            f"its {element.tag}{name} can't be read, at {str(error)!r:.70}. "
            "Correct that, or save the drawing again as plain SVG."
        ) from None


def _view_box(element: Element) -> list[float] | None:
    box = coordinates.numbers(element.get("viewBox", ""))
    if len(box) not in (0, 4) or min(box[2:], default=1) <= 0:
        raise ValueError(element.get("viewBox"))
    return box or None


class _SvgWalk:
    def __init__(self, root: Element) -> None:
        self.by_id = {element.get("id"): element for element in reversed(list(root.iter()))}
        self.declared = cache(styles.Styles(root).declared)
        self.shown, self.names = cache(_shown_children), cache(_names)  # each copy asks again
        self.shapes = Tally("shapes", limits.DRAWING_SHAPES)
        self.segments = Tally("segments", limits.DRAWING_SEGMENTS)

    def entered(self, element: Element, outer: _Context) -> _Context:
        self.shapes.add()
        if outer.depth > limits.DRAWING_DEPTH:
            raise too_many("groups and copies in one another", limits.DRAWING_DEPTH)
        style = {name: outer.style[name] for name in styles.INHERITED if name in outer.style}
        for name, value in (element.attrib | self.declared(element)).items():
            if value.strip() not in ("inherit", "unset"):
                style[name] = value
        viewport, names = outer.viewport, self.names(element)
        if style.get("font-size") != outer.style.get("font-size"):
            with suppress(ValueError):  # it matters only to lengths in em
                font = Viewport(*[viewport.font] * 3).length(style["font-size"])
                viewport = viewport._replace(font=font)
        is_layer = element.tag == "g" and any(key in element.attrib for key in _LABELS)
        return _Context(
            viewport,
            style,
            (*names, *outer.names),
            next(iter(names), "") if is_layer else outer.layer,
            outer.is_clipped
            or any(word(style, key, "none") != "none" for key in ("clip-path", "mask")),
            outer.is_transparent or styles.is_zero(style, "opacity"),
            outer.depth + 1,
        )

    def drawn(self, element: Element, outer: _Context, use: Element | None = None) -> list[_Shape]:
        """Its shapes, in its parent's coordinates. A symbol is drawn only by a `use`."""
        tag = "svg" if element.tag == "symbol" and use is not None else element.tag
        if tag not in (*paths.SHAPES, *_GROUPS) or not _is_meant(element):
            return []
        context = self.entered(element, outer)
        if word(context.style, "display") == "none":
            return []
        with _explained(element):
            if tag in paths.SHAPES:
                shapes = self._shape(tag, context)
            elif tag == "use":
                shapes = self._copy(element, context)
            elif tag == "svg":
                shapes = self._nested(element, context, use)
            else:
                shapes = self._children(element, context)
            return self.transformed(shapes, element, context)

    def _shape(self, tag: str, context: _Context) -> list[_Shape]:
        if word(context.style, "visibility") in ("hidden", "collapse"):
            return []
        subpaths = paths.subpaths(tag, context.style, context.viewport, self.segments)
        return [_Shape(tag, subpaths, context, np.eye(3))] if subpaths else []

    def _children(self, element: Element, context: _Context) -> list[_Shape]:
        return [shape for child in self.shown(element) for shape in self.drawn(child, context)]

    def _copy(self, use: Element, context: _Context) -> list[_Shape]:
        file, _, name = use.get("href", "").strip().partition("#")
        if file or (copied := self.by_id.get(unquote(name))) is None:
            return []
        place = (context.viewport.length(use.get(axis) or "0", axis) for axis in "xy")
        return _moved(self.drawn(copied, context, use), shift(*place))

    def _nested(self, element: Element, context: _Context, use: Element | None) -> list[_Shape]:
        given = element.attrib | {
            key: use.attrib[key] for key in ("width", "height") if use is not None and use.get(key)
        }
        x, y = (context.viewport.length(word(given, axis, "0"), axis) for axis in "xy")
        width, height = (
            context.viewport.length(word(given, key, "auto").replace("auto", "100%"), axis)
            for key, axis in (("width", "x"), ("height", "y"))
        )
        return _moved(self.framed(element, context, width, height), shift(x, y))

    def framed(
        self, element: Element, context: _Context, width: float, height: float
    ) -> list[_Shape]:
        """The content of a viewport of this size."""
        if width <= 0 or height <= 0:
            return []
        box = _view_box(element) or [0, 0, width, height]
        inner = context._replace(viewport=Viewport(box[2], box[3], context.viewport.font))
        fitting = element.get("preserveAspectRatio", "").lower()
        return _moved(
            self._children(element, inner), coordinates.fitted(box, width, height, fitting)
        )

    def transformed(
        self, shapes: list[_Shape], element: Element, context: _Context
    ) -> list[_Shape]:
        style, declared, box = context.style, self.declared(element), context.viewport
        for name in "translate", "rotate", "scale", "offset-path":
            if word(declared, name, "none") != "none":
                raise ValueError(f"{name}: {declared[name]}")
        if not (shapes and (text := word(style, "transform"))):
            return shapes
        corner, reference = np.zeros(2), word(declared, "transform-box", "view-box")
        if reference in ("fill-box", "content-box"):
            points = np.vstack([line for shape in shapes for line in shape.polylines()])[:, :2]
            corner, (width, height) = points.min(axis=0), np.ptp(points, axis=0)
            box = box._replace(width=width, height=height)
        elif reference != "view-box":
            raise ValueError(f"transform-box: {reference}")
        centre = corner + coordinates.origin(word(style, "transform-origin", "0 0"), box)
        matrix = coordinates.transform(text, box, "transform" in declared)
        return _moved(shapes, coordinates.about(matrix, *centre))


def _page(root: Element, style: Style) -> tuple[float, float, str]:
    """Its width and height in pixels, and its unit. A side that is missing follows the viewBox."""
    sides: dict[str, str] = {}
    for key in "width", "height":
        for text in word(style, key), word(root.attrib, key):
            if re.fullmatch(rf"{coordinates.NUMBER}\s*[a-z]*", text):
                sides.setdefault(key, text)
    unit = next((quantity(text)[1] for text in sides.values()), "px")
    width, height = (
        _WINDOW.length(sides[key]) if key in sides else 0 for key in ("width", "height")
    )
    if box := _view_box(root):
        zoom = width / box[2] or height / box[3] or 1
        width, height = width or zoom * box[2], height or zoom * box[3]
    unit = unit if unit in coordinates.UNITS else "px"
    return width or _WINDOW.width, height or _WINDOW.height, unit


def read(content: bytes) -> DrawingContent:
    root = tree_of(content)
    try:
        walk = _SvgWalk(root)
    except RecursionError:
        raise InputError("has a style sheet that is nested too deeply. Simplify it.") from None
    with _explained(root):
        context = walk.entered(root, _Context(_WINDOW, {}))._replace(names=())
        width, height, unit = _page(root, context.style)
        style = {"transform-origin": "center"} | context.style
        outside = context._replace(viewport=Viewport(width, height), style=style)
        shapes = walk.transformed(walk.framed(root, context, width, height), root, outside)
    factor = 1 / _WINDOW.length(f"1{unit}")
    is_bare = not any(styles.has_stroke(shape.context.style) for shape in shapes)
    strokes = [
        Stroke(
            line,
            shape.context.names,
            shape.context.layer,
            shape.kind(is_bare),
            shape.context.is_clipped,
        )
        for shape in _moved(shapes, coordinates.affine(factor, 0, 0, -factor, 0, 0))
        for line in shape.polylines()
    ]
    return DrawingContent(strokes, unit)
