"""The functions that a formula may call: those of a calculator, a spreadsheet or MATLAB."""

from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import numpy as np

from studio.core.arrays import Floats


class Function(NamedTuple):
    call: Callable[..., Floats]
    form: str = "x"  # how its values are written
    counts: range = range(1, 2)


def _of_degrees(function: Callable[[Floats], Floats]) -> Function:
    return Function(lambda angle: function(np.radians(angle)))


def _in_degrees(function: Function) -> Function:
    return function._replace(call=lambda *values: np.degrees(function.call(*values)))


def _round(x: Floats, places: Floats | float = 0.0) -> Floats:
    """Halves go away from zero, as on a calculator."""
    return np.asarray(np.copysign(np.floor(abs(x) * 10.0**places + 0.5), x) / 10.0**places)


_TWO, _SEVERAL = range(2, 3), range(2, 100)
_RATIOS: dict[str, Callable[[Floats], Floats]] = {
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "cot": lambda angle: np.cos(angle) / np.sin(angle),
    "sec": lambda angle: 1 / np.cos(angle),
    "csc": lambda angle: 1 / np.sin(angle),
}
_ANGLES = {
    "asin": Function(np.arcsin),
    "acos": Function(np.arccos),
    "atan": Function(np.arctan),
    "acot": Function(lambda ratio: np.arctan(1 / ratio)),
    "asec": Function(lambda ratio: np.arccos(1 / ratio)),
    "acsc": Function(lambda ratio: np.arcsin(1 / ratio)),
    "atan2": Function(np.arctan2, "y, x", _TWO),
}
_PLAIN = "sinh cosh tanh exp log2 log10 sqrt cbrt abs sign floor ceil trunc radians degrees"

FUNCTIONS: dict[str, Function] = {
    **{name: Function(ratio) for name, ratio in _RATIOS.items()},
    **{f"{name}d": _of_degrees(ratio) for name, ratio in _RATIOS.items()},
    **_ANGLES,
    **{f"{name}d": _in_degrees(angle) for name, angle in _ANGLES.items()},
    **{name: Function(getattr(np, name)) for name in _PLAIN.split()},
    "asinh": Function(np.arcsinh),
    "acosh": Function(np.arccosh),
    "atanh": Function(np.arctanh),
    "ln": Function(np.log),
    "log": Function(lambda x, base=np.e: np.log(x) / np.log(base), "x", range(1, 3)),
    "pow": Function(np.power, "x, n", _TWO),
    "mod": Function(np.mod, "x, n", _TWO),
    "hypot": Function(np.hypot, "x, y", _TWO),
    "round": Function(_round, "x", range(1, 3)),
    "min": Function(lambda *values: reduce(np.minimum, values), "a, b", _SEVERAL),
    "max": Function(lambda *values: reduce(np.maximum, values), "a, b", _SEVERAL),
}
ALIASES = {
    **{f"arc{name[1:]}": name for name in FUNCTIONS if name[0] == "a" and name != "abs"},
    **{"cosec": "csc", "tg": "tan", "ctg": "cot", "arctg": "atan", "lg": "log10", "sgn": "sign"},
    **{"power": "pow", "int": "floor", "ceiling": "ceil", "fabs": "abs", "fix": "trunc"},
    **{"deg2rad": "radians", "rad2deg": "degrees", "minimum": "min", "maximum": "max"},
}
