"""Matrices as problems: whatever takes a polynomial takes a `Matrix`, and then speaks of its eigenvalues."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _exact, _native

if TYPE_CHECKING:
    from ._native import _Square

MOST_ROWS = 2**17

MOST_COPIED_ROWS = 2**13
"""A larger array has to be nearly all zeros, and is read where it is."""


class Matrix:
    """The roots of det(xI - a), which are the eigenvalues of `a`; or with `b`, those of det(xb - a).

    A matrix is an array, nested lists, a sparse matrix of scipy, a matrix of SymPy, python-flint or mpmath,
    text such as "[1 2; 3 4]", or a `Path`. Its entries are exact, as coefficients are. If they are balls,
    an answer holds for every matrix in them.

    >>> from ballroots import count, solve
    >>> solve(Matrix([[2, 1], [-1, 4]])).multiplicities
    array([2])
    >>> count(Matrix([[0, 1], [-2, 0]]), "left").boundary
    2
    >>> solve(Matrix([[1, 2], [3, 4]], [[1, 0], [0, 0]])).infinite
    1
    """

    def __init__(self, a: Any, b: Any = None) -> None:
        self._squares = [_square(a)] if b is None else [_square(a), _square(b)]
        self._is_polynomial = False

    @classmethod
    def polynomial(cls, coefficients: Iterable[Any]) -> Matrix:
        """The roots of det(k + x c + x^2 m) for `[k, c, m]`, and likewise for any other degree.

        >>> from ballroots import solve
        >>> solve(Matrix.polynomial([[[2]], [[3]], [[1]]])).centres.real
        array([-2., -1.])
        """
        problem = cls.__new__(cls)
        problem._squares, problem._is_polynomial = [_square(matrix) for matrix in coefficients], True
        if len(problem._squares) < 2:
            raise ValueError("a matrix polynomial needs two matrices or more")
        return problem

    @classmethod
    def _diagonal(cls, entries: Any) -> Matrix:
        places = np.arange(len(entries), dtype=np.uintp)
        problem = cls.__new__(cls)
        problem._squares, problem._is_polynomial = [(len(entries), places, places, _entries(entries))], False
        return problem

    def _read(self, call: _native.Call) -> _native.Function:
        function, remarks = _native.read_matrices(call, self._squares, self._is_polynomial)
        for remark in remarks:
            warnings.warn(remark, stacklevel=5)
        return function

    def __repr__(self) -> str:
        kind = "polynomial" if self._is_polynomial else "pencil" if len(self._squares) > 1 else "matrix"
        order = self._squares[0][0]
        return f"<Matrix: a {kind}{f' of order {order}' if isinstance(order, int) else ''}>"


def is_library_matrix(value: Any) -> bool:
    """Whether the value is a matrix of a library that does not keep its entries in an array."""
    is_flint_matrix = _exact.is_from(value, "flint") and hasattr(value, "nrows")
    is_mpmath_matrix = _exact.is_from(value, "mpmath") and hasattr(value, "cols")
    return (
        is_flint_matrix or is_mpmath_matrix or any(_exact.is_from(value, x) for x in ("scipy.sparse", "sympy.matrices"))
    )


def _square(matrix: Any) -> _Square:
    """The matrix as the native module takes it."""
    if isinstance(matrix, str | bytes):
        return matrix.encode() if isinstance(matrix, str) else matrix, None
    if isinstance(matrix, os.PathLike):
        return Path(matrix).read_bytes(), Path(matrix).name
    if _exact.is_from(matrix, "scipy.sparse"):
        order, listed = require_square(matrix.shape), matrix.tocoo()
        return order, listed.row.astype(np.uintp), listed.col.astype(np.uintp), _entries(listed.data)
    if is_library_matrix(matrix):
        if "mod" in type(matrix).__name__:
            raise TypeError(f"a {type(matrix).__name__} holds residues, not complex numbers")
        matrix = matrix.tolist()
    if not _exact.is_sequence(matrix):
        raise TypeError(f"expected a matrix, not {type(matrix).__name__}")
    if _exact.is_array(matrix):
        array = _exact.array(matrix, "entries")
        order = require_square(array.shape)
        return order, array.reshape(-1) if _is_read_in_place(array) else _entries(array.reshape(-1))
    rows = list(matrix)
    if not all(map(_exact.is_sequence, rows)):
        raise np.linalg.LinAlgError("a matrix has two dimensions, and this has one")
    rows = [list(_exact.array(row, "entries") if _exact.is_array(row) else row) for row in rows]
    if len(widths := {len(row) for row in rows}) > 1:
        raise np.linalg.LinAlgError(f"the rows of the matrix have from {min(widths)} to {max(widths)} entries")
    return require_square((len(rows), max(widths, default=0))), _entries([entry for row in rows for entry in row])


def _is_read_in_place(array: Any) -> bool:
    return len(array) > MOST_COPIED_ROWS and array.dtype in (np.float64, np.complex128) and array.flags.c_contiguous


def require_square(shape: tuple[int, ...]) -> int:
    """The order of a matrix of this shape."""
    if len(shape) != 2:
        raise np.linalg.LinAlgError(f"a matrix has two dimensions, and this has {len(shape)}")
    if shape[0] != shape[1]:
        raise np.linalg.LinAlgError(f"only a square matrix has eigenvalues, and this one is {shape[0]} x {shape[1]}")
    if shape[0] > MOST_ROWS:
        raise ValueError(f"past the limit of 2^17 = {MOST_ROWS} rows in a matrix")
    return int(shape[0])


def _entries(values: Any) -> _exact.Numbers:
    """A copy, so that later changes to an array do not change the problem."""
    entries = _exact.numbers(values, "entries")
    floats = entries if isinstance(entries, np.ndarray) else [x for x in entries if isinstance(x, float | complex)]
    if not np.isfinite(floats).all():
        raise np.linalg.LinAlgError("the matrix must not contain infs or NaNs")
    return entries.copy()
