"""What a page, a plot or an export needs of one design. Each part is worked out when it is asked for."""

from collections.abc import Collection, Sequence

from studio.core.analyses import Stacked
from studio.core.arrays import Floats, Record
from studio.core.errors import InputError
from studio.kinematics.planar.solving.motion import Motion
from studio.reports.contents import Content
from studio.reports.plots import Plot
from studio.reports.scene import Scene
from studio.reports.wording import TextTable

FRAMES = 181


class View:
    """Each family of tasks has its own kinds, in the `view` module of its folder."""

    exports: Collection[Content] = ("picture", "report")
    is_machine = False  # the page shows it in three dimensions
    verdict = ""  # on a drawing, as are the notes
    notes: Sequence[str] = ()
    caption = ""  # what tells it from the other designs of its run

    def scene(self) -> Scene | None:
        return None

    def outline(self) -> Scene | None:
        """The scene, less what takes time."""
        return self.scene()

    def plots(self) -> dict[str, Plot]:
        """The first stands beside the scene."""
        return {}

    def tables(self) -> list[TextTable]:
        return []

    def file(self) -> Record | None:
        """The mechanism or manipulator file."""
        return None

    def columns(self) -> dict[str, Floats]:
        """The motion table."""
        return {}

    def stacked(self) -> Stacked:
        """The layers that a search chose for it, if any."""
        return {}

    def working(self) -> Motion | None:
        """A linkage, at many even steps over its working range."""
        return None

    def graph(self) -> Floats | None:
        """(pose, 2): the input and the output, for the page to draw over the target."""
        return None

    def point_plots(self, point: str) -> dict[str, Plot]:
        raise InputError("point: is for linkages that are drawn or generated. Leave it out.")

    def refusal(self) -> str:
        """Why it has no other `exports`. The words follow the design's name."""
        return "can't be written in that format."
