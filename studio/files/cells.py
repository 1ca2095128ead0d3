"""A text table or a worksheet as rows of cells, each a number or text."""

import csv
import io
import re
import warnings
import zipfile
from pathlib import Path
from typing import NamedTuple

from studio.errors import InputError, suggest
from studio.files import limits
from studio.files.text import TYPOGRAPHY, decode, read_bytes

Cell = float | str  # an empty cell is ""
_DELIMITERS = ("\t", ";", "|", ",", " ")  # on a tie, the one least likely to be part of a number
_NUMERIC = re.compile(r"[+-]?(?=[.,]?\d)[\d.,' ]+([ed][+-]?\d+)?\s*°?", re.IGNORECASE | re.ASCII)
_COMMENT = re.compile(r"\s*(#(?![A-Z/0]+[!?]|N/A)|%|//|!)+\s*")
_TOO_MANY = (
    f"has more than {limits.TABLE_ROWS:,} lines or {limits.TABLE_CELLS:,} cells. "
    "Keep just the rows and columns that you need."
)


class Row(NamedTuple):
    line: int
    cells: list[Cell]
    comment: bool = False

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""


def read_rows(
    path: Path, sheet: str | None, encoding: str | None, decimal: str | None
) -> list[Row]:
    """The rows that aren't empty."""
    content = read_bytes(path, limits.TABLE_BYTES)
    if content.startswith(b"PK\x03\x04"):
        rows = _sheet_rows(content, sheet)
    elif content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("is an old or encrypted Excel file. Save it as .xlsx or .csv.")
    elif sheet:
        raise InputError("is a text file, so it has no sheets. Remove `sheet`.")
    else:
        rows = _text_rows(decode(content, encoding)[0])
    rows = [row for row in rows if any(cell != "" for cell in row.cells)]
    mark = decimal or _decimal_mark(rows)
    return [
        row if row.comment else row._replace(cells=[_number(cell, mark) for cell in row.cells])
        for row in rows
    ]


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":  # a unit in brackets stays with its name
        cells = re.findall(r'"[^"]*"|\S+(?:\s[(\[][^\s()\[\]]+[)\]])?', line)
        return [cell.strip('"') for cell in cells]
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        cells = line.split(delimiter)
    return [cell.strip() for cell in cells]


def _text_rows(text: str) -> list[Row]:
    if text.count("\n") > limits.TABLE_ROWS or max(map(text.count, "\t;|")) > limits.TABLE_CELLS:
        raise InputError(_TOO_MANY)
    lines = []
    for number, line in enumerate(text.translate(TYPOGRAPHY).split("\n"), 1):
        if comment := _COMMENT.match(line):
            lines.append((number, line[comment.end() :], True))
        elif line.strip():
            lines.append((number, re.sub(r"\s(#|%|//)\s.*", "", line), False))
    data = [line[:2000] for _, line, comment in lines if not comment]

    def fitness(delimiter: str) -> int:
        """How many lines give two numbers or more. Stray delimiters in a cell count against it."""
        rows = [_split(line, delimiter) for line in data[:: len(data) // 200 + 1]]
        clean = [[c for c in row if _NUMERIC.fullmatch(c) and c[-1] != ","] for row in rows]
        return sum(len([c for c in row if not re.search(r"\d \d+(,|$)", c)]) > 1 for row in clean)

    delimiter = max(_DELIMITERS, key=fitness)
    rows, count = [], 0
    for number, line, is_comment in lines:
        rows.append(Row(number, list(_split(line, delimiter)), is_comment))
        if (count := count + len(rows[-1].cells)) > limits.TABLE_CELLS:
            raise InputError(_TOO_MANY)
    return rows


def _sheet_rows(content: bytes, name: str | None) -> list[Row]:
    import openpyxl

    try:
        with (
            zipfile.ZipFile(io.BytesIO(content)) as archive,
            warnings.catch_warnings(action="ignore"),
        ):
            if sum(entry.file_size for entry in archive.infolist()) > limits.WORKBOOK_BYTES:
                raise InputError("unpacks to too much. Copy the table into a workbook of its own.")
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            titles = [sheet.title for sheet in book.worksheets]
            wanted = [t for t in titles if name is None or t.casefold() == name.casefold()]
            if not wanted:
                raise InputError(f"has no sheet '{name}'. {suggest(name or '', titles)}")
            sheets: dict[str, list[Row]] = {}
            count = 0
            for title in wanted:
                book[title].reset_dimensions()  # some programs record the wrong extent
                for line, values in enumerate(book[title].iter_rows(values_only=True), 1):
                    if (
                        count := count + len(values) + 1
                    ) > limits.TABLE_CELLS or line > limits.TABLE_ROWS:
                        raise InputError(_TOO_MANY)
                    row = Row(line, [_stored(value) for value in values])
                    sheets.setdefault(title, []).append(row)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can fail anywhere in the zip and XML readers
        raise InputError(f"is not a readable workbook ({error}). Save it again as .xlsx.") from None
    filled = [t for t, rows in sheets.items() if any(_numerals(row) > 1 for row in rows)]
    if len(filled) > 1:
        listed = ", ".join(filled)
        raise InputError(f'has numbers on the sheets {listed}. Choose one: sheet = "{filled[0]}".')
    return sheets[filled[0]] if filled else []


def _numerals(row: Row) -> int:
    return sum(isinstance(cell, float) or bool(_NUMERIC.fullmatch(cell)) for cell in row.cells)


def _stored(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).translate(TYPOGRAPHY).strip()


def _decimal_mark(rows: list[Row]) -> str:
    """Whether decimals follow a point or a comma. `1,234` alone can't say."""
    seen: dict[str, tuple[int, str]] = {}
    doubtful: dict[str, tuple[int, str]] = {}
    for row in rows:
        for cell in row.cells if not row.comment and _numerals(row) > 1 else ():
            marks = re.findall("[.,]", cell) if isinstance(cell, str) else []
            if marks and _NUMERIC.fullmatch(text := str(cell)) and marks.count(marks[-1]) == 1:
                grouped = re.fullmatch(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", text)
                (doubtful if grouped else seen).setdefault(marks[-1], (row.line, text))
    if len(seen) == 1 and doubtful.keys() <= seen.keys():
        return next(iter(seen))
    if "," not in seen | doubtful:
        return "."
    line, text = (doubtful | seen)[","]
    raise InputError(
        f"line {line}: the comma in {text} could mark decimals or thousands. "
        'Say which mark the decimals have: decimal = "," or decimal = ".".'
    )


def _number(cell: Cell, mark: str) -> Cell:
    if isinstance(cell, float) or not _NUMERIC.fullmatch(cell):
        return cell
    text = cell.rstrip("° ").lower().replace("d", "e")
    grouping = "[,' ]" if mark == "." else "[.' ]"
    if re.match(rf"[+-]?[1-9]\d{{0,2}}({grouping}\d{{3}})+(?!\d)", text):
        text = re.sub(grouping, "", text)
    elif re.search(grouping, text):
        return cell
    try:
        return float(text.replace(mark, "."))
    except ValueError:
        return cell
