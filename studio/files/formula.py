"""Formulas in x. They are parsed to a tree and computed with NumPy, never run as Python."""

import ast
import re
import warnings
from collections.abc import Callable

import numpy as np

from studio.arrays import Floats
from studio.errors import InputError, suggest
from studio.files import limits
from studio.files.text import TYPOGRAPHY

_FUNCTIONS: dict[str, Callable[[Floats], Floats]] = {
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "sind": lambda angle: np.sin(np.radians(angle)),
    "cosd": lambda angle: np.cos(np.radians(angle)),
    "tand": lambda angle: np.tan(np.radians(angle)),
    "exp": np.exp,
    "log": np.log,
    "log2": np.log2,
    "log10": np.log10,
    "sqrt": np.sqrt,
    "abs": np.abs,
}
_CONSTANTS = {"pi": np.pi, "e": np.e}
_OPERATORS: dict[type, Callable[[Floats, Floats], Floats]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
}
_SIGNS = str.maketrans(
    {"^": "**", "×": "*", "·": "*", "÷": "/", "π": "pi", "²": "**2", "³": "**3", "\n": " "}
)
_GRAMMAR = "Use numbers with a decimal point, x, + - * / ^, brackets and functions such as sind(x)."


def compute(formula: str, x: Floats) -> Floats:
    """The formula's value at each x."""
    if len(formula) > limits.FORMULA_LENGTH:
        raise InputError(f"is longer than {limits.FORMULA_LENGTH} characters. Use a table.")
    text = formula.translate(TYPOGRAPHY).translate(_SIGNS).strip().lower()
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(text, mode="eval")
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        remedy = "Write * for a product." if re.search(r"[\d)]\s*[a-z(]", text) else ""
        raise InputError(f"{formula[:60]!r} is not a formula. {remedy or _GRAMMAR}") from None
    with np.errstate(all="ignore"):
        values = _value(tree.body, x, 0)
    if np.any(abs(values) > limits.MAGNITUDE):
        raise InputError(f"exceeds {limits.MAGNITUDE:g}. Check the formula and its input range.")
    return values


def _value(node: ast.expr, x: Floats, depth: int) -> Floats:
    if depth > limits.FORMULA_DEPTH:
        raise InputError(f"is nested more than {limits.FORMULA_DEPTH} deep. Use a table.")
    match node:
        case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
            values = np.full(x.shape, float(number) if number < 1e308 else np.inf)
        case ast.Name(id="x"):
            values = x.astype(float)
        case ast.Name(id=name) if name in _CONSTANTS:
            values = np.full(x.shape, _CONSTANTS[name])
        case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
            values = _value(operand, x, depth + 1) * (-1 if isinstance(sign, ast.USub) else 1)
        case ast.BinOp(left=one, op=operator, right=other) if type(operator) in _OPERATORS:
            values = _OPERATORS[type(operator)](
                _value(one, x, depth + 1), _value(other, x, depth + 1)
            )
        case ast.Call(func=ast.Name(id=name), args=[argument], keywords=[]) if name in _FUNCTIONS:
            values = _FUNCTIONS[name](_value(argument, x, depth + 1))
        case ast.Name(id=name) | ast.Call(func=ast.Name(id=name)):
            if name in _FUNCTIONS:
                raise InputError(f"{name} takes one value. Write it as {name}(x).")
            raise InputError(
                f"'{name}' is not known. {suggest(name, ['x', *_CONSTANTS, *_FUNCTIONS])}"
            )
        case _:
            raise InputError(f"has something that is not arithmetic. {_GRAMMAR}")
    if not np.isfinite(values).all():
        where = x[~np.isfinite(values)][0]
        raise InputError(
            f"is infinite or undefined at x = {where:g}. Change it or its input range."
        )
    return values
