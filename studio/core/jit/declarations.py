"""What the compiler must be told of, declared without importing it."""

from collections.abc import Callable
from typing import Any

# A field's name, its kind (a code for `struct`, an array's dtype, or a `StructLayout`) and its dimensions.
StructLayout = tuple[tuple[str, Any, int], ...]
# Functions that only kernels call, with their options, until the compiler is told of them.
UNREGISTERED: list[tuple[Callable[..., Any], dict[str, Any]]] = []
WHEN_COMPILING: list[Callable[[], None]] = []  # for a front end that has no terminal to be told on


def fused(a: float, b: float, c: float) -> float:
    """a b + c, as one instruction where the processor has it."""
    return a * b + c


def larger(a: float, b: float) -> float:
    """Of two finite numbers. Unlike `max`, it lets a loop vectorise."""
    return max(a, b)


def call(address: int, struct: object) -> None:
    """Run the kernel at an address on a struct, or on the struct at a `pointer`."""
    raise NotImplementedError("only kernels can call by address")
