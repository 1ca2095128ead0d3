"""The forms of a sizing problem and of a manipulator file."""

from contextlib import suppress

from studio.core.arrays import Record
from studio.core.errors import InputError
from studio.files.manipulator import MachineKeys, kind_of
from studio.files.schema import word_form
from studio.kinematics.spatial import MANIPULATORS
from studio.kinematics.spatial.base import ANGLES, Manipulator
from studio.kinematics.spatial.legs import Legs
from studio.kinematics.spatial.limits import COMMON_LIMITS
from studio.tasks.sizing.keys import HEIGHT, Goal
from studio.tasks.sizing.problem import Sizing
from studio.web.forms import UNIT, Field, Fieldset, choices_of, objective_field, table_in

IS_MACHINE = True
_NO_KIND = [Fieldset("Machine", [Field(("manipulator",), "choice", choices=list(MANIPULATORS))])]
_DUTY = {
    "payload": "kg",
    "force": "N",
    "speed": "",
    "acceleration": "",
    "resolution": "",
    "play": "",
}


def _kind(record: Record, table: str) -> type[Manipulator] | None:
    kind = MANIPULATORS.get(str(word_form(record.get("manipulator"))))
    if kind is Legs:  # until its legs are sound, it is offered every limit
        with suppress(InputError):
            keys = MachineKeys.read(
                {key: record[key] for key in ("manipulator", "motion", "legs") if key in record}
            )
            return kind_of(keys, [name for name in table_in(record, table) if name != HEIGHT])
    return kind


def _hardware(kind: type[Manipulator], title: str, sizes: list[Field]) -> list[Fieldset]:
    if kind.angular().any():
        sizes = [*sizes, Field(("characteristic_length",))]
    limits = [
        Field(("constraints", key), "pair" if limit.is_range else "number", limit.unit)
        for key, limit in kind.limits.items()
    ]
    duty = [Field(("duty", key), unit=unit) for key, unit in _DUTY.items()]
    for key, common in COMMON_LIMITS.items():
        (duty if common.is_demand else limits).append(Field(("constraints", key)))
    return [
        Fieldset(title, [*sizes, UNIT]),
        Fieldset("Limits", limits),
        Fieldset("Duty", duty, is_folded=True),
    ]


def manipulator_form(record: Record) -> list[Fieldset]:
    if not (kind := _kind(record, "dimensions")):
        return _NO_KIND
    sizes = [Field(("dimensions", key), unit=size.unit) for key, size in kind.dimensions.items()]
    return _hardware(kind, "Dimensions", sizes)


def form(record: Record, task: str) -> list[Fieldset]:
    if not (kind := _kind(record, "variables")):
        return _NO_KIND
    sizes = [Field(("variables", key), "pair", size.unit) for key, size in kind.dimensions.items()]
    if kind.height:
        sizes.append(Field(("variables", HEIGHT), "pair"))
    region = [
        Field(("workspace", key), "pair", "°" if key in ANGLES else "") for key in kind.coordinates
    ]
    if kind.coordinates[:2] == ("x", "y"):
        region.insert(0, Field(("workspace", "radius")))
    return [
        Fieldset("Sizing", [objective_field(choices_of(Goal), "worst-conditioning")]),
        Fieldset("Workspace", region),
        *_hardware(kind, "Variables", sizes),
    ]


def about(problem: Sizing) -> Record:
    """A machine to show until a search has found one."""
    return {"machine": problem.mechanism(problem.resample(problem.sample(1)[0], 1, 0)[0])}
