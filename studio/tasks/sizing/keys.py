"""The keys of a sizing problem, and the checks that tie keys to a kind of manipulator."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from studio.arrays import Record
from studio.errors import InputError, located, suggest
from studio.files.manipulator import MachineKeys
from studio.files.schema import (
    Bounds,
    Number,
    OneOrMore,
    Positive,
    Table,
    Word,
    key_form,
    known_keys,
)
from studio.kinematics.spatial import MANIPULATORS
from studio.kinematics.spatial.base import Manipulator

Goal = Word[Literal["mean-conditioning", "worst-conditioning", "footprint", "stroke"]]
Span = Annotated[Bounds, BeforeValidator(lambda v: v if isinstance(v, list | tuple) else [v, v])]
ANGULAR_DIMENSIONS = "leg_angle", "platform_offset", "base_half_gap", "platform_half_gap"
HEIGHT = "task_height"


class WorkspaceKeys(Table):
    radius: Positive | None = None
    x: Span | None = None
    y: Span | None = None
    z: Span | None = None
    alpha: Span | None = None
    beta: Span | None = None
    gamma: Span | None = None
    phi: Span | None = None
    poses: Annotated[list[list[Number]], Field(min_length=1, max_length=2000)] | None = None


class SizingKeys(MachineKeys):
    task: Word[str]
    objective: Annotated[OneOrMore[Goal], Field(max_length=2)] = Field(
        default=["worst-conditioning"]
    )
    variables: dict[str, Span]
    workspace: WorkspaceKeys


def require_kind(record: Record) -> None:
    if "manipulator" not in map(key_form, record):
        raise InputError(
            f"manipulator: is missing. Name the kind, one of {', '.join(MANIPULATORS)}."
        )


def kind_of(keys: MachineKeys) -> type[Manipulator]:
    """The manipulator named, once its limits and modes are known to suit it."""
    if (name := keys.manipulator) not in MANIPULATORS:
        raise InputError(f"manipulator: '{name}' is not known. {suggest(name, MANIPULATORS)}")
    kind = MANIPULATORS[name]
    for limit in keys.constraints.record():
        if limit not in (known := (*kind.limit_names, "min_conditioning")):
            raise InputError(
                f"constraints.{limit}: a {name} has no such limit. Choose from {', '.join(known)}."
            )
    if keys.modes and len(keys.modes) != len(kind.default_modes):
        remedy = (
            f"Write it like {list(kind.default_modes)}." if kind.default_modes else "Remove it."
        )
        raise InputError(
            f"modes: a {name} has {len(kind.default_modes) or 'no'} elbows to set. {remedy}"
        )
    return kind


def checked_dimensions(
    table: str,
    given: Mapping[str, Sequence[float]],
    kind: type[Manipulator],
    extra: Sequence[str] = (),
) -> dict[str, tuple[float, float]]:
    """The lowest and highest value of every dimension."""
    with located(table):
        spans = known_keys(dict(given), [*kind.dimension_names, *extra])
    if missing := [name for name in kind.dimension_names if name not in spans]:
        raise InputError(f"{table}: {', '.join(missing)} must be given too. Add what is missing.")
    for name, (low, high) in spans.items():
        if name == "leg_angle" and not 0 < low <= high < 180:
            raise InputError(
                f"{table}.{name}: the legs must rise from the base. Stay between 0 and 180."
            )
        is_length = name not in (*ANGULAR_DIMENSIONS, HEIGHT)
        if is_length and (low < 0 or (low == 0 and name not in kind.may_be_zero)):
            raise InputError(f"{table}.{name}: {low:g} is no length. Give more than 0.")
    return spans
