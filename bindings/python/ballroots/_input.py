"""A polynomial as its owner has it."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from . import _exact, _native
from ._options import call_with

FLINT_POLYNOMIALS = {"fmpz_poly", "fmpq_poly", "arb_poly", "acb_poly"}
NUMPY_BASES = {
    "Polynomial": "monomial",
    "Chebyshev": "chebyshev",
    "Legendre": "legendre",
    "Laguerre": "laguerre",
    "Hermite": "hermite",
    "HermiteE": None,
}

Source = bytes | Path | _exact.Numbers


@contextmanager
def reading(polynomial: Any, chosen: dict[str, Any]) -> Iterator[tuple[_native.Function, _native.Call]]:
    """The polynomial, and the call that works on it."""
    source, implied = _source(polynomial, chosen)
    for name in ("basis", "domain"):
        if implied and name in chosen:
            raise ValueError(f"a {type(polynomial).__name__} has its own {name}")
    with call_with(chosen | implied) as call:
        yield _read(source, call), call


def _read(source: Source, call: _native.Call) -> _native.Function:
    if not isinstance(source, bytes | Path):
        return _native.read_numbers(call, source)
    content, name = (source, None) if isinstance(source, bytes) else (source.read_bytes(), source.name)
    function, remarks = _native.read(call, content, name)
    for remark in remarks:
        warnings.warn(remark, stacklevel=5)
    return function


def _source(p: Any, chosen: dict[str, Any]) -> tuple[Source, dict[str, Any]]:
    """What to read, and the options that its type implies."""
    if isinstance(p, str | bytes):
        return p.encode() if isinstance(p, str) else p, {}
    if isinstance(p, os.PathLike):
        return Path(p), {}
    if isinstance(p, np.poly1d):
        return _exact.numbers(p.coeffs, "coefficients"), {"order": "descending"}
    if hasattr(p, "window"):
        return _exact.numbers(p.coef, "coefficients"), _series_options(p)
    if _exact.library(p) == "flint":
        if type(p).__name__ not in FLINT_POLYNOMIALS:
            raise TypeError(f"expected a polynomial over the complex numbers, not {type(p).__name__}")
        return _exact.numbers(p.coeffs() or [0], "coefficients"), {"order": "ascending"}
    if _exact.library(p) == "sympy" and hasattr(p, "is_Poly") and not p.is_Matrix:
        return _sympy_expression(p).encode(), {"input_format": "expression"}
    coefficients = _exact.numbers(p, "coefficients")
    if "order" not in chosen:
        raise ValueError('say order="descending" for the highest power first, as in numpy.roots, or order="ascending"')
    return coefficients, {}


def _series_options(series: Any) -> dict[str, Any]:
    kinds = [kind.__name__ for kind in type(series).__mro__ if kind.__module__.startswith("numpy.polynomial")]
    if not kinds or kinds[0] not in NUMPY_BASES:
        raise TypeError(f"the basis of a {type(series).__name__} is not known")
    options: dict[str, Any] = {"order": "ascending"}
    if basis := NUMPY_BASES[kinds[0]]:
        options["basis"] = basis
    else:
        options["recurrence"] = [term for k in range(len(series.coef)) for term in (1, 0, k)]
    if not np.array_equal(series.domain, series.window):
        # numpy maps the domain onto the window, and we onto [-1, 1].
        a, b, c, d = (f"({_exact.text(end)})" for end in (*series.domain, *series.window))
        options["domain"] = [f"{a}+({end}-{c})*({b}-{a})/({d}-{c})" for end in (-1, 1)]
    return options


def _sympy_expression(p: Any) -> str:
    if p.is_Poly:
        if p.domain.is_FiniteField or not all(generator.is_Symbol for generator in p.gens):
            raise ValueError(f"expected a polynomial in a symbol over the complex numbers, not one over {p.domain}")
        if not p.free_symbols <= set(p.gens):
            raise ValueError(f"not a polynomial in one variable: its coefficients are in {p.domain}")
        p = p.as_expr()
    if len(p.free_symbols) > 1:
        raise ValueError(f"not a polynomial in one variable: it has {', '.join(sorted(map(str, p.free_symbols)))}")
    return _exact.sympy_text(p)
