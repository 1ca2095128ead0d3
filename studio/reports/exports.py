"""A design as a file to analyse, tabulate, watch or cut."""

import warnings
from pathlib import Path

import tomli_w

from studio.analysis.forces import is_loaded
from studio.core.errors import InputError, suggest
from studio.files.document import Source
from studio.files.output import require_replaceable, save_export, suffix_of
from studio.files.schema import word_form
from studio.files.spreadsheet import save_columns
from studio.making.kit import Kit
from studio.making.saving import FLAT, SOLID, save_kit
from studio.making.sheet import UNITS
from studio.reports import linkage_tables
from studio.reports.figures import painters
from studio.reports.painting.scenes import gif_of
from studio.reports.painting.style import PICTURES, save_figure
from studio.reports.view import View
from studio.reports.views import view_of
from studio.store.database import DEFAULT_PATH
from studio.studies.designs import Design, open_design

FORMATS = "toml", "csv", *FLAT, *SOLID, "gif", "png", "pdf"


class _Default(str):
    """A default that can be told from the same word, given on purpose."""


_MM = _Default("mm")


def export(
    run: int | Source,
    output: str | Path,
    *,
    trial: int | None = None,
    scale: float | None = None,
    size: float | None = None,
    hole: float | None = None,
    unit: str = _MM,
    plot: str | None = None,
    point: str | None = None,
    parts: bool = False,
    force: bool = False,
    db: str | Path = DEFAULT_PATH,
) -> list[Path]:
    """Write the format that the file's ending names, and return the files written.

    `size` is the length of the longest link. With `parts`, a .csv is the parts list, and solids
    go in a file each. `force` replaces a file that the studio did not write.
    """
    is_plot = bool(plot) or point is not None
    suffix = suffix_of(output, PICTURES if is_plot else ("csv", *SOLID) if parts else FORMATS)
    asked = None if unit is _MM else word_form(unit)
    if asked not in (None, *UNITS):
        raise InputError(f"unit: '{unit}' is not known. {suggest(unit, UNITS)}")
    if is_plot and parts:
        raise InputError("a plot and the parts were both asked for. Export one at a time.")
    require_replaceable(output, force)
    design = open_design(run, db, trial, scale, size)
    design.warn()
    own = design.linkage.loading.unit if design.linkage else None
    if own and asked not in (None, own, "mm"):
        raise InputError(f"unit: {design.name} is in {own}, and not in {unit}. Leave --unit out.")
    if not is_plot and (parts or suffix in (*FLAT, *SOLID)):
        if own and asked not in (None, own):
            _note(f"--unit {asked} is not used, because {design.name} says that it is in {own}.")
        unit = own or asked or _MM
        if design.has_no_scale and scale is None and size is None:
            _note(
                f"This design has no scale of its own, so its longest link is {design.longest:.3g} "
                f"{unit} long. Give the length that you want it to have, as in --size 200."
            )
        return save_kit(_kit(design, hole, suffix), Path(output), design.title, unit, parts, force)
    for option, value in ("--unit", asked), ("--hole", hole):
        if value not in (None, own):
            _note(f"{option} is not used, because it applies only to parts.")
    if is_plot or suffix in ("png", "pdf"):
        _save_picture(design, plot, point, output, force)
    else:
        _save_motion(design, suffix, output, force)
    return [Path(output)]


def _note(text: str) -> None:
    warnings.warn(text, stacklevel=3)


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
        _note(f"{linkage_tables.collisions(kit.stack)} {remedy}".strip())
    if is_loaded(motion.mechanism) and not kit.stock.density:
        _note(
            "The weight of these plates is not in the forces, except where you gave it as a mass. "
            "To include it, give `thickness` and `density` under [build]."
        )
    return kit


def _save_motion(design: Design, suffix: str, output: str | Path, force: bool) -> None:
    view = _view(design)
    if suffix == "csv":
        save_columns(output, view.columns(), force)
    elif suffix == "toml":
        text = f"{design.heading}\n{tomli_w.dumps(view.file() or {})}"
        save_export(output, text.encode(), force)
    elif scene := view.scene():
        save_export(output, gif_of(scene, design.title), force)


def _save_picture(
    design: Design, plot: str | None, point: str | None, output: str | Path, force: bool
) -> None:
    known = painters(design, point)
    if (name := plot or next(iter(known))) not in known:
        raise InputError(f"{design.name} has no plot '{name}'. Choose from {', '.join(known)}.")
    save_figure(known[name](), output, design.title, force)
