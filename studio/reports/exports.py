"""A design as a file to analyse, tabulate, watch or cut."""

import warnings
from pathlib import Path

import tomli_w

from studio.core.errors import InputError, suggest
from studio.files.document import Source
from studio.files.output import replacing, spare_users_file, suffix_of
from studio.files.spreadsheet import save_columns
from studio.making.kit import Kit
from studio.making.saving import FLAT, SOLID, save_kit
from studio.making.sheet import UNITS
from studio.reports import linkage_tables
from studio.reports.figures import painters
from studio.reports.painting.scenes import save_gif
from studio.reports.painting.style import PICTURES, save_figure
from studio.reports.view import View
from studio.reports.views import view_of
from studio.store.database import DEFAULT_PATH
from studio.studies.designs import Design, open_design

FORMATS = "toml", "csv", *FLAT, *SOLID, "gif", "png", "pdf"


def export(
    run: int | Source,
    output: str | Path,
    *,
    trial: int | None = None,
    scale: float | None = None,
    size: float | None = None,
    hole: float | None = None,
    unit: str = "mm",
    plot: str | None = None,
    point: str | None = None,
    parts: bool = False,
    db: str | Path = DEFAULT_PATH,
) -> list[Path]:
    """Write the format that the file's ending names, and return the files written.

    `size` is the length of the longest link. With `parts`, a .csv is the parts list, and solids
    go in a file each.
    """
    is_plot = bool(plot) or point is not None
    suffix = suffix_of(output, PICTURES if is_plot else ("csv", *SOLID) if parts else FORMATS)
    if unit not in UNITS:
        raise InputError(f"unit: '{unit}' is not known. {suggest(unit, UNITS)}")
    design = open_design(run, db, trial, scale, size)
    design.warn()
    own = design.linkage.loading.unit if design.linkage else None
    if own and unit not in (own, "mm"):
        raise InputError(f"unit: {design.name} is in {own}, and not in {unit}. Leave --unit out.")
    unit = own or unit
    if is_plot or suffix in ("png", "pdf"):
        _save_picture(design, plot, point, output)
    elif parts or suffix in (*FLAT, *SOLID):
        if design.has_no_scale and scale is None and size is None:
            warnings.warn(
                f"This design has no scale of its own, so its longest link is {design.longest:.3g} "
                f"{unit} long. Give the length that you want it to have, as in --size 200.",
                stacklevel=2,
            )
        return save_kit(_kit(design, hole, suffix), Path(output), suffix, unit, parts)
    else:
        _save_motion(design, suffix, output)
    return [Path(output)]


def _view(design: Design) -> View:
    if not (view := view_of(design)).file():
        raise InputError(
            f"{design.name} has no mechanism there. `studio show {design.name.split()[-1]} --json` "
            "gives its variables."
        )
    return view


def _kit(design: Design, hole: float | None, suffix: str) -> Kit:
    if not (motion := _view(design).working()):
        raise InputError("a manipulator has no flat parts. Export it as .toml, .csv, .gif or .png.")
    kit = Kit(motion, hole, bool(motion.mechanism.build) or suffix not in FLAT)
    if kit.stack.get("collisions"):
        remedy = "Search with [build] to keep them apart." if not motion.mechanism.build else ""
        warnings.warn(f"{linkage_tables.collisions(kit.stack)} {remedy}".strip(), stacklevel=3)
    return kit


def _save_motion(design: Design, suffix: str, output: str | Path) -> None:
    view = _view(design)
    if suffix == "csv":
        return save_columns(output, view.columns())
    if suffix == "toml":
        spare_users_file(output)
    with replacing(output) as scratch:
        if suffix == "toml":
            text = f"{design.heading}\n{tomli_w.dumps(view.file() or {})}"
            scratch.write_text(text, encoding="utf-8")
        elif scene := view.scene():
            save_gif(scene, scratch)


def _save_picture(design: Design, plot: str | None, point: str | None, output: str | Path) -> None:
    known = painters(design, point)
    if (name := plot or next(iter(known))) not in known:
        raise InputError(f"{design.name} has no plot '{name}'. Choose from {', '.join(known)}.")
    save_figure(known[name](), output)
