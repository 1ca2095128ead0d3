"""CSV that is safe to open in a spreadsheet."""

import csv
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TextIO

import numpy as np

from studio.core.arrays import Floats
from studio.files.output import replacing


def _cell(value: object) -> object:
    text = ",".join(map(str, value)) if isinstance(value, list) else value
    is_formula = isinstance(text, str) and text.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{text}" if is_formula else text


def write_csv(file: TextIO, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)


def save_columns(path: str | Path, columns: Mapping[str, Floats], force: bool) -> None:
    """A cell is left empty where its value is infinite."""
    table = np.column_stack(list(columns.values()))
    rows = ([value if math.isfinite(value) else "" for value in row.tolist()] for row in table)
    _save(path, list(columns), rows, "".join(columns).isascii(), force)


def save_rows(
    path: str | Path, header: Sequence[str], rows: Sequence[Sequence[object]], force: bool
) -> None:
    _save(path, header, rows, f"{header}{rows}".isascii(), force)


def _save(
    path: str | Path,
    header: Sequence[str],
    rows: Iterable[Iterable[object]],
    is_ascii: bool,
    force: bool,
) -> None:
    # Excel needs a byte-order mark to read names outside ASCII.
    encoding = "utf-8" if is_ascii else "utf-8-sig"
    with replacing(path, force) as file:
        text = io.TextIOWrapper(file, encoding, newline="")
        write_csv(text, header, rows)
        text.detach()
