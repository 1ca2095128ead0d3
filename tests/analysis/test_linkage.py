import csv
import math
from pathlib import Path

import numpy as np
import pytest

import studio
from studio.analysis.linkage import load_linkage
from tests.kinematics.drawings import transformed
from tests.support import example, reference


def four_bar(a, b, c, d, value=None):
    """From the corners A, B, C, D."""
    return example("crank-rocker") | {
        "points": {
            k: [complex(z).real, complex(z).imag] for k, z in zip("ABCD", (a, b, c, d), strict=True)
        },
        "input": {"link": "crank", "value": np.angle(b - a, deg=True) if value is None else value},
    }


def test_shins_ten_node_linkage_reproduces():
    table, found = reference("ten-node-linkage"), studio.analyse("ten-node", at=75, speed=20)
    sleeve, exact = found["sliders"]["sleeve"], table["recomputed"]
    points = found["points"] | {"5_slider": found["points"]["5"], "5_guide": sleeve["guide_point"]}
    links = {"1-2": "crank", "2-3": "coupler", "3-4": "coupler", "4-5": "rocker", "5-6": "rocker"}
    links |= {"5-7": "block", "7-8": "hanger", "3-9": "rod", "9-10": "lever"}
    for quantity in "position", "velocity", "acceleration":
        for node, xy in exact[quantity].items():
            assert points[node][quantity] == pytest.approx(xy, abs=1e-4)
        for node, printed in table["published"].get(quantity, {}).items():
            for axis, value in printed.items():
                slack = table["published"]["tolerance"][quantity]
                assert points[node][quantity]["xy".index(axis)] == pytest.approx(value, abs=slack)
    for rate in "velocity", "acceleration":
        assert sleeve[rate] == pytest.approx(exact["slide_from_node_6"][rate], abs=1e-4)
        for pair, value in exact[f"angular_{rate}"].items():
            assert found["links"][links[pair]][rate] == pytest.approx(value, abs=1e-4)
    assert found["transmission_angles"] == pytest.approx(
        exact["transmission_angle_at_node"], abs=1e-4
    )
    worst = exact["full_turn"]["min_transmission_angle_at_node"]
    assert found["min_transmission_angles"] == pytest.approx(worst, abs=0.01)


@pytest.mark.parametrize("factor", [1, 1j, 1e-6, 1e6], ids=["level", "vertical", "small", "large"])
def test_an_in_line_slider_crank_follows_its_closed_form(factor):
    found = studio.analyse(transformed(example("slider-crank"), factor))
    angle = np.radians(found["input"])
    travel = 30 * np.cos(angle) + np.sqrt(50**2 - (30 * np.sin(angle)) ** 2) - 40
    assert found["output"]["value"] / abs(factor) == pytest.approx(travel, abs=1e-9)
    assert (found["stroke"] / abs(factor), found["time_ratio"]) == pytest.approx((60, 1))


def test_the_scotch_yoke_and_the_shaper_follow_their_closed_forms():
    yoke = studio.analyse("scotch-yoke", at=30, speed=2, acceleration=3)["output"]
    sine, cosine = 0.5, math.sqrt(3) / 2
    expected = 25 * cosine, -50 * sine, -100 * cosine - 75 * sine, 1 / (25 * sine)
    assert tuple(yoke.values()) == pytest.approx(expected)
    shaper = studio.analyse("shaper")
    assert (shaper["stroke"], shaper["time_ratio"]) == pytest.approx((450, 2))


@pytest.mark.parametrize(
    ("corners", "kind", "turns"),
    [
        ((0, 1j, 4 + 3j, 4), "crank-rocker", True),
        ((0, 3j, 3 + 3j, 1), "double-crank", True),
        ((0, 3j, 4 + 1j, 4), "rocker-crank", False),
        ((0, 1.5 + 3j, 2.5 + 3j, 4), "double-rocker", False),
        ((0, 2j, 2 + 2j, 4), "triple-rocker", False),
    ],
)
def test_grashof_classes(corners, kind, turns):
    found = studio.analyse(four_bar(*corners))
    assert (found["grashof"][0]["class"], found["full_turn"]) == (kind, turns)


def test_a_sweep_stops_at_the_dead_points():
    rocker = four_bar(0, 2j, 2 + 2j, 4)
    limit = math.degrees(math.acos((20 - (2 + math.sqrt(8)) ** 2) / 16))
    found = studio.analyse(rocker, start=0, stop=360, step=7)
    assert [stop["input"] for stop in found["limits"]] == pytest.approx([-limit, limit])
    assert found["input"][-1] == 7 * (limit // 7)
    assert "dead point" in found["notes"][0]
    assert found["min_mechanical_advantage"] == 0
    assert np.isfinite(found["points"]["C"]["acceleration"]).all()
    assert studio.analyse(rocker, at=350)["points"] == studio.analyse(rocker, at=-10)["points"]
    with pytest.raises(studio.InputError, match=r"180 can't be reached.*dead point.*\(C\)"):
        studio.analyse(rocker, at=180)


def test_a_gap_narrower_than_any_step_is_found():
    rocker = 3 - 1e-8  # falls just short of the 5 that the stretched crank needs
    b, d = np.exp(1j * 1.0), 4
    base = abs(d - b)
    corner = math.acos((4 + base**2 - rocker**2) / (4 * base))
    found = studio.analyse(four_bar(0, b, b + 2 * (d - b) / base * np.exp(1j * corner), d))
    assert found["limits"][1]["kind"] == "dead point"
    assert found["limits"][1]["input"] == pytest.approx(180, abs=0.02)


def test_coarse_steps_near_a_toggle_keep_the_branch():
    near_toggle = four_bar(0, -1, 1.5 + 0.01j, 4)
    fine, coarse = (
        studio.analyse(near_toggle, step=step)["points"]["C"]["position"] for step in (1, 120)
    )
    assert coarse == pytest.approx(fine[::120])
    assert "change point" in studio.analyse(near_toggle)["notes"][0]


def test_a_parallelogram_is_flagged_at_its_change_points():
    found = studio.analyse(four_bar(0, 1j, 4 + 1j, 4))
    assert [(s["kind"], round(s["input"], 6)) for s in found["limits"]] == [
        ("change point", 0),
        ("change point", 180),
    ]
    assert found["grashof"][0]["class"] == "change-point"
    assert found["links"]["coupler"]["angle"] == pytest.approx(0, abs=1e-6)


def test_a_stephenson_driven_from_its_follower_matches_the_same_from_its_crank():
    drawing = reference("six-bar")["designs"]["S1"]["mechanism"]
    drawing = load_linkage(drawing).redrawn(50.0).to_record()
    forward = studio.analyse(drawing, at=70)
    reverse = drawing | {"input": drawing["output"], "output": drawing["input"]}
    value, speed, acceleration, _ = forward["output"].values()
    backward = studio.analyse(reverse, at=value, speed=speed, acceleration=acceleration)
    assert "Newton" in backward["notes"][-1]
    for name, point in forward["points"].items():
        assert np.array(list(backward["points"][name].values())) == pytest.approx(
            np.array(list(point.values())), abs=1e-7
        )
    # Its dead points are where the follower turns back.
    outputs = studio.analyse(drawing, start=-20, stop=150, step=0.01)["output"]["value"]
    assert backward["input_range"] == pytest.approx([outputs.min(), outputs.max()], abs=1e-5)


def changed(table, **entries):
    record = example("crank-rocker")
    return record | {table: record.get(table, {}) | entries}


@pytest.mark.parametrize(
    ("record", "message"),
    [
        (changed("links", rocker=["D", "X"]), "links.rocker: there is no point 'X'"),
        (changed("points", Z=[1, 1]), "points.Z: is on no link"),
        (changed("points", B=[0, 0]), "links.crank: has no length"),
        (changed("points", C=[50, 15]), "dead point of coupler and rocker, at 'C'"),
        (changed("links", flap=["C"]), "= 2, but one input. With it held, flap can still move"),
        (changed("links", strut=["A", "C"]), "= 0, but one input. Too much holds .*strut"),
        (changed("input", link="coupler"), "'coupler' is not pivoted on the ground"),
        (changed("input", link="crnk"), "Did you mean 'crank'"),
        (changed("sliders", s={"link": "rocker"}), "sliders.s: needs one direction"),
        (example("double-parallelogram", input={"link": "first"}), "special geometry"),
        (example("geneva"), "studio mobility"),
    ],
)
def test_faults_are_named(record, message):
    with pytest.raises(studio.InputError, match=message):
        studio.analyse(record)


def test_a_sweep_goes_to_csv(cli):
    assert cli("analyse", "shaper", "--step", 90, "-o", "sweep.csv").status == 0
    rows = list(csv.DictReader(Path("sweep.csv").read_text().splitlines()))
    pose = cli("analyse", "shaper", "--at", 180, "--json").json
    assert float(rows[2]["points.F.velocity.x"]) == pose["points"]["F"]["velocity"][0]
    assert len(rows) == 5
