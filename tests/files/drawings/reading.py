"""What the tests of drawings share."""

from pathlib import Path

import numpy as np
import shapely

from studio.files.drawings.keys import DrawingKeys
from studio.files.drawings.reading import OpenDrawing


def opened(file, problem_unit="mm", **keys):
    return OpenDrawing(DrawingKeys.read({"file": str(file), **keys}), Path(), problem_unit)


def curve_of(file, problem_unit="mm", **keys):
    return opened(file, problem_unit, **keys).curve()


def extent(points):
    return [points.real.min(), points.real.max(), points.imag.min(), points.imag.max()]


def farthest(points, lines):
    """Of any point from the nearest of the lines, by Shapely."""
    sides = [np.stack([line[:-1], line[1:]], axis=1) for line in lines]
    sides = np.concatenate(sides).view(float).reshape(-1, 2, 2)
    places = shapely.points(points.real, points.imag)
    return (
        shapely.STRtree(shapely.linestrings(sides))
        .query_nearest(places, return_distance=True)[1]
        .max()
    )
