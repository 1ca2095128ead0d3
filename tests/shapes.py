"""Regions and collisions measured with Shapely, and random problems that have them."""

from itertools import combinations, permutations

import numpy as np
import shapely

from tests.support import output_angles, random_linkage, simulate


def hulls(tracks):
    """For each pose, the hull of some points' tracks."""
    xy = np.array(tracks).T
    return shapely.convex_hull(shapely.multipoints(np.dstack([xy.real, xy.imag])))


def shape_of(space):
    if "circle" in space:
        return shapely.Point(*space["circle"][:2]).buffer(space["circle"][2], 2048)
    if "box" in space:
        (x0, x1), (y0, y1) = space["box"]
        return shapely.box(x0, y0, x1, y1)
    return shapely.Polygon(space["polygon"])


def plates_of(mechanism, carried=None):
    return {k: [p for p in held if p != carried] for k, held in mechanism["links"].items()}


def pins_of(links):
    holders = {p: [k for k in links if p in links[k]] for held in links.values() for p in held}
    return {pin: held for pin, held in holders.items() if held[1:]}


def room_left(space, links, at, width):
    """The least gap between a region's forbidden side and the parts that it is about."""
    what, pins, region = space.get("what", "links"), pins_of(links), shape_of(space)
    if what == "links":
        parts = [(held, width / 2) for link, held in links.items() if link != "ground"]
    else:
        named = {"pins": pins, "pivots": [p for p in pins if "ground" in pins[p]]}
        parts = [([p], 0) for p in (what if isinstance(what, list) else named[what])]
    poses = {"always": slice(None), "first": slice(1), "last": slice(-1, None)}[
        space.get("when", "always")
    ]
    forbidden = region if space["keep"] == "outside" else shapely.box(-1e3, -1e3, 1e3, 1e3) - region
    gaps = []
    for points, radius in parts:
        cores = hulls([at[p][poses] for p in points])
        hit = shapely.intersects(forbidden.buffer(-1e-6), cores).any()
        gaps.append(-1 if hit else shapely.distance(forbidden, cores).min() - radius)
    return min(gaps)


class Stacks:
    def __init__(self, links, at, build):
        self.pins, self.links = pins_of(links), [link for link in links if link != "ground"]
        cores = {link: hulls([at[p] for p in links[link]]) for link in self.links}
        width, need = build["link_width"], build.get("clearance", 0) - 1e-5
        self.rivals = [
            pair
            for pair in combinations(cores, 2)
            if shapely.distance(*map(cores.get, pair)).min() - width < need
        ]
        self.passing = [
            (pin, link)
            for pin in self.pins
            for link in cores
            if link not in self.pins[pin]
            and shapely.distance(cores[link], hulls([at[pin]])).min()
            - (width + build["pin_diameter"]) / 2
            < need
        ]

    def is_clear(self, layers, front=()):
        def ends(pin):
            return [layers.get(link, 99 * (pin in front)) for link in self.pins[pin]]

        return all(layers[a] != layers[b] for a, b in self.rivals) and not any(
            min(ends(pin)) <= layers[link] <= max(ends(pin)) for pin, link in self.passing
        )

    def fewest_layers(self, has_front):
        """By trying every order with every way to cut it into layers."""
        pivots, count = [pin for pin in self.pins if "ground" in self.pins[pin]], len(self.links)
        fronts = [
            f for n in range(len(pivots) if has_front else 1) for f in combinations(pivots, n)
        ]
        for layers in range(1, count + 1):
            for order in permutations(self.links):
                for cuts in combinations(range(1, count), layers - 1):
                    levels = {
                        link: 1 + sum(k >= cut for cut in cuts) for k, link in enumerate(order)
                    }
                    if any(self.is_clear(levels, front) for front in fronts):
                        return layers
        return None


def star(random, centre, radius, count):
    """A simple polygon, most often not convex."""
    turns = (np.arange(count) + random.uniform(0.1, 0.9, count)) / count
    corners = centre + radius * random.uniform(0.55, 1, count) * np.exp(2j * np.pi * turns)
    return np.column_stack([corners.real, corners.imag]).tolist()


def random_space(random, tracks):
    """A housing round the tracks, or an obstacle near them: round, cornered or as thin as foil."""
    points = np.concatenate(tracks)
    middle = points.mean()
    reach, keep = abs(points - middle).max(), random.choice(["inside", "outside", "outside"])
    centre, radius = middle, reach * random.uniform(1.0, 1.6)
    if keep == "outside":
        centre = random.choice(points) + 0.3 * reach * complex(*random.normal(size=2))
        radius = reach * random.uniform(0.03, 0.25)
    along = radius * np.exp(2j * np.pi * random.random())
    foil = centre + along * np.array([-1, 1, 1 + 1e-3j, -1 + 1e-3j])
    shapes = [
        {"circle": [centre.real, centre.imag, radius]},
        {
            "box": [
                [centre.real - radius, centre.real + radius],
                [centre.imag - radius, centre.imag + radius],
            ]
        },
        {"polygon": star(random, centre, 1.3 * radius, random.integers(4, 14))},
        {"polygon": np.column_stack([foil.real, foil.imag]).tolist()},
    ]
    return {
        "keep": str(keep),
        "what": str(random.choice(["links", "links", "pins", "pivots"])),
        "when": str(random.choice(["always"] * 4 + ["first", "last"])),
        **shapes[random.integers(3 + (keep == "outside"))],
    }


def random_machine(random):
    """A timed target that some linkage follows, with regions near that linkage, and [build]."""
    task = str(random.choice(["function", "path", "motion"]))
    linkage = str(random.choice(["four-bar", "four-bar", "watt-2", "stephenson-3"]))
    mechanism = random_linkage(random, linkage, task != "function")
    inputs = np.linspace(0, random.choice([120, 200, 330]), 8)
    at, angles = (
        simulate(mechanism, inputs)[0],
        np.unwrap(output_angles(mechanism, inputs), period=360),
    )
    if task == "function":
        target = {"table": np.column_stack([inputs, angles]).tolist()}
    else:
        columns = [at["P"].real, at["P"].imag, angles][: 2 + (task == "motion")]
        target = {"points": np.column_stack(columns).tolist(), "timing": inputs.tolist()}
    width = random.uniform(0.02, 0.15)
    build = {
        "link_width": width,
        "pin_diameter": width / 2,
        "clearance": random.choice([0, width / 8]).item(),
    }
    build |= [{}, {}, {"frame": "both"}, {"max_layers": 3}][random.integers(4)]
    return {
        "task": task,
        "linkage": linkage,
        "target": [target] if task == "function" else target,
        "space": [random_space(random, list(at.values())) for _ in range(random.integers(1, 4))],
        "build": build,
        "constraints": {"min_transmission_angle": 20, "link_length": [0.15, 4]},
    }
