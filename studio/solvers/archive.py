"""What a multistart remembers: its most promising designs, and which it has finished."""

import bisect
import math
from dataclasses import dataclass, field

import numpy as np

from studio.core.problem import Problem
from studio.core.trial import Trial

ELITES = 40  # for each size class
PER_FAMILY = 8
ALIKE = 0.01  # scores closer than this are taken for one basin
# For each rung of a ladder of size classes: the batch from which it is tried, if none has met the
# limits; and its share of the batches once a higher one leads, since it may yet succeed.
OPENINGS, BELOW = (0, 24, 120), (0.1, 0.45)
# One batch in so many is of the rung above the one that has succeeded, to compare with: until it has
# succeeded too, and from then on.
ABOVE = 4, 12


def alike(one: float, other: float, share: float = ALIKE) -> bool:
    return abs(one - other) <= share * abs(other)


@dataclass
class Archive:
    problem: Problem
    elites: dict[str, list[Trial]] = field(default_factory=dict)  # by size class, best first
    finished: dict[str, tuple[float, ...]] = field(default_factory=dict)  # scores, by family
    records: dict[str, float] = field(default_factory=dict)  # best finished score, by size class
    front: list[tuple[float, float, Trial]] = field(default_factory=list)  # by the second cost

    def add(self, trial: Trial) -> None:
        if not math.isfinite(trial.score):
            return
        group = self.problem.group(trial.family)
        self._add_elite(self.elites.setdefault(group, []), trial)
        if trial.stop != "screened":
            scores = sorted((*self.finished.get(trial.family, ()), trial.score))
            self.finished[trial.family] = tuple(scores[:50])
            if trial.feasible:
                self.records[group] = min(self.records.get(group, math.inf), trial.score)
        if trial.feasible and len(trial.objectives) == 2:
            self._add_to_front(trial)

    def _add_elite(self, elites: list[Trial], trial: Trial) -> None:
        if len(elites) == ELITES and trial.score >= elites[-1].score:
            return
        kin = [elite for elite in elites if elite.family == trial.family]
        rivals = [e for e in kin if alike(e.score, trial.score)] or kin[PER_FAMILY - 1 :]
        if rivals:
            if rivals[0].score <= trial.score:
                return
            elites.remove(rivals[0])
        bisect.insort(elites, trial, key=lambda elite: elite.score)
        del elites[ELITES:]

    def _add_to_front(self, trial: Trial) -> None:
        first, second = (self.problem.signs * trial.objectives).tolist()
        place = bisect.bisect_right(self.front, second, key=lambda point: point[0])
        if not place or self.front[place - 1][1] > first:
            later = [point for point in self.front[place:] if point[1] < first]
            self.front[place:] = [(second, first, trial), *later]

    def next_class(self, random: np.random.Generator, batch: int) -> str | None:
        """On a ladder of size classes: mostly the first that has met the limits, or else the next to try."""
        if len(ladder := self.problem.size_ladder) < 2:
            return None
        met = [k for k, size_class in enumerate(ladder) if size_class in self.records]
        rung = met[0] if met else min(bisect.bisect(OPENINGS, batch), len(ladder)) - 1
        chance = random.random()
        if met and batch % ABOVE[rung + 1 in met] == 1:
            rung = min(rung + 1, len(ladder) - 1)
        elif chance < sum(BELOW[:rung]):
            rung = bisect.bisect(np.cumsum(BELOW).tolist(), chance)
        return ladder[rung]

    def pick(self, random: np.random.Generator, size_class: str | None = None) -> Trial | None:
        """An elite: the better its size class and its rank in that class, the likelier."""
        groups = [own for name, own in self.elites.items() if size_class in (None, name)]
        if not groups:
            return None
        groups.sort(key=lambda elites: elites[0].score)
        elites = groups[(random.geometric(0.7) - 1) % len(groups)]
        return elites[int(len(elites) * random.random() ** 2)]

    def next_limit(self, random: np.random.Generator) -> tuple[float | None, Trial | None]:
        """A limit on the second cost, on the front or a little past its end, and a design near."""
        if not self.front or random.random() < 0.1:
            return None, None
        seconds = np.array([second for second, _, _ in self.front])
        gaps = np.diff(seconds)
        if gaps.any() and random.random() < 0.7:  # the wider a gap, the likelier it is filled
            gap = random.choice(len(gaps), p=gaps**2 / np.sum(gaps**2))
            limit = float(seconds[gap] + gaps[gap] * random.uniform(0.2, 0.8))
        else:
            reach = max(gaps.sum(), 0.5 * abs(seconds[0])) or 1
            limit = float(seconds[0] - reach * random.uniform(0, 0.6))
        return limit, min(self.front, key=lambda point: abs(point[0] - limit))[2]
