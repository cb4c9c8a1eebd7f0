"""A polynomial as its owner has it. Every call reads its input here, so an object means the same in all of them.

To accept a new kind of object, write a `Converter` and add it to `CONVERTERS`.
"""

import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from . import _exact, _interpolants, _native, _sympy, _systems
from ._factors import Factor
from ._matrices import Matrix
from ._options import call_with, respelled
from ._recurrence import Recurrence
from ._tracing import traced_text

ORDER_NEEDED = 'say order="descending" for the highest power first, as in numpy.roots, or order="ascending"'

FLINT_POLYNOMIALS = {"fmpz_poly", "fmpq_poly", "arb_poly", "acb_poly"}
NUMPY_BASES = {
    "Polynomial": "monomial",
    "Chebyshev": "chebyshev",
    "Legendre": "legendre",
    "Laguerre": "laguerre",
    "Hermite": "hermite",
    "HermiteE": None,
}


@dataclass(frozen=True)
class Source:
    """What a converter makes of an object."""

    read: Callable[[_native.Call], _native.Function]
    stated: dict[str, Any] = field(default_factory=dict)
    """The options that the object settles by itself, such as its order and its basis."""
    coefficients: Any = None
    """Its own sequence of coefficients, if it has one."""
    variable: str | None = None
    """The name of its variable, if reading does not tell that."""


Converter = Callable[[Any, dict[str, Any]], Source | None]
"""Takes an object and the options of the call. Gives `None` for another kind of object, and raises for a bad one."""


@contextmanager
def reading(polynomial: Any, chosen: dict[str, Any]) -> Iterator[tuple[_native.Function, _native.Call]]:
    """The polynomial, and the call that works on it."""
    source = converted(polynomial, chosen) or _callable(polynomial) or _sequence(polynomial, chosen)
    for name in ("basis", "domain"):
        if source.stated and name in chosen:
            raise ValueError(f"a {type(polynomial).__name__} has its own {name}")
    settings = chosen | source.stated
    wants_poles = settings.pop("poles", False)
    with call_with(settings) as call:
        function = _poles(source.read(call)) if wants_poles else source.read(call)
        yield function.renamed(source.variable) if source.variable else function, call


def _poles(function: _native.Function) -> _native.Function:
    if function.is_determinant():
        raise ValueError("a matrix has eigenvalues and no poles: leave out poles=")
    return function.poles() or _native.read(_native.Call([], None), b"x^0", None)[0].renamed(function.variable)


def converted(polynomial: Any, chosen: dict[str, Any]) -> Source | None:
    """The source of an object that says what it means, which a sequence of numbers does not."""
    if type(polynomial) in (list, tuple, np.ndarray):
        return None
    return next((source for convert in CONVERTERS if (source := convert(polynomial, chosen))), None)


def of_coefficients(coefficients: Any, variable: str | None = None, **stated: Any) -> Source:
    """The source of a sequence of numbers."""
    numbers = _exact.numbers(coefficients, "coefficients")
    return Source(lambda call: _native.read_numbers(call, numbers), stated, coefficients, variable)


def of_text(content: bytes, file_name: str | None = None, variable: str | None = None, **stated: Any) -> Source:
    """The source of anything that the command line reads."""

    def read(call: _native.Call) -> _native.Function:
        function, remarks = _native.read(call, content, file_name)
        for remark in remarks:
            warnings.warn(respelled(remark), stacklevel=5)
        return function

    return Source(read, stated, variable=variable)


def refusal(p: Any) -> TypeError:
    """The error for an object that no converter knows, and that is no sequence."""
    if _exact.is_polynomial(p):
        return TypeError(f"a {type(p).__name__} is no known kind of polynomial: pass its coefficients, with order=")
    return TypeError(
        "expected text, a Path, a sequence of coefficients, or a polynomial of numpy, SymPy, python-flint "
        f"or Sage, not {type(p).__name__}"
    )


def _callable(p: Any) -> Source | None:
    """Many kinds of polynomial can be called too, so this comes after all converters."""
    if not callable(p) or isinstance(p, type) or _exact.is_sequence(p) or _exact.is_polynomial(p):
        return None
    return of_text(traced_text(p).encode(), input_format="expression")


def _sequence(p: Any, chosen: dict[str, Any]) -> Source:
    if not _exact.is_sequence(p):
        raise refusal(p)
    source = of_coefficients(p)
    if "order" not in chosen:
        raise ValueError(ORDER_NEEDED)
    return source


def _text(p: Any, _: dict[str, Any]) -> Source | None:
    return of_text(p.encode() if isinstance(p, str) else p) if isinstance(p, str | bytes) else None


def _file(p: Any, _: dict[str, Any]) -> Source | None:
    return of_text(Path(p).read_bytes(), Path(p).name) if isinstance(p, os.PathLike) else None


def _factor(p: Any, _: dict[str, Any]) -> Source | None:
    return of_coefficients(p.coefficients, p.variable, order="ascending") if isinstance(p, Factor) else None


def _matrix(p: Any, chosen: dict[str, Any]) -> Source | None:
    if not isinstance(p, Matrix):
        return None
    for name in chosen.keys() & {"order", "basis", "domain", "columns", "input_format"}:
        raise ValueError(f"{name}= does not apply to a matrix")
    return Source(p._read)


def _system(system: Any, chosen: dict[str, Any]) -> Source | None:
    if not _systems.is_system(system):
        return None
    if "poles" not in chosen:
        raise ValueError(_systems.CHOICE_NEEDED)
    problem = _systems.problem(system, bool(chosen["poles"]))
    variable = "z" if system.dt else "s"
    if isinstance(problem, Matrix):
        return Source(problem._read, {"poles": False}, variable=variable)
    return of_coefficients(problem, variable, order="descending", poles=False)


def _poly1d(p: Any, _: dict[str, Any]) -> Source | None:
    return of_coefficients(p.coeffs, p.variable, order="descending") if isinstance(p, np.poly1d) else None


def _scipy_object(p: Any, _: dict[str, Any]) -> Source | None:
    _interpolants.refuse_unreadable(p)
    written = _interpolants.interpolant_text(p)
    return None if written is None else of_text(written.encode(), input_format="expression")


def _recurrence(p: Any, _: dict[str, Any]) -> Source | None:
    if not isinstance(p, Recurrence):
        return None
    return replace(of_coefficients([0] * len(p) + [1], order="ascending", recurrence=p._numbers()), coefficients=None)


def _numpy_series(series: Any, _: dict[str, Any]) -> Source | None:
    kinds = [kind.__name__ for kind in type(series).__mro__ if str(kind.__module__).startswith("numpy.polynomial")]
    if not kinds:
        return None
    if kinds[0] not in NUMPY_BASES:
        raise TypeError(f"the basis of a {type(series).__name__} is not known: convert it with .convert(kind=...)")
    stated: dict[str, Any] = {"order": "ascending"}
    if basis := NUMPY_BASES[kinds[0]]:
        stated["basis"] = basis
    else:
        stated["recurrence"] = [term for k in range(len(series.coef)) for term in (1, 0, k)]
    if not np.array_equal(series.domain, series.window):
        # numpy maps the domain onto the window, and we onto [-1, 1].
        a, b, c, d = (f"({_exact.text(end)})" for end in (*series.domain, *series.window))
        stated["domain"] = [f"{a}+({end}-{c})*({b}-{a})/({d}-{c})" for end in (-1, 1)]
    return of_coefficients(series.coef, getattr(series, "symbol", None), **stated)


def _flint_polynomial(p: Any, _: dict[str, Any]) -> Source | None:
    if not (_exact.is_from(p, "flint") and hasattr(p, "coeffs")):
        return None
    if FLINT_POLYNOMIALS.isdisjoint(kind.__name__ for kind in type(p).__mro__):
        raise TypeError(
            f"expected a polynomial in one variable over the complex numbers, not {type(p).__name__}: "
            f"pass one of {', '.join(sorted(FLINT_POLYNOMIALS))}"
        )
    return of_coefficients(p.coeffs() or [0], order="ascending")


def _sage_polynomial(p: Any, _: dict[str, Any]) -> Source | None:
    # Laurent polynomials share a base in this module, and their lists do not start at the constant.
    base = ("sage.rings.polynomial.polynomial_element", "Polynomial")
    if all((kind.__module__, kind.__name__) != base for kind in type(p).__mro__):
        return None
    return of_coefficients(p.list() or [0], p.variable_name(), order="ascending")


def _sympy_expression(p: Any, _: dict[str, Any]) -> Source | None:
    if not _sympy.is_expression(p):
        return None
    written, variable = _sympy.polynomial_text(p)
    return of_text(written.encode(), variable=variable, input_format="expression")


CONVERTERS: list[Converter] = [
    _text,
    _file,
    _factor,
    _recurrence,
    _scipy_object,
    _matrix,
    _system,
    _poly1d,
    _numpy_series,
    _flint_polynomial,
    _sage_polynomial,
    _sympy_expression,
]
"""The first that knows an object reads it. What none knows must be a sequence of coefficients."""
