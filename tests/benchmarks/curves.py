"""Letters and untimed six-bar curves: `python -m tests.benchmarks.curves [letters untimed]`."""

import sys

import numpy as np
from matplotlib.figure import Figure

from studio.geometry.polylines import evenly
from tests.benchmarks.quality import search
from tests.support import ROOT, made_target, simulate


def arc(centre, width, height, start, stop):
    turns = np.radians(np.linspace(start, stop, 25))
    return list(centre + width * np.cos(turns) + 1j * height * np.sin(turns))


# Our own alphabet, each letter one stroke on a grid 4 wide and 6 high. A closed one ends where it starts.
STROKES = {
    "A": [0, 2 + 6j, 4, 3.3 + 2.1j, 0.7 + 2.1j],
    "B": [0, 6j, *arc(1.5 + 4.5j, 1.8, 1.5, 90, -90), *arc(1.5 + 1.5j, 2.2, 1.5, 90, -90), 0],
    "C": arc(2.5 + 3j, 2.5, 3, 45, 315),
    "D": [0, 6j, *arc(1 + 3j, 3, 3, 90, -90), 0],
    "E": [4 + 6j, 6j, 3j, 3 + 3j, 3j, 0, 4],
    "F": [4 + 6j, 6j, 3j, 3 + 3j, 3j, 0],
    "G": [*arc(2.5 + 3j, 2.5, 3, 45, 350), 3 + 2.5j],
    "H": [6j, 0, 3j, 4 + 3j, 4 + 6j, 4],
    "I": [6j, 0],
    "J": [3 + 6j, *arc(1.5 + 1.5j, 1.5, 1.5, 0, -180)],
    "K": [6j, 0, 3j, 4 + 6j, 3j, 4],
    "L": [6j, 0, 4],
    "M": [0, 6j, 2.5 + 2j, 5 + 6j, 5],
    "N": [0, 6j, 4, 4 + 6j],
    "O": arc(3j, 2.4, 3, 0, 360),
    "P": [0, 6j, *arc(1.8 + 4.4j, 1.8, 1.6, 90, -90), 2.8j],
    "Q": [*arc(3j, 2.4, 3, -50, 310), 2.8 - 0.5j],
    "R": [0, 6j, *arc(1.8 + 4.4j, 1.8, 1.6, 90, -90), 1 + 2.8j, 4],
    "S": [*arc(2 + 4.5j, 2, 1.5, 30, 270), *arc(2 + 1.5j, 2, 1.5, 90, -150)],
    "T": [6j, 4 + 6j, 2 + 6j, 2],
    "U": [6j, *arc(2 + 2j, 2, 2, 180, 360), 4 + 6j],
    "V": [6j, 2, 4 + 6j],
    "W": [6j, 1.5, 3 + 4j, 4.5, 6 + 6j],
    "X": [0, 4 + 6j, 2 + 3j, 6j, 4],
    "Y": [6j, 2 + 3j, 4 + 6j, 2 + 3j, 2],
    "Z": [6j, 4 + 6j, 0, 4],
}


def letter(name):
    """As a problem, at an rms radius of 1."""
    line = np.array(STROKES[name], complex)
    closed = bool(abs(line[0] - line[-1]) < 1e-9)
    points = evenly(line, np.linspace(0, 1, 120, endpoint=not closed))
    points = (points - points.mean()) / points.std()
    return {
        "task": "path",
        "linkage": "any",
        "objective": "shape",
        "target": {
            "points": np.column_stack([points.real, points.imag]).tolist(),
            "closed": closed,
        },
        "constraints": {"min_transmission_angle": 10},
    }


def letters():
    """It draws the manual's picture too."""
    figure, shapes = Figure((11, 5.2), layout="compressed"), {}
    for k, name in enumerate(STROKES):
        best = search(record := letter(name), time=15)["best"]
        shapes[name], inputs = best["objective"], best["inputs"]
        end = 360 if record["target"]["closed"] else inputs[-1]
        trace = simulate(best["mechanism"], np.linspace(0, end, 3000))[0]["P"]
        axes = figure.add_subplot(3, 9, k + 1, aspect="equal", xlim=(-1.7, 1.7), ylim=(-2, 2))
        axes.plot(*np.transpose(record["target"]["points"]), color="#C9CDD3", lw=5)
        axes.plot(trace.real, trace.imag, color="#0072B2", lw=1.2)
        axes.set_title(f"{shapes[name]:.4f}", size=9)
        axes.set_axis_off()
        print(name, f"{shapes[name]:.4f}", best["family"], flush=True)
    figure.savefig(ROOT / "docs" / "images" / "alphabet.png", dpi=90)
    print(f"mean {np.mean([*shapes.values()]):.4f}, median {np.median([*shapes.values()]):.4f}")


def untimed():
    for task in "path", "motion":
        met = 0
        for seed in range(20):
            kind = ["watt-1", "watt-2", "stephenson-3"][seed % 3]
            record, size = made_target(np.random.default_rng(seed), task, kind, timed=False)
            best = search(record | {"linkage": "six-bar"}, time=5, target=1e-5 * size)["best"]
            met += best["feasible"] and best["objective"] <= 1e-5 * size
        print(f"untimed {task}: {met} of 20")


if __name__ == "__main__":
    for section in sys.argv[1:] or ("letters", "untimed"):
        globals()[section]()
