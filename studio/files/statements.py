"""The text of a TOML file, cut into its headings and its `key = value` statements."""

import re
import tomllib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

Place = tuple[str | int, ...]  # keys, and the entries of lists of tables, counted from 0
_TOKEN = re.compile(
    r""""{3}(?:[^\\]|\\.)*?"{3,5} | '{3}.*?'{3,5} | "(?:[^"\\]|\\.)*" | '[^']*'
      | \#[^\n]* | [^\s"'\#\[\]{}=]+ | .""",
    re.VERBOSE | re.DOTALL,
)


@dataclass
class Statement:
    place: Place
    table: Place  # of the heading that it is under; for a heading, its own place
    above: str  # empty lines and comments
    key: str  # up to its value, or a whole heading
    value: str = ""
    after: str = "\n"  # a comment, and the end of the line

    def __str__(self) -> str:
        return self.above + self.key + self.value + self.after

    @property
    def is_heading(self) -> bool:
        return not self.value

    def is_in(self, place: Place) -> bool:
        return self.place[: len(place)] == place

    def move(self, depth: int, place: Place) -> None:
        """Put `place` where the first `depth` steps of its own were."""
        self.place, self.table = place + self.place[depth:], place + self.table[depth:]


def _lines(text: str) -> Iterator[list[str]]:
    """The tokens of each line. A value in brackets goes on over the ends of lines."""
    tokens, depth = [], 0
    for token in _TOKEN.findall(text):
        tokens.append(token)
        depth += (token in "[{") - (token in "]}")
        if token == "\n" and not depth:
            yield tokens
            tokens = []


def _keys(statement: str) -> tuple[str, ...]:
    inner: Any = tomllib.loads(statement)
    keys = []
    while isinstance(inner, dict) and inner:
        ((key, inner),) = inner.items()
        keys.append(key)
    return tuple(keys)


def statements_of(text: str) -> tuple[list[Statement], str]:
    """And the comments after the last. The text must be valid, and end its last line."""
    found, above, table, entries = [], "", Place(), Counter[Place]()
    for tokens in _lines(text):
        words = [k for k, token in enumerate(tokens) if token.strip() and token[0] != "#"]
        if not words:
            above += "".join(tokens)
            continue
        end = words[-1] + 1
        is_heading = tokens[words[0]] == "["
        start = end if is_heading else next(k for k in words if k > tokens.index("="))
        key, value, after = (
            "".join(part) for part in (tokens[:start], tokens[start:end], tokens[end:])
        )
        if is_heading:
            *parents, name = _keys(key)
            table = ()
            for parent in parents:
                table += (parent,)
                table += (entries[table] - 1,) if entries[table] else ()
            table += (name,)
            if key.lstrip().startswith("[["):
                entries[table] += 1
                table += (entries[table] - 1,)
        place = table if is_heading else table + _keys(f"{key}0")
        found.append(Statement(place, table, above, key, value, after))
        above = ""
    return found, above
