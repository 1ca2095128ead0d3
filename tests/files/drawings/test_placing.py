"""A drawing's unit, scale and origin, and the messages that say its extent."""

import pytest

import studio
from tests.files.drawings.reading import extent
from tests.files.drawings.samples import BELOW, BOX, CORNERS, housed, points_of, saved, svg
from tests.support import problem_of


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
