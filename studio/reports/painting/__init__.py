"""Plots and scenes, drawn by Matplotlib. Nothing else imports it.

It is first imported here, so that a backend which a notebook names can't stop us. We need none.
"""

import os
from contextlib import suppress

_backend = os.environ.pop("MPLBACKEND", None)
try:
    import matplotlib
finally:
    if _backend:
        os.environ["MPLBACKEND"] = _backend
if _backend and matplotlib.get_backend(auto_select=False) is None:
    with suppress(ValueError):  # the user's own pictures still get it, where it is installed
        matplotlib.rcParams["backend"] = _backend
