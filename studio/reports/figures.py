"""The pictures of a run, a drawing or a comparison, by name."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from studio.analysis.machine import Machine
from studio.core.errors import InputError
from studio.core.results import Result
from studio.files.document import Source
from studio.reports.manipulator_view import tour_scene
from studio.reports.painting.plots import plot_figure
from studio.reports.painting.scenes import still_figure
from studio.reports.painting.style import save_figure
from studio.reports.search_plots import search_plots
from studio.reports.views import view_of
from studio.store.database import DEFAULT_PATH
from studio.studies.designs import Design, Found, select

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def painters(chosen: Design | list[Result], point: str | None) -> dict[str, Callable[[], "Figure"]]:
    """For a `point`, just its own plots."""
    if not isinstance(chosen, Design):
        if point is not None:
            raise InputError("a comparison has no points. Name one run, or leave out the point.")
        return {name: partial(plot_figure, plot) for name, plot in search_plots(chosen).items()}
    view = view_of(chosen)
    if own := view.point_plots(point):
        return {name: partial(plot_figure, plot) for name, plot in own.items()}
    plots = view.plots() | (search_plots([chosen.result]) if isinstance(chosen, Found) else {})
    drawing = {"mechanism": partial(still_figure, scene)} if (scene := view.scene()) else {}
    return {**drawing, **{name: partial(plot_figure, plot) for name, plot in plots.items()}}


def save_pose(
    manipulator: Source, pose: Mapping[str, float], path: str | Path, force: bool
) -> None:
    scene = tour_scene(Machine(manipulator), np.array([list(pose.values())]), np.zeros(1))
    figure = still_figure(scene)
    title = ", ".join(f"{name} = {round(value, 9) + 0.0:.4g}" for name, value in pose.items())
    figure.axes[0].set_title(title, loc="left", size=9)
    save_figure(figure, path, title, force)


def figures(
    *runs: int | Source,
    trial: int | None = None,
    scale: float | None = None,
    size: float | None = None,
    point: str | None = None,
    db: str | Path = DEFAULT_PATH,
) -> dict[str, "Figure"]:
    """The plots of a run, a drawing or a comparison, as Matplotlib figures by name."""
    return {
        name: paint()
        for name, paint in painters(select(runs, db, trial, scale, size), point).items()
    }
