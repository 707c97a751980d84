"""Eight numbers that a kernel treats as one, and keeps in vector registers.

Numba vectorises long loops well, but not the short ones over a few weightings that a sweep is made of.
In a kernel, `pack + pack` and `number * pack` work place by place, and the functions below do what
their Python bodies say.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, models, register_model

from engine.arrays import Floats

WIDTH = 8
Pack = Floats


def load(array: Floats, index: int) -> Pack:
    """Pack number `index` of a flat array."""
    return array[index * WIDTH :][:WIDTH].copy()


def store(array: Floats, index: int, pack: Pack) -> None:
    """Overwrite pack number `index` of a flat array."""
    array[index * WIDTH :][:WIDTH] = pack


def repeat(value: float) -> Pack:
    """A pack of one number."""
    return np.full(WIDTH, value)


def lesser(one: Pack, other: Pack) -> Pack:
    """The smaller number at each place."""
    return np.minimum(one, other)


def greater(one: Pack, other: Pack) -> Pack:
    """The larger number at each place."""
    return np.maximum(one, other)


_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


class _PackType(types.Type):  # type: ignore[misc]
    pass


_PACK = _PackType("pack")
_FLAT = types.float64[::1]
register_model(_PackType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _define(
    function: Callable[..., Any], result: Any, arguments: tuple[Any, ...], emit: Callable[..., Any]
) -> None:
    """Teach Numba a function. `emit` gets the context, the IR builder and the arguments."""

    def fits(given: Any, wanted: Any) -> bool:
        return bool(given == wanted or (wanted == types.intp and isinstance(given, types.Integer)))

    class Template(AbstractTemplate):  # type: ignore[misc]
        def generic(self, given: tuple[Any, ...], _: Any) -> Any:
            if len(given) == len(arguments) and all(map(fits, map(types.unliteral, given), arguments)):
                return result(*arguments)
            return None

    infer_global(function)(Template)
    lower_builtin(function, *arguments)(lambda context, builder, _, values: emit(context, builder, *values))


def _address(context: Any, builder: Any, array: Any, index: Any) -> Any:
    data = context.make_array(_FLAT)(context, builder, array).data
    return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [index])


def _store(context: Any, builder: Any, array: Any, index: Any, pack: Any) -> Any:
    builder.store(pack, _address(context, builder, array, index), align=8)
    return context.get_dummy_value()


def _repeat(_: Any, builder: Any, value: Any) -> Any:
    one = builder.insert_element(_VECTOR(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(one, one, ir.VectorType(ir.IntType(32), WIDTH)(None))


_define(
    load, _PACK, (_FLAT, types.intp), lambda c, b, array, index: b.load(_address(c, b, array, index), align=8)
)
_define(store, types.none, (_FLAT, types.intp, _PACK), _store)
_define(repeat, _PACK, (types.float64,), _repeat)
_define(lesser, _PACK, (_PACK, _PACK), lambda _, b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y))
_define(greater, _PACK, (_PACK, _PACK), lambda _, b, x, y: b.select(b.fcmp_ordered(">", x, y), x, y))
_define(operator.add, _PACK, (_PACK, _PACK), lambda _, b, x, y: b.fadd(x, y))
_define(operator.mul, _PACK, (types.float64, _PACK), lambda c, b, x, y: b.fmul(_repeat(c, b, x), y))
