"""Lengths, transforms and viewports. Lengths are in pixels, and matrices are 3 by 3."""

import math
import re
from typing import NamedTuple

import numpy as np

from studio.core.arrays import Floats
from studio.files.units import MILLIMETRES

NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
UNITS = "px", "mm", "cm", "in", "pt", "pc", "q"
_RADIANS = {
    "": math.pi / 180,
    "deg": math.pi / 180,
    "rad": 1.0,
    "grad": math.pi / 200,
    "turn": math.tau,
}
_QUANTITY = re.compile(rf"({NUMBER})\s*([a-z]*|%)")
_SIDES = {"left": "0%", "top": "0%", "center": "50%", "right": "100%", "bottom": "100%"}


class Viewport(NamedTuple):
    """What relative lengths refer to."""

    width: float
    height: float
    font: float = 16.0

    def length(self, text: str, axis: str = "") -> float:
        """A percentage is along the `axis` x or y, or else of the mean side."""
        value, unit = quantity(text)
        if unit == "%":
            mean = math.hypot(self.width, self.height) / math.sqrt(2)
            return value / 100 * {"x": self.width, "y": self.height}.get(axis, mean)
        if unit in UNITS:
            return value * MILLIMETRES[unit] / MILLIMETRES["px"]
        if unit not in (factors := {"": 1.0, "em": self.font, "ex": self.font / 2, "rem": 16.0}):
            raise ValueError(text)
        return value * factors[unit]


def quantity(text: str) -> tuple[float, str]:
    if not (found := _QUANTITY.fullmatch(text.strip().lower())):
        raise ValueError(text)
    return float(found[1]), found[2]


def numbers(text: str) -> list[float]:
    if re.sub(NUMBER, "", text).strip(", \t\n"):
        raise ValueError(text)
    return [float(word) for word in re.findall(NUMBER, text)]


def affine(a: float, b: float, c: float, d: float, e: float, f: float) -> Floats:
    return np.array([[a, c, e], [b, d, f], [0, 0, 1]], float)


def shift(x: float, y: float) -> Floats:
    return affine(1, 0, 0, 1, x, y)


def _angle(text: str) -> float:
    value, unit = quantity(text)
    if unit not in _RADIANS:
        raise ValueError(text)
    return value * _RADIANS[unit]


def _factor(text: str) -> float:
    return float(text[:-1]) / 100 if text.endswith("%") else float(text)


def _step(name: str, arguments: list[str], box: Viewport) -> Floats:
    match name, arguments:
        case "matrix", [_, _, _, _, _, _]:
            return affine(*map(float, arguments))
        case ("translate" | "translatex", [x]):
            return shift(box.length(x, "x"), 0)
        case "translatey", [y]:
            return shift(0, box.length(y, "y"))
        case ("translate", [x, y]) | ("translate3d", [x, y, _]):
            return shift(box.length(x, "x"), box.length(y, "y"))
        case "scale", [_] | [_, _]:
            return affine(_factor(arguments[0]), 0, 0, _factor(arguments[-1]), 0, 0)
        case "scalex", [x]:
            return affine(_factor(x), 0, 0, 1, 0, 0)
        case "scaley", [y]:
            return affine(1, 0, 0, _factor(y), 0, 0)
        case ("rotate" | "rotatez", [turn]):
            cos, sin = math.cos(_angle(turn)), math.sin(_angle(turn))
            return affine(cos, sin, -sin, cos, 0, 0)
        case "rotate", [turn, x, y]:
            return about(_step(name, [turn], box), float(x), float(y))
        case ("skew" | "skewx", [x]):
            return affine(1, 0, math.tan(_angle(x)), 1, 0, 0)
        case "skewy", [y]:
            return affine(1, math.tan(_angle(y)), 0, 1, 0, 0)
        case "skew", [x, y]:
            return affine(1, math.tan(_angle(y)), math.tan(_angle(x)), 1, 0, 0)
    raise ValueError(f"{name}({', '.join(arguments)})")


def transform(text: str, box: Viewport, is_css: bool) -> Floats:
    matrix, form = np.eye(3), r"(\w+)\s*\(([^()]*)\)"
    if re.sub(form, "", text).strip(", \t\n") not in ("", "none"):
        raise ValueError(text)
    for name, inside in re.findall(form, text):
        arguments = re.findall(rf"{NUMBER}(?:[a-z]+|%)?", inside)
        # Without its units, CSS is obeyed by some programs and ignored by others.
        is_bare = any(value and not unit for value, unit in map(quantity, arguments))
        if is_css and is_bare and not name.startswith(("scale", "matrix")):
            raise ValueError(text)
        matrix = matrix @ _step(name, arguments, box)
    return matrix


def about(matrix: Floats, x: float, y: float) -> Floats:
    return shift(x, y) @ matrix @ shift(-x, -y)


def origin(text: str, box: Viewport) -> tuple[float, float]:
    """The point that a `transform-origin` names, from the corner of its box."""
    x, y = [*text.split(), "center"][:2]
    if x in ("top", "bottom") or y in ("left", "right"):
        x, y = y, x
    return box.length(_SIDES.get(x, x), "x"), box.length(_SIDES.get(y, y), "y")


def fitted(view: list[float], width: float, height: float, fitting: str) -> Floats:
    """Puts a viewBox into a viewport, as `preserveAspectRatio` says."""
    left, top, across, down = view
    x, y = width / across, height / down
    if "none" not in fitting:
        x = y = max(x, y) if "slice" in fitting else min(x, y)
    shares = [
        0 if f"{axis}min" in fitting else 1 if f"{axis}max" in fitting else 0.5 for axis in "xy"
    ]
    slack = shares[0] * (width - x * across), shares[1] * (height - y * down)
    return affine(x, 0, 0, y, slack[0] - x * left, slack[1] - y * top)
