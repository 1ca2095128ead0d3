"""The page, with a warm worker: `python -m tests.benchmarks.page [steering] [browsing]`."""

import sys
import tempfile
import time
from contextlib import chdir

import numpy as np

import studio
from studio.store import log, reading
from studio.store.database import Database
from tests.benchmarks.storage import fill
from tests.web.driving import Hand, chromium, served

REPEATS = 5
# The times at which the pointer is released, and at which another design is on the canvas.
WATCH = """() => {
  window.times = { released: 0, drawn: [] };
  addEventListener("pointerup", () => (times = { released: performance.now(), drawn: [] }), true);
  new MutationObserver(changes => {
    const isNew = changes.some(({ addedNodes }) => addedNodes[0]?.matches?.(".plane .figure"));
    if (isNew) requestAnimationFrame(() => times.drawn.push(performance.now()));
  }).observe(document.body, { childList: true, subtree: true });
}"""


def spread(values, unit="s"):
    return f"median {np.median(values):.2f} {unit}, {min(values):.2f} to {max(values):.2f}"


def waited(page):
    return page.evaluate("(times.drawn[0] - times.released) / 1000")


def steer(hand, title):
    page, firsts, refits = hand.page, [], []
    hand.open(title)
    if title == "Trace a curve":
        hand.sketch_bean()
    run = hand.search(2)
    for _ in range(REPEATS):
        hand.press("Search")
        run = hand.found("finished", run)
        firsts.append(waited(page))
    for k in range(REPEATS):
        page.wait_for_timeout(500)
        box = (
            page.get_by_label("Point 3", exact=True)
            .or_(page.get_by_label("Pose 2", exact=True))
            .first
        )
        x, y = map(float, box.get_attribute("transform")[10:-1].split(","))
        corner = box.locator("xpath=ancestor::*[contains(@class, 'plane')]").bounding_box()
        page.mouse.move(corner["x"] + x, corner["y"] + y)
        page.mouse.down()
        page.mouse.move(corner["x"] + x, corner["y"] + y + 9 * (-1) ** k, steps=3)
        page.mouse.up()
        run = hand.found("fitted", run)
        page.wait_for_timeout(300)
        refits.append(waited(page))
    hand.press("Pause")
    box = page.get_by_label("Pin C").locator("circle").bounding_box()
    page.mouse.move(box["x"] + 8, box["y"] + 8)
    page.mouse.down()
    page.evaluate("times.drawn = []")
    for turn in np.linspace(0, 6 * np.pi, 180):
        page.mouse.move(box["x"] + 8 + 6 * np.sin(turn), box["y"] + 14 - 6 * np.cos(turn))
    drawn = page.evaluate("times.drawn")
    page.mouse.up()
    print(f"{title}: first design {spread(firsts)}; refit {spread(refits)}; ", end="")
    print(f"a pin is followed {1000 * (len(drawn) - 1) / np.ptp(drawn):.0f} times a second")


def steering(hand):
    hand.page.evaluate(WATCH)
    for title in "closed-path-18", "Trace a curve", "box-transfer", "walking-leg":
        steer(hand, title)


def browsing(hand):
    big, _ = fill(1_000_000)
    model, problem = studio.run("log-scale", trials=16), studio.load_problem("log-scale")
    with Database("runs/studio.db", "write") as database:
        trials = [(1.0, trial) for trial in reading.all_trials(database, model["run"])]
        for _ in range(1000):
            run = log.add_run(database, problem, model["settings"], ["filler"])
            log.add_trials(database, run, 1, trials, {"trials": len(trials)})
            log.close_run(database, run, "finished")
    views = {"/runs": "tbody", f"/runs/{big}": ".plot", f"/runs/{big}/trials": "tbody"}
    for address, sign in views.items():
        times = []
        for _ in range(REPEATS):
            began = time.perf_counter()
            hand.page.goto(hand.server.origin + address)
            hand.page.locator(sign).first.wait_for()
            times.append(time.perf_counter() - began)
            hand.page.wait_for_load_state("networkidle")
        print(f"{address}, of 1,000 runs or a million trials: {spread(times)}")


if __name__ == "__main__":
    for section in sys.argv[1:] or ["steering", "browsing"]:
        with (
            tempfile.TemporaryDirectory() as folder,
            chdir(folder),
            served() as server,
            chromium() as browser,
        ):
            globals()[section](Hand(browser, server))
