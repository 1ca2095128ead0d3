"""Analysis of a linkage that follows a trajectory."""

import numpy as np

from studio.analysis.forces import (
    bounded_record,
    gravity_notes,
    has_masses,
    is_loaded,
    joint_peaks,
    peak,
)
from studio.analysis.linkage import modules_of, unsolved_notes
from studio.analysis.poses import by_input, first_pose, motion_record
from studio.analysis.trajectory_sources import reaches
from studio.core.analyses import DriveFigures, ForcePoses, TrajectoryAnalysis
from studio.kinematics.planar.bodies.collisions import POSES, stacked
from studio.kinematics.planar.dynamics.forces import Forces
from studio.kinematics.planar.solving.linkage import Linkage
from studio.kinematics.planar.solving.trajectory import Trajectory, UnreachableError, filled_in


def forces_of(trajectory: Trajectory) -> ForcePoses:
    never = np.zeros(len(trajectory.inputs), bool)
    return bounded_record(
        Forces(trajectory, trajectory.units), trajectory.readings[1], never, never
    )


def smoothed(linkage: Linkage, trajectory: Trajectory, poses: int) -> tuple[Trajectory, list[str]]:
    """Filled in between its rows if it can be, and else with a warning."""
    try:
        return filled_in(linkage, trajectory, poses), []
    except UnreachableError as stop:
        row = stop.pose + 1
        return trajectory, [
            f"Warning: it can't go from row {row} to row {row + 1}: {stop.where}. "
            "Add rows that lead round."
        ]


def _input_peaks(trajectory: Trajectory, forces: ForcePoses) -> list[DriveFigures]:
    found: list[DriveFigures] = [{"speed": peak(speeds)} for speeds in trajectory.readings[1]]
    if forces:
        spans = np.diff(trajectory.inputs)
        weights = np.append(spans, 0) + np.append(0, spans) if len(spans) else None
        efforts, powers = (np.atleast_2d(v.T) for v in (forces["input_effort"], forces["power"]))
        for figures, effort, power in zip(found, efforts, powers, strict=True):
            figures["effort"], figures["power"] = peak(effort), peak(power)
            figures["rms_effort"] = float(np.sqrt(np.average(effort**2, weights=weights)))
    return found


def analyse_trajectory(
    linkage: Linkage, trajectory: Trajectory, is_pose: bool
) -> TrajectoryAnalysis:
    mechanism, (values, speeds, gains) = linkage.mechanism, map(by_input, trajectory.readings)
    forces = forces_of(trajectory) if is_loaded(mechanism) else {}
    poses = {
        "speed": speeds,
        "acceleration": gains,
        **motion_record(trajectory, trajectory.units, values),
        **forces,
    }
    smooth, notes = smoothed(linkage, trajectory, POSES)
    if has_masses(mechanism) and not trajectory.is_timed and speeds.any():
        notes.append("Masses act at those speeds. For static forces, give --speed 0.")
    analysis: TrajectoryAnalysis = {
        "inputs": [
            {
                "name": port.title,
                "unit": "length" if port.is_linear else "degrees",
                "range": [reach.low, reach.high],
                "full_turn": reach.full_turn,
            }
            for port, reach in zip(mechanism.inputs, reaches(mechanism), strict=True)
        ],
        "modules": modules_of(linkage),
        "min_transmission_angles": {
            joint: float(angles.min()) for joint, angles in smooth.transmission_angles.items()
        },
        "notes": notes + gravity_notes(mechanism) + unsolved_notes(linkage),
        **(first_pose(poses) if is_pose else poses),  # type: ignore[typeddict-item, arg-type]
    }
    if is_pose:
        return analysis
    if trajectory.is_timed:
        analysis["time"] = trajectory.inputs
    forces = forces and forces_of(smooth)
    analysis["input_peaks"] = _input_peaks(smooth, forces)
    if forces:
        analysis["peaks"] = joint_peaks(forces)
    if mechanism.build:
        analysis.update(stacked(smooth, mechanism.build))  # type: ignore[typeddict-item]
    return analysis
