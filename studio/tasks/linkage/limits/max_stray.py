"""The output point's trace stays within a distance of the line through the targets."""

from typing import TYPE_CHECKING, ClassVar

from studio.core.errors import InputError
from studio.files.schema import Positive
from studio.tasks.linkage.evaluation.rules import Rule, Sweep
from studio.tasks.linkage.limits.base import Limit
from studio.tasks.linkage.limits.trace_rows import SHAPE, SQUARES, STRAY, trace_rule
from studio.tasks.linkage.targets.base import Target

if TYPE_CHECKING:
    from studio.tasks.linkage.evaluation.configuration import Configuration


class TraceLimit(Limit):
    kind: ClassVar[int]
    is_swept, is_surveyed, has_scale, needs_last_target, follows_trace = (
        True,
        True,
        True,
        True,
        True,
    )

    def __init__(self, value: float, target: Target) -> None:
        super().__init__(value, target)
        self.measures = self.key
        if not target.floating:
            raise InputError(
                f"{self.key}: is for a path or a motion, which have a trace. Remove it."
            )

    def scale(self, length: float) -> float:
        return float(self.value)

    def rule(self, configuration: "Configuration", sweep: Sweep) -> Rule:
        return trace_rule(configuration, sweep, self.kind, self.value)


class MaxStray(TraceLimit):
    key, kind, schema, example = "max_stray", STRAY, Positive, 0.5


class MaxShape(TraceLimit):
    """No key sets it: it serves the objective."""

    key, kind = "shape", SHAPE


class ShapeSquares(TraceLimit):
    """The shape as a sum of squares, for the screen."""

    key, kind = "pulls", SQUARES
