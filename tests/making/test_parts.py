import csv
import sys
from itertools import combinations
from pathlib import Path

import ezdxf
import numpy as np
import pytest
import trimesh

import studio
from tests.support import example

BUILD = {"link_width": 30, "pin_diameter": 10, "clearance": 2, "thickness": 5}


@pytest.fixture(
    params=[pytest.param("walking-leg", marks=pytest.mark.slow), "shaper", "front frame"]
)
def design(request):
    if request.param == "walking-leg":
        assert studio.run("walking-leg", time=100, target=8)["best"]["feasible"]
        return 1
    if request.param == "shaper":
        return example("shaper") | {"build": BUILD}
    points = {"A": [0, 0], "B": [0, 300], "C": [350, 200], "D": [100, 0]}  # a drag link
    links = {
        "ground": ["A", "D"],
        "crank": ["A", "B"],
        "coupler": ["B", "C"],
        "follower": ["D", "C"],
    }
    build = BUILD | {"frame": "both", "clearance": 0}
    return {"points": points, "links": links, "input": {"link": "crank"}, "build": build}


def listed(design):
    studio.export(design, "list.csv", parts=True)
    return list(csv.DictReader(Path("list.csv").read_text().splitlines()))


def test_solids_are_closed_and_no_two_overlap(design):
    studio.export(design, "all.stl")
    solids = trimesh.load("all.stl").split(only_watertight=False)
    assert len(solids) == len(listed(design)) and all(solid.is_volume for solid in solids)
    for pair in combinations(solids, 2):
        assert not len(trimesh.boolean.intersection(pair, engine="manifold").faces)
    files = studio.export(design, "one.stl", parts=True)
    apart = [trimesh.load(file) for file in files]
    assert sorted(s.volume for s in apart) == pytest.approx(
        sorted(s.volume for s in solids), rel=1e-3
    )
    assert [solid.bounds[0, 2] for solid in apart] == pytest.approx([0] * len(files), abs=1e-6)


def test_each_pin_is_as_long_as_its_plates_and_spacers():
    rows = {row["part"]: row for row in listed(example("shaper") | {"build": BUILD})}
    for name in "ABDEF":
        threaded = [float(row["length"]) for row in rows.values() if name in row["holes"].split()]
        assert float(rows[f"pin {name}"]["length"]) == pytest.approx(sum(threaded))
    crank = trimesh.load(
        studio.export(example("shaper") | {"build": BUILD}, "a.stl", parts=True, unit="cm")[1]
    )
    assert crank.volume == pytest.approx(
        1000 * 5 * (30 * 100 + np.pi * (15**2 - 2 * 5**2)), rel=1e-3
    )


def test_the_sheet_has_each_part_with_its_layer_the_spacers_and_the_frames(design):
    studio.export(design, "parts.dxf")
    space, rows = ezdxf.readfile("parts.dxf").modelspace(), listed(design)
    labels = {text.dxf.text for text in space.query("TEXT")}
    plates = [row for row in rows if row["kind"] in ("plate", "frame")]
    assert {f"{row['part']}, layer {row['from_layer']}" for row in plates} <= labels
    assert len(space.query("CIRCLE[layer=='spacers']")) == sum(
        row["kind"] == "spacer" for row in rows
    )
    has_front = isinstance(design, dict) and design["build"].get("frame") == "both"
    assert sum(row["kind"] == "frame" for row in rows) == 1 + has_front


@pytest.mark.slow
def test_an_exported_design_brings_its_build_and_its_range():
    best = studio.run("cabinet-hinge", time=100, target=20)["best"]
    studio.export(1, "hinge.toml", scale=2)
    analysed = studio.analyse("hinge.toml")
    assert not analysed["collisions"] and analysed["layers"] == best["layers"]
    assert analysed["closest_approach"]["gap"] == pytest.approx(
        2 * best["closest_approach"]["gap"], abs=1e-3
    )


def test_parts_that_must_collide_are_exported_with_a_warning():
    with pytest.warns(UserWarning, match="No order of layers.*at input"):
        studio.export(
            example("crank-rocker") | {"build": {"link_width": 900, "pin_diameter": 1}}, "a.stl"
        )


def test_without_opencascade_step_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "build123d", None)
    monkeypatch.delitem(sys.modules, "studio.making.step", raising=False)
    with pytest.raises(studio.InputError, match=r"pip install 'mechanism-studio\[step\]'"):
        studio.export("crank-rocker", "a.step")


@pytest.mark.slow
def test_the_step_file_reads_back_with_the_volumes_of_the_stl(design):
    cad = pytest.importorskip("build123d")
    studio.export(design, "all.step")
    studio.export(design, "all.stl")
    exact = cad.import_step("all.step").solids()
    assert all(solid.is_valid for solid in exact)
    meshed = sorted(solid.volume for solid in trimesh.load("all.stl").split())
    assert sorted(solid.volume for solid in exact) == pytest.approx(meshed, rel=1e-3)
