"""What a linkage is built of: the keys of [build]."""

from dataclasses import dataclass, replace
from typing import Self


@dataclass(frozen=True)
class Stock:
    link_width: float = 0.0
    pin_diameter: float = 0.0
    clearance: float = 0.0
    thickness: float | None = None
    density: float | None = None  # kg/m³
    frame: str = "back"
    max_layers: int | None = None
    carried: str | None = None  # a point that belongs to a body, and to no plate
    input: tuple[float, float] | None = None  # the working range, if it isn't the whole reach

    def scaled(self, factor: float, stretch: float) -> Self:
        """`stretch` is the factor of the input."""
        return replace(
            self,
            link_width=factor * self.link_width,
            pin_diameter=factor * self.pin_diameter,
            clearance=factor * self.clearance,
            thickness=self.thickness and factor * self.thickness,
            input=self.input and (stretch * self.input[0], stretch * self.input[1]),
        )
