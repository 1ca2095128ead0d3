"""Strokes, worst angles and least advantages of random linkages, against a sweep of our own."""

import numpy as np
import pytest

import studio
from tests.support import example, output_angles, simulate

SIX_BAR = {
    "ground": "ADG",
    "crank": "AB",
    "coupler": "BC",
    "rocker": "DCE",
    "rod": "EF",
    "lever": "GF",
}
FOUR_BAR = {"ground": "AD", "crank": "AB", "coupler": "BC", "rocker": "DC"}


def drawing(points, links, output="rocker", drive=None):
    return {
        "points": {name: [complex(z).real, complex(z).imag] for name, z in points.items()},
        "links": {link: list(names) for link, names in links.items()},
        "input": drive or {"link": "crank"},
        "output": {"link": output},
    }


def closes(mechanism, inputs):
    return np.isfinite(sum(simulate(mechanism, np.asarray(inputs, float))[0].values()))


def end_of_range(mechanism, way):
    inputs = way * np.linspace(0, 360, 36001)
    if (closing := closes(mechanism, inputs)).all():
        return None
    inside, outside = inputs[closing.argmin() - 1 : closing.argmin() + 1]
    for _ in range(45):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if closes(mechanism, [middle])[0] else (inside, middle)
    return inside - way * 3e-12


def rate(at, pin, one, velocity, pivot):
    """Of a link from `pivot` to `pin`, pushed by a rod from `one`: both move alike along the rod."""
    rod = (at[pin] - at[one]).conj()
    return (rod * velocity).real / (rod * 1j * (at[pin] - at[pivot])).real


def random_linkages(turning, count):
    random = np.random.default_rng(turning)
    while count:
        links = SIX_BAR if count % 3 == 0 else FOUR_BAR
        names = sorted(set("".join(links.values())))
        points = dict(zip(names, random.uniform(-1, 1, (len(names), 2)) @ [1, 1j], strict=True))
        points["B"] = points["A"] + (points["B"] - points["A"]) * (0.2 if turning else 1)
        mechanism = drawing(points, links, random.choice(["rocker", list(links)[-1]]).item())
        if closes(mechanism, np.arange(0, 360, 0.1)).all() == turning:
            count -= 1
            yield mechanism


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("turning", [True, False])
@pytest.mark.slow
def test_a_hundred_random_linkages(turning):
    for mechanism in random_linkages(turning, 100):
        low, high = (0, 360) if turning else (end_of_range(mechanism, way) for way in (-1, 1))
        inputs = low + (high - low) * np.sin(np.linspace(0, np.pi / 2, 30001)) ** 2
        (at, angle), found = simulate(mechanism, inputs), studio.analyse(mechanism, at=0)
        rates = rate(at, "C", "B", 1j * (at["B"] - at["A"]), "D")
        if mechanism["output"]["link"] == "lever":
            rates = rate(at, "F", "E", 1j * rates * (at["E"] - at["D"]), "G")
        outputs = np.unwrap(output_angles(mechanism, inputs), period=360)
        stroke = None if turning and abs(outputs[-1] - outputs[0]) > 180 else np.ptp(outputs)
        assert found["stroke"] == pytest.approx(stroke, abs=1e-4)
        assert min(found["min_transmission_angles"].values()) == pytest.approx(angle, abs=1e-4)
        assert found["min_mechanical_advantage"] == pytest.approx(
            1 / np.nanmax(abs(rates)), abs=1e-4
        )


def assert_smooth(found):
    """Each order is the slope of the one before, all the way."""
    step = np.radians(found["input"][1] - found["input"][0])
    for point in found["points"].values():
        for value, slope in ("position", "velocity"), ("velocity", "acceleration"):
            differences = np.gradient(point[value], step, axis=0)[1:-1]
            assert differences == pytest.approx(
                point[slope][1:-1], abs=2e-3 * abs(point[slope]).max() + 1e-6
            )


def test_a_kite_takes_two_turns_to_come_back():
    kite = drawing({"A": 0, "B": 1j, "C": 2 + 2j, "D": 1}, FOUR_BAR)
    found = studio.analyse(kite, start=-360, stop=720, step=0.25)
    assert_smooth(found)
    once, twice = (studio.analyse(kite, at=at)["points"]["C"]["position"] for at in (360, 720))
    assert (once, twice) == (pytest.approx([-1, -1]), pytest.approx([2, 2]))


def test_two_parallelograms_pass_their_change_points_together():
    points = {"A": 0, "B": 1j, "C": 3 + 1j, "D": 3, "E": 3 + 2j, "F": 7 + 2j, "G": 7}
    found = studio.analyse(drawing(points, SIX_BAR, "lever"), start=0, stop=360, step=0.5)
    assert found["output"]["value"] == pytest.approx(found["input"], abs=1e-6)


def test_a_slider_crank_whose_rod_equals_its_crank_runs_through_its_pivot():
    mechanism = example("slider-crank")
    mechanism["points"] = dict(zip(mechanism["points"], [[0, 0], [30, 40], [60, 0]], strict=True))
    found = studio.analyse(mechanism, start=0, stop=360)
    assert found["swept"]["stroke"] == pytest.approx(200)
    assert_smooth(found)


@pytest.mark.slow
def test_a_group_with_no_dyads_passes_a_change_point_too():
    """A parallelogram drives a plate that hangs on three links."""
    points = {
        "A": 0,
        "B": 0.1j,
        "C": 3 + 0.1j,
        "D": 3,
        "E": 6 + 1j,
        "F": 7 + 3j,
        "G": 8 + 1j,
        "H": 9 - 4j,
        "I": 6 + 8j,
    }
    links = {"ground": "ADHI", "crank": "AB", "coupler": "BC", "rocker": "DC"}
    links |= {"one": "CE", "two": "HG", "three": "IF", "plate": "EFG"}
    found = studio.analyse(drawing(points, links), start=0, stop=360, step=0.5)
    assert found["links"]["coupler"]["angle"] == pytest.approx(0, abs=1e-5)
    assert found["points"]["F"]["position"][-1] == pytest.approx([7, 3])
    assert_smooth(found)
