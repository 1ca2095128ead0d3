"""The slider-rocker's design equations.

The rocker swings h1 to the right of the vertical and h2 to the left. The rod runs from its tip
to a slider on the left. Its tilt is positive where the tip is above the guide.
"""

import math
from typing import NamedTuple

import numpy as np

from studio.core.arrays import Floats
from studio.core.errors import InputError
from studio.tasks.slider_rocker.keys import Cycle


class Dimensions(NamedTuple):
    rocker: Floats
    rod: Floats
    h1: Floats
    guide_height: Floats  # on the return


def complete(cycle: Cycle, rod: Floats, h1: Floats, return_tilt: Floats) -> Dimensions:
    """Solve for the rocker that gives the stroke, so that no search has an equality to meet.

    `return_tilt` is the rod's, on the return, with the rocker vertical.
    """
    sides = np.radians([h1, cycle.swing - h1])
    drop, chord, sags = (
        rod * np.sin(np.radians(return_tilt)),
        np.sin(sides).sum(axis=0),
        1 - np.cos(sides),
    )
    low, high, rocker = np.zeros(len(rod)), (cycle.stroke + rod) / chord, cycle.stroke / chord
    for _ in range(80):
        heights = drop - rocker * sags
        runs = np.sqrt(np.maximum(rod**2 - heights**2, 1e-18 * rod**2))
        excess = rocker * chord - runs[0] + runs[1] - cycle.stroke
        if abs(excess).max(initial=0) < 1e-14 * (cycle.stroke + rod.max(initial=0)):
            break
        low, high = np.where(excess < 0, rocker, low), np.where(excess < 0, high, rocker)
        gains = np.where(abs(heights) < rod, heights * sags / runs, 0)
        newton = rocker - excess / np.maximum(chord - gains[0] + gains[1], 1e-12)
        rocker = np.where((low <= newton) & (newton <= high), newton, (low + high) / 2)
    return Dimensions(rocker, rod, h1, rocker - drop)


def least_rise(cycle: Cycle) -> float:
    """The rod times the sine of its largest tilt, in the symmetric design: no other has less."""
    return (cycle.lift + cycle.stroke / 2 * math.tan(math.radians(cycle.swing / 4))) / 2


def _stroke_excess(cycle: Cycle, most: float, least: float, wider: float) -> float:
    """The return stroke's excess, when the wider side swings `wider`. Angles are in radians."""
    swing, sines = math.radians(cycle.swing), (math.sin(most), math.sin(least))
    rod = cycle.lift / (sines[0] + sines[1])
    rocker = rod * (sines[0] - sines[1]) / (1 - math.cos(wider))
    other = sines[0] - rocker * (1 - math.cos(swing - wider)) / rod
    slant = rod * (math.cos(least) - math.sqrt(max(1 - other**2, 0)))
    chord = rocker * (math.sin(wider) + math.sin(swing - wider))
    return chord + (slant if cycle.case == "h1<h2" else -slant) - cycle.stroke


def direct(cycle: Cycle, max_tilt: float) -> tuple[float, float]:
    """The rod and h1 of the paper's synthesis, where both peaks of tilt equal the limit."""
    from scipy.optimize import brentq

    most, swing = math.radians(max_tilt), math.radians(cycle.swing)
    rod = least_rise(cycle) / math.sin(most)
    if cycle.min_rod_tilt is None:
        return rod, cycle.swing / 2
    least = math.radians(cycle.min_rod_tilt)
    if -most < least < most:
        sides = np.linspace(swing / 2, swing, 200)  # a wide swing can have several roots
        excess = np.array([_stroke_excess(cycle, most, least, side) for side in sides])
        for k in np.flatnonzero(excess[:-1] * excess[1:] <= 0)[:1]:
            wider = brentq(
                lambda side: _stroke_excess(cycle, most, least, side),
                sides[k],
                sides[k + 1],
                xtol=1e-15,
            )
            h1 = swing - wider if cycle.case == "h1<h2" else wider
            return cycle.lift / (math.sin(most) + math.sin(least)), math.degrees(h1)
    symmetric = math.asin(cycle.lift / rod - math.sin(most))
    lowest = -most * (1 - 1e-9)
    if _stroke_excess(cycle, most, lowest, swing) > 0:
        lowest = brentq(lambda tilt: _stroke_excess(cycle, most, tilt, swing), lowest, most)
    low, high = sorted(map(math.degrees, (lowest, symmetric)))
    cause = (
        "the rocker would not reach the vertical"
        if least < symmetric
        else "the stroke would fall short"
    )
    raise InputError(
        f"target.min_rod_tilt: at {cycle.min_rod_tilt:g}°, {cause}. "
        f"With case {cycle.case}, choose from {low:.3f}° to {high:.3f}°."
    )
