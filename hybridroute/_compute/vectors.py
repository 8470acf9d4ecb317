"""Rows of eight 32-bit integers, added and compared in one instruction each.

LLVM does not vectorise so short a loop over rows that may be in the same array.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, overload

from hybridroute._compute.arrays import Ints

WIDTH = 8


def relax(least: Ints, first: Ints, second: Ints) -> bool:
    """Lower a row to the sum of two others, wherever that is less. True if it is anywhere."""
    total = first + second
    fell = bool((total < least).any())
    np.minimum(least, total, out=least)
    return fell


@intrinsic  # type: ignore[untyped-decorator]
def _relax(_typing: Any, least: Any, first: Any, second: Any) -> Any:
    if any((row.dtype, row.layout) != (types.int32, "C") for row in (least, first, second)):
        return None

    def emit(context: Any, builder: Any, signature: Any, rows: Any) -> Any:
        pointer = ir.VectorType(ir.IntType(32), WIDTH).as_pointer()
        places = [
            builder.bitcast(context.make_array(kind)(context, builder, row).data, pointer)
            for kind, row in zip(signature.args, rows, strict=True)
        ]
        old, one, other = (builder.load(place, align=4) for place in places)
        total = builder.add(one, other)
        fell = builder.icmp_signed("<", total, old)
        builder.store(builder.select(fell, total, old), places[0], align=4)
        mask = builder.bitcast(fell, ir.IntType(WIDTH))
        return builder.icmp_unsigned("!=", mask, mask.type(0))

    return types.boolean(least, first, second), emit


@overload(relax, jit_options={"forceinline": True})
def _compiled_relax(least, first, second):  # type: ignore[no-untyped-def]
    return lambda least, first, second: _relax(least, first, second)
