"""Contour maps of a workspace slice."""

from pathlib import Path

import numpy as np

from studio.arrays import Record
from studio.kinematics.spatial.base import ANGLES
from studio.reports.library import Axes, ConstrainedLayoutEngine, Figure, MaxNLocator
from studio.reports.style import INK, LENGTH, SKY, labelled, save_figure, styled

_UNITS = {"parasitic_shift": LENGTH, "parasitic_turn": "°"}


def draw_map(axes: Axes, record: Record, design: Record, index: str) -> None:
    """One index of one design, in colours that all the record's designs share."""
    (x_name, y_name), (x, y) = record["axes"], design["grid"]
    # Designs share their axes too, unless one would shrink to a dot.
    grids = np.hstack([other["grid"] for other in record["designs"]])
    xs, ys = (
        grids
        if np.ptp(grids[0]) < 5 * min(np.ptp(d["grid"][0]) for d in record["designs"])
        else (x, y)
    )
    at = ", ".join(f"{name} = {value:.4g}" for name, value in design["at"].items() if value)
    names = (labelled(name, "°" if name in ANGLES else LENGTH) for name in (x_name, y_name))
    axes.set(
        xlabel=next(names), ylabel=next(names), xlim=(xs.min(), xs.max()), ylim=(ys.min(), ys.max())
    )
    axes.set_title(Path(design["name"]).stem + (f" at {at}" if at else ""))
    axes.grid(False)
    if (x_name in ANGLES) == (y_name in ANGLES):
        axes.set_aspect("equal")
    reach = design["maps"]["reach"].T.astype(float)
    if not reach.any() or index not in design["maps"]:
        axes.text(
            0.5,
            0.5,
            "none" if reach.any() else "out of reach",
            ha="center",
            transform=axes.transAxes,
        )
        return
    if index == "reach":
        axes.contourf(x, y, reach, [0.5, 1.5], colors=[SKY])
        axes.text(
            0.5, 0.5, f"reach: area {design['area']:.4g}", ha="center", transform=axes.transAxes
        )
    else:
        shared = np.concatenate(
            [d["maps"][index].ravel() for d in record["designs"] if index in d["maps"]]
        )
        low, high = np.nanmin(shared), np.nanmax(shared)
        top = min(high, 3 * np.nanquantile(shared, 0.9))  # it soars beside a singularity
        levels = MaxNLocator(10).tick_values(low - 1e-3 * abs(low), top + 1e-3 * abs(top) + 1e-12)
        filled = axes.contourf(
            x,
            y,
            design["maps"][index].T,
            levels,
            cmap="viridis",
            extend="max" if top < high else "neither",
        )
        length = record["characteristic_length"]
        label = labelled(
            index.replace("_", " "), _UNITS.get(index, f"L = {length:g}" if length else "")
        )
        axes.figure.colorbar(filled, label=label, ax=axes)
    if not reach.all():
        axes.contour(x, y, reach, [0.5], colors=[INK], linewidths=0.8)


def save_maps(record: Record, path: str | Path) -> None:
    """Every index: in a grid for one design, and for two, side by side."""
    designs = record["designs"]
    cells = [
        (design, index)
        for index in dict.fromkeys(i for d in designs for i in d["maps"])
        for design in designs
    ]
    columns = 2 if designs[1:] else 3
    rows = -(-len(cells) // columns)
    with styled():
        figure = Figure(
            (4.9 * columns, 3.9 * rows), layout=ConstrainedLayoutEngine(wspace=0.08, compress=True)
        )
        for k, (design, index) in enumerate(cells, 1):
            draw_map(figure.add_subplot(rows, columns, k), record, design, index)
    save_figure(figure, path, crop=True)
