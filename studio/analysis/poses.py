"""Every point, link and slider of a moving linkage, by name."""

from typing import Any, cast

import numpy as np

from studio.core.analyses import (
    ForcePoses,
    Poses,
)
from studio.core.arrays import Floats, Record
from studio.kinematics.planar.mechanism import GROUND
from studio.kinematics.planar.motion import Motion

RATES = "velocity", "acceleration"


def motion_record(motion: Motion, unit_motion: Motion, inputs: Floats) -> Poses:
    """Everything at every pose, with the poses along the first axis."""
    mechanism, plan = motion.mechanism, motion.plan

    def point(node: int) -> Record:
        return dict(
            zip(("position", *RATES), motion.fields[:, node].transpose(0, 2, 1), strict=True)
        )

    record: Poses = {
        "input": inputs,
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


def first_pose(poses: Poses) -> Poses:
    def first(values: Any) -> Any:
        return (
            {k: first(v) for k, v in values.items()}
            if isinstance(values, dict)
            else values[0].tolist()
        )

    return cast(Poses, first(poses))


def columns(record: Poses) -> dict[str, Floats]:
    """A sweep's values as flat columns, such as `points.B.velocity.x`."""

    def flatten(name: str, value: Any) -> dict[str, Floats]:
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

    groups: tuple[str, ...] = "input", "output", "transmission_angles", "points", "links", "sliders"
    groups += tuple(ForcePoses.__annotations__)
    return {k: v for group in groups for k, v in flatten(group, record.get(group, {})).items()}
