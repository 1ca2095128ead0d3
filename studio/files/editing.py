"""Changes to a TOML file that leave the rest of its text, and its comments, as they were."""

import math
import tomllib
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import Array, InlineTable

from studio.core.arrays import Record
from studio.core.errors import InputError
from studio.files.document import mended, parse
from studio.files.schema import key_form
from studio.files.statements import Place, Statement, statements_of

ROW = 3  # points to a line


def edited(text: str, changes: Record) -> str:
    """`changes` has the whole new value of some top-level keys, or None to remove one."""
    old = parse(text)
    try:
        wanted = old | {_spelt(old, key, changes): value for key, value in changes.items()}
        wanted = _as_written(old, wanted)
        editor = _Editor(mended(text if text.endswith("\n") or not text else f"{text}\n"))
        editor.change((), old, wanted)
        if _is_same(tomllib.loads(changed := str(editor)), wanted):
            return changed
    except (TOMLKitError, ValueError, TypeError, RecursionError):
        pass
    raise InputError("that change can't be written in TOML. Type it in the file.")


def _spelt(table: Record, key: str, wanted: Record) -> str:
    """As the user wrote it. A short one may name a point, where letter case counts."""
    alike = (own for own in table if key[2:] and key_form(own) == key and own not in wanted)
    return key if key in table else next(alike, key)


def _as_written(old: Any, new: Any) -> Any:
    """With the user's spelling of each key, and without the keys that are to be removed."""
    if isinstance(old, dict) and _are_tables(new) and len(new) == 1:
        old = [old]
    if isinstance(new, dict):
        table = old if isinstance(old, dict) else {}
        spelt = {_spelt(table, key, new): value for key, value in new.items() if value is not None}
        return {key: _as_written(table.get(key), value) for key, value in spelt.items()}
    if isinstance(new, list | tuple):
        olds = old if isinstance(old, list) and len(old) == len(new) else [None] * len(new)
        return [_as_written(*pair) for pair in zip(olds, new, strict=True)]
    return new


def _is_same(one: Any, other: Any) -> bool:
    """To Python, true is 1, and NaN is not itself."""
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(_is_same(one[k], other[k]) for k in one)
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(_is_same, one, other))
    if isinstance(one, float) and isinstance(other, float) and math.isnan(one):
        return math.isnan(other)
    return bool(one == other) and isinstance(one, bool) == isinstance(other, bool)


def _are_tables(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, dict) for v in value)


def _first_change(old: list[Any], new: list[Any]) -> int:
    """Entries come and go there, so that the others keep their comments."""
    pairs = enumerate(zip(old, new, strict=False))
    return next((k for k, pair in pairs if not _is_same(*pair)), min(len(old), len(new)))


def _dotted(place: Place) -> str:
    return ".".join(tomlkit.key(key).as_string() for key in place if isinstance(key, str))


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return _braced({key: _inline(inner) for key, inner in value.items()})
    if not isinstance(value, list):
        return str(tomlkit.item(value).as_string())
    cells = list(map(_inline, value))
    if len(value) <= ROW or not isinstance(value[0], list):
        return f"[{', '.join(cells)}]"
    return (
        "[\n"
        + "".join(f"  {', '.join(cells[k : k + ROW])},\n" for k in range(0, len(cells), ROW))
        + "]"
    )


def _braced(texts: dict[str, str]) -> str:
    pairs = ", ".join(f"{_dotted((key,))} = {text}" for key, text in texts.items())
    return f"{{ {pairs} }}" if pairs else "{}"


def _rewritten(item: Any, old: Any, new: Any) -> str:
    """The text of a value. Lists keep their lines and their comments, where they can."""
    if isinstance(item, Array | InlineTable) and _is_same(old, new):
        return item.as_string()
    if isinstance(item, InlineTable) and isinstance(new, dict):
        return _braced({key: _rewritten(item.get(key), old.get(key), new[key]) for key in new})
    is_list = isinstance(item, Array) and isinstance(new, list)
    if not (is_list and (len(old) == len(new) or "#" in item.as_string())):
        return _inline(new)
    first, surplus = _first_change(old, new), len(old) - len(new)
    for _ in range(surplus):
        del item[first]
    for k in range(first, first - surplus):
        item.insert(k, tomlkit.value(_inline(new[k])))
    kept = old[:first] + new[first : first + max(-surplus, 0)] + old[first + max(surplus, 0) :]
    for k, (before, after) in enumerate(zip(kept, new, strict=True)):
        if not _is_same(before, after):
            item[k] = tomlkit.value(_rewritten(item[k], before, after))
    return str(item.as_string())


def _section(place: Place, table: Record) -> list[Statement]:
    """A table under a heading of its own."""
    heading = f"[[{_dotted(place)}]]" if isinstance(place[-1], int) else f"[{_dotted(place)}]"
    own, inner = [], []
    for key, value in table.items():
        if isinstance(value, dict) or _are_tables(value):
            inner += _sections((*place, key), value)
        else:
            own.append(Statement((*place, key), place, "", f"{_dotted((key,))} = ", _inline(value)))
    is_needed = own or not inner or isinstance(place[-1], int)
    return [Statement(place, place, "\n", heading), *own, *inner] if is_needed else inner


def _sections(place: Place, value: Any) -> list[Statement]:
    if isinstance(value, dict):
        return _section(place, value)
    return [part for k, entry in enumerate(value) for part in _section((*place, k), entry)]


class _Editor:
    def __init__(self, text: str) -> None:
        self.statements, self.tail = statements_of(text)
        # The comments that open a file are about all of it, unless they lie on a later heading.
        opening = self.statements[0].above if self.statements else self.tail
        self.head = opening
        if self.statements and self.statements[0].is_heading and "\n\n" in opening:
            self.head = opening.rpartition("\n\n")[0] + "\n"
        if self.statements:
            self.statements[0].above = opening.removeprefix(self.head)
        else:
            self.tail = ""

    def __str__(self) -> str:
        body = "".join(map(str, self.statements))
        return self.head + (body if self.head else body.lstrip("\n")) + self.tail

    def _within(self, place: Place) -> list[int]:
        return [k for k, statement in enumerate(self.statements) if statement.is_in(place)]

    def change(self, place: Place, old: Any, new: Any) -> None:
        if _is_same(old, new):
            return
        own = next((s for s in self.statements if s.place == place), None)
        is_table = isinstance(new, dict) and bool(new or own or not place)
        if own and not own.is_heading:
            own.value = _rewritten(tomlkit.value(own.value), old, new)
        elif isinstance(old, dict) and is_table:
            for key in (key for key in new if key not in old):  # first, while their table has lines
                self._add((*place, key), new[key])
            for key in old:
                if key in new:
                    self.change((*place, key), old[key], new[key])
                else:
                    self._remove((*place, key))
        elif isinstance(old, list) and _are_tables(new):
            self._change_entries(place, old, new)
        elif own and own is self.statements[self._within(place)[0]] and _are_tables(new):
            # A lone table had single brackets.
            own.key = f"[{own.key.strip()}]"
            for k in self._within(place):
                self.statements[k].move(len(place), (*place, 0))
            self._change_entries(place, [old], new)
        else:
            self._remove(place)
            self._add(place, new)

    def _change_entries(self, place: Place, old: list[Record], new: list[Record]) -> None:
        first, surplus = _first_change(old, new), len(old) - len(new)
        for k in range(first, first + surplus):
            self._remove((*place, k))
        added = range(first, first - surplus)
        for statement in (self.statements[k] for k in self._within(place)):
            if (entry := int(statement.place[len(place)])) >= first:
                statement.move(len(place) + 1, (*place, entry - surplus))
        if added:
            at = self._within((*place, first - 1))[-1] + 1 if first else self._within(place)[0]
            self._insert(at, [part for k in added for part in _section((*place, k), new[k])])
        for k in range(len(new)):
            if k not in added:
                self.change((*place, k), old[k if k < first else k + surplus], new[k])

    def _remove(self, place: Place) -> None:
        """A table takes its comments along. Those above a lone key may be about its neighbours."""
        first = self._within(place)[0]
        if not (lone := self.statements[first]).is_heading and "#" in lone.above:
            if following := next((s for s in self.statements[first:] if not s.is_in(place)), None):
                following.above = lone.above + following.above
            else:
                self.tail = lone.above + self.tail
        self.statements = [statement for statement in self.statements if not statement.is_in(place)]

    def _insert(self, at: int, statements: list[Statement]) -> None:
        for following in self.statements[at : at + 1]:
            if following.is_heading and not following.above.startswith("\n"):
                following.above = "\n" + following.above
        self.statements[at:at] = statements

    def _end_of_section(self, at: int) -> int:
        later = range(at, len(self.statements))
        return next((k for k in later if self.statements[k].is_heading), len(self.statements))

    def _add(self, place: Place, value: Any) -> None:
        """In the form that its table has: after its heading, or among its dotted keys."""
        parent = place[:-1]
        while not (members := self._within(parent)) and parent:
            parent, value, place = parent[:-1], {place[-1]: value}, parent
        lines = [k for k in members if len(self.statements[k].table) <= len(parent)]
        table = self.statements[lines[-1]].table if lines else parent
        if table == parent and (isinstance(value, dict) or _are_tables(value)):
            self._insert(
                self._end_of_section(max(members, default=-1) + 1), _sections(place, value)
            )
        elif lines or not parent:
            key = f"{_dotted(place[len(table) :])} = "
            self._insert(
                max(lines, default=-1) + 1, [Statement(place, table, "", key, _inline(value))]
            )
        else:  # so far it has only tables, and no heading of its own
            self._insert(members[0], _section(parent, {str(place[-1]): value}))
