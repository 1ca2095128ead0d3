"""The keys that outline a region of the plane."""

from pathlib import Path
from typing import Annotated, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from studio.core.arrays import Complexes
from studio.core.errors import InputError, located
from studio.files import limits
from studio.files.drawings import read_curve
from studio.files.schema import Number, Pair, Positive, Range, Table
from studio.geometry.outlines import crossing, tidied
from studio.geometry.regions import Region


def corners_of(pairs: list[tuple[float, float]]) -> Complexes:
    return tidied(np.array([complex(*pair) for pair in pairs]))


def _simple(pairs: list[tuple[float, float]]) -> list[tuple[float, float]]:
    corners = corners_of(pairs)
    if len(corners) < 3 or np.linalg.matrix_rank(np.subtract(pairs, pairs[0])) < 2:
        raise InputError("encloses nothing. Give three corners or more that aren't in line.")
    if (at := crossing(corners)) is not None:
        raise InputError(
            f"crosses itself at ({at.real:.6g}, {at.imag:.6g}). List the corners in order round the outline."
        )
    return pairs


Outline = Annotated[list[Pair], Field(max_length=limits.REGION_CORNERS), AfterValidator(_simple)]


class RegionTable(Table):
    box: tuple[Range, Range] | None = None
    circle: tuple[Number, Number, Positive] | None = None
    polygon: Outline | None = None
    file: str | None = None
    curve: int | str | None = None

    @model_validator(mode="after")
    def _has_one_shape(self) -> Self:
        if (
            sum(shape is not None for shape in (self.box, self.circle, self.polygon, self.file))
            != 1
        ):
            raise ValueError("needs one shape. Give `box`, `circle`, `polygon` or `file`.")
        if self.curve is not None and self.file is None:
            raise ValueError("`curve` only goes with `file`. Remove it.")
        return self

    def read_in(self, folder: Path | None, unit: str | None) -> list[str]:
        """Put its file's outline in the file's place, and say what was taken."""
        if self.file is None:
            return []
        with located(self.file):
            curve, note = read_curve((folder or Path()) / self.file, self.curve, unit)
            if not curve.is_closed:
                ends = " and ".join(f"({z.real:.6g}, {z.imag:.6g})" for z in curve.points[[0, -1]])
                raise InputError(f"its outline is open, between {ends}. Join those ends.")
            if len(corners := tidied(curve.points)) > limits.REGION_CORNERS:
                raise InputError(
                    f"its outline needs {len(corners):,} corners, "
                    f"and {limits.REGION_CORNERS:,} is the limit. Simplify it."
                )
            self.polygon = _simple([(z.real, z.imag) for z in corners.tolist()])
        self.file = self.curve = None
        return [note]

    def region(self) -> Region:
        if self.circle:
            return Region(np.array([complex(*self.circle[:2])]), self.circle[2])
        if self.box:
            (x0, x1), (y0, y1) = self.box
            return Region(corners_of([(x0, y0), (x1, y0), (x1, y1), (x0, y1)]))
        return Region(corners_of(self.polygon or []))
