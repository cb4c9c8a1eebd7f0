"""Numbers of other libraries as the native module takes them, without loss.

None of those libraries is imported here: a value tells what it is by its attributes and its module.
"""

import operator
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._discs import Binary, Disc, DiscSequence

Numbers = NDArray[Any] | list[complex | str]

SYMPY_CONSTANTS = {"ImaginaryUnit": "i", "Pi": "pi", "Exp1": "exp(1)", "GoldenRatio": "((1+sqrt(5))/2)"}
SYMPY_FUNCTIONS = {"exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh"}
SYMPY_SERIES = {"chebyshevt": "chebyshev", "legendre": "legendre", "hermite": "hermite", "laguerre": "laguerre"}
NOT_FINITE = "NaN and infinity are not finite numbers"


def library(value: object) -> str:
    """The package that defines the type of a value."""
    return type(value).__module__.partition(".")[0]


def numbers(values: Any, what: str) -> Numbers:
    """A sequence of numbers. An array of doubles is passed on as it is."""
    if np.ma.is_masked(values):
        raise ValueError(f"the {what} have masked entries")
    if isinstance(values, Mapping | Set | str | bytes | bytearray) or not isinstance(values, Iterable):
        raise TypeError(f"the {what} must be a sequence of numbers, not {type(values).__name__}")
    if library(values) == "mpmath" and all(getattr(values, side, 1) > 1 for side in ("rows", "cols")):
        raise ValueError(f"the {what} must have one dimension, not 2")
    if not isinstance(values, list | tuple | DiscSequence) and hasattr(values, "__array__"):
        values = np.asarray(values)
        if values.ndim != 1:
            raise ValueError(f"the {what} must have one dimension, not {values.ndim}")
        if wide := lossless_type(values.dtype):
            return np.require(values, wide, ["C", "A"])
    return [number(value) for value in values]


def lossless_type(dtype: np.dtype[Any]) -> type[np.generic] | None:
    """The type of 64-bit parts that holds every value of `dtype`."""
    wide = {"b": np.int64, "i": np.int64, "u": np.int64, "f": np.float64, "c": np.complex128}.get(dtype.kind)
    return wide if wide and np.can_cast(dtype, wide) else None


def number(value: Any) -> complex | str:
    """A double, a 64-bit integer, or else text."""
    if isinstance(value, float | complex | str) or (isinstance(value, int) and value.bit_length() < 64):
        return value
    return text(value)


def text(value: Any) -> str:
    """An expression for exactly this number or ball."""
    if isinstance(value, str | Decimal):
        return str(value)
    if isinstance(value, Disc):
        re, im, radius = value._binary()
        # A box, since a ball around a real number would be read as an interval.
        return _ball(re, radius) if value._is_interval() else _complex(_ball(re, radius), _ball(im, radius))
    if library(value) == "sympy":
        if value.free_symbols:
            raise TypeError(f"expected a number, not {value}")
        return sympy_text(value)
    if isinstance(value, np.ndarray) and value.ndim == 0:
        return text(value[()])
    if isinstance(value, list | tuple | np.ndarray):
        raise ValueError("expected a number, not a sequence: there is one dimension too many")
    return _real_text(value) or _complex_text(value)


def centre_text(disc: Disc) -> str:
    """An expression for exactly the centre."""
    return _complex(*map(_binary, disc._binary()[:2]))


def _real_text(value: Any) -> str | None:
    if library(value) == "flint" and type(value).__name__ not in ("fmpz", "fmpq"):
        return _arb(value) if type(value).__name__ == "arb" else None
    if hasattr(value, "__index__") or isinstance(value, np.bool_):
        return _binary((int(value), 0))
    if hasattr(value, "denominator"):
        return f"{_binary((int(value.numerator), 0))}/{_binary((int(value.denominator), 0))}"
    if hasattr(value, "_mpi_"):
        low, high = map(_mpf, value._mpi_)
        return f"(({low})+({high}))/2+(0+/-1)*(({high})-({low}))/2"
    if isinstance(value, float | np.floating):
        if not np.isfinite(value):
            raise ValueError(NOT_FINITE)
        top, bottom = value.as_integer_ratio()
        return _binary((top, 1 - bottom.bit_length()))
    if type(value).__name__ == "constant":
        raise TypeError(
            f'mpmath has no exact value for {value.name}: write it as text, such as "pi", or round it with +'
        )
    return _mpf(value._mpf_) if hasattr(value, "_mpf_") else None


def _complex_text(value: Any) -> str:
    re, im = (_real_text(getattr(value, part, None)) for part in ("real", "imag"))
    if re is None or im is None:
        raise TypeError(f"expected a number, not {type(value).__name__}")
    return _complex(re, im)


def _binary(value: Binary) -> str:
    # Python refuses to write long integers in decimal.
    return f"{value[0]:#x}p{value[1]}"


def _ball(centre: Binary, radius: Binary) -> str:
    return f"{_binary(centre)}+/-{_binary(radius)}" if radius[0] else _binary(centre)


def _complex(re: str, im: str) -> str:
    return f"({re})+({im})*i"


def _mpf(parts: tuple[int, Any, int, int]) -> str:
    sign, mantissa, power, _ = parts
    if not mantissa and power:
        raise ValueError(NOT_FINITE)
    return _binary((-int(mantissa) if sign else int(mantissa), int(power)))


def _arb(ball: Any) -> str:
    if not ball.is_finite():
        raise ValueError(NOT_FINITE)
    centre, radius = ((int(m), int(e)) for m, e in (ball.mid().man_exp(), ball.rad().man_exp()))
    return _ball(centre, radius)


def sympy_text(node: Any) -> str:
    """A SymPy expression with x for its variable. Its `str` would round the floats."""
    name = type(node).__name__
    if node.is_Symbol:
        return "x"
    if node.is_Integer and int(node).bit_length() < 64:
        return f"({node})"
    if node.is_Rational or node.is_Float:
        return f"({_real_text(node)})"
    if name in SYMPY_CONSTANTS:
        return SYMPY_CONSTANTS[name]
    if name == "ComplexRootOf" and node.is_real:
        return f"root({sympy_text(node.poly.as_expr())}, {operator.index(node.index) + 1})"
    parts = [sympy_text(part) for part in node.args]
    if sign := {"Add": "+", "Mul": "*", "Pow": "^", "Equality": "-"}.get(name):
        return f"({sign.join(parts)})"
    if name in SYMPY_FUNCTIONS and len(parts) == 1:
        return f"{name}({parts[0]})"
    if name in SYMPY_SERIES:
        return f"{SYMPY_SERIES[name]}({', '.join(parts)})"
    raise ValueError(f"SymPy's {name} cannot be taken exactly")
