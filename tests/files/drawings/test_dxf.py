"""DXF files: their layers, units, layouts, entities and limits."""

import re
from pathlib import Path

import numpy as np
import pytest
from ezdxf.enums import InsertUnits
from ezdxf.units import conversion_factor

import studio
from tests.files.drawings.reading import curve_of, extent
from tests.files.drawings.samples import (
    ABOVE,
    CORNERS,
    SIDES,
    assert_rectangle,
    draw,
    points_of,
    saved,
)
from tests.support import problem_of


@pytest.mark.parametrize("how", ["off", "frozen", "invisible"])
@pytest.mark.parametrize("is_in_block", [False, True])
def test_what_is_not_shown_is_left_out(document, how, is_in_block):
    layer, space = document.layers.add("Old"), document.modelspace()
    space.add_lwpolyline(CORNERS, close=True)
    document.blocks.new("b").add_circle((0, 0), 5)
    entity = space.add_blockref("b", (0, 0)) if is_in_block else space.add_circle((0, 0), 5)
    entity.dxf.layer, entity.dxf.invisible = "OLD", how == "invisible"
    {"off": layer.off, "frozen": layer.freeze}.get(how, bool)()
    assert_rectangle(curve_of(saved(document)))


@pytest.mark.parametrize("code", range(1, 25))
def test_every_unit_of_dxf_is_converted(document, code):
    # The library lacks the factors of a few, or rounds them.
    known = {8: 25.4e-6, 9: 0.0254, 19: 9.4607e18, 20: 3.08568e19}
    known |= {21: 304.8006096, 22: 25.4000508, 23: 914.4018288, 24: 1609347.219}
    millimetres = known.get(code) or conversion_factor(InsertUnits(code), InsertUnits.Millimeters)
    document.header["$INSUNITS"] = code
    document.modelspace().add_lwpolyline(np.divide(CORNERS, millimetres), close=True)
    assert_rectangle(curve_of(saved(document)))


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("\n", "  \r\n").encode(),
        lambda text: text.replace("\n", "\r\r\n").encode(),
        lambda text: f"\n\n{text}\x1a".encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: re.sub(r"(?m)^(\d+)\.0$", r"\1,0", text).encode(),
        lambda text: text[
            text.index("  0\nSECTION\n  2\nENTITIES") : text.index("  0\nSECTION\n  2\nOBJECTS")
        ].encode(),
        lambda text: text.replace("100\nAcDbPolyline\n", "").encode(),
        lambda text: text.replace("AC1027", "AC1009").encode(),
    ],
)
def test_the_layout_of_the_text_changes_nothing(document, change):
    document.modelspace().add_lwpolyline(CORNERS, close=True)
    Path("a.dxf").write_bytes(change(Path(saved(document)).read_text()))
    assert_rectangle(curve_of("a.dxf"))


def test_a_damaged_file_is_not_read_in_part(document):
    for ends in SIDES:
        document.modelspace().add_line(*ends)
    text = Path(saved(document)).read_text()
    for damaged, message in (
        (text[: text.rindex("  0\nLINE\n")], "cut short"),
        (text.replace("\n70.0\n", "\n7o.0\n", 1), r"line \d+: '7o.0' is not a number"),
    ):
        Path("a.dxf").write_text(damaged)
        with pytest.raises(studio.InputError, match=message):
            curve_of("a.dxf")
    spline = document.modelspace().add_open_spline(CORNERS)
    spline.knots = spline.knots[1:]
    assert "Damaged entities (SPLINE)" in curve_of(saved(document)).note


@pytest.mark.parametrize("form", ["hatch", "edges", "points", "faces", "polyface"])
def test_an_outline_need_not_be_drawn_in_lines(document, form):
    space, triangles = document.modelspace(), [CORNERS[:3], [*CORNERS[2:], CORNERS[0]]]
    if form == "hatch":
        space.add_hatch().paths.add_polyline_path(CORNERS)
    elif form == "edges":
        edges = space.add_hatch().paths.add_edge_path()
        for ends in SIDES:
            edges.add_line(*ends)
    elif form == "polyface":
        space.add_polyface().append_faces([[(*corner, 0) for corner in face] for face in triangles])
    else:
        for part in CORNERS if form == "points" else triangles:
            (space.add_point if form == "points" else space.add_3dface)(part)
    assert_rectangle(curve_of(saved(document)))


def test_points_are_the_target_as_they_are(document):
    for x in range(6):
        document.modelspace().add_point((10 * x, x * x))
    problem = problem_of({"task": "path", "target": {"file": saved(document)}})
    assert points_of(problem).tolist() == [complex(10 * x, x * x) for x in range(6)]
    assert problem.objectives[0].name == "rms"


def test_a_closed_spline_of_fit_points_is_smooth_all_round(document):
    turns = np.exp(2j * np.pi * np.arange(24) / 24)
    document.modelspace().add_spline(50 * turns.view(float).reshape(-1, 2)).closed = True
    curve = curve_of(saved(document))
    assert curve.is_closed and abs(curve.points) == pytest.approx(50, abs=2e-3)


def test_an_ellipse_whose_turn_is_rounded_up_is_whole(document):
    document.modelspace().add_ellipse((40, 35), (30, 0), 0.5).dxf.end_param = 6.2832
    assert extent(curve_of(saved(document)).points) == pytest.approx(ABOVE)


def test_too_many_fit_points_or_copies_are_refused_by_their_count(document):
    spline = document.modelspace().add_spline([(k, k % 7) for k in range(25_000)])
    with pytest.raises(studio.InputError, match="more than 20,000 segments"):
        curve_of(saved(document))
    spline.destroy()
    document.blocks.new("b").add_circle((0, 0), 1)
    document.modelspace().add_blockref("b", (0, 0)).grid((30_000, 30_000), (3, 3))
    with pytest.raises(studio.InputError, match="more than 5,000 shapes"):
        curve_of(saved(document))


def test_hatches_that_are_left_out_dont_count_against_the_limit(document):
    draw(document, CORNERS)
    document.modelspace().add_hatch().paths.add_polyline_path([(k, k % 2) for k in range(21_000)])
    assert_rectangle(curve_of(saved(document)))


def test_a_sketch_in_a_side_plane_is_read_and_a_tilted_one_is_refused(document):
    line = document.modelspace().add_polyline3d([(5, x, y) for x, y in CORNERS], close=True)
    assert_rectangle(curve_of(saved(document)))
    line.rotate_z(0.5)
    with pytest.raises(studio.InputError, match="not flat"):
        curve_of(saved(document))
