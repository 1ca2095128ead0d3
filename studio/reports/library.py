"""Matplotlib, imported so that the backend which a notebook names can't stop us. We need none."""

import os
from contextlib import suppress

_backend = os.environ.pop("MPLBACKEND", None)
try:
    import matplotlib
    from matplotlib.axes import Axes
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure
    from matplotlib.layout_engine import ConstrainedLayoutEngine
    from matplotlib.ticker import MaxNLocator
finally:
    if _backend:
        os.environ["MPLBACKEND"] = _backend
if _backend and matplotlib.get_backend(auto_select=False) is None:
    with suppress(ValueError):  # the user's own pictures still get it, where it is installed
        matplotlib.rcParams["backend"] = _backend

__all__ = [
    "Axes",
    "ConstrainedLayoutEngine",
    "Figure",
    "FigureCanvasAgg",
    "MaxNLocator",
    "matplotlib",
]
