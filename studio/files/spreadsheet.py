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
    spare_users_file(path)
    table = np.column_stack(list(columns.values()))
    rows = ([value if math.isfinite(value) else "" for value in row.tolist()] for row in table)
    # Excel needs a byte-order mark to read names outside ASCII.
    encoding = "utf-8" if "".join(columns).isascii() else "utf-8-sig"
    with replacing(path) as scratch, scratch.open("w", encoding=encoding, newline="") as file:
        write_csv(file, list(columns), rows)
