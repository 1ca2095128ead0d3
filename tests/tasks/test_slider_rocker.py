import pytest

import studio
from tests.support import problem_of, reference

TABLE = reference("slider-rocker")
GOALS = {"l3": "rod", "l2+l3": "rod+rocker", "gamma_max": "tilt"}


def record_of(given, minimise="l3"):
    target = {"stroke": given["l_st"], "lift": given["l_ud"], "swing": given["h"]}
    target |= {"case": given.get("case"), "min_rod_tilt": given.get("gamma_min")}
    limits = {
        "max_rod_tilt": given.get("gamma_max"),
        "rod_length": given.get("l3_max") and [0, given["l3_max"]],
    }
    return {
        "task": "slider-rocker",
        "objective": GOALS[minimise],
        "target": target,
        "constraints": limits,
    }


def in_the_papers_terms(best):
    lift, advance, lower, back = best["cycle"]
    found = dict(zip(("l2", "l3", "h1", "y_r"), best["variables"].values(), strict=True))
    for name, phase, sign in (
        ("R3", lift, 1),
        ("A1", advance, -1),
        ("A3", lower, -1),
        ("R1", back, 1),
    ):
        found |= {f"x_{name}": phase["start"][0], f"gamma_{name}": sign * phase["start_tilt"]}
    metrics = best["metrics"]
    return found | {"gamma_R2": back["max_tilt"], "gamma_max": metrics["max_rod_tilt"], **metrics}


@pytest.mark.parametrize("case", TABLE["cases"], ids=lambda case: case["id"])
def test_kwons_tables_reproduce(case):
    best = studio.run(problem_of(record_of(case["inputs"])), workers=1)["best"]
    found = in_the_papers_terms(best)
    assert best["feasible"]
    for source in "published", "recomputed":
        shared = {name: value for name, value in case[source].items() if name in found}
        assert len(shared) >= 3
        assert {name: found[name] for name in shared} == pytest.approx(
            shared, abs=TABLE["tolerance"][source]
        )


@pytest.mark.slow
@pytest.mark.parametrize("case", TABLE["optimisation"])
def test_the_optima_are_found(case):
    best = studio.run(problem_of(record_of(case["inputs"], case["minimise"])), trials=4)["best"]
    found = in_the_papers_terms(best)
    assert best["objective"] == pytest.approx(case["objective"], abs=1e-3)
    assert {name: found[name] for name in case["recomputed"]} == pytest.approx(
        case["recomputed"], abs=0.02
    )


@pytest.mark.parametrize("case", TABLE["no_solution"][:4])
def test_an_impossible_direct_case_is_told_its_range(case):
    lowest = TABLE["limits"]["gamma_min_lower"][case["inputs"]["case"]]
    with pytest.raises(studio.InputError, match=f"from {lowest:.3f}° to 7.070°"):
        problem_of(record_of(case["inputs"]))


def test_too_short_a_rod_is_told_the_length_that_would_work():
    result = studio.run(
        problem_of(record_of(TABLE["no_solution"][4]["inputs"], "gamma_max")), trials=2
    )
    assert not result["best"]["feasible"]
    assert "longer than 43.8902" in result["advice"]


def test_a_limit_on_one_side_of_the_swing_is_kept():
    record = record_of(TABLE["limits"]["inputs"])
    record["constraints"]["max_h1"] = 10
    best = studio.run(problem_of(record), trials=4)["best"]
    back = best["cycle"][3]
    assert (best["variables"]["h1"], back["start"][0] - back["end"][0]) == pytest.approx((10, 175))
    assert max(phase["max_tilt"] for phase in best["cycle"]) <= 10 + 1e-6
