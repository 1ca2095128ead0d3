"""What a page, a plot or an export needs of one design. Each part is worked out when it is asked for."""

from collections.abc import Mapping

from studio.core.arrays import Floats, Record
from studio.kinematics.planar.motion import Motion
from studio.reports.plots import Plot
from studio.reports.scene import Scene
from studio.reports.wording import Table

FRAMES = 181


class View:
    """By itself, the view of a design that is only numbers."""

    def __init__(self, variables: Mapping[str, object]) -> None:
        self.variables = variables

    def scene(self) -> Scene | None:
        return None

    def outline(self) -> Scene | None:
        """The scene, less what takes time."""
        return self.scene()

    def plots(self) -> dict[str, Plot]:
        """The first stands beside the scene."""
        return {}

    def tables(self) -> list[Table]:
        return [Table("Variables", ("", "value"), list(self.variables.items()))]

    def file(self) -> Record | None:
        """The mechanism or manipulator file."""
        return None

    def columns(self) -> dict[str, Floats]:
        """The motion table."""
        return {}

    def working(self) -> Motion | None:
        """A linkage, at many even steps over its working range."""
        return None
