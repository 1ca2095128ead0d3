"""The worksheets of an xlsx file, as rows."""

import io
import math
import re
import warnings
import zipfile
from typing import Any

from studio.core.errors import InputError, suggest
from studio.files import limits
from studio.files.rows import TOO_MANY, Cell, Row
from studio.files.text import TYPOGRAPHY


def read_sheets(content: bytes, name: str | None) -> dict[str, list[Row]]:
    """The sheet of that name, or else all of them."""
    try:
        with (
            zipfile.ZipFile(io.BytesIO(content)) as archive,
            warnings.catch_warnings(action="ignore"),
        ):
            if sum(entry.file_size for entry in archive.infolist()) > limits.WORKBOOK_BYTES:
                raise InputError("unpacks to too much. Copy the table into a workbook of its own.")
            values = _cells(content, name, calculated=True)
            sheets = {
                title: [Row(line, list(map(_stored, row))) for line, row in enumerate(rows, 1)]
                for title, rows in values.items()
            }
            if any(re.search(rb"<(\w+:)?f[ >]", archive.read(n)) for n in archive.namelist()):
                for title, formulas in _cells(content, name, calculated=False).items():
                    _mark_uncalculated(sheets[title], values[title], formulas)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can fail anywhere in the zip and XML readers
        raise InputError(f"is not a readable workbook ({error}). Save it again as .xlsx.") from None
    return sheets


def _cells(content: bytes, name: str | None, calculated: bool) -> dict[str, list[Any]]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=calculated)
    titles = [sheet.title for sheet in book.worksheets]
    wanted = [title for title in titles if name is None or title.casefold() == name.casefold()]
    if not wanted:
        raise InputError(f"has no sheet '{name}'. {suggest(name or '', titles)}")
    sheets: dict[str, list[Any]] = {title: [] for title in wanted}
    count = 0
    for title, rows in sheets.items():
        book[title].reset_dimensions()  # some programs record the wrong extent
        for row in book[title].iter_rows():
            rows.append(row)
            if (count := count + len(row) + 1) > limits.TABLE_CELLS or len(
                rows
            ) > limits.TABLE_ROWS:
                raise InputError(TOO_MANY)
    return sheets


def _stored(cell: Any) -> Cell:
    if isinstance(value := cell.value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else " ".join(str(value).translate(TYPOGRAPHY).split())


def _mark_uncalculated(rows: list[Row], values: list[Any], formulas: list[Any]) -> None:
    """A script that writes a formula leaves its result empty, or leaves every result at 0."""
    results = {
        (r, k): values[r][k]
        for r, row in enumerate(formulas)
        for k, cell in enumerate(row)
        if cell.data_type == "f"
    }
    all_zero = len(results) > 1 and all(cell.value == 0 for cell in results.values())
    for (r, k), cell in results.items():
        if all_zero or (cell.value is None and cell.data_type == "n"):
            rows[r].cells[k] = math.nan
