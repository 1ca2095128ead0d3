"""The limits on the effort, its root mean square, and the pins' forces."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Self

import numpy as np

from studio.kinematics.planar.bodies.plates import Plates
from studio.kinematics.planar.dynamics.forces import plate_nodes, sheet_mass
from studio.kinematics.planar.dynamics.inverse import DynamicModel
from studio.kinematics.planar.dynamics.joint_table import JointTable
from studio.kinematics.planar.model.loads import SPRING_KEYS
from studio.tasks.linkage.evaluation.configuration import Configuration
from studio.tasks.linkage.evaluation.rates import rate_rule, rate_sweep
from studio.tasks.linkage.evaluation.rules import Rule, Sweep
from studio.tasks.linkage.keys.linkage import LinkageKeys
from studio.tasks.linkage.layouts.layout import Layout
from studio.tasks.linkage.limits import force_rows
from studio.tasks.linkage.limits.force_rows import DesignedLoads, Loaded
from studio.tasks.linkage.limits.peaks import PeakLimit
from studio.tasks.linkage.targets.base import Target

NEWTONS, NEWTON_METRES = " N", " N m"


class ForceLimit(PeakLimit):
    unit = NEWTONS

    @abstractmethod
    def rows(self, sectors: int, pins: int) -> tuple[Callable[[Loaded], None], int]:
        """The kernel that fills its rows, and how many there are."""

    @classmethod
    def given(cls, keys: LinkageKeys, target: Target) -> Sequence[Self]:
        if limits := super().given(keys, target):
            keys.require_loads(f"constraints.{cls.key}")
        return limits

    @classmethod
    def is_metric(cls, keys: LinkageKeys) -> bool:
        return keys.is_loaded

    def rule(self, configuration: Configuration, sweep: Sweep) -> Rule:
        layout, (low, high) = configuration.layout, configuration.working_range
        loading = self.keys.loading(layout.drawing, configuration.senses[1])
        table = JointTable(layout.drawing, layout.plan)
        slots = []
        for own in table.pin_slots.values():  # two links bear the same
            slots += list(own.values()) if len(own) > 2 else [min(own.values())]
        fill_rows, rows = self.rows(sweep.sectors, len(slots))
        edges = [end for load in loading.loads for end in load.input or () if low <= end <= high]
        moving = rate_sweep(
            configuration, sweep, rows, accelerates=bool(self.keys.speed), extra=np.array(edges)
        )
        drive = replace(layout.drawing.input, sense=configuration.senses[0])
        model, designed = self._with_design(layout, table, table.model(loading, drive))
        given = Loaded(
            moving=moving,
            model=model,
            dynamics=table.dynamics(moving.inputs, moving.at, moving.velocity, moving.acceleration),
            designed=designed,
            limit=float(self.value / (loading.metre if self.unit == NEWTON_METRES else 1)),
            speed=self.keys.speed,
            slots=np.array(slots, np.int64),
            values=np.empty(len(moving.inputs)),
        )
        return rate_rule(moving, fill_rows, given)

    def _with_design(
        self, layout: Layout, table: JointTable, model: DynamicModel
    ) -> tuple[DynamicModel, DesignedLoads]:
        """The model with room for the masses that follow the design, and how to fill that."""
        body, output = self.keys.body, layout.drawing.output
        plates = Plates(layout.drawing, layout.plan, self.keys.stock(layout.drawing))
        points = plate_nodes(plates) if plates.stock.density else {}
        springs = [
            (row, column, variable)
            for row in range(len(layout.drawing.loading.springs))
            for column, key in enumerate(SPRING_KEYS)
            if (variable := layout.index(f"spring{row + 1}.{key}")) >= 0
        ]
        links = list(points)
        masses = [(0.0, 0.0)] * len(points)
        frame, arm = [], 0j
        if body and body.mass is not None and body.centre and output:
            links.insert(0, layout.drawing.output_link)
            masses.insert(0, (body.mass, body.inertia / model.metre**2))
            frame = [layout.node(output.point or ""), len(layout.plan.drawn) - 1]
            arm = (complex(*body.centre) - self.target.points[0]) / layout.unit
        model = replace(
            model,
            carriers=np.append(model.carriers, np.array([table.links[k] for k in links], np.int64)),
            masses=np.vstack([model.masses, np.reshape(masses, (-1, 2))]),
            centres=np.pad(model.centres, (0, len(links))),
        )
        ends = np.cumsum([0, *map(len, points.values())])
        return model, DesignedLoads(
            springs=np.array(springs, np.int64).reshape(-1, 3),
            body=np.array(frame, np.int64),
            arm=np.array([arm]),
            plates=np.column_stack([ends[:-1], ends[1:]]),
            points=np.concatenate([np.empty(0, np.int64), *points.values()]),
            radii=np.array([plates.radius(link) for link in points], float),
            sheet=float(sheet_mass(plates, model.metre)),
        )


class MaxEffort(ForceLimit):
    key = "max_effort"
    example = 0.5

    def __init__(self, value: float, keys: LinkageKeys, target: Target) -> None:
        super().__init__(value, keys, target)
        self.unit = NEWTON_METRES if keys.has_crank else NEWTONS

    def rows(self, sectors: int, pins: int) -> tuple[Callable[[Loaded], None], int]:
        return force_rows.effort_rows, 2 * sectors


class MaxRmsEffort(MaxEffort):
    key = "max_rms_effort"

    def rows(self, sectors: int, pins: int) -> tuple[Callable[[Loaded], None], int]:
        return force_rows.rms_effort_row, 1


class MaxPinForce(ForceLimit):
    key = "max_pin_force"
    example = 20

    def rows(self, sectors: int, pins: int) -> tuple[Callable[[Loaded], None], int]:
        return force_rows.pin_force_rows, pins * sectors
