"""Real processes: interrupted, killed, crowded, and spread over a cluster."""

import json
import os
import signal
import sqlite3
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import psutil
import pytest

import studio
from studio.studies.cluster import connect
from tests.processes import launch, logged, wait_until


@pytest.mark.slow
@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_run_resumes_as_if_unbroken(how):
    process = launch("run", "double-dwell", "--trials", 10**6, "--workers", 2)
    wait_until(lambda: studio.runs()[0]["trials"])
    with pytest.raises(studio.InputError, match="still running"):
        studio.resume(1)
    workers = psutil.Process(process.pid).children()
    (os.kill if how == signal.SIGKILL else os.killpg)(process.pid, how)
    out, err = process.communicate()
    if how != signal.SIGKILL:
        assert process.returncode == 130 and "Dimensions" in out
        assert "studio resume 1" in err and "Traceback" not in err
    wait_until(
        lambda: not any(w.is_running() and w.status() != psutil.STATUS_ZOMBIE for w in workers)
    )
    with closing(sqlite3.connect("runs/studio.db")) as database:
        assert database.execute("PRAGMA integrity_check").fetchone() == ("ok",)
    stopped = studio.show(1)
    assert stopped["status"] == "interrupted" and stopped["best"]["feasible"]
    total = stopped["trials"] + 200
    assert studio.resume(1, trials=total)["status"] == "finished"
    studio.run("double-dwell", trials=total)
    assert logged(1) == logged(2)


@pytest.mark.slow
@pytest.mark.parametrize("victim", [0, 1])
def test_a_run_whose_worker_is_killed_ends_and_can_be_resumed(victim):
    # One job at a time, so that one worker is idle and holds the lock on the queue.
    process = launch("run", "log-scale", "--solver", "tpe", "--trials", 10**6, "--workers", 2)
    try:
        wait_until(lambda: studio.runs()[0]["trials"])
        psutil.Process(process.pid).children()[victim].kill()
        _, err = process.communicate(timeout=60)
    finally:
        process.kill()
    assert process.returncode == 2 and "studio resume" in err
    assert studio.resume(1, trials=studio.runs()[0]["trials"] + 4)["status"] == "finished"


@pytest.mark.slow
def test_eight_studies_make_and_write_one_file_at_once():
    processes = [
        launch("run", "log-scale", "--trials", 160, "--seed", k, "--workers", 1) for k in range(8)
    ]
    assert [(process.communicate(), process.returncode)[1] for process in processes] == [0] * 8
    assert sorted((run["seed"], len(logged(run["run"]))) for run in studio.runs()) == [
        (k, 160) for k in range(8)
    ]


@contextmanager
def cluster(workers):
    """Its address, and its processes, the scheduler first."""
    from distributed import Client

    quiet = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    where = "--port", 0, "--scheduler-file", "s.json"
    dask = [launch(*quiet, *where, module="distributed.cli.dask_scheduler")]
    try:
        wait_until(lambda: Path("s.json").exists() and Path("s.json").read_text().endswith("}"))
        address = json.loads(Path("s.json").read_text())["address"]
        options = address, *quiet, "--nthreads", 1, "--no-nanny", "--local-directory", "."
        dask += [launch(*options, module="distributed.cli.dask_worker") for _ in range(workers)]
        with Client(address) as client:
            client.wait_for_workers(workers, 60)
        yield address, dask
    finally:
        for process in dask:
            process.kill()
            process.communicate()


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_local_result():
    with cluster(2) as (address, dask):

        def kill_one(progress):
            if progress.trials and dask[1].poll() is None:
                assert progress.trials < 1600
                dask[1].kill()

        studio.run("double-dwell", trials=1600, cluster=address, progress=kill_one)
        assert dask[1].wait(10) == -signal.SIGKILL
    studio.run("double-dwell", trials=1600)
    assert logged(1) == logged(2)


@pytest.mark.slow
@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM, signal.SIGSTOP])
@pytest.mark.parametrize(
    ("victim", "message"), [(0, "scheduler was lost"), (1, "last worker has gone")]
)
def test_a_run_that_loses_its_cluster_says_so_once_and_can_be_resumed(victim, message, how):
    with cluster(1) as (address, dask):
        process = launch("run", "log-scale", "--trials", 10**7, "--cluster", address)
        try:
            wait_until(lambda: studio.runs()[0]["trials"])
            dask[victim].send_signal(how)
            _, err = process.communicate(timeout=120)
        finally:
            process.kill()
    said = [line for line in err.splitlines() if not line.startswith(("run 1: ", "Compiling"))]
    assert process.returncode == 2 and len(said) == 1 and message in said[0], err
    assert studio.resume(1, trials=studio.runs()[0]["trials"] + 16)["status"] == "finished"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("victim", "message"), [(0, "scheduler was lost"), (1, "last worker has gone")]
)
def test_a_cluster_that_freezes_with_finished_work_is_not_waited_for(victim, message):
    from distributed import wait

    problem = studio.load_problem("log-scale")
    with (
        cluster(1) as (address, dask),
        pytest.raises(studio.InputError, match=message),
        connect(problem, address) as pool,
    ):
        share = pool.submit(repr)
        share.bundle.send()
        wait(share.bundle.future)
        dask[victim].send_signal(signal.SIGSTOP)
        for _ in range(4):
            with suppress(TimeoutError):
                share.result(1)
