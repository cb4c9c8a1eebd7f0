"""Stand-ins for numpy's functions, with its orders, types, edge cases and exceptions."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _exact
from ._answers import Incomplete, Roots
from ._calls import solve
from ._input import Source, converted, reading, refusal
from ._native import float_roots


def roots(p: Any, *, digits: int | None = None) -> NDArray[Any]:
    """As `numpy.roots`, but each root is proven to one unit in the last place of its modulus, or the call raises.

    A root that is a double comes out as that double. `digits` matters only for coefficients with tolerances,
    and raises if they allow fewer.

    The highest power comes first. A real root has an imaginary part of exactly 0, a multiple root
    is repeated exactly, and roots at zero come last. Text and polynomial objects mean what they do in `solve`.

    >>> roots([1, -2, 1, 0])
    array([1., 1., 0.])
    """
    if (digits is None or (type(digits) is int and 0 < digits < 16)) and (found := float_roots(p)) is not None:
        return found
    if source := converted(p, {}):
        found = _roots_of_object(p, source, digits)
    else:
        values, dtype = _coefficients(p, "Input must be a rank-1 array.")
        terms = _terms(values)
        if len(terms) < 2:
            return np.zeros(len(values) - 1 - terms[0] if len(terms) else 0)
        found = _all_roots(values, dtype, digits, order="descending")
    return np.concatenate([found[found != 0], found[found == 0]])


def polyroots(c: Any, *, digits: int | None = None) -> NDArray[Any]:
    """As `numpy.polynomial.polynomial.polyroots`, and proven as `roots` is: constant first, and sorted.

    >>> polyroots([4, -4, 1])
    array([2., 2.])
    """
    return _series_roots(c, "monomial", digits)


def chebroots(c: Any, *, digits: int | None = None) -> NDArray[Any]:
    """As `numpy.polynomial.chebyshev.chebroots`, and proven as `roots` is.

    >>> chebroots([0, 0, 1])
    array([-0.70710678,  0.70710678])
    """
    return _series_roots(c, "chebyshev", digits)


def _series_roots(c: Any, basis: str, digits: int | None) -> NDArray[Any]:
    if source := converted(c, {}):
        return np.sort(_roots_of_object(c, source, digits))
    values, dtype = _coefficients(c, "Coefficient array is not 1-d")
    if len(values) == 0:
        raise ValueError("Coefficient array is empty")
    if not _terms(values).any():
        return np.array([], dtype if dtype.kind in "fc" else np.float64)
    return np.sort(_all_roots(values, dtype, digits, order="ascending", basis=basis))


def _roots_of_object(p: Any, source: Source, digits: int | None) -> NDArray[Any]:
    """Text and polynomial objects have their own order and basis, whatever the call says about sequences."""
    dtype: np.dtype[Any] = np.dtype(object)
    if source.coefficients is not None:
        values, dtype = _coefficients(source.coefficients, "Coefficient array is not 1-d")
        if len(_terms(values)) == 0:
            return np.zeros(0)
    return _all_roots(p, dtype, digits)


def _coefficients(given: Any, wrong_rank: str) -> tuple[_exact.Numbers, np.dtype[Any]]:
    """The exact numbers, and the type of the array that numpy would round them to."""
    entries: Any
    if not _exact.is_sequence(given):
        # As in numpy, one number is a constant.
        try:
            _exact.number(given)
        except TypeError:
            raise refusal(given) from None
        given = [given]
    if _exact.is_array(given):
        entries = array = _exact.array(given, "coefficients")
    else:
        entries = list(given)
        if any(map(_exact.is_sequence, entries)):
            raise ValueError(wrong_rank)
        is_plain = all(isinstance(entry, int | float | complex | np.generic) for entry in entries)
        array = np.array(entries) if is_plain else np.array([], object)
    if array.ndim != 1:
        raise ValueError(wrong_rank)
    if array.dtype.kind in "fc" and not np.isfinite(array).all():
        raise np.linalg.LinAlgError("Array must not contain infs or NaNs")
    is_complex = array.dtype == object and any(isinstance(entry, complex | np.complexfloating) for entry in entries)
    return _exact.numbers(entries, "coefficients"), np.dtype(complex) if is_complex else array.dtype


def _terms(values: _exact.Numbers) -> NDArray[np.intp]:
    """Where the coefficients are that are not plainly zero."""
    return np.flatnonzero(values if isinstance(values, np.ndarray) else [value != 0 for value in values])


def _all_roots(p: Any, dtype: np.dtype[Any], digits: int | None, **options: Any) -> NDArray[Any]:
    """The roots in the type that numpy gives for coefficients of this `dtype`."""
    chosen = options if digits is None else options | {"digits": digits}
    with reading(p, chosen) as (function, call):
        doubles = function.solve_to_doubles(call)
    if doubles is None:
        # This mostly raises by itself, with the reason and what is proven.
        raise Incomplete("the roots cannot be proven to the last place; ballroots.solve gives them", solve(p, **chosen))
    centres, fits_doubles = doubles
    is_single = dtype.char in "efF"
    limits = np.finfo(np.float32 if is_single else np.float64)
    sizes = np.maximum(np.abs(centres.real), np.abs(centres.imag))
    if not fits_doubles or ((sizes > 0) & (sizes < limits.tiny)).any() or (sizes > limits.max).any():
        kind = "single precision" if is_single else "doubles"
        raise OverflowError(f"a root is outside the range of {kind}; ballroots.solve gives it")
    found = centres.astype(np.complex64 if is_single else np.complex128)
    # Rounding must not make a root look real.
    is_lost = (found.imag == 0) & (centres.imag != 0)
    found.imag[is_lost] = np.copysign(limits.smallest_subnormal, centres.imag[is_lost])
    return found if dtype.kind == "c" or found.imag.any() else found.real.copy()


def is_in_range(answer: Roots, part: type[np.floating[Any]]) -> bool:
    """Whether floats of this type keep the digits of every root."""
    limits = np.finfo(part)
    sizes = np.maximum(np.abs(answer.centres.real), np.abs(answer.centres.imag))
    is_zero = (sizes == 0) & (answer.radii == 0)
    return bool((is_zero | ((sizes >= limits.tiny) & (sizes <= limits.max))).all())
