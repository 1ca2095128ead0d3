"""The side of each pin on which its name is written."""

import numpy as np

from studio.core.arrays import Complexes
from studio.geometry.polylines import distances
from studio.reports.scene import Scene

SIDES = np.exp(0.25j * np.pi * np.array([1, 3, -1, -3, 0, 4, 2, -2]))  # the most usual first
LETTER = 0.028  # of the picture's longer side: about the size of one
MOST_LABELS = 60  # with more, no choice would help
_OBSTACLES = "plate", "bar", "arrow", "line"


def _letters(pin: complex, count: int, size: float) -> Complexes:
    """(side, letter): about where each would be."""
    steps = np.arange(count) - (count - 1) / 2 * (1 - np.sign(SIDES.real.round(9)))[:, None]
    return np.asarray(pin + size * (SIDES[:, None] + 0.6 * steps))


def label_sides(scene: Scene) -> list[complex]:
    """For each shape, the direction in which its name has most room in the first frame."""
    sides = [complex(SIDES[0])] * len(scene.shapes)
    pins = {k: s for k, s in enumerate(scene.shapes) if s.kind in ("pin", "pivot") and s.name}
    if not 0 < len(pins) <= MOST_LABELS:
        return sides
    low, high = scene.box
    size = LETTER * max((high - low).real, (high - low).imag)
    names = [_letters(s.at(0)[0], min(len(s.name), 12), size) for s in pins.values()]
    places = np.concatenate([letters.ravel() for letters in names])
    clear = np.full(len(places), size)
    for shape in scene.shapes:
        if shape.kind in _OBSTACLES and len(corners := shape.at(0)) > 1:
            gaps = distances(places, np.append(corners, corners[: shape.kind == "plate"]))
            clear = np.minimum(clear, gaps + 0.4 * size * (shape.kind == "line"))  # it is thin
    centres = np.array([s.at(0)[0] for s in pins.values()])
    taken = [s.at(0)[0] - 0.7j * size for s in pins.values() if s.kind == "pivot"]  # its stand
    ends = np.cumsum([letters.size for letters in names])[:-1]
    for k, pin, letters, own in zip(pins, centres, names, np.split(clear, ends), strict=True):
        # Beside another pin, a name would seem to be that pin's.
        rooms = [own.reshape(letters.shape)]
        for others, margin in (centres[centres != pin], size), (np.array(taken), 0.25 * size):
            rooms.append(abs(letters[..., None] - others).min(axis=2, initial=np.inf) - margin)
        room = np.min(rooms, axis=(0, 2))
        best = int(np.minimum(room, 0.7 * size).argmax())
        sides[k] = complex(SIDES[best])
        taken += list(letters[best])
    return sides


def anchoring(side: complex) -> str:
    """Which end of a name is nearest its pin, in SVG's words."""
    return "start" if side.real > 0.1 else "end" if side.real < -0.1 else "middle"
