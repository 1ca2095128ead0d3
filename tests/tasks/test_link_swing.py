from pathlib import Path

import numpy as np
import pytest

import studio
from tests.solvers.test_solvers import EVERY
from tests.support import example, output_angles, problem_of


def swing_of(mechanism, inputs):
    links = set(mechanism["links"]) - {"ground", "crank"}
    turns = (output_angles(mechanism | {"output": {"link": link}}, inputs) for link in links)
    return max(np.ptp(np.unwrap(angles, period=360)) for angles in turns)


def limited(swing):
    record = example("double-dwell")
    record["constraints"]["max_link_swing"] = swing
    return problem_of(record)


@pytest.mark.parametrize("solver", EVERY)
@pytest.mark.slow
def test_every_solver_measures_the_swing(solver):
    studio.run(limited(65), trials=16)
    best = studio.run(limited(65), solver=solver, trials=17, start_from=1)["best"]
    swing = swing_of(best["mechanism"], np.linspace(0, 360, 20001))
    assert best["margins"]["max_link_swing"] == pytest.approx(65 - swing, abs=1e-4)


@pytest.mark.slow
def test_the_limit_binds_in_the_summary_and_the_report(cli):
    best = studio.run(limited(55), trials=320)["best"]  # the follower is asked to swing 60°
    assert best["feasible"]
    assert swing_of(best["mechanism"], np.linspace(0, 360, 20001)) == pytest.approx(
        54.5, abs=0.5001
    )
    studio.report(1, output="page.html")
    assert (
        "max_link_swing" in cli("show", 1).out and "max_link_swing" in Path("page.html").read_text()
    )
