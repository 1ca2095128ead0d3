"""Which column of a table is which. It guesses only where the table leaves no doubt."""

import json
from collections.abc import Callable, Collection, Sequence
from itertools import islice, permutations
from typing import NamedTuple

import numpy as np

from studio.core.arrays import Floats
from studio.core.errors import InputError
from studio.files.headings import Heading
from studio.files.rows import letters

_CYCLE = {"cycle", "gait", "stride", "turn", "revolution", "period", "phase", "crank"}


class Role(NamedTuple):
    """A column that a task wants, and the words that name it in a heading."""

    name: str
    words: tuple[str, ...]
    is_angle: bool = False
    optional: bool = False
    against: tuple[str, ...] = ()  # words that name something else
    rivals: tuple[str, ...] = ()  # and those that do whatever the column's unit
    is_crank: bool = False  # a whole cycle is 360 of it
    hint: str = ""  # what to do about a column of the wrong kind

    @property
    def is_time(self) -> bool:
        return self.words == TIME.words


TIME = Role("time", ("time", "t"))


class Form(NamedTuple):
    """Another way to write a task's columns, which their headings must spell out."""

    roles: tuple[Role, ...]
    convert: Callable[[Floats], Floats]  # (row, role) to the task's own columns
    note: str = ""


class Column(NamedTuple):
    place: int
    heading: Heading
    values: Floats
    lines: tuple[int, int]  # of its first and last number

    def __str__(self) -> str:
        return f"column {letters(self.place)}" + f" '{self.heading.text}'" * bool(self.heading.text)

    @property
    def is_cycle(self) -> bool:
        words = self.heading.words - {"percent", "pct", "of"}
        return self.heading.kind == "a percentage" and bool(words & _CYCLE or not words)


class Chooser:
    """`scaled` names the roles whose columns the user converts, and which may be in any unit."""

    def __init__(
        self, roles: Sequence[Role], forms: Sequence[Form], scaled: Collection[str]
    ) -> None:
        self.needed = tuple(role for role in roles if not role.optional)
        self.optional = tuple(role for role in roles if role.optional)
        self.forms, self.scaled = (Form(self.needed, lambda values: values), *forms), scaled
        self.wanted = ", ".join(role.name + " (optional)" * role.optional for role in roles)

    def misfit(self, role: Role, column: Column) -> str:
        """What the column is, if its heading rules the role out."""
        heading = column.heading
        if any(map(heading.says, role.rivals)) and not any(map(heading.says, role.words)):
            return "something else"
        kind = "a time" if role.is_time else "an angle" if role.is_angle else "a length"
        if role.name in self.scaled or heading.kind == kind:
            return ""
        if heading.kind == "a percentage":
            return "" if not role.is_angle or (role.is_crank and column.is_cycle) else heading.kind
        against = heading.words & set(role.against) and not heading.words & set(role.words)
        return heading.kind or (
            ("a coordinate" if role.is_angle else "no coordinate") * bool(against)
        )

    def _named(self, role: Role, columns: Sequence[Column]) -> list[Column]:
        return [
            c for c in columns if any(map(c.heading.says, role.words)) and not self.misfit(role, c)
        ]

    def _spelt_out(self, columns: Sequence[Column]) -> tuple[Form, list[Column]] | None:
        """The first form whose every column is named. Roles with the same words go in order."""
        for form in self.forms:
            matches = {role.words: self._named(role, columns) for role in form.roles}
            counts = [role.words for role in form.roles].count
            if all(len(found) == counts(words) for words, found in matches.items()):
                taken = [matches[role.words].pop(0) for role in form.roles]
                if len({column.place for column in taken}) == len(taken):
                    rest = [c for c in columns if all(c is not other for other in taken)]
                    more = [found for role in self.optional if (found := self._named(role, rest))]
                    return form, taken + [found[0] for found in more if len(found) == 1]
        return None

    def _assignments(self, columns: Sequence[Column]) -> list[Sequence[Column]]:
        """Those that no heading rules out: first those that most headings name, then in order."""
        fitting = [
            taken
            for taken in islice(permutations(columns[:12], len(self.needed)), 2000)
            if not any(map(self.misfit, self.needed, taken))
        ]
        return sorted(
            fitting,
            key=lambda taken: (
                -sum(
                    bool(self._named(role, [c])) for role, c in zip(self.needed, taken, strict=True)
                )
            ),
        )

    def by_headings(self, columns: list[Column]) -> tuple[Form, Sequence[Column]]:
        if not any(role.is_time for role in self.optional):
            return self._needed_among(columns)
        named = self._named(TIME, columns)
        clocks = [c for c in columns if c.heading.kind == "a time" or any(c is n for n in named)]
        form, taken = self._needed_among(
            [c for c in columns if all(c is not t for t in clocks[:1])]
        )
        return form, [*taken[: len(form.roles)], *clocks[:1]]

    def _needed_among(self, columns: list[Column]) -> tuple[Form, Sequence[Column]]:
        if spelt := self._spelt_out(columns):
            return spelt
        count = len(self.needed)
        spare = columns[count:]
        if not any(column.heading.text or column.values.any() for column in spare):
            columns = columns[:count]  # a drawing's points come with a z of 0
        if len(columns) != count:
            raise InputError(self._doubt(columns))
        if not (fitting := self._assignments(columns)):
            self._check(self.needed, columns)
        return self.forms[0], fitting[0]

    def as_chosen(
        self, columns: list[Column], choices: Sequence[int | str], first: int
    ) -> tuple[Form, Sequence[Column]]:
        chosen = [_find(choice, columns, first) for choice in choices]
        spelt = self._spelt_out(chosen)
        if spelt and spelt[0] is not self.forms[0] and len(spelt[1]) == len(chosen):
            return spelt
        roles = (*self.needed, *self.optional)
        if not len(self.needed) <= len({c.place for c in chosen}) == len(chosen) <= len(roles):
            raise InputError(f"`columns` must name different columns for {self.wanted}.")
        self._check(roles, chosen)
        return self.forms[0], chosen

    def _check(self, roles: Sequence[Role], columns: Sequence[Column]) -> None:
        for role, column in zip(roles, columns, strict=False):
            if not (kind := self.misfit(role, column)):
                continue
            if role.optional and kind != "a time":
                remedy = f"Leave it out: {_choice(columns[: len(self.needed)])}."
            elif kind in (
                "an angle",
                "a length",
                "a coordinate",
                "no coordinate",
                "something else",
            ):
                remedy = role.hint or f"Give a column for {role.name}, and name it in `columns`."
            else:
                remedy = f"Choose other `columns`, or convert it beside `file`: {_scaling(role, column)}."
            raise InputError(f"{column} is {kind}, so it can't be the {role.name}. {remedy}")

    def _doubt(self, columns: list[Column]) -> str:
        edges = np.flatnonzero(np.diff([column.place for column in columns]) > 1) + 1
        blocks = [columns[a:b] for a, b in zip([0, *edges], [*edges, None], strict=True)][:10]
        found = ", ".join(f"{letters(c.place)} {c.heading.text}".strip() for c in columns[:12])
        return (
            f"has {len(columns)} columns of numbers, in {' and '.join(map(_cells, blocks))} "
            f"({found}), and the task takes {self.wanted}. {self._suggestion(columns, blocks)}"
        )

    def _suggestion(self, columns: list[Column], blocks: list[list[Column]]) -> str:
        count = len(self.needed)
        for form in self.forms[1:]:  # the numbers may suit a form that no heading spells out
            if form.note and len(form.roles) == len(columns) > count and _suits(form, columns):
                names = ", ".join(role.name for role in form.roles)
                return f"If they are {names}, head them so."
        block = max(blocks, key=lambda block: (len(block) >= count, len(block[0].values)))
        if blocks[1:] and len(block) == count and self._assignments(block):
            return f'Choose beside `file`, as in range = "{_cells(block)}".'
        pool = block if len(block) >= count else columns
        telling = [c for c in pool if np.ptp(c.values) and not _counts_rows(c, self.needed[0])]
        if fitting := self._assignments(telling) or self._assignments(pool):
            return f"Choose beside `file`, as in {_choice(fitting[0])}."
        return "Add what is missing, and head each column with its name."


def _suits(form: Form, columns: Sequence[Column]) -> bool:
    if len({len(column.values) for column in columns}) > 1:
        return False
    try:
        form.convert(np.column_stack([column.values for column in columns]))
    except InputError:
        return False
    return True


def _counts_rows(column: Column, role: Role) -> bool:
    firsts = (1,) if role.is_angle else (0, 1)  # a crank may well turn from 0 by single degrees
    return column.values[0] in firsts and bool((np.diff(column.values) == 1).all())


def _cells(block: Sequence[Column]) -> str:
    top, bottom = min(c.lines[0] for c in block), max(c.lines[1] for c in block)
    top -= any(column.heading.text for column in block)
    return f"{letters(block[0].place)}{top}:{letters(block[-1].place)}{bottom}"


def _choice(columns: Sequence[Column]) -> str:
    return f"columns = {json.dumps([letters(column.place) for column in columns])}"


def _scaling(role: Role, column: Column) -> str:
    if role.is_crank and (span := float(np.ptp(column.values))):
        return f"scale = {{ {role.name} = {360 / span:.8g} }}, if its rows span one turn"
    return f"scale = {{ {role.name} = FACTOR }}"


def _find(choice: int | str, columns: list[Column], first: int) -> Column:
    """A column by its place from 1, its heading (with or without the unit), or its letter."""
    if isinstance(choice, int):
        matches = [c for c in columns if c.place == first + choice - 1]
    else:
        wanted = " ".join(choice.split()).casefold()
        matches = [c for c in columns if wanted and wanted in map(str.casefold, c.heading[:2])] or [
            c for c in columns if letters(c.place) == wanted.upper()
        ]
    if len(matches) == 1:
        return matches[0]
    known = ", ".join(f"{letters(c.place)} {c.heading.name}".strip() for c in columns[:30])
    raise InputError(
        f"has {len(matches) or 'no'} columns of numbers called {choice!r}. Choose from {known}."
    )
