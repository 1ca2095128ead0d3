"""A sizing problem as smooth rows."""

import numpy as np

from studio.core.arrays import Floats
from studio.core.problem import MARGIN, Model, Problem
from studio.tasks.sizing.surveying import Surveyor

CLEARANCE = 1e-5  # of a limit's scale: more than the search for the worst pose can miss


class SizingModel(Model):
    """Holds the limits on a working set of poses, to which the worst others are added in turn."""

    def __init__(self, problem: Problem, surveyor: Surveyor, design: Floats) -> None:
        super().__init__(problem, design)
        self.surveyor = surveyor
        self.goals = [objective.name for objective in problem.objectives]
        self.samples = surveyor.region.poses(surveyor.region.samples)
        self.poses = self._lowest(design, self.samples)
        self._find_owners(design)

    def _lowest(self, design: Floats, poses: Floats) -> Floats:
        return poses[np.unique(np.argsort(self.surveyor.concerns(design, poses), axis=0)[:2])]

    def _blocks(self, points: Floats) -> list[Floats]:
        surveyor = self.surveyor
        count = len(points)
        near = surveyor.survey(points, self.poses)
        blocks = [
            np.vstack(
                [surveyor.terms(survey, goal) for survey in surveyor.surveys(points, self.samples)]
            )
            if goal == "mean-conditioning"
            else surveyor.terms(near, goal)
            for goal in self.goals
        ]
        margins = zip(near.margins.values(), self.problem.scales, strict=True)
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
        surveyor = self.surveyor
        own, more = (
            surveyor.survey(point[None], p) for p in (self.poses, np.vstack([self.poses, poses]))
        )
        for goal in set(self.goals) - {"mean-conditioning"}:
            thought = surveyor.terms(own, goal).max()
            if surveyor.terms(more, goal).max() > thought + 1e-4 * abs(thought):
                return True
        pairs = zip(own.margins.values(), more.margins.values(), self.problem.scales, strict=True)
        return any(m.min() < min(0, o.min() - CLEARANCE * scale / 2) for o, m, scale in pairs)

    def refine(self, point: Floats) -> bool:
        worst = self._lowest(point, self.samples)
        if not self._faults(point, worst) and not self._faults(
            point, worst := self.surveyor.worst_poses(point)
        ):
            return False
        self.poses = np.unique(np.vstack([self.poses, self._lowest(point, worst)]), axis=0)
        self._find_owners(point)
        return True
