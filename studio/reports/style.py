"""One look for every figure. Figures are made without pyplot, so a user's own are left alone."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from cycler import cycler

from studio.files.output import replacing, suffix_of
from studio.reports.library import Axes, Figure, matplotlib

# Okabe and Ito's colours, which stay apart under every common kind of colour blindness.
BLUE, ORANGE, GREEN, PURPLE, RED, SKY = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#D55E00",
    "#56B4E9",
)
INK, GREY = "#222222", "#8A8F98"
COLOURS = BLUE, ORANGE, GREEN, PURPLE, SKY, RED, INK, GREY
PICTURES = "png", "svg", "pdf"
LENGTH = "length unit"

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


def chart(title: str, x: str, y: str, square: bool = False) -> tuple[Figure, Axes]:
    figure = Figure((5, 4.2 if square else 3.2), layout="constrained")
    axes = figure.add_subplot(title=title, xlabel=x, ylabel=y)
    if square:
        axes.set_aspect("equal", adjustable="datalim")
    return figure, axes


def with_legend(figure: Figure) -> Figure:
    """Under the axes, where it hides nothing."""
    labels = figure.axes[0].get_legend_handles_labels()[1]
    if labels:
        figure.legend(loc="outside lower center", ncols=3 if max(map(len, labels)) < 16 else 2)
    return figure


def labelled(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def logarithmic(axes: Axes, which: str) -> None:
    """A logarithmic axis with plain numbers."""
    from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

    getattr(axes, f"set_{which}scale")("log")
    axis, (low, high) = getattr(axes, f"{which}axis"), getattr(axes, f"get_{which}lim")()
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,), numticks=8))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def save_figure(figure: Figure, path: str | Path, crop: bool = False) -> None:
    suffix = suffix_of(path, PICTURES)
    with styled(), replacing(path) as scratch:
        figure.savefig(scratch, format=suffix, dpi=160, bbox_inches="tight" if crop else None)
