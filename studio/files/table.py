"""The one reader of target tables: finds the numbers, the columns meant and their units."""

import math
import re
from itertools import groupby
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from studio.arrays import Floats
from studio.errors import InputError, located, suggest
from studio.files import limits
from studio.files.cells import Row, read_rows
from studio.files.schema import Table

_DEGREES_PER = {"mrad": 0.18 / math.pi, "rad": 180 / math.pi, "rev": 360.0, "deg": 1.0, "°": 1.0}
_ANGLE_UNIT = re.compile(r"(?<![a-z])(mrad|rad|rev|deg)(?:s|ians?|rees?)?(?![a-z])|(°)")
_UNIT_ALONE = re.compile(r"[(\[].*[)\]]|(?i:m?rad\w*|deg\w*|rev|°|[cmµ]?m|in|m?s|-)")
_TIME_UNIT = re.compile(r"^time\b|[\s(\[](m?s|sec)[)\]]?$")
_LENGTH_UNIT = re.compile(r"(?:^|[\s(\[_/])(mm|cm|m|in|inch|ft|µm|um)[)\]]?$")


class Role(NamedTuple):
    """A column that a task wants, and header words that name it."""

    name: str
    words: tuple[str, ...]
    is_angle: bool = False
    optional: bool = False


class Source(Table):
    """The keys that say where a table is."""

    file: str | None = None
    columns: list[int | str] | None = None
    sheet: str | None = None
    range: str | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None


class Taken(NamedTuple):
    values: Floats  # (row, role); angles are in degrees
    note: str


def read_table(source: Source, folder: Path | None, roles: list[Role]) -> Taken:
    assert source.file is not None
    if folder is None:
        raise InputError("file: there is no folder to look in. Write the table out in its place.")
    with located(source.file):
        path = folder / Path(source.file.replace("\\", "/"))
        rows = read_rows(path, source.sheet, source.encoding, source.decimal)
        rows, first_column = _within(rows, source.range)
        return _take(rows, roles, source, first_column)


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**k for k, letter in enumerate(letters[::-1])) - 1


def _within(rows: list[Row], cells: str | None) -> tuple[list[Row], int]:
    if not cells:
        return rows, 0
    corner = r"([A-Z]{1,3})(\d{0,7})"
    if not (found := re.fullmatch(f"{corner}:{corner}", re.sub(r"[\s$]", "", cells.upper()))):
        raise InputError(f"'{cells}' is not a range of cells. Write it like B2:C20.")
    left, right = sorted((_column(found[1]), _column(found[3])))
    top, bottom = int(found[2] or 1), int(found[4] or 10**7)
    cut = [
        row._replace(cells=[""] * left + row.cells[left : right + 1])
        for row in rows
        if top <= row.line <= bottom
    ]
    return [row for row in cut if any(cell != "" for cell in row.cells)], left


def _numbers(row: Row) -> list[int]:
    return [k for k, cell in enumerate(row.cells) if isinstance(cell, float)]


def _take(rows: list[Row], roles: list[Role], source: Source, first_column: int) -> Taken:
    numeric = [k for k, row in enumerate(rows) if len(_numbers(row)) > 1]
    if not numeric:
        wanted = ", ".join(role.name for role in roles if not role.optional)
        raise InputError(f"has no rows of two numbers or more. Give the columns {wanted}.")
    above, body = rows[: numeric[0]], rows[numeric[0] : numeric[-1] + 1]
    body = [row for row in body if not row.comment]
    filled = sorted({k for row in body for k in _numbers(row)})
    headings = _headings(above, filled)
    columns = _choose(roles, source.columns, filled, headings, body, first_column)
    # A row just above or below that has a number is a damaged row, not a title or a footer.
    edges = [*above[-1:], *rows[numeric[-1] + 1 :]]
    body += [row for row in edges if set(_numbers(row)) & set(columns)]
    body = [row for row in body if any(row.cell(k) != "" for k in columns)]
    if len(body) > limits.TARGET_POINTS:
        raise InputError(f"has {len(body):,} rows. Keep {limits.TARGET_POINTS:,} at most.")
    for row in body:
        for k in columns:
            if isinstance(cell := row.cell(k), str) or abs(cell) > limits.MAGNITUDE:
                found = (
                    f"{cell!r:.40} is not a usable number" if cell != "" else "the cell is empty"
                )
                raise InputError(
                    f"line {row.line}, column {_letters(k)}: {found}. "
                    f'Mend it, or name the cells to read, as in range = "{_good_cells(body, columns)}".'
                )
    values = np.array([[row.cell(k) for k in columns] for row in body], float)
    described = _convert(values, roles, columns, headings)
    lines = f"lines {body[0].line} to {body[-1].line}"
    return Taken(values, f"{source.file}: took {len(body)} rows ({lines}); {described}.")


def _good_cells(body: list[Row], columns: list[int]) -> str:
    """The first unbroken run of usable rows."""
    runs = groupby(body, lambda row: set(columns) <= set(_numbers(row)))
    rows = next((list(run) for usable, run in runs if usable), body)
    return f"{_letters(min(columns))}{rows[0].line}:{_letters(max(columns))}{rows[-1].line}"


def _headings(above: list[Row], filled: list[int]) -> dict[int, list[str]]:
    """The texts over each column: its name, and perhaps its unit in a second row."""
    headings: dict[int, list[str]] = {k: [] for k in filled}
    for depth, row in enumerate(reversed(above[-2:])):
        texts = {k: text for k in filled if (text := str(row.cell(k)))}
        aligned = len(texts) > 1 and (not row.comment or len(row.cells) == filled[-1] + 1)
        if aligned or (
            texts and all(_ANGLE_UNIT.fullmatch(t.lower().strip("[()]")) for t in texts.values())
        ):
            for k, text in texts.items():
                headings[k].insert(0, text)
            if not all(_UNIT_ALONE.fullmatch(text) for text in texts.values()):
                break  # these are the names, so anything above is a title
        elif depth:
            break
    stray = [
        row for row in above if re.search(r"(?<![a-z])rad(ians?)?\b(?!/)", str(row.cells).lower())
    ]
    if stray and not any(
        _ANGLE_UNIT.search(" ".join(texts).lower()) for texts in headings.values()
    ):
        raise InputError(
            f"line {stray[0].line}: radians are mentioned, but not over a column. "
            "Put the unit in each angle's heading, as in input (rad)."
        )
    return headings


def _choose(
    roles: list[Role],
    chosen: list[int | str] | None,
    filled: list[int],
    headings: dict[int, list[str]],
    body: list[Row],
    first_column: int,
) -> list[int]:
    needed = [role for role in roles if not role.optional]
    names = ", ".join(role.name + " (optional)" * role.optional for role in roles)
    if chosen is not None:
        columns = [_find(choice, headings, first_column) for choice in chosen]
        if not len(needed) <= len(set(columns)) == len(columns) <= len(roles):
            raise InputError(f"`columns` must name different columns for {names}.")
        return columns
    words = {k: re.findall(r"[^\W\d_]+", " ".join(headings[k][:1]).lower()) for k in filled}
    named = [[k for k in filled if set(words[k]) & set(role.words)] for role in roles]
    columns = [matches[0] for matches in named if len(matches) == 1]
    if all(len(matches) == 1 for matches in named[: len(needed)]) and len(set(columns)) == len(
        columns
    ):
        return columns
    if len(filled) == len(needed):
        # A column that names its role keeps it; the others fill the remaining roles in order.
        sure = {
            r: m[0]
            for r, m in enumerate(named[: len(needed)])
            if len(m) == 1 and named.count(m) == 1
        }
        rest = (k for k in filled if k not in sure.values())
        return [sure[r] if r in sure else next(rest) for r in range(len(needed))]
    blocks = []
    for block in np.split(filled, np.flatnonzero(np.diff(filled) > 1) + 1)[:10]:
        lines = [row.line for row in body if isinstance(row.cell(block[0]), float)]
        blocks.append(f"{_letters(block[0])}{lines[0]}:{_letters(block[-1])}{lines[-1]}")
    found = ", ".join(f"{_letters(k)} {' '.join(headings[k])}".strip() for k in filled[:12])
    example = ", ".join(f'"{_letters(k)}"' for k in filled[-len(needed) :])
    choice = f'range = "{blocks[0]}"' if blocks[1:] else f"columns = [{example}]"
    raise InputError(
        f"has {len(filled)} columns of numbers, in {' and '.join(blocks)} ({found}), and the task "
        f"takes {names}. Choose beside `file`, as in {choice}."
    )


def _find(choice: int | str, headings: dict[int, list[str]], first_column: int) -> int:
    """A column by its place from 1, its heading (with or without the unit), or its letter."""
    if isinstance(choice, int):
        matches = [k for k in headings if k == first_column + choice - 1]
    else:
        wanted = choice.strip().casefold()
        titles = {k: texts[0].casefold() for k, texts in headings.items() if texts}
        matches = [k for k, t in titles.items() if wanted in (t, re.split(r"\s*[(\[]", t)[0])]
        matches = matches or [k for k in headings if _letters(k) == wanted.upper()]
    if len(matches) == 1:
        return matches[0]
    known = [texts[0] if texts else str(k - first_column + 1) for k, texts in headings.items()]
    remedy = "Choose by number." if matches else suggest(str(choice), known)
    raise InputError(f"has {len(matches) or 'no'} columns of numbers called {choice!r}. {remedy}")


def _convert(
    values: Floats, roles: list[Role], columns: list[int], headings: dict[int, list[str]]
) -> str:
    """Turn angles into degrees in place, and say what was taken."""
    described, length_units = [], set()
    for place, (role, k) in enumerate(zip(roles, columns, strict=False)):
        heading = " ".join(headings[k])
        text = f"{role.name} from column {_letters(k)}" + (f" '{heading}'" if heading else "")
        if role.is_angle and (unit := _ANGLE_UNIT.search(heading.lower())):
            values[:, place] *= _DEGREES_PER[unit[1] or unit[2]]
            text += "" if _DEGREES_PER[unit[1] or unit[2]] == 1 else ", converted to degrees"
        elif _TIME_UNIT.search(heading.lower()):
            raise InputError(
                f"column {_letters(k)} ('{heading}') is a time, but is taken as {role.name}. "
                "Turn it into the crank's angle, or choose other `columns`."
            )
        elif unit := _LENGTH_UNIT.search(heading.lower()):
            if role.is_angle and unit[1] not in ("in", "m"):
                raise InputError(
                    f"column {_letters(k)} is in {unit[1]}, but {role.name} is an angle. "
                    'Choose other columns or, for a sliding output, set output = "slider".'
                )
            length_units |= set() if role.is_angle else {unit[1]}
        described.append(text)
    if len(length_units) > 1:
        raise InputError(f"mixes {' and '.join(sorted(length_units))}. Use one unit of length.")
    return "; ".join(described)


def unwrap(inputs: Floats) -> Floats:
    """Inputs that pass 360° and start again, as one run. Others are left as they are."""
    for sense, leap in (1, 180), (-1, 270):  # falling inputs are rare, so they need more proof
        steps = sense * np.diff(inputs)
        wraps = steps < -leap
        if wraps.any() and np.all(steps + 360 * wraps >= 0):
            return np.asarray(inputs + sense * 360 * np.append(0, np.cumsum(wraps)))
    return inputs
