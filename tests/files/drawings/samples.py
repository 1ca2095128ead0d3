"""Small drawings of one rectangle, and the problems that name them."""

from pathlib import Path

import numpy as np
import pytest

from studio.geometry.outlines import area
from tests.files.drawings.reading import extent
from tests.support import problem_of

BELOW, ABOVE = [10, 70, -50, -20], [10, 70, 20, 50]
CORNERS = [(10, 20), (70, 20), (70, 50), (10, 50)]
SIDES = list(zip(CORNERS, CORNERS[1:] + CORNERS[:1], strict=True))
BOX, LEADER = '<rect x="10" y="20" width="60" height="30"/>', '<path d="M70 50l30 9"/>'


def svg(body, head='width="200mm" height="100mm" viewBox="0 0 200 100"'):
    Path("a.svg").write_text(f"<svg {head}>{body}</svg>")
    return "a.svg"


def saved(document):
    document.saveas("a.dxf")
    return "a.dxf"


def draw(document, corners, layer="0", is_closed=True):
    for ends in zip(corners, [*corners[1:], *corners[:is_closed]], strict=False):
        document.modelspace().add_line(*ends, {"layer": layer})


def housed(**keys):
    space = [{"keep": "inside", "what": ["A"], **keys}]
    return problem_of({"task": "path", "unit": "mm", "target": {"points": CORNERS}, "space": space})


def points_of(problem):
    record = problem.definition
    return np.array(
        record["space"][0]["polygon"] if "space" in record else record["target"]["points"]
    ) @ [1, 1j]


def assert_rectangle(curve):
    assert curve.is_closed and extent(curve.points) == pytest.approx(ABOVE, abs=0.03)
    assert abs(area(curve.points)) == pytest.approx(1800, rel=2e-3)
