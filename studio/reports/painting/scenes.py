"""A scene drawn by Matplotlib: one frame as a figure, or all of them as a GIF."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from studio.reports.painting.plots import plot_figure
from studio.reports.painting.style import styled
from studio.reports.plots import INK, in_the_plane
from studio.reports.scene import Scene

GIF_FRAMES = 60
_MARKERS = {"pin": ("o", 6, "white"), "pivot": ("^", 11, INK), "mark": ("x", 6, "none")}


def _draw(axes: Axes, scene: Scene, frame: int) -> None:
    for shape in scene.shapes:
        x, y = shape.at(frame).real, shape.at(frame).imag
        if shape.kind == "plate":
            axes.fill(
                x,
                y,
                facecolor=(shape.colour, 0.2),
                edgecolor=shape.colour,
                lw=3,
                ls="-",
                joinstyle="round",
                zorder=2,
            )
        elif shape.kind in ("bar", "line"):
            axes.plot(
                x,
                y,
                "-",
                color=shape.colour,
                lw=3 if shape.kind == "bar" else 1,
                solid_capstyle="round",
            )
        else:
            marker, size, face = _MARKERS[shape.kind]
            axes.plot(x, y, marker, ms=size, mfc=face, mec=shape.colour, mew=1.3)
            if shape.name:
                axes.annotate(shape.name, (x[0], y[0]), (6, 6), textcoords="offset points")


@styled()
def still_figure(scene: Scene) -> Figure:
    (axes,) = (figure := plot_figure(in_the_plane("Mechanism", []))).axes
    _draw(axes, scene, 0)
    if not scene.flat:
        axes.set_axis_off()
    return figure


@styled()
def save_gif(scene: Scene, path: Path) -> None:
    from PIL import Image

    low, high = scene.box
    extent, last = high - low, len(scene.inputs) - 1
    frames = np.linspace(0, last, GIF_FRAMES, endpoint=not scene.loops).round().astype(int)
    inches = 5.6 / max(extent.real, extent.imag)
    figure = Figure((max(extent.real * inches, 2), max(extent.imag * inches, 2)), dpi=100)
    canvas, images = FigureCanvasAgg(figure), []
    axes = figure.add_axes(
        (0, 0, 1, 1), xlim=(low.real, high.real), ylim=(low.imag, high.imag), aspect="equal"
    )
    axes.set_axis_off()
    for frame in frames:
        for artist in *axes.lines, *axes.patches, *axes.texts:
            artist.remove()
        _draw(axes, scene, frame)
        canvas.draw()  # type: ignore[no-untyped-call]
        pixels = np.asarray(canvas.buffer_rgba())  # type: ignore[no-untyped-call]
        images.append(Image.fromarray(pixels[..., :3]).quantize(64, Image.Quantize.FASTOCTREE))
    images += [] if scene.loops else images[-2:0:-1]
    images[0].save(path, "GIF", save_all=True, append_images=images[1:], duration=60, loop=0)
