"""Files with every key of the first release, and odd ones that it took.

Run with that release installed, this writes their runs to `0001-every-key.db`.
"""

from pathlib import Path

import tomli_w

import studio

LIMITS = {"min_transmission_angle": 20, "max_length_ratio": 9, "link_length": [5, 200]}
LIMITS |= {"pivot_box": [[-90, 90], [-90, 90]], "input_sense": "cw", "output_sense": "same"}
LIMITS |= {"max_error": 9, "max_rms_error": 5, "full_turn": False}
ARM = {
    "points": {"A": [0, 0], "B": [200, -300], "C": [600, 0]},
    "links": {"ground": ["A", "B"], "arm": ["A", "C"], "barrel": ["B"], "piston": ["C"]},
    "sliders": {"ram": {"link": "piston", "guide": "barrel", "angle": 36.86989765, "point": "C"}},
    "input": {"slider": "ram", "value": 500, "sense": 1},
    "output": {"link": "arm", "value": 5, "sense": -1},
}
TABLE = {
    "file": "t.csv",
    "columns": ["a", 2],
    "range": "A1:B4",
    "encoding": "cp1252",
    "decimal": ".",
}
LOG = {"input": [0, 60], "output": "60 * log2(1 + x/60)", "points": 9, "weight": 2}
FEED = {"stroke": 175, "lift": 75, "swing": 33.24}
PROBLEMS = {
    "every-limit": {
        "task": "function",
        "linkage": ["four-bar", "watt-2"],
        "objective": "max",
        "target": [
            TABLE,
            {"table": [[30, 12], [40, 15]]},
            {"input": [40, 90], "motion": "rise", "by": 9, "law": "3-4-5"},
        ],
        "constraints": LIMITS,
    },
    "sensitive": {
        "task": "function",
        "objective": ["rms", "sensitivity"],
        "target": LOG,
        "constraints": {"max_sensitivity": 9, "link_length": [30, 150]},
        "tolerances": {"length": 0.05, "pivot": 0.1},
    },
    "best-angle": {
        "task": "function",
        "objective": "transmission-angle",
        "target": LOG,
        "constraints": {"max_error": 1},
    },
    "two-turns": {
        "task": "function",
        "output": "slider",
        "target": {"input": [0, 720], "output": "x / 90", "points": 9},
    },
    "fixed-axis": {
        "task": "function",
        "mechanism": ARM,
        "movable": {"B": [0, 200]},
        "target": {"table": [[420, 9], [560, 0], [700, -20]]},
    },
    "timed": {
        "task": "path",
        "objective": "sse",
        "target": {"points": [[0, 0], [9, 1], [12, 9]], "timing": [0, 50, 99]},
    },
    "poses": {
        "task": "motion",
        "linkage": "any",
        "characteristic_length": 9,
        "target": {"points": [[0, 0, 0], [9, 1, 20], [12, 9, 45]]},
    },
    "ram": {
        "task": "stroke",
        "linkage": "slider-crank",
        "target": {"stroke": 120, "time_ratio": 1.3},
    },
    "feed": {
        "task": "slider-rocker",
        "objective": "tilt",
        "target": FEED,
        "constraints": {
            "rod_length": [0, 300],
            "rocker_length": [0, 900],
            "max_h1": 30,
            "max_h2": 30,
        },
    },
    "direct": {
        "task": "slider-rocker",
        "target": FEED | {"case": "h1<h2", "min_rod_tilt": 6.59},
        "constraints": {"max_rod_tilt": 10},
    },
    "below": {
        "task": "sizing",
        "manipulator": "five-bar",
        "variables": {"base_width": 60, "arm": [40, 150], "forearm": [80, 300]},
        "workspace": {"x": [-60, 60], "y": [-220, -140]},
    },
    "listed": {
        "task": "sizing",
        "manipulator": "3 RRR",
        "characteristic_length": 0.2,
        "modes": [-1, -1, -1],
        "objective": ["stroke", "footprint"],
        "variables": {
            "base_radius": [0.8, 1],
            "platform_radius": 0.2,
            "arm": [0.5, 0.7],
            "forearm": 0.6,
        },
        "workspace": {"poses": [[0, 0], [0.1, 0.1]], "phi": [-5, 5]},
        "constraints": {
            "joint_angle": [-120, 120],
            "elbow_angle": [20, 160],
            "min_conditioning": 0.2,
        },
    },
}
EXAMPLES = "hybrid-sizing", "stewart-sizing", "delta-sizing"  # they have the other sizing keys


def write():
    Path("t.csv").write_text("a,b\n0,0\n10,4.5\n20,9\n")
    for name, record in PROBLEMS.items():
        Path(f"{name}.toml").write_text(tomli_w.dumps(record))
    return [*(f"{name}.toml" for name in PROBLEMS), *EXAMPLES]


if __name__ == "__main__":
    for file in write():
        studio.run(file, trials=1 if file in EXAMPLES else 4, db="0001-every-key.db")
