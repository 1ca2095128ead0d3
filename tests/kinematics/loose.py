"""Manipulators whose passive joints are displaced, assembled by a nonlinear solver.

Each model has `gaps(move, drives, shifts)`, which is zero where the machine is assembled. `move` is
the platform's shift and rotation vector, `drives` are the joint values, and `shifts` (joint, 3) say
how far each passive joint is off its centre. No Jacobian of the studio's is used.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from tests.kinematics.machines import SIX, ball, differences


class Loose(NamedTuple):
    gaps: Callable
    unknowns: int  # in `move`
    joints: int  # that have play
    centre: Callable = lambda move: move[:3]


def way(degrees):
    angles = np.radians(degrees)
    return np.stack([np.cos(angles), np.sin(angles), 0 * angles], axis=-1)


def turned(*angles):
    return Rotation.from_euler("XYZ", angles, degrees=True)


def rods(legs, motion, pose):
    """Legs as a file lists them, with a loose joint at each end of each rod."""
    spread = np.equal.outer(SIX, motion)

    def gaps(move, drives, shifts):
        whole = spread @ (pose + move)
        heads = whole[:3] + turned(*whole[3:]).apply([leg["platform"] for leg in legs])
        found = []
        for leg, q, head, (near, far) in zip(
            legs, drives, heads, shifts.reshape(-1, 2, 3), strict=True
        ):
            if leg["type"] == "strut":
                foot, rod = leg["base"], q
            else:
                foot, rod = ball(leg, np.radians(q) if leg["type"] == "arm" else q), leg["rod"]
            found.append(np.linalg.norm(head + far - foot - near) - rod)
        return found

    return Loose(gaps, len(motion), 2 * len(legs), lambda move: (spread @ move)[:3])


def planar_arms(pivots, corners, size, pose):
    arm = {"type": "arm", "axis": [0, 0, 1], "zero": [1, 0, 0], "arm": size["arm"]}
    legs = [
        arm | {"base": pivot, "platform": corner, "rod": size["forearm"]}
        for pivot, corner in zip(pivots, corners, strict=True)
    ]
    return rods(legs, ["x", "y", "gamma"][: len(pose)], pose)


def pins_on_slides(size, pose, prefix=""):
    """A 3-PPR. Each pin must lie on the line of its passive slide."""
    bearings = np.array([210, 330, 90])
    driven = bearings + 180 + size["slide_angle"]

    def gaps(move, drives, shifts):
        x, y, phi = pose + move
        arms = size[f"{prefix}platform_radius"] * way(bearings + phi + size["platform_offset"])
        carriages = size[f"{prefix}base_radius"] * way(bearings) + drives[:, None] * way(driven)
        spans = np.array([x, y, 0]) + arms + shifts - carriages
        return np.cross(spans, way(driven + size["passive_angle"] - 180))[:, 2]

    return Loose(gaps, 3, 3, lambda move: move * [1, 1, 0])


def balls_in_rails(size, height):
    """A 3-PSP. Each ball must lie on the line of its rail."""
    outwards = way(np.array([0, 120, 240]))
    lean = np.radians([[size[f"leg_angle{k}"]] for k in ("", "_2", "_3")])
    slides = np.sin(lean) * [0, 0, 1] - np.cos(lean) * outwards

    def gaps(move, drives, shifts):
        balls = size["base_radius"] * outwards + drives[:, None] * slides + shifts
        seen = Rotation.from_rotvec(-move[3:]).apply(balls - move[:3] - [0, 0, height])
        return np.append(seen[:, 2], np.cross(seen, outwards)[:, 2])

    return Loose(gaps, 6, 3)


def stacked(size, pose):
    """The hybrid."""
    planar = pose[[0, 1, 5]]
    below, above = pins_on_slides(size, planar, "planar_"), balls_in_rails(size, pose[2])

    def gaps(move, drives, shifts):
        lower = below.gaps(move[:3], drives[:3], shifts[:3])
        return np.append(lower, above.gaps(move[3:], drives[3:], shifts[3:]))

    def centre(move):
        return below.centre(move[:3]) + turned(0, 0, planar[2] + move[2]).apply(move[3:6])

    return Loose(gaps, 9, 6, centre)


def model_of(machine, pose):
    kinematics = machine.kinematics
    size = {name: value.item() for name, value in kinematics.size.items()}
    match kinematics.name:
        case "3-psp":
            return balls_in_rails(size, pose[2])
        case "3-ppr":
            return pins_on_slides(size, pose)
        case "hybrid":
            return stacked(size, pose)
        case "3-rrr":
            ways = way(np.array([210, 330, 90]))
            return planar_arms(
                size["base_radius"] * ways, size["platform_radius"] * ways, size, pose
            )
        case "five-bar":
            pivots = size["base_width"] / 2 * way(np.array([180, 0]))
            return planar_arms(pivots, 0 * pivots, size, pose)
    layout = kinematics.layout._asdict()
    legs = [
        {"type": kind} | {key: part[0, k] for key, part in layout.items()}
        for k, kind in enumerate(kinematics.types)
    ]
    return rods(legs, kinematics.coordinates, pose)


def solve(gaps, move):
    """Newton's method."""
    for _ in range(20):
        move = move - np.linalg.solve(differences(gaps, move, 1e-4), gaps(move))
        if abs(gaps(move)).max() < 1e-12:
            return move
    raise AssertionError("It does not assemble.")


def worst_shift(model, drives, resolution, play):
    """Find the worst errors by differences and 200,000 directions, and assemble the machine with them."""
    count = len(drives)

    def assemble(errors, start):
        moved = drives + resolution * errors[:count], play / 2 * errors[count:].reshape(-1, 3)
        return solve(lambda move: np.array(model.gaps(move, *moved)), start)

    each = np.eye(count + 3 * model.joints)
    nominal = assemble(0 * each[0], np.zeros(model.unknowns))

    def shift(errors):
        return model.centre(assemble(errors, nominal)) - model.centre(nominal)

    ways = np.random.default_rng(0).normal(size=(200_000, 3))
    along = ways / np.linalg.norm(ways, axis=1)[:, None] @ np.transpose([shift(e) for e in each])
    of_joints = along[:, count:].reshape(len(ways), -1, 3)
    sizes = np.linalg.norm(of_joints, axis=2) + 1e-300
    best = np.argmax(abs(along[:, :count]).sum(axis=1) + sizes.sum(axis=1))
    worst = np.append(np.sign(along[best, :count]), of_joints[best] / sizes[best, :, None])
    return np.linalg.norm(shift(worst) - shift(-worst)) / 2  # which cancels the second order
