"""The decorators that compile kernels, and the array types that kernels take.

Kernels release the GIL and never use ``parallel=True``, whose default threading layer aborts the
process when two users run at once. Parallel work goes through `netrel.work`.

Numba's cache does not notice a change to a callee in another file. After editing one, run
``make clean-kernels``.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Words = NDArray[np.uint64]
Bools = NDArray[np.bool_]

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile on first call, and keep the machine code on disk where a folder is writable."""
    try:
        compiled = numba.njit(cache=True, nogil=True, error_model="numpy")(function)
    except RuntimeError:
        compiled = numba.njit(nogil=True, error_model="numpy")(function)
    return cast(_Function, compiled)


def inline(function: _Function) -> _Function:
    """A small helper that is compiled into each kernel that calls it."""
    return cast(_Function, numba.njit(nogil=True, error_model="numpy", forceinline=True)(function))
