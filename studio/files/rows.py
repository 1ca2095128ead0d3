"""The rows of a table, whatever file they came from."""

from typing import NamedTuple, Self

from studio.files import limits

Cell = float | str  # an empty cell is "", and NaN is a formula that was never calculated
TOO_MANY = (
    f"has more than {limits.TABLE_ROWS:,} lines or {limits.TABLE_CELLS:,} cells. "
    "Keep just the rows and columns that you need."
)


class Quantity(float):
    """A number with a unit typed after it, as in `80 deg`."""

    unit: str

    def __new__(cls, value: float, unit: str) -> Self:
        quantity = super().__new__(cls, value)
        quantity.unit = unit
        return quantity


class Row(NamedTuple):
    line: int
    cells: list[Cell]
    comment: bool = False
    spaced: bool = False  # only spaces part its cells, so any sentence looks like headings

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def numbers(self) -> list[int]:
        """The columns that hold one."""
        return [k for k, cell in enumerate(self.cells) if isinstance(cell, float)]


def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)
