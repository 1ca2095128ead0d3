"""Numbers and arrays that kernels read by name, through one pointer."""

import struct
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from studio.core.jit.declarations import StructLayout

_CODES = {bool: "?", int: "q", float: "d"}


@dataclass(frozen=True, eq=False)
class Struct:
    """Subclass this as a frozen dataclass of bools, ints, floats, C arrays and other structs.

    In memory, each field is a word; an array is its address and then its dimensions.
    """

    def __post_init__(self) -> None:
        shape, codes, words = [], [], []
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                assert value.flags.c_contiguous, name
                shape.append((name, value.dtype.char, value.ndim))
                codes.append("q" * (1 + value.ndim))
                words += [value.__array_interface__["data"][0], *value.shape]
            elif isinstance(value, Struct):
                shape.append((name, value._shape, 0))
                codes.append("q")
                words.append(value.pointer)
            else:
                shape.append((name, code := _CODES[type(value)], 0))
                codes.append("d" if code == "d" else "q")
                words.append(value)
        memory = np.frombuffer(struct.pack("".join(codes), *words), np.int64)
        vars(self).update(
            _shape=tuple(shape), _memory=memory, _pointer=memory.__array_interface__["data"][0]
        )

    @property
    def pointer(self) -> int:
        return int(vars(self)["_pointer"])

    @property
    def _shape(self) -> StructLayout:
        shape: StructLayout = vars(self)["_shape"]
        return shape

    @cached_property
    def _numba_type_(self) -> Any:
        from studio.core.jit.backend import struct_type

        return struct_type(self._shape)
