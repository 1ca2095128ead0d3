"""The limits on the effort, its root mean square, and the pins' forces."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, ClassVar, Self

import numpy as np

from studio.core.arrays import Floats
from studio.core.results.linkage import LinkageDescription
from studio.files.schema import Positive
from studio.kinematics.planar.assur.decomposing import decompose
from studio.kinematics.planar.assur.steps import DRIVE
from studio.kinematics.planar.bodies.plates import Plates
from studio.kinematics.planar.dynamics.forces import plate_nodes, sheet_mass, weighed
from studio.kinematics.planar.dynamics.inverse import DynamicModel
from studio.kinematics.planar.dynamics.joint_table import JointTable
from studio.kinematics.planar.model.loads import SPRING_KEYS, Mass
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.tasks.linkage.evaluation.evaluator import FINISH
from studio.tasks.linkage.evaluation.rules import Rule, Sweep
from studio.tasks.linkage.evaluation.survey import Figures
from studio.tasks.linkage.layouts.layout import SPAN
from studio.tasks.linkage.limits.base import Limit
from studio.tasks.linkage.limits.force_rows import (
    EFFORT,
    PIN_FORCE,
    RMS_EFFORT,
    Following,
    Loaded,
    forces_adjoint,
    measure_forces,
)

if TYPE_CHECKING:
    from studio.tasks.linkage.evaluation.configuration import Configuration
    from studio.tasks.linkage.keys.linkage import LinkageKeys
    from studio.tasks.linkage.targets.base import Target


class ForceLimit(Limit):
    """Its margin is 1 - force / limit; below 0, the logarithm of their ratio, since forces can soar."""

    kind: ClassVar[int]
    schema = Positive
    is_surveyed, has_scale, needs_last_target = True, True, True

    def __init__(self, value: float, target: "Target", keys: "LinkageKeys") -> None:
        super().__init__(value, target)
        self.keys, self.measures = keys, self.key
        self.unit = " N m" if self.kind != PIN_FORCE and keys.has_crank else " N"

    @classmethod
    def given(cls, keys: "LinkageKeys", target: "Target") -> Sequence[Self]:
        if value := getattr(keys.constraints, cls.key):
            keys.require_loads(f"constraints.{cls.key}")
        return [cls(value, target, keys)] if value else []

    @classmethod
    def gauge(cls, keys: "LinkageKeys", target: "Target") -> Self:
        """One that only measures. Its name is that of its metric."""
        gauge = cls(1.0, target, keys)
        gauge.name = cls.key.removeprefix("max_")
        return gauge

    def scale(self, length: float) -> float:
        return float(self.value)

    def force(self, margins: Floats) -> Floats:
        return np.asarray(self.value * np.where(margins < 0, np.exp(-margins), 1 - margins))

    def figure(self, figures: Figures) -> Floats:
        return self.force(figures.least[self.name])

    def margin(self, figures: Figures) -> Floats:
        return float(self.value) - self.figure(figures)

    def rule(self, configuration: "Configuration", sweep: Sweep) -> Rule:
        layout, (low, high) = configuration.layout, configuration.working_range
        loading = self.keys.loading(layout.drawing, configuration.senses[1])
        table, (nodes, _, poses) = JointTable(layout.drawing, layout.plan), sweep.at.shape
        edges = [end for load in loading.loads for end in load.input or () if low <= end <= high]
        inputs = np.append(np.linspace(low, high, (even := min(poses - 1, FINISH)) + 1), edges)
        state = table.balance(inputs.copy(), *np.zeros((3, nodes, 2, len(inputs))))
        state.at[DRIVE] = configuration.drive_at(inputs)
        state.velocity[DRIVE, 0] = configuration.senses[0] / (layout.plan.travel_unit or 1)
        drive = replace(layout.drawing.input, sense=configuration.senses[0])
        model, following = self._following(configuration, table, table.model(loading, drive))
        slots = [
            table.slots[False, pin, link]
            for pin, links in table.pins.items()
            for link in (links if links[2:] else links[:1])  # two links bear the same
        ]
        rows = [2 * sweep.sectors, 1, len(slots) * sweep.sectors][self.kind]
        given = Loaded(
            model,
            state,
            following,
            self.kind,
            float(self.value / (loading.metre if self.unit == " N m" else 1)),
            self.keys.speed,
            0.0 if layout.plan.travel_unit else float(configuration.senses[0]),
            layout.index(SPAN),
            even,
            inputs,
            np.array(slots, np.int64),
            np.zeros(len(sweep.x)),
            np.zeros(nodes, complex),
            np.empty((len(sweep.cosines), len(inputs))),
            np.empty(len(inputs)),
            np.empty(rows),
        )
        return Rule(measure_forces, forces_adjoint, rows, given, peaks=0)

    def _following(
        self, configuration: "Configuration", table: JointTable, model: DynamicModel
    ) -> tuple[DynamicModel, Following]:
        layout, body = configuration.layout, self.keys.body
        plates = Plates(layout.drawing, layout.plan, self.keys.stock(layout.drawing))
        points = plate_nodes(plates) if plates.stock.density else {}
        springs = [
            (
                int(name[6:].split(".")[0]) - 1,
                SPRING_KEYS.index(name.split(".")[1]),
                layout.index(name),
            )
            for name in self.keys.loading(layout.drawing, 1).ranges
        ]
        links, masses, frame, arm = list(points), [(0.0, 0.0)] * len(points), [], 0j
        if body and body.mass is not None and body.centre and layout.drawing.output:
            links.insert(0, layout.drawing.output_link)
            masses.insert(0, (body.mass, body.inertia / model.metre**2))
            frame = [layout.node(layout.drawing.output.point or ""), len(layout.plan.drawn) - 1]
            arm = (complex(*body.centre) - self.target.points[0]) / layout.unit
        ends = np.cumsum([0, *map(len, points.values())])
        return replace(
            model,
            carriers=np.append(model.carriers, np.array([table.links[k] for k in links], np.int64)),
            masses=np.vstack([model.masses, np.reshape(masses, (-1, 2))]),
            centres=np.pad(model.centres, (0, len(links))),
        ), Following(
            np.array(springs, np.int64).reshape(-1, 3),
            np.array(frame, np.int64),
            np.array([arm]),
            np.column_stack([ends[:-1], ends[1:]]),
            np.concatenate([np.empty(0, np.int64), *points.values()]),
            np.array([plates.radius(link) for link in points], float),
            float(sheet_mass(plates, model.metre)),
        )


class MaxEffort(ForceLimit):
    key, kind, example = "max_effort", EFFORT, 0.5

    def describe(
        self, configuration: "Configuration", x: Floats, record: LinkageDescription
    ) -> None:
        """The mechanism carries all its loads, with each mass spelt out."""
        if self not in configuration.gauges:
            return
        mechanism, body = Mechanism.from_record(record["mechanism"]), self.keys.body
        loading = self.keys.loading(configuration.layout.drawing, configuration.senses[1])
        loading = loading.chosen(lambda name: float(x[configuration.layout.index(name)]))
        if body and body.mass is not None and body.centre and (output := mechanism.output):
            turn = np.exp(1j * np.radians(output.value - self.target.wanted[2, 0]))
            arm = (complex(*body.centre) - self.target.points[0]) * turn
            mass = Mass(
                body.mass, complex(mechanism.points[output.point or ""] + arm), body.inertia
            )
            own = loading.masses.get(link := mechanism.output_link)
            loading = replace(
                loading,
                masses=loading.masses | {link: mass.joined(own, loading.metre) if own else mass},
            )
        loading = weighed(replace(mechanism, loading=loading), decompose(mechanism))
        build = mechanism.build and replace(mechanism.build, density=None)
        record["mechanism"] = replace(mechanism, loading=loading, build=build).to_record()


class MaxRmsEffort(ForceLimit):
    key, kind, example = "max_rms_effort", RMS_EFFORT, 0.5


class MaxPinForce(ForceLimit):
    key, kind, example = "max_pin_force", PIN_FORCE, 20


GAUGES = MaxEffort, MaxRmsEffort, MaxPinForce
