"""The contract between a study and a solver."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from contextvars import ContextVar
from ctypes import c_bool
from typing import Protocol

import numpy as np

from studio.core.arrays import Floats
from studio.core.problem import Problem
from studio.core.trial import Trial

BATCH = 16  # starts that are screened together
# Set by the pool that runs a job. A long job looks at it, and gives up when the study has ended.
ending: ContextVar[c_bool | None] = ContextVar("ending", default=None)


class AbandonedError(Exception):
    """The study ended, and the job's trials would not be logged."""


class Job(Protocol):
    """Work for any thread or machine. Running it twice gives the same trials."""

    @property
    def size(self) -> int: ...

    def __call__(self, problem: Problem) -> list[Trial]: ...


class Solver(ABC):
    """Hands out jobs, and is told their trials in the same order. Used by one thread.

    What it asks for must not depend on how far the telling has got, or workers would change it.
    """

    def __init__(self, problem: Problem, seed: int, given: Floats) -> None:
        self.problem, self.seed, self.given = problem, seed, given

    @abstractmethod
    def ask(self, room: int) -> Job | None:
        """A job of at most `room` trials, or None until more have been told."""

    @abstractmethod
    def tell(self, trials: list[Trial]) -> None: ...

    @abstractmethod
    def restore(self, logged: Iterable[Trial]) -> None:
        """Take up a run's earlier trials, before anything is asked."""

    def random(self, *keys: int) -> np.random.Generator:
        """A stream that depends on the seed and the keys alone."""
        return np.random.default_rng([self.seed, *keys])


def next_seed(random: np.random.Generator) -> int:
    """Never 0, which some libraries take to mean the clock."""
    return int(random.integers(1, 2**31))
