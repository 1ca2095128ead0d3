"""What a limit may do beyond its margins. It takes on a role by deriving from it too."""

from abc import ABC, abstractmethod

from studio.core.arrays import Floats
from studio.core.results.linkage import LinkageDescription
from studio.tasks.linkage.evaluation.configuration import Configuration
from studio.tasks.linkage.evaluation.figures import Figures
from studio.tasks.linkage.evaluation.limit import RuledLimit
from studio.tasks.linkage.layouts.layout import Layout
from studio.tasks.linkage.layouts.room import Room


class Confining(ABC):
    @abstractmethod
    def confine(self, room: Room) -> None:
        """Say where, and how large, a generated linkage may be drawn."""


class Checking(ABC):
    @abstractmethod
    def check(self, layout: Layout) -> None:
        """Refuse a layout that names something unknown, or that can never keep to the limit."""


class Choosing(ABC):
    @abstractmethod
    def near(self, configuration: Configuration, x: Floats) -> RuledLimit:
        """The limit with its discrete choices made for one design, so that its rows are smooth."""


class Estimating(ABC):
    @abstractmethod
    def renewed(self, configuration: Configuration, x: Floats, may_ease: bool) -> RuledLimit | None:
        """After `near`: with the figures that it holds fixed taken anew, if it has any."""


class Describing(ABC):
    @abstractmethod
    def describe(self, configuration: Configuration, x: Floats, record: LinkageDescription) -> None:
        """Add what a designer needs to know of the limit, for a design that assembles."""


class Advising(ABC):
    @abstractmethod
    def advice(self, figures: Figures) -> str:
        """What to change, if the nearest design breaks the limit."""
