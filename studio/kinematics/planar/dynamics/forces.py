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

_GROUP_ENTRIES = 2_000_000  # matrix entries held at once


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


def _settle_group(table: JointTable, state: Dynamics) -> None:
    """The links that form no dyads are balanced together, by least squares, which here is exact."""
    first = len(table.links) - len(table.plan.unsolved)
    ties = [tie for tie in table.ties if tie[0] >= first]
    width = _GROUP_ENTRIES // (3 * len(table.links) * 2 * len(ties)) + 1
    for start in range(0, len(state.effort), width):
        poses = slice(start, start + width)
        at = state.at[:, 0, poses] + 1j * state.at[:, 1, poses]
        units = np.zeros((len(ties), 2, 3, at.shape[1]))  # what each unknown puts on a tie's link
        signs = np.zeros((len(table.links), len(ties)))
        for k, (link, host, node, tail, head, *_) in enumerate(ties):
            for unknown, force in enumerate(
                (1 + 0j, 1j) if tail == head else [1j * np.sign(at[head] - at[tail])]
            ):
                units[k, unknown] = np.broadcast_arrays(
                    force.real, force.imag, (at[node].conj() * force).imag
                )
            units[k, 1, 2] += (tail != head) * table.mechanism.size
            signs[[link, host], k] = 1, -1
        matrix = np.einsum("lk,kuap->plaku", signs[first:], units).reshape(
            at.shape[1], -1, 2 * len(ties)
        )
        borne = state.wrenches[first:, :, poses].reshape(-1, at.shape[1]).T[..., None]
        sizes = -(np.linalg.pinv(matrix, 1e-14) @ borne).reshape(-1, len(ties), 2)
        for (link, host, *_, slot, host_slot), wrench in zip(
            ties, np.einsum("pku,kuap->kap", sizes, units), strict=True
        ):
            for rows, gains, loses in (
                (state.wrenches, link, host),
                (state.reactions, slot, host_slot),
            ):
                rows[gains, :, poses] += wrench
                rows[loses, :, poses] -= wrench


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
        state = self.table.balance(inputs, at, velocity, gain)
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
        if self.motion.plan.unsolved:
            _settle_group(self.table, state)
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
        found: dict[str, dict[str, Floats]] = {pin: {} for pin in self.table.pins}
        for (is_slider, joint, link), slot in self.table.slots.items():
            if not is_slider:
                found[joint][link] = self.state.reactions[slot, :2]
        return found

    def slider(self, name: str) -> tuple[Floats, Floats]:
        """The guide's force on the block, to the left of the slider's direction; and its moment there."""
        node, _, tail, head = (self.motion.node(k)[0] for k in self.motion.plan.tracks[name])
        x, y, moment = self.state.reactions[
            self.table.slots[True, name, self.motion.mechanism.sliders[name].link]
        ]
        force: Complexes = x + 1j * y
        return (force / np.sign(head - tail)).imag, self.metre * (
            moment - (node.conj() * force).imag
        )

    @property
    def on_frame(self) -> Floats:
        """(2, pose): the sum of all that the linkage puts on the ground."""
        return self.state.wrenches[0, :2]
