"""The file that is open on the page: a problem, a mechanism or a manipulator, saved or not."""

import re
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BaseModel, Field

from studio.core.arrays import Record
from studio.core.errors import InputError, located
from studio.core.problem import Problem
from studio.files import limits
from studio.files.document import parse
from studio.files.drawings.strokes import CHOOSE
from studio.files.manipulator import is_manipulator
from studio.files.schema import key_form
from studio.files.text import confined
from studio.tasks import build_problem
from studio.tasks.linkage.reading.answers import Answers

Kind = Literal["problem", "mechanism", "manipulator"]


class Sheet(BaseModel):
    name: Annotated[str, Field(max_length=500)]  # its path, from the served folder
    text: str

    def content(self) -> Record:
        if len(self.text) > limits.TOML_BYTES:
            most = limits.TOML_BYTES / 1e6
            raise InputError(f"is larger than the limit of {most:g} MB. Leave out some of it.")
        return parse(self.text)

    def problem(self) -> Problem:
        with located(self.name):
            path = confined(Path(self.name))
        return build_problem(self.content(), path.stem, path.parent)


class Edit(Sheet):
    changes: Record | None = None  # the whole new values of some top-level keys
    answers: Answers | None = None  # or else, to the two questions


def kind_of(content: Record) -> Kind:
    if {"task", "target", "variables"} & set(map(key_form, content)):
        return "problem"
    return "manipulator" if is_manipulator(content) else "mechanism"


def fault_of(error: InputError, kind: Kind | None = None) -> Record:
    """A message, with the key or the line that it is about. Keys count their entries from 0."""
    message = str(error) if kind == "problem" else str(error).removeprefix("mechanism: ")
    line = re.match(r"line (\d+):", message)
    place = re.match(r"(?:[\w.\[\]-]+: )*", message)
    parts = re.findall(r"\[(\d+)\]|([\w-]+)", place[0] if place else "")
    return {
        "message": message,
        "needs_curve": CHOOSE in message,
        "line": line and int(line[1]),
        "path": [name or int(number) - 1 for number, name in parts],
    }
