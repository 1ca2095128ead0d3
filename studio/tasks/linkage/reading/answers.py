"""The keys that answer two questions: how will you make it, and how close must it be?

The page and `studio new` both ask them. A record here may be any that TOML can hold.
"""

from typing import NamedTuple

from studio.core.arrays import Record
from studio.files.schema import as_list, key_form, word_form
from studio.tasks.linkage.limits.max_built_rms_error import share_in
from studio.tasks.linkage.reading.assuming import ANGLE

MADE_TASKS = "function", "path", "motion", "stroke"  # those that take a process
CLOSE_TASKS = "function", "path", "motion"  # those with an error to limit
BUILT, PAPER, LARGEST = "max_built_rms_error", "max_rms_error", "max_error"
LENGTH_RATIO = 8  # on paper, where no stock keeps a link from shrinking to nothing
_ON_PAPER = {"built-rms": "rms", "built-shape": "shape"}


class Answers(NamedTuple):
    process: str | None  # none for a design on paper
    within: int | float | str | None  # a text such as "1%", or none for as close as possible


def _spelt(table: object) -> Record:
    return {key_form(k): value for k, value in table.items()} if isinstance(table, dict) else {}


def limit_key(record: Record) -> str | None:
    """The limit that says how close it must be, if the file has one."""
    limits = _spelt(_spelt(record).get("constraints"))
    return next((key for key in (BUILT, PAPER, LARGEST) if key in limits), None)


def _limits(record: Record, answers: Answers, size: float | None) -> Record:
    limits, within, old = _spelt(record.get("constraints")), answers.within, limit_key(record)
    key = BUILT if answers.process or "tolerances" in record else PAPER
    if share_in(within) is None and old in (PAPER, LARGEST):
        # The file's own measure stays, but an error on paper follows it into a process.
        is_made_now = answers.process and not record.get("process")
        key = key if old == PAPER and is_made_now else old
    if key != BUILT and (share := share_in(within)) is not None:  # no other limit takes a share
        within = size and float(f"{share * size:.3g}")
    if within is None:
        return {k: value for k, value in limits.items() if k not in (BUILT, PAPER, LARGEST)}
    return {k: value for k, value in limits.items() if k != old} | {key: within}


def _objective(record: Record, answers: Answers, is_limited: bool) -> object:
    """One that the user chose stays. A process chooses by itself what these answers would."""
    names = [word_form(name) for name in as_list(record.get("objective", "simplest"))]
    if names == ["simplest"]:
        return "simplest" if is_limited and not answers.process else None
    if answers.process or "tolerances" in record or not set(map(str, names)) & set(_ON_PAPER):
        return record["objective"]
    return [_ON_PAPER.get(str(name), name) for name in names]


def changes_for(content: Record, answers: Answers, size: float | None) -> Record:
    """The new values of top-level keys, with None for one to remove. `size` is the target's."""
    record = _spelt(content)
    changes: Record = {"process": answers.process}
    limits = _spelt(record.get("constraints"))
    if word_form(record.get("task")) in CLOSE_TASKS:
        limits = _limits(record, answers, size)
        is_limited = bool(limit_key({"constraints": limits}))
        changes["objective"] = _objective(record, answers, is_limited)
    elif "objective" in record:
        changes["objective"] = _objective(record, answers, is_limited=True)
    if answers.process and not ("unit" in record or "unit" in _spelt(record.get("mechanism"))):
        changes["unit"] = "mm"
    if record.get("process") and not answers.process:  # it was what kept the design sensible
        limits.setdefault("min_transmission_angle", round(ANGLE))
        if "link_length" not in limits and "mechanism" not in record:
            limits.setdefault("max_length_ratio", LENGTH_RATIO)
    if limits or "constraints" in record:  # an empty table keeps its heading, for its comments
        changes["constraints"] = limits
    return changes
