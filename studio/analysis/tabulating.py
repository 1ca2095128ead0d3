"""A manipulator's joint values for a table of poses: what a controller is fed."""

import numpy as np

from studio.analysis.machine import Machine
from studio.core.analyses import JointValues
from studio.core.arrays import Floats
from studio.core.errors import InputError
from studio.files.columns import TIME, Role
from studio.files.listing import Listing, read_listing
from studio.kinematics.spatial.base import ANGLES

_ALSO = {
    "alpha": ("α", "rx", "roll"),
    "beta": ("β", "ry", "pitch"),
    "gamma": ("γ", "rz", "yaw"),
    "phi": ("φ", "angle", "theta", "yaw"),
}
_HEADINGS = (*TIME.words, "x", "y", "z", *_ALSO, *(w for words in _ALSO.values() for w in words))


def tabulate(machine: Machine, table: Listing) -> JointValues:
    hint = f"Head the columns {', '.join(machine.coordinates)}."
    roles = [
        Role(name, (name, *_ALSO.get(name, ())), name in ANGLES, rivals=_HEADINGS, hint=hint)
        for name in machine.coordinates
    ]
    read, places, notes = read_listing(table, roles, machine.keys.unit)
    poses = np.column_stack(list(read.values()))
    posture = machine.kinematics.inverse(poses)
    for row in np.flatnonzero(np.hstack(list(machine.margins(posture).values())).min(axis=1) < 0):
        if fault := machine.fault(machine.kinematics.inverse(poses[[row]])):
            pose = ", ".join(f"{value:g}" for value in poses[row])
            raise InputError(
                f"{places[row]} ({pose}) is out of reach: {fault}. Move that pose, or loosen the limit."
            )
    conditioning, turning = machine.conditioning(posture), machine.kinematics.turning()
    if len(past := np.flatnonzero(conditioning < 0)):
        notes.append(
            f"Warning: {places[past[0]]} is the first with a singularity between it and home."
        )
    demands = machine.demands(posture)
    return {
        "manipulator": machine.keys.manipulator,
        "poses": dict(zip(machine.coordinates, poses.T, strict=True)),
        "joints": np.where(turning, np.unwrap(posture.joints, period=360, axis=0), posture.joints),
        "conditioning": abs(conditioning),
        **machine.duty_record(demands),  # type: ignore[typeddict-item]
        "notes": notes,
    }


def columns(table: JointValues) -> dict[str, Floats]:
    found = table["poses"] | {f"joint{k}": q for k, q in enumerate(table["joints"].T, 1)}
    for name, values in (
        ("effort", table.get("joint_efforts")),
        ("speed", table.get("joint_speeds")),
    ):
        found |= {} if values is None else {f"{name}{k}": v for k, v in enumerate(values.T, 1)}
    found |= {"position_error": table["position_error"]} if "position_error" in table else {}
    return found | {"conditioning": table["conditioning"]}
