"""Other values for keys of a problem file, as in `constraints.min_transmission_angle=20,30,40`."""

import re
import tomllib
from collections.abc import Collection, Iterator, Sequence
from copy import deepcopy
from typing import Any

from studio.core.arrays import Record
from studio.core.errors import InputError
from studio.files.schema import key_form
from studio.files.text import TYPOGRAPHY

_ALSO_AT_THE_TOP = "input", "output", "unit", "speed"
EXAMPLE = "constraints.min_transmission_angle=20,30,40"


def _split(text: str) -> Iterator[str]:
    """At the commas that are outside brackets and quotes."""
    depth, start = 0, 0
    for mark in re.finditer(r""""[^"]*"|'[^']*'|[\[\]{}(),]""", text):
        depth += (mark[0] in "[{(") - (mark[0] in "]})")
        if mark[0] == "," and not depth:
            yield text[start : mark.start()]
            start = mark.end()
    yield text[start:]


def _value(word: str) -> object:
    """As TOML has it, or else as a number or as text. `none` leaves the key out."""
    if word.lower() == "none":
        return None
    try:
        (value,) = tomllib.loads(f"value = {word.lower() if word.isalpha() else word}").values()
    except (ValueError, RecursionError):
        return float(word) if re.fullmatch(r"[+-]?(\d+\.?|\.\d+)", word, re.ASCII) else word
    is_plain = isinstance(value, int | float | str | list | dict) and word.lower() not in (
        "nan",
        "inf",
    )
    return value if is_plain else word


def read_variations(texts: Sequence[str]) -> dict[str, list[object]]:
    found: dict[str, list[object]] = {}
    for text in texts:
        key, _, listed = (part.strip() for part in text.translate(TYPOGRAPHY).partition("="))
        words = [word.strip() for word in _split(listed)]
        if not key or not all(words):
            raise InputError(f"vary: '{text}' won't do. Write it like {EXAMPLE}.")
        if key in found:
            raise InputError(f"vary: {key} is given twice. List all its values once.")
        found[key] = list(map(_value, words))
    return found


def steps_of(key: str) -> list[str]:
    return re.findall(r"[^.\[\]]+", key)


def _place(holder: Any, step: str, key: str) -> tuple[Any, str | int]:
    """What holds the next step of a key, and its name or index there."""
    if isinstance(holder, list) and step.isdecimal() and 1 <= int(step) <= len(holder):
        return holder, int(step) - 1
    if isinstance(holder, list) and len(holder) == 1 and not step.isdecimal():
        holder = holder[0]
    if isinstance(holder, list):
        raise InputError(
            f"vary: {key} goes through a list of {len(holder)}. Number its entry from 1, as in "
            "target[1].weight."
        )
    if not isinstance(holder, dict):
        raise InputError(f"vary: {key} goes through a value that has no keys. Shorten it.")
    alike = (name for name in holder if key_form(name) == key_form(step))
    return holder, step if step in holder else next(alike, step)


def _spelt_out(record: Record, steps: list[str]) -> list[str]:
    """A key alone stands for the same in the one table of the file that has it."""
    word = key_form(steps[0])
    tables = [
        name
        for name, table in record.items()
        if isinstance(table, dict) and word in map(key_form, table)
    ]
    is_short = len(steps) == len(tables) == 1 and word not in (
        *map(key_form, record),
        *_ALSO_AT_THE_TOP,
    )
    return tables + steps if is_short else steps


def varied(record: Record, values: Record) -> Record:
    """A copy with those values. A key that is missing is added, and one that is None is left out."""
    changed = deepcopy(record)
    for key, value in values.items():
        holder, name = {"": changed}, ""
        for step in _spelt_out(record, steps_of(key)):
            inner = holder[name] if isinstance(holder, list) else holder.setdefault(name, {})
            holder, name = _place(inner, step, key)  # type: ignore[assignment]
        holder[name] = deepcopy(value)
        if value is None:
            del holder[name]
    return changed


def as_given(definition: Record, assumed: Collection[str]) -> Record:
    """Without the keys that a process assumed, so that they follow the other keys again."""
    given = {}
    for key, value in definition.items():
        if isinstance(value, dict) and any(name.startswith(f"{key}.") for name in assumed):
            if own := {k: v for k, v in value.items() if f"{key}.{k}" not in assumed}:
                given[key] = own
        elif key not in assumed:
            given[key] = value
    return given
