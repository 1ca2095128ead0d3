"""Every kind of joint and driver, checked against finite differences and an energy balance.

A new kind of joint or driver needs only a row in `CASES`.
"""

from dataclasses import dataclass

import numpy as np
import pytest

from studio.core.errors import InputError
from studio.files.document import read_mechanism
from studio.kinematics.planar.dynamics.forces import Forces
from studio.kinematics.planar.model.coordinates import GuideAxis, Offset
from studio.kinematics.planar.model.joints import JOINTS
from studio.kinematics.planar.model.joints.base import Joint
from studio.kinematics.planar.model.ports import PORTS, port_of
from studio.kinematics.planar.solving.checks import checked_linkage
from studio.kinematics.planar.solving.trajectory import UnreachableError, drive
from tests.kinematics.drawings import KINDS, draw

STEP = 2e-4  # in s, of the finite differences
GRAVITY = 1.5 - 9.81j


@dataclass(frozen=True)
class PinInSlot(Joint):
    """A joint that the solvers have never met. It shows that they need only its equations."""

    table = "slots"
    counted_as = "half"

    guide: str
    point: str
    angle: float

    @property
    def base(self):
        return self.guide

    def held(self, drawing):
        axis = GuideAxis(self.name, angle=self.angle)
        return [Offset(self.link, self.guide, self.point, axis, across=True)]


def motor(link, base):
    return {"link": link, "relative_to": base}


FIVE_BAR = {"ground": "AE", "one": "AB", "two": "BC", "three": "CD", "four": "ED"}
ARM = {"ground": "A", "upper": "AB", "fore": "BC"}
# The drawing that each one starts from, and the tables that it replaces.
CASES = {kind: (kind, {}) for kind in KINDS} | {
    "motor on the crank": ("RRR", {"input": motor("coupler", "crank")}),
    "motor on the coupler": ("RRR", {"input": motor("crank", "coupler")}),
    "motor at a dyad's middle": ("RRR", {"input": motor("rocker", "coupler")}),
    "motor in a later dyad": ("RRR", {"input": motor("two", "one")}),
    "motor in a triad": ("triad", {"input": motor("plate", "two")}),
    "driven slider on a moving guide": ("RRP moving guide", {"input": {"slider": "s0"}}),
    "driven slider in a triad": ("sliding triad", {"input": {"slider": "s0"}}),
    "two cranks": ("RRR", {"links": FIVE_BAR, "input": [{"link": "one"}, {"link": "four"}]}),
    "arm": ("RRR", {"links": ARM, "input": [{"link": "upper"}, motor("fore", "upper")]}),
    "arm with its base's motor last": (
        "RRR",
        {"links": ARM, "input": [motor("upper", "fore"), {"link": "upper", "name": "base"}]},
    ),
    "motor and cylinder": (
        "RRR",
        {"links": FIVE_BAR, "input": [motor("two", "one"), {"between": ["A", "D"]}]},
    ),
    "pin in a slot": (
        "RRR",
        {
            "links": {"ground": "AD", "crank": "AB", "lever": "DC"},
            "slots": {"slot": {"link": "crank", "guide": "lever", "point": "B", "angle": 25}},
        },
    ),
}


def loaded(case, seed):
    """The case's drawing, with a mass on every link and a force on one point."""
    kind, changes = CASES[case]
    record, random = draw(kind, seed) | changes, np.random.default_rng(seed)
    links = {name: list(points) for name, points in record["links"].items()}
    masses = {
        link: {"mass": random.uniform(1, 2), "centre": random.normal(size=2), "inertia": 0.3}
        for link in links
        if link != "ground"
    }
    return record | {
        "links": links,
        "points": {p: record["points"][p] for points in links.values() for p in points},
        "unit": "m",
        "gravity": [GRAVITY.real, GRAVITY.imag],
        "masses": masses,
        "loads": [{"point": "B", "force": [3.0, -4.0]}],
    }


def moved(linkage, times):
    """Each input speeds up evenly, at a rate of its own."""
    readings = []
    for k, port in enumerate(linkage.mechanism.inputs):
        speed, gain = 0.7 - k, 0.9 + k
        travel = 0.01 + speed * times + gain * times**2 / 2
        reading = port.value + (travel if port.is_linear else np.degrees(travel))
        readings.append([reading, speed + gain * times, gain + 0 * times])
    return drive(linkage, np.swapaxes(readings, 0, 1), times)


def sound_motions(case):
    """Of the first three seeds whose drawings are far from a dead point."""
    found = []
    for seed in range(100):
        try:
            motion = moved(checked_linkage(loaded(case, seed)), STEP * np.arange(-2, 3))
        except (InputError, UnreachableError):
            continue
        if abs(motion.fields[1]).max() < 6:
            found.append(motion)
        if len(found) == 3:
            return found
    raise AssertionError(f"too few drawings of '{case}' can move")


def rate(values):
    """By central differences, at every pose but the first and the last."""
    return (values[..., 2:] - values[..., :-2]) / (2 * STEP)


def energy(motion):
    """Kinetic and potential, from positions alone. The constant load counts as a potential."""
    loading = motion.mechanism.loading
    total = -(np.conj(3 - 4j) * motion.point("B")[0, 1:-1]).real
    for link, mass in loading.masses.items():
        centre = motion.carried(link, mass.centre)
        spin = rate(np.radians(motion.turn(link)[0]))
        total += (mass.mass * abs(rate(centre)) ** 2 + mass.inertia * spin**2) / 2
        total -= mass.mass * (GRAVITY.conjugate() * centre[1:-1]).real
    return total


def assert_joined(motion):
    """Links are rigid, every joint's equations hold, and every input reads what was asked."""
    mechanism = motion.mechanism
    for link, points in mechanism.links.items():
        for point in points:
            carried = motion.carried(link, mechanism.points[point])
            assert carried == pytest.approx(motion.point(point)[0], abs=1e-8)
    for joint in mechanism.listed_joints:
        for coordinate in joint.held(mechanism):
            assert motion.read(coordinate) == pytest.approx(0, abs=1e-7)
    for port, asked in zip(mechanism.inputs, motion.readings[0], strict=True):
        reading = port.value + port.sense * motion.read(port.coordinate(mechanism))[0]
        assert reading == pytest.approx(asked, abs=1e-7)


@pytest.mark.parametrize("case", CASES)
def test_rates_and_efforts_of_every_kind(case, monkeypatch):
    monkeypatch.setattr("studio.kinematics.planar.model.chain.JOINTS", [*JOINTS, PinInSlot])
    for motion in sound_motions(case):
        assert_joined(motion)
        for point in motion.mechanism.points:
            place, velocity, acceleration = motion.point(point)
            assert rate(place) == pytest.approx(velocity[1:-1], rel=1e-3, abs=1e-4)
            assert rate(velocity) == pytest.approx(acceleration[1:-1], rel=1e-3, abs=1e-3)
        forces = Forces(motion, motion.units)
        power = (forces.efforts * motion.readings[1]).sum(axis=0)
        assert rate(energy(motion))[0] == pytest.approx(power[2], rel=2e-3, abs=1e-2)
        assert_frame_balances(motion, forces)


def assert_frame_balances(motion, forces):
    """The ground takes the weights and the load, less what accelerates the masses."""
    expected = 3 - 4j
    for link, mass in motion.mechanism.loading.masses.items():
        acceleration = rate(rate(motion.carried(link, mass.centre)))[0]
        expected += mass.mass * (GRAVITY - acceleration)
    assert complex(*forces.on_frame[:, 2]) == pytest.approx(expected, rel=2e-3, abs=1e-2)


def test_the_cases_cover_every_kind():
    records = [loaded(case, 0) for case in CASES]
    assert all(any(record.get(kind.table) for record in records) for kind in JOINTS)
    inputs = [r["input"] if isinstance(r["input"], list) else [r["input"]] for r in records]
    driven = {type(port_of(table)) for tables in inputs for table in tables}
    assert driven == {kind for key, kind in PORTS.items() if key not in ("point", "along")}


def test_a_parallelogram_arm_keeps_its_hand_level_and_holds_its_weights():
    """Against the closed form of a two-link arm."""
    linkage = checked_linkage(read_mechanism("parallelogram-arm"))
    angles = np.array([[0.0, -20, 15], [0, 35, -10]])
    motion = drive(linkage, np.array([angles, 0 * angles, 0 * angles]))
    upper, fore = np.exp(1j * np.radians(angles.cumsum(axis=0)))
    elbow, wrist = (100 + 500j) * upper, (500 - 120j) * fore
    assert motion.point("grip")[0] == pytest.approx(elbow + wrist + 60 - 120j)
    assert motion.turn("hand")[0] == pytest.approx(0, abs=1e-9)
    at_elbow = 2 * (250 - 60j) * fore + 5 * wrist  # each mass times its lever, in kg mm
    at_shoulder = at_elbow + (3 / 2 + 2 + 5) * elbow
    torques = 9.81e-3 * np.real([at_shoulder, at_elbow])
    assert Forces(motion, motion.units).efforts == pytest.approx(torques)
