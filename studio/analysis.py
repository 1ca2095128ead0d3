"""Analysis of a linkage file: its motion and its mobility."""

import math
from collections.abc import Sequence

import numpy as np

from studio.arrays import Floats, Record
from studio.errors import InputError, located
from studio.files import limits
from studio.files.document import Source, place_of, read_mechanism
from studio.files.mechanism import MechanismFile
from studio.kinematics import mobility as gruebler
from studio.kinematics.planar.checks import check_names, checked_linkage, joints_of
from studio.kinematics.planar.closure import Closure
from studio.kinematics.planar.course import Course, follow
from studio.kinematics.planar.extremes import Stretch, whole_reach
from studio.kinematics.planar.grashof import grashof
from studio.kinematics.planar.mechanism import GROUND, Mechanism
from studio.kinematics.planar.motion import Linkage, Motion
from studio.kinematics.planar.reach import Reach
from studio.manipulators.machine import is_manipulator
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
        if is_manipulator(record):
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
    dead = [limit.input for limit in reach.limits if limit.kind == "dead point"]
    standoff = STANDOFF * linkage.input_unit
    return reach.low + standoff * (reach.low in dead), reach.high - standoff * (reach.high in dead)


def _stops(reach: Reach) -> str:
    listed = (f"a {limit.kind} at {limit.input:.6g} ({limit.joint})" for limit in reach.limits)
    stops = " and ".join(listed) or "the length of its links"
    return f"The input runs from {reach.low:.6g} to {reach.high:.6g}, stopped by {stops}."


def _whole_turns(course: Course, inputs: Floats) -> float:
    """What to add to inputs that all lie outside the reach, to bring them into it."""
    low, high = _inner(course.linkage, course.whole)
    if course.whole.full_turn or course.linkage.plan.travel_unit:
        return 0.0
    is_reached = ((low <= inputs) & (inputs <= high)).any()
    return 0.0 if is_reached else -360.0 * math.floor((inputs[0] - low) / 360)


def sweep_inputs(
    course: Course, start: float | None, stop: float | None, step: float | None
) -> Floats:
    """Even steps over a range. Left open, it is the whole reach, in round numbers."""
    linkage, reach = course.linkage, course.reach
    if any(end is not None and not reach.low <= end <= reach.high for end in (start, stop)):
        reach = course.whole
    if step is None:
        asked = abs(stop - start) if start is not None and stop is not None else 0
        step = 10.0 ** math.floor(
            math.log10(min((reach.high - reach.low) / 100, asked / 10 or np.inf))
        )
    if not step > 0:
        raise InputError(f"step: {step:g} won't do. Give a step above 0.")
    low, high = (0.0, 360.0) if reach.full_turn else _inner(linkage, reach)
    if start is None:
        start = (
            low if reach.full_turn or step > (high - low) / 2 else step * float(np.ceil(low / step))
        )
    if stop is None:
        stop = start + reach.high - reach.low if reach.full_turn else high
    if not abs(stop - start) / step < limits.SWEEP_POSES * 10 / max(len(linkage.plan.nodes), 10):
        raise InputError(f"step: {step:g} makes too many poses. Take larger steps.")
    return start + math.copysign(step, stop - start) * np.arange(
        int(abs(stop - start) / step + 1e-9) + 1
    )


def _swept(course: Course, inputs: Floats, start: float | None, stop: float | None) -> Record:
    """The figures of the range that was asked for, as far as it can be reached."""
    whole, reach = course.whole, course.reach
    open_ends = inputs[[0, -1]] if reach.full_turn or whole.full_turn else (reach.low, reach.high)
    ends = [
        other if end is None else end for end, other in zip((start, stop), open_ends, strict=True)
    ]
    low, high = sorted(map(float, ends))
    if whole.full_turn:
        period = whole.high - whole.low
        stretch = Stretch(course, low, min(high, low + period), high - low >= period - 1e-9)
    else:
        low, high = max(low, whole.low), min(high, whole.high)
        stretch = Stretch(course, low, high, False)
    return {"input_range": [low, high], **stretch.figures()}


def _notes(course: Course, inputs: Floats, worst: dict[str, float]) -> list[str]:
    reach, unsolved, notes = course.reach, course.linkage.plan.unsolved, []
    if course.change_points and reach.low <= inputs.min() and inputs.max() <= reach.high:
        notes.append(
            "At a change point it can go on in two ways. Ask for inputs past one, with --at or "
            "--stop, and it takes the smooth way."
        )
    elif course.change_points:
        notes.append(
            "It is carried smoothly through its change points. A real one needs inertia or a "
            "guide there, or it may take the other way."
        )
    notes += [
        f"It passes within {angle:.2g}° of a change point at {joint}: slack in the joints may flip it."
        for joint, angle in worst.items()
        if angle < NEARLY_SINGULAR and reach.full_turn
    ]
    if unsolved:
        notes.append(f"{', '.join(unsolved)} form no dyads, so Newton's method moves them.")
    return notes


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
    if not (port := mechanism.output):
        return record
    if (reading := motion.output()) is not None and (unit := unit_motion.output()) is not None:
        record["output"], ratio = dict(zip(("value", *RATES), reading, strict=True)), abs(unit[1])
    else:
        ratio = abs(unit_motion.point(port.point or "")[1])
        record["output"] = point(plan.nodes[port.point or ""]) | {"motion_ratio": ratio}
    at_rest = ratio < 1e-12 * mechanism.size ** ((not port.link) - bool(plan.travel_unit))
    record["output"]["mechanical_advantage"] = np.where(at_rest, np.inf, 1 / (ratio + at_rest))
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
    if is_manipulator(read_mechanism(mechanism)):
        if (at, start, stop, step, speed, acceleration) != (None, None, None, None, 1, 0):
            raise InputError(
                f"{place_of(mechanism)}: is a manipulator, which has no one input to set or to give "
                "a speed. Give just a pose or joint values; its Jacobian relates the rates."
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
    course = follow(linkage)
    reach, whole = course.reach, course.whole
    with located(place_of(mechanism)):
        asked = sweep_inputs(course, start, stop, step) if at is None else np.array([float(at)])
        shift = _whole_turns(course, asked)
        low, high = (-np.inf, np.inf) if whole.full_turn else _inner(linkage, whole)
        inputs = asked[(low <= asked + shift) & (asked + shift <= high)]
        if not len(inputs):
            raise InputError(
                f"the input {asked[0]:g} can't be reached. {_stops(whole)} Choose one between."
            )
    moved = inputs + shift
    motion = course.move(moved, speed, acceleration)
    poses = {
        "input": inputs,
        **motion_record(motion, motion if speed == 1 else course.move(moved, 1.0)),
    }
    figures = whole_reach(course).figures()
    if (start, stop) != (None, None):
        ends = (None if end is None else end + shift for end in (start, stop))
        figures["swept"] = _swept(course, moved, *ends)
    notes = [f"The sweep was cut short. {_stops(whole)}"] * (len(inputs) < len(asked))
    notes += _notes(course, moved, figures["min_transmission_angles"])
    return {
        "input_unit": "length" if linkage.plan.travel_unit else "degrees",
        "speed": speed,
        "acceleration": acceleration,
        "modules": [
            {"kind": d.kind, "joint": d.joint, "links": list(d.links)} for d in linkage.plan.dyads
        ],
        "grashof": grashof(linkage),
        "full_turn": reach.full_turn,
        "input_range": [reach.low, reach.high],
        "limits": [vars(limit) for limit in reach.limits],
        **figures,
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
