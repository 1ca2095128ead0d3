"""A design as a file to analyse, tabulate, watch or cut."""

import warnings
from pathlib import Path

import tomli_w

from studio.core.errors import InputError, suggest
from studio.files.document import Source
from studio.files.output import replacing, spare_users_file, suffix_of
from studio.files.spreadsheet import save_columns
from studio.making import parts
from studio.reports.figures import painters
from studio.reports.painting.scenes import save_gif
from studio.reports.painting.style import PICTURES, save_figure
from studio.reports.views import view_of
from studio.store.database import DEFAULT_PATH
from studio.studies.designs import Design, open_design

FORMATS = "toml", "csv", "dxf", "svg", "gif", "png", "pdf"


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
    db: str | Path = DEFAULT_PATH,
) -> None:
    """Write the format that the file's ending names. `size` is the length of the longest link."""
    suffix = suffix_of(output, PICTURES if plot else FORMATS)
    if unit not in parts.UNITS:
        raise InputError(f"unit: '{unit}' is not known. {suggest(unit, parts.UNITS)}")
    design = open_design(run, db, trial, scale, size)
    design.warn()
    if plot or suffix in ("png", "pdf"):
        return _save_picture(design, plot, output)
    view = view_of(design)
    if not ((file := view.file()) and (scene := view.scene())):
        raise InputError(
            f"run {run} has no mechanism there. `studio show {run} --json` gives its variables."
        )
    if suffix == "csv":
        return save_columns(output, view.columns())
    if suffix == "toml":
        spare_users_file(output)
    with replacing(output) as scratch:
        if suffix == "toml":
            scratch.write_text(f"{design.heading}\n{tomli_w.dumps(file)}", encoding="utf-8")
        elif suffix == "gif":
            save_gif(scene, scratch)
        elif design.linkage:
            if design.has_no_scale and scale is None and size is None:
                warnings.warn(
                    f"This design has no scale of its own, so its longest link is {design.longest:.3g} "
                    f"{unit} long. Give the length that you want it to have, as in --size 200.",
                    stacklevel=2,
                )
            sheet = parts.lay_out(design.linkage.scaled(design.scale), hole)
            (parts.save_dxf if suffix == "dxf" else parts.save_svg)(sheet, scratch, unit)
        else:
            raise InputError(
                "a manipulator has no flat parts. Export it as .toml, .csv, .gif or .png."
            )


def _save_picture(design: Design, plot: str | None, output: str | Path) -> None:
    known = painters(design)
    if (name := plot or next(iter(known))) not in known:
        raise InputError(f"{design.name} has no plot '{name}'. Choose from {', '.join(known)}.")
    save_figure(known[name](), output)
