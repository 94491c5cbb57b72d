"""Teaches Numba the types and functions of `lanes`, as LLVM's vector instructions.

LLVM splits a vector into whatever registers the processor has, so the same code runs on any.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.extending import lower_builtin, lower_cast, models, register_model, type_callable

from simulation.engine import lanes
from simulation.engine.lanes import LANES


class _Vector(types.Type):
    """A plain number or truth value stands for the same in every lane."""

    def __init__(self, name: str, plain: Any, element: ir.Type) -> None:
        super().__init__(name)
        self.plain, self.machine_type = plain, ir.VectorType(element, LANES)

    def unify(self, context: Any, other: Any) -> Any:
        return self if isinstance(other, self.plain) else None

    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, self.plain) else None


_DOUBLE, _WORD, _INDEX = ir.DoubleType(), ir.IntType(64), ir.IntType(32)
_LANES = _Vector("Lanes", types.Number, _DOUBLE)
_MASK = _Vector("Mask", types.Boolean, ir.IntType(1))
_WORDS, _BITS = ir.VectorType(_WORD, LANES), ir.IntType(LANES)
# A double is a sign, an exponent plus 1023, and 52 bits of fraction.
_FRACTION_BITS, _EXPONENT_BIAS = 52, 1023
_NUMBERS_A_LINE, _READ_INTO_SECOND_CACHE = 8, (0, 2, 1)


@register_model(_Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: _Vector) -> None:
        super().__init__(manager, vector, vector.machine_type)


def _in_every_lane(builder: Any, value: Any) -> Any:
    empty = ir.VectorType(value.type, LANES)(ir.Undefined)
    first = builder.insert_element(empty, value, _INDEX(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(_INDEX, LANES)(None))


@lower_cast(types.Number, _Vector)
@lower_cast(types.Boolean, _Vector)
def _spread(context: Any, builder: Any, given: Any, wanted: _Vector, value: Any) -> Any:
    plain = types.float64 if wanted == _LANES else types.boolean
    return _in_every_lane(builder, context.cast(builder, value, given, plain))


def _define(function: Any, takes: tuple[Any, ...], gives: Any, emit: Callable[..., Any]) -> None:
    """Makes `function` emit these instructions, once its arguments are converted to `takes`."""
    is_operator = function.__module__ != lanes.__name__

    def result_type(*given: Any) -> Any:
        fits = all(
            kind == wanted or isinstance(kind, getattr(wanted, "plain", types.Number))
            for kind, wanted in zip(given, takes, strict=True)
        )
        # An operator on plain numbers stays Numba's own.
        return gives if fits and (not is_operator or takes[0] in given) else None

    by_count = {
        1: lambda one: result_type(one),
        2: lambda one, other: result_type(one, other),
        3: lambda one, other, third: result_type(one, other, third),
    }
    type_callable(function)(lambda context: by_count[len(takes)])

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        casts = zip(values, signature.args, takes, strict=True)
        return emit(builder, *(context.cast(builder, *cast) for cast in casts))

    lower_builtin(function, *(takes if is_operator else [types.Any] * len(takes)))(lower)
    if is_operator and len(takes) == 2:
        lower_builtin(function, takes[0], takes[0].plain)(lower)
        lower_builtin(function, takes[0].plain, takes[0])(lower)


def _instruction(name: str, **options: Any) -> Callable[..., Any]:
    return lambda builder, *values: getattr(builder, name)(*values, **options)


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, one, other: builder.fcmp_ordered(sign, one, other)


def _choice(sign: str) -> Callable[..., Any]:
    return lambda builder, one, other: builder.select(
        builder.fcmp_ordered(sign, one, other), one, other
    )


def _intrinsic(name: str) -> Callable[..., Any]:
    def emit(builder: Any, value: Any) -> Any:
        kind = ir.FunctionType(value.type, [value.type])
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}f64")
        return builder.call(function, [value])

    return emit


def _sum_by_halves(builder: Any, value: Any) -> Any:
    while (count := value.type.count // 2) > 0:
        halves = (
            ir.VectorType(_INDEX, count)(list(range(first, first + count))) for first in (0, count)
        )
        value = builder.fadd(*(builder.shuffle_vector(value, value, half) for half in halves))
    return builder.extract_element(value, _INDEX(0))


def _words(number: int) -> Any:
    return _WORDS([number] * LANES)


def _power_of_two(builder: Any, power: Any) -> Any:
    # Adding 2^52 leaves a small whole number in the fraction's lowest bits.
    shifted = builder.fadd(power, power.type([2.0**_FRACTION_BITS + _EXPONENT_BIAS] * LANES))
    bits = builder.shl(builder.bitcast(shifted, _WORDS), _words(_FRACTION_BITS))
    return builder.bitcast(bits, power.type)


def _exponent(builder: Any, value: Any) -> Any:
    biased = builder.lshr(builder.bitcast(value, _WORDS), _words(_FRACTION_BITS))
    narrow = builder.trunc(
        builder.sub(biased, _words(_EXPONENT_BIAS)), ir.VectorType(_INDEX, LANES)
    )
    return builder.sitofp(narrow, value.type)


def _scrambled(builder: Any, first: Any, step: Any) -> Any:
    """The constants are Steele, Lea and Flood's (2014). The result is never 0 or 1."""
    steps = builder.mul(_in_every_lane(builder, step), _WORDS(list(range(LANES))))
    word = builder.add(_in_every_lane(builder, first), steps)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
        word = builder.mul(builder.xor(word, builder.lshr(word, _words(shift))), _words(factor))
    fraction = builder.lshr(word, _words(64 - _FRACTION_BITS))
    from_one = builder.or_(fraction, _words(_EXPONENT_BIAS << _FRACTION_BITS))
    value = builder.bitcast(from_one, _LANES.machine_type)
    return builder.fsub(value, value.type([1 - 2.0**-53] * LANES))


def _address(context: Any, builder: Any, kind: Any, array: Any, place: Any, kinds: Any) -> Any:
    """Of `array[*place, 0]`. Nothing is checked, and an index may not be negative."""
    indices = [context.cast(builder, *pair, types.intp) for pair in zip(place, kinds, strict=True)]
    indices.append(context.get_constant(types.intp, 0))
    held = context.make_array(kind)(context, builder, array)
    return cgutils.get_item_pointer(context, builder, kind, held, indices)


def _is_whole(array: Any, dtype: Any, *place: Any) -> bool:
    axes = 1 + sum(index is not None for index in place)
    return (array.layout, array.dtype, array.ndim) == ("C", dtype, axes)


@type_callable(lanes.load)
def _type_load(context: Any) -> Any:
    return lambda array, one, two=None, three=None: (
        _LANES if _is_whole(array, types.float64, one, two, three) else None
    )


@type_callable(lanes.prefetch)
def _type_prefetch(context: Any) -> Any:
    return lambda array, one, two: types.none


@type_callable(lanes.store)
def _type_store(context: Any) -> Any:
    return lambda value, array, one, two=None, three=None: (
        types.none if _is_whole(array, types.float64, one, two, three) else None
    )


@type_callable(lanes.take)
def _type_take(context: Any) -> Any:
    return lambda table, row, columns, block: (
        _LANES
        if _is_whole(table, types.float64, row) and _is_whole(columns, types.int32, block)
        else None
    )


def _vector_address(context: Any, builder: Any, kinds: Any, values: Any) -> Any:
    count = kinds[0].ndim
    first = _address(context, builder, kinds[0], values[0], values[1:count], kinds[1:count])
    return builder.bitcast(first, _LANES.machine_type.as_pointer())


@lower_builtin(lanes.load, types.VarArg(types.Any))
def _load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(_vector_address(context, builder, signature.args, values), align=8)


@lower_builtin(lanes.prefetch, types.VarArg(types.Any))
def _prefetch(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    first = _address(context, builder, signature.args[0], values[0], values[1:], signature.args[1:])
    kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[_INDEX] * 3])
    function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    for line in range(0, LANES, _NUMBERS_A_LINE):
        address = builder.bitcast(builder.gep(first, [_INDEX(line)]), cgutils.voidptr_t)
        builder.call(function, [address, *map(_INDEX, _READ_INTO_SECOND_CACHE)])
    return context.get_dummy_value()


@lower_builtin(lanes.store, types.VarArg(types.Any))
def _store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    value = context.cast(builder, values[0], signature.args[0], _LANES)
    builder.store(value, _vector_address(context, builder, signature.args[1:], values[1:]), align=8)
    return context.get_dummy_value()


@lower_builtin(lanes.take, types.VarArg(types.Any))
def _take(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """One lane at a time, which on many processors is quicker than their gather instruction."""
    kinds, taken = signature.args, _LANES.machine_type(ir.Undefined)
    row = _address(context, builder, kinds[0], values[0], values[1:2], kinds[1:2])
    columns = _address(context, builder, kinds[2], values[2], values[3:], kinds[3:])
    for lane in map(_INDEX, range(LANES)):
        column = builder.load(builder.gep(columns, [lane]))
        taken = builder.insert_element(taken, builder.load(builder.gep(row, [column])), lane)
    return taken


_PAIR, _MASKS = (_LANES, _LANES), (_MASK, _MASK)
for _name, _machine in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    for _prefix in ("", "i"):
        # `contract` lets a product and a sum become one instruction.
        _emit = _instruction(_machine, flags=("contract",))
        _define(getattr(operator, _prefix + _name), _PAIR, _LANES, _emit)
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
    _define(getattr(operator, _name), _PAIR, _MASK, _comparison(_sign))
for _function in (operator.and_, operator.iand):
    _define(_function, _MASKS, _MASK, _instruction("and_"))
for _function in (operator.or_, operator.ior):
    _define(_function, _MASKS, _MASK, _instruction("or_"))
_define(operator.xor, _MASKS, _MASK, _instruction("xor"))
_define(operator.invert, (_MASK,), _MASK, _instruction("not_"))
_define(operator.neg, (_LANES,), _LANES, _instruction("fneg"))
_define(abs, (_LANES,), _LANES, _intrinsic("fabs"))
_define(lanes.where, (_MASK, *_PAIR), _LANES, _instruction("select"))
_define(lanes.maximum, _PAIR, _LANES, _choice(">"))
_define(lanes.minimum, _PAIR, _LANES, _choice("<"))
_define(lanes.ceiling, (_LANES,), _LANES, _intrinsic("ceil"))
_define(lanes.nearest_whole, (_LANES,), _LANES, _intrinsic("rint"))
_define(lanes.square_root, (_LANES,), _LANES, _intrinsic("sqrt"))
_define(lanes.total, (_LANES,), types.float64, _sum_by_halves)
_define(lanes.spread, (_LANES,), _LANES, lambda builder, value: value)
_define(lanes.as_bits, (_MASK,), types.uint16, lambda builder, mask: builder.bitcast(mask, _BITS))
_define(lanes.as_mask, (types.uint16,), _MASK, lambda b, bits: b.bitcast(bits, _MASK.machine_type))
_define(
    lanes.anywhere,
    (_MASK,),
    types.boolean,
    lambda builder, mask: builder.icmp_unsigned("!=", builder.bitcast(mask, _BITS), _BITS(0)),
)
_define(
    lanes.lowest_bit, (types.int64,), types.int64, lambda b, bits: b.cttz(bits, ir.IntType(1)(1))
)
_define(lanes.power_of_two, (_LANES,), _LANES, _power_of_two)
_define(lanes.exponent, (_LANES,), _LANES, _exponent)
_define(lanes.scrambled, (types.uint64, types.uint64), _LANES, _scrambled)
