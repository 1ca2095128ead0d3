"""SQP from many starts: random ones, and restarts around the best so far.

Where the problem can screen starts cheaply, SQP finishes only the promising ones.
With two objectives, each batch minimises the first under another limit on the second.
"""

import math
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from studio.core.arrays import Floats
from studio.core.problem import Problem
from studio.core.trial import Trial
from studio.solvers.archive import Archive, alike
from studio.solvers.base import BATCH, Solver, next_seed
from studio.solvers.judging import judge
from studio.solvers.sqp import finish

RESTARTS = 0.5  # the share of batches drawn around an elite
RESAMPLES = 0.2  # and the share drawn afresh with an elite's choices
MOST_AHEAD = 4096  # batches
CONTENDER = 1.25  # a score within this factor of the record may yet win once finished


@dataclass(frozen=True)
class Batch:
    """Starts that share their choices. `wanted` says which of their trials are to be logged."""

    kind: str
    parent: Floats | None
    seed: int
    limit: float | None
    wanted: range
    finished: dict[str, tuple[float, ...]]
    records: dict[str, float]
    thorough: bool  # also finish a design that is no record
    size_class: str | None = None  # of fresh starts, where the problem has a ladder

    @property
    def size(self) -> int:
        return len(self.wanted)

    @property
    def caps(self) -> list[float]:
        return [] if self.limit is None else [self.limit]

    def __call__(self, problem: Problem) -> list[Trial]:
        random = np.random.default_rng(self.seed)
        starts = self._starts(problem, BATCH if problem.screens else 1, random)
        if not problem.screens:
            trials = self._solve(problem, starts)
        elif self.kind == "given":
            trials = [self._as_given(problem, starts[0], random)]
            trials += self._screen(problem, starts[1:], random) if self.wanted.stop > 1 else []
        else:
            trials = self._screen(problem, starts, random)
        return trials[self.wanted.start : self.wanted.stop]

    def _fresh(self, problem: Problem, random: np.random.Generator) -> Floats:
        while True:
            design = problem.sample(1, next_seed(random))
            if not self.size_class or problem.group(problem.families(design)[0]) == self.size_class:
                return np.asarray(design[0])

    def _starts(self, problem: Problem, count: int, random: np.random.Generator) -> Floats:
        parent = self._fresh(problem, random) if self.parent is None else self.parent
        if self.kind == "start":
            return problem.resample(parent, count, next_seed(random))
        starts = problem.vary(parent, count, next_seed(random))
        if self.kind == "given" or self.limit is not None or problem.is_stepwise:
            starts[0] = parent
        return starts

    def _solve(self, problem: Problem, starts: Floats) -> list[Trial]:
        trial = finish(problem, starts[0], self.caps)
        score = trial.cost if trial.feasible else math.inf
        return [trial._replace(kind=self.kind, start=starts[0].tolist(), score=score)]

    def _as_given(self, problem: Problem, start: Floats, random: np.random.Generator) -> Trial:
        """It is finished as it stands. The screen only scores it."""
        _, (score,), (spent,) = problem.screen(start[None], next_seed(random), self.limit)
        trial = self._finished(problem, judge(problem, start[None])[0])
        evaluations = trial.evaluations + int(spent) + 1
        return trial._replace(
            kind="given", start=start.tolist(), evaluations=evaluations, score=float(score)
        )

    def _finished(self, problem: Problem, trial: Trial) -> Trial:
        done = finish(problem, np.array(trial.design), self.caps)
        keep = trial.standing < done.standing and self.limit is None and done.objectives
        return (trial if keep else done)._replace(stop=done.stop, evaluations=done.evaluations)

    def _screen(self, problem: Problem, starts: Floats, random: np.random.Generator) -> list[Trial]:
        designs, scores, spent = problem.screen(starts, next_seed(random), self.limit)
        order = np.argsort(scores, kind="stable")
        trials = []
        open_place = True
        kind = "restart" if self.kind == "given" else self.kind
        for trial, k in zip(judge(problem, designs[order]), order.tolist(), strict=True):
            score = float(scores[k])
            evaluations = int(spent[k]) + 1
            stop = "screened" if trial.objectives else trial.stop
            if (
                open_place
                and self._is_promising(problem, trial.family, score)
                and problem.is_worth_finishing(designs[k])
            ):
                trial = self._finished(problem, trial)
                open_place = False
                stop = trial.stop
                evaluations = evaluations + trial.evaluations
            trials.append(
                trial._replace(
                    kind=kind,
                    stop=stop,
                    start=starts[k].tolist(),
                    evaluations=evaluations,
                    score=score,
                )
            )
        return trials

    def _is_promising(self, problem: Problem, family: str, score: float) -> bool:
        if not math.isfinite(score):
            return False
        if self.limit is not None:
            return True
        record = self.records.get(problem.group(family), math.inf)
        earlier = self.finished.get(family, ())
        if any(alike(score, other, 1e-3) for other in earlier):
            return False
        if score < record:
            return self.thorough or math.isfinite(record) or not earlier or score < earlier[0]
        leads_family = not earlier or score < 0.95 * earlier[0]
        return self.thorough and (leads_family or score < CONTENDER * record)


class Multistart(Solver):
    def __init__(self, problem: Problem, seed: int, given: Floats) -> None:
        super().__init__(problem, seed, given)
        self.width = BATCH if problem.screens else 1
        self.archive = Archive(problem)
        self.waiting: deque[Trial] = deque()
        self.asked = self.absorbed = 0

    def _horizon(self) -> int:
        """How many trials the next batch may know of.

        The lag lets workers run ahead, and is fixed so that their number changes nothing.
        """
        batch = self.asked // self.width
        is_stepwise = self.problem.is_stepwise or len(self.problem.objectives) > 1
        lag = 2 + batch // 4 if is_stepwise else 8 + 2 * batch // 5
        return max(batch - min(lag, MOST_AHEAD), 0) * self.width

    def _absorb(self) -> bool:
        horizon = self._horizon()
        while self.waiting and self.absorbed < horizon:
            self.archive.add(self.waiting.popleft())
            self.absorbed += 1
        return self.absorbed >= horizon

    def ask(self, room: int) -> Batch | None:
        if not self._absorb():
            return None
        batch, done = divmod(self.asked, self.width)
        wanted = range(done, min(done + room, self.width))
        self.asked += len(wanted)
        random = self.random(batch)
        limit, near = self.archive.next_limit(random)
        size_class = self.archive.next_class(random, batch)
        elite = near or self.archive.pick(random, size_class)
        chance = random.random()
        kind = "start"
        parent = None
        if batch < len(self.given):
            kind = "given"
            parent = self.given[batch]
        elif elite and chance < RESTARTS + RESAMPLES:
            kind = "restart" if chance < RESTARTS else "start"
            parent = np.array(elite.design)
        finished = dict(self.archive.finished)
        records = dict(self.archive.records)
        seed, thorough = next_seed(random), batch % 8 == 7
        return Batch(kind, parent, seed, limit, wanted, finished, records, thorough, size_class)

    def tell(self, trials: list[Trial]) -> None:
        self.waiting.extend(trials)

    def restore(self, logged: Iterable[Trial]) -> None:
        for trial in logged:
            self.waiting.append(trial)
            self.asked += 1
            self._absorb()
