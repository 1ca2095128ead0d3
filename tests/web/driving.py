"""A server in a process of its own, and a hand on its page. Tests, benchmarks and pictures share them."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from typing import NamedTuple

import httpx
import numpy as np

from tests.support import ROOT

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
OFFLINE = ["disable-gpu", "disable-quic", "no-first-run", "disable-sync"]
OFFLINE += ["disable-background-networking", "disable-component-update"]
PATIENCE = 180_000  # milliseconds, since a search may have to compile


class Server(NamedTuple):
    process: subprocess.Popen
    address: str  # with the token
    client: httpx.Client  # it has the cookie

    @property
    def origin(self):
        return self.address.partition("/?")[0]

    def ended(self, news):
        while not news["ended"]:
            news = self.client.get(
                f"/api/searches/{news['search']}", params={"seen": news["version"]}
            ).json()
        return news


@contextmanager
def served(folder="."):
    command = [sys.executable, "-P", "-m", "studio", "serve", "--port", "0", "--no-browser"]
    settings = {"cwd": folder, "env": os.environ | {"PYTHONPATH": str(ROOT)}, "text": True}
    with subprocess.Popen(command, stdout=subprocess.PIPE, **settings) as process:
        try:
            address = re.search(r"http\S+", process.stdout.readline())[0]
            with httpx.Client(
                base_url=address.partition("/?")[0], timeout=180, trust_env=False
            ) as client:
                client.get(address)
                yield Server(process, address, client)
        finally:
            process.terminate()


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        flags = [f"--{flag}" for flag in OFFLINE]
        with playwright.chromium.launch(executable_path=CHROMIUM, args=flags) as browser:
            yield browser


class Hand:
    """`faults` gathers every error in the console, and every request to another place."""

    def __init__(self, browser, server, **options):
        self.page = page = browser.new_page(**options)
        page.set_viewport_size({"width": 1280, "height": 720})
        self.faults, self.server = [], server
        page.set_default_timeout(PATIENCE)
        for event in "console", "pageerror", "dialog":
            page.on(event, lambda fault: self.faults.append(str(fault)))
        own = server.origin, "data:", "blob:"
        page.on("request", lambda r: r.url.startswith(own) or self.faults.append(r.url))
        page.goto(server.address)

    def press(self, name, role="button"):
        self.page.get_by_role(role, name=name, exact=True).first.click()

    def open(self, title):
        self.press("Start", "link")
        self.page.locator("button.card", has=self.page.get_by_text(title, exact=True)).click()
        self.page.locator(".form > details").first.wait_for()
        self.settle()

    def settle(self):
        """Until the sheet's changes have been to the server and back."""
        self.page.evaluate(
            """async () => {
              await (await import("/static/bench/sheet.js")).sheet.settled;
              await new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)));
            }"""
        )

    def pixels(self, points, plane=0):
        canvas = self.page.locator(".plane").nth(plane)
        box, (x, y, across, up) = (
            canvas.bounding_box(),
            map(float, canvas.get_attribute("data-view").split()),
        )
        return [(box["x"] + x + across * p[0], box["y"] + y - up * p[1]) for p in points]

    def drag(self, *points, plane=0, steps=4, each=None):
        """Through points of the drawing. With just one, it is a click."""
        first, *others = self.pixels(points, plane)
        self.page.mouse.move(*first)
        self.page.mouse.down()
        for pixel in others:
            self.page.mouse.move(*pixel, steps=steps)
            each and each()
        self.page.mouse.up()
        self.settle()

    def sketch_bean(self, **options):
        turn = np.linspace(0, 2 * np.pi, 48)
        bean = 55 * np.cos(turn) + 1j * (22 * np.sin(turn) + 9 * np.cos(2 * turn)) - 30j
        self.drag(*np.column_stack([bean.real, bean.imag]), steps=1, **options)

    def type(self, label, text):
        field = self.page.get_by_label(label, exact=True)
        field.fill(str(text))
        field.press("Tab")
        self.settle()

    def search(self, seconds=None):
        """Return the number of its run."""
        if seconds:
            self.page.get_by_text("Options").click()
            self.type("Seconds", seconds)
            self.page.get_by_text("Options").click()
        self.press("Search")
        return self.found("finished in")

    def found(self, how, after=0):
        status = self.page.locator(
            ".panel > .status", has_text=re.compile(rf"Run (?!{after}\b)\d+, {how}")
        )
        run = int(re.search(r"\d+", status.inner_text())[0])
        self.page.locator(".panel .plot").first.wait_for(state="attached")
        return run

    @property
    def text(self):
        return self.page.evaluate("JSON.parse(sessionStorage.sheet).text")

    def figure(self, key):
        return float(self.page.locator(f"[data-figure={key}]").inner_text().split()[0].rstrip("°"))

    def download(self, name):
        with self.page.expect_download() as download:
            self.press(name)
        return download.value.path()
