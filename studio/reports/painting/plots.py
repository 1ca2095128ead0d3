"""A `Plot` as a figure."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from studio.reports.painting.style import blank, save_figure, styled
from studio.reports.plots import INK, SKY, Axis, Map, Plot, Series

_LINES: dict[str, dict[str, Any]] = {
    "line": {},
    "bar": {"ls": "-", "lw": 9, "solid_capstyle": "butt", "alpha": 0.8},
    "pin": {"ls": "-", "marker": "o", "ms": 5},
    "dashed": {"ls": "--", "lw": 1},
    "dotted line": {"marker": "o", "ms": 3},
    "steps": {"drawstyle": "steps-post"},
    "dots": {"ls": "", "marker": "o", "ms": 4.5, "alpha": 0.8},
    "crosses": {"ls": "", "marker": "x", "ms": 5},
    "ring": {"ls": "", "marker": "o", "ms": 11, "mfc": "none"},
}


def _series(axes: Axes, series: Series) -> None:
    x, y, label, colour = series.x, series.y, series.label, series.colour
    if series.style == "limit":
        for k, level in enumerate(y):
            axes.axhline(level, color=colour, ls=":", label="" if k else label)
    elif series.third is None:
        axes.plot(x, y, label=label, color=colour, **_LINES[series.style])
    elif series.style == "arrows":
        angles = np.radians(series.third)
        axes.quiver(x, y, np.cos(angles), np.sin(angles), color=colour, width=0.005, scale=12)
        axes.margins(0.12)
    else:
        step: Literal["post"] | None = "post" if series.style == "step band" else None
        axes.fill_between(
            x, y, series.third, step=step, color=colour, alpha=0.35, lw=0, label=label
        )


def _map(axes: Axes, shown: Map) -> None:
    axes.grid(False)
    if not (reach := np.isfinite(shown.values)).any():
        return
    if shown.label:
        levels, extend = (
            MaxNLocator(10).tick_values(*shown.limits),
            "max" if shown.is_clipped else "neither",
        )
        filled = axes.contourf(
            shown.x, shown.y, shown.values, levels, cmap="viridis", extend=extend
        )
        axes.figure.colorbar(filled, label=shown.label, ax=axes)
    else:
        axes.contourf(shown.x, shown.y, reach.astype(float), [0.5, 1.5], colors=[SKY])
    if not reach.all():
        axes.contour(shown.x, shown.y, reach.astype(float), [0.5], colors=[INK], linewidths=0.8)


def _axis(axes: Axes, which: str, axis: Axis) -> None:
    axes.set(**{f"{which}label": axis.label})
    if axis.has_zero:
        axes.update_datalim([(0, 0)], updatex=which == "x", updatey=which == "y")
    if axis.ticks:
        axes.set(**{f"{which}ticks": list(axis.ticks), f"{which}ticklabels": axis.ticks.values()})
    if axis.limits:
        axes.set(**{f"{which}lim": axis.limits})
    if axis.logarithmic:  # with plain numbers
        axes.set(**{f"{which}scale": "log"})
        ruler, (low, high) = getattr(axes, f"{which}axis"), getattr(axes, f"get_{which}lim")()
        ruler.set_major_locator(
            LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,), numticks=8)
        )
        ruler.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        ruler.set_minor_formatter(NullFormatter())


def _draw(axes: Axes, plot: Plot) -> None:
    axes.set_title(plot.title)
    if plot.follows:
        axes.margins(x=0.01)
    if plot.map:
        _map(axes, plot.map)
    for series in plot.series:
        _series(axes, series)
    if plot.square:
        axes.set_aspect("equal", adjustable="box" if plot.map else "datalim")
    if plot.remark:
        axes.text(0.5, 0.5, plot.remark, ha="center", transform=axes.transAxes)
    _axis(axes, "x", plot.x)
    _axis(axes, "y", plot.y)


@styled()
def plot_figure(plot: Plot) -> Figure:
    axes = blank(plot.square or bool(plot.map))
    figure = axes.figure
    assert isinstance(figure, Figure)
    if plot.map:
        figure.set_layout_engine("compressed")
    _draw(axes, plot)
    if labels := axes.get_legend_handles_labels()[1]:  # under the axes, where it hides nothing
        figure.legend(loc="outside lower center", ncols=3 if max(map(len, labels)) < 16 else 2)
    return figure


@styled()
def save_grid(plots: Sequence[Plot], columns: int, path: str | Path, force: bool) -> None:
    rows, layout = -(-len(plots) // columns), ConstrainedLayoutEngine(wspace=0.08, compress=True)
    figure = Figure((4.9 * columns, 3.9 * rows), layout=layout)
    for k, plot in enumerate(plots, 1):
        _draw(figure.add_subplot(rows, columns, k), plot)
    save_figure(figure, path, "Workspace", force, crop=True)
