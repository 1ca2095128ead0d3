"""Forces, against Norton's table, free bodies, closed forms and the balance of energy."""

import json
from pathlib import Path

import numpy as np
import pytest
import shapely
import tomli_w

import studio
from studio.geometry.moments import moments
from tests.shapes import hulls
from tests.support import example, random_linkage

POUND, INCH = 4.4482216152605, 0.0254
METRES = {"mm": 1e-3, "cm": 1e-2, "m": 1, "in": INCH}
TRIAD = {
    "points": {
        "A": [0, 0],
        "B": [1, 3],
        "C": [22, 14],
        "D": [40, 20],
        "E": [33, 2],
        "F": [55, 50],
        "G": [62, -6],
    },
    "links": {
        "ground": ["A", "F", "G"],
        "crank": ["A", "B"],
        "rod": ["B", "C"],
        "plate": ["C", "D", "E"],
        "upper": ["F", "D"],
        "lower": ["G", "E"],
    },
    "input": {"link": "crank"},
}
DRAWINGS = [
    "slider-crank",
    "shaper",
    "scotch-yoke",
    "jansen-leg",
    "boom",
    "bicycle-suspension",
    "triad",
    1,
    2,
    3,
]


def xy(z):
    return [z.real, z.imag]


def test_nortons_four_bar_needs_243_23_pound_inches():
    """Norton, Design of Machinery, chapter 11. A blob is a pound for each inch a second squared."""
    b, d = 5 * np.exp(1j * np.radians(60)), 19
    c = b + 15 * np.sign(d - b) * np.exp(
        1j * np.arccos((225 + abs(d - b) ** 2 - 100) / (30 * abs(d - b)))
    )

    def off(start, line, length, angle):
        return start + length * np.sign(line) * np.exp(1j * np.radians(angle))

    centres = off(0, b, 3, 30), off(b, c - b, 9, 45), off(d, c - d, 5, 0)
    table = zip(
        ("crank", "coupler", "rocker"), (0.004, 0.02, 0.015), centres, (0.4, 1.5, 0.8), strict=True
    )
    drawing = {
        "unit": "in",
        "points": dict(
            zip("ABCDP", map(xy, (0j, b, c, d + 0j, off(centres[1], c - b, 3, 100))), strict=True)
        ),
        "links": {
            "ground": ["A", "D"],
            "crank": ["A", "B"],
            "coupler": ["B", "C", "P"],
            "rocker": ["D", "C"],
        },
        "input": {"link": "crank", "value": 60},
        "masses": {
            k: {"mass": m * POUND / INCH, "centre": xy(z), "inertia": i * POUND * INCH}
            for k, m, z, i in table
        },
        "loads": [
            {"point": "P", "force": xy(off(0, 1, 80 * POUND, 330))},
            {"link": "rocker", "torque": 120 * POUND * INCH},
        ],
    }
    found = studio.analyse(drawing, at=60, speed=25, acceleration=-40)
    assert found["input_effort"] / (POUND * INCH) == pytest.approx(243.23, abs=0.01)


def loaded(name, unit="cm"):
    random = np.random.default_rng(DRAWINGS.index(name))
    if isinstance(name, int):
        drawing = random_linkage(random, ["watt-1", "stephenson-3", "eight-bar"][name - 1], True)
    else:
        drawing = json.loads(json.dumps(TRIAD if name == "triad" else example(name)))
    factor = METRES["cm"] / METRES[unit]
    drawing["points"] = {k: [factor * x, factor * y] for k, (x, y) in drawing["points"].items()}
    if "link" not in drawing["input"]:
        drawing["input"]["value"] = factor * drawing["input"].get("value", 0)
    points, size = drawing["points"], np.ptp(list(drawing["points"].values()))
    moving = {link: held for link, held in drawing["links"].items() if link != "ground"}
    last, anchor = list(moving.values())[-1][-1], drawing["links"]["ground"][-1]
    masses = {
        link: {
            "mass": random.uniform(1, 5),
            "centre": (points[held[0]] + 0.2 * size * random.normal(size=2)).tolist(),
            "inertia": random.random() * (size * METRES[unit]) ** 2,
        }
        for link, held in moving.items()
    }
    loads = [{"point": last, "force": [30, -70]}, {"link": next(iter(moving)), "torque": 9}]
    loads += [{"slider": slider, "force": 40} for slider in drawing.get("sliders", ())]
    spring = {"between": [anchor, last], "rate": 50 / size, "free_length": size / 2, "force": 20}
    return drawing | {
        "unit": unit,
        "gravity": [1, -9.81],
        "masses": masses,
        "loads": loads,
        "springs": [spring],
    }


def sweep(drawing, steps=40):
    """Well inside its range, at a speed that makes inertia matter."""
    reach, turns = studio.analyse(drawing, speed=0), "link" in drawing["input"]
    low, high = reach["input_range"]
    low, high = (0, 360) if reach["full_turn"] else (0.7 * low + 0.3 * high, 0.3 * low + 0.7 * high)
    speed = 3 if turns else high - low
    return studio.analyse(drawing, speed=speed, start=low, stop=high, step=(high - low) / steps)


class Bodies:
    """Each link's centre of mass and what is applied to it, from the analysed motion alone. In SI."""

    def __init__(self, drawing, found):
        self.drawing, self.found, self.metre = drawing, found, METRES[drawing["unit"]]
        self.drawn = {name: self.metre * complex(*at) for name, at in drawing["points"].items()}
        self.rest = studio.analyse(drawing, at=drawing["input"].get("value", 0))["links"]

    def point(self, name, rate="position"):
        return self.metre * self.found["points"][name][rate] @ [1, 1j]

    def holder(self, point):
        return next(link for link, held in self.drawing["links"].items() if point in held)

    def turn(self, link):
        turned = (
            0 if link == "ground" else self.found["links"][link]["angle"] - self.rest[link]["angle"]
        )
        return np.exp(1j * np.radians(turned))

    def centre(self, link):
        first, state = self.drawing["links"][link][0], self.found["links"][link]
        arm = (
            self.metre * complex(*self.drawing["masses"][link]["centre"]) - self.drawn[first]
        ) * self.turn(link)
        spin, gain = state["velocity"], state["acceleration"]
        factors = {"position": 1, "velocity": 1j * spin, "acceleration": 1j * gain - spin**2}
        return [self.point(first, rate) + factor * arm for rate, factor in factors.items()]

    def guide(self, name):
        slider = {"guide": "ground"} | self.drawing["sliders"][name]
        along = (
            np.diff([self.drawn[p] for p in slider["along"]])
            if "along" in slider
            else np.exp(1j * np.radians(slider["angle"]))
        )
        place = self.point(slider.get("point", self.drawing["links"][slider["link"]][0]))
        return slider["link"], slider["guide"], place, np.sign(along) * self.turn(slider["guide"])

    def apart(self, ends, push):
        tail, head = map(self.point, ends)
        force = push * np.sign(head - tail)
        return [(self.holder(ends[1]), head, force, 0), (self.holder(ends[0]), tail, -force, 0)]

    def sliding(self, name, force, moment=0):
        link, guide, place, along = self.guide(name)
        return [(link, place, force * along, moment), (guide, place, -force * along, -moment)]

    def actions(self):
        """Each a link, a place, a force and a couple."""
        drawing, found, drive = self.drawing, self.found, self.drawing["input"]
        effort, actions = drive.get("sense", 1) * found["input_effort"], []
        for load in drawing["loads"]:
            if "point" in load:
                actions.append(
                    (
                        self.holder(load["point"]),
                        self.point(load["point"]),
                        complex(*load["force"]),
                        0,
                    )
                )
            else:
                actions += (
                    self.sliding(load["slider"], load["force"])
                    if "slider" in load
                    else [(load["link"], 0, 0, load["torque"])]
                )
        for spring in drawing["springs"]:
            length = abs(np.subtract(*map(self.point, spring["between"]))) / self.metre
            actions += self.apart(
                spring["between"],
                spring["force"] - spring["rate"] * (length - spring["free_length"]),
            )
        if "link" in drive:
            actions.append((drive["link"], 0, 0, effort))
        else:
            actions += (
                self.apart(drive["between"], effort)
                if "between" in drive
                else self.sliding(drive["slider"], effort)
            )
        for pin, held in found["pin_forces"].items():
            actions += [(link, self.point(pin), force @ [1, 1j], 0) for link, force in held.items()]
        for name, slider in found["slider_forces"].items():
            actions += self.sliding(name, 1j * slider["side_force"], slider["moment"])
        return actions


@pytest.mark.parametrize("name", DRAWINGS)
def test_every_link_and_pin_obeys_newton(name):
    found = sweep(drawing := loaded(name))
    bodies, scale = Bodies(drawing, found), max(found["peaks"]["pin_forces"].values())
    actions = bodies.actions()
    for link, mass in drawing["masses"].items():
        (centre, _, gain), own = bodies.centre(link), [a[1:] for a in actions if a[0] == link]
        force = sum(force for _, force, _ in own) + mass["mass"] * (
            complex(*drawing["gravity"]) - gain
        )
        moment = sum((np.conj(at - centre) * force).imag + couple for at, force, couple in own)
        moment -= mass["inertia"] * found["links"][link]["acceleration"]
        assert abs(force).max() < 1e-7 * scale and abs(moment).max() < 1e-6 * scale
    for held in found["pin_forces"].values():
        assert abs(sum(held.values())).max() < 1e-7 * scale
    on_ground = sum(force for link, _, force, _ in actions if link == "ground")
    assert found["shaking_force"] @ [1, 1j] == pytest.approx(on_ground, abs=1e-7 * scale)


@pytest.mark.parametrize("name", ["shaper", "scotch-yoke", "boom", "triad", 2])
def test_the_inputs_work_is_the_loads_work_and_the_gain_of_energy(name):
    drawing = loaded(name) | {"loads": []}
    found = sweep(drawing, 2000)
    bodies, (spring,) = Bodies(drawing, found), drawing["springs"]
    length = abs(np.subtract(*map(bodies.point, spring["between"])))
    energy = (
        spring["rate"] / 0.01 * (length - 0.01 * spring["free_length"]) ** 2 / 2
        - spring["force"] * length
    )
    for link, mass in drawing["masses"].items():
        place, velocity, _ = bodies.centre(link)
        energy += mass["mass"] * (
            abs(velocity) ** 2 / 2 - (np.conj(complex(*drawing["gravity"])) * place).real
        )
        energy += mass["inertia"] * found["links"][link]["velocity"] ** 2 / 2
    step = np.diff(found["input"]) * (np.radians(1) if "link" in drawing["input"] else 0.01)
    work = np.cumsum(step * (found["input_effort"][1:] + found["input_effort"][:-1]) / 2)
    assert work == pytest.approx(energy[1:] - energy[0], abs=1e-4 * np.ptp(energy))
    if found["full_turn"]:
        assert found["peaks"]["energy_swing"] == pytest.approx(np.ptp(energy), rel=1e-3)
        assert found["power"] == pytest.approx(3 * found["input_effort"])


@pytest.mark.parametrize("name", ["shaper", "boom"])
@pytest.mark.parametrize("unit", ["mm", "m", "in"])
def test_a_change_of_unit_changes_no_force(name, unit):
    usual, other = sweep(loaded(name)), sweep(loaded(name, unit))
    for key in "input_effort", "power", "shaking_force":
        assert other[key] == pytest.approx(usual[key], rel=1e-5, abs=1e-6 * abs(usual[key]).max())


def test_a_load_acts_only_over_its_inputs_and_its_edges_count():
    drawing = example("crank-rocker") | {"unit": "mm"}
    drawing["loads"] = [{"link": "crank", "torque": -8, "input": [10.01, 10.2]}]
    peaks = studio.analyse(drawing)["peaks"]
    assert (peaks["effort"], peaks["rms_effort"]) == pytest.approx(
        (8, 8 * np.sqrt(0.19 / 360)), rel=1e-4
    )


@pytest.mark.parametrize("count", [1, 2, 3, 7])
def test_a_plate_weighs_what_its_outline_does(count):
    points = np.random.default_rng(count).normal(size=(count, 2)) @ [1, 1j]
    plate, (area, centre, polar) = (
        hulls(points[:, None])[0].buffer(0.2, 64),
        moments(points, np.arange(count), 0.2),
    )
    assert (area, centre) == pytest.approx(
        (plate.area, complex(plate.centroid.x, plate.centroid.y)), rel=1e-3
    )
    grid = np.add.outer(
        *(np.linspace(plate.bounds[k], plate.bounds[k + 2], 600) * 1j**k for k in (0, 1))
    )
    inside = grid[shapely.contains_xy(plate, grid.real, grid.imag)]
    assert polar == pytest.approx(area * np.mean(abs(inside - centre) ** 2), rel=5e-3)


def test_at_a_dead_point_the_effort_has_no_bound_and_no_huge_number_is_printed(cli):
    drawing = example("crank-rocker") | {"unit": "mm", "input": {"link": "rocker"}}
    Path("rocked.toml").write_text(
        tomli_w.dumps(drawing | {"loads": [{"link": "crank", "torque": 5}]})
    )
    found = json.loads(cli("analyse", "rocked.toml", "--json").out)
    assert found["peaks"]["effort"] is None and "no bound" in " ".join(found["notes"])
    near = cli("analyse", "rocked.toml", "--at", found["input_range"][1] - 1e-4).out
    assert "effort  no bound" in near and "nan" not in near
    assert "no bound" in cli("analyse", "rocked.toml", "--at", found["input_range"][1]).err
    assert cli("analyse", "rocked.toml", "-o", "a.html").status == 0
    assert cli("analyse", "rocked.toml", "-o", "a.csv").status == 0
    assert (
        "input_effort" in Path("a.csv").read_text()
        and "pin_forces.B.crank.x" in Path("a.csv").read_text()
    )


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"unit": None}, "unit: is missing"),
        ({"unit": "furlong"}, "unit: 'furlong' is not known"),
        ({"masses": {"lid": {"mass": -1, "centre": [0, 0]}}}, "masses.lid.mass: -1"),
        (
            {"masses": {"lidd": {"mass": 1, "centre": [0, 0]}}},
            "no moving link 'lidd'. Did you mean 'lid'",
        ),
        ({"loads": [{"link": "door", "torque": 1}]}, r"loads\[1\]: there is no link 'door'"),
        ({"loads": [{"point": "T", "force": 5}]}, r"force = \[x, y\]"),
        ({"springs": [{"between": ["T", "T"], "force": 1}]}, "one point twice"),
        ({"springs": [{"between": ["S", "T"], "rate": 1}]}, "no `free_length`"),
        ({"springs": [{"between": ["S", "T"], "force": [1, 2]}]}, "spring1.force: is a range"),
    ],
)
def test_bad_loads_are_refused_by_name(keys, message):
    with pytest.raises(studio.InputError, match=message):
        studio.analyse(example("hatch") | keys)
