"""What Numba is told: our settings, and the meaning of structs, `call`, `fused` and `larger`."""

# mypy: allow-untyped-decorators, allow-subclassing-any

import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from hashlib import sha256
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cpu, event
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.np.arrayobj import populate_array

from studio.core.jit.declarations import (
    UNREGISTERED,
    WHEN_COMPILING,
    StructLayout,
    call,
    fused,
    larger,
)

_OPTIONS = {
    "error_model": "numpy",
    # Strict arithmetic: a function is optimised again in each caller, and a run that
    # compiles would get other bits, and so other trials, than one that loads the cache.
    "fastmath": False,
    "no_cfunc_wrapper": True,
}
# Reference counts are atomic, and cost more than a short loop over poses. This option is private.
if hasattr(cpu.CPUTargetOptions, "_nrt"):
    _OPTIONS["_nrt"] = False
_registering = threading.Lock()  # so that no thread compiles while another holds back a helper
_WORD = ir.IntType(64)
_SCALARS = {"?": types.boolean, "q": types.int64, "d": types.float64}


class _Notice(event.Listener):
    """Says, once, why the first run waits."""

    given = False

    def on_start(self, started: Any) -> None:
        if not str(started.data["dispatcher"].py_func.__module__).startswith("studio."):
            return
        for listener in WHEN_COMPILING:
            listener()
        if not self.given:
            self.given = True
            is_kept = hasattr(getattr(started.data["dispatcher"], "_cache", None), "is_filled")
            often = ", just this once..." if is_kept else ". They can't be kept for the next run."
            print(f"Compiling the kinematics for this machine{often}", file=sys.stderr)

    def on_end(self, ended: Any) -> None:
        return


event.register("numba:compile", _Notice())


def dispatcher_of(function: Callable[..., Any]) -> Any:
    with _registering:
        while UNREGISTERED:
            helper, options = UNREGISTERED.pop()
            extending.register_jitable(**_OPTIONS | options)(helper)
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    # If no folder is writable, or Numba has changed its private parts, each process compiles.
    with suppress(Exception):
        from studio.core.jit.cache import KernelCache

        if hasattr(dispatcher, "_cache"):
            dispatcher._cache = KernelCache(function)
    return dispatcher


class StructType(types.Type):
    def __init__(self, shape: StructLayout) -> None:
        self.shape = shape
        super().__init__(f"Struct{sha256(repr(shape).encode()).hexdigest()[:12]}")

    def field(self, wanted: str) -> tuple[int, Any]:
        """The word at which a field starts, and its type."""
        word = 0
        for name, kind, dimensions in self.shape:
            if name == wanted and dimensions:
                return word, types.Array(numba.from_dtype(np.dtype(kind)), dimensions, "C")
            if name == wanted:
                return word, _SCALARS[kind] if isinstance(kind, str) else struct_type(kind)
            word += 1 + dimensions
        return word, None


struct_type = cache(StructType)


@extending.register_model(StructType)
class _StructModel(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, kind: StructType) -> None:
        super().__init__(manager, kind, _WORD)


@extending.unbox(StructType)
def _unbox(kind: StructType, value: Any, c: Any) -> Any:
    pointer = c.pyapi.object_getattr_string(value, "_pointer")
    word = c.pyapi.long_as_longlong(pointer)
    c.pyapi.decref(pointer)
    return extending.NativeValue(word)


@infer_getattr
class _Fields(AttributeTemplate):
    key = StructType

    def generic_resolve(self, kind: StructType, name: str) -> Any:
        return kind.field(name)[1]


@extending.lower_getattr_generic(StructType)
def _read_field(context: Any, builder: Any, kind: StructType, pointer: Any, name: str) -> Any:
    start, field = kind.field(name)

    def word(k: int) -> Any:
        loaded = builder.load(
            builder.gep(builder.inttoptr(pointer, _WORD.as_pointer()), [_WORD(start + k)])
        )
        # A struct never changes, so a loop may read its fields once, and then vectorise.
        loaded.set_metadata("invariant.load", builder.module.add_metadata([]))
        return loaded

    if not isinstance(field, types.Array):
        convert = builder.trunc if field == types.boolean else builder.bitcast
        return convert(word(0), context.get_value_type(field))
    array, item = context.make_array(field)(context, builder), context.get_data_type(field.dtype)
    shape, strides = [word(1 + k) for k in range(field.ndim)], [_WORD(context.get_abi_sizeof(item))]
    for length in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], length))
    populate_array(
        array, builder.inttoptr(word(0), item.as_pointer()), shape, strides, strides[-1], None
    )
    return array._getvalue()


@extending.type_callable(call)
def _type_call(context: Any) -> Any:
    return lambda address, struct: types.none


@extending.lower_builtin(call, types.int64, types.Any)
def _lower_call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    form = context.call_conv.get_function_type(types.none, [types.int64])
    callee = builder.inttoptr(values[0], form.as_pointer())
    callee.args = [ir.Value() for _ in form.args]  # the convention looks at them for their types
    for argument, kind in zip(callee.args, form.args, strict=True):
        argument.type = kind
    context.call_conv.call_function(builder, callee, types.none, [types.int64], values[1:])
    return context.get_dummy_value()


@extending.type_callable(fused)
def _type_fused(context: Any) -> Any:
    return lambda a, b, c: types.float64


@extending.lower_builtin(fused, *[types.float64] * 3)
def _lower_fused(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    kind = values[0].type
    form = ir.FunctionType(kind, [kind] * 3)
    return builder.call(builder.module.declare_intrinsic("llvm.fmuladd", [kind], form), values)


@extending.type_callable(larger)
def _type_larger(context: Any) -> Any:
    return lambda a, b: types.float64


@extending.lower_builtin(larger, types.float64, types.float64)
def _lower_larger(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    kind = values[0].type
    function = builder.module.declare_intrinsic(
        "llvm.maxnum", [kind], ir.FunctionType(kind, [kind] * 2)
    )
    return builder.call(function, values, fastmath=("nnan", "nsz"))
