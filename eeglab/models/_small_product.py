"""Products of small matrices, which BLAS spends most of its time copying."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from eeglab._core.kernels import kernel

Single = NDArray[np.float32]
Offsets = NDArray[np.int64]
_ROWS, _COLUMNS = 4, 16  # of a tile, which fills half the vector registers of a common processor


@kernel()
def product(a: Single, rows: Offsets, inner: Offsets, b: Single, width: int, out: Single) -> None:
    """Set `out[i, j]` to the sum over k of `a[rows[i] + inner[k]] * b[k, j]`.

    All are flat, and the rows of `b` and `out` are `width` long. With the right offsets, `a` is a
    matrix, its transpose, or the overlapping patches of a convolution.
    """
    if len(rows) >= _ROWS and width >= _COLUMNS:
        for i in range(0, len(rows), _ROWS):
            for j in range(0, width, _COLUMNS):  # The last tiles overlap those before them.
                top, left = min(i, len(rows) - _ROWS), min(j, width - _COLUMNS)
                _tile(a, rows, inner, b, out, width, top, left)  # type: ignore[call-arg]
        return
    for i in range(len(rows)):
        row = out[i * width : (i + 1) * width]
        row[:] = 0
        for k in range(len(inner)):
            factor, terms = a[rows[i] + inner[k]], b[k * width : (k + 1) * width]
            for j in range(width):
                row[j] += factor * terms[j]


@intrinsic
def _tile(
    _: Any, a: Any, rows: Any, inner: Any, b: Any, out: Any, width: Any, i: Any, j: Any
) -> Any:
    """Compute the tile of `product` at (i, j). Plain numba would not keep it in registers."""
    vector = ir.VectorType(ir.FloatType(), _COLUMNS)
    first_lane = ir.Constant(ir.VectorType(ir.IntType(32), _COLUMNS), None)

    def write(context: Any, code: Any, signature: Any, values: Any) -> None:
        a, rows, inner, b, out = (
            context.make_array(kind)(context, code, value)
            for kind, value in zip(signature.args[:5], values, strict=False)
        )
        width, i, j = values[5:]

        def item(array: Any, index: Any) -> Any:
            return code.load(code.gep(array.data, [index]))

        def stretch(array: Any, row: Any) -> Any:
            start = code.gep(array.data, [code.add(code.mul(row, width), j)])
            return code.bitcast(start, vector.as_pointer())

        tile = [code.add(i, i.type(offset)) for offset in range(_ROWS)]
        starts = [item(rows, row) for row in tile]
        sums = [cgutils.alloca_once_value(code, vector(None)) for _ in tile]
        with cgutils.for_range(code, inner.nitems) as loop:
            terms, offset = code.load(stretch(b, loop.index), align=4), item(inner, loop.index)
            for start, total in zip(starts, sums, strict=True):
                factor = code.insert_element(
                    vector(None), item(a, code.add(start, offset)), i.type(0)
                )
                term = code.fmul(
                    code.shuffle_vector(factor, factor, first_lane), terms, flags=["contract"]
                )
                code.store(code.fadd(code.load(total), term, flags=["contract"]), total)
        for row, total in zip(tile, sums, strict=True):
            code.store(code.load(total), stretch(out, row), align=4)

    return types.void(a, rows, inner, b, out, types.int64, types.int64, types.int64), write
