"""Seeded random SVG drawings, read by the studio and by a browser."""

import io
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from scipy.spatial import KDTree

from studio.files.drawings.curves import SAG
from studio.files.drawings.svg.walking import read
from studio.files.units import MILLIMETRES
from tests.files.drawings.reading import farthest
from tests.web.driving import CHROMIUM, chromium

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")]
SIDE = 900  # of the window, in pixels
SHEET = """* { vector-effect: non-scaling-stroke; overflow: visible }
.gone { display: none } g > .faint { stroke: none } #kept.gone { display: inline }
@media print { path { display: none } } .turned { transform: rotate(0.05turn) scale(0.8, 1.1) }"""
UNSEEN = 'class="gone"', 'class="faint"', 'stroke="none"', 'visibility="hidden"', 'opacity="0"'
UNSEEN += 'style="stroke-opacity:0"', 'style="stroke:#0000"', 'id="kept" class="gone"'


class Draughtsman:
    """Without `tricks`, every shape is painted, and none is a copy."""

    def __init__(self, seed, tricks):
        self.random, self.tricks, self.definitions = np.random.default_rng(seed), tricks, []

    def pick(self, *choices):
        return choices[self.random.integers(len(choices))]

    def numbers(self, count=1, low=5, high=90):
        words = [f"{value:.3f}" for value in self.random.uniform(low, high, count)]
        return self.pick(" ", ",", " , ").join(words)

    def lengths(self, names, low=5, high=60):
        units = "", "", "px", "%", "pt"
        return " ".join(
            f'{n}="{self.numbers(1, low, high)}{self.pick(*units)}"' for n in names.split()
        )

    def path(self):
        data = f"{self.pick('M', 'm')}{self.numbers(2)}"
        for _ in range(self.random.integers(2, 7)):
            letter = self.pick(*"LlHhVvCcSsQqTtAaAazm")
            span = (5, 90) if letter.isupper() else (-30, 30)
            if letter in "Aa":
                flags = self.pick("0 0 ", "01", "1,0,", "11")
                data += f"{letter}{self.numbers(2, 3, 50)} {self.numbers(1, -180, 180)} {flags}"
                data += self.numbers(2, *span)
            elif letter == "z":
                data += f"zl{self.numbers(2, -30, 30)}"
            else:
                count = dict(zip("lhvcsqtm", (2, 1, 1, 6, 4, 4, 2, 4), strict=True))[letter.lower()]
                data += letter + self.numbers(count * self.pick(1, 1, 2), *span)
        return f'path d="{data}"'

    def transform(self):
        number = self.numbers
        steps = (
            f"translate({number(self.pick(1, 2), -15, 15)})",
            f"scale({number(self.pick(1, 2), 0.5, 1.3)})",
            f"rotate({number(1, -180, 180)} {number(2, 40, 60)})",
            f"skewX({number(1, -30, 30)})",
            f"skewY({number(1, -30, 30)})",
            f"matrix(-1 {number(2, -0.4, 0.4)} 0.7 100 10)",
        )
        origin = self.pick("40 35", "center", "right top", "top", "25% 2mm", "bottom left")
        turn = f"rotate({number(1, -60, 60)}deg) translate(10%, 2mm)"
        return self.pick(
            "",
            f'transform="{self.pick(*steps)} {self.pick(*steps)}"',
            f'transform="{self.pick(*steps)}"',
            f'transform="{self.pick(*steps[:2])}" transform-origin="{origin}"',
            f'transform="scale(9)" style="transform: {turn}; transform-origin: center"',
            f'style="transform: {turn}; transform-box: fill-box; transform-origin: 30% 60%"',
            'class="turned"',
        )

    def shape(self):
        return self.pick(
            self.path(),
            self.path(),
            f"rect {self.lengths('x y width height')} {self.lengths(self.pick('', 'rx', 'ry', 'rx ry'))}",
            f"circle {self.lengths('cx cy r')}",
            f"ellipse {self.lengths('cx cy rx ry')}",
            f"line {self.lengths('x1 y1 x2 y2')}",
            f'{self.pick("polyline", "polygon")} points="{self.numbers(8)}"',
        )

    def view(self):
        align = f"x{self.pick('Min', 'Mid', 'Max')}Y{self.pick('Min', 'Mid', 'Max')}"
        fitting = self.pick("none", align, f"{align} slice")
        box = f'viewBox="{self.numbers(2, -20, 5)} {self.numbers(2, 80, 140)}"'
        return self.pick("", box, f'{box} preserveAspectRatio="{fitting}"')

    def content(self, depth):
        return "".join(self.element(depth) for _ in range(self.pick(1, 2, 3)))

    def element(self, depth):
        kind = (
            self.pick("shape", "g", "svg", *["use", "unseen"] * self.tricks) if depth else "shape"
        )
        if kind == "shape":
            return f"<{self.shape()} {self.transform()}/>"
        inside, place = self.content(depth - 1), self.lengths("x y", 0, 20)
        size = self.lengths(self.pick("", "width height"), 50, 100)
        if kind == "g":  # a browser takes a loose box round turned shapes
            return f"<g {self.transform().replace('fill-box', 'view-box')}>{inside}</g>"
        if kind == "svg":
            return f"<svg {place} {size} {self.view()}>{inside}</svg>"
        if kind == "unseen":
            return f"<g><g {self.pick(*UNSEEN)}>{inside}</g></g>"
        name, tag = f"d{len(self.definitions)}", self.pick("g", "symbol", "svg")
        self.definitions.append(f'<{tag} id="{name}" {self.view()}>{inside}</{tag}>')
        return f'<use href="#{name}" {place} {size} {self.transform().replace("fill-box", "view-box")}/>'

    def drawing(self):
        body = self.content(3) + f"<{self.path()}/>"
        size = self.pick(
            'width="200mm" height="150mm"',
            'width="8in"',
            'height="600"',
            'width="500pt" height="20cm"',
        )
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="-80 -70 260 240" fill="none" '
            f'stroke="black"><style>{SHEET}</style><defs>{"".join(self.definitions)}</defs>{body}</svg>'
        )


@pytest.fixture(scope="module")
def page():
    with chromium() as browser:
        yield browser.new_page(viewport={"width": SIDE, "height": SIDE})


def shown(page, text):
    """Our painted lines, in the browser's pixels. As in a picture, a missing side follows the viewBox."""
    page.set_content(f'<body style="margin:0">{text}')
    drawing = read(text.encode())
    pixel = MILLIMETRES[drawing.unit] / MILLIMETRES["px"]
    page.evaluate(
        """() => {
          const root = document.querySelector("svg");
          if (!root.hasAttribute("width")) root.style.width = "650px";
        }"""
    )
    return [pixel * s.points @ [1, -1j, 0] for s in drawing.strokes if s.kind == "lines"]


SAMPLES = """() => [...document.querySelectorAll("path, rect, circle, ellipse, line, polyline, polygon")]
  .map(shape => Array.from({ length: 60 }, (_, k) => {
    const { x, y } = shape.getPointAtLength(shape.getTotalLength() * (k + 0.5) / 60)
      .matrixTransform(shape.getScreenCTM());
    return [x, y];
  }))"""


def test_each_shape_is_where_the_browser_measures_it(page):
    for seed in range(400):
        lines = shown(page, text := Draughtsman(seed, tricks=False).drawing())
        Path("drawing.svg").write_text(text)
        for samples in page.evaluate(SAMPLES):
            points = np.array(samples) @ [1, 1j]
            size = np.hypot(np.ptp(points.real), np.ptp(points.imag))
            # The browser draws arcs as Béziers, which are 3e-4 of their radius out.
            assert farthest(points, lines) < (SAG + 6e-4) * size + 0.02, seed


def test_the_lines_are_those_that_the_browser_paints(page):
    for seed in range(150):
        lines = shown(page, text := Draughtsman(seed, tricks=True).drawing())
        Path("drawing.svg").write_text(text)
        rows, columns = np.nonzero(
            np.asarray(Image.open(io.BytesIO(page.screenshot())).convert("L")) < 200
        )
        ink = np.column_stack([columns, rows]) + 0.5
        assert farthest(ink @ [1, 1j], lines) < 3, seed
        ours = np.concatenate(lines).view(float).reshape(-1, 2)
        ours = ours[((ours > 2) & (ours < SIDE - 2)).all(axis=1)]
        assert KDTree(ink).query(ours)[0].max() < 2, seed
