"""The flat parts laid out to be cut, and the assembly, in DXF or SVG."""

import io
import math
import re
from typing import NamedTuple

import numpy as np

from studio.files.authorship import WRITER
from studio.files.markup import render
from studio.geometry.rounded import Rounded, rounded
from studio.making.kit import Kit, Part

UNITS = {"mm": 4, "cm": 5, "m": 6, "in": 1}  # with DXF's codes
ASSEMBLY, SPACERS = "assembly", "spacers"


class CuttingSheet(NamedTuple):
    parts: list[Part]  # laid out apart, each with its first two holes level
    assembly: list[Part]
    labels: list[tuple[str, complex]]
    letter: float  # the labels' height


def _corners(parts: list[Part], margin: float) -> tuple[complex, complex]:
    border = np.array([1 + 1j, -1 - 1j])
    points = np.concatenate(
        [np.add.outer(p.core, (p.radius + margin) * border).ravel() for p in parts]
    )
    return complex(points.real.min(), points.imag.min()), complex(
        points.real.max(), points.imag.max()
    )


def _title(part: Part) -> str:
    if part.kind in ("spacer", "tongue"):
        return f"{part.name}, {part.length:.3g} long"
    return part.name + (f", layer {part.layers[0]}" if part.layers else "")


def lay_out(kit: Kit, title: str) -> CuttingSheet:
    letter = kit.stock.link_width / 3.5
    parts, labels, cursor, row_top = [], [], 0j, 0.0
    for part in (part.levelled() for part in kit.parts if part.kind != "pin"):
        low, high = _corners([part], 2 * letter)
        width = max((high - low).real, letter * (0.85 * len(_title(part)) + 3))
        if cursor.real and cursor.real + width > max(1.6 * kit.mechanism.size, 50 * letter):
            cursor = 1j * row_top
        parts.append(part.moved(1, cursor - low))
        labels.append((_title(part), cursor + letter * (2 + 0.5j)))
        cursor, row_top = cursor + width, max(row_top, (cursor + high - low).imag + letter)
    plates = [part for part in kit.parts if part.kind in ("plate", "frame")]
    assembly = [part.moved(1, 1j * row_top - _corners(plates, 2 * letter)[0]) for part in plates]
    holes = [hole for part in parts if part.kind != "spacer" for hole in part.holes.items()]
    holes += {name: at for part in assembly for name, at in part.holes.items()}.items()
    labels += [(name, at + letter * (-0.4 + 2.1j)) for name, at in holes]
    labels.append((title, complex(2 * letter, _corners(assembly, 4 * letter)[1].imag)))
    return CuttingSheet(parts, assembly, labels, letter)


def _box(sheet: CuttingSheet) -> tuple[complex, complex]:
    low, high = _corners(sheet.parts + sheet.assembly, 3 * sheet.letter)
    right = max(at.real + 0.7 * sheet.letter * len(text) for text, at in sheet.labels)
    top = max(at.imag + 2 * sheet.letter for _, at in sheet.labels)
    return low, complex(max(high.real, right), max(high.imag, top))


def _contours(part: Part) -> list[Rounded]:
    return [part.outline, *(rounded(*slot) for slot in part.slots)]


def as_dxf(sheet: CuttingSheet, unit: str) -> bytes:
    """A part's outline and holes are on the layer of its name; the rest is not to be cut."""
    from ezdxf.filemanagement import new

    document = new("R2010", units=UNITS[unit])
    document.header["$LASTSAVEDBY"] = WRITER
    space = document.modelspace()
    for name, colour in (ASSEMBLY, 8), ("labels", 3), (SPACERS, 7):
        document.layers.add(name, color=colour)
    layers = []
    for part in sheet.parts:
        layer = re.sub(r"[^\w -]", "_", part.name)[:200] or "link"
        while layer in document.layers:
            layer += "_"
        layers.append(SPACERS if part.kind == "spacer" else document.layers.add(layer).dxf.name)
    layers += [ASSEMBLY] * len(sheet.assembly)
    for part, layer in zip(sheet.parts + sheet.assembly, layers, strict=True):
        for contour in _contours(part):
            corners = [(z.real, z.imag, math.tan(arc / 4)) for z, arc in contour]
            space.add_lwpolyline(corners, "xyb", close=True, dxfattribs={"layer": layer})
        for at in part.holes.values():
            space.add_circle((at.real, at.imag), part.bore, dxfattribs={"layer": layer})
    for text, at in sheet.labels:
        style = {"layer": "labels", "insert": (at.real, at.imag)}
        space.add_text(re.sub(r"[\x00-\x1f]", " ", text), height=sheet.letter, dxfattribs=style)
    low, high = _box(sheet)
    document.set_modelspace_vport((high - low).imag, ((low + high).real / 2, (low + high).imag / 2))
    document.write(text_file := io.StringIO())
    return document.encode(text_file.getvalue())


def as_svg(sheet: CuttingSheet, unit: str) -> bytes:
    low, high = _box(sheet)

    def seen(z: complex) -> complex:
        return complex(z.real - low.real, high.imag - z.imag)

    def xy(z: complex) -> str:
        return f"{seen(z).real:.9g} {seen(z).imag:.9g}"

    def traces(part: Part) -> list[str]:
        found = []
        radii = [part.radius, *(radius for _, radius in part.slots)]
        for contour, radius in zip(_contours(part), radii, strict=True):
            bend, ends = f"A {radius:.9g} {radius:.9g} 0 0 0", contour[1:] + contour[:1]
            steps = (
                f"{bend if arc else 'L'} {xy(end)}"
                for (_, arc), (end, _) in zip(contour, ends, strict=True)
            )
            found.append(f"M {xy(contour[0][0])} {' '.join(steps)} Z")
        return found

    paper = (high - low) * (100 if unit == "m" else 1)  # SVG has no metres
    context = {"sheet": sheet, "extent": high - low, "paper": paper, "seen": seen, "xy": xy}
    text = render(
        "studio.making", "parts.svg", **context, unit="cm" if unit == "m" else unit, traces=traces
    )
    return f"{text}\n".encode()
