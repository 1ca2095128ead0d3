"""Splits a drawing into its drivers, its dyads and its larger Assur groups."""

import numpy as np

from studio.kinematics.planar.assur.driving import Driver, move_partners
from studio.kinematics.planar.assur.dyads import DyadFinder
from studio.kinematics.planar.assur.groups import next_group
from studio.kinematics.planar.assur.plan import Plan
from studio.kinematics.planar.assur.scaffold import Scaffold
from studio.kinematics.planar.assur.steps import DRIVE
from studio.kinematics.planar.assur.tearing import tear
from studio.kinematics.planar.model.coordinates import Coordinate, Offset
from studio.kinematics.planar.model.mechanism import Mechanism


def decompose(mechanism: Mechanism) -> Plan:
    """The drawing must be sound: see `solving/checks.py`."""
    scaffold = Scaffold(mechanism)
    drives = DRIVE, *(scaffold.dial() for _ in mechanism.more_inputs)
    waiting = []
    for port, dial in zip(mechanism.inputs, drives, strict=True):
        led = mechanism.led_by(port)
        mounts = led.cylinder_pins if led.reads_length else None
        waiting.append(Driver(port.coordinate(mechanism), dial, mounts))
    dyads = DyadFinder(scaffold, waiting)
    groups = []
    modules: list[tuple[str, ...]] = []
    while True:
        modules += [(link,) for link in move_partners(scaffold, waiting)]
        if (placed := len(scaffold.frames)) == len(mechanism.links):
            break
        if not dyads.add_next():
            groups.append(tear(scaffold, next_group(scaffold, waiting), waiting))
        modules.append(tuple(scaffold.frames)[placed:])
    for coordinate in _measured(mechanism):
        if isinstance(coordinate, Offset):
            scaffold.track(coordinate)
    return Plan(
        steps=np.array(scaffold.steps, np.int64),
        drawn=np.array(scaffold.drawn),
        blend=np.array(scaffold.blend),
        nodes=scaffold.nodes,
        frames=scaffold.frames,
        modules=modules,
        dyads=tuple(scaffold.dyads),
        groups=tuple(groups),
        tracks=scaffold.tracks,
        drives=drives,
        travel_unit=scaffold.size if mechanism.input.is_linear else 0.0,
        followers=tuple(scaffold.followers),
        aims=scaffold.aims,
        pointers=tuple(scaffold.pointers),
    )


def _measured(mechanism: Mechanism) -> list[Coordinate]:
    """The coordinates that are read or loaded once the links are placed."""
    found = [held for joint in mechanism.listed_joints for held in joint.held(mechanism)]
    if mechanism.output and mechanism.output.has_reading:
        found.append(mechanism.output.coordinate(mechanism))
    return found
