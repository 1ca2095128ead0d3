"""A design fitted again to a changed problem."""

from pathlib import Path

import numpy as np
import pytest
import tomli_w

import studio
from studio.studies.warm_start import warm_starts
from tests.support import example, problem_of


def test_a_design_follows_its_target_and_names_its_run(cli):
    before = studio.run("closed-path-18", trials=160)["best"]
    record = example("closed-path-18")
    record["target"]["points"] = np.add(record["target"]["points"], [0.05, 0.02]).tolist()
    Path("moved.toml").write_text(tomli_w.dumps(record))
    after = cli("refit", 1, "moved.toml", "--json").json
    assert (after["trials"], after["settings"]["start_from"]) == (1, 1)
    assert after["best"]["objective"] == pytest.approx(before["objective"], rel=1e-4)
    for name, point in before["mechanism"]["points"].items():
        assert after["best"]["mechanism"]["points"][name] == pytest.approx(
            np.add(point, [0.05, 0.02]), abs=2e-3
        )
    assert "It started from run 1." in cli("show", 2).out


def test_what_was_fixed_carries_over_as_a_variable():
    before = studio.run("log-scale", trials=160)["best"]
    placed = problem_of(
        example("log-scale", given={"input_pivot": [0.1, 0], "output_pivot": [1, 0]})
    )
    after = studio.refit(1, placed)["best"]
    assert after["objective"] == pytest.approx(before["objective"], rel=0.01)
    with pytest.raises(studio.InputError, match=r"Did you mean 'B\.x'"):
        studio.refit(1, placed, variables={"b.x": 1})


@pytest.mark.parametrize(
    "given",
    [{"input_pivot": [3, -2]}, {"input_pivot": [3, -2], "output_pivot": [2, -1]}],
)
def test_a_function_generator_moves_whole_to_new_pivots(given):
    before = studio.run("log-scale", trials=160)["best"]
    placed = problem_of(example("log-scale", given=given))
    start = placed.evaluate(warm_starts(placed, [before], studio.show(1)))
    assert start.objectives[0, 0] == pytest.approx(before["objective"], rel=1e-3)
