"""The decorators for compiled kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numpy.typing import DTypeLike, NDArray

from engine.jit.cache import kernel_folder

F = TypeVar("F", bound=Callable[..., Any])

as_int64 = cast("Callable[[Any], int]", np.int64)
"""A 64-bit integer. Numba compiles a function again for each width of integer that it is called with."""
unsigned = cast("Callable[[Any], int]", np.uint64)
"""An index that spares Numba the check for negative ones. Mixed with a signed integer, it is signed again."""


def unshared(size: int, dtype: DTypeLike) -> NDArray[Any]:
    """Zeros that share no cache line with another array, so that one thread's writes stall no other."""
    return np.zeros(size + 32, dtype)[16:-16]


class _Cache(FunctionCache):  # type: ignore[misc]
    """Loads a kernel without setting up Numba's compiler first, which takes longer than all of the loading.

    That would also provide Numba's allocator, which no kernel calls.
    """

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)


def _compile(function: F, **options: Any) -> F:
    # Sums may be reordered so that they vectorise; infinities keep their meaning.
    options |= {"nogil": True, "fastmath": {"reassoc", "contract", "nsz", "nnan"}, "error_model": "numpy"}
    folder, previous = kernel_folder(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = folder or previous
    try:
        compiled = numba.njit(no_cfunc_wrapper=True, **options)(function)
        if folder:
            compiled._cache = _Cache(function)
        return cast("F", compiled)
    finally:
        numba.config.CACHE_DIR = previous


def kernel(function: F) -> F:
    """Compile a function on its first call. It releases the GIL, and may not allocate arrays.

    Without allocation Numba need not count references, which is slow for tuples of arrays.
    """
    return _compile(function, _nrt=False)


def inline(function: F) -> F:
    """Compile a small helper that only kernels call."""
    return _compile(function, _nrt=False, forceinline=True, no_cpython_wrapper=True)


def inline_slice(function: F) -> F:
    """A helper that returns part of an array. Numba allows that only if it is pasted into the caller."""
    return _compile(function, _nrt=False, inline="always")
