"""Outlines from SVG and DXF, as drawing programs save them."""

from pathlib import Path

import ezdxf
import numpy as np
import pytest

import studio
from studio.geometry.outlines import area
from tests.files.drawings.reading import curve_of
from tests.support import problem_of

AREA = 40 * 20 + np.pi * 10**2  # of a stadium, from x = 0 to 60 and y = -30 to -10
PATH = "M10 10H50A10 10 0 0 1 50 30H10A10 10 0 0 1 10 10Z"
SHEET = 'xmlns="http://www.w3.org/2000/svg" width="100mm" height="50mm"'
SVGS = {
    "plain": f'<svg {SHEET} viewBox="0 0 100 50"><path d="{PATH}"/></svg>',
    "rectangle": f'<svg {SHEET} viewBox="0 0 200 100"><rect y="20" width="120" height="40" rx="20"/></svg>',
    "layers": f"""<?xml version="1.0"?><svg {SHEET}
        viewBox="0 0 100 50" xmlns:inkscape="i" xmlns:sodipodi="s">
        <sodipodi:namedview/><defs><clipPath><rect width="9" height="9"/></clipPath></defs>
        <g style="display:none"><circle r="5"/></g><text>part 7</text>
        <g inkscape:label="Layer 1" transform="translate(60 0) scale(-1 1)"><path d="{PATH}"/></g></svg>""",
    "entities": f"""<!DOCTYPE svg [<!ENTITY ns_ai "http://example.com/ai">]>
        <svg {SHEET} xmlns:i="&ns_ai;" viewBox="0 0 100 50"><switch><foreignObject><i:pgf/></foreignObject>
        <g i:extraneous="self"><path d="{PATH}"/></g></switch></svg>""",
    "copy": f"""<svg {SHEET} xmlns:xlink="http://www.w3.org/1999/xlink" viewBox="0 0 100 50">
        <defs><rect id="a" width="60" height="20" rx="10"/></defs><use xlink:href="#a" y="10"/></svg>""",
    "loose": f"""<svg {SHEET} viewBox="0 0 100 50"><line x1="10" y1="30" x2="50" y2="30"/>
        <path d="M50 10A10 10 0 0 1 50 30"/><path d="M10 10H50M10 10A10 10 0 0 0 10 30"/></svg>""",
}


def assert_stadium(path):
    curve = curve_of(path)
    x, y = curve.points.real, curve.points.imag
    assert curve.is_closed and "closed curve" in curve.note
    assert abs(area(curve.points)) == pytest.approx(AREA, rel=2e-3)
    assert [x.min(), x.max(), y.min(), y.max()] == pytest.approx([0, 60, -30, -10], abs=0.03)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("name", SVGS)
def test_svgs_read_alike(name, encoding):
    Path("a.svg").write_text(SVGS[name], encoding=encoding)
    assert_stadium("a.svg")


@pytest.mark.parametrize("form", ["loose", "polyline", "block", "binary", "old"])
def test_dxfs_read_alike(form):
    document = ezdxf.new("R12") if form == "old" else ezdxf.new(units=5 if form == "block" else 4)
    space = document.blocks.new("b") if form == "block" else document.modelspace()
    if form in ("loose", "old"):
        space.add_arc((10, -20), 10, 90, 270)
        space.add_line((10, -10), (50, -10))
        space.add_line((10, -30), (50, -30))
        space.add_arc((50, -20), 10, 270, 90)
    else:
        space.add_lwpolyline(
            [(10, -30, 0), (50, -30, 1), (50, -10, 0), (10, -10, 1)], "xyb", close=True
        )
    space.add_text("housing")
    if form == "block":
        document.modelspace().add_blockref("b", (0, 0)).set_scale(0.1)
    document.saveas("a.dxf", fmt="bin" if form == "binary" else "asc")
    assert_stadium("a.dxf")


def housed(**keys):
    target = {"points": [[10, -20], [50, -20]]}
    return problem_of({"task": "path", "target": target, "space": [{"keep": "inside", **keys}]})


def test_a_region_from_a_file_is_stored_with_the_run():
    Path("a.svg").write_text(SVGS["plain"].replace("</svg>", '<circle id="hole" r="3"/></svg>'))
    with pytest.raises(studio.InputError, match=r"has 2 curves: 1 .*; 2 'hole' \(closed, 6 by 6\)"):
        housed(file="a.svg")
    result = studio.run(housed(file="a.svg", curve=1), trials=16)
    Path("a.svg").unlink()
    assert "0 to 60 in x" in result["notes"][0] and studio.resume(1, trials=32)["trials"] > 16


def bomb():
    groups = "".join(f'<g id="g{k + 1}">' + f'<use href="#g{k}"/>' * 9 + "</g>" for k in range(9))
    return f'<svg><circle id="g0" r="1"/>{groups}</svg>'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<svg><path d="M0 0H9V9"/></svg>', r"open, between \(0, -?0\) and \(9, -9\)"),
        ('<svg><path d="M0 0L9 9V0L0 9Z"/></svg>', "crosses itself"),
        ("<svg><text>A</text></svg>", "no visible line"),
        ("<svg><path", "not valid SVG"),
        ('<svg><path d="M0 0L9 Q"/></svg>', "can't be read"),
        ('<svg><g id="a"><use href="#a"/></g></svg>', "in one another"),
        ("<svg>" + "<g>" * 999, "in one another"),
        (bomb(), "more than 5,000 shapes"),
        ('<!DOCTYPE s [<!ENTITY d "M0 0H9V9Z">]><svg><text>&d;</text></svg>', "no visible line"),
    ],
    ids=range(9),
)
def test_a_drawing_that_is_no_outline_is_refused_by_name(text, message):
    Path("a.svg").write_text(text)
    with pytest.raises(studio.InputError, match=rf"space\[1\]: a.svg: .*{message}"):
        housed(file="a.svg")


def test_a_broken_dxf_is_refused():
    Path("a.dxf").write_text("0\nSECTION\n2\nENTITIES\n0\nLINE\n10\nten")
    with pytest.raises(studio.InputError, match=r"a\.dxf"):
        housed(file="a.dxf")
