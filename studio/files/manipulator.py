"""The keys of a manipulator file, and those that a sizing problem shares with it."""

import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import BeforeValidator, Field, create_model

from studio.core.arrays import Record
from studio.core.errors import InputError, located, suggest
from studio.files.schema import Number, Positive, Range, Table, key_form, known_keys, word_form
from studio.kinematics.spatial import MANIPULATORS
from studio.kinematics.spatial.base import Manipulator


def _kind(name: object) -> object:
    def letters(text: str) -> str:
        return re.sub(r"[\W_]", "", text).removesuffix("platform")

    word = str(word_form(name))
    spelt = {letters(n): k.name for k in MANIPULATORS.values() for n in (k.name, *k.aliases)}
    return spelt.get(letters(word), word)


if TYPE_CHECKING:
    HardwareLimits = Table
else:
    _limits = {name: limit for kind in MANIPULATORS.values() for name, limit in kind.limits.items()}
    _swing = Annotated[Number, Field(gt=0, le=180)]
    HardwareLimits = create_model(
        "HardwareLimits",
        __base__=Table,
        **{name: (Range | None, None) for name, limit in _limits.items() if limit.is_range},
        **{name: (_swing | None, None) for name, limit in _limits.items() if not limit.is_range},
        min_conditioning=(Annotated[Number, Field(ge=0, le=1)] | None, None),
    )


class MachineKeys(Table):
    manipulator: Annotated[str, BeforeValidator(_kind)]
    characteristic_length: Positive | None = None
    modes: list[Literal[1, -1]] = Field(default_factory=list)
    constraints: HardwareLimits = Field(default_factory=HardwareLimits)


class ManipulatorFile(MachineKeys):
    dimensions: dict[str, Number]
    home: dict[str, Number] = Field(default_factory=dict)


def is_manipulator(record: Record) -> bool:
    return bool({"manipulator", "dimensions"} & set(map(key_form, record)))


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
        if limit not in (known := (*kind.limits, "min_conditioning")):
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
        spans = known_keys(dict(given), [*kind.dimensions, *extra])
    if missing := [name for name in kind.dimensions if name not in spans]:
        raise InputError(f"{table}: {', '.join(missing)} must be given too. Add what is missing.")
    for name, dimension in kind.dimensions.items():
        for value in spans[name]:
            if not dimension.low < value < dimension.high:
                raise InputError(f"{table}.{name}: {value:g} {dimension.why}")
    return spans
