"""A Stephenson-II with loads and sliders, and for paths and motions."""

from itertools import combinations

import numpy as np
import pytest

import studio
from studio.tasks.linkage import types
from tests.support import example, made_target, problem_of
from tests.tasks.test_groups import closed

PARABOLA = example("parabola", constraints={"max_length_ratio": 6, "min_transmission_angle": 10})


def best_of(record, target):
    """The first design that is this good."""
    best = studio.run(problem_of(record), trials=300, target=target, seed=1, workers=1)["best"]
    assert best["feasible"] and best["linkage"].startswith("stephenson-2")
    return best


def turned(poses, pins):
    """In radians, since the first pose."""
    angles = np.unwrap([np.angle(at[pins[1]] - at[pins[0]]) for at in poses])
    return angles - angles[0]


@pytest.mark.parametrize("floating", [False, True])
def test_it_is_searched_only_by_name(floating):
    wide = types.select(["stephenson", "six-bar", "any"], floating)
    assert not [kind for kind in wide if kind.name.startswith("stephenson-2")]
    assert len(types.select(["stephenson-2"], floating)) == (4 if floating else 2)


@pytest.mark.slow
def test_its_effort_and_rates_are_those_of_virtual_work():
    limits = {"link_length": [20, 120], "max_effort": 6, "max_velocity": 3}
    loaded = {"unit": "mm", "loads": [{"link": "output", "torque": -2}]}
    best = best_of(PARABOLA | loaded | {"constraints": PARABOLA["constraints"] | limits}, 20)
    mechanism, inputs = best["mechanism"], np.linspace(0, 90, 901)
    angles = turned(closed(mechanism, inputs), mechanism["links"]["follower"])
    fastest = abs(np.gradient(angles, np.radians(inputs), edge_order=2)).max()
    assert best["metrics"]["velocity"] == pytest.approx(fastest, rel=2e-3)
    assert best["metrics"]["effort"] == pytest.approx(2 * fastest, rel=2e-3)
    pins = studio.analyse(mechanism, start=0, stop=90)["peaks"]["pin_forces"]
    assert best["metrics"]["pin_force"] == pytest.approx(max(pins.values()), rel=1e-3)


@pytest.mark.parametrize("ends", [["output"], ["input"], ["input", "output"]], ids="-".join)
@pytest.mark.slow
def test_it_has_a_slider_at_either_end(ends):
    best = best_of(PARABOLA | dict.fromkeys(ends, "slider"), 2)
    mechanism = best["mechanism"]
    swept = studio.analyse(mechanism, start=0, stop=90, step=1)
    errors = swept["output"]["value"] - swept["input"] ** 2 / 90
    assert abs(errors).max() == pytest.approx(best["objective"], abs=1e-6)
    at = {name: point["position"] @ [1, 1j] for name, point in swept["points"].items()}
    for held in mechanism["links"].values():
        assert all(np.ptp(abs(at[p] - at[q])) < 1e-6 for p, q in combinations(held, 2))
    for end in ends:
        slider = mechanism["sliders"][mechanism[end]["slider"]]
        readings = swept["input"] if end == "input" else swept["output"]["value"]
        along = mechanism[end]["sense"] * np.exp(1j * np.radians(slider["angle"]))
        for pin in mechanism["links"][slider["link"]]:
            assert at[pin] - at[pin][0] == pytest.approx(along * (readings - readings[0]), abs=1e-6)


@pytest.mark.parametrize(
    ("task", "linkage"),
    [("path", "stephenson-2-rod"), ("path", "stephenson-2-triad"), ("motion", "stephenson-2")],
)
@pytest.mark.slow
def test_it_guides_a_point_or_a_body(task, linkage):
    record, size = made_target(np.random.default_rng(1), task, count=10)
    best = best_of(record | {"linkage": linkage}, 0.02 * size)
    mechanism, wanted = best["mechanism"], np.array(record["target"]["points"])
    drawn = {name: complex(*xy) for name, xy in mechanism["points"].items()}
    links = {link: [p for p in held if p != "P"] for link, held in mechanism["links"].items()}
    pins = {name: xy for name, xy in mechanism["points"].items() if name != "P"}
    poses = list(closed(mechanism | {"points": pins, "links": links}, np.arange(361)))
    assert poses[-1] == pytest.approx(poses[0], abs=1e-6)
    output = mechanism["output"]
    carrier = next(links[link] for link, held in mechanism["links"].items() if "P" in held)
    angles, base = turned(poses, carrier), np.array([at[carrier[0]] for at in poses])
    path = base + (drawn["P"] - drawn[carrier[0]]) * np.exp(1j * angles)
    misses = abs(path[:-1:36] - wanted[:, :2] @ [1, 1j])
    assert best["objective"] <= 0.02 * size
    if task == "path":
        assert np.sqrt(np.mean(misses**2)) == pytest.approx(best["objective"], abs=1e-7)
    else:
        assert misses.max() <= best["metrics"]["max_error"] + 1e-7
        assert output["value"] + np.degrees(angles[:-1:36]) == pytest.approx(wanted[:, 2], abs=5)
