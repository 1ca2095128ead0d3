"""The travel of a slider, a damper or a point, as a function of the input."""

from studio.core.errors import InputError
from studio.core.problem import Variable
from studio.kinematics.planar.assur.plan import Plan
from studio.kinematics.planar.model.mechanism import Mechanism, Port
from studio.tasks.linkage.evaluation.state import GROWTH, TRAVEL
from studio.tasks.linkage.targets.base import OFFSET, Reading, Target
from studio.tasks.linkage.types import Grouped, LinkageType


class Travel(Target):
    def equip(self, kind: LinkageType) -> tuple[str, Mechanism]:
        """The last rocker becomes a slider on a level guide."""
        if isinstance(kind, Grouped):
            raise InputError('linkage: a stephenson-2 has pins only. Set output = "rocker".')
        drawing = Mechanism({}, kind.links(), Port("crank"), Port(slider="ram"))
        name = "slider-crank" if kind.name == "four-bar" else kind.name
        return name, drawing.sliding(kind.output_link, "slider", "ram")

    def readings(self, drawing: Mechanism, plan: Plan, offset: int) -> list[Reading]:
        assert drawing.output and plan.output_track
        return [(GROWTH if drawing.output.between else TRAVEL, *plan.output_track, offset)]

    def offset(self, slack: float) -> list[Variable]:
        middle, reach = float(self.first[-1]), 2 * (self.size + slack)
        return [Variable(OFFSET, middle - reach, middle + reach)]
