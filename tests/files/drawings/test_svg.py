"""SVG files: their names, pages, encodings, styles and limits."""

from pathlib import Path

import numpy as np
import pytest

import studio
from tests.files.drawings.reading import curve_of, extent
from tests.files.drawings.samples import (
    BELOW,
    BOX,
    LEADER,
    housed,
    points_of,
    svg,
)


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


def test_a_lone_line_of_any_length_is_read_as_it_is():
    for length in range(1, 210):
        assert curve_of(svg(f'<path d="M0 0H{length}"/>')).points == pytest.approx([0, length])


@pytest.mark.parametrize("first", ['<rect width="200" height="100" fill="none"/>', BOX])
def test_a_shape_that_is_left_out_renumbers_no_other(first):
    file = svg(f'{first}{BOX}<circle cx="30" cy="30" r="5"/>')
    assert [np.ptp(curve_of(file, curve=k).points.real) for k in (2, 3)] == pytest.approx([60, 10])
