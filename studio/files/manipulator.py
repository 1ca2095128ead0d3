"""The keys of a manipulator file, and those that a sizing problem shares with it."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import BeforeValidator, Field, create_model

from studio.core.arrays import Floats, Record
from studio.core.errors import InputError, located, suggest
from studio.files import limits
from studio.files.build import TOLERANCE_KEYS
from studio.files.legs import Coordinate, LegTable, check_legs, kind_from
from studio.files.schema import (
    Number,
    OneOrMore,
    Positive,
    Range,
    Size,
    Table,
    Unit,
    key_form,
    known_keys,
    word_form,
)
from studio.kinematics.planar.model.loads import METRES
from studio.kinematics.spatial import MANIPULATORS, indices
from studio.kinematics.spatial.base import Manipulator
from studio.kinematics.spatial.duty import EFFORT, ERROR, SPEED, Duty
from studio.kinematics.spatial.legs import Legs
from studio.kinematics.spatial.limits import COMMON_LIMITS

_DUTY_KEYS = {EFFORT: "`payload` or `force`", SPEED: "`speed`", ERROR: "`resolution` or `play`"}

ERROR_ADVICE = (
    "For a manipulator's position error, give its joints' `play` and its drives' `resolution` "
    "under [duty]."
)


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
    _bounds = {"min_conditioning": Annotated[Number, Field(ge=0, le=1)]}
    HardwareLimits = create_model(
        "HardwareLimits",
        __base__=Table,
        **{name: (Range | None, None) for name, limit in _limits.items() if limit.is_range},
        **{name: (_swing | None, None) for name, limit in _limits.items() if not limit.is_range},
        **{name: (_bounds.get(name, Positive) | None, None) for name in COMMON_LIMITS},
    )


class DutyTable(Table):
    payload: Size = 0.0
    force: Size = 0.0
    speed: Size = 0.0
    acceleration: Size = 0.0
    resolution: OneOrMore[Size] = Field(default=[0.0])
    play: Size = 0.0


class MachineKeys(Table):
    manipulator: Annotated[str, BeforeValidator(_kind)]
    characteristic_length: Positive | None = None
    modes: list[Literal[1, -1]] = Field(default_factory=list)
    constraints: HardwareLimits = Field(default_factory=HardwareLimits)
    unit: Unit | None = None
    duty: DutyTable = Field(default_factory=DutyTable)
    motion: list[Coordinate] = Field(default_factory=list)
    legs: list[LegTable] = Field(default_factory=list, max_length=100)

    foreign = dict.fromkeys(TOLERANCE_KEYS, f"is for linkages, so remove it. {ERROR_ADVICE}")


class ManipulatorFile(MachineKeys):
    dimensions: dict[str, Number] = Field(default_factory=dict, max_length=limits.LINKS)
    home: dict[str, Number] = Field(default_factory=dict)


def is_manipulator(record: Record) -> bool:
    return bool({"manipulator", "dimensions", "legs"} & set(map(key_form, record)))


def require_kind(record: Record) -> None:
    if "manipulator" not in map(key_form, record):
        raise InputError(
            f"manipulator: is missing. Name the kind, one of {', '.join(MANIPULATORS)}."
        )


def kind_of(keys: MachineKeys, dimensions: Collection[str]) -> type[Manipulator]:
    """The manipulator named, once its limits and modes are known to suit it."""
    if (name := keys.manipulator) not in MANIPULATORS:
        raise InputError(f"manipulator: '{name}' is not known. {suggest(name, MANIPULATORS)}")
    kind = MANIPULATORS[name]
    if kind is Legs:
        kind = kind_from(keys.legs, keys.motion, dimensions)
        name = "machine of these legs"
    elif keys.legs or keys.motion:
        key = "legs" if keys.legs else "motion"
        raise InputError(f'{key}: a {name} has its own. Remove it, or set manipulator = "legs".')
    for limit in keys.constraints.record():
        if limit not in (known := (*kind.limits, *COMMON_LIMITS)):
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
        spans = (
            dict(given)
            if kind.name == Legs.name
            else known_keys(dict(given), [*kind.dimensions, *extra])
        )
    if missing := [
        name for name, d in kind.dimensions.items() if name not in spans and d.default is None
    ]:
        raise InputError(f"{table}: {', '.join(missing)} must be given too. Add what is missing.")
    for name, dimension in kind.dimensions.items():
        for value in spans.get(name, ()):
            if not dimension.low < value < dimension.high:
                raise InputError(f"{table}.{name}: {value:g} {dimension.why}")
    return spans  # type: ignore[return-value]


def check_layout(
    keys: MachineKeys, kind: type[Manipulator], designs: Sequence[dict[str, float]], home: Floats
) -> None:
    """The legs of the first design must be sound, and some design must hold its platform."""
    if keys.legs:
        check_legs(keys.legs, {name: designs[0][name] for name in kind.dimensions})
    if kind.must_be_stiff and all(
        free := [indices.freedom(kind(sizes), home) for sizes in designs]
    ):
        raise InputError(
            f"{'legs' if keys.legs else 'dimensions'}: this layout is singular everywhere. With every joint "
            f"held, the platform can still move, mostly in {free[0]}. Spread the joints, or set the legs "
            "at other angles to one another."
        )


def duty_of(keys: MachineKeys, kind: type[Manipulator], aims: Collection[str] = ()) -> Duty:
    """It must have the keys for its limits, and for the objectives among `aims`."""
    given = keys.duty
    count = len(kind.coordinates)
    if len(given.resolution) not in (1, count):
        raise InputError(
            f"duty.resolution: has {len(given.resolution)} numbers. Give one, or {count}."
        )
    metre = METRES[keys.unit or "m"]
    duty = Duty(
        given.payload,
        given.force,
        given.speed,
        given.acceleration,
        tuple(given.resolution),
        metre,
        given.play,
    )
    if given.acceleration and not given.payload:
        raise InputError("duty.acceleration: moves no mass. Add the `payload`, or remove it.")
    if not keys.unit and EFFORT in duty.figures and (given.acceleration or kind.turning().any()):
        raise InputError(
            'unit: is missing, and efforts need one. At the top, add unit = "mm", "cm", "m" or "in".'
        )
    wanted = {aim.replace("-", "_"): "objective" for aim in aims}
    for name in COMMON_LIMITS.keys() & keys.constraints.record():
        wanted[COMMON_LIMITS[name].figure_name] = f"constraints.{name}"
    for figure, needs in _DUTY_KEYS.items():
        if figure in wanted and figure not in duty.figures:
            raise InputError(f"{wanted[figure]}: needs {needs} under [duty]. Add it.")
    return duty
