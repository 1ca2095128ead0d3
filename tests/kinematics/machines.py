"""Machines of legs for tests and benchmarks, and their geometry by the book."""

import numpy as np
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation

from tests.support import example

SIX = ["x", "y", "z", "alpha", "beta", "gamma"]
# Williams (2016): hinges on the sides of the base's triangle, and balls on the platform's corners.
ABB = {"base_radius": 567 / 12**0.5, "platform_radius": 76 / 3**0.5, "arm": 524, "forearm": 1244}
# Each one's kind, its dimensions, and the radius and the height that it works in. A printer's height is ours.
REAL = {
    "FLSUN Q5": (
        "linear-delta",
        {"base_radius": 107.5, "platform_radius": 0, "rod": 215},
        100,
        200,
    ),
    "FLSUN QQ-S": (
        "linear-delta",
        {"base_radius": 130, "platform_radius": 0, "rod": 280},
        125,
        200,
    ),
    "ABB IRB 360": ("delta", ABB, 800, 300),
}


def differences(function, at, step):
    return np.transpose(
        [
            (function(at + move) - function(at - move)) / (2 * step)
            for move in step * np.eye(len(at))
        ]
    )


def ring(radius, angle):
    return [f"{radius} * cosd({angle})", f"{radius} * sind({angle})", 0]


def as_legs(name):
    """The example of a Stewart platform or a Delta, written out."""
    if name == "stewart":
        legs = [
            {
                "type": "strut",
                "base": ring("base_radius", f"{g} + {s} * base_half_gap"),
                "platform": ring("platform_radius", f"{g} + {s} * (60 - platform_half_gap)"),
            }
            for g in (0, 120, 240)
            for s in (-1, 1)
        ]
        return example(name, manipulator="legs", legs=legs)
    arm = {"type": "arm", "arm": "arm", "rod": "forearm", "mode": -1}
    legs = [
        arm
        | {"base": ring("base_radius", g), "platform": ring("platform_radius", g)}
        | {"axis": ring(2, g + 90), "zero": ring(3, g)}
        for g in (0, 120, 240)
    ]
    return example(name, manipulator="legs", motion=SIX[:3], legs=legs)


def random_machine(random, motion):
    """Each leg reaches the zero pose, with its joint at a random value."""
    legs = []
    while len(legs) < len(motion):
        kind, platform = random.choice(["strut", "slide", "arm"]), random.normal(0, 0.4, 3)
        leg = {"type": str(kind), "base": platform + random.normal(0, 1, 3), "platform": platform}
        if kind != "strut":
            axis = random.normal(size=3)
            leg |= {"axis": axis, "rod": 1.0, "mode": 1}
            leg |= (
                {"zero": np.cross(axis, random.normal(size=3)), "arm": 0.5} if kind == "arm" else {}
            )
            value = random.uniform(-1, 1)
            rod, way = platform - ball(leg, value), ball(leg, value + 1e-6) - ball(leg, value)
            leg |= {"rod": np.linalg.norm(rod), "mode": -int(np.sign(rod @ way))}
            if abs(rod @ way) < 0.5 * np.linalg.norm(rod) * np.linalg.norm(way):
                continue
        legs.append({key: np.asarray(value).tolist() for key, value in leg.items()})
    return {"manipulator": "legs", "motion": motion, "legs": legs, "home": dict.fromkeys(motion, 0)}


def ball(leg, value):
    """A turning joint's value is in radians here."""
    axis = leg["axis"] / np.linalg.norm(leg["axis"])
    if leg["type"] == "slide":
        return leg["base"] + value * axis
    return leg["base"] + Rotation.from_rotvec(value * axis).apply(
        leg["arm"] * (leg["zero"] / np.linalg.norm(leg["zero"]))
    )


def joints_by_roots(machine, pose):
    """In mode 1, the ball is moving away from the platform's point as its joint grows."""
    whole = np.array(
        [dict(zip(machine["motion"], pose, strict=True)).get(name, 0.0) for name in SIX]
    )
    turn, joints = Rotation.from_euler("XYZ", whole[3:], degrees=True), []
    for leg in machine["legs"]:
        point = whole[:3] + turn.apply(leg["platform"])
        if leg["type"] == "strut":
            joints.append(np.linalg.norm(point - leg["base"]))
            continue

        def gap(value, leg=leg, point=point):
            return leg["mode"] * (np.linalg.norm(point - ball(leg, value)) - leg["rod"])

        values = np.linspace(-1.5, 1.5, 21)
        first = next(k for k in range(20) if gap(values[k]) < 0 < gap(values[k + 1]))
        joints.append(brentq(gap, *values[first : first + 2], xtol=1e-14))
    return np.array(joints)
