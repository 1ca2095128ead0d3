"""How many cores `sqp` can keep busy: `python -m tests.benchmarks.scale`."""

import heapq
import pickle
import time
from collections import deque

import numpy as np

import studio
from studio.solvers.multistart import Multistart
from studio.studies.cluster import BUNDLE


def measured(problem, count):
    """Real batches, each with its seconds."""
    solver, batches = Multistart(problem, 1, problem.given_starts()), []
    for _ in range(count):
        job, began = solver.ask(16), time.perf_counter()
        trials = job(problem)
        batches.append((time.perf_counter() - began, trials))
        solver.tell(trials)
    return batches


def simulate(problem, batches, workers, seconds):
    """The real solver hands out jobs, whose times are drawn from real ones. Trials come back in order."""
    solver, random = Multistart(problem, 1, problem.given_starts()), np.random.default_rng(0)
    free, under_way, now, busy, told = [0.0] * workers, deque(), 0.0, 0.0, 0
    began = time.perf_counter()
    while now < seconds:
        while len(under_way) < 3 * BUNDLE * workers and (job := solver.ask(16)):
            pickle.dumps(job)
            took, trials = batches[random.integers(len(batches))]
            start = max(heapq.heappop(free), now)
            heapq.heappush(free, start + took)
            busy += min(start + took, seconds) - min(start, seconds)
            under_way.append((start + took, trials))
        end, trials = under_way.popleft()
        now, told = max(now, end), told + 1
        solver.tell(trials)
    return busy / (workers * seconds), told / (time.perf_counter() - began)


def report(name):
    problem = studio.load_problem(name)
    problem.warm_up()
    batches = measured(problem, 120)
    print(f"{name}: a batch takes {np.mean([took for took, _ in batches]):.3f} s on average")
    for seconds in 15, 60:
        busy, rate = simulate(problem, batches, 256, seconds)
        print(
            f"256 workers for {seconds} s: {busy:.0%} busy; the solver alone takes {rate:,.0f} batches/s"
        )


if __name__ == "__main__":
    report("walking-leg")
    report("parcel-lift")  # untimed, so the search runs less far ahead
