"""Small dense linear systems, for kernels, which can't call LAPACK without allocating."""

from studio.core.arrays import Floats
from studio.core.jit import subroutine


@subroutine
def eliminate(table: Floats, rows: int, columns: int) -> float:
    """Gauss-Jordan on [A | B], which leaves the solution of A X = B in B's place.

    Return A's determinant. Where that is 0, the solution stays finite.
    """
    determinant = 1.0
    for k in range(rows):
        best = k
        for row in range(k + 1, rows):
            if abs(table[row, k]) > abs(table[best, k]):
                best = row
        pivot = table[best, k]
        determinant *= pivot if best == k else -pivot
        scale = pivot / (pivot * pivot + 1e-200)
        for column in range(k, columns):
            value = scale * table[best, column]
            table[best, column] = table[k, column]
            table[k, column] = value
        for row in range(rows):
            factor = table[row, k]
            if row != k and factor != 0:
                for column in range(k, columns):
                    table[row, column] -= factor * table[k, column]
    return determinant
