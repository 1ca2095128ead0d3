"""The ways of making a linkage, and what each one assumes. Lengths are in mm.

The densities are from the makers' data sheets: NatureWorks Ingeo 4043D, Röhm PLEXIGLAS GS, and the
Aluminum Association's alloy 6061. All the other figures are our estimates.
"""

from typing import TYPE_CHECKING, Literal, NamedTuple

from studio.files.schema import Word
from studio.kinematics.planar.model.holes import Fit
from studio.kinematics.planar.model.loads import METRES

# Usual screws and sheets: metric ones in mm, and then those in inches.
SCREWS = 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 30, 36, 42, 48, 56, 64
SHEETS = 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 60, 80
INCH_SCREWS = 0.086, 0.112, 0.138, 0.164, 0.19, 0.25, 0.3125, 0.375, 0.5, 0.625, 0.75, 1, 1.5, 2
INCH_SHEETS = 0.125, 0.1875, 0.25, 0.375, 0.5, 0.75, 1, 1.5, 2


class Process(NamedTuple):
    fit: Fit
    material: str
    density: float  # kg/m³
    clearance: float
    smallest_pin: float
    pressure: float  # MPa, that a turning pin may put on its hole


PROCESSES = {
    "printed": Process(Fit(0.15, 0.15, 0.25), "PLA", 1240, 0.5, 3, 5),
    "laser-cut": Process(Fit(0.1, 0.1, 0.15), "acrylic", 1190, 0.5, 3, 5),
    "machined": Process(Fit(0.02, 0.02, 0.02), "aluminium", 2700, 0.2, 2, 20),
}

if TYPE_CHECKING:
    ProcessName = str
else:
    ProcessName = Word[Literal[*PROCESSES]]


def from_mm(length: float, unit: str) -> float:
    return float(f"{length * METRES['mm'] / METRES[unit]:.4g}")


def screws(unit: str) -> list[float]:
    return list(INCH_SCREWS) if unit == "in" else [from_mm(size, unit) for size in SCREWS]


def sheets(unit: str) -> list[float]:
    return list(INCH_SHEETS) if unit == "in" else [from_mm(size, unit) for size in SHEETS]


def fit_of(process: str, unit: str) -> Fit:
    return Fit(*(from_mm(length, unit) for length in PROCESSES[process].fit))
