"""What a loaded linkage needs of its drive, and what its joints bear."""

import numpy as np

from studio.analysis.poses import by_input
from studio.core.analyses import ForceFigures, ForcePoses, JointFigures
from studio.core.arrays import Bools, Floats
from studio.kinematics.gravity import weight_notes
from studio.kinematics.planar.dynamics.forces import Forces
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.kinematics.planar.solving.course import Course

POSES = 721
NEAR = 1e-4  # radians or drawing sizes: this near a limit of the input, forces count as endless


def is_loaded(mechanism: Mechanism) -> bool:
    return bool(mechanism.loading or (mechanism.build and mechanism.build.density))


def forces_at(course: Course, inputs: Floats, speed: float, acceleration: float = 0.0) -> Forces:
    motion = course.move(inputs, speed, acceleration)
    return Forces(motion, [motion if speed == 1 else course.move(inputs, 1.0)])


def _is_near(course: Course, inputs: Floats, kind: str) -> Bools:
    near, (whole, unit) = np.zeros(len(inputs), bool), (course.whole, course.linkage.input_unit)
    for limit in {*course.reach.limits, *whole.limits}:
        if limit.kind == kind:
            apart = inputs - limit.input
            near |= abs(apart - 360 * np.round(apart / 360) * whole.full_turn) < NEAR * unit
    return near


def force_record(course: Course, forces: Forces, speed: float) -> ForcePoses:
    inputs = forces.motion.inputs
    stuck = _is_near(course, inputs, "dead point")
    return bounded_record(forces, speed, stuck, stuck | _is_near(course, inputs, "change point"))


def bounded_record(forces: Forces, speeds: Floats | float, stuck: Bools, flat: Bools) -> ForcePoses:
    """With the poses along the first axis. The joints' forces are infinite where it is `flat`, and
    all where it is `stuck`."""

    def bounded(values: Floats, endless: Bools = flat) -> Floats:
        return (np.where(endless, np.inf, values) if endless.any() else values).T

    record: ForcePoses = {
        "input_effort": bounded(by_input(forces.efforts).T, stuck),
        "power": bounded(by_input(forces.powers(speeds)).T, stuck),
        "shaking_force": bounded(forces.on_frame, stuck),
        "pin_forces": {
            pin: {link: bounded(force) for link, force in held.items()}
            for pin, held in forces.pins.items()
        },
        "slider_forces": {},
    }
    for name in forces.motion.mechanism.sliders:
        side, moment = map(bounded, forces.slider(name))
        record["slider_forces"][name] = {"side_force": side, "moment": moment}
    return record


def peak(values: Floats) -> float:
    return float(np.hypot(*values.T).max() if values.ndim > 1 else abs(values).max())


def joint_peaks(poses: ForcePoses) -> JointFigures:
    return {
        "shaking_force": peak(poses["shaking_force"]),
        "pin_forces": {
            pin: max(map(peak, held.values())) for pin, held in poses["pin_forces"].items()
        },
        "slider_forces": {
            name: {key: peak(values) for key, values in slider.items()}
            for name, slider in poses["slider_forces"].items()
        },
    }


def has_masses(mechanism: Mechanism) -> bool:
    return bool(mechanism.loading.masses or (mechanism.build and mechanism.build.density))


def gravity_notes(mechanism: Mechanism) -> list[str]:
    return weight_notes(mechanism.loading.gravity, has_masses(mechanism), mechanism.loading.unit)


def force_figures(
    course: Course, ends: tuple[float, float], speed: float, acceleration: float
) -> ForceFigures:
    """Over a range. Means are taken over its input, with each jump of a load in its place."""
    (low, high), mechanism = ends, course.linkage.mechanism
    edges = np.ravel([load.input for load in mechanism.loading.loads if load.input])
    stops = [limit.input for limit in course.reach.limits]
    more = np.concatenate([edges - 1e-9 * (high - low), edges, edges + 1e-9 * (high - low), stops])
    inputs = np.union1d(np.linspace(low, high, POSES), more[(low < more) & (more < high)])
    poses = force_record(course, forces_at(course, inputs, speed, acceleration), speed)
    effort = poses["input_effort"]
    figures: ForceFigures = {
        "effort": peak(effort),
        "effort_at": float(inputs[abs(effort).argmax()]),
        "rms_effort": np.inf,
        "power": peak(poses["power"]),
        **joint_peaks(poses),
        "energy_swing": None,
    }
    if np.isfinite(effort).all():
        steps = np.diff(inputs) if high > low else np.ones(0)
        means = (effort[1:] + effort[:-1]) / 2
        squares = (effort[1:] ** 2 + effort[:-1] ** 2) / 2
        figures["rms_effort"] = (
            float(np.sqrt(np.average(squares, weights=steps))) if len(steps) else peak(effort)
        )
        if course.loops(low, high):
            surplus = (means - np.average(means, weights=steps)) * np.radians(steps)
            figures["energy_swing"] = float(np.ptp(np.cumsum(surplus)))
    return figures


def force_notes(
    figures: ForceFigures | None, poses: ForcePoses, mechanism: Mechanism, speed: float
) -> list[str]:
    notes = []
    if speed and has_masses(mechanism):
        unit = f"{mechanism.loading.unit}/s" if mechanism.input.is_linear else "rad/s"
        notes.append(
            f"Masses act at an input speed of {speed:g} {unit}. For static forces, give --speed 0."
        )
    pins = (
        figures["pin_forces"].values()
        if figures
        else [f for held in poses["pin_forces"].values() for f in held.values()]
    )
    if not np.isfinite(figures["effort"] if figures else poses["input_effort"]).all():
        notes.append(
            "At a dead point the effort has no bound. Keep the input short of it, with --start and --stop."
        )
    elif not np.isfinite(list(pins)).all():
        notes.append("At a change point the joints' forces have no bound.")
    return notes
