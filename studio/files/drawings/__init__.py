"""Curves from SVG and DXF drawings."""

from pathlib import Path

import numpy as np

from studio.core.errors import InputError
from studio.files import limits
from studio.files.drawings.curves import Curve, joined
from studio.files.text import read_bytes

SUFFIXES = ".svg", ".dxf"
MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8, "pt": 25.4 / 72}
LISTED = 12


def read_curve(path: Path, choice: str | int | None, unit: str | None) -> tuple[Curve, str]:
    """One curve, and a note of what was taken. It is in `unit`, or else in the drawing's own."""
    if path.suffix.lower() not in SUFFIXES:
        raise InputError("is not a drawing. Save it as .svg or .dxf.")
    content = read_bytes(path, limits.DRAWING_BYTES)
    if path.suffix.lower() == ".svg":
        from studio.files.drawings.svg import read
    else:
        from studio.files.drawings.dxf import read
    strokes, own_unit = read(content)
    curve = _chosen(joined(strokes), choice)
    if unit and own_unit:
        factor, own_unit = MILLIMETRES[own_unit] / MILLIMETRES[unit], unit
        curve = curve._replace(points=factor * curve.points)
    x, y = curve.points.real, curve.points.imag
    return curve, (
        f"{path.name}: took {'a closed' if curve.is_closed else 'an open'} curve, from {x.min():.5g} to "
        f"{x.max():.5g} in x and {y.min():.5g} to {y.max():.5g} in y{f' ({own_unit})' * bool(own_unit)}."
    )


def _chosen(curves: list[Curve], choice: str | int | None) -> Curve:
    if not curves:
        raise InputError("has no visible line or curve. Turn text and images into paths.")
    if not all(abs(curve.points).max() <= limits.MAGNITUDE for curve in curves):
        raise InputError("has a coordinate that is endless or missing. Save it again.")
    fitting = [
        c for k, c in enumerate(curves, 1) if choice is None or str(choice) in (str(k), c.name)
    ]
    if len(fitting) == 1:
        return fitting[0]
    listed = "; ".join(
        f"{k}{f' {c.name!r}' * bool(c.name)} ({'closed' if c.is_closed else 'open'}, "
        f"{np.ptp(c.points.real):.4g} by {np.ptp(c.points.imag):.4g})"
        for k, c in enumerate(curves[:LISTED], 1)
    )
    fault = "" if choice is None else f"{choice!r} names {len(fitting)} of its curves. It "
    raise InputError(
        f"{fault}has {len(curves)} curve{'s' * (len(curves) > 1)}: {listed}"
        f"{'; ...' * (len(curves) > LISTED)}. "
        "Choose one by its number or name, as in curve = 1."
    )
