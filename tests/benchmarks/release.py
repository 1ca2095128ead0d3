"""This code in turns with a release: `python -m tests.benchmarks.release FOLDER [WORD ...]`.

FOLDER holds the release, as from `git worktree add`. With WORDs, only the measures that have one of
them in their names are taken. Each side is a warm process, and the times are processor times.
"""

import os
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path

import numpy as np

SEEDS = int(os.environ.get("SEEDS", 24))
BARS = {"double-dwell": 0.1075, "closed-path-18": 0.00904, "ellipse-10": 0.000403}
BARS |= {"parabola": 0.010, "housed-dwell": 0.1148, "tipper": 27550, "parcel-lift": 34.9}
MEASURES = [f"{job} {name}" for job in ("evaluate", "screen", "search") for name in BARS]
MEASURES += ["evaluate stewart-sizing", "evaluate transfer-press"]
MEASURES += [f"analyse {name}" for name in ("jansen-leg", "shaper", "hatch", "excavator")]


@cache
def prepared(name):
    import studio

    problem = studio.load_problem(name)
    return problem, problem.sample(20 if "sizing" in name else 1500, 1)


def once(job, name, seed):
    """Seconds, for one turn of a measure."""
    import studio

    if job == "search":
        result = studio.run(prepared(name)[0], seed=seed, target=BARS[name], time=20, workers=1)
        return result["search_seconds"]
    if job != "analyse":
        problem, designs = prepared(name)
        starts = problem.resample(designs[seed % len(designs)], 16, seed)
    began = time.process_time()
    if job == "analyse":
        studio.analyse(name, **({} if name == "excavator" else {"step": 0.01}))
    elif job == "screen":
        problem.screen(starts, seed, None)
    else:
        problem.evaluate(designs)
    return time.process_time() - began


def serve():
    for line in sys.stdin:
        job, name, seed = line.split()
        print(once(job, name, int(seed)), flush=True)


def side(code, folder):
    return subprocess.Popen(
        [sys.executable, __file__, "--serve"],
        env=os.environ | {"PYTHONPATH": str(Path(code).resolve())},
        cwd=tempfile.mkdtemp(dir=folder),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def ask(process, measure, seed):
    print(measure, seed, file=process.stdin, flush=True)
    return float(process.stdout.readline())


def main(release, *words):
    with tempfile.TemporaryDirectory() as folder:
        sides = side(Path(__file__).parents[2], folder), side(release, folder)
        for measure in MEASURES:
            if words and not set(words) & {measure, *measure.split()}:
                continue
            turns = [[ask(one, measure, seed) for one in sides] for seed in range(SEEDS + 1)][1:]
            # The same work each turn shows its cost by its least time, and other work by its mean.
            is_repeated = measure.startswith(("evaluate", "analyse"))
            here, there = 1000 * (np.min if is_repeated else np.mean)(turns, axis=0)
            print(
                f"{measure:26} {here:9.2f} ms, against {there:9.2f}: {here / there:.2f}", flush=True
            )
        for one in sides:
            one.communicate()


if __name__ == "__main__":
    serve() if sys.argv[1] == "--serve" else main(*sys.argv[1:])
