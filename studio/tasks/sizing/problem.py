"""Sizing as a `Problem`."""

from typing import NamedTuple

import numpy as np

from studio.core.arrays import Floats, Record
from studio.core.errors import InputError
from studio.core.problem import MARGIN, Constraint, Evaluation, Model, Objective, Problem, Variable
from studio.core.results import (
    Description,
)
from studio.files.manipulator import checked_dimensions, kind_of
from studio.kinematics.spatial import indices
from studio.kinematics.spatial.geometry import wrapped
from studio.tasks.sizing.keys import HEIGHT, SizingKeys
from studio.tasks.sizing.region import Region

SINGULARITY_FLOOR = 0.1
CLEARANCE = 1e-5  # of a limit's scale: more than the search for the worst pose can miss
DRAWS = 24  # for each start
POSES_AT_ONCE = 6000  # more would leave the processor's cache


class Survey(NamedTuple):
    """Arrays over (design, pose, ...)."""

    conditioning: Floats  # negative across a singularity from the centre
    joints: Floats
    margins: dict[str, Floats]
    footprint: Floats  # (design, part)


class Sizing(Problem):
    enough_starts = 8
    slow_recheck = True

    def __init__(self, keys: SizingKeys) -> None:
        self.keys, self.kind = keys, kind_of(keys)
        if self.kind.angular().any() and not keys.characteristic_length:
            raise InputError(
                "characteristic_length: is missing, and conditioning needs it to weigh turning "
                "against moving. Give the radius of the tool or the workpiece."
            )
        self.spans = checked_dimensions(
            "variables", keys.variables, self.kind, [HEIGHT] * bool(self.kind.height)
        )
        self.region = Region(keys.workspace, self.kind)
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
        self.objectives = [
            Objective(
                goal, "°" * (goal == "stroke" and self.kind.rotary), maximise="conditioning" in goal
            )
            for goal in dict.fromkeys(keys.objective)
        ]
        self.limits = {name: limit for name, limit in keys.constraints if limit is not None}
        self.floor = self.limits.pop("min_conditioning", SINGULARITY_FLOOR)
        hardware = [
            Constraint(name, self.kind.limits[name].unit, float(np.ptp(limit) or limit))
            for name, limit in self.limits.items()
        ]
        self.constraints = [Constraint("assembly"), *hardware, Constraint("min_conditioning")]
        length = keys.characteristic_length
        self.notes = (
            [f"Conditioning is for a characteristic length of {length:g}."] if length else []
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
        signed = signed.reshape(count, -1)
        conditioning = signed[:, 1:] * np.copysign(1, signed[:, :1])
        joints = posture.joints.reshape(count, len(poses), -1)
        margins = {
            name: values.reshape(count, len(poses), -1)[:, 1:]
            for name, values in indices.margins(machine, posture, self.limits, rest).items()
        }
        return Survey(
            conditioning,
            (wrapped(joints - joints[:, :1]) if self.kind.rotary else joints)[:, 1:],
            margins | {"min_conditioning": conditioning[..., None] - self.floor},
            machine.footprint()[:: len(poses)],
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
        goals = "mean-conditioning", "worst-conditioning", "footprint", "stroke"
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
        """(pose, quantity): all that is worse when lower, so the scaled margins and the stroke's ends."""
        survey = self.survey(design[None], poses)
        columns = [
            m[0] / scale for m, scale in zip(survey.margins.values(), self.scales, strict=True)
        ]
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
        return _SizingModel(self, design)

    def named(self, design: Floats) -> dict[str, float | str]:
        return {name: float(values[0]) for name, values in self.dimensions(design[None]).items()}

    def mechanism(self, design: Floats) -> Record:
        """The design as a manipulator file."""
        dimensions, given = self.named(design), self.keys.record()
        home = self.region.centre + self.lift(self.dimensions(design[None]))[0]
        return {
            **{key: given[key] for key in ("manipulator", "characteristic_length") if key in given},
            **(
                {"modes": list(modes)}
                if (modes := self.keys.modes or self.kind.default_modes)
                else {}
            ),
            "dimensions": {name: dimensions[name] for name in self.kind.dimensions},
            "constraints": given.get("constraints", {}),
            "home": dict(zip(self.kind.coordinates, home.tolist(), strict=True)),
        }

    def describe(self, design: Floats) -> Description:
        return {
            "mechanism": self.mechanism(design),
            "characteristic_length": self.keys.characteristic_length,
        }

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
        return f"Over this workspace, {conflict}. Loosen a limit or shrink the workspace{widen}."


class _SizingModel(Model):
    """Holds the limits on a working set of poses, to which the worst others are added in turn."""

    def __init__(self, problem: Sizing, design: Floats) -> None:
        super().__init__(problem, design)
        self.sizing, self.goals = problem, [objective.name for objective in problem.objectives]
        self.samples = problem.region.poses(problem.region.samples)
        self.poses = self._lowest(design, self.samples)
        self._find_owners(design)

    def _lowest(self, design: Floats, poses: Floats) -> Floats:
        return poses[np.unique(np.argsort(self.sizing.concerns(design, poses), axis=0)[:2])]

    def _blocks(self, points: Floats) -> list[Floats]:
        sizing, count = self.sizing, len(points)
        near = sizing.survey(points, self.poses)
        blocks = [
            np.vstack(
                [sizing.terms(survey, goal) for survey in sizing.surveys(points, self.samples)]
            )
            if goal == "mean-conditioning"
            else sizing.terms(near, goal)
            for goal in self.goals
        ]
        margins = zip(near.margins.values(), sizing.scales, strict=True)
        return [
            *blocks,
            np.hstack([m.reshape(count, -1) / scale for m, scale in margins]) - CLEARANCE,
        ]

    def _find_owners(self, point: Floats) -> None:
        widths = [block.shape[1] for block in self._blocks(point[None])]
        self.owners = np.repeat([*range(len(self.goals)), MARGIN], widths)

    def rows(self, points: Floats) -> Floats:
        return np.hstack(self._blocks(points))

    def _faults(self, point: Floats, poses: Floats) -> bool:
        """Whether these poses break a limit, or make an objective worse than the model thinks."""
        sizing = self.sizing
        own, more = (
            sizing.survey(point[None], p) for p in (self.poses, np.vstack([self.poses, poses]))
        )
        for goal in set(self.goals) - {"mean-conditioning"}:
            thought = sizing.terms(own, goal).max()
            if sizing.terms(more, goal).max() > thought + 1e-4 * abs(thought):
                return True
        pairs = zip(own.margins.values(), more.margins.values(), sizing.scales, strict=True)
        return any(m.min() < min(0, o.min() - CLEARANCE * scale / 2) for o, m, scale in pairs)

    def refine(self, point: Floats) -> bool:
        worst = self._lowest(point, self.samples)
        if not self._faults(point, worst) and not self._faults(
            point, worst := self.sizing.worst_poses(point)
        ):
            return False
        self.poses = np.unique(np.vstack([self.poses, self._lowest(point, worst)]), axis=0)
        self._find_owners(point)
        return True
