"""A plot as SVG to stand in a page."""

import io
import re

import matplotlib
from markupsafe import Markup

from studio.core.arrays import Record
from studio.reports.painting.plots import plot_figure
from studio.reports.painting.style import styled
from studio.reports.plots import Plot


def inline(plot: Plot, salt: str) -> Record:
    with styled(), matplotlib.rc_context({"svg.hashsalt": salt}):
        figure, file = plot_figure(plot), io.StringIO()
        figure.savefig(
            file, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )
    # Matplotlib has escaped the text. Its style sheet would leak into the page, so that goes.
    svg = re.sub(
        r"<style.*?</style>| xmlns(:\w+)?=\"[^\"]*\"", "", file.getvalue(), flags=re.DOTALL
    )
    (width, height), box = 72 * figure.get_size_inches(), figure.axes[0].get_position()
    edges = box.x0 * width, box.x1 * width, (1 - box.y1) * height, (1 - box.y0) * height
    cursor = [float(value) for value in (*figure.axes[0].get_xlim(), *edges)]
    return {"svg": Markup(svg[svg.index("<svg") :]), "cursor": cursor if plot.follows else None}
