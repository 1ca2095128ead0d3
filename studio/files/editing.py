"""Changes to a TOML file that leave the rest of its text, and its comments, as they were."""

import re
from collections.abc import MutableMapping, MutableSequence
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Array

from studio.core.arrays import Record
from studio.core.errors import InputError
from studio.files.document import mended, parse
from studio.files.schema import key_form

ROW = 3  # points to a line
# To the library, comments above a heading belong to the table before. So while it works, they are
# marked and kept under their own heading.
_MARK = "#\ue000"
_HEADING = r"\[\[?[\w. -]+\]\]?[ \t]*(?:#.*)?\n"
_ABOVE = re.compile(rf"(?<=\n\n)((?:#.*\n)+)({_HEADING})")
_BELOW = re.compile(rf"^({_HEADING})((?:{_MARK}.*\n)+)", re.MULTILINE)


def edited(text: str, changes: Record) -> str:
    """`changes` has the whole new value of some top-level keys, or None to remove one."""
    parse(text)
    text = mended(text if text.endswith("\n") or not text else f"{text}\n")
    text = _ABOVE.sub(lambda m: m[2] + re.sub(r"(?m)^#", _MARK, m[1]), text)
    try:
        document = tomlkit.parse(text)
        for key, value in changes.items():
            _put(document, _spelt(document, key, changes), value)
    except (TOMLKitError, ValueError, TypeError) as error:
        raise InputError(f"that change can't be written ({error}). Type it in the file.") from None
    text = re.sub(rf"(?m)^([^#\[\n].*\n)(?={_HEADING})", r"\1\n", document.as_string())
    text = _BELOW.sub(lambda m: m[2] + m[1], text).replace(_MARK, "#")
    return re.sub(r"\n{3,}(?=[\[#])", "\n\n", text).rstrip("\n") + "\n"


def _spelt(table: MutableMapping[str, Any], key: str, wanted: Record) -> str:
    """As the user wrote it. A short one may name a point, where letter case counts."""
    alike = (own for own in table if key[2:] and key_form(own) == key and own not in wanted)
    return key if key in table else next(alike, key)


def _put(parent: Any, key: str | int, value: Any) -> None:
    old = parent[key] if isinstance(key, int) else parent.get(key)
    if value is None:
        parent.pop(key, None)
    elif isinstance(old, MutableMapping) and isinstance(value, list) and _are_tables(value[:2], 1):
        _put(parent, key, value[0])  # one table may be written with single brackets
    elif isinstance(old, MutableMapping) and isinstance(value, dict):
        wanted = {_spelt(old, name, value): inner for name, inner in value.items()}
        for name, inner in (dict.fromkeys(old) | wanted).items():
            _put(old, name, inner)
    elif (isinstance(old, AoT) and _are_tables(value)) or (
        isinstance(old, Array) and isinstance(value, list) and _keeps_its_lines(old, value)
    ):
        _put_each(old, value)
    elif old != value:
        parent[key] = _item(value)


def _are_tables(value: Any, count: int = 0) -> bool:
    is_list = isinstance(value, list) and len(value) == (count or len(value) or 1)
    return is_list and all(isinstance(entry, dict) for entry in value)


def _keeps_its_lines(old: Array, new: list[Any]) -> bool:
    return len(old) == len(new) or "#" in old.as_string()


def _put_each(old: MutableSequence[Any], new: list[Any]) -> None:
    """Entries come and go at the first place that differs, so that the others keep their comments."""
    pairs = enumerate(zip(old, new, strict=False))
    first = next((k for k, (a, b) in pairs if a != b), min(len(old), len(new)))
    while len(old) > len(new):
        del old[first]
    for k in range(first, first + len(new) - len(old)):
        old.insert(k, _item(new[k]))
    for k, value in enumerate(new):
        _put(old, k, value)


def _item(value: Any) -> Any:
    if isinstance(value, dict) or _are_tables(value):
        table: Any = tomlkit.aot() if isinstance(value, list) else tomlkit.table()
        for entry in value:
            table.append(
                *([_item(entry)] if isinstance(value, list) else [entry, _item(value[entry])])
            )
        return table
    if isinstance(value, list) and len(value) > ROW and isinstance(value[0], list):
        cells = [f"{tomlkit.item(point).as_string()}," for point in value]
        lines = (" ".join(cells[k : k + ROW]) for k in range(0, len(cells), ROW))
        return tomlkit.array("[\n  " + "\n  ".join(lines) + "\n]")
    return tomlkit.item(value)
