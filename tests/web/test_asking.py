"""The two questions in Chromium, from a new sheet to what more links would buy."""

import re
import tomllib
from pathlib import Path

import pytest
from playwright.sync_api import expect

import studio
from studio.files.editing import edited
from tests.web.driving import CHROMIUM, PATIENCE

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not CHROMIUM, reason="there is no chromium on the PATH"),
]
expect.set_options(timeout=PATIENCE)
MAKING, CLOSENESS = "How will you make it?", "How close must it be?"


def choose(hand, label, words):
    hand.page.get_by_label(label, exact=True).select_option(label=words)
    hand.settle()


def limits(hand):
    return tomllib.loads(hand.text)["constraints"]


def test_the_answers_follow_the_sketch_and_write_only_themselves(hand):
    page = hand.page
    hand.open("Trace a curve")
    expect(page.get_by_label(MAKING)).to_have_value("printed")
    hand.press("Points")
    for point in (-40, -30), (0, 20), (40, 30):
        hand.drag(point)
    expect(page.locator(".meaning")).to_contain_text("That is 1 mm")
    hand.drag((120, 90))
    expect(page.locator(".meaning")).to_contain_text("That is 2 mm")

    page.get_by_text("What this assumes").click()
    expect(page.locator(".questions")).to_contain_text("0.25 mm wider than its pin")
    page.locator("summary", has_text="Tolerances").click()
    expect(page.get_by_label("Play")).to_have_attribute("placeholder", "0.25")
    hand.type("Play", 0.4)
    hand.type("Min. transmission angle", 35)
    expect(page.locator(".questions")).not_to_contain_text("wider than its pin")
    written = tomllib.loads(hand.text)
    assert written.keys() == {"task", "process", "unit", "target", "constraints", "tolerances"}
    assert written["tolerances"] == {"play": 0.4}
    assert limits(hand) == {"max_built_rms_error": "1%", "min_transmission_angle": 35}

    choose(hand, "Measured as", "mm")
    assert limits(hand)["max_built_rms_error"] == 2
    hand.type(CLOSENESS, "near")
    expect(page.locator(".questions .fault")).to_contain_text("won't do")
    choose(hand, "Measured as", "As close as possible")
    choose(hand, MAKING, "Machined")
    assert limits(hand) == {"min_transmission_angle": 35}
    assert tomllib.loads(hand.text)["process"] == "machined"
    hand.press("Undo")
    expect(page.get_by_label(MAKING)).to_have_value("printed")


@pytest.mark.parametrize(
    ("tolerances", "error", "heading"),
    [({"process": "printed"}, "built_rms_error", "as built"), ({}, "rms_error", "on paper")],
)
def test_candidates_show_what_more_links_would_buy(hand, tolerances, error, heading):
    page = hand.page
    problem = {"task": "function", "unit": "mm", "linkage": ["four-bar", "watt-2"], **tolerances}
    target = {"input": [0, 90], "output": "x * x / 150"}
    Path("ramp.toml").write_text(edited("", problem | {"target": [target]}))
    result = studio.run("ramp.toml", trials=128)
    page.goto(f"{hand.server.origin}/runs/1")
    expect(page.locator(".trade th").nth(2)).to_have_text(f"Error {heading}")
    assert result["sizes"].keys() == {"four-bar", "six-bar"}
    for links, best in result["sizes"].items():
        cells = page.locator(".trade tr", has_text=links).locator("td").all_inner_texts()
        shown = [float(re.match(r"[\d.e-]+", cell)[0]) for cell in cells[1:3]]
        assert shown == pytest.approx([best["metrics"][key] for key in ("size", error)], rel=0.01)
        hand.press(f"The best {links}")
        expect(page.locator("main")).to_contain_text(f"Trial {best['trial']}, {best['family']}")
        assert hand.figure(error) == pytest.approx(best["metrics"][error], rel=1e-3)
    for words in "0.25 mm of play", "What was assumed", "Backlash":
        assert (words in page.locator("main").inner_text()) == bool(tolerances)
