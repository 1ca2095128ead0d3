"""Random drawings of every module kind, each hung on moving links."""

import numpy as np

FOUR_BAR = {"ground": "AD", "crank": "AB", "coupler": "BCE", "rocker": "DCG"}
# Each kind's further links, and its sliders as (link, guide).
KINDS = {
    "RRR": ({"one": "EF", "two": "GFH"}, []),
    "RRP fixed guide": ({"one": "EF", "two": "FH"}, [("two", "ground")]),
    "RRP moving guide": ({"one": "EF", "two": "HF"}, [("two", "rocker")]),
    "RRP carrying the guide": ({"one": "EF", "two": "HF"}, [("rocker", "two")]),
    "RPR": ({"one": "EF", "two": "GH"}, [("one", "two")]),
    "PRP": ({"one": "FH", "two": "FI"}, [("one", "coupler"), ("two", "rocker")]),
    "RPP": ({"one": "EF", "two": "HI"}, [("one", "two"), ("two", "rocker")]),
    "actuator": ({"ram": "F", "one": "FG"}, [("ram", "ground")]),
    "cylinder": ({"barrel": "E", "piston": "G"}, [("piston", "barrel")]),
    "between": ({}, []),
    "between moving links": ({}, []),
    "triad": ({"one": "EF", "two": "GH", "three": "AI", "plate": "FHI"}, []),
    "sliding triad": (
        {"one": "EF", "two": "GH", "three": "I", "plate": "FHI"},
        [("three", "crank")],
    ),
}
CLOSED_FORM = [kind for kind in KINDS if "triad" not in kind and "links" not in kind]


def draw(kind, seed):
    random = np.random.default_rng(seed)
    extra, sliders = KINDS[kind]
    links = {name: list(points) for name, points in (FOUR_BAR | extra).items()}
    if kind == "cylinder":  # between two links that both move, one of them known only through it
        links = {"ground": ["A", "E"], "crank": ["A", "G", "B"], "barrel": ["E"], "piston": ["G"]}
    names = sorted({point for points in links.values() for point in points})
    drive = {"slider": "s0"} if kind in ("actuator", "cylinder") else {"link": "crank"}
    if "between" in kind:
        links["ground"].append("M")
        names, drive = [*names, "M"], {"between": ["B", "G"] if "links" in kind else ["M", "G"]}
    return {
        "points": {name: random.uniform(-1, 1, 2).tolist() for name in names},
        "links": links,
        "sliders": {
            f"s{k}": {"link": link, "guide": guide, "angle": random.uniform(0, 360)}
            for k, (link, guide) in enumerate(sliders)
        },
        "input": drive | {"sense": int(random.choice([1, -1])), "value": random.uniform(-5, 5)},
    }


def transformed(record, factor, shift=0j):
    """The same drawing turned and scaled by a complex factor, and moved."""
    points = {name: factor * complex(*xy) + shift for name, xy in record["points"].items()}
    turn = np.angle(factor, deg=True)
    return record | {
        "points": {name: [z.real, z.imag] for name, z in points.items()},
        "sliders": {
            k: s | {"angle": s["angle"] + turn} for k, s in record.get("sliders", {}).items()
        },
    }
