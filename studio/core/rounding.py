"""Rounding errors, which a reader should see as the zeros that they stand for."""

import math
from collections.abc import Iterable
from typing import Any

NOISE = 1e-10  # of the largest number beside it


def cleared(value: float, yardstick: float) -> float:
    return 0.0 if abs(value) < NOISE * yardstick else value


def tidy(rows: Iterable[Iterable[Any]], yardstick: float = 0.0) -> list[list[Any]]:
    """A table of lengths or angles, whose cells may be lists too."""
    table = [list(row) for row in rows]
    yardstick = max(_largest(table), yardstick)
    return [[_clear(cell, yardstick) for cell in row] for row in table]


def _largest(cell: object) -> float:
    if isinstance(cell, list):
        return max(map(_largest, cell), default=0.0)
    return abs(cell) if isinstance(cell, float) and math.isfinite(cell) else 0.0


def _clear(cell: object, yardstick: float) -> object:
    if isinstance(cell, list):
        return [_clear(value, yardstick) for value in cell]
    return cleared(cell, yardstick) if isinstance(cell, float) else cell


def after(unit: str) -> str:
    """A unit, as it is written after a number."""
    return unit if unit in ("", "°") else f" {unit}"
