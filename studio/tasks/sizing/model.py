"""A sizing problem as smooth rows."""

from typing import TYPE_CHECKING

import numpy as np

from studio.core.arrays import Floats
from studio.core.problem import MARGIN, Model

if TYPE_CHECKING:
    from studio.tasks.sizing.problem import Sizing

CLEARANCE = 1e-5  # of a limit's scale: more than the search for the worst pose can miss


class SizingModel(Model):
    """Holds the limits on a working set of poses, to which the worst others are added in turn."""

    def __init__(self, problem: "Sizing", design: Floats) -> None:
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
