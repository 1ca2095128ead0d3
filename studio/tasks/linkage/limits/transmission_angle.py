"""Every dyad's transmission angle stays between the limit and 180° less the limit."""

import math
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from studio.core.arrays import Floats
from studio.files.schema import Number
from studio.tasks.linkage.evaluation.rules import Rule, Sweep
from studio.tasks.linkage.evaluation.survey import Figures
from studio.tasks.linkage.limits.assembly import ASSEMBLED, cosine_rule
from studio.tasks.linkage.limits.base import Limit

if TYPE_CHECKING:
    from studio.tasks.linkage.evaluation.configuration import Configuration

POOR_ANGLE = 15


class MinTransmissionAngle(Limit):
    key, unit, example = "min_transmission_angle", "°", 30
    schema = Annotated[Number, Field(ge=0, lt=90)]
    measures, is_swept = "cosines", True

    @property
    def cosine(self) -> float:
        return min(math.cos(math.radians(self.value)), ASSEMBLED)

    def scale(self, length: float) -> float:
        return 60.0

    def margin(self, figures: Figures) -> Floats:
        return figures.angle - float(self.value)

    def rule(self, configuration: "Configuration", sweep: Sweep) -> Rule:
        return cosine_rule(sweep, self.cosine)

    @classmethod
    def advice_if_unset(cls, figures: Figures, configuration: "Configuration") -> str:
        if figures.angle[0] >= POOR_ANGLE:
            return ""
        return (
            f"Its transmission angle falls to {figures.angle[0]:.2g}°, so it may jam. "
            "Set min_transmission_angle under [constraints]; 30 is usual."
        )
