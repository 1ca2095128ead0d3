"""Reading and changing the sheet."""

from pathlib import Path

import numpy as np
from fastapi import APIRouter, Response
from pydantic import BaseModel

from studio.analysis.tuning import problem_for
from studio.core.arrays import Record
from studio.core.errors import InputError
from studio.core.problem import Problem
from studio.files.drawings.keys import is_drawing
from studio.files.editing import edited
from studio.files.schema import as_list, key_form
from studio.files.text import temporary_file
from studio.store.log import fingerprint
from studio.tasks.linkage.problem import LinkageProblem
from studio.tasks.sizing.problem import Sizing
from studio.web.encoding import reply
from studio.web.forms import form_of
from studio.web.sheet import Edit, Sheet, fault_of, kind_of
from studio.web.site import Served

router = APIRouter()


class Pasted(BaseModel):
    sheet: Sheet
    table: str


def _about(problem: Problem) -> Record:
    """What the canvas can't tell from the file."""
    about: Record = {"fingerprint": fingerprint(problem), "notes": list(problem.notes)}
    problem = getattr(problem, "base", problem)
    if isinstance(problem, Sizing):
        about["machine"] = problem.mechanism(problem.resample(problem.sample(1)[0], 1, 0)[0])
    if isinstance(problem, LinkageProblem) and problem.task == "function":
        target = problem.target
        placed = np.delete(np.arange(len(target.weights)), target.loose)
        assert target.inputs is not None
        rows, segments = (
            np.vstack([target.inputs, target.wanted]).T[placed],
            target.segments[placed],
        )
        about["graph"] = [rows[segments == k] for k in range(target.segments.max() + 1)]
    return about


def _plain(record: Record) -> Record:
    """As the form has it."""
    spelt = {key_form(key): value for key, value in record.items()}
    lone = (
        k for k in ("linkage", "objective") if isinstance(spelt.get(k), list) and len(spelt[k]) == 1
    )
    tables = (k for k in ("space", "loads", "springs") if isinstance(spelt.get(k), dict))
    return spelt | {key: spelt[key][0] for key in lone} | {key: [spelt[key]] for key in tables}


def _named_files(record: Record) -> list[Record]:
    """The tables that name a file, as they are written. The problem has each file's points instead."""
    found = []
    for key, value in _plain(record).items():
        if key not in ("target", "space"):
            continue
        for k, table in enumerate(as_list(value)):
            spelt = _plain(table) if isinstance(table, dict) else {}
            if isinstance(file := spelt.get("file"), str):
                found.append({"path": [key, k], "table": spelt, "is_drawing": is_drawing(file)})
    return found


@router.post("/sheet")
def read(edit: Edit, site: Served) -> Response:
    """A fault in the sheet is no failure of the request."""
    sheet, kind, record = Sheet(name=edit.name, text=edit.text), None, None
    answer: Record = {"fault": None, "notes": [], "files": []}
    try:
        record = sheet.content()
        if edit.changes:
            sheet.text = edited(sheet.text, edit.changes)
            record = sheet.content()
        if (kind := kind_of(record)) == "problem":
            answer["files"] = _named_files(record)
            problem = sheet.problem()
            answer, record = answer | _about(problem), problem.definition
            site.searches.warm(sheet.model_dump(), problem)
    except InputError as error:
        answer["fault"] = fault_of(error, kind)
    if kind and record is not None:
        record = _plain(record)
        answer |= {"kind": kind, "record": record, "form": form_of(record, kind)}
    return reply(answer | {"text": sheet.text})


@router.post("/sheet/table")
def paste(pasted: Pasted) -> Response:
    """The target that a table gives, read as a file would be."""
    with temporary_file("table.txt", pasted.table) as file:
        text = edited(pasted.sheet.text, {"target": {"file": str(file)}})
        try:
            problem = Sheet(name=pasted.sheet.name, text=text).problem()
        except InputError as error:
            raise InputError(str(error).replace(str(file), "The table")) from None
    notes = [note.replace(str(file), "The table") for note in problem.notes]
    return reply({"record": _plain(problem.definition or {}), "notes": notes})


@router.post("/sheet/tuning")
def tuning(sheet: Sheet) -> Response:
    problem = problem_for(sheet.content())
    heading = f"# The {problem['task']} problem for {Path(sheet.name).name}.\n"
    name = (
        f"{sheet.name.removesuffix('.toml')}-{'sizing' if 'variables' in problem else 'tuned'}.toml"
    )
    return reply({"name": name, "text": edited(heading, problem)})
