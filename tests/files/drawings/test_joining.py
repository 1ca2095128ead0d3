"""An outline is found among loose, doubled and stray lines."""

import re

import ezdxf
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import studio
from tests.files.drawings.reading import curve_of, extent
from tests.files.drawings.samples import (
    CORNERS,
    SIDES,
    assert_rectangle,
    draw,
    housed,
    saved,
)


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
