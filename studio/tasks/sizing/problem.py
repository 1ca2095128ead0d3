"""Sizing as a `Problem`."""

import numpy as np

from studio.core.arrays import Floats, Record
from studio.core.errors import InputError
from studio.core.problem import Evaluation, Model, Objective, Problem, Variable
from studio.core.results.sizing import SizingDescription
from studio.files.legs import is_used
from studio.files.manipulator import check_layout, checked_dimensions, duty_of, kind_of
from studio.kinematics.spatial import duty
from studio.kinematics.spatial.limits import limits_of
from studio.tasks.sizing.drives import drives
from studio.tasks.sizing.keys import HEIGHT, SizingKeys
from studio.tasks.sizing.model import SizingModel
from studio.tasks.sizing.region import TaskRegion
from studio.tasks.sizing.surveying import Survey, Surveyor

SINGULARITY_FLOOR = 0.1
DRAWS = 24  # for each start


class Sizing(Problem):
    enough_starts = 8
    slow_recheck = True

    def __init__(self, keys: SizingKeys) -> None:
        self.keys = keys
        self.kind = kind_of(keys, [name for name in keys.variables if name != HEIGHT])
        self.duty = duty_of(keys, self.kind, keys.objective)
        if self.kind.angular().any() and not keys.characteristic_length:
            raise InputError(
                "characteristic_length: is missing, and conditioning needs it to weigh turning "
                "against moving. Give the radius of the tool or the workpiece."
            )
        self.spans = checked_dimensions(
            "variables", keys.variables, self.kind, [HEIGHT] if self.kind.height else []
        )
        self.region = TaskRegion(keys.workspace, self.kind)
        if self.kind.hangs and self.spans.get(HEIGHT, (0, 0))[0] + self.region.centre[2] >= 0:
            largest = self.kind({name: high for name, (_, high) in self.spans.items()})
            reach = -largest.extent({})["z"][0]
            centre = self.region.centre[2]
            raise InputError(
                f"variables.{HEIGHT}: a {keys.manipulator} works below its base, where z is "
                "negative. Put the workspace there, as in "
                f"{HEIGHT} = [{-reach - centre:.3g}, {-reach / 5 - centre:.3g}]."
            )
        self.variables = [
            Variable(name, low, high, self.unit_of(name))
            for name, (low, high) in self.spans.items()
            if low < high
        ]
        if not self.variables:
            raise InputError(
                "variables: all are fixed. Give one a range, such as [100, 200]. To look at one "
                f"design, write it like `studio examples {keys.manipulator}`, for `studio workspace`."
            )
        given = dict(keys.constraints)
        if given["min_conditioning"] is None:
            given["min_conditioning"] = SINGULARITY_FLOOR
        self.floor: float = given["min_conditioning"]
        limits = limits_of(self.kind, given.items())
        self.constraints = [limit.constraint() for limit in limits]
        self.surveyor = Surveyor(keys, self.kind, self.duty, limits, self.region, self.spans)
        self.survey = self.surveyor.survey
        self._check_layout()
        units = {name: duty.unit_of(name, self.kind) for name in duty.FIGURES}
        units["stroke"] = "°" if self.kind.turning().all() else ""
        self.objectives = [
            Objective(goal, units.get(goal.replace("-", "_"), ""), maximise="conditioning" in goal)
            for goal in dict.fromkeys(keys.objective)
        ]
        length = keys.characteristic_length
        self.notes = (
            [f"Conditioning is for a characteristic length of {length:g}."] if length else []
        )

    def _check_layout(self) -> None:
        designs = np.vstack([np.mean(self.bounds, axis=0), self.sample(3)])
        sizes = [
            {name: float(value) for name, value in self.named(design).items()} for design in designs
        ]
        centre = self.region.centre + self.surveyor.lift(self.surveyor.dimensions(designs[:1]))[0]
        check_layout(self.keys, self.kind, sizes, centre)
        for name in (variable.name for variable in self.variables):
            if self.keys.legs and name != HEIGHT and not is_used(name, self.keys.legs):
                raise InputError(
                    f"variables.{name}: no leg uses it. Put it in a formula, or remove it."
                )

    def unit_of(self, variable: str) -> str:
        return "" if variable == HEIGHT else self.kind.dimensions[variable].unit

    @property
    def height(self) -> float:
        """Of the workspace's centre, in the middle of its range."""
        lift = self.surveyor.lift({HEIGHT: np.mean([self.spans.get(HEIGHT, (0, 0))], axis=1)})[0]
        return float(
            np.equal(self.kind.coordinates, self.kind.height or "") @ (self.region.centre + lift)
        )

    def _evaluation(self, surveys: list[Survey]) -> Evaluation:
        goals = (
            "mean-conditioning",
            "worst-conditioning",
            "footprint",
            "stroke",
            *surveys[0].demands,
        )
        values = {
            goal: (-1 if "conditioning" in goal else 1)
            * np.concatenate([self.surveyor.terms(s, goal).max(axis=1) for s in surveys])
            for goal in goals
        }
        margins = [np.transpose([m.min(axis=(1, 2)) for m in s.margins.values()]) for s in surveys]
        objectives = np.transpose([values[objective.name] for objective in self.objectives])
        return Evaluation(
            objectives, np.vstack(margins), {k.replace("-", "_"): v for k, v in values.items()}
        )

    def evaluate(self, designs: Floats) -> Evaluation:
        return self._evaluation(
            self.surveyor.surveys(np.atleast_2d(designs), self.region.poses(self.region.samples))
        )

    def recheck(self, designs: Floats) -> Evaluation:
        samples = self.region.poses(self.region.samples)
        return self._evaluation(
            [
                self.survey(d[None], np.vstack([samples, self.surveyor.worst_poses(d)]))
                for d in np.atleast_2d(designs)
            ]
        )

    @property
    def _few_poses(self) -> Floats:
        return self.region.poses(self.region.samples[:: len(self.region.samples) // 20 + 1])

    def resample(self, design: Floats, n: int, seed: int) -> Floats:
        """Of several random designs, the first that reach the workspace. Others have no slope to follow."""
        designs = self.sample(DRAWS * n, seed)
        assembly = self.survey(designs, self._few_poses).margins["assembly"]
        return designs[np.argsort(-assembly.min(axis=(1, 2)).clip(max=0), kind="stable")[:n]]

    def scout(self, n: int, seed: int) -> Floats:
        """The best of many random designs, by a look at a few poses."""
        designs = self.sample(DRAWS * n, seed)
        measured = self._evaluation(self.surveyor.surveys(designs, self._few_poses))
        return designs[np.lexsort((self.costs(measured), self.violations(measured)))[:n]]

    def model(self, design: Floats) -> Model:
        return SizingModel(self, self.surveyor, design)

    def named(self, design: Floats) -> dict[str, float | str]:
        return {
            name: float(values[0])
            for name, values in self.surveyor.dimensions(design[None]).items()
        }

    def mechanism(self, design: Floats) -> Record:
        """The design as a manipulator file."""
        dimensions = self.named(design)
        given = self.keys.record()
        home = self.region.centre + self.surveyor.lift(self.surveyor.dimensions(design[None]))[0]
        return {
            **{
                key: given[key]
                for key in ("manipulator", "characteristic_length", "unit", "motion")
                if key in given
            },
            **(
                {"modes": list(modes)}
                if (modes := self.keys.modes or self.kind.default_modes)
                else {}
            ),
            "dimensions": {
                name: dimensions[name] for name in self.kind.dimensions if name in dimensions
            },
            "constraints": given.get("constraints", {}),
            "home": dict(zip(self.kind.coordinates, home.tolist(), strict=True)),
            **{key: given[key] for key in ("duty", "legs") if key in given},
        }

    def describe(self, design: Floats) -> SizingDescription:
        described: SizingDescription = {
            "mechanism": self.mechanism(design),
            "characteristic_length": self.keys.characteristic_length,
        }
        if set(self.duty.figures) - {duty.ERROR}:
            poses = np.vstack(
                [self.region.poses(self.region.samples), self.surveyor.worst_poses(design)]
            )
            worst = {
                k: v[0].max(axis=0) for k, v in self.survey(design[None], poses).demands.items()
            }
            described["drives"] = drives(
                self.kind, self.keys.unit, worst.get("joint-effort"), worst.get("joint-speed")
            )
        return described

    def advice(self, design: Floats, feasible: bool) -> str:
        if feasible:
            return ""
        margins = self.recheck(design).margins[0]
        broken = [
            limit.name
            for limit, margin in zip(self.constraints, margins, strict=True)
            if margin < 0
        ]
        edges = [
            v.name
            for v, x in zip(self.variables, design, strict=True)
            if min(x - v.low, v.high - x) < 1e-6 * (v.high - v.low)
        ]
        conflict = " and ".join(broken) + (" conflict" if broken[1:] else " can't be kept")
        widen = f", or widen the range of {', '.join(edges)}" if edges else ""
        if "assembly" in broken:  # the other margins mean nothing at a pose that has no posture
            return f"The legs can't reach all of this workspace. Shrink it or move it{widen}."
        return f"Over this workspace, {conflict}. Loosen a limit or shrink the workspace{widen}."
