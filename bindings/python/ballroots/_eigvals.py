"""The stand-in for `numpy.linalg.eigvals` and `scipy.linalg.eigvals`."""

import os
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _exact, _native
from ._answers import Incomplete
from ._calls import solve
from ._matrices import Matrix, is_library_matrix, require_square
from ._options import Options, call_with, given

OUT_OF_RANGE = "an eigenvalue is outside the range of the floats of the result; ballroots.solve gives it"


def eigvals(
    a: Any,
    b: Any = None,
    overwrite_a: bool = False,
    check_finite: bool = True,
    homogeneous_eigvals: bool = False,
    *,
    digits: int = 10,
    threads: int | None = None,
) -> NDArray[Any]:
    """As `numpy.linalg.eigvals`, or with `b` as scipy's, but each is proven to `digits` digits, or the call raises.

    They come in the order of their real parts, and infinite ones last. Eigenvalues that agree to those digits
    may come out equal. `a` is a stack of shape (..., n, n), or anything that `Matrix` takes. The array is never
    overwritten, and is always checked for NaN.

    >>> eigvals([[2, 1], [-1, 4]])
    array([3., 3.])
    >>> eigvals([[1, 2], [3, 4]], [[1, 0], [0, 0]])
    array([-0.5+0.j,  inf+0.j])
    """
    options: Options = {"digits": digits, "threads": threads, "clusters": True}
    first, second = _stack(a), None if b is None else _stack(b)
    arrays = [array for array in (first, second) if array is not None]
    if any(array.ndim > 2 for array in arrays):
        values = _of_stacks(*np.broadcast_arrays(*arrays), options=options)
    else:
        values = _of_one(Matrix(a, b), options)
    is_single = first is not None and all(array.dtype.char in "efF" for array in arrays)
    is_complex = b is not None or values.imag.any() or any(array.dtype.kind == "c" for array in arrays)
    values = _rounded(values if is_complex else values.real, is_single)
    if homogeneous_eigvals:
        is_infinite = np.isinf(values)
        return np.stack([np.where(is_infinite, 1, values), (~is_infinite).astype(values.dtype)], axis=-2)
    return values


def _stack(given: Any) -> NDArray[Any] | None:
    """The array of a matrix or a stack; `None` for text and the matrices of other libraries."""
    if isinstance(given, str | bytes | os.PathLike) or is_library_matrix(given):
        return None
    if _exact.is_array(given):
        array = _exact.array(given, "entries")
    else:
        array = np.array(given, object)
        kinds = {type(entry) for entry in array.flat}
        # Only a list of one kind of number is sure to lose nothing in an array of that kind.
        if kinds <= {float, np.float64} or kinds <= {float, np.float64, complex, np.complex128}:
            array = np.array(given)
    if array.ndim < 2:
        raise np.linalg.LinAlgError(f"{array.ndim}-dimensional array given. Array must be at least two-dimensional")
    require_square(array.shape[-2:])
    return array


def _of_one(problem: Matrix, options: Options) -> NDArray[np.complex128]:
    answer = solve(problem, **options)
    finite, radii = answer.centres, answer.radii
    if not np.isfinite(radii).all() or ((np.abs(finite) < np.finfo(float).tiny) & (radii > 0)).any():
        raise OverflowError(OUT_OF_RANGE)
    return np.concatenate([np.repeat(finite, answer.multiplicities), np.full(answer.infinite or 0, np.inf)])


def _of_stacks(*stacks: NDArray[Any], options: Options) -> NDArray[np.complex128]:
    shape, order = stacks[0].shape[:-1], stacks[0].shape[-1]
    doubles = _doubles(stacks[0]) if len(stacks) == 1 else None
    if doubles is None or doubles.size == 0:
        each = [_of_one(Matrix(*(stack[index] for stack in stacks)), options) for index in np.ndindex(shape[:-1])]
        return np.array(each, complex).reshape(shape)
    if not np.isfinite(doubles).all():
        raise np.linalg.LinAlgError("Array must not contain infs or NaNs")
    with call_with(given(options)) as call:
        values, faults = _native.solve_matrices(call, doubles.reshape(-1), (doubles.size // order**2, order))
    for first, _, kind, reason in faults:
        place = tuple(map(int, np.unravel_index(first, shape[:-1])))
        raise {"partial": Incomplete, "range": OverflowError}.get(kind, ValueError)(f"the matrix at {place}: {reason}")
    return values.reshape(shape)


def _doubles(stack: NDArray[Any]) -> NDArray[Any] | None:
    """The stack as doubles in the order of C, if those hold it exactly."""
    wide = _exact.lossless_type(stack.dtype)
    if wide is np.int64:
        wide = np.float64 if -(2**53) <= stack.min(initial=0) and stack.max(initial=0) <= 2**53 else None
    return None if wide is None else np.require(stack, wide, ["C", "A"])


def _rounded(values: NDArray[Any], is_single: bool) -> NDArray[Any]:
    if not is_single:
        return np.ascontiguousarray(values)
    sizes, limits = np.abs(values[np.isfinite(values) & (values != 0)]), np.finfo(np.float32)
    if ((sizes < limits.tiny) | (sizes > limits.max)).any():
        raise OverflowError(OUT_OF_RANGE)
    return values.astype(np.complex64 if values.dtype.kind == "c" else np.float32)
