"""Tolerances along a trajectory: of a linkage with several inputs, and of the slider-rocker."""

from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import least_squares

import studio
from tests.support import example, problem_of

ARM = example("excavator")
DRAWN = {name: complex(*xy) for name, xy in ARM["points"].items()}
DIG = [[962, 1226, 1166], [1000, 1300, 1100], [1050, 1350, 1050]]


def tooth(readings, link=None, hole=None, shift=0):
    """By root finding on every length, with one hole of one link shifted."""
    spans = []
    for name, held in ARM["links"].items():
        own = {p: DRAWN[p] + (shift if (name, p) == (link, hole) else 0) for p in held}
        if name == "ground":
            fixed = own
        else:
            spans += [(p, q, abs(own[p] - own[q])) for p, q in combinations(held, 2)]
    for cylinder, reading in zip(ARM["input"], readings, strict=True):
        p, q = cylinder["between"]
        spans.append((p, q, abs(DRAWN[p] - DRAWN[q]) + reading - cylinder["value"]))
    free = [name for name in DRAWN if name not in fixed]

    def misses(values):
        at = fixed | dict(zip(free, values.view(complex), strict=True))
        return [abs(at[p] - at[q]) - length for p, q, length in spans]

    guess = np.array([DRAWN[name] for name in free]).view(float)
    found = least_squares(misses, guess, method="lm", xtol=1e-14, ftol=1e-14).x
    return found.view(complex)[free.index("tooth")]


def test_the_worst_case_of_an_arm_is_the_sum_of_what_each_hole_adds():
    study = studio.tolerances("excavator", table=DIG, length=0.5, pivot=1, builds=20)
    shifts = [("ground", p, axis) for p in ARM["links"]["ground"] for axis in (1, 1j)]
    for link, (first, second, *others) in ARM["links"].items():
        if link != "ground":
            along = 0.5 * np.sign(DRAWN[second] - DRAWN[first])
            shifts.append((link, second, along))
            shifts += [(link, p, axis * along) for p in others for axis in (1, 1j)]
    exact = tooth(DIG[-1])
    added = [abs(tooth(DIG[-1], link, p, 1e-3 * by) - exact) / 1e-3 for link, p, by in shifts]
    assert len(study["dimensions"]) == len(shifts)
    assert study["band"]["worst_case"][-1] == pytest.approx(sum(added), rel=1e-4)
    assert study["rms_error"] == 0 < study["worst_rms_error"] < study["sensitivity"]


def test_an_arm_follows_a_table_file_or_else_a_tour(cli):
    rows = "\n".join(",".join(map(str, row[::-1])) for row in DIG)
    Path("dig.csv").write_text(f"curl,crowd,lift\n{rows}\n")
    tabled = cli("tolerances", "excavator", "--table", "dig.csv", "--builds", 5, "--json").json
    listed = studio.tolerances("excavator", table=DIG, builds=5)
    assert tabled["sensitivity"] == pytest.approx(listed["sensitivity"])
    toured = cli("tolerances", "excavator", "--builds", 5, "--json").json
    assert (tabled["axis"], toured["axis"]) == ("table (%)", "tour of the inputs (%)")
    # Both start as drawn.
    assert toured["band"]["worst_case"][0] == pytest.approx(tabled["band"]["worst_case"][0])


def test_a_row_out_of_reach_is_named():
    with pytest.raises(studio.InputError, match=r"row 2.* can't be reached"):
        studio.tolerances("excavator", table=[DIG[0], [5000, 1226, 1166]])


def test_a_slider_rockers_effects_are_those_of_its_closed_form():
    target = {"stroke": 175, "lift": 75, "swing": 33.24, "case": "h1<h2", "min_rod_tilt": 6.59}
    record = {"task": "slider-rocker", "target": target, "constraints": {"max_rod_tilt": 10}}
    rocker, rod, h1, low = studio.run(problem_of(record), workers=1)["best"]["variables"].values()
    angles = np.radians(np.linspace(90 - h1, 90 - h1 + target["swing"], 501))
    heights = np.array([[low], [low + target["lift"]]])

    def slider(error):
        x, y, more_rocker, more_rod = error
        tip = complex(x, y) + (rocker + more_rocker) * np.exp(1j * angles)
        return tip.real - np.sqrt((rod + more_rod) ** 2 - (tip.imag - heights) ** 2)

    errors = np.diag([0.2, 0.2, 0.1, 0.1])
    added = np.array([abs(slider(1e-3 * e) - slider(-1e-3 * e)) / 2e-3 for e in errors])
    study = studio.tolerances(1, length=0.1, pivot=0.2, builds=200)
    effects = {entry["dimension"]: entry["effect"] for entry in study["dimensions"]}
    names = "O x", "O y", "rocker O-C", "rod C-S"
    assert [effects[name] for name in names] == pytest.approx(added.max(axis=(1, 2)), rel=1e-4)
    assert study["sensitivity"] == pytest.approx(added.sum(axis=0).max(), rel=1e-4)
    stroke = study["stroke"]
    assert stroke["low"] < stroke["designed"] == pytest.approx(175) and stroke["high"] > 175
    with pytest.raises(studio.InputError, match="has its own range of inputs"):
        studio.tolerances(1, table=[[90, low]])
