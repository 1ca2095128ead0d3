"""Each link as a flat part with its holes, and the assembly, in DXF or SVG."""

import cmath
import math
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from studio.core.errors import InputError
from studio.files.markup import render
from studio.geometry.outlines import hull
from studio.kinematics.planar.mechanism import Mechanism

UNITS = {"mm": 4, "cm": 5, "m": 6, "in": 1}  # with DXF's codes
ASSEMBLY = "assembly"


class Part(NamedTuple):
    name: str
    holes: dict[str, complex]
    outline: list[tuple[complex, float]]  # each corner, and the angle of the arc that leaves it
    guides: list[tuple[complex, complex]]


class Sheet(NamedTuple):
    parts: list[Part]  # laid out apart, each with its first two holes level
    assembly: list[Part]
    radius: float  # of the holes


def _outline(holes: list[complex], margin: float) -> list[tuple[complex, float]]:
    """The holes' convex hull, grown by a margin."""
    ring = [holes[k] for k in hull(np.array(holes))]
    if len(ring) == 1:
        return [(ring[0] + margin, math.pi), (ring[0] - margin, math.pi)]
    outline = []
    for before, corner, after in zip(ring[-1:] + ring[:-1], ring, ring[1:] + ring[:1], strict=True):
        arriving, leaving = (
            cmath.rect(margin, cmath.phase(-1j * side))
            for side in (corner - before, after - corner)
        )
        outline += [
            (corner + arriving, abs(cmath.phase(leaving / arriving))),
            (corner + leaving, 0.0),
        ]
    return outline


def _part(mechanism: Mechanism, link: str, turn: complex, shift: complex, margin: float) -> Part:
    holes = {name: mechanism.points[name] * turn + shift for name in mechanism.links[link]}
    guides = []
    for name, slider in mechanism.sliders.items():
        if link in (slider.link, slider.guide):
            centre = mechanism.points[mechanism.slider_point(name)] * turn + shift
            along = 2 * margin * mechanism.slider_direction(name) * turn
            guides.append((centre - along, centre + along))
    return Part(link, holes, _outline(list(holes.values()), margin), guides)


def _corners(parts: list[Part], margin: float) -> tuple[complex, complex]:
    points = np.array([z for part in parts for z in (*part.holes.values(), *sum(part.guides, ()))])
    border = margin * (1 + 1j)
    return complex(points.real.min(), points.imag.min()) - border, complex(
        points.real.max(), points.imag.max()
    ) + border


def lay_out(mechanism: Mechanism, hole: float | None) -> Sheet:
    gaps = [abs(mechanism.points[p] - mechanism.points[q]) for _, p, q in mechanism.pairs()]
    shortest = min((gap for gap in gaps if gap), default=mechanism.size)
    hole = float(f"{min(shortest / 4, mechanism.size / 30):.1g}") if hole is None else hole
    if not 0 < hole < shortest:
        raise InputError(
            f"hole: {hole:g} won't fit. Give a diameter under the shortest link, {shortest:.4g}."
        )
    links, margin = [link for link, points in mechanism.links.items() if points], 1.25 * hole
    parts, cursor, row_top = [], 0j, 0.0
    for link in links:
        turn = mechanism.heading(link).conjugate()
        low, high = _corners([_part(mechanism, link, turn, 0, margin)], 2.5 * margin)
        if cursor.real and cursor.real + (high - low).real > 1.6 * mechanism.size:
            cursor = 1j * row_top
        parts.append(_part(mechanism, link, turn, cursor - low, margin))
        cursor, row_top = cursor + (high - low).real, max(row_top, (cursor + high - low).imag)
    low, _ = _corners([_part(mechanism, link, 1, 0, margin) for link in links], 2.5 * margin)
    return Sheet(
        parts, [_part(mechanism, link, 1, 1j * row_top - low, margin) for link in links], hole / 2
    )


def _labels(sheet: Sheet) -> list[tuple[str, complex]]:
    radius, labels = sheet.radius, []
    for part in sheet.parts:
        lowest = min(part.holes.values(), key=lambda at: (round(at.imag / radius), at.real))
        labels.append((part.name, lowest - radius * (2.5 + 4.7j)))
    for holes in [part.holes for part in sheet.parts] + [
        {k: v for p in sheet.assembly for k, v in p.holes.items()}
    ]:
        labels += [(name, at + radius * (-0.6 + 3j)) for name, at in holes.items()]
    return labels


def save_dxf(sheet: Sheet, path: Path, unit: str) -> None:
    """A part's outline and holes are on the layer of its name; the rest is not to be cut."""
    from ezdxf.filemanagement import new

    document = new("R2010", units=UNITS[unit])
    space = document.modelspace()
    for name, colour in (ASSEMBLY, 8), ("labels", 3), ("guides", 1):
        document.layers.add(name, color=colour)
    layers = []
    for part in sheet.parts:
        layer = re.sub(r"[^\w -]", "_", part.name)[:200] or "link"
        while layer in document.layers:
            layer += "_"
        layers.append(document.layers.add(layer).dxf.name)
    for part, layer in zip(
        sheet.parts + sheet.assembly, layers + [ASSEMBLY] * len(layers), strict=True
    ):
        corners = [(z.real, z.imag, math.tan(arc / 4)) for z, arc in part.outline]
        space.add_lwpolyline(corners, "xyb", close=True, dxfattribs={"layer": layer})
        for at in part.holes.values():
            space.add_circle((at.real, at.imag), sheet.radius, dxfattribs={"layer": layer})
        for a, b in part.guides:
            space.add_line((a.real, a.imag), (b.real, b.imag), dxfattribs={"layer": "guides"})
    for text, at in _labels(sheet):
        style = {"layer": "labels", "insert": (at.real, at.imag)}
        space.add_text(
            re.sub(r"[\x00-\x1f]", " ", text), height=1.4 * sheet.radius, dxfattribs=style
        )
    low, high = _corners(sheet.parts + sheet.assembly, 6 * sheet.radius)
    document.set_modelspace_vport((high - low).imag, ((low + high).real / 2, (low + high).imag / 2))
    document.saveas(path)


def save_svg(sheet: Sheet, path: Path, unit: str) -> None:
    low, high = _corners(sheet.parts + sheet.assembly, 7 * sheet.radius)

    def seen(z: complex) -> complex:
        return complex(z.real - low.real, high.imag - z.imag)

    def xy(z: complex) -> str:
        return f"{seen(z).real:.9g} {seen(z).imag:.9g}"

    def trace(part: Part) -> str:
        bend = f"A {2.5 * sheet.radius:.9g} {2.5 * sheet.radius:.9g} 0 0 0"
        ends = [z for z, _ in part.outline[1:] + part.outline[:1]]
        steps = (
            f"{bend if arc else 'L'} {xy(end)}"
            for (_, arc), end in zip(part.outline, ends, strict=True)
        )
        return f"M {xy(part.outline[0][0])} {' '.join(steps)} Z"

    paper = (high - low) * (100 if unit == "m" else 1)  # SVG has no metres
    context = {"sheet": sheet, "labels": _labels(sheet), "extent": high - low, "paper": paper}
    text = render(
        "studio.making",
        "parts.svg",
        **context,
        unit="cm" if unit == "m" else unit,
        seen=seen,
        xy=xy,
        trace=trace,
    )
    path.write_text(text, encoding="utf-8")
