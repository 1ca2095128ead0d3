"""Sizing as a `Problem`."""

from typing import NamedTuple

import numpy as np

from studio.core.arrays import Floats, Record
from studio.core.errors import InputError
from studio.core.problem import Constraint, Evaluation, Model, Objective, Problem, Variable
from studio.core.results.sizing import SizingDescription
from studio.files.legs import is_used
from studio.files.manipulator import check_layout, checked_dimensions, duty_of, kind_of
from studio.kinematics.spatial import duty, indices
from studio.kinematics.spatial.geometry import wrapped
from studio.tasks.sizing.drives import drives
from studio.tasks.sizing.keys import HEIGHT, SizingKeys
from studio.tasks.sizing.model import SizingModel
from studio.tasks.sizing.region import TaskRegion

SINGULARITY_FLOOR = 0.1
DRAWS = 24  # for each start
POSES_AT_ONCE = 6000  # more would leave the processor's cache


class Survey(NamedTuple):
    """Arrays over (design, pose, ...)."""

    conditioning: Floats  # negative across a singularity from the centre
    joints: Floats
    margins: dict[str, Floats]
    footprint: Floats  # (design, part)
    demands: dict[str, Floats]  # by the names of their objectives


class Sizing(Problem):
    enough_starts = 8
    slow_recheck = True

    def __init__(self, keys: SizingKeys) -> None:
        self.keys, self.kind = (
            keys,
            kind_of(keys, [name for name in keys.variables if name != HEIGHT]),
        )
        self.duty = duty_of(keys, self.kind, keys.objective)
        if self.kind.angular().any() and not keys.characteristic_length:
            raise InputError(
                "characteristic_length: is missing, and conditioning needs it to weigh turning "
                "against moving. Give the radius of the tool or the workpiece."
            )
        self.spans = checked_dimensions(
            "variables", keys.variables, self.kind, [HEIGHT] * bool(self.kind.height)
        )
        self.region = TaskRegion(keys.workspace, self.kind)
        if self.kind.hangs and self.spans.get(HEIGHT, (0, 0))[0] + self.region.centre[2] >= 0:
            largest = self.kind({name: high for name, (_, high) in self.spans.items()})
            reach, centre = -largest.extent({})["z"][0], self.region.centre[2]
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
        self._check_layout()
        units = {name: duty.unit_of(name, self.kind) for name in duty.FIGURES}
        units["stroke"] = "°" * bool(self.kind.turning().all())
        self.objectives = [
            Objective(goal, units.get(goal.replace("-", "_"), ""), maximise="conditioning" in goal)
            for goal in dict.fromkeys(keys.objective)
        ]
        self.limits = {name: limit for name, limit in keys.constraints if limit is not None}
        self.floor = self.limits.pop("min_conditioning", SINGULARITY_FLOOR)
        units = {f"max_{name}": unit for name, unit in units.items()}
        units |= {name: limit.unit for name, limit in self.kind.limits.items()}
        hardware = [
            Constraint(name, units[name], float(np.ptp(limit) or limit))
            for name, limit in self.limits.items()
        ]
        self.constraints = [Constraint("assembly"), *hardware, Constraint("min_conditioning")]
        length = keys.characteristic_length
        self.notes = (
            [f"Conditioning is for a characteristic length of {length:g}."] if length else []
        )

    def _check_layout(self) -> None:
        designs = np.vstack([np.mean(self.bounds, axis=0), self.sample(3)])
        sizes = [
            {name: float(value) for name, value in self.named(design).items()} for design in designs
        ]
        centre = self.region.centre + self.lift(self.dimensions(designs[:1]))[0]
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
        lift = self.lift({HEIGHT: np.mean([self.spans.get(HEIGHT, (0, 0))], axis=1)})[0]
        return float(
            np.equal(self.kind.coordinates, self.kind.height or "") @ (self.region.centre + lift)
        )

    def dimensions(self, designs: Floats) -> dict[str, Floats]:
        fixed = {name: np.full(len(designs), low) for name, (low, _) in self.spans.items()}
        return fixed | {variable.name: designs[:, k] for k, variable in enumerate(self.variables)}

    def lift(self, dimensions: dict[str, Floats]) -> Floats:
        """(design, coordinate): where the workspace is moved to."""
        return np.outer(
            dimensions.get(HEIGHT, 0.0), np.equal(self.kind.coordinates, self.kind.height or "")
        )

    def survey(self, designs: Floats, poses: Floats) -> Survey:
        count, poses = len(designs), np.vstack([self.region.centre, poses])
        dimensions = self.dimensions(designs)
        machine = self.kind(
            {k: np.repeat(v, len(poses)) if count > 1 else v for k, v in dimensions.items()},
            self.keys.modes,
        )
        placed = np.broadcast_to(poses + self.lift(dimensions)[:, None], (count, *poses.shape))
        posture = machine.inverse(placed.reshape(-1, poses.shape[1]))
        rest = (
            None
            if posture.sockets is None
            else np.repeat(posture.sockets[:: len(poses)], len(poses), axis=0)
        )
        signed = indices.conditioning(
            indices.scaled(machine, posture, self.keys.characteristic_length)
        )
        # Out of reach it would be flat at 0, and a search would find no way back.
        signed, shortfall = signed.reshape(count, -1), posture.assembly.min(axis=1).clip(max=0)
        conditioning = (signed * np.copysign(1, signed[:, :1]) + shortfall.reshape(count, -1))[
            :, 1:
        ]

        def apart(values: Floats) -> Floats:
            return values.reshape(count, len(poses), -1)

        demands = self.duty.demands(machine, posture)
        margins = indices.margins(machine, posture, self.limits, rest)
        margins |= {
            f"max_{k}": self.limits[f"max_{k}"] - v
            for k, v in demands.items()
            if f"max_{k}" in self.limits
        }
        margins = {name: apart(values)[:, 1:] for name, values in margins.items()}
        joints, turning = apart(posture.joints), self.kind.turning()
        if turning.any():  # each counts from the centre; among slides, by its elbow's travel
            joints = np.where(turning, wrapped(joints - joints[:, :1]), joints - joints[:, :1])
        if posture.travels is not None:
            joints = joints * np.where(turning, np.radians(posture.travels[:: len(poses), None]), 1)
        footprint = machine.footprint()[:: len(poses)]
        return Survey(
            conditioning,
            joints[:, 1:],
            margins | {"min_conditioning": conditioning[..., None] - self.floor},
            np.broadcast_to(footprint, (count, footprint.shape[1])),
            {name.replace("_", "-"): apart(values)[:, 1:] for name, values in demands.items()},
        )

    def surveys(self, designs: Floats, poses: Floats) -> list[Survey]:
        width = max(POSES_AT_ONCE // len(poses), 1)
        return [self.survey(designs[k : k + width], poses) for k in range(0, len(designs), width)]

    def terms(self, survey: Survey, goal: str) -> Floats:
        """(design, term): the largest term is the goal's cost. The samples come first among poses."""
        if goal == "mean-conditioning":
            sampled = survey.conditioning[:, : len(self.region.samples)]
            return np.asarray(-sampled.mean(axis=1, keepdims=True))
        if goal == "worst-conditioning":
            return -survey.conditioning
        if goal in survey.demands:
            return survey.demands[goal].reshape(len(survey.joints), -1)
        if goal == "footprint":
            return survey.footprint
        # Each joint value's distance from either end of its module's stroke, plus the other's stroke.
        modules = [
            survey.joints[..., legs].reshape(len(survey.joints), -1) for legs in self.kind.modules
        ]
        total = sum(np.ptp(values, axis=1, keepdims=True) for values in modules)
        gaps = [
            gap for v in modules for gap in (v.max(axis=1)[:, None] - v, v - v.min(axis=1)[:, None])
        ]
        return np.asarray(total - np.hstack(gaps))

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
            * np.concatenate([self.terms(s, goal).max(axis=1) for s in surveys])
            for goal in goals
        }
        margins = [np.transpose([m.min(axis=(1, 2)) for m in s.margins.values()]) for s in surveys]
        objectives = np.transpose([values[objective.name] for objective in self.objectives])
        return Evaluation(
            objectives, np.vstack(margins), {k.replace("-", "_"): v for k, v in values.items()}
        )

    def evaluate(self, designs: Floats) -> Evaluation:
        return self._evaluation(
            self.surveys(np.atleast_2d(designs), self.region.poses(self.region.samples))
        )

    def concerns(self, design: Floats, poses: Floats) -> Floats:
        """(pose, quantity): all that is worse when lower: margins, demands, and the stroke's ends."""
        survey = self.survey(design[None], poses)
        margins = zip(survey.margins.items(), self.scales, strict=True)
        columns = [m[0] / scale for (name, m), scale in margins if name[4:] not in duty.FIGURES]
        for name, (values,) in survey.demands.items():
            columns.append(
                -values.max(axis=1, keepdims=True) if name == "position-error" else -values
            )
        return np.hstack([*columns, survey.joints[0], -survey.joints[0]])

    def worst_poses(self, design: Floats) -> Floats:
        return self.region.poses(self.region.worst(lambda poses: self.concerns(design, poses)))

    def recheck(self, designs: Floats) -> Evaluation:
        samples = self.region.poses(self.region.samples)
        return self._evaluation(
            [
                self.survey(d[None], np.vstack([samples, self.worst_poses(d)]))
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
        measured = self._evaluation(self.surveys(designs, self._few_poses))
        return designs[np.lexsort((self.costs(measured), self.violations(measured)))[:n]]

    def model(self, design: Floats) -> Model:
        return SizingModel(self, design)

    def named(self, design: Floats) -> dict[str, float | str]:
        return {name: float(values[0]) for name, values in self.dimensions(design[None]).items()}

    def mechanism(self, design: Floats) -> Record:
        """The design as a manipulator file."""
        dimensions, given = self.named(design), self.keys.record()
        home = self.region.centre + self.lift(self.dimensions(design[None]))[0]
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
            poses = np.vstack([self.region.poses(self.region.samples), self.worst_poses(design)])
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
