"""The forces in a moving linkage, in newtons and metres."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from studio.core.arrays import Complexes, Floats, Ints
from studio.geometry.moments import moments
from studio.kinematics.planar.assur.plan import Plan
from studio.kinematics.planar.bodies.plates import Plates
from studio.kinematics.planar.dynamics.inverse import DynamicModel, Dynamics, gather, resolve
from studio.kinematics.planar.dynamics.joint_table import JointTable
from studio.kinematics.planar.model.loads import Loading, Mass
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.kinematics.planar.solving.motion import Motion


def plate_nodes(plates: Plates) -> dict[str, Ints]:
    nodes = plates.plan.nodes
    return {
        link: np.array([nodes[p] for p in plates.holes(link)], np.int64) for link in plates.links
    }


def sheet_mass(plates: Plates, metre: float) -> float:
    """In kg, of a square of the plates' stock, one unit on a side."""
    stock = plates.stock
    return (stock.density or 0) * (stock.thickness or 0) * metre**3


def weighed(mechanism: Mechanism, plan: Plan) -> Loading:
    """Its loading, with the plates' own masses if [build] has a density. Holes aren't taken off."""
    loading = mechanism.loading
    if not (mechanism.build and mechanism.build.density):
        return loading
    plates, masses = Plates(mechanism, plan, mechanism.build), dict(loading.masses)
    sheet, metre = sheet_mass(plates, loading.metre), loading.metre
    for link, nodes in plate_nodes(plates).items():
        area, centre, polar = moments(plan.drawn, nodes, plates.radius(link))
        own = Mass(sheet * area, centre, sheet * polar * metre**2)
        masses[link] = own.joined(masses[link], metre) if link in masses else own
    return replace(loading, masses=masses)


@dataclass(frozen=True)
class Forces:
    """`motion` is at the real speeds. `units` are the same poses, with each input alone at a speed of 1."""

    motion: Motion
    units: Sequence[Motion]

    @cached_property
    def table(self) -> JointTable:
        return JointTable(self.motion.mechanism, self.motion.plan)

    @cached_property
    def _models(self) -> list[DynamicModel]:
        loading = weighed(self.motion.mechanism, self.motion.plan)
        return [self.table.model(loading, port) for port in self.motion.mechanism.inputs]

    def _gather(self, model: DynamicModel, velocity: Floats) -> Dynamics:
        inputs, (at, _, gain) = np.array(self.motion.first_input, float), self.motion.fields
        state = self.table.dynamics(inputs, at, velocity, gain)
        gather(model, state, self.motion.plan.drawn)
        return state

    @cached_property
    def _gathered(self) -> list[Dynamics]:
        """For each input: the loads, with its own effort alone."""
        return [
            self._gather(model, unit.fields[1])
            for model, unit in zip(self._models, self.units, strict=True)
        ]

    @cached_property
    def state(self) -> Dynamics:
        (state, *others), model = self._gathered, self._models[0]
        if others:
            loads = self._gather(model, 0 * state.velocity).wrenches
            state.wrenches[:] += sum(other.wrenches - loads for other in others)
        resolve(model, state)
        return state

    @property
    def metre(self) -> float:
        return self.motion.mechanism.loading.metre

    @property
    def efforts(self) -> Floats:
        """(input, pose), in N m for a crank. One is positive when it pushes its input's reading up."""
        ports = self.motion.mechanism.inputs
        return np.array(
            [
                state.effort * (1 if port.is_linear else self.metre)
                for port, state in zip(ports, self._gathered, strict=True)
            ]
        )

    def powers(self, speeds: Floats | float) -> Floats:
        """(input, pose), in W."""
        return np.array([state.effort for state in self._gathered]) * (self.metre * speeds)

    @property
    def pins(self) -> dict[str, dict[str, Floats]]:
        """(2, pose): each pin's force on each of its links."""
        return {
            pin: {link: self.state.reactions[slot, :2] for link, slot in slots.items()}
            for pin, slots in self.table.pin_slots.items()
        }

    def slider(self, name: str) -> tuple[Floats, Floats]:
        """The guide's force on the block, to the left of the slider's direction; and its moment there."""
        motion, slider = self.motion, self.motion.mechanism.sliders[name]
        track = motion.plan.track(slider.free(motion.mechanism))
        node, _, tail, head = (motion.nodes[k] for k in track)
        x, y, moment = self.state.reactions[self.table.slot(slider, slider.link)]
        force: Complexes = x + 1j * y
        about_node = moment - (node.conj() * force).imag
        return (force / np.sign(head - tail)).imag, self.metre * about_node

    @property
    def on_frame(self) -> Floats:
        """(2, pose): the sum of all that the linkage puts on the ground."""
        return self.state.wrenches[0, :2]
