"""Path data and the basic shapes, as lists of exact segments. The rules are those of SVG 2."""

import cmath
import math
import re
from collections.abc import Iterator

from studio.files.drawings.curves import Segment, arc, line
from studio.files.drawings.strokes import Tally
from studio.files.drawings.svg.coordinates import NUMBER, Viewport
from studio.files.drawings.svg.styles import Style, word

SHAPES = "path", "rect", "circle", "ellipse", "line", "polyline", "polygon"
_N, _FLAG = rf"[\s,]*+((?>{NUMBER}))", r"[\s,]*+([01])"  # a flag needs no space after it
_ARGUMENTS = {
    letter: re.compile(_N * count)
    for letter, count in zip("mlhvcsqt", (2, 2, 1, 1, 6, 4, 4, 2), strict=True)
}
_ARGUMENTS["a"] = re.compile(3 * _N + 2 * _FLAG + 2 * _N)
_LETTER = re.compile(r"[\s,]*+([mlhvcsqtazMLHVCSQTAZ])")


def _commands(data: str) -> Iterator[tuple[str, list[float]]]:
    """A letter stands for each set of numbers that follows it. After a move, those are lines."""
    data, place, letter = data.rstrip(", \t\n"), 0, ""
    while place < len(data):
        if found := _LETTER.match(data, place):
            place, letter = found.end(), found[1]
            if letter in "zZ":
                yield letter, []
                continue
        if not (
            letter.lower() in _ARGUMENTS
            and (found := _ARGUMENTS[letter.lower()].match(data, place))
        ):
            raise ValueError(data[max(place - 15, 0) : place + 15])
        place = found.end()
        yield letter, [float(number) for number in found.groups()]
        letter = {"m": "l", "M": "L"}.get(letter, letter)


def _arc(start: complex, end: complex, values: list[float]) -> Segment:
    """Seen along the ellipse's axes and divided by its radii, it is an arc of the unit circle."""
    (rx, ry), (tilt, is_large, is_forward) = map(abs, values[:2]), values[2:5]
    if not (rx and ry) or start == end:
        return line(start, end)
    turn = cmath.rect(1, math.radians(tilt))
    half = (start - end) / 2 / turn
    half = complex(half.real / rx, half.imag / ry)
    if (excess := abs(half)) > 1:  # radii that are too small grow
        rx, ry, half = rx * excess, ry * excess, half / excess
    centre = 1j * half / abs(half) * math.sqrt(max(1 - abs(half) ** 2, 0))
    centre = centre if is_large == is_forward else -centre
    sweep = 2 * math.asin(min(abs(half), 1))
    sweep = math.tau - sweep if is_large else sweep
    return arc(
        (start + end) / 2 + turn * complex(rx * centre.real, ry * centre.imag),
        turn * rx,
        1j * turn * ry,
        cmath.phase(half - centre),
        sweep if is_forward else -sweep,
    )


def _path(data: str, tally: Tally) -> list[list[Segment]]:
    parts: list[list[Segment]] = [[]]
    here = start = control = 0j
    before = ""
    for letter, values in _commands(data):
        tally.add()
        kind, base = letter.lower(), here if letter.islower() else 0j
        given = values[5:] if kind == "a" else values
        points = [base + complex(x, y) for x, y in zip(given[::2], given[1::2], strict=False)]
        if kind in "st":  # its first control point mirrors the last one, of the same degree
            is_smooth = before in (("c", "s") if kind == "s" else ("q", "t"))
            points.insert(0, 2 * here - control if is_smooth else here)
        elif kind == "h":
            points = [complex(base.real + values[0], here.imag)]
        elif kind == "v":
            points = [complex(here.real, base.imag + values[0])]
        end = start if kind == "z" else points[-1]
        if kind in "cs":
            control = points[1]
            parts[-1].append(Segment(here, points[0], control, end))
        elif kind in "qt":
            control = points[0]
            parts[-1].append(Segment(here, (here + 2 * control) / 3, (end + 2 * control) / 3, end))
        elif kind != "m":
            parts[-1].append(_arc(here, end, values) if kind == "a" else line(here, end))
        if kind in "mz":
            parts.append([])
            start = end
        here, before = end, kind
    return [part for part in parts if part]


def _radii(style: Style, viewport: Viewport) -> tuple[float, float]:
    """One that is missing is the same as the other."""
    given = [
        viewport.length(style[f"r{a}"], a) for a in "xy" if word(style, f"r{a}", "auto") != "auto"
    ]
    given = [radius for radius in given if radius >= 0] or [0.0]
    return given[0], given[-1]


def _data(tag: str, style: Style, viewport: Viewport) -> str:
    """The path data that a shape stands for."""

    def length(name: str, axis: str = "") -> float:
        return viewport.length(word(style, name, "0").replace("auto", "0"), axis)

    if tag == "path":
        return re.sub(
            r"""^\s*path\(\s*["'](.*)["']\s*\)$|^none$""", r"\1", style.get("d", ""), flags=re.S
        )
    if tag == "line":
        return f"M{length('x1', 'x')} {length('y1', 'y')} {length('x2', 'x')} {length('y2', 'y')}"
    if tag in ("polyline", "polygon"):
        points = style.get("points", "")
        return f"M{points}{'Z' if tag == 'polygon' else ''}" if points.strip() else ""
    rx, ry = (length("r"),) * 2 if tag == "circle" else _radii(style, viewport)
    if tag == "rect":
        x, y = length("x", "x"), length("y", "y")
        width, height = length("width", "x"), length("height", "y")
        rx, ry = (min(rx, width / 2), min(ry, height / 2)) if rx and ry else (0, 0)
    else:
        x, y, width, height = length("cx", "x") - rx, length("cy", "y") - ry, 2 * rx, 2 * ry
    if width <= 0 or height <= 0:
        return ""
    right, bottom, bend = x + width, y + height, f"A{rx} {ry} 0 0 1"
    if not rx:
        return f"M{x} {y}H{right}V{bottom}H{x}Z"
    if tag != "rect":
        quarters = (x + rx, bottom), (x, y + ry), (x + rx, y), (right, y + ry)
        return f"M{right} {y + ry}" + "".join(f"{bend} {a} {b}" for a, b in quarters)
    return (
        f"M{x + rx} {y}H{right - rx}{bend} {right} {y + ry}V{bottom - ry}{bend} {right - rx} {bottom}"
        f"H{x + rx}{bend} {x} {bottom - ry}V{y + ry}{bend} {x + rx} {y}"
    )


def subpaths(tag: str, style: Style, viewport: Viewport, tally: Tally) -> list[list[Segment]]:
    return _path(_data(tag, style, viewport), tally)
