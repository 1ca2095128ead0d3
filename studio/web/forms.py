"""The form beside the canvas, as data. A field's `path` is its place in the file."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal, get_args

from studio.core.arrays import Record
from studio.core.errors import InputError
from studio.files.manipulator import MachineKeys, kind_of
from studio.files.schema import as_list, word_form
from studio.kinematics.planar.model.loads import METRES
from studio.kinematics.planar.model.mechanism import GROUND
from studio.kinematics.spatial import MANIPULATORS
from studio.kinematics.spatial.base import ANGLES
from studio.kinematics.spatial.duty import FIGURES
from studio.kinematics.spatial.legs import Legs
from studio.tasks.linkage import types
from studio.tasks.linkage.limits import LIMITS
from studio.tasks.linkage.limits.space import GROUPS
from studio.tasks.linkage.objectives import OBJECTIVES
from studio.tasks.sizing import keys as sizing
from studio.tasks.slider_rocker import keys as slider_rocker

Place = tuple[str | int, ...]
Kind = Literal["number", "pair", "flag", "text", "choice", "choices"]


@dataclass(frozen=True)
class Field:
    path: Place
    kind: Kind = "number"  # a pair is a range, or x and y; choices are one, or two
    unit: str = ""
    choices: Sequence[object] = ()
    usual: str = ""  # what leaving it empty means


@dataclass(frozen=True)
class Fieldset:
    """With a `path`, it is an entry of a list, and can be removed. `adds` are entries to append to lists."""

    title: str
    fields: Sequence[Field]
    path: Place = ()
    adds: Sequence[tuple[str, str, Record]] = ()
    is_folded: bool = False


_USUAL_LIMITS = "min_transmission_angle", "max_length_ratio", "link_length", "max_size", "max_error"
_KINDS: dict[type, Kind] = {tuple: "pair", str: "text"}
_UNIT = Field(("unit",), "choice", choices=list(METRES))


def _numbers(table: Place, *keys: str, kind: Kind = "number", unit: str = "") -> list[Field]:
    return [Field((*table, key), kind, unit) for key in keys]


def _table(record: Record, key: str) -> Record:
    return table if isinstance(table := record.get(key), dict) else {}


def _entries(record: Record, key: str) -> list[tuple[int, Record]]:
    entries = record.get(key) if isinstance(record.get(key), list) else []
    return [(k, entry) for k, entry in enumerate(entries or []) if isinstance(entry, dict)]


def _objective(choices: Iterable[str], usual: str) -> Field:
    return Field(("objective",), "choices", choices=list(choices), usual=usual)


def _names(word: Any) -> tuple[str, ...]:
    return get_args(get_args(word)[0])


def _parts() -> Fieldset:
    keys = "link_width", "pin_diameter", "clearance", "thickness", "max_layers"
    return Fieldset("Plates that must not collide", _numbers(("build",), *keys), is_folded=True)


def _loads(
    record: Record, more: list[Field], adds: Sequence[tuple[str, str, Record]]
) -> list[Fieldset]:
    gravity = Field(("gravity",), "pair", "m/s²")
    groups = [Fieldset("Loads", [gravity, *more], adds=adds, is_folded=True)]
    for k, load in _entries(record, "loads"):
        size = Field(("loads", k, "force"), "pair" if "point" in load else "number", "N")
        size = Field(("loads", k, "torque"), unit="N m") if "link" in load else size
        on = next((load[key] for key in ("point", "link", "slider") if key in load), "")
        fields = [size, Field(("loads", k, "input"), "pair")]
        groups.append(Fieldset(f"Load {k + 1}, on {on}", fields, ("loads", k)))
    for k, _ in _entries(record, "springs"):
        fields = _numbers(("springs", k), "force", "rate", "free_length")
        groups.append(Fieldset(f"Spring {k + 1}", fields, ("springs", k)))
    return groups


def _regions(record: Record) -> list[Fieldset]:
    choices = {"keep": ("inside", "outside"), "what": GROUPS, "when": ("always", "first", "last")}
    return [
        Fieldset(
            f"Region {k + 1}",
            [
                Field(("space", k, key), "choice", "", names, names[0])
                for key, names in choices.items()
            ],
            ("space", k),
        )
        for k, _ in _entries(record, "space")
    ]


def _segments(record: Record) -> list[Fieldset]:
    kinds: dict[str, Kind] = {"input": "pair", "output": "text", "rate": "text", "by": "number"}
    return [
        Fieldset(
            f"Segment {k + 1}" + f", a {segment.get('motion')}" * ("motion" in segment),
            [Field(("target", k, key), kind) for key, kind in kinds.items() if key in segment]
            + [Field(("target", k, "weight"), usual="1")],
            ("target", k),
        )
        for k, segment in _entries(record, "target")
    ]


def _linkage(record: Record, task: str) -> list[Fieldset]:
    floats, is_own = task in ("path", "motion"), "mechanism" in record
    names = ["four-bar", "slider-crank"] if task == "stroke" else types.names(floats)
    fields = [Field(("linkage",), "choice", "", names, "four-bar")] * (not is_own)
    fields += [_objective(OBJECTIVES, "transmission-angle" if task == "stroke" else "rms"), _UNIT]
    fields += [Field(("output",), "choice", "", ("rocker", "slider"), "rocker")] * (
        not (floats or is_own)
    )
    fields += [Field(("input",), "choice", "", ("crank", "slider"), "crank")] * (not is_own)
    fields += [Field(("target", "closed"), "flag")] * (task == "path" and "target" in record)
    fields += _numbers(("target",), "stroke", "time_ratio") * (task == "stroke")
    limits = [
        Field(
            ("constraints", limit.key),
            _KINDS.get(type(example), "number"),
            limit.unit,
        )
        for limit in LIMITS
        if limit.schema and not isinstance(as_list(example := limit.example)[0], tuple)
    ]
    usual = [field for field in limits if field.path[1] in _USUAL_LIMITS]
    groups = [
        Fieldset("Linkage", fields),
        Fieldset("Limits", [Field(("constraints", "full_turn"), "flag"), *usual]),
        Fieldset("More limits", [field for field in limits if field not in usual], is_folded=True),
        *_regions(record),
        *_segments(record),
    ]
    if is_own:
        points = _table(_table(record, "mechanism"), "points")
        groups.append(
            Fieldset("How far each point may move", _numbers(("movable",), *points, kind="pair"))
        )
    body = [Field(("body", "mass"), unit="kg"), Field(("body", "centre"), "pair")] * (
        task == "motion"
    )
    slides = "slider" in (record.get("output"), *_table(_table(record, "mechanism"), "output"))
    load = {"slider": "output", "force": -100} if slides else {"link": "output", "torque": -10}
    load = {"point": "output", "force": [0, -100]} if floats else load
    adds = [("Add a load on the output", "loads", load)]
    return [*groups, *_loads(record, [Field(("speed",), unit="rad/s"), *body], adds), _parts()]


def _slider_rocker() -> list[Fieldset]:
    cycle = _numbers(("target",), "stroke", "lift", "swing", "min_rod_tilt")
    cycle.insert(3, Field(("target", "case"), "choice", choices=("h1=h2", "h1<h2", "h1>h2")))
    limits = _numbers(("constraints",), "max_rod_tilt", "max_h1", "max_h2")
    limits += _numbers(("constraints",), "rod_length", "rocker_length", kind="pair")
    objective = _objective(_names(slider_rocker.Goal), "rod")
    return [Fieldset("Cycle", [objective, _UNIT, *cycle]), Fieldset("Limits", limits)]


def _machine(record: Record, is_sized: bool) -> list[Fieldset]:
    name = Field(("manipulator",), "choice", choices=list(MANIPULATORS))
    if not (kind := MANIPULATORS.get(str(word_form(record.get("manipulator"))))):
        return [Fieldset("Machine", [name])]
    table = "variables" if is_sized else "dimensions"
    if kind is Legs:  # until its legs are sound, it is offered every limit
        with suppress(InputError):
            keys = MachineKeys.read(
                {key: record[key] for key in ("manipulator", "motion", "legs") if key in record}
            )
            kind = kind_of(keys, [name for name in _table(record, table) if name != sizing.HEIGHT])
    fields = [Field(("characteristic_length",))] * bool(kind.angular().any()) + [_UNIT]
    job = {"payload": "kg", "force": "N", "speed": "", "acceleration": "", "resolution": ""}
    duty = [Field(("duty", key), unit=unit) for key, unit in job.items()]
    duty += _numbers(("constraints",), *(f"max_{figure}" for figure in FIGURES))
    limits = [
        Field(("constraints", key), "pair" if limit.is_range else "number", limit.unit)
        for key, limit in kind.limits.items()
    ]
    units = {key: dimension.unit for key, dimension in kind.dimensions.items()}
    units |= {sizing.HEIGHT: ""} if is_sized and kind.height else {}
    sizes = [
        Field((table, key), "pair" if is_sized else "number", unit) for key, unit in units.items()
    ]
    groups = [
        Fieldset(table.capitalize(), sizes + fields),
        Fieldset("Limits", [*limits, Field(("constraints", "min_conditioning"))]),
        Fieldset("Duty", duty, is_folded=True),
    ]
    if not is_sized:
        return groups
    region = [Field(("workspace", key), "pair", "°" * (key in ANGLES)) for key in kind.coordinates]
    region = [Field(("workspace", "radius"))] * (kind.coordinates[:2] == ("x", "y")) + region
    objective = _objective(_names(sizing.Goal), "worst-conditioning")
    return [Fieldset("Sizing", [objective]), Fieldset("Workspace", region), *groups]


def _drive(place: Place) -> list[Field]:
    return [
        Field((*place, "value"), usual="0"),
        Field((*place, "sense"), "choice", "", (1, -1), "1"),
    ]


def _mechanism(record: Record) -> list[Fieldset]:
    links, sliders = (
        [link for link in _table(record, "links") if link != GROUND],
        _table(record, "sliders"),
    )
    groups = [Fieldset("Drawing", [_UNIT, *_drive(("input",)) * bool(_table(record, "input"))])]
    groups += [
        Fieldset(
            f"Input {k + 1}",
            [Field(("input", k, "name"), "text"), *_drive(("input", k))],
            ("input", k),
        )
        for k, _ in _entries(record, "input")
    ]
    adds = [
        (f"Add a torque on {link}", "loads", {"link": link, "torque": -10}) for link in links[:12]
    ]
    adds += [
        (f"Add a force along {name}", "loads", {"slider": name, "force": -100}) for name in sliders
    ]
    masses = [
        Fieldset(
            f"Mass of {link}",
            [Field(("masses", link, "mass"), unit="kg"), Field(("masses", link, "centre"), "pair")],
            is_folded=True,
        )
        for link in links
    ]
    return [*groups, *_loads(record, [], adds), *masses, _parts()]


def form_of(record: Record, kind: str) -> list[Fieldset]:
    """The record may be any that TOML can hold."""
    task = str(word_form(record.get("task")))
    if kind == "mechanism":
        return _mechanism(record)
    if kind == "manipulator" or task == "sizing":
        return _machine(record, kind == "problem")
    return _slider_rocker() if task == "slider-rocker" else _linkage(record, task)
