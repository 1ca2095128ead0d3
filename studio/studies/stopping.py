"""When a search that has no budget should stop. It goes by the trials alone, so workers don't change it."""

import math
from collections.abc import Iterable

from studio.core.problem import Problem
from studio.core.trial import Trial
from studio.solvers.archive import OPENINGS
from studio.solvers.base import BATCH

CAP = 60.0  # seconds
GAIN = 0.005  # a smaller share of the objective is no progress
EXACT = 1e-9  # of the first feasible objective
# It stops after so many batches, and so many times those before its last gain, if so many fresh
# starts have found its best again.
RULES = (36, 3, 8), (64, 3, 5), (300, 4, 2), (1000, 6, 0)
# Once a problem's quick class has met the limits, the main question is answered.
ANSWERED_RULES = (16, 2, 3), (24, 1.5, 1), (30, 1.25, 0)
ANSWERED_GAIN = 0.02


class StoppingRule:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.width = BATCH if problem.screens else 1
        self.trials = self.gained = 0
        self.finders: set[int] = set()  # the batches of fresh starts that came to the best
        self.best: Trial | None = None
        self.score = self.first = math.inf
        self.is_answered = False

    @property
    def gain(self) -> float:
        return ANSWERED_GAIN if self.is_answered else GAIN

    def add(self, trials: Iterable[Trial]) -> None:
        for trial in trials:
            self._note(trial)

    def _note(self, trial: Trial) -> None:
        self.trials += 1
        best = self.best
        if not best or trial.standing < (not best.feasible, best.cost - self.gain * abs(best.cost)):
            if not (best and best.feasible and 0 <= best.cost < EXACT * self.first):
                self.gained, self.finders = self.trials, set()
            if not (best and best.feasible) or self.problem.size_ladder:  # a rung is no step to 0
                self.first = abs(trial.cost)
            self.best, self.score = trial, trial.score
            quick = self.problem.quick_class
            self.is_answered = (
                bool(quick) and trial.feasible and self.problem.group(trial.family) == quick
            )
        elif trial.kind == "start" and trial.score <= self.score + 2 * self.gain * abs(self.score):
            self.finders.add((self.trials - 1) // self.width)

    @property
    def reason(self) -> str:
        """Empty while it should go on."""
        is_met, rungs = self.best and self.best.feasible, len(self.problem.size_ladder)
        if rungs > 1 and not is_met and self.trials < 2 * OPENINGS[rungs - 1] * self.width:
            return ""  # each class must have its turn
        for batches, times, finders in ANSWERED_RULES if self.is_answered else RULES:
            if (
                self.trials >= max(batches * self.width, times * self.gained)
                and len(self.finders) >= finders
            ):
                count = len(self.finders)
                again = f", and {count} fresh starts came to the same" if count else ""
                return f"It stopped as nothing had gained {self.gain:.1%} since trial {self.gained:,}{again}."
        return ""
