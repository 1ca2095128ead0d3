"""The few figures of each design that limits and objectives read."""

from dataclasses import dataclass

import numpy as np

from studio.core.arrays import Floats
from studio.tasks.linkage.evaluation.configuration import Configuration
from studio.tasks.linkage.layouts.layout import Layout

SCATTER = "scatter"


@dataclass(frozen=True, eq=False, kw_only=True)
class Figures:
    """Arrays over designs of one configuration."""

    configuration: Configuration
    x: Floats  # (design, variable)
    targets: int
    least: dict[str, Floats]  # each limit's least row, by its name
    squares: Floats  # the sum of the squared errors
    largest: Floats  # error
    cosine: Floats  # of the worst transmission angle; above 1 where a dyad can't close
    shortest: Floats
    longest: Floats
    size: Floats

    @property
    def layout(self) -> Layout:
        return self.configuration.layout

    @property
    def rms(self) -> Floats:
        return np.sqrt(self.squares / self.targets)

    @property
    def scatter(self) -> Floats:
        return np.asarray(-self.least[SCATTER] / np.sqrt(self.targets))

    @property
    def built_rms(self) -> Floats:
        return np.asarray(np.hypot(self.rms, self.scatter))

    @property
    def angle(self) -> Floats:
        """The worst transmission angle. Below zero, it says how far a dyad is from closing."""
        gap = np.sqrt(2 * np.maximum(self.cosine - 1, 0))
        return np.asarray(np.degrees(np.arccos(np.minimum(self.cosine, 1)) - gap))

    @property
    def metrics(self) -> dict[str, Floats]:
        metrics = {
            "rms_error": self.rms,
            "max_error": self.largest,
            "min_transmission_angle": np.maximum(self.angle, 0),
            "length_ratio": self.longest / self.shortest,
            "size": self.size,
        }
        if SCATTER in self.least:
            metrics |= {SCATTER: self.scatter, "built_rms_error": self.built_rms}
        return metrics
