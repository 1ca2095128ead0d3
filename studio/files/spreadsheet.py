"""CSV that is safe to open in a spreadsheet."""

import csv
import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TextIO

import numpy as np

from studio.core.arrays import Floats
from studio.files.output import replacing, spare_users_file


def _cell(value: object) -> object:
    text = ",".join(map(str, value)) if isinstance(value, list) else value
    is_formula = isinstance(text, str) and text.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{text}" if is_formula else text


def write_csv(file: TextIO, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)


def save_columns(path: str | Path, columns: Mapping[str, Floats]) -> None:
    """A cell is left empty where its value is infinite."""
    table = np.column_stack(list(columns.values()))
    rows = ([value if math.isfinite(value) else "" for value in row.tolist()] for row in table)
    _save(path, list(columns), rows, "".join(columns).isascii())


def save_rows(path: str | Path, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    _save(path, header, rows, f"{header}{rows}".isascii())


def _save(
    path: str | Path, header: Sequence[str], rows: Iterable[Iterable[object]], is_ascii: bool
) -> None:
    spare_users_file(path)
    # Excel needs a byte-order mark to read names outside ASCII.
    encoding = "utf-8" if is_ascii else "utf-8-sig"
    with replacing(path) as scratch, scratch.open("w", encoding=encoding, newline="") as file:
        write_csv(file, header, rows)
