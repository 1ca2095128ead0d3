"""A kit as a list of parts, or as files of solids."""

import re
from collections.abc import Callable
from pathlib import Path

from studio.files.output import require_replaceable, save_export
from studio.files.spreadsheet import save_rows
from studio.files.units import MILLIMETRES
from studio.making.kit import FIT, Kit, Part

Solids = Callable[[list[Part], float, str], bytes]  # given the millimetres in a unit, and a title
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


def save_list(kit: Kit, output: Path, unit: str, force: bool) -> None:
    save_rows(output, _COLUMNS, [_row(part, unit) for part in kit.parts], force)


def apart(kit: Kit, output: Path) -> dict[Path, list[Part]]:
    """A file for each part, lying flat."""
    files: dict[Path, list[Part]] = {}
    for part in kit.parts:
        stem = output.stem + "-" + re.sub(r"[^\w-]+", "-", part.name)[:100]
        while stem.lower() in (file.stem.lower() for file in files):
            stem += "_"
        files[output.with_stem(stem)] = [part.levelled()]
    return files


def save_solids(
    files: dict[Path, list[Part]], solids: Solids, unit: str, title: str, force: bool
) -> None:
    for file in files:  # all of them, or none
        require_replaceable(file, force)
    for file, parts in files.items():
        save_export(file, solids(parts, MILLIMETRES[unit], title), force)
