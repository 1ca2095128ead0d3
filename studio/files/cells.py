"""A text table or a worksheet as rows of cells, each a number or text."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path

from studio.core.errors import InputError
from studio.files import limits
from studio.files.rows import TOO_MANY, Cell, Quantity, Row
from studio.files.text import TYPOGRAPHY, decode, read_bytes
from studio.files.workbook import read_sheets

_DELIMITERS = ("\t", ";", "|", ",", " ")  # on a tie, the one least likely to be part of a number
_NUMERIC = re.compile(r"[+-]?(?=[.,]?\d)[\d.,' ]+([ed][+-]?\d+)?", re.IGNORECASE | re.ASCII)
_COMMENT = re.compile(r"\s*(#(?![A-Z/0]+[!?]|N/A)|%|//|!)+\s*")
_WITH_UNIT = re.compile(r"(.*\d)\s*(°|%|deg\w*|m?rad\w*|rev|[cm]?m|in)", re.IGNORECASE)
# Not a comment, though it starts like one: "% of cycle", or "%" or "#" alone, as a heading.
_HEADING = re.compile(
    r"\s*(%\s*(of\s+)?(\w+\s+)?(cycle|gait|stride|turn)\w*|[%#]\s*)([,;|]|\t(?=\S)|(?<=\w)\s)",
    re.IGNORECASE,
)
_OPEN_QUOTE = re.compile(r'(^|[,;\t|])\s*"(?:[^"]|"")*+$')
_CELL_LINES = 5  # at most, in a quoted cell


def read_rows(
    path: Path, sheet: str | None, encoding: str | None, decimal: str | None
) -> list[Row]:
    """The rows that aren't empty."""
    content = read_bytes(path, limits.TABLE_BYTES)
    if content.startswith(b"PK\x03\x04"):
        rows = _only_table(read_sheets(content, sheet))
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


def _logical_lines(text: str) -> Iterator[tuple[int, str]]:
    """Each line with its number. A line break in a quoted cell is a space."""
    lines, k = text.split("\n"), 0
    while k < len(lines):
        first, line, k = k, lines[k], k + 1
        while '"' in line and not _COMMENT.match(line) and _OPEN_QUOTE.search(line[-2000:]):
            ahead = lines[k : k + _CELL_LINES]
            if not (count := next((n for n, more in enumerate(ahead, 1) if '"' in more), 0)):
                break
            line, k = " ".join([line, *ahead[:count]]), k + count
        yield first + 1, line


def _without_remark(line: str) -> str:
    """A % before a delimiter or a number is a unit, and so is any in a heading."""
    marks = r"#|//|%(?!\s+[-+.,;\d])" if re.match(r"\s*[-+.\d]", line) else "#|//"
    return re.sub(rf"\s({marks})\s.*", "", line)


def _bare(cell: str) -> str:
    return found[1] if (found := _WITH_UNIT.fullmatch(cell)) else cell


def _text_rows(text: str) -> list[Row]:
    if text.count("\n") > limits.TABLE_ROWS or max(map(text.count, "\t;|")) > limits.TABLE_CELLS:
        raise InputError(TOO_MANY)
    lines = []
    for number, line in _logical_lines(text.translate(TYPOGRAPHY)):
        if (comment := _COMMENT.match(line)) and not _HEADING.match(line):
            lines.append((number, line[comment.end() :], True))
        elif line.strip():
            lines.append((number, _without_remark(line), False))
    data = [line[:2000] for _, line, comment in lines if not comment]

    def fitness(delimiter: str) -> int:
        """How many lines give two numbers or more. Stray delimiters in a cell count against it."""
        rows = [_split(line, delimiter) for line in data[:: len(data) // 200 + 1]]
        clean = [
            [c for c in map(_bare, row) if _NUMERIC.fullmatch(c) and c[-1] != ","] for row in rows
        ]
        return sum(len([c for c in row if not re.search(r"\d \d+(,|$)", c)]) > 1 for row in clean)

    delimiter = max(_DELIMITERS, key=fitness)
    rows, count = [], 0
    for number, line, is_comment in lines:
        rows.append(Row(number, list(_split(line, delimiter)), is_comment, delimiter == " "))
        if (count := count + len(rows[-1].cells)) > limits.TABLE_CELLS:
            raise InputError(TOO_MANY)
    return rows


def _only_table(sheets: dict[str, list[Row]]) -> list[Row]:
    filled = [title for title, rows in sheets.items() if any(_numerals(row) > 1 for row in rows)]
    if len(filled) > 1:
        listed = ", ".join(filled)
        raise InputError(f'has numbers on the sheets {listed}. Choose one: sheet = "{filled[0]}".')
    return sheets[filled[0]] if filled else []


def _numerals(row: Row) -> int:
    return sum(
        isinstance(cell, float) or bool(_NUMERIC.fullmatch(_bare(cell))) for cell in row.cells
    )


def _decimal_mark(rows: list[Row]) -> str:
    """Whether decimals follow a point or a comma. `1,234` alone can't say."""
    seen: dict[str, tuple[int, str]] = {}
    doubtful: dict[str, tuple[int, str]] = {}
    for row in rows:
        for cell in row.cells if not row.comment and _numerals(row) > 1 else ():
            marks = re.findall("[.,]", cell) if isinstance(cell, str) else []
            if (
                marks
                and _NUMERIC.fullmatch(text := _bare(str(cell)))
                and marks.count(marks[-1]) == 1
            ):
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
    if isinstance(cell, str) and (found := _WITH_UNIT.fullmatch(cell)):
        value = _number(found[1], mark)
        return Quantity(value, found[2]) if isinstance(value, float) else cell
    if isinstance(cell, float) or not _NUMERIC.fullmatch(cell):
        return cell
    text = cell.rstrip().lower().replace("d", "e")
    grouping = "[,' ]" if mark == "." else "[.' ]"
    if re.match(rf"[+-]?[1-9]\d{{0,2}}({grouping}\d{{3}})+(?!\d)", text):
        text = re.sub(grouping, "", text)
    elif re.search(grouping, text):
        return cell
    try:
        return float(text.replace(mark, "."))
    except ValueError:
        return cell
