"""Numbers, tables and JSON on standard output."""

import json
import re
import shlex
import unicodedata
from argparse import Namespace
from collections.abc import Iterable, Sequence
from typing import Any

from studio.cli.options import DATABASE
from studio.reports.wording import TextTable, number


def print_json(value: object) -> None:
    """JSON has no infinity, so that becomes null."""
    from pydantic_core import to_json

    text = to_json(value, inf_nan_mode="null", fallback=lambda array: array.tolist()).decode()
    print(text if text.isascii() else json.dumps(json.loads(text)))


def cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return number(value)
    if isinstance(value, list | tuple):
        return ", ".join(map(cell, value))
    # A name in a colleague's database must not steer the terminal.
    return "-" if value is None else re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", str(value))


def _width(text: str) -> int:
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in text)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], title: str = "") -> None:
    """Numbers are set to the right, and text to the left."""
    body = list(rows)
    texts = [list(map(cell, row)) for row in [header, *body]]
    widths = [max(map(_width, column)) for column in zip(*texts, strict=True)]
    numeric = [any(type(row[k]) in (int, float) for row in body) for k in range(len(header))]
    indent = "  " if title else ""
    if title:
        print(f"\n{title}")
    for row in texts if any(header) else texts[1:]:
        padded = (
            " " * (width - _width(text)) + text if right else text + " " * (width - _width(text))
            for text, width, right in zip(row, widths, numeric, strict=True)
        )
        print((indent + "  ".join(padded)).rstrip())


def print_tables(*tables: TextTable) -> None:
    for title, header, rows in tables:
        if rows:
            print_table(header, rows, cell(title))


def options(arguments: Namespace) -> dict[str, Any]:
    """The parsed options, which are named as the library's arguments are."""
    return {k: v for k, v in vars(arguments).items() if k not in ("command", "handler", "json")}


def db_option(db: str) -> str:
    """What a printed command needs in order to find the same database."""
    return "" if db == DATABASE else f" --db {shlex.quote(db)}"
