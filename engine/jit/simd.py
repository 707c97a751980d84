"""Eight numbers that a kernel treats as one, and keeps in vector registers.

Numba vectorises long loops well, but not the short ones over a few weightings that a sweep is made of.
In a kernel, `+`, `-`, `*` and `/` between packs, and `number * pack`, work place by place. The functions
below do what their Python bodies say.
"""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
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


def load_at(array: Floats, start: int) -> Pack:
    """The pack that begins at any place of a flat array."""
    return array[start:][:WIDTH].copy()


def store_at(array: Floats, start: int, pack: Pack) -> None:
    """Overwrite the pack that begins at any place of a flat array."""
    array[start:][:WIDTH] = pack


def leading(count: int, pack: Pack, filler: float) -> Pack:
    """The first numbers of a pack, and then the filler."""
    return np.where(np.arange(WIDTH) < count, pack, filler)


def total(pack: Pack) -> float:
    """The sum of the numbers."""
    return float(pack.sum())


def greatest(pack: Pack) -> float:
    """The largest of the numbers."""
    return float(pack.max())


def repeat(value: float) -> Pack:
    """A pack of one number."""
    return np.full(WIDTH, value)


def lesser(one: Pack, other: Pack) -> Pack:
    """The smaller number at each place."""
    return np.minimum(one, other)


def greater(one: Pack, other: Pack) -> Pack:
    """The larger number at each place."""
    return np.maximum(one, other)


def where_less(one: Pack, other: Pack, then: Pack, otherwise: Pack) -> Pack:
    """The third pack at the places where the first is less than the second, and the fourth elsewhere."""
    return np.where(one < other, then, otherwise)


_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_PLACES = ir.VectorType(ir.IntType(32), WIDTH)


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


def _address(context: Any, builder: Any, array: Any, index: Any, stride: int) -> Any:
    data = context.make_array(_FLAT)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [builder.mul(index, index.type(stride))]), _VECTOR.as_pointer())


def _load(stride: int, context: Any, builder: Any, array: Any, index: Any) -> Any:
    return builder.load(_address(context, builder, array, index, stride), align=8)


def _store(stride: int, context: Any, builder: Any, array: Any, index: Any, pack: Any) -> Any:
    builder.store(pack, _address(context, builder, array, index, stride), align=8)
    return context.get_dummy_value()


def _repeat(_: Any, builder: Any, value: Any) -> Any:
    one = builder.insert_element(ir.VectorType(value.type, WIDTH)(ir.Undefined), value, _PLACES.element(0))
    return builder.shuffle_vector(one, one, _PLACES(None))


def _leading(context: Any, builder: Any, count: Any, pack: Any, filler: Any) -> Any:
    places = ir.VectorType(count.type, WIDTH)(list(range(WIDTH)))
    kept = builder.icmp_signed("<", places, _repeat(context, builder, count))
    return builder.select(kept, pack, _repeat(context, builder, filler))


def _pick(name: str, _: Any, builder: Any, one: Any, other: Any) -> Any:
    """By an intrinsic: a comparison would become a masked store, which some processors do slowly."""
    kind = ir.FunctionType(_VECTOR, [_VECTOR, _VECTOR])
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64")
    return builder.call(function, [one, other], fastmath=("nnan", "nsz"))


def _where_less(_: Any, builder: Any, one: Any, other: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", one, other), then, otherwise)


def _add(_: Any, builder: Any, one: Any, other: Any) -> Any:
    return builder.fadd(one, other)


def _fold(combine: Callable[..., Any], context: Any, builder: Any, pack: Any) -> Any:
    """Combine the halves of a pack, then the quarters, and so on."""
    for level in range(1, WIDTH.bit_length()):
        partners = _PLACES([place ^ (WIDTH >> level) for place in range(WIDTH)])
        pack = combine(context, builder, pack, builder.shuffle_vector(pack, pack, partners))
    return builder.extract_element(pack, _PLACES.element(0))


_define(load, _PACK, (_FLAT, types.intp), partial(_load, WIDTH))
_define(load_at, _PACK, (_FLAT, types.intp), partial(_load, 1))
_define(store, types.none, (_FLAT, types.intp, _PACK), partial(_store, WIDTH))
_define(store_at, types.none, (_FLAT, types.intp, _PACK), partial(_store, 1))
_define(repeat, _PACK, (types.float64,), _repeat)
_define(leading, _PACK, (types.intp, _PACK, types.float64), _leading)
_define(lesser, _PACK, (_PACK, _PACK), partial(_pick, "minnum"))
_define(greater, _PACK, (_PACK, _PACK), partial(_pick, "maxnum"))
_define(where_less, _PACK, (_PACK, _PACK, _PACK, _PACK), _where_less)
_define(total, types.float64, (_PACK,), partial(_fold, _add))
_define(greatest, types.float64, (_PACK,), partial(_fold, partial(_pick, "maxnum")))
_define(operator.add, _PACK, (_PACK, _PACK), _add)
_define(operator.sub, _PACK, (_PACK, _PACK), lambda _, b, x, y: b.fsub(x, y))
_define(operator.truediv, _PACK, (_PACK, _PACK), lambda _, b, x, y: b.fdiv(x, y))
_define(operator.mul, _PACK, (_PACK, _PACK), lambda _, b, x, y: b.fmul(x, y))
_define(operator.mul, _PACK, (types.float64, _PACK), lambda c, b, x, y: b.fmul(_repeat(c, b, x), y))
