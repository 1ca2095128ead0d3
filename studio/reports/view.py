"""What a page, a plot or an export needs of one design. Each part is worked out when it is asked for."""

from collections.abc import Mapping, Sequence

from studio.core.arrays import Floats, Record
from studio.core.errors import InputError, suggest
from studio.files.names import meant
from studio.kinematics.planar.solving.motion import Motion
from studio.reports.linkage_plots import point_plots
from studio.reports.plots import Plot
from studio.reports.scene import Scene
from studio.reports.wording import TextTable

FRAMES = 181


class View:
    """By itself, the view of a design that is only numbers."""

    verdict = ""  # on a drawing, as are the notes
    notes: Sequence[str] = ()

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

    def tables(self) -> list[TextTable]:
        return [TextTable("Variables", ("", "value"), list(self.variables.items()))]

    def file(self) -> Record | None:
        """The mechanism or manipulator file."""
        return None

    def columns(self) -> dict[str, Floats]:
        """The motion table."""
        return {}

    def working(self) -> Motion | None:
        """A linkage, at many even steps over its working range."""
        return None

    def moving(self) -> Motion | None:
        """A linkage over that range, with its rates."""
        return None

    def point_plots(self, point: str | None) -> dict[str, Plot]:
        if point is None:
            return {}
        if not (motion := self.moving()):
            raise InputError("point: is for linkages that are drawn or generated. Leave it out.")
        if (name := meant(str(point), points := motion.mechanism.points)) not in points:
            raise InputError(f"point: there is no point '{point}'. {suggest(name, points)}")
        return point_plots(motion, name)
