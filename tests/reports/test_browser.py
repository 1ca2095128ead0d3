"""Every kind of page, in a real browser."""

import json
from pathlib import Path

import pytest

import studio
from studio.cli import main
from tests.reports.test_exports import MARKUP, hostile_problem
from tests.solvers.test_solvers import Shelves
from tests.web.driving import CHROMIUM, chromium

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="there is no chromium on the PATH")


@pytest.fixture
def visit():
    """Opens page.html. Afterwards, it must have raised no error and fetched nothing."""
    faults = []
    with chromium() as browser:

        def open_page(width=1200):
            for earlier in browser.contexts:  # it would play on, and take the processor
                earlier.close()
            page, address = (
                browser.new_page(viewport={"width": width, "height": 800}),
                Path("page.html").absolute().as_uri(),
            )
            for event in "console", "pageerror", "dialog":
                page.on(event, lambda fault: faults.append(fault))
            page.on("request", lambda request: request.url == address or faults.append(request.url))
            page.goto(address)
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            assert Path("page.html").stat().st_size < 2e6
            return page

        yield open_page
    assert not faults


def test_the_slider_moves_the_mechanism_as_the_core_does(visit):
    best = studio.run("double-dwell", trials=32)["best"]
    studio.report(1, output="page.html")
    page = visit()
    page.wait_for_function("document.getElementById('frame').value > 0")  # it plays by itself
    stage, cursors = json.loads(page.text_content("#motion")), set()
    for frame in 20, 131:
        page.fill("#frame", str(frame))
        assert page.text_content("#play") == "Play"
        for name, point in studio.analyse(best["mechanism"], at=2 * frame)["points"].items():
            place = "g => (m => [m.e, m.f])(g.transform.baseVal.consolidate().matrix)"
            right, down = page.eval_on_selector(f'#stage g[data-name="{name}"]', place)
            drawn = (
                stage["origin"][0] + right / stage["zoom"],
                stage["origin"][1] - down / stage["zoom"],
            )
            assert drawn == pytest.approx(point["position"], abs=0.01 / stage["zoom"])
        cursors.add(page.locator(".cursor").first.get_attribute("d"))
    assert len(cursors) == 2
    page.click("#play")
    page.wait_for_function("document.getElementById('frame').value != 131")


def test_markup_stays_text(visit):
    studio.run(hostile_problem(), trials=16, tags=[MARKUP])
    studio.report(1, output="page.html")
    page = visit(390)
    assert page.text_content("h1") == MARKUP
    assert page.locator("script").count() == 2


@pytest.mark.slow
def test_every_other_kind_of_page_opens_on_a_phone(visit):
    for problem in "transfer-press", "delta-sizing", "box-transfer", Shelves():
        studio.report(studio.run(problem, trials=3)["run"], output="page.html")
        assert visit(390).locator(".plot svg").count() >= 1
    main(["analyse", "shaper", "-o", "page.html"])
    assert "Time ratio" in visit(390).text_content("body")
    studio.run_study("five-bar-sizing", "fronts", solvers=["sqp", "nsga2"], seeds=1, trials=4)
    studio.report("fronts", output="page.html")
    assert "Pareto front" in visit(390).text_content("body")
