"""Parts as exact solids, in millimetres. This needs the `step` extra."""

import cmath
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from studio.core.errors import InputError
from studio.geometry.rounded import Rounded
from studio.making.kit import Part

try:
    import build123d as cad
except ImportError as error:
    remedy = (
        "apt install libgl1" if "libGL" in str(error) else "pip install 'mechanism-studio[step]'"
    )
    raise InputError(
        f"STEP needs OpenCascade, which can't be loaded. Run {remedy}, or export .stl."
    ) from None


def _face(outline: Rounded, scale: float, height: float) -> Any:
    def at(z: complex) -> tuple[float, float, float]:
        return scale * z.real, scale * z.imag, scale * height

    edges = []
    for (start, arc), (end, _) in zip(outline, outline[1:] + outline[:1], strict=True):
        if arc > 1e-4:
            middle = start + (end - start) / (1 + cmath.rect(1, arc / 2))
            edges.append(cad.Edge.make_three_point_arc(at(start), at(middle), at(end)))
        elif scale * abs(end - start) > 1e-7:
            edges.append(cad.Edge.make_line(at(start), at(end)))
    return cad.Face(cad.Wire(edges))


def _solid(part: Part, scale: float) -> Any:
    start, length = part.extrusion
    solid, *cuts = (
        cad.Solid.extrude(_face(outline, scale, start), (0, 0, scale * length))
        for outline in (part.outline, *part.cuts)
    )
    solid = solid - cuts if cuts else solid
    solid.label = part.name
    return solid


def solids(parts: Sequence[Part], scale: float, title: str) -> bytes:
    whole = cad.Compound(children=[_solid(part, scale) for part in parts], label=title)
    with TemporaryDirectory() as folder:
        cad.export_step(whole, path := Path(folder, "parts.step"))
        return path.read_bytes()
