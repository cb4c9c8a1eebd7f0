"""Stand-ins for numpy's functions, with its orders, types, edge cases and exceptions."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _exact
from ._answers import Roots
from ._calls import solve
from ._native import float_roots

DIGITS = 10


def roots(p: ArrayLike, *, digits: int = DIGITS) -> NDArray[Any]:
    """As `numpy.roots`, but each root is proven to `digits` digits, or the call raises.

    The highest power comes first. A real root has an imaginary part of exactly 0, a multiple root
    is repeated exactly, and roots at zero come last.

    >>> roots([1, -2, 1, 0])
    array([1., 1., 0.])
    """
    if type(digits) is int and 0 < digits < 2**32 and (found := float_roots(p, digits)) is not None:
        return found
    array = np.atleast_1d(p)
    if array.ndim != 1:
        raise ValueError("Input must be a rank-1 array.")
    values = _values(p, array)
    terms = np.flatnonzero(values)
    if len(terms) < 2:
        return np.zeros(len(values) - 1 - terms[0] if len(terms) else 0)
    found = _all_roots(values[::-1], array, "monomial", digits)
    return np.concatenate([found[found != 0], found[found == 0]])


def polyroots(c: ArrayLike, *, digits: int = DIGITS) -> NDArray[Any]:
    """As `numpy.polynomial.polynomial.polyroots`, and proven as `roots` is: constant first, and sorted.

    >>> polyroots([4, -4, 1])
    array([2., 2.])
    """
    return _series_roots(c, "monomial", digits)


def chebroots(c: ArrayLike, *, digits: int = DIGITS) -> NDArray[Any]:
    """As `numpy.polynomial.chebyshev.chebroots`, and proven as `roots` is.

    >>> chebroots([0, 0, 1])
    array([-0.70710678,  0.70710678])
    """
    return _series_roots(c, "chebyshev", digits)


def _series_roots(c: ArrayLike, basis: str, digits: int) -> NDArray[Any]:
    array = np.atleast_1d(c)
    if array.size == 0:
        raise ValueError("Coefficient array is empty")
    if array.ndim != 1:
        raise ValueError("Coefficient array is not 1-d")
    values = _values(c, array)
    if not np.any(values[1:]):
        return np.array([], array.dtype if array.dtype.kind in "fc" else np.float64)
    return np.sort(_all_roots(values, array, basis, digits))


def _values(given: ArrayLike, array: NDArray[Any]) -> NDArray[Any]:
    """The coefficients. Those of a list stay as they are, since an array may have rounded them."""
    if np.ma.is_masked(given):
        raise ValueError("the coefficients have masked entries")
    if array.dtype.kind in "fc" and not np.isfinite(array).all():
        raise np.linalg.LinAlgError("Array must not contain infs or NaNs")
    values = array if hasattr(given, "__array__") else np.array(given, dtype=object, ndmin=1)
    if array.dtype == object:
        # What is no number must not pass for zero.
        _exact.numbers(values, "coefficients")
    return values


def _all_roots(ascending: NDArray[Any], array: NDArray[Any], basis: str, digits: int) -> NDArray[Any]:
    """The roots in the type that numpy gives for the `array`."""
    answer = solve(ascending, order="ascending", basis=basis, digits=digits)
    is_single = array.dtype.char in "efF"
    part = np.float32 if is_single else np.float64
    if not is_in_range(answer, part):
        kind = "single precision" if is_single else "doubles"
        raise OverflowError(f"a root is outside the range of {kind}; ballroots.solve gives it")
    found = answer.centres.astype(np.complex64 if is_single else np.complex128)
    is_real = answer.is_real
    if (answer._reality < 0).any():
        is_real |= _proven_real(answer, solve(ascending, order="ascending", basis=basis, digits=digits, real=True))
    found.imag[is_real] = 0
    for index in np.flatnonzero((found.imag == 0) & ~is_real):
        # Rounding must not make a root look real.
        found.imag[index] = np.finfo(part).smallest_subnormal * (-1 if answer[index]._binary()[1][0] < 0 else 1)
    is_complex = array.dtype.kind == "c" or (array.dtype == object and any(map(np.iscomplexobj, array)))
    return np.repeat(found if is_complex or not is_real.all() else found.real, answer.multiplicities)


def _proven_real(answer: Roots, real: Roots) -> NDArray[np.bool_]:
    """Marks a disc for each real root.

    The disc that holds it meets its own and has its multiplicity. If several do, they agree to the
    digits asked for, so any of them will serve.
    """
    marks = np.zeros(len(answer), bool)
    for centre, multiplicity in zip(real.centres, real.multiplicities, strict=True):
        free = np.flatnonzero(~marks & (answer._reality != 0) & (answer.multiplicities == multiplicity))
        marks[free[np.argmin(np.abs(answer.centres[free] - centre))]] = True
    return marks


def is_in_range(answer: Roots, part: type[np.floating[Any]]) -> bool:
    """Whether floats of this type keep the digits of every root."""
    limits = np.finfo(part)
    sizes = np.maximum(np.abs(answer.centres.real), np.abs(answer.centres.imag))
    is_zero = (sizes == 0) & (answer.radii == 0)
    return bool((is_zero | ((sizes >= limits.tiny) & (sizes <= limits.max))).all())
