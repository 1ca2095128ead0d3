"""The run database and whole commands: `python -m tests.benchmarks.storage [SECTION ...]`."""

import json
import os
import sqlite3
import sys
import tempfile
import time
from contextlib import chdir, closing
from pathlib import Path

import numpy as np
import optuna

import studio
from studio.store import log, reading
from studio.store.database import Database
from studio.studies import results
from tests.processes import ENVIRONMENT, launch, logged, wait_until


def command(*arguments):
    """Seconds, peak megabytes of the largest process, and what it printed."""
    began, process = time.perf_counter(), launch(*arguments)
    out, _ = process.stdout.read(), process.stderr.read()
    usage = os.wait4(process.pid, 0)[2]
    return time.perf_counter() - began, usage.ru_maxrss / 1024, out


def fill(count):
    """A run of `count` trials, made by repeating real ones. Returns its number and the rate."""
    problem = studio.load_problem("double-dwell")
    model = studio.run(problem, trials=1008)
    with Database("runs/studio.db", "write") as database:
        batch = [(1.0, trial) for trial in reading.all_trials(database, model["run"])][:1000]
        run, spent = log.add_run(database, problem, model["settings"], ()), 0.0
        for first in range(1, count, 1000):
            batch = [(first, trial._replace(cost=trial.cost * (1 + 1e-6))) for _, trial in batch]
            began = time.perf_counter()
            log.add_trials(database, run, first, batch, {"trials": first + 999})
            spent += time.perf_counter() - began
        found = results.findings(database, reading.get_run(database, run), problem)
        log.close_run(database, run, "finished", found)
    return run, count / spent


def store():
    run, _ = fill(100_000)
    seconds, _, _ = command("report", run, "-o", "r.html")
    print(
        f"report of 100,000 trials: {seconds:.1f} s, {Path('r.html').stat().st_size / 1e6:.2f} MB"
    )
    run, rate = fill(1_000_000)
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    peer = optuna.create_study(
        storage="sqlite:///optuna.db", sampler=optuna.samplers.RandomSampler()
    )
    began = time.perf_counter()
    peer.optimize(lambda trial: sum(trial.suggest_float(f"x{k}", 0, 1) for k in range(12)), 40)
    print(
        f"store: {rate:,.0f} trials/s; Optuna's SQLite storage: {40 / (time.perf_counter() - began):.0f}"
    )
    top_ten = "--sort", "objective", "--limit", 10
    for arguments in (
        ["--help"],
        ["runs"],
        ["show", run],
        ["trials", run, *top_ten],
        ["trials", *top_ten],
    ):
        print(
            *arguments,
            f"with a million trials: {min(command(*arguments)[0] for _ in range(3)):.2f} s",
        )
    print(
        f"sorted by a variable: {command('trials', run, '--sort', 'B.x', '--limit', 10)[0]:.2f} s"
    )


def running():
    ENVIRONMENT["NUMBA_CACHE_DIR"] = str(Path("cache").absolute())
    first, later = (command("run", "double-dwell", "--trials", 1) for _ in range(2))
    print(f"first run: {first[0]:.1f} s and {first[1]:.0f} MB; later: {later[0]:.1f} s")
    del ENVIRONMENT["NUMBA_CACHE_DIR"]
    for name, seconds in ("double-dwell", 10), ("log-scale", 5), ("log-scale", 40):
        _, peak, out = command("run", name, "--time", seconds, "--json")
        run = json.loads(out)
        share = run["logging_seconds"] / run["search_seconds"]
        print(f"{name}: {run['trials']:,} trials, {peak:.0f} MB, logging takes {share:.1%}")

    def trials(workers, copies):
        search = "run", "double-dwell", "--time", 6, "--json", "--workers", workers
        processes = [launch(*search, "--db", f"{k}.db") for k in range(copies)]
        return sum(json.loads(process.communicate()[0])["trials"] for process in processes)

    print("two workers against two runs:", [f"{trials(2, 1) / trials(1, 2):.0%}" for _ in range(3)])


def kills():
    random, lost = np.random.default_rng(1), []
    for kill in range(50):
        process = launch(*(("resume", 1) if kill else ("run", "double-dwell", "--trials", 10**6)))
        # Some kills fall while it starts up, and the others anywhere in the search.
        if not kill or random.random() < 0.8:
            wait_until(lambda: studio.runs()[0]["status"] == "running")
        time.sleep(random.uniform(0, 1.2))
        searching, killed = studio.runs()[0]["status"] == "running", time.time()
        process.kill()
        process.communicate()
        with closing(sqlite3.connect("runs/studio.db")) as database:
            assert database.execute("PRAGMA integrity_check").fetchone() == ("ok",)
            lost += [
                killed - database.execute("SELECT heartbeat FROM runs").fetchone()[0]
            ] * searching
        assert studio.runs()[0]["status"] == "interrupted"
    total = studio.runs()[0]["trials"] + 100
    studio.resume(1, trials=total)
    studio.run("double-dwell", trials=total)
    assert logged(1) == logged(2)
    print(
        f"50 kills: {total:,} trials equal an unbroken run's; at most {max(lost):.2f} s were lost"
    )


def sizes():
    """Time and memory at the usual size of each input, and at ten and a hundred times that."""
    for factor in 1, 10, 100:
        turn = np.exp(2j * np.pi * np.arange(200 * factor) / (200 * factor))
        np.savetxt("c.csv", np.column_stack([2 * turn.real, turn.imag]), delimiter=",")
        Path("p.toml").write_text('task = "path"\n[target]\nfile = "c.csv"')
        commands = {
            f"{200 * factor} untimed points, 64 trials": ("run", "p.toml", "--trials", 64),
            f"sweep of {360 * factor} poses": (
                "analyse",
                "ten-node",
                "--step",
                1 / factor,
                "-o",
                "s.csv",
            ),
            f"grid of {40_000 * factor} cells": (
                "workspace",
                "stewart",
                "--cells",
                int(200 * factor**0.5),
            ),
        }
        for title, arguments in commands.items():
            print("{}: {:.1f} s, {:.0f} MB".format(title, *command(*arguments)))
    refused = {
        "24,000 rows": ("1,2\n" * 24_000, 'file = "c.csv"'),
        "a table of 50 MB": ("1,2\n" * 12_500_000, 'file = "c.csv"'),
        "9**9**9": ("", 'input = [0, 1]\noutput = "9**9**9"'),
    }
    for title, (table, segment) in refused.items():
        Path("c.csv").write_text(table)
        Path("p.toml").write_text(f'task = "function"\n[[target]]\n{segment}')
        print("refusing {}: {:.2f} s, {:.0f} MB".format(title, *command("run", "p.toml")))


if __name__ == "__main__":
    for section in sys.argv[1:] or ["store", "running", "kills", "sizes"]:
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            globals()[section]()
