"""Drawings that were once misread, and others of their kinds."""

import re
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from ezdxf.enums import InsertUnits
from ezdxf.units import conversion_factor
from hypothesis import given
from hypothesis import strategies as st

import studio
from studio.geometry.outlines import area
from tests.files.drawings.reading import curve_of, extent
from tests.support import problem_of

FAULTS = Path(__file__).parent / "faults"
BELOW, ABOVE = [10, 70, -50, -20], [10, 70, 20, 50]
CORNERS = [(10, 20), (70, 20), (70, 50), (10, 50)]
SIDES = list(zip(CORNERS, CORNERS[1:] + CORNERS[:1], strict=True))
# Extents of SVG files are from resvg and Chromium, and those of splines from SciPy.
RIGHT = {
    "svg-squashed-tilted-ellipse": ([63.944, 136.056, -63.229, -36.771], "closed"),
    "svg-width-without-height": (BELOW, "closed"),
    "svg-symbol-scaled-by-use": (BELOW, "closed"),
    "svg-nested-viewport": (BELOW, "closed"),
    "svg-transform-origin": (BELOW, "closed"),
    "svg-pixels-with-a-unit": ([1, 3, -2, -1], r"\(in\).*96 to the inch"),
    "svg-layer-name": (BELOW, "closed"),
    "svg-unpainted-frame": (BELOW, "closed"),
    "svg-shift-jis": ([10, 70, -40, -10], "closed"),
    "dxf-periodic-spline": ([2.5, 57.5, 1.25, 28.75], "closed"),
    "dxf-straight-sided-spline": (ABOVE, "closed"),
    "dxf-spline-fit-polyline": ([0, 100, 0, 60], "closed"),
    "dxf-sketch-in-xz-plane": ([10, 70, 20, 50.75], "open.*XZ plane"),
    "dxf-layer-runs-into-another": ([0, 50, 0, 50], "open"),
    "dxf-frozen-block": ([0, 60, 0, 30], "open"),
    "dxf-block-takes-its-layer": (ABOVE, "closed"),
    "dxf-mils": ([0, 50.8, 0, 25.4], "converted"),
    "dxf-wrong-unit-flag": ([0, 50, 0, 50], "multiplied by 0.001"),
    "dxf-doubled-line": (ABOVE, "closed.*drawn twice"),
    "dxf-hairline-gaps": (ABOVE, r"closed.*Gaps of up to 0\.01"),
    "dxf-numbered-layers": (ABOVE, "closed"),
    "dxf-mac-line-ends": (ABOVE, "closed"),
    "dxf-no-header": ([0, 60, 0, 30], "closed.*no unit"),
    "dxf-polyface": ([0, 60, 0, 30], "closed"),
}


def points_of(problem):
    record = problem.definition
    return np.array(
        record["space"][0]["polygon"] if "space" in record else record["target"]["points"]
    ) @ [1, 1j]


@pytest.mark.parametrize("name", RIGHT)
def test_each_gives_its_right_outline(name):
    problem, (reach, note) = studio.load_problem(FAULTS / f"{name}.toml"), RIGHT[name]
    assert extent(points_of(problem)) == pytest.approx(reach, abs=0.011)
    assert re.search(note, problem.notes[0])


def test_the_largest_curves_are_listed_first_under_their_own_numbers():
    file = FAULTS / "dxf-outline-after-many-holes.dxf"
    with pytest.raises(
        studio.InputError, match=r"15 curves: 15 \(closed, 187 by 93\); 1 .*curve = 15"
    ):
        curve_of(file)
    assert extent(curve_of(file, curve=15).points) == [0, 187, 0, 93]


def test_a_number_is_a_place_and_a_text_is_a_name():
    file = FAULTS / "dxf-numbered-layers.dxf"
    widths = [np.ptp(curve_of(file, curve=choice).points.real) for choice in (1, 2, "1", "2")]
    assert widths == pytest.approx([60, 10, 10, 60])
    assert extent(curve_of(FAULTS / "svg-layer-name.svg", curve="1").points) == pytest.approx(BELOW)


def svg(body, head='width="200mm" height="100mm" viewBox="0 0 200 100"'):
    Path("a.svg").write_text(f"<svg {head}>{body}</svg>")
    return "a.svg"


BOX, LEADER = '<rect x="10" y="20" width="60" height="30"/>', '<path d="M70 50l30 9"/>'


@pytest.mark.parametrize(
    "group",
    [
        'id="housing"',
        'inkscape:label="HOUSING"',
        'data-name="Housing"',
        'id="_x48_ousing"',
        "><title>Housing</title",
    ],
)
def test_a_group_is_chosen_by_any_of_its_names(group):
    file = svg(f'{LEADER}<g {group}><g id="inner">{BOX}</g></g>')
    assert extent(curve_of(file, curve="Housing").points) == pytest.approx(BELOW)


def test_the_name_of_one_piece_still_chooses_a_region_that_it_is_part_of():
    file = svg('<path id="top" d="M10 20H70"/><path d="M70 20V50H10V20"/><circle r="2"/>')
    assert extent(points_of(housed(file=file, curve="top"))) == pytest.approx(BELOW)
    assert not curve_of(file, curve="top").is_closed


@pytest.mark.parametrize(
    ("head", "factor"),
    [
        ('height="10cm" viewBox="0 0 200 100"', 1),
        ('width="200MM" height="100%" viewBox="0,0,200,100"', 1),
        ('style="width:200mm" viewBox="0 0 200 100"', 1),
        ('width="200pc" viewBox="0 0 200 100"', 25.4 / 6),
        ('width="800Q" viewBox="0 0 200 100"', 1),
        ('width="100%" height="100%" viewBox="0 0 200 100"', 25.4 / 96),
        ('width="200mm" height="100mm"', 25.4 / 96),
        ("", 25.4 / 96),
    ],
)
def test_the_page_sets_the_scale(head, factor):
    assert extent(curve_of(svg(BOX, head)).points) == pytest.approx(factor * np.array(BELOW))


@pytest.mark.parametrize("encoding", ["Shift_JIS", "EUC-KR", "GB2312", "Big5", "EUC-JP", "UTF-32"])
def test_names_are_read_in_the_encoding_that_is_declared(encoding):
    text = Path(svg(f'{LEADER}<g id="外形">{BOX}</g>')).read_text()
    Path("a.svg").write_bytes(f'<?xml version="1.0" encoding="{encoding}"?>{text}'.encode(encoding))
    assert extent(curve_of("a.svg", curve="外形").points) == pytest.approx(BELOW)


def test_a_style_in_an_entity_holds():
    text = Path(svg(f'{BOX}<circle r="9" style="&st0;"/>')).read_text()
    Path("a.svg").write_text(f'<!DOCTYPE svg [<!ENTITY st0 "display:none">]>{text}')
    assert extent(curve_of("a.svg").points) == pytest.approx(BELOW)


@pytest.mark.parametrize(
    "style",
    [
        "transform: rotateX(40deg)",
        "rotate: 30deg",
        "transform: translate(5, 5)",
        "x: calc(1px + 2px)",
    ],
)
def test_what_would_be_misplaced_is_refused(style):
    with pytest.raises(studio.InputError, match="its rect 'a' can't be read"):
        curve_of(svg(f'<rect id="a" width="9" height="9" style="{style}"/>'))


def test_copies_are_counted_before_they_are_drawn():
    wiggle = "M0 0" + "c1 1 2 -1 3 0" * 4000
    with pytest.raises(studio.InputError, match="more than 20,000 segments"):
        curve_of(svg(f'<defs><path id="a" d="{wiggle}"/></defs>' + '<use href="#a"/>' * 1000))


@pytest.fixture
def document():
    return ezdxf.new(units=4)


def saved(document):
    document.saveas("a.dxf")
    return "a.dxf"


def assert_rectangle(curve):
    assert curve.is_closed and extent(curve.points) == pytest.approx(ABOVE, abs=0.03)
    assert abs(area(curve.points)) == pytest.approx(1800, rel=2e-3)


@given(st.randoms(use_true_random=True))
def test_an_outline_is_found_among_untidy_pieces(random):
    document, lines = ezdxf.new(units=4), []
    for start, end in np.array(SIDES, float):
        cut, overlap = random.uniform(0.3, 0.7), random.choice([0, 0, 0.1])
        misses = np.array([random.choice([0, 0.01, -0.01]) for _ in "xy"]) * (not overlap)
        lines += [
            (start + misses, start + (cut + overlap) * (end - start)),
            (start + cut * (end - start), end),
        ]
    lines += random.sample(lines, 2)
    random.shuffle(lines)
    for ends in lines:
        document.modelspace().add_line(*ends[:: random.choice([1, -1])])
    assert_rectangle(curve_of(saved(document)))


def test_a_real_gap_stays_open(document):
    document.modelspace().add_lwpolyline([*CORNERS, (10, 20.5)])
    with pytest.raises(studio.InputError, match=r"open, between \(10, 20\) and \(10, 20.5\)"):
        housed(file=saved(document))


def test_lines_that_touch_an_outline_are_no_part_of_it(document):
    for ends in ((70, 50), (90, 70)), *SIDES:
        document.modelspace().add_line(*ends)
    document.modelspace().add_line((10, 20), (70, 50), {"layer": "centre"})
    assert_rectangle(curve_of(saved(document), curve=2))


def test_lines_of_two_layers_are_joined_with_a_note():
    assert "layers 'PATH', 'DIM'" in curve_of(FAULTS / "dxf-layer-runs-into-another.dxf").note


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


def test_too_many_fit_points_or_copies_are_refused_by_their_count(document):
    spline = document.modelspace().add_spline([(k, k % 7) for k in range(25_000)])
    with pytest.raises(studio.InputError, match="more than 20,000 segments"):
        curve_of(saved(document))
    spline.destroy()
    document.blocks.new("b").add_circle((0, 0), 1)
    document.modelspace().add_blockref("b", (0, 0)).grid((30_000, 30_000), (3, 3))
    with pytest.raises(studio.InputError, match="more than 5,000 shapes"):
        curve_of(saved(document))


def test_a_sketch_in_a_side_plane_is_read_and_a_tilted_one_is_refused(document):
    line = document.modelspace().add_polyline3d([(5, x, y) for x, y in CORNERS], close=True)
    assert_rectangle(curve_of(saved(document)))
    line.rotate_z(0.5)
    with pytest.raises(studio.InputError, match="not flat"):
        curve_of(saved(document))


def housed(**keys):
    space = [{"keep": "inside", "what": ["A"], **keys}]
    return problem_of({"task": "path", "unit": "mm", "target": {"points": CORNERS}, "space": space})


@pytest.mark.parametrize(
    ("keys", "reach"),
    [
        ({"unit": "cm"}, [100, 700, 200, 500]),
        ({"scale": 2}, [20, 140, 40, 100]),
        ({"scale": {"y": -1}}, BELOW),
        ({"origin": [10, 20]}, [0, 60, 0, 30]),
        ({"unit": "Inches", "origin": {"x": 254}}, [0, 1524, 508, 1270]),
        ({"unit": "cm", "scale": 0.5, "origin": [50, 100], "offset": {"x": 1}}, [1, 301, 0, 150]),
    ],
)
def test_the_user_overrules_the_unit_the_scale_and_the_origin(document, keys, reach):
    document.modelspace().add_lwpolyline(CORNERS, close=True)
    keys = {"file": saved(document), **keys}
    for problem in housed(**keys), problem_of({"task": "path", "unit": "mm", "target": keys}):
        assert extent(points_of(problem)) == pytest.approx(reach)
        # The run keeps the points, and needs the file no more.
        assert points_of(problem_of(problem.definition, None)) == pytest.approx(points_of(problem))


@pytest.mark.parametrize(
    ("target", "message"),
    [
        ({"points": CORNERS, "origin": [1, 2]}, "only goes with `file`"),
        ({"file": "a.csv", "unit": "mm"}, "only goes with an .svg"),
        ({"file": "a.svg", "unit": "mm"}, "the problem has no unit"),
        ({"file": "a.svg", "scale": 0}, "scale of 0"),
        ({"file": "a.svg", "scale": {"z": 2}}, "unknown key 'z'"),
        ({"file": "a.svg", "curve": True}, "a curve's number"),
    ],
)
def test_a_key_that_would_do_nothing_is_refused(target, message):
    svg(BOX)
    with pytest.raises(studio.InputError, match=message):
        problem_of({"task": "path", "target": target})


@pytest.mark.parametrize(
    "body",
    [
        '<path d="M10 20H70V50"/>',
        '<path d="M10 20L70 50V20L10 50Z"/>',
        BOX + '<circle cx="30" cy="30" r="2"/>',
        BOX,
    ],
)
def test_every_refusal_of_a_region_says_its_extent_and_unit(body):
    record = {"task": "path", "target": {"points": CORNERS}, "given": {"input_pivot": [0, 0]}}
    with pytest.raises(studio.InputError, match=r"from 10 to 70 in x and -50 to -20 in y \(mm\)"):
        problem_of(record | {"space": [{"keep": "inside", "file": svg(body)}]})


def test_a_region_that_nothing_fits_is_described():
    record = {"task": "path", "unit": "cm", "target": {"points": CORNERS}}
    result = studio.run(
        problem_of(
            record
            | {
                "space": [{"keep": "inside", "box": [[0, 9], [0, 5]]}],
                "constraints": {"link_length": [20, 90]},
            }
        ),
        trials=1,
    )
    assert "from 0 to 9 in x and 0 to 5 in y (cm)" in result["advice"]


def test_a_lone_line_of_any_length_is_read_as_it_is():
    for length in range(1, 210):
        assert curve_of(svg(f'<path d="M0 0H{length}"/>')).points == pytest.approx([0, length])


def draw(document, corners, layer="0", is_closed=True):
    for ends in zip(corners, [*corners[1:], *corners[:is_closed]], strict=False):
        document.modelspace().add_line(*ends, {"layer": layer})


@pytest.mark.parametrize(
    "others",
    [
        [(0, 20), (100, 20)],  # the ground that it stands on
        [(10, 20), (70, 50)],  # a diagonal
        [(10, 20), (10, 0), (70, 0), (70, 20)],  # a dimension
        [(30, 50), (30, 60), (40, 60), (40, 50), (30, 50)],  # a box on top
    ],
)
def test_an_outline_can_be_chosen_whatever_else_is_on_its_layer(document, others):
    draw(document, CORNERS)
    draw(document, others, is_closed=False)
    with pytest.raises(studio.InputError) as refusal:
        curve_of(saved(document))
    numbers = re.findall(r"(\d+) \(closed, 60 by 30\)", str(refusal.value))
    assert_rectangle(curve_of("a.dxf", curve=int(numbers[0])))


@pytest.mark.parametrize(
    "again", [[(10, 20), (30, 20), (70, 20)], [(70, 20), (50, 20)], [(20, 20), (50, 20)]]
)
def test_a_side_that_is_drawn_again_in_parts_is_taken_once(document, again):
    draw(document, CORNERS)
    draw(document, again, is_closed=False)
    assert_rectangle(curve := curve_of(saved(document)))
    assert "drawn twice" in curve.note


def test_a_line_at_a_hairline_gap_is_no_part_of_the_outline(document):
    document.modelspace().add_lwpolyline([*CORNERS, (10, 20.003)])
    document.modelspace().add_line((10, 20), (0, 0))
    assert_rectangle(curve_of(saved(document), curve=1))


def test_an_arc_on_the_circle_of_another_layer_is_a_curve_of_its_own(document):
    document.modelspace().add_arc((0, 0), 50, 0, 90, dxfattribs={"layer": "path"})
    document.modelspace().add_circle((0, 0), 50, {"layer": "construction"})
    with pytest.raises(studio.InputError, match="2 curves"):
        curve_of(saved(document))
    assert extent(curve_of("a.dxf", curve=1).points) == pytest.approx([0, 50, 0, 50])


@pytest.mark.parametrize("first", ['<rect width="200" height="100" fill="none"/>', BOX])
def test_a_shape_that_is_left_out_renumbers_no_other(first):
    file = svg(f'{first}{BOX}<circle cx="30" cy="30" r="5"/>')
    assert [np.ptp(curve_of(file, curve=k).points.real) for k in (2, 3)] == pytest.approx([60, 10])


def test_an_ellipse_whose_turn_is_rounded_up_is_whole(document):
    document.modelspace().add_ellipse((40, 35), (30, 0), 0.5).dxf.end_param = 6.2832
    assert extent(curve_of(saved(document)).points) == pytest.approx(ABOVE)


def test_hatches_that_are_left_out_dont_count_against_the_limit(document):
    draw(document, CORNERS)
    document.modelspace().add_hatch().paths.add_polyline_path([(k, k % 2) for k in range(21_000)])
    assert_rectangle(curve_of(saved(document)))
