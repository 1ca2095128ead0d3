"""A design as a file to analyse, tabulate, watch or cut."""

import warnings
from pathlib import Path

import tomli_w

from studio.errors import InputError, suggest
from studio.files.output import replacing, spare_users_file, suffix_of
from studio.files.spreadsheet import save_columns
from studio.kinematics.planar.mechanism import Mechanism
from studio.reports import parts
from studio.reports.documents import all_plots
from studio.reports.drawing import save_gif
from studio.reports.style import PICTURES, save_figure, styled
from studio.reports.subject import Subject
from studio.store.database import DEFAULT_PATH

FORMATS = "toml", "csv", "dxf", "svg", "gif", "png", "pdf"


def export(
    run: int,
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
    subject = Subject(run, db, trial, scale, size)
    view = subject.view()
    subject.warn()
    if plot or suffix in ("png", "pdf"):
        plots = all_plots(view, [subject.result])
        if (name := plot or next(iter(plots))) not in plots:
            raise InputError(f"run {run} has no plot '{name}'. Choose from {', '.join(plots)}.")
        with styled():
            return save_figure(plots[name].draw(), output)
    if not (view.file and view.scene):
        raise InputError(
            f"run {run} has no mechanism there. `studio show {run} --json` gives its variables."
        )
    if suffix == "csv":
        return save_columns(output, view.columns())
    if suffix in ("dxf", "svg") and "links" not in view.file:
        raise InputError("a manipulator has no flat parts. Export it as .toml, .csv, .gif or .png.")
    if suffix == "toml":
        spare_users_file(output)
    with replacing(output) as scratch:
        if suffix == "toml":
            verdict = "" if subject.design["feasible"] else " It is not feasible."
            heading = f"# Run {run}, trial {subject.design['trial']}.{verdict}\n"
            scratch.write_text(heading + tomli_w.dumps(view.file), encoding="utf-8")
        elif suffix == "gif":
            save_gif(view.scene, scratch)
        else:
            if subject.has_no_scale and scale is None and size is None:
                warnings.warn(
                    f"This design has no scale of its own, so its longest link is {subject.longest:.3g} "
                    f"{unit} long. Give the length that you want it to have, as in --size 200.",
                    stacklevel=2,
                )
            sheet = parts.lay_out(Mechanism.from_record(view.file), hole)
            (parts.save_dxf if suffix == "dxf" else parts.save_svg)(sheet, scratch, unit)
