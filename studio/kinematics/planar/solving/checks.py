"""Refuses a drawing that can't be moved, and says which link or point is at fault."""

from collections import Counter

import numpy as np

from studio.core.arrays import Record
from studio.core.errors import InputError, suggest
from studio.kinematics import mobility
from studio.kinematics.planar.assur import steps as op
from studio.kinematics.planar.assur.decomposing import decompose
from studio.kinematics.planar.model.jacobian import Closure
from studio.kinematics.planar.model.loads import Loading
from studio.kinematics.planar.model.mechanism import GROUND, Mechanism, input_tables
from studio.kinematics.planar.solving.motion import Linkage
from studio.kinematics.planar.solving.reach import TOUCH, closeness

COINCIDENT = 1e-9  # of the drawing's size


def _require(name: str | None, known: dict[str, object] | Record, kind: str, place: str) -> None:
    if name is not None and name not in known:
        raise InputError(f"{place}: there is no {kind} '{name}'. {suggest(name, known)}")


def check_names(record: Record) -> None:
    """Every name is known, and every point is on a link."""
    points, links, sliders = (record.get(key, {}) for key in ("points", "links", "sliders"))
    if GROUND not in links:
        raise InputError(
            'links: nothing is fixed. Name the frame ground, as in ground = ["A", "D"].'
        )
    for link, held in links.items():
        for point in held:
            _require(point, points, "point", f"links.{link}")
        if repeated := [point for point, times in Counter(held).items() if times > 1]:
            raise InputError(f"links.{link}: lists '{repeated[0]}' twice. Keep one.")
        if not held and link != GROUND:
            raise InputError(f"links.{link}: has no point. Give it at least one.")
    if loose := points.keys() - {point for held in links.values() for point in held}:
        raise InputError(f"points.{min(loose)}: is on no link. Add it to one, or remove it.")
    for name, slider in sliders.items():
        place = f"sliders.{name}"
        for link in slider["link"], slider["guide"]:
            _require(link, links, "link", place)
        if slider["link"] == slider["guide"]:
            raise InputError(f"{place}: '{slider['link']}' can't slide on itself. Name two links.")
        if slider["link"] == GROUND and not links[GROUND]:
            raise InputError(f"{place}: the ground has no point. Swap `link` and `guide`.")
        _require(
            slider.get("point"), dict.fromkeys(links[slider["link"]]), "point on its link", place
        )
        for point in (along := slider.get("along", ())):
            _require(point, points, "point", f"{place}.along")
        if along and points[along[0]] == points[along[1]]:
            raise InputError(f"{place}.along: its points coincide. Choose two that are apart.")
    _require(record.get("build", {}).get("carried"), points, "point", "build.carried")
    drives = input_tables(record)
    ports = {f"input[{k}]" if drives[1:] else "input": port for k, port in enumerate(drives, 1)}
    for port, table in (ports | {"output": record.get("output", {})}).items():
        for kind, known in ("link", links), ("slider", sliders), ("point", points):
            _require(table.get(kind), known, kind, port)
        for point in (ends := table.get("between", ())):
            _require(point, points, "point", f"{port}.between")
        if ends and any(set(ends) <= set(held) for held in links.values()):
            raise InputError(
                f"{port}.between: {' and '.join(ends)} are on one link, so they stay as far apart "
                "as they are. Choose points of two links."
            )
        if ends and points[ends[0]] == points[ends[1]]:
            raise InputError(f"{port}.between: its points coincide. Draw them apart.")


def check_loading(mechanism: Mechanism) -> None:
    """Its masses, loads and springs name parts that there are."""
    loading, links = mechanism.loading, mechanism.links
    points = {point: None for held in links.values() for point in held}
    for link in loading.masses:
        _require(link, {name: None for name in links if name != GROUND}, "moving link", "masses")
    for k, load in enumerate(loading.loads, 1):
        for kind, known in ("link", links), ("slider", mechanism.sliders), ("point", points):
            _require(getattr(load, kind), dict.fromkeys(known), kind, f"loads[{k}]")
    for k, spring in enumerate(loading.springs, 1):
        for point in spring.between:
            _require(point, points, "point", f"springs[{k}].between")
        if len(set(spring.between)) < 2:
            raise InputError(f"springs[{k}].between: names one point twice. Choose two.")


def check_unit(loading: Loading, is_loaded: bool) -> None:
    if is_loaded and not loading.unit:
        raise InputError(
            'unit: is missing, and masses, loads and springs need one. At the top, add unit = "mm", '
            '"cm", "m" or "in".'
        )


def joints_of(record: Record) -> list[mobility.Joint]:
    """The pins and sliders of a drawing, and the joints that are listed without one."""
    return [
        *(mobility.Joint((a, b), "pin") for _, a, b in mobility.pins(record.get("links", {}))),
        *(
            mobility.Joint((s["link"], s["guide"]), "slider")
            for s in record.get("sliders", {}).values()
        ),
        *(mobility.Joint(**joint) for joint in record.get("joints", ())),
    ]


def _check_ports(mechanism: Mechanism) -> None:
    output, links = mechanism.output, mechanism.links
    for k, drive in enumerate(mechanism.inputs, 1):
        place = f"input[{k}]" if mechanism.more_inputs else "input"
        if drive.point:
            raise InputError(
                f"{place}: a point can't be driven. Give `link`, `slider` or `between`."
            )
        if drive.link and (drive.link == GROUND or not set(links[drive.link]) & set(links[GROUND])):
            raise InputError(
                f"{place}: '{drive.link}' is not pivoted on the ground. Drive a crank, or a slider."
            )
        for other in mechanism.inputs[: k - 1]:
            if set(drive.between or [drive.part]) == set(other.between or [other.part]):
                raise InputError(f"{place}: '{drive.part}' is driven twice. Drive another part.")
            if drive.title.casefold() == other.title.casefold():
                raise InputError(f"{place}: two inputs are called '{drive.title}'. Rename one.")
    if output and output.link and output.point and output.point not in links[output.link]:
        raise InputError(
            f"output: '{output.point}' is not on '{output.link}'. Name a link that holds it."
        )


def _check_mobility(mechanism: Mechanism, record: Record) -> None:
    counted = mobility.count(mechanism.links, joints_of(record))
    if counted["mobility"] == (count := len(mechanism.inputs)):
        return
    _, free, strained = Closure(mechanism).freedoms()
    fault = f"has mobility {counted['sum']}, but {f'{count} inputs' if count > 1 else 'one input'}"
    if counted["mobility"] > count:
        raise InputError(
            f"{fault}. With {'them' if count > 1 else 'it'} held, {', '.join(free)} can still move. "
            "Add a joint, a link or another [[input]]."
        )
    if counted["mobility"] > 0:
        raise InputError(f"{fault}. Remove an input, or a joint.")
    if Closure(mechanism, driven=False).freedoms()[0]:
        fault += ". Only special geometry lets it move"
    raise InputError(f"{fault}. Too much holds {', '.join(strained)}. Remove a joint or a link.")


def _check_lengths(linkage: Linkage) -> None:
    mechanism, plan = linkage.mechanism, linkage.plan
    names = {node: name for name, node in plan.nodes.items()}
    suspects = [
        (link, held) for link, held in mechanism.links.items() if link != GROUND and held[1:]
    ]
    for dyad in plan.dyads:
        step = plan.steps[dyad.step]
        for kind, anchor in step[op.FIRST : op.DYAD].reshape(2, 4)[:, :2]:
            if kind != op.LINE and step[op.NODE] in names:
                ends = names[anchor], names[step[op.NODE]]
                suspects += [
                    (link, ends) for link in dyad.links if ends[0] in mechanism.links[link]
                ]
    for link, held in suspects:
        spread = max(abs(mechanism.points[p] - mechanism.points[held[0]]) for p in held)
        if spread <= COINCIDENT * mechanism.size:
            raise InputError(
                f"links.{link}: has no length, as {' and '.join(held)} coincide. Move one."
            )


def _check_branches(linkage: Linkage) -> None:
    remedy = "so its branch is ambiguous. Draw it at another input."
    near = closeness(linkage, np.array([linkage.mechanism.input.value]))[:, 0]
    for dyad, cosine in zip(linkage.plan.dyads, near, strict=True):
        if not cosine < 1 - 10 * TOUCH:
            links = " and ".join([*dyad.links, "the cylinder"][:2])
            raise InputError(f"is drawn at a dead point of {links}, at '{dyad.joint}', {remedy}")
    is_doubtful = linkage.plan.unsolved or linkage.mechanism.more_inputs
    if is_doubtful and (free := Closure(linkage.mechanism).freedoms()[1]):
        raise InputError(
            f"with the input held, {', '.join(free)} can still move. Either a joint is misplaced, "
            f"or it is drawn at a dead point, {remedy}"
        )


def checked_linkage(record: Record) -> Linkage:
    """A linkage from the tables of a mechanism file."""
    if record.get("joints") or not record.get("points"):
        raise InputError(
            "can be counted but not moved, as it has [[joints]] or lacks [points]. "
            "Use `studio mobility`, or draw it with pins and sliders."
        )
    if not record.get("input"):
        raise InputError(
            'input: is missing. Add [input] with the driven part, as in link = "crank".'
        )
    check_names(record)
    mechanism = Mechanism.from_record(record)
    _check_ports(mechanism)
    check_loading(mechanism)
    _check_mobility(mechanism, record)
    linkage = Linkage(mechanism, decompose(mechanism))
    _check_lengths(linkage)
    _check_branches(linkage)
    return linkage
