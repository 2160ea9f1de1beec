"""A SIMD type for Numba: `LANES` floats that add, subtract and multiply as one.

Numba's own vectoriser makes loops that are several times slower, as it cannot tell arrays apart.
"""

import operator

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 32
_VECTOR = ir.VectorType(ir.FloatType(), LANES)


class _Lanes(types.Type):
    pass


_lanes = _Lanes("lanes")
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _address(context, builder, signature, values):
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.bitcast(builder.gep(data, [values[1]]), _VECTOR.as_pointer())


@intrinsic
def load(_, array, start):
    """``array[start:start + LANES]``, of float32."""
    return _lanes(array, types.intp), lambda c, b, *call: b.load(_address(c, b, *call), align=4)


@intrinsic
def store(_, array, start, value):
    """``array[start:start + LANES] = value``."""

    def generate(context, builder, signature, values):
        builder.store(values[2], _address(context, builder, signature, values), align=4)

    return types.none(array, types.intp, _lanes), generate


@intrinsic
def spread(_, number):
    """The number in every lane."""

    def generate(context, builder, signature, values):
        first = builder.insert_element(_VECTOR(None), values[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))

    return _lanes(types.float32), generate


@intrinsic
def if_less(_, a, b, then, otherwise):
    """``np.where(a < b, then, otherwise)``."""

    def generate(context, builder, signature, values):
        return builder.select(builder.fcmp_ordered("<", *values[:2]), *values[2:])

    return _lanes(_lanes, _lanes, _lanes, _lanes), generate


def _define(function, instruction):
    type_callable(function)(lambda _: lambda a, b: _lanes if a == b == _lanes else None)
    lower_builtin(function, _Lanes, _Lanes)(
        lambda _, builder, __, values: getattr(builder, instruction)(*values, flags=["contract"])
    )


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")


@intrinsic
def popcount(_, word):
    """The number of bits that are set in an int64."""
    return types.int64(types.int64), lambda _, builder, __, values: builder.ctpop(values[0])
