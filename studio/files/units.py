"""Units of length."""

import numpy as np

from studio.core.arrays import Complexes

_INCH, _SURVEY_INCH = 25.4, 100_000 / 3937
# The units of a problem, then those of SVG, and then the rest of those that DXF defines.
MILLIMETRES = {
    "mm": 1.0,
    "cm": 10.0,
    "m": 1000.0,
    "in": _INCH,
    "px": _INCH / 96,
    "pt": _INCH / 72,
    "pc": _INCH / 6,
    "q": 0.25,
    "ft": 12 * _INCH,
    "yd": 36 * _INCH,
    "mile": 63_360 * _INCH,
    "mil": 1e-3 * _INCH,
    "microinch": 1e-6 * _INCH,
    "angstrom": 1e-7,
    "nm": 1e-6,
    "um": 1e-3,
    "dm": 100.0,
    "dam": 1e4,
    "hm": 1e5,
    "km": 1e6,
    "gigametre": 1e12,
    "au": 1.495978707e14,
    "light-year": 9.4607304725808e18,
    "parsec": 3.0856775814913673e19,
    "survey-in": _SURVEY_INCH,
    "survey-ft": 12 * _SURVEY_INCH,
    "survey-yd": 36 * _SURVEY_INCH,
    "survey-mile": 63_360 * _SURVEY_INCH,
}


def extent_of(points: Complexes, unit: str | None) -> str:
    """How far some points reach, in words."""
    x, y = points.real, points.imag
    ends = np.array([x.min(), x.max(), y.min(), y.max()])
    size = max(np.ptp(x), np.ptp(y)) or 1
    ends = ends.round(4 - int(np.floor(np.log10(size)))) + 0.0  # five digits of its size
    reach = "from {:.12g} to {:.12g} in x and {:.12g} to {:.12g} in y".format(*ends)
    return f"{reach} ({unit or 'no unit is stated'})"
