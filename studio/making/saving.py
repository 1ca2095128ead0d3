"""A kit in each format that parts are made from."""

import re
from importlib import import_module
from pathlib import Path

from studio.files.output import require_replaceable, save_export, suffix_of
from studio.files.spreadsheet import save_rows
from studio.files.units import MILLIMETRES
from studio.making import sheet
from studio.making.kit import FIT, Kit, Part

FLAT, SOLID = ("dxf", "svg"), {"stl": "stl", "step": "step", "stp": "step"}
_COLUMNS = (
    "part",
    "kind",
    "from_layer",
    "to_layer",
    "length",
    "width",
    "hole_diameter",
    "holes",
    "unit",
)


def _row(part: Part, unit: str) -> list[object]:
    """Pins are listed at their nominal diameter."""
    width = 2 * part.radius / (FIT if part.kind in ("pin", "tongue") else 1)
    sizes = [float(f"{size:.6g}") or "" for size in (part.length, width, 2 * part.bore)]
    return [part.name, part.kind, *(part.layers or ()), *sizes, " ".join(part.holes), unit]


def save_kit(kit: Kit, output: Path, title: str, unit: str, apart: bool, force: bool) -> list[Path]:
    """Return the files written. Solids that are `apart` get one each."""
    suffix = suffix_of(output, ("csv", *FLAT, *SOLID))
    if suffix == "csv":
        save_rows(output, _COLUMNS, [_row(part, unit) for part in kit.parts], force)
        return [output]
    if suffix in FLAT:
        drawn = sheet.as_dxf if suffix == "dxf" else sheet.as_svg
        save_export(output, drawn(sheet.lay_out(kit, title), unit), force)
        return [output]
    solids = import_module(f"studio.making.{SOLID[suffix]}").solids
    files: dict[Path, list[Part]] = {}
    for part in kit.parts if apart else ():
        stem = output.stem + "-" + re.sub(r"[^\w-]+", "-", part.name)[:100]
        while stem.lower() in (file.stem.lower() for file in files):
            stem += "_"
        files[output.with_stem(stem)] = [part.levelled()]
    files = files or {output: kit.parts}
    for file in files:  # all of them, or none
        require_replaceable(file, force)
    for file, parts in files.items():
        save_export(file, solids(parts, MILLIMETRES[unit], title), force)
    return list(files)
