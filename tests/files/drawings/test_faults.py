"""The drawings in faults/, which were once misread."""

import re
from pathlib import Path

import numpy as np
import pytest

import studio
from tests.files.drawings.reading import curve_of, extent
from tests.files.drawings.samples import (
    ABOVE,
    BELOW,
    points_of,
)

FAULTS = Path(__file__).parent / "faults"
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


def test_lines_of_two_layers_are_joined_with_a_note():
    assert "layers 'PATH', 'DIM'" in curve_of(FAULTS / "dxf-layer-runs-into-another.dxf").note
