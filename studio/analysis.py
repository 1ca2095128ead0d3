"""Analysis of a linkage file: its motion and its mobility."""

import math
from collections.abc import Sequence

import numpy as np

from studio.arrays import Floats, Record
from studio.errors import InputError, located
from studio.files import limits
from studio.files.document import Source, place_of, read_mechanism
from studio.files.mechanism import MechanismFile
from studio.files.schema import key_form
from studio.kinematics import mobility as gruebler
from studio.kinematics.planar import character
from studio.kinematics.planar.checks import check_names, checked_linkage, joints_of
from studio.kinematics.planar.closure import Closure
from studio.kinematics.planar.mechanism import GROUND, Mechanism
from studio.kinematics.planar.motion import Linkage, Motion
from studio.kinematics.planar.reach import Reach, find_reach
from studio.manipulators.pose import analyse_pose

RATES = "velocity", "acceleration"
STANDOFF = 1e-6  # radians or drawing sizes: at a limit itself, velocities are infinite
NEARLY_SINGULAR = 1.0  # degrees


def load_linkage(source: Source) -> Linkage:
    record = read_mechanism(source)
    with located(place_of(source)):
        return checked_linkage(MechanismFile.read(record).record())


def mobility(mechanism: Source) -> Record:
    """Gruebler's count and, for a drawing, the freedoms that its geometry really leaves."""
    record = read_mechanism(mechanism)
    with located(place_of(mechanism)):
        if "manipulator" in map(key_form, record):
            raise InputError(
                "is a manipulator, and only planar linkages are counted. Use `studio analyse`."
            )
        record = MechanismFile.read(record).record()
        joints, links = joints_of(record), record.get("links", {})
        if not joints:
            raise InputError("has no joints. List [[joints]], or [links] that share points.")
        for k, joint in enumerate(record.get("joints", ()), 1):
            if links and (unknown := set(joint["links"]) - links.keys()):
                raise InputError(
                    f"joints[{k}]: there is no link '{min(unknown)}'. Add it to [links]."
                )
        counted: Record = {**gruebler.count(links, joints), "geometric_mobility": None, "notes": []}
        if record.get("points") and not record.get("joints"):
            check_names(record)
            drawing = Mechanism.from_record({**record, "input": {}})
            freedoms, _, strained = Closure(drawing, driven=False).freedoms()
            counted["geometric_mobility"] = freedoms
            if freedoms > max(counted["mobility"], 0):
                counted["notes"].append(
                    f"Unless it is just drawn in a singular pose, the count is wrong: "
                    f"the constraints on {', '.join(strained)} "
                    f"repeat one another, which leaves {freedoms} in the pose drawn. That comes of "
                    "special lengths, or of a part that is rigid already."
                )
    return counted


def _inner(linkage: Linkage, reach: Reach) -> tuple[float, float]:
    standoff = STANDOFF * linkage.input_unit
    return reach.low + standoff, reach.high - standoff


def _stops(reach: Reach) -> str:
    listed = (f"a {limit.kind} at {limit.input:.6g} ({limit.joint})" for limit in reach.limits)
    stops = " and ".join(listed) or "the length of its links"
    return f"The input runs from {reach.low:.6g} to {reach.high:.6g}, stopped by {stops}."


def _reachable(linkage: Linkage, reach: Reach, inputs: Floats) -> tuple[Floats, Floats]:
    """The inputs that can be reached, and the same moved by whole turns into the range."""
    low, high = _inner(linkage, reach)
    if reach.full_turn:
        return inputs, reach.low + (inputs - reach.low) % 360 if linkage.plan.loose else inputs
    inside = (low <= inputs) & (inputs <= high)
    if not (inside.any() or linkage.plan.travel_unit):
        moved = inputs - 360 * math.floor((inputs[0] - low) / 360)
        inside = (low <= moved) & (moved <= high)
        return inputs[inside], moved[inside]
    return inputs[inside], inputs[inside]


def sweep_inputs(
    linkage: Linkage, reach: Reach, start: float | None, stop: float | None, step: float | None
) -> Floats:
    """Even steps over a range. Left open, it is the whole reach, in round numbers."""
    if step is None:
        step = 10.0 ** math.floor(math.log10((reach.high - reach.low) / 100))
    if not step > 0:
        raise InputError(f"step: {step:g} won't do. Give a step above 0.")
    low, high = (0.0, 360.0) if reach.full_turn else _inner(linkage, reach)
    if start is None:
        start = (
            low if reach.full_turn or step > (high - low) / 2 else step * float(np.ceil(low / step))
        )
    if stop is None:
        stop = start + 360 if reach.full_turn else high
    if not abs(stop - start) / step < limits.SWEEP_POSES * 10 / max(len(linkage.plan.nodes), 10):
        raise InputError(f"step: {step:g} makes too many poses. Take larger steps.")
    return start + math.copysign(step, stop - start) * np.arange(
        int(abs(stop - start) / step + 1e-9) + 1
    )


def motion_record(motion: Motion, unit_motion: Motion) -> Record:
    """Everything at every pose, with the poses along the first axis."""
    mechanism, plan = motion.mechanism, motion.plan

    def point(node: int) -> Record:
        return dict(
            zip(("position", *RATES), motion.fields[:, node].transpose(0, 2, 1), strict=True)
        )

    record: Record = {
        "points": {name: point(node) for name, node in plan.nodes.items()},
        "links": {
            link: dict(zip(("angle", *RATES), motion.angle(link), strict=True))
            for link in mechanism.links
            if link != GROUND
        },
        "sliders": {},
        "transmission_angles": motion.transmission_angles,
    }
    for name, slider in mechanism.sliders.items():
        # The guide's own point that lies under the slider at each instant.
        (at, *_), origin = (
            motion.point(mechanism.slider_point(name)),
            motion.node(plan.frames[slider.guide].anchor),
        )
        _, spin, gain = motion.turn(slider.guide)
        arm = at - origin[0]
        under = at, origin[1] + 1j * spin * arm, origin[2] + (1j * gain - spin**2) * arm
        record["sliders"][name] = {
            **dict(zip(("travel", *RATES), motion.travel(name), strict=True)),
            "guide_point": {
                key: np.column_stack([z.real, z.imag])
                for key, z in zip(("position", *RATES), under, strict=True)
            },
        }
    if (reading := motion.output()) is not None and (unit := unit_motion.output()) is not None:
        record["output"] = dict(zip(("value", *RATES), reading, strict=True))
        slides = bool(mechanism.output and mechanism.output.slider)
        at_rest = abs(unit[1]) < 1e-12 * mechanism.size ** (slides - bool(plan.travel_unit))
        record["output"]["mechanical_advantage"] = np.where(
            at_rest, np.inf, 1 / (abs(unit[1]) + at_rest)
        )
    return record


def _one_pose(record: Record) -> Record:
    return {k: _one_pose(v) if isinstance(v, dict) else v[0].tolist() for k, v in record.items()}


def analyse(
    mechanism: Source,
    *,
    at: float | None = None,
    speed: float = 1.0,
    acceleration: float = 0.0,
    start: float | None = None,
    stop: float | None = None,
    step: float | None = None,
    pose: Sequence[float] | None = None,
    joints: Sequence[float] | None = None,
) -> Record:
    """A linkage at one input, or else over a sweep, where each value is an array over the poses.

    A manipulator takes a `pose` or `joints` instead, and is at home with neither.
    """
    if "manipulator" in map(key_form, read_mechanism(mechanism)):
        if (at, start, stop, step) != (None, None, None, None):
            raise InputError(
                f"{place_of(mechanism)}: is a manipulator. Give a pose or joint values."
            )
        return analyse_pose(mechanism, pose, joints)
    if pose is not None or joints is not None:
        raise InputError(f"{place_of(mechanism)}: is a linkage, with one input. Give it with --at.")
    given = {
        "at": at,
        "speed": speed,
        "acceleration": acceleration,
        "start": start,
        "stop": stop,
        "step": step,
    }
    for name, value in given.items():
        if value is not None and not abs(value) <= limits.MAGNITUDE:
            raise InputError(f"{name}: {value} won't do. Give a finite number.")
    if at is not None and (start, stop, step) != (None, None, None):
        raise InputError("`at` is one pose, and start, stop and step are a sweep. Choose one.")
    linkage = load_linkage(mechanism)
    reach = find_reach(linkage)
    with located(place_of(mechanism)):
        asked = (
            sweep_inputs(linkage, reach, start, stop, step) if at is None else np.array([float(at)])
        )
        inputs, moved = _reachable(linkage, reach, asked)
        if not len(inputs):
            raise InputError(
                f"the input {asked[0]:g} can't be reached. {_stops(reach)} Choose one between."
            )
    motion = linkage.move(moved, speed, acceleration)
    poses = {
        "input": inputs,
        **motion_record(motion, motion if speed == 1 else linkage.move(moved, 1.0)),
    }
    worst = character.worst_transmission(linkage, reach)
    notes = [f"The sweep was cut short. {_stops(reach)}"] * (len(inputs) < len(asked))
    if any(limit.kind == "change point" for limit in reach.limits):
        notes.append("At a change point it can go on in two ways, and the drawing can't say which.")
    notes += [
        f"It passes within {angle:.2g}° of a change point at {joint}: slack in the joints may flip it."
        for joint, angle in worst.items()
        if angle < NEARLY_SINGULAR and reach.full_turn
    ]
    if linkage.plan.unsolved:
        notes.append(
            f"{', '.join(linkage.plan.unsolved)} form no dyads, so Newton's method moves them."
        )
    return {
        "input_unit": "length" if linkage.plan.travel_unit else "degrees",
        "speed": speed,
        "acceleration": acceleration,
        "modules": [
            {"kind": d.kind, "joint": d.joint, "links": list(d.links)} for d in linkage.plan.dyads
        ],
        "grashof": character.grashof(linkage),
        "full_turn": reach.full_turn,
        "input_range": [reach.low, reach.high],
        "limits": [vars(limit) for limit in reach.limits],
        "min_transmission_angles": worst,
        **character.output_figures(linkage, reach),
        "notes": notes,
        **(poses if at is None else _one_pose(poses)),
    }


def columns(record: Record) -> dict[str, Floats]:
    """A sweep's values as flat columns, such as `points.B.velocity.x`."""

    def flatten(name: str, value: Record | Floats) -> dict[str, Floats]:
        if isinstance(value, dict):
            return {
                k: v
                for key, inner in value.items()
                for k, v in flatten(f"{name}.{key}", inner).items()
            }
        return (
            {name: value}
            if value.ndim == 1
            else {f"{name}.x": value[:, 0], f"{name}.y": value[:, 1]}
        )

    groups = "input", "output", "transmission_angles", "points", "links", "sliders"
    return {k: v for group in groups for k, v in flatten(group, record.get(group, {})).items()}
