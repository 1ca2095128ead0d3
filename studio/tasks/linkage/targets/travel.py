"""The travel of a slider, a damper or a point, as a function of the input."""

from studio.core.problem import Variable
from studio.kinematics.planar.assur.plan import Plan
from studio.kinematics.planar.model.coordinates import Distance, Offset
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.kinematics.planar.model.ports import LinkAngle, SliderTravel
from studio.tasks.linkage.targets.base import GROWTH, OFFSET, TRAVEL, Reading, Target
from studio.tasks.linkage.types import LinkageType


class Travel(Target):
    def equip(self, kind: LinkageType) -> tuple[str, Mechanism]:
        """The last rocker becomes a slider on a level guide."""
        drawing = Mechanism({}, kind.links, LinkAngle("crank"), SliderTravel("ram"))
        name = "slider-crank" if kind.name == "four-bar" else kind.name
        return name, drawing.sliding(kind.output_link, "slider", "ram")

    def readings(self, drawing: Mechanism, plan: Plan, offset: int) -> list[Reading]:
        assert drawing.output
        read = drawing.output.coordinate(drawing)
        if isinstance(read, Distance):
            return [(GROWTH, 0, 0, plan.nodes[read.head], plan.nodes[read.tail], offset)]
        assert isinstance(read, Offset)
        return [(TRAVEL, *plan.track(read), offset)]

    def offset(self, slack: float) -> list[Variable]:
        middle, reach = float(self.first[-1]), 2 * (self.size + slack)
        return [Variable(OFFSET, middle - reach, middle + reach)]
