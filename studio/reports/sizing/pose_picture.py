"""A manipulator at one pose, as a picture."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from studio.analysis.machine import Machine
from studio.files.document import Source
from studio.reports.painting.scenes import still_figure
from studio.reports.painting.style import save_figure
from studio.reports.sizing.scenes import tour_scene


def save_pose(
    manipulator: Source, pose: Mapping[str, float], path: str | Path, force: bool
) -> None:
    scene = tour_scene(Machine(manipulator), np.array([list(pose.values())]), np.zeros(1))
    figure = still_figure(scene)
    title = ", ".join(f"{name} = {round(value, 9) + 0.0:.4g}" for name, value in pose.items())
    figure.axes[0].set_title(title, loc="left", size=9)
    save_figure(figure, path, title, force)
