"""What tests and benchmarks share. `simulate` uses none of the studio's kinematics."""

import json
import tomllib
from itertools import combinations
from pathlib import Path

import numpy as np

from studio.tasks import build_problem
from studio.tasks.linkage import types

ROOT = Path(__file__).parent.parent


def reference(name):
    return json.loads((ROOT / "tests" / "reference" / f"{name}.json").read_text())


def example(name, **changes):
    """An example's content, with some top-level keys replaced."""
    return tomllib.loads(next((ROOT / "problems").rglob(f"{name}.toml")).read_text()) | changes


def problem_of(record, folder=Path()):
    return build_problem(record, "test", folder)


def assert_gradients(model, point, tolerance=1e-4):
    """Against differences. Beside a kink, the slope on one side or the other must match."""
    exact, here = model.jacobian(point), model.rows(point[None])[0]
    slack = tolerance * abs(exact).max(axis=1, keepdims=True) + 1e-6
    matched = np.zeros(exact.shape, bool)
    # The largest steps see past the noise in a gap that hardly changes.
    for step in 1e-6, -1e-6, 1e-7, -1e-7, 1e-5, -1e-5:
        near, far = (model.rows(point + np.diag(k * step * model.scale)) for k in (1, 2))
        matched |= abs((4 * near - far - 3 * here).T / (2 * step * model.scale) - exact) <= slack
    assert matched.all()


def simulate(mechanism, inputs):
    """Positions and the least transmission angle of a pinned linkage, by the law of cosines.

    Both are NaN where it doesn't close.
    """
    drawn = {name: complex(*xy) for name, xy in mechanism["points"].items()}
    waiting, drive = dict(mechanism["links"]), mechanism["input"]
    at = {name: np.full(len(inputs), drawn[name]) for name in waiting.pop("ground")}

    def pivot(link):
        return next((point for point in waiting[link] if point in at), None)

    def swing(link, centre, angle):
        for point in waiting.pop(link):
            at.setdefault(point, at[centre] + (drawn[point] - drawn[centre]) * np.exp(1j * angle))

    turned = np.radians(drive.get("sense", 1) * (np.asarray(inputs) - drive.get("value", 0)))
    swing(drive["link"], pivot(drive["link"]), turned)
    corners = []
    while waiting:
        one, two, pin = next(
            (one, two, pin)
            for one, two in combinations(waiting, 2)
            for pin in set(waiting[one]) & set(waiting[two]) - set(at)
            if pivot(one) and pivot(two)
        )
        p, q = pivot(one), pivot(two)
        arm, other, base = drawn[pin] - drawn[p], drawn[pin] - drawn[q], at[q] - at[p]
        with np.errstate(invalid="ignore"):
            corner = np.arccos(
                (abs(arm) ** 2 + abs(other) ** 2 - abs(base) ** 2) / abs(2 * arm * other)
            )
        corners.append(np.minimum(corner, np.pi - corner))
        opening = np.arctan2(abs(other) * np.sin(corner), abs(arm) - abs(other) * np.cos(corner))
        side = np.sign(np.angle(arm / (drawn[q] - drawn[p])))
        swing(one, p, np.angle(base / arm) + side * opening)
        swing(two, q, np.angle((at[pin] - at[q]) * other.conjugate()))
    return at, np.degrees(np.min(corners))


def output_angles(mechanism, inputs):
    output = mechanism["output"]
    p, q = mechanism["links"][output["link"]][:2]
    at, _ = simulate(mechanism, inputs)
    drawn = complex(*mechanism["points"][q]) - complex(*mechanism["points"][p])
    return output.get("value", 0) + output.get("sense", 1) * np.angle(
        (at[q] - at[p]) / drawn, deg=True
    )


def lengths(mechanism):
    points = {name: complex(*xy) for name, xy in mechanism["points"].items()}
    return [
        abs(points[p] - points[q])
        for link in mechanism["links"].values()
        for p, q in combinations(link, 2)
    ]


def random_linkage(random, name, floating):
    """A linkage of a type that turns fully, with angles of 30° or more and a length ratio under 8."""
    kind = types.select([name], floating)[0]
    links = {link: list(points) for link, points in kind.links.items()}
    output = {"link": kind.output_link}
    if floating:
        links[output["link"]].append("P")
        output["point"] = "P"
    while True:
        points = {p: random.uniform(-1, 1, 2).tolist() for link in links.values() for p in link}
        points["B"] = (points["A"] + random.uniform(-0.4, 0.4, 2)).tolist()
        mechanism = {"points": points, "links": links, "input": {"link": "crank"}, "output": output}
        sizes = lengths(mechanism)
        if max(sizes) < 8 * min(sizes) and simulate(mechanism, np.arange(0.0, 360))[1] > 30.5:
            return mechanism


def made_target(random, task, linkage="four-bar", timed=True, count=24):
    """A problem that a random linkage solves exactly, and the size of its target."""
    mechanism = random_linkage(random, linkage, task != "function")
    inputs = np.arange(count) * 360 / count
    angles = np.unwrap(output_angles(mechanism, inputs), period=360)
    if task == "function":
        target, size = {"table": np.column_stack([inputs, angles]).tolist()}, np.ptp(angles)
    else:
        path = simulate(mechanism, inputs)[0]["P"]
        columns = [path.real, path.imag, angles][: 3 if task == "motion" else 2]
        target = {"points": np.column_stack(columns).tolist()} | (
            {"timing": inputs.tolist()} if timed else {}
        )
        size = np.hypot(np.ptp(path.real), np.ptp(path.imag))
    limits = {"full_turn": True, "min_transmission_angle": 30, "max_length_ratio": 8}
    return {"task": task, "linkage": linkage, "target": target, "constraints": limits}, size


def slider_crank_target(random, task="path", timed=False, count=24):
    """A problem that a random slider-crank solves exactly, by its closed form; and its target's size."""
    rod, inputs = random.uniform(2, 5), np.arange(count) * 360 / count
    offset, pin = (
        random.uniform(-1, 1) * (0.85 * rod - 1),
        np.exp(1j * np.radians(inputs + random.uniform(0, 360))),
    )
    along = (np.sqrt(rod**2 - (offset - pin.imag) ** 2) + 1j * (offset - pin.imag)) / rod
    arm = rod * random.uniform(0.3, 1.2) * np.exp(1j * random.uniform(0.4, 2 * np.pi - 0.4))
    placing = random.uniform(1, 50) * np.exp(2j * np.pi * random.random())
    path = (pin + arm * along + complex(*random.normal(size=2))) * placing
    columns = [path.real, path.imag, np.angle(along, deg=True)][: 3 if task == "motion" else 2]
    target = {"points": np.column_stack(columns).tolist()} | (
        {"timing": inputs.tolist()} if timed else {}
    )
    limits = {"full_turn": True, "min_transmission_angle": 30}
    record = {"task": task, "linkage": "slider-crank", "target": target, "constraints": limits}
    return record, np.hypot(np.ptp(path.real), np.ptp(path.imag))
