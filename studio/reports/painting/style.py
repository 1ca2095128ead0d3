"""One look for every figure. Figures are made without pyplot, so a user's own are left alone."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Figure  # for the types of those who may not import it

from studio.files.output import save_export, suffix_of
from studio.reports.plots import COLOURS

PICTURES = "png", "svg", "pdf"

_SETTINGS: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=COLOURS) + cycler(linestyle=["-"] * 4 + ["--"] * 4),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.titleweight": "bold",
    "axes.formatter.useoffset": False,
    "grid.color": "#E6E8EB",
    "legend.frameon": False,
    "legend.fontsize": 9,
    "font.size": 10,
    "svg.fonttype": "none",
    "text.parse_math": False,  # a $ in a name is a dollar
}


@contextmanager
def styled() -> Iterator[None]:
    """Our settings over Matplotlib's defaults, with none of the user's own."""
    defaults = {k: v for k, v in matplotlib.rcParamsDefault.items() if k != "backend"}
    with matplotlib.rc_context(defaults | _SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def blank(square: bool) -> Axes:
    return Figure((5, 4.2 if square else 3.2), layout="constrained").add_subplot()


def save_figure(
    figure: Figure, path: str | Path, title: str, force: bool, crop: bool = False
) -> None:
    """`title` goes into the file's properties."""
    suffix = suffix_of(path, PICTURES)
    picture = io.BytesIO()
    with styled():
        figure.savefig(
            picture,
            format=suffix,
            dpi=160,
            bbox_inches="tight" if crop else None,
            metadata={"Title": title},
        )
    save_export(path, picture.getvalue(), force)
