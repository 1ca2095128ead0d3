"""What every kind of joint is. The solvers ask a joint for its coordinates, and never for its kind."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Self

from studio.kinematics.planar.model.coordinates import Coordinate
from studio.kinematics.planar.model.drawing import Drawing


@dataclass(frozen=True)
class Joint(ABC):
    """It joins `link` to `base`. Its other fields are the keys of its table in a mechanism file."""

    table: ClassVar[str]  # of a mechanism file, as in [sliders.ram]
    counted_as: ClassVar[str]  # its type in Gruebler's count

    name: str
    link: str

    @property
    @abstractmethod
    def base(self) -> str: ...

    @abstractmethod
    def held(self, drawing: Drawing) -> list[Coordinate]:
        """Its equations: these coordinates stay at zero. Its reactions are their wrenches."""

    def free(self, drawing: Drawing) -> Coordinate | None:
        """The coordinate that moves, if there is only one. It can be driven, and be in a dyad."""
        return None

    def check(self, drawing: Drawing) -> None:
        """Refuse names that the drawing lacks, and a joint that can't be made."""
        return

    def posed(self, turn_of: Callable[[str], float]) -> Self:
        """As it is drawn in another pose, given how many degrees each link has turned."""
        return self

    def scaled(self, factor: float) -> Self:
        return self
