"""Compiled functions. Numba is imported only when one is first called.

Kernels never allocate: their callers bring the arrays, most of them in a `Struct`. A kernel can
`call` another by its address, so that each is compiled and cached alone, and only if it is used.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar, cast

import numpy as np

from studio.core.jit.declarations import UNREGISTERED
from studio.core.jit.declarations import call as call
from studio.core.jit.declarations import fused as fused
from studio.core.jit.declarations import larger as larger

Function = TypeVar("Function", bound=Callable[..., Any])

# For each literal that a function is passed, Numba compiles another copy of it.
ZERO, YES, NO = cast(int, np.int64(0)), cast(bool, np.True_), cast(bool, np.False_)


class Kernel:
    """A function that Python calls. It is cached on disk, and releases the GIL."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function, self.__module__ = function, function.__module__
        self.addresses: dict[object, int] = {}

    @cached_property
    def dispatcher(self) -> Any:
        from studio.core.jit.backend import dispatcher_of

        return dispatcher_of(self.function)

    @property
    def _numba_type_(self) -> Any:
        return self.dispatcher._numba_type_

    def __call__(self, *arguments: Any) -> Any:
        return self.dispatcher(*arguments)

    def __reduce__(self) -> str:
        return self.function.__name__

    def address(self, struct: Any) -> int:
        """Of its machine code, for a kernel whose one argument is a struct like this."""
        if (kind := struct._numba_type_) not in self.addresses:
            self.dispatcher.compile((kind,))
            compiled = self.dispatcher.overloads[kind,]
            name = compiled.fndesc.llvm_func_name
            self.addresses[kind] = compiled.library.get_pointer_to_function(name)
        return self.addresses[kind]


def kernel(function: Function) -> Function:
    return cast(Function, Kernel(function))


def address_of(function: Callable[..., None], struct: Any) -> int:
    return cast(Kernel, function).address(struct)


def _helper(**options: Any) -> Callable[[Function], Function]:
    def mark(function: Function) -> Function:
        UNREGISTERED.append((function, options))
        return function

    return mark


# Only kernels call these. An inline one must dissolve into a loop for the loop to vectorise.
subroutine, inline = _helper(), _helper(forceinline=True)
# Its sums may be reordered, and so vectorise.
summing = _helper(forceinline=True, fastmath={"reassoc", "contract"})


@inline
def smaller(a: float, b: float) -> float:
    return -larger(-a, -b)
