"""Eight doubles as one value, for compiled code. LLVM maps them to whatever vectors the processor has.

The matrices of a DSGE model are so small that BLAS spends its time being called, and the compiler's own
vector loops in their preambles. Here rows are padded to a multiple of LANES and nothing is checked.
"""

from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, models, register_model

LANES = 8
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_lanes = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, front_end_type: Any) -> None:
        super().__init__(manager, front_end_type, _VECTOR)


def _address(context: Any, builder: Any, signature: Any, arguments: Any, pointee: Any) -> Any:
    matrix = context.make_array(signature.args[0])(context, builder, arguments[0])
    shape, strides = (cgutils.unpack_tuple(builder, part) for part in (matrix.shape, matrix.strides))
    layout = signature.args[0].layout
    element = cgutils.get_item_pointer2(context, builder, matrix.data, shape, strides, layout, arguments[1:3])
    return builder.bitcast(element, pointee.as_pointer())


def _repeat(builder: Any, value: Any) -> Any:
    first = builder.insert_element(ir.Constant(_VECTOR, None), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(ir.IntType(32), LANES), None))


@intrinsic
def load(typing: Any, matrix: Any, row: Any, column: Any) -> Any:
    """matrix[row, column : column + LANES], which must lie side by side in memory."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments, _VECTOR), align=8)

    return _lanes(matrix, types.intp, types.intp), build


@intrinsic
def store(typing: Any, matrix: Any, row: Any, column: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[3], _address(context, builder, signature, arguments, _VECTOR), align=8)
        return context.get_dummy_value()

    return types.void(matrix, types.intp, types.intp, _lanes), build


@intrinsic
def element(typing: Any, matrix: Any, row: Any, column: Any) -> Any:
    """matrix[row, column], without the test for a negative index."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments, ir.DoubleType()))

    return types.float64(matrix, types.intp, types.intp), build


@intrinsic
def zero(typing: Any) -> Any:
    return _lanes(), lambda context, builder, signature, arguments: ir.Constant(_VECTOR, None)


@intrinsic
def add_multiple(typing: Any, base: Any, factor: Any, value: Any) -> Any:
    """base + factor * value, where factor is a number, or lanes to be multiplied one by one."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        factors = arguments[1] if signature.args[1] == _lanes else _repeat(builder, arguments[1])
        product = builder.fmul(factors, arguments[2], flags=["contract"])
        return builder.fadd(arguments[0], product, flags=["contract"])

    return _lanes(_lanes, _lanes if factor == _lanes else types.float64, _lanes), build


@intrinsic
def total(typing: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        terms = [builder.extract_element(arguments[0], ir.IntType(32)(lane)) for lane in range(LANES)]
        while len(terms) > 1:
            half = len(terms) // 2
            terms = [builder.fadd(terms[i], terms[half + i]) for i in range(half)]
        return terms[0]

    return types.float64(_lanes), build
