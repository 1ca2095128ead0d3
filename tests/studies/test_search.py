"""The handle on a running search."""

import threading

import pytest
from threadpoolctl import threadpool_info

import studio
from tests.processes import logged, wait_until


def test_a_search_is_watched_cancelled_and_resumed():
    with studio.start("double-dwell", trials=10**7) as search:
        wait_until(lambda: search.progress.objective)
        seen, best = search.progress, search.best()
        assert (
            best["feasible"]
            and best["objective"] <= seen.objective
            and "points" in best["mechanism"]
        )
        with pytest.raises(TimeoutError):
            search.wait(0.01)
        assert not search.done
        threading.Thread(target=search.cancel).start()
        result = search.wait()
    assert search.done and result == studio.show(search.run)
    assert (result["status"], result["trials"]) == ("interrupted", search.progress.trials)
    assert studio.resume(search.run, trials=result["trials"] + 16)["status"] == "finished"


def test_two_searches_at_once_give_the_trials_of_one_alone():
    searches = [studio.start("log-scale", trials=96) for _ in range(2)]
    assert [search.wait()["status"] for search in searches] == ["finished"] * 2
    assert logged(1) == logged(2) == logged(studio.run("log-scale", trials=96)["run"])


def test_bad_options_are_refused_at_the_start():
    with pytest.raises(studio.InputError, match="no solver"):
        studio.start("log-scale", solver="x")


def test_progress_comes_in_the_callers_thread_and_its_error_ends_the_run():
    def report(progress):
        raise RuntimeError(threading.current_thread().name)

    with pytest.raises(RuntimeError, match=threading.current_thread().name):
        studio.run("log-scale", trials=10**7, progress=report)
    assert studio.show(1)["status"] == "interrupted"


def test_with_no_budget_it_stops_by_itself_and_says_why_whatever_the_workers():
    first, second = (studio.run("log-scale", workers=count) for count in (1, 2))
    assert first["trials"] == second["trials"] and "nothing had gained" in first["ended"]
    assert first["best"]["objective"] < 0.0037 and studio.show(1)["ended"] == first["ended"]
    assert studio.rerun(1)["trials"] == first["trials"]
    longer = studio.resume(1, trials=first["trials"] + 32)
    assert longer["trials"] == first["trials"] + 32 and "ended" not in longer


def test_blas_has_one_thread_in_a_search_that_follows_a_forked_one():
    def threads():
        return max(pool["num_threads"] for pool in threadpool_info())

    seen, usual = set(), threads()
    studio.run("log-scale", trials=16, workers=2)
    studio.run("log-scale", trials=16, workers=1)
    watched = {"blas": lambda _: seen.add(threads()) or 1}
    problem = studio.extend(studio.load_problem("transfer-press"), constraints=watched)
    studio.run(problem, solver="de", trials=1)
    assert 1 in seen and threads() == usual
