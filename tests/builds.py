"""Linkages that are built with errors and play, and solved without any of the studio's code.

Each link has a shift and a turn from the drawing, which Newton's method finds for all builds at once.
"""

import numpy as np


class Builds:
    """With `count` 0, it is one exact build."""

    def __init__(self, mechanism, count=0, length=0, pivot=0, play=0, seed=0):
        self.file, self.links = mechanism, mechanism["links"]
        self.drawn = {name: complex(*xy) for name, xy in mechanism["points"].items()}
        self.moving = [link for link in self.links if link != "ground"]
        self.size = max(abs(a - b) for a in self.drawn.values() for b in self.drawn.values())
        self.drive = {"sense": 1, "value": 0, **mechanism["input"]}
        random, shape = np.random.default_rng(seed), (max(count, 1), 1)

        def within(size):
            return random.uniform(-size, size, shape)

        def loose():
            return play / 2 * np.exp(1j * within(np.pi))

        self.holes, self.plays = {}, {}
        for link, points in self.links.items():
            for k, point in enumerate(points):
                if link == "ground":
                    error = within(pivot) + 1j * within(pivot)
                elif k:
                    along = np.sign(self.drawn[points[1]] - self.drawn[points[0]])
                    error = along * (within(length) + 1j * within(length) * (k > 1))
                else:
                    error = np.zeros(shape)
                is_pin = len(self.holders(point)) > 1 or point in self.drive.get("between", ())
                self.holes[link, point] = self.drawn[point] + error
                self.plays[link, point] = loose() * (link != "ground" and is_pin)
        self.eyes = (loose() + loose()).real
        self.gaps = {name: loose().real for name in mechanism.get("sliders", {})}

    def holders(self, point):
        return [link for link, points in self.links.items() if point in points]

    def turn(self, q, link):
        return 0 * q[..., 0] if link == "ground" else q[..., 3 * self.moving.index(link) + 2]

    def carried(self, q, link, place):
        if link == "ground":
            return place + 0 * q[..., 0]
        x, y, turn = np.moveaxis(q[..., 3 * self.moving.index(link) :][..., :3], -1, 0)
        return x + 1j * y + np.exp(1j * turn) * place

    def pin(self, q, point, link=None):
        link = link or self.holders(point)[0]
        return self.carried(q, link, self.holes[link, point] + self.plays[link, point])

    def slid(self, q, name):
        """Along the guide, and across it."""
        slider = self.file["sliders"][name]
        link, guide = slider["link"], slider.get("guide", "ground")
        point = slider.get("point") or self.links[link][0]
        if "along" in slider:
            axis = np.sign(self.drawn[slider["along"][1]] - self.drawn[slider["along"][0]])
        else:
            axis = np.exp(1j * np.radians(slider["angle"]))
        moved = self.carried(q, link, self.drawn[point]) - self.carried(q, guide, self.drawn[point])
        own = ((self.holes[link, point] - self.drawn[point]) / axis).real
        return moved / axis / np.exp(1j * self.turn(q, guide)) + own

    def reading(self, q, port):
        if "between" in port:
            a, b = port["between"]
            moved = abs(self.pin(q, a) - self.pin(q, b)) - abs(self.drawn[a] - self.drawn[b])
        elif "slider" in port:
            moved = self.slid(q, port["slider"]).real
        elif "along" in port:
            way = np.exp(1j * np.radians(port["along"]))
            moved = ((self.pin(q, port["point"]) - self.drawn[port["point"]]) / way).real
        else:
            base = self.turn(q, port.get("relative_to", "ground"))
            moved = np.degrees(self.turn(q, port["link"]) - base)
        return port.get("value", 0) + port.get("sense", 1) * moved

    def misses(self, q, inputs):
        rows = [self.reading(q, self.drive) - inputs + self.eyes * ("between" in self.drive)]
        for point in self.drawn:
            first, *others = (self.pin(q, point, link) for link in self.holders(point))
            rows += [part(other - first) for other in others for part in (np.real, np.imag)]
        for name, slider in self.file.get("sliders", {}).items():
            turned = self.turn(q, slider["link"]) - self.turn(q, slider.get("guide", "ground"))
            rows += [self.slid(q, name).imag - self.gaps[name], turned]
        return np.stack(rows, axis=-1)

    def settled(self, q, inputs):
        steps = 1e-7 * np.diag(np.tile([self.size, self.size, 1], len(self.moving)))
        for _ in range(12):
            misses = self.misses(q, inputs)
            if abs(misses).max() < 1e-11 * max(self.size, 100):
                return q
            slopes = [(self.misses(q + step, inputs) - misses) / step.sum() for step in steps]
            q = q - np.linalg.solve(np.stack(slopes, axis=-1), misses[..., None])[..., 0]
        raise ArithmeticError("some build doesn't close")

    def poses(self, inputs):
        """(build, input, coordinate)."""
        exact, start, inputs = Builds(self.file), self.drive["value"], np.asarray(inputs, float)
        q = np.zeros((1, len(inputs), 3 * len(self.moving)))
        for share in np.linspace(0, 1, 91)[1:]:
            q = exact.settled(q, start + share * (inputs - start))
        return self.settled(np.repeat(q, len(self.eyes), axis=0), inputs)

    def outputs(self, inputs, angle_length=0):
        """(build, input, part): a reading; or x and y, and then the arc of a body's angle."""
        q, output = self.poses(inputs), self.file["output"]
        if "point" not in output or "along" in output:
            return self.reading(q, output)[..., None]
        place = self.pin(q, output["point"])
        arc = [angle_length * self.turn(q, output["link"])] if angle_length else []
        return np.stack([place.real, place.imag, *arc], axis=-1)
