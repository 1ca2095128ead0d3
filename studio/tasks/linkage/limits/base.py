"""What every limit of a linkage is."""

from abc import ABC
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Self

from studio.core.arrays import Floats
from studio.core.problem import Constraint
from studio.core.results.linkage import LinkageDescription

if TYPE_CHECKING:
    from studio.tasks.linkage.evaluation.configuration import Configuration
    from studio.tasks.linkage.evaluation.evaluator import Rows
    from studio.tasks.linkage.evaluation.rules import Rule, Sweep
    from studio.tasks.linkage.evaluation.survey import Figures
    from studio.tasks.linkage.keys.linkage import LinkageKeys
    from studio.tasks.linkage.layouts.layout import Layout
    from studio.tasks.linkage.layouts.room import Room
    from studio.tasks.linkage.targets.base import Target

# A figure of one design whose gradient must be found by differences.
Differenced = Callable[["Configuration", Floats, "LinkageKeys"], float]


class Limit(ABC):
    """A search keeps to a limit by its `rule`, its `error_rows`, its `confine` or its `differenced`."""

    key: ClassVar[str]  # under [constraints]
    schema: ClassVar[Any] = None  # the type of that key's value
    example: ClassVar[Any] = None  # a value for the tests, for a linkage of about unit size
    unit = ""
    measures = ""  # what its rule measures, if it has one
    is_swept: ClassVar[bool] = False  # more poses could find it broken
    is_surveyed: ClassVar[bool] = False  # its margin comes from its rule, and not from `Figures`
    holds_to_target: ClassVar[bool] = False
    has_scale: ClassVar[bool] = False  # a larger or a smaller copy might break it
    feels_tolerances = True
    follows_trace = False  # it reads `Sweep.extent`
    needs_last_target = False  # so an untimed target's last point must end the working range
    differenced: Differenced | None = None  # the figure that `value` is the most of

    def __init__(self, value: Any, target: "Target") -> None:
        self.value, self.target, self.name = value, target, self.key

    @classmethod
    def given(cls, keys: "LinkageKeys", target: "Target") -> Sequence[Self]:
        """The limits of this kind that a problem sets, once it has what they need."""
        value = getattr(keys.constraints, cls.key)
        return [cls(value, target)] if value else []

    def scale(self, length: float) -> float:
        """The margin that counts as large, for links of about this length."""
        return 1.0

    def constraint(self, length: float) -> Constraint:
        return Constraint(self.name, self.unit, self.scale(length))

    def margin(self, figures: "Figures") -> Floats:
        """Of each design, in `unit`. By default a row is a margin over `scale`."""
        return figures.least[self.name] * self.scale(figures.layout.unit)

    def rule(self, configuration: "Configuration", sweep: "Sweep") -> "Rule":
        raise NotImplementedError

    def error_rows(self, errors: "Rows") -> "Rows | None":
        """Margins that follow from the errors at the targets."""
        return None

    def confine(self, room: "Room") -> None:
        """Say where, and how large, a generated linkage may be drawn."""
        return

    def check(self, layout: "Layout") -> None:
        """Refuse a layout that names something unknown, or that can never keep to it."""
        return

    def near(self, configuration: "Configuration", x: Floats) -> "Limit":
        """With its discrete choices made for one design, so that its rows are smooth there."""
        return self

    def describe(
        self, configuration: "Configuration", x: Floats, record: LinkageDescription
    ) -> None:
        """Add what a designer needs to know of it, for a design that assembles."""
        return

    def advice(self, figures: "Figures", feasible: bool) -> str:
        """What to change, for the best design or else the nearest."""
        return ""

    @classmethod
    def advice_if_unset(cls, figures: "Figures", configuration: "Configuration") -> str:
        """Why the best design of a problem that lacks this limit may need it."""
        return ""
