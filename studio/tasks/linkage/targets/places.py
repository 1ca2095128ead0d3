"""Path and motion generation: a point, or a whole link, passes through given places in order."""

from pathlib import Path
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from studio.core.arrays import Floats, Record
from studio.core.errors import InputError
from studio.core.problem import Problem
from studio.files import limits
from studio.files.schema import Number, Positive
from studio.files.table import Source, read_table, unwrap
from studio.tasks.linkage.assembly import linkage_problem
from studio.tasks.linkage.keys import LinkageKeys
from studio.tasks.linkage.targets.columns import ANGLE, MOTION_FORMS, PATH_FORMS, TIMING, X, Y
from studio.tasks.linkage.targets.contradictions import contradictions
from studio.tasks.linkage.targets.motion import BodyMotion
from studio.tasks.linkage.targets.path import PointPath


class Places(Source):
    points: Annotated[list[list[Number]], Field(max_length=limits.TARGET_POINTS)] | None = None
    timing: Annotated[list[Number], Field(max_length=limits.TARGET_POINTS)] | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.points is None) == (self.file is None):
            raise ValueError("needs its points once. Give either `points` or `file`.")
        if self.file is None and (extra := self.model_fields_set & set(Source.model_fields)):
            raise ValueError(f"`{min(extra)}` only goes with `file`. Remove it.")
        return self


class PathKeys(LinkageKeys):
    target: Places
    characteristic_length: Positive | None = None


def build(record: Record, folder: Path | None) -> Problem:
    keys, notes = PathKeys.load(record, folder), []
    is_motion = keys.task == "motion"
    roles = [X, Y, ANGLE] if is_motion else [X, Y]
    if keys.characteristic_length and not is_motion:
        raise InputError("characteristic_length: weighs the angles of a motion. Remove it.")
    if keys.target.file is not None:
        timing = keys.target.timing
        wanted_columns, forms = (
            roles if timing else [*roles, TIMING],
            MOTION_FORMS if is_motion else PATH_FORMS,
        )
        values, note = read_table(keys.target, folder, wanted_columns, forms)
        notes.append(note)
        if values.shape[1] > len(roles):
            timing = values[:, -1].tolist()
        keys.target = Places(points=values[:, : len(roles)].tolist(), timing=timing)
        if _is_closed(values[:, :2]) and "full_turn" not in keys.constraints.model_fields_set:
            keys.constraints = keys.constraints.model_copy(update={"full_turn": True})
            notes.append("The curve is closed, so the crank must turn fully (or set full_turn).")
    points, timing = keys.target.points or [], keys.target.timing
    for k, point in enumerate(points):
        if len(point) != len(roles):
            form = ", ".join(role.name for role in roles)
            raise InputError(f"target.points[{k + 1}]: has {len(point)} numbers. Write [{form}].")
    if len({tuple(point) for point in points}) < 2:
        raise InputError("target.points: nothing moves. Give two different points or more.")
    if timing is not None and len(timing) != len(points):
        raise InputError(
            f"target.timing: has {len(timing)} inputs for {len(points)} points. Give one for each."
        )
    wanted = np.array(points).T
    extent = float(np.linalg.norm(np.ptp(wanted[:2], axis=1))) or 1.0
    target = (BodyMotion if is_motion else PointPath)(
        wanted,
        None if timing is None else (unwrap if keys.has_crank else np.asarray)(np.array(timing)),
        np.ones(len(points)),
        np.zeros(len(points), np.int64),
        (keys.characteristic_length or extent) if is_motion else 0.0,
    )
    if folder:
        notes += contradictions(target, keys.has_crank)
    return linkage_problem(keys, target, notes)


def _is_closed(points: Floats) -> bool:
    """Whether the ends meet, or are about as close as neighbours are."""
    steps = np.linalg.norm(np.diff(points, axis=0, append=points[:1]), axis=1)
    return len(points) > 3 and bool(steps[-1] <= steps[:-1].max() * 1.2)
