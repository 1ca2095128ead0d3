"""Cam laws: the share of a rise that is done, against the share of its input."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Literal

import numpy as np

from studio.core.arrays import Floats
from studio.files.schema import Word


def _blended(t: Floats, level: float) -> Floats:
    """The acceleration rises as a sine for an eighth, stays level, and falls as a cosine to the middle."""
    rise, fall, half = 4 * np.pi, np.pi / (0.75 - 2 * level), np.append(np.minimum(t, 1 - t), 0.5)
    a, b, c = np.diff([half.clip(max=end) for end in (0, 0.125, 0.125 + level, 0.5)], axis=0)
    done = a / rise - np.sin(rise * a) / rise**2
    done += b / rise + b**2 / 2
    done += c * (1 / rise + level) + (1 - np.cos(fall * c)) / fall**2
    share = done[:-1] / (2 * done[-1])
    return np.asarray(np.where(t <= 0.5, share, 1 - share))


LAWS: dict[str, Callable[[Floats], Floats]] = {
    "harmonic": lambda t: (1 - np.cos(np.pi * t)) / 2,
    "cycloidal": lambda t: t - np.sin(2 * np.pi * t) / (2 * np.pi),
    "modified-sine": lambda t: _blended(t, 0.0),
    "modified-trapezoid": lambda t: _blended(t, 0.25),
    "3-4-5": lambda t: t**3 * (10 - 15 * t + 6 * t**2),
    "4-5-6-7": lambda t: t**4 * (35 - 84 * t + 70 * t**2 - 20 * t**3),
}

if TYPE_CHECKING:
    Law = str
else:
    Law = Word[Literal[*LAWS]]
