"""A manipulator at one pose."""

from collections.abc import Sequence

import numpy as np

from studio.analysis.machine import Machine
from studio.core.analyses import (
    PoseAnalysis,
)
from studio.core.arrays import Floats
from studio.core.errors import InputError, located
from studio.files.document import Source
from studio.kinematics.spatial import indices
from studio.kinematics.spatial.geometry import wrapped

SINGULAR = 1e-7


def _require_joints(machine: Machine, misses: Floats, size: float) -> None:
    """The pose that was found must lead back to the joint values that were given."""
    kinematics = machine.kinematics
    if abs(wrapped(misses) if kinematics.rotary else misses).max() <= 1e-4 * size + 1e-6:
        return
    if not kinematics.rotary:
        raise InputError(
            "those joint values put it at or past a singularity. Stay nearer those of home: "
            f"{', '.join(f'{value:.4g}' for value in kinematics.inverse(machine.home[None]).joints[0])}."
        )
    remedy = "Change them."
    if len(kinematics.modes):
        modes = np.where(abs(wrapped(misses[0])) > 1e-4 * size, -1, 1) * kinematics.modes
        remedy = f"Change them, or set modes = {modes.tolist()}."
    raise InputError(f"those joint values bend an elbow the other way. {remedy}")


def analyse_pose(
    source: Source, pose: Sequence[float] | None, joints: Sequence[float] | None
) -> PoseAnalysis:
    machine = Machine(source)
    kinematics, names, others = machine.kinematics, machine.coordinates, []
    with located(machine.place):
        if joints is None:
            poses = machine.home[None] if pose is None else machine.values("pose", pose, names)
        elif pose is None:
            driven = machine.values("joints", joints, [f"joint {k + 1}" for k in range(len(names))])
            poses = kinematics.forward(driven, machine.home)[0]
            if not len(poses := poses[np.isfinite(poses).all(axis=1)]):
                raise InputError("the legs can't be assembled at those joint values. Try others.")
            others = [dict(zip(names, other, strict=True)) for other in poses[1:].tolist()]
        else:
            raise InputError("a pose and joint values were both given. Choose one.")
        posture = kinematics.inverse(poses[:1])
        if joints is not None:
            _require_joints(machine, posture.joints - driven, abs(driven).max())
        machine.require_reach(posture)
    values = indices.singular_values(kinematics, machine.matrix(posture))[0]
    conditioning, singular = (
        float(machine.conditioning(posture)[0]),
        bool(values[-1] < SINGULAR * values[0]),
    )
    parasitic = (
        None
        if posture.parasitic is None
        else dict(zip(("x", "y", "gamma"), posture.parasitic[0].tolist(), strict=True))
    )
    analysis: PoseAnalysis = {
        "manipulator": machine.keys.manipulator,
        "characteristic_length": machine.length,
        "pose": dict(zip(names, poses[0].tolist(), strict=True)),
        "other_poses": others,
        "joints": posture.joints[0].tolist(),
        "legs": {name: legs[0].tolist() for name, legs in posture.limited.items()},
        "parasitic": parasitic,
        "singular": singular,
        "past_singularity": conditioning < 0 and not singular,
        "jacobian": None if singular else indices.jacobian(kinematics, posture)[0].tolist(),
        "singular_values": None if singular else values.tolist(),
        "isotropy": float(values[-1] / values[0]),
        "conditioning": abs(conditioning),
        "margins": {
            name: float(margins.min()) for name, margins in machine.margins(posture).items()
        },
    }
    return analysis | {name: detail[0].tolist() for name, detail in posture.details.items()}  # type: ignore[return-value]
