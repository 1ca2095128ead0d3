"""Designs as they will be built: `python -m tests.benchmarks.built [SECTION ...]`."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import tomli_w

from tests.support import example, problem_of, random_linkage, simulate

SEEDS = range(1, 6)
FIT = {"length": 0.1, "pivot": 0.1, "play": 0.2}


def command(record, *options):
    """The result of a whole `studio run`, and its seconds."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "problem.toml").write_text(tomli_w.dumps(record))
        words = [
            sys.executable,
            "-m",
            "studio",
            "run",
            "problem.toml",
            "--json",
            *map(str, options),
        ]
        began = time.perf_counter()
        done = subprocess.run(words, cwd=folder, capture_output=True, text=True, check=False)
        return json.loads(done.stdout)["best"], time.perf_counter() - began


def show(title, runs):
    print(title)
    for best, seconds in runs:
        verdict = "" if best["feasible"] else ", not feasible"
        print(f"  {best['objective']:.4g} in {seconds:.1f} s, {best['family']}{verdict}")


def examples():
    show(
        "printed-dwell",
        [command(example("printed-dwell"), "--seed", s, "--time", 6) for s in SEEDS],
    )
    for name in "sketched-step", "sketched-hook":
        show(name, [command(example(name), "--seed", seed) for seed in SEEDS])


def sketches():
    """Curves of random four-bars, 100 mm wide and with a hand's tremor. Half are open."""
    random = np.random.default_rng(24)
    for k in range(12):
        inputs = np.linspace(0, 200 if k % 2 else 360, 24, endpoint=False)
        at, _ = simulate(random_linkage(random, "four-bar", True), inputs)
        scale, swept = 100 / abs(at["P"] - at["P"][:, None]).max(), np.array(list(at.values()))
        points = scale * at["P"] + 0.3 * random.normal(size=(24, 2)) @ [1, 1j]
        target = {
            "closed": not k % 2,
            "points": np.column_stack([points.real, points.imag]).tolist(),
        }
        size = scale * np.hypot(np.ptp(swept.real), np.ptp(swept.imag))
        show(f"from a four-bar of {size:.0f}", [command(example("sketched-step", target=target))])


def dwells():
    """Other swings and other shafts: the error as built, when it is the objective and when it is not."""
    for swing, pivot in (40, [150, -30]), (50, [120, 60]), (70, [180, 0]), (30, [100, 40]):
        record = example("printed-dwell")
        record["given"]["output_pivot"] = pivot
        for segment in record["target"]:
            segment["output"] = f"({segment['output']}) * {swing / 60}"
        runs = [command(record | {"objective": name}, "--time", 6) for name in ("built-rms", "rms")]
        built = ", ".join(f"{best['metrics']['built_rms_error']:.3f}°" for best, _ in runs)
        print(f"a swing of {swing}°: {built}")


def evaluate():
    """The time of an evaluation with the scatter, over that of one without."""
    for name in "double-dwell", "housed-dwell", "log-scale", "closed-path-18", "ellipse-10":
        plain = example(name, objective="rms")
        plain["constraints"].setdefault("link_length", [0.1, 100])
        built = plain | {"objective": "built-rms", "tolerances": FIT}
        problems, times = [problem_of(plain), problem_of(built)], np.empty((30, 2))
        designs = problems[0].sample(1500, 1)
        for turn, side in np.ndindex(times.shape):
            began = time.thread_time()
            problems[side].evaluate(designs)
            times[turn, side] = time.thread_time() - began
        print(f"{name}: {np.median(times[:, 1] / times[:, 0]):.2f}")


if __name__ == "__main__":
    for section in sys.argv[1:] or ["examples", "sketches", "dwells", "evaluate"]:
        globals()[section]()
