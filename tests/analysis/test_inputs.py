"""Several inputs, and tables of inputs."""

from pathlib import Path

import numpy as np
import pytest
import tomli_w
from hypothesis import given
from hypothesis import strategies as st

import studio
from studio.cli.options import with_numbers_joined
from tests.support import example

CRANK, ROD, BASE = 1.0, 2.5, 2.0


def tip(left, right):
    """A symmetric five-bar's, for angles in radians. Complex angles give derivatives exactly."""
    b = CRANK * np.array([np.cos(left), np.sin(left)])
    d = CRANK * np.array([np.cos(right), np.sin(right)]) + [BASE, 0]
    (x, y), square = d - b, (d - b) @ (d - b)
    return (b + d) / 2 + np.sqrt(ROD**2 / square - 0.25) * np.array([-y, x])


def five_bar(**changes):
    return {
        "points": {
            "A": [0, 0],
            "B": [0, 1],
            "C": tip(np.pi / 2, np.pi / 2).tolist(),
            "D": [2, 1],
            "E": [2, 0],
        },
        "links": {
            "ground": ["A", "E"],
            "crank1": ["A", "B"],
            "rod1": ["B", "C"],
            "rod2": ["D", "C"],
            "crank2": ["E", "D"],
        },
        "input": [{"link": "crank1", "value": 90}, {"link": "crank2", "value": 90}],
        "output": {"point": "C"},
    } | changes


def triad():
    """A platform on three rods, two of which hang on cranks. It forms no dyads."""
    points = {
        "A": [0, 0],
        "B": [0.2, 0.9],
        "P": [1.8, 1.6],
        "Q": [3.2, 1.9],
        "R": [2.4, 3.1],
        "D": [3.9, -0.3],
        "E": [4.8, 0],
        "F": [4.5, 3.6],
        "T": [2.5, 2.2],
    }
    links = {
        "ground": "AEF",
        "left": "AB",
        "right": "ED",
        "a": "BP",
        "b": "DQ",
        "c": "FR",
        "platform": "PQRT",
    }
    return {
        "unit": "m",
        "gravity": [0, -9.81],
        "points": points,
        "links": {link: list(held) for link, held in links.items()},
        "input": [{"link": "left"}, {"link": "right", "sense": -1}],
        "masses": {"platform": {"mass": 3, "centre": [2.5, 2.2], "inertia": 0.4}},
    }


def boom_on_a_carriage():
    """A cylinder of barrel and piston, carried by a slider."""
    boom = example("boom", unit="mm", gravity=[0, -9.81])
    boom["links"] |= {"ground": [], "carriage": ["A", "B"]}
    boom["sliders"]["rail"] = {"link": "carriage", "angle": 20}
    boom["input"] = [{"slider": "rail", "sense": -1}, boom["input"]]
    return boom | {"masses": {"boom": {"mass": 30, "centre": [2000, 0], "inertia": 4}}}


rates = st.tuples(st.floats(-3, 3), st.floats(-3, 3))


@given(st.tuples(st.floats(60, 150), st.floats(30, 120)), rates, rates)
def test_a_five_bar_agrees_with_its_closed_form(at, speed, gain):
    def velocity(t):
        step = t + 1e-30j
        return (
            tip(*(np.radians(at) + np.multiply(speed, step) + np.multiply(gain, step**2 / 2))).imag
            / 1e-30
        )

    found = studio.analyse(five_bar(), at=at, speed=speed, acceleration=gain)["points"]["C"]
    assert found["position"] == pytest.approx(tip(*np.radians(at)), abs=1e-12)
    assert found["velocity"] == pytest.approx(velocity(0), abs=1e-10)
    assert found["acceleration"] == pytest.approx(
        (velocity(1e-6) - velocity(-1e-6)) / 2e-6, abs=1e-6
    )


@pytest.mark.parametrize(
    ("drawing", "at", "speed", "gain"),
    [
        (example("excavator"), [900, 1100, 1300], [40, -90, 70], [300, 100, -500]),
        (triad(), [12, -9], [0.7, -1.1], [2, 0.5]),
        (boom_on_a_carriage(), [150, 620], [300, -80], [900, 200]),
    ],
)
def test_rates_and_efforts_agree_with_differences_and_with_newtons_laws(drawing, at, speed, gain):
    per = np.array([np.degrees(1) if "link" in port else 1 for port in drawing["input"]])
    metre, step = {"mm": 1e-3, "m": 1}[drawing["unit"]], 1e-4
    centres = {f"G{link}": mass["centre"] for link, mass in drawing["masses"].items()}
    links = {
        link: held + [f"G{link}"] * (link in drawing["masses"])
        for link, held in drawing["links"].items()
    }
    marked = drawing | {"points": drawing["points"] | centres, "links": links}
    before, now, after = (
        studio.analyse(
            marked,
            at=at + per * (np.multiply(speed, t) + np.multiply(gain, t * t / 2)),
            speed=speed + np.multiply(gain, t),
            acceleration=gain,
        )
        for t in (-step, 0, step)
    )
    for name, point in now["points"].items():
        for value, rate in ("position", "velocity"), ("velocity", "acceleration"):
            change = np.subtract(after["points"][name][value], before["points"][name][value])
            assert change / (2 * step) == pytest.approx(point[rate], rel=1e-5, abs=1e-5)
    # By virtual work, for each input alone. The frame bears all the weight and inertia.
    pulls = {
        link: mass["mass"]
        * (drawing["gravity"] - metre * np.array(now["points"][f"G{link}"]["acceleration"]))
        for link, mass in drawing["masses"].items()
    }
    assert now["shaking_force"] == pytest.approx(sum(pulls.values()))
    for effort, alone, port in zip(
        now["input_effort"], np.eye(len(at)), drawing["input"], strict=True
    ):
        unit = studio.analyse(marked, at=at, speed=alone)
        work = sum(
            metre * pulls[link] @ unit["points"][f"G{link}"]["velocity"]
            - mass["inertia"] * now["links"][link]["acceleration"] * unit["links"][link]["velocity"]
            for link, mass in drawing["masses"].items()
        )
        assert effort == pytest.approx(-work / (1 if "link" in port else metre))


def test_a_timed_table_has_the_rates_of_its_motion():
    times = np.linspace(0, 2, 201)
    inputs = np.column_stack([100 + 20 * np.sin(3 * times), 70 + 5 * times**2])
    found = studio.analyse(five_bar(), table=np.column_stack([times, inputs]))
    speed = np.radians([60 * np.cos(3), 10])
    pose = studio.analyse(
        five_bar(), at=inputs[100], speed=speed, acceleration=np.radians([-180 * np.sin(3), 10])
    )
    assert found["speed"][100] == pytest.approx(speed, rel=1e-6)
    for key, value in pose["points"]["C"].items():
        assert found["points"]["C"][key][100] == pytest.approx(value, abs=1e-4)


def test_a_table_of_one_input_is_a_sweep_at_its_own_speed():
    times, loaded = np.arange(50) / 10, example("slider-crank", unit="mm")
    loaded["loads"] = [{"slider": next(iter(loaded["sliders"])), "force": -100}]
    found = studio.analyse(loaded, table=np.column_stack([times, 180 * times % 360]))
    swept = studio.analyse(loaded, start=0, stop=882, step=18, speed=np.pi)
    assert "counted on" in found["notes"][0]
    assert found["power"] == pytest.approx(swept["power"], abs=1e-6)
    assert found["output"]["acceleration"] == pytest.approx(
        swept["output"]["acceleration"], abs=1e-6
    )


@pytest.mark.parametrize(
    "text",
    [
        "t,a,b\n0,100,70\n0.5,110,75",
        "Crank 2 (deg);Time (ms);crank1\n70;0;100\n75;500;110",
        "crank2_deg,crank1_deg,note,time\n70,100,1,0\n75,110,1,0.5",
    ],
)
def test_a_tables_columns_are_found_by_their_headings(text):
    Path("moves.csv").write_text(text)
    found = studio.analyse(five_bar(), table="moves.csv")
    assert found["input"].tolist() == [[100, 70], [110, 75]]
    assert found["speed"][0] == pytest.approx(np.radians([20, 10]))


@pytest.mark.parametrize(
    ("drawing", "options", "message"),
    [
        (five_bar(), {"at": 115}, "has 1 value. Give one for each input: crank1, crank2"),
        (five_bar(), {"speed": [1, 2, 3]}, "speed: has 3 values"),
        (five_bar(), {"stop": 90}, "Give them in a --table"),
        (five_bar(), {"table": [[0, 90, 90], [0, 95, 90]]}, "row 2 is no later"),
        (five_bar(), {"table": [[0, 90, 90], [1, 95, 90]], "speed": 2}, "times set the rates"),
        (five_bar(input=[{"link": "crank1"}]), {}, "mobility .* 2, but one input"),
        (five_bar(input=[{"link": "crank1"}] * 2), {}, r"input\[2\]: 'crank1' is driven twice"),
        (example("crank-rocker"), {"at": [1, 2]}, "has 2 values"),
        (example("excavator"), {"table": [[900, 1000, 1000], [900, 1000, 3000]]}, "row 2 .* at I"),
        (example("excavator"), {"at": [-962, 1226, 1166]}, "lift would have no length"),
        (triad(), {"at": [170, 170]}, "lock on the way"),
    ],
)
def test_a_wrong_request_is_refused(drawing, options, message):
    with pytest.raises(studio.InputError, match=message):
        studio.analyse(drawing, **options)


def test_a_way_between_two_rows_that_cant_be_gone_is_told():
    wide = five_bar()
    wide["points"]["C"] = [1, 2]
    notes = studio.analyse(wide, table=[[90, 90], [360, 90]])["notes"]
    assert any("can't go from row 1 to row 2" in note for note in notes)


def test_the_command_takes_a_value_for_each_input(cli):
    Path("arm.toml").write_text(tomli_w.dumps(five_bar()))
    shown = cli("analyse", "--at", 115, 70, "arm.toml", "--speed", 2, "-1e0", "--json").json
    assert (shown["input"], shown["speed"], shown["acceleration"]) == ([115, 70], [2, -1], [0, 0])
    assert shown["output"]["position"] == pytest.approx(tip(*np.radians([115, 70])))
    assert with_numbers_joined(["workspace", "--at", "1"]) == ["workspace", "--at", "1"]
    Path("moves.csv").write_text("100,70\n110,75\n")
    assert cli("analyse", "arm.toml", "--table", "moves.csv", "-o", "out.csv").status == 0
    assert Path("out.csv").read_text().startswith("input.crank1,input.crank2,output.position.x")


def test_kwons_feed_exports_with_its_lift():
    best = studio.run("transfer-press", trials=4, workers=1)["best"]
    studio.export(1, "feed.toml")
    left = 90 + 33.24 - best["variables"]["h1"]
    raised = studio.analyse("feed.toml", at=[left, best["variables"]["guide_height"] + 75])
    assert raised["points"]["S"]["position"] == pytest.approx([-336.413882, 337.029362], abs=1e-2)


def test_any_point_of_a_drawing_has_its_plots():
    plots = studio.figures("ten-node", point="9")
    assert list(plots) == ["path", "velocity", "acceleration"]
    swept = studio.analyse("ten-node")["points"]["9"]
    for name in "velocity", "acceleration":
        assert plots[name].axes[0].lines[0].get_ydata() == pytest.approx(swept[name][:, 0])
    with pytest.raises(studio.InputError, match="there is no point '11'"):
        studio.export("ten-node", "path.png", point="11")


def test_a_value_that_is_held_stays_still():
    rows = [[t, lift, 1226, 1166] for t, lift in ((0, 900), (1, 1200), (6, 1200), (7, 900))]
    found = studio.analyse("excavator", table=rows)
    assert (found["speed"][1:3] == 0).all() and not found["notes"]
    assert found["input_peaks"][0]["rms_effort"] > abs(found["input_effort"][:, 0]).min()
    rows[2][1] = 1201
    assert "lift swings from 900 to 15" in studio.analyse("excavator", table=rows)["notes"][0]


def test_a_crank_that_wraps_in_quarter_turns_keeps_its_speed():
    rows = [[t, 90 * t % 360] for t in range(6)]
    assert studio.analyse("crank-rocker", table=rows)["speed"] == pytest.approx(np.pi / 2)


@pytest.mark.parametrize(
    ("drawing", "text", "message"),
    [
        ("excavator", "time,stick,boom,bucket\n0,1000,900,950", "'stick' is something else"),
        (five_bar(), "t,x,y\n0,1,3\n1,1,2", "'x' is something else"),
        (five_bar(), "time,a,b\n0:00,90,90\n0:30,95,90", "'time' holds no plain numbers"),
        (five_bar(), "t,a,b\n0,90,90\n1,,90\n2,95,90", r"is empty. Mend it\.$"),
    ],
)
def test_a_table_is_never_read_against_its_headings(drawing, text, message):
    Path("moves.csv").write_text(text)
    with pytest.raises(studio.InputError, match=message):
        studio.analyse(drawing, table="moves.csv")


def test_poses_without_times_have_no_plot_of_a_points_velocity(tmp_path):
    with pytest.raises(studio.InputError, match="velocity"):
        studio.export("parallelogram-arm", tmp_path / "a.png", point="C", plot="velocity")
