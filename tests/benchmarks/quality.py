"""How good the designs are: `python -m tests.benchmarks.quality [SECTION ...]`."""

import sys
import tempfile
from pathlib import Path

import numpy as np

import studio
from studio.cli.printing import print_tables
from studio.reports.wording import solver_table
from tests.kinematics.machines import REAL
from tests.support import example, made_target, problem_of, slider_crank_target
from tests.tasks.sizing_instances import instances, least_margin

SEEDS = range(1, 6)


def search(record, **options):
    with tempfile.TemporaryDirectory() as folder:
        return studio.run(
            record if isinstance(record, str) else problem_of(record),
            db=Path(folder) / "runs.db",
            **options,
        )


def over_seeds(title, record, bar, seconds, **options):
    """Stop at the bar, to time it; then let one seed use the whole budget."""
    runs = [search(record, seed=seed, time=seconds, target=bar, **options) for seed in SEEDS]
    times = [
        r["search_seconds"] for r in runs if r["best"]["feasible"] and r["best"]["objective"] <= bar
    ]
    best = search(record, seed=1, time=seconds, **options)["best"]["objective"]
    print(
        f"{title}: {len(times)} of 5 reach {bar}, the slowest in {max(times, default=np.nan):.2f} s; "
        f"{best:.6g} in {seconds} s"
    )


def published():
    over_seeds("double-dwell", example("double-dwell"), 0.1075, 10)
    over_seeds("with stephenson-3", example("double-dwell", linkage="stephenson-3"), 0.0585, 10)
    bars = {
        "double-beat-up": 0.013,
        "log-scale": 0.0037,
        "closed-path-18": 0.00904,
        "ellipse-10": 0.000403,
    }
    for name, bar in bars.items():
        over_seeds(name, example(name), bar, 10)


def machines():
    bars = {"cabinet-hinge": 0.01, "housed-dwell": 0.1148, "walking-leg": 1.865, "tipper": 27_550}
    bars |= {"parcel-lift": 34.9, "steering": 0.322, "suspension": 0.0039}
    for name, bar in bars.items():
        over_seeds(name, name, bar, 15)


def recovery():
    cases = [
        ("function", True),
        ("path", True),
        ("path", False),
        ("motion", True),
        ("motion", False),
    ]
    for linkages in ["four-bar"], ["watt-2", "stephenson-3"]:
        for task, timed in cases:
            random, times = np.random.default_rng(1), []
            for k in range(20):
                record, size = made_target(random, task, linkages[k % len(linkages)], timed)
                result = search(record, seed=k, time=10, target=1e-6 * size)
                if result["best"]["feasible"] and result["best"]["objective"] <= 1e-6 * size:
                    times.append(result["search_seconds"])
            what = f"{'/'.join(linkages)} {task}{'' if timed else ', untimed'}"
            print(f"{what}: {len(times)} of 20, median {np.median(times):.2f} s", flush=True)


def sliders():
    for task, timed in ("path", True), ("path", False), ("motion", False):
        random, times = np.random.default_rng(1), []
        for k in range(20):
            record, size = slider_crank_target(random, task, timed)
            result = search(record, seed=k, time=5, target=1e-6 * size)
            if result["best"]["feasible"] and result["best"]["objective"] <= 1e-6 * size:
                times.append(result["search_seconds"])
        what = f"slider-crank {task}{'' if timed else ', untimed'}"
        print(f"{what}: {len(times)} of 20, the slowest in {max(times):.2f} s", flush=True)


def groups():
    over_seeds("parabola", "parabola", 0.010, 15)
    formulas = "90 * sind(x)", "90 * log2(1 + x / 90)", "x^3 / 8100", "45 * tand(x / 1.5)"
    for formula in *formulas, "90 * (exp(x / 90) - 1) / 1.718", "60 * sqrt(1 + x / 30)":
        target = [{"input": [0, 90], "output": formula, "points": 91}]
        over_seeds(formula, example("parabola", target=target), 0.010, 2)
    over_seeds("double-dwell", example("double-dwell", linkage="stephenson-2"), 0.1075, 15)


def traced():
    record, size = made_target(np.random.default_rng(2), "path", timed=False, count=300)
    over_seeds("300 untimed points of a coupler curve", record, float(f"{1e-6 * size:.1g}"), 10)
    turn = np.exp(2j * np.pi * np.arange(300) / 300)
    egg = 40 * turn.real + 20j * turn.imag * (1 + 0.3 * turn.real)
    record["target"] = {"points": np.column_stack([egg.real, egg.imag]).tolist()}
    print(
        "300 untimed points of an egg:",
        [f"{search(record, seed=s)['best']['objective']:.4g}" for s in SEEDS],
    )


def types():
    over_seeds("six-bar", example("double-dwell", linkage="six-bar"), 0.0585, 20)
    over_seeds("eight-bar", example("double-dwell", linkage="eight-bar"), 0.04, 120)


def sizing():
    for title, record, known in instances():
        result = search(record)
        best, seconds = result["best"], result["search_seconds"]
        if not best["feasible"]:
            print(f"{title}: infeasible, known {known}, {seconds:.1f} s. {result['advice']}")
            continue
        margin = least_margin(
            problem_of(record), best["variables"], np.random.default_rng(1), 200_000
        )
        gap = 100 * (best["objective"] / known - 1)
        print(
            f"{title}: {best['objective']:.5f}, {gap:+.2f} %, {seconds:.1f} s, least margin {margin:.1e}"
        )


def real():
    """Each real machine against ours for its job, with drives that are no stronger and no faster."""
    for name, (kind, dimensions, radius, height) in REAL.items():
        duty, level = {"payload": 0.3, "speed": 150, "acceleration": 3000, "resolution": 0.0125}, {}
        if kind == "delta":
            duty = {"payload": 1, "speed": 5000, "acceleration": 100_000, "resolution": 0.01}
            level = {"task_height": [-1500, -700]}
        job = {"task": "sizing", "manipulator": kind, "unit": "mm", "duty": duty}
        job["workspace"] = {"radius": radius, "z": [-height / 2, height / 2]}
        placed = dimensions | (level or {"task_height": [0, 1]})
        theirs = search(job | {"objective": "worst-conditioning", "variables": placed})["best"]
        limits = {
            f"max_{key}": 1.0001 * theirs["metrics"][key] for key in ("joint_effort", "joint_speed")
        }
        found = {name: theirs}
        for growth in 1, 1.2:
            free = {
                key: [0.5 * v, (2 if key in ("rod", "forearm") else growth) * v]
                for key, v in dimensions.items()
                if key != "platform_radius"
            }
            free["base_radius"][0] = radius if kind != "delta" else free["base_radius"][0]
            sizing = {
                "objective": "position-error",
                "variables": dimensions | free | level,
                "constraints": limits,
            }
            found[f"ours, {growth} times as wide at most"] = search(job | sizing)["best"]
        for who, best in found.items():
            figures = best["variables"] | best["metrics"]
            print(
                who,
                best["feasible"],
                ", ".join(f"{key} {value:.4g}" for key, value in figures.items()),
            )


def solvers():
    """The measurements behind the page on choosing a solver."""
    single = "sqp de de+polish ga pso cmaes tpe"
    trade = example("double-dwell", objective=["rms", "transmission-angle"])
    studies = {
        name: (example(name), single) for name in ("double-dwell", "ellipse-10", "stewart-sizing")
    }
    for name, (record, names) in (studies | {"two objectives": (trade, "sqp nsga2 tpe")}).items():
        seconds = {"stewart-sizing": 3, "ellipse-10": 5}.get(name, 10)
        options = {"time": seconds, "seeds": 3, "workers": 1}
        with tempfile.TemporaryDirectory() as folder:
            compared = studio.run_study(
                problem_of(record),
                name,
                solvers=names.split(),
                **options,
                db=Path(folder) / "runs.db",
            )
        print_tables(solver_table(compared)[0]._replace(title=name))


def polish():
    record = example("double-dwell")
    runs = [search(record, solver="de", polish=True, seed=seed, time=30) for seed in SEEDS]
    print(
        "de with polish, 30 s:",
        [f"{r['best']['objective']:.4g}" for r in runs if r["best"]["feasible"]],
    )


if __name__ == "__main__":
    for section in sys.argv[1:] or [
        "published",
        "machines",
        "recovery",
        "sliders",
        "groups",
        "traced",
        "types",
        "sizing",
        "real",
        "solvers",
        "polish",
    ]:
        globals()[section]()
