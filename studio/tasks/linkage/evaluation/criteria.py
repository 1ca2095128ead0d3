"""All that a problem measures of its designs, beyond their errors."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from studio.core.arrays import Floats
from studio.tasks.linkage.evaluation.configuration import Configuration
from studio.tasks.linkage.evaluation.evaluator import reused
from studio.tasks.linkage.evaluation.figures import Figures
from studio.tasks.linkage.evaluation.limit import KernelLimit, LinkageLimit, RuledLimit
from studio.tasks.linkage.evaluation.rules import RECHECK


@dataclass(frozen=True)
class Criteria:
    limits: Sequence[LinkageLimit] = ()
    gauges: Sequence[KernelLimit] = ()  # they only measure, for the metrics and the objectives
    scatter: KernelLimit | None = None  # its gauge, if an objective or a limit counts it

    @cached_property
    def kernel_limits(self) -> list[KernelLimit]:
        return [limit for limit in (*self.limits, *self.gauges) if isinstance(limit, KernelLimit)]

    @cached_property
    def _quick(self) -> list[KernelLimit]:
        return [own for own in self.kernel_limits if own in self.limits or not own.is_slow]

    def ruled(self, *bounds: RuledLimit) -> list[RuledLimit]:
        """The limits that have rules. Of two that measure one thing, the later stands for both."""
        ruled = (limit for limit in (*self.limits, *bounds) if isinstance(limit, RuledLimit))
        return list({limit.measures: limit for limit in ruled}.values())

    def figures(self, configuration: Configuration, points: Floats, steps: int) -> Figures:
        target = configuration.target.padded
        limits = self.kernel_limits if steps == RECHECK else self._quick
        return reused(configuration, steps, limits, target).figures(points)
