"""What a requirement costs."""

from pathlib import Path

import pytest
import tomli_w

import studio
from studio.files.varying import read_variations, varied
from studio.studies import launching
from tests.support import example, reference

ANGLE = "constraints.min_transmission_angle"
KWON = {
    "l2": "rocker",
    "l3": "rod",
    "h1": "h1",
    "h2": "h2",
    "y_r": "guide_height",
    "x_R1": "right_x",
    "gamma_R1": "right_tilt",
    "gamma_R3": "left_tilt",
    "gamma_A3": "raised_right_tilt",
}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cases", "tilts", "count"),
    [("h1>h2,h1=h2,h1<h2", "6.59,none", 3), ("h1<h2,h1>h2", "7,6,5,4,3,2", 12)],
)
def test_one_command_gives_kwons_table(cli, cases, tilts, count):
    keys = f"target.case={cases}", f"target.min_rod_tilt={tilts}"
    found = cli("study", "transfer-press", "--name", "k", "--vary", *keys, "--json").json["varied"]
    printed = {
        (row["inputs"]["case"], row["inputs"].get("gamma_min")): row["published"]
        for row in reference("slider-rocker")["cases"]
        if row["id"].startswith("table")
    }
    assert len(found) == count
    for case in found:
        cells, ours = printed[tuple(case["values"].values())], case["variables"] | case["metrics"]
        assert case["objective"] == pytest.approx(cells["l3"], abs=0.006)
        for symbol in cells.keys() & KWON.keys():
            assert ours[KWON[symbol]] == pytest.approx(cells[symbol], abs=0.006)


@pytest.mark.slow
def test_each_case_is_a_run_of_its_own_problem_and_the_study_can_be_read_again(cli):
    command = "study", "transfer-press", "--name", "tilt", "--trials", 4, "--json", "--vary"
    first = cli(*command, "constraints.max_rod_tilt=10,45").json
    assert [case["objective"] for case in first["varied"]] == pytest.approx(
        [252.7538, 62.0702], abs=1e-3
    )
    assert cli("compare", "tilt", "--json").json == first
    more = cli(*command, "constraints.max_rod_tilt=10.0,20").json["varied"]
    assert [case["run"] for case in more] == [1, 3, 2]  # for 10, 20 and 45
    assert studio.show(3)["settings"]["varied"] == {"constraints.max_rod_tilt": 20}
    assert "another problem, key or budget" in cli(*command, "target.lift=70,80").err
    assert "another problem or budget" in cli(*command[:-1]).err
    studio.report("tilt", output="tilt.html")
    assert "3 of 3 cases" in Path("tilt.html").read_text()
    line = studio.figures("tilt")["cost"].axes[0].lines[0]
    assert line.get_xdata().tolist() == [10, 20, 45]


def test_a_case_that_cant_be_met_has_no_objective(cli):
    problem = example("transfer-press", constraints={"max_rod_tilt": 10, "rod_length": [0, 300]})
    Path("feed.toml").write_text(tomli_w.dumps(problem))
    found = studio.vary(
        "feed.toml", "s", {"constraints.rod_length": [(0, 200), (0, 300)]}, trials=4
    )
    assert [(case["feasible"], case["objective"] is None) for case in found["varied"]] == [
        (False, True),
        (True, False),
    ]
    assert "not feasible" in cli("compare", "s").out


def test_a_looser_case_is_never_worse_for_want_of_luck(monkeypatch):
    usual = launching.settings_of

    def unlucky(problem, solver, *others):
        is_loose = problem.definition["constraints"]["min_transmission_angle"] == 20
        return usual(problem, "de" if is_loose else solver, *others)

    monkeypatch.setattr(launching, "settings_of", unlucky)
    loose, tight = studio.vary("log-scale", "s", {ANGLE: [20, 30]}, trials=32, workers=1)["varied"]
    assert loose["objective"] <= tight["objective"] * (1 + 1e-6)
    assert studio.show(loose["run"])["settings"]["start_from"] == tight["run"]


def test_values_are_read_as_they_are_typed():
    typed = ["a.b = 1, .5, -2e3", 'c=[0, 1],"x,y",h1=h2,True,none,{ d = 1, e = 2 }']
    assert read_variations(typed) == {
        "a.b": [1, 0.5, -2000],
        "c": [[0, 1], "x,y", "h1=h2", True, None, {"d": 1, "e": 2}],
    }
    record = {"Max Error": 1, "target": [{"weight": 1}, {}], "one": [{"k": 1}]}
    changes = {"max_error": None, "target[2].weight": 3, "one.k": 2, "new.key": 4}
    assert varied(record, changes) == {
        "target": [{"weight": 1}, {"weight": 3}],
        "one": [{"k": 2}],
        "new": {"key": 4},
    }
    assert record["Max Error"] == 1
    assert varied({"limits": {"angle": 1}}, {"angle": 2}) == {"limits": {"angle": 2}}
    assert read_variations(["f=x/2,max(x, 1)"]) == {"f": ["x/2", "max(x, 1)"]}


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        (["constraints.min_transmision_angle=20"], "Did you mean 'min_transmission_angle'"),
        ([f"{ANGLE}=20,abc"], "'abc' won't do"),
        ([f"{ANGLE}=20,,30"], "Write it like"),
        (["target.weight=1,2"], "as in target[1].weight"),
        (["a=1", "b=1", "c=1"], "one key, or two"),
        ([f"{key}={','.join(map(str, range(11)))}" for key in "ab"], "121 cases"),
    ],
)
def test_a_wrong_variation_is_refused_before_any_run(cli, texts, message):
    status, _, err = cli("study", "double-dwell", "--name", "s", "--vary", *texts)
    assert (status, message in err, Path("runs").exists()) == (2, True, False)
