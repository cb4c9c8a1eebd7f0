"""Numbers of other libraries as the native module takes them, without loss.

None of those libraries is imported here: a value tells what it is by its attributes and its module.
`int()` and `float()` are never used to read a value, since both round in silence.
"""

import operator
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from functools import lru_cache
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[Any] | list[complex | str]

Binary = tuple[int, int]
"""m and e, for the number m * 2**e."""

NOT_FINITE = "NaN and infinity are not finite numbers"
MASKED = "have masked entries: give them values with .filled(), or remove them"
EXACT_ZERO = "0x0p0"


def is_from(value: object, package: str) -> bool:
    """Whether the type of a value, or one that it derives from, is defined in this package."""
    kind: type = type(value)
    return _derives_from(kind, package)


@lru_cache(maxsize=1024)
def _derives_from(kind: type, package: str) -> bool:
    return any(f"{base.__module__}.".startswith(f"{package}.") for base in kind.__mro__)


def is_disc(value: object) -> bool:
    """Whether this is one of our own discs."""
    return hasattr(type(value), "_centre_expression")


def is_polynomial(value: object) -> bool:
    """Whether the type is one of polynomials. Those iterate in an order of their own, so they are not sequences."""
    return isinstance(value, np.poly1d) or hasattr(type(value), "degree")


def is_sequence(value: object) -> bool:
    """Whether the value holds several entries in an order, and is neither text nor a polynomial."""
    if is_from(value, "sage"):
        # Sage's vectors have a degree too, and many of its other objects iterate over their parts.
        return isinstance(value, list) or is_from(value, "sage.modules") or is_from(value, "sage.matrix")
    if isinstance(value, Number | Mapping | Set | str | bytes | bytearray) or is_polynomial(value):
        return False
    return (isinstance(value, Iterable) or hasattr(value, "__array__")) and getattr(value, "ndim", 1) != 0


def numbers(values: Any, what: str) -> Numbers:
    """A sequence of numbers. An array of doubles is passed on as it is."""
    if not is_sequence(values):
        raise TypeError(f"the {what} must be a sequence of numbers, not {type(values).__name__}")
    if is_from(values, "mpmath") and all(getattr(values, side, 1) > 1 for side in ("rows", "cols")):
        raise ValueError(f"the {what} must have one dimension, not 2")
    if is_array(values):
        values = array(values, what)
        if values.ndim != 1:
            raise ValueError(f"the {what} must have one dimension, not {values.ndim}")
        if wide := lossless_type(values.dtype):
            return np.require(values, wide, ["C", "A"])
    return [number(value) for value in values]


def is_array(value: object) -> bool:
    """Whether `array` keeps all of the value. Discs and Sage's vectors convert to arrays only by rounding."""
    return hasattr(value, "__array__") and not is_from(value, "ballroots") and not is_from(value, "sage")


def array(values: Any, what: str) -> NDArray[Any]:
    """The plain array of a value of numpy, pandas, Dask, JAX or the like."""
    # Dask shows its mask only once it is computed.
    found = np.asanyarray(values.compute() if is_from(values, "dask") else values)
    if np.ma.is_masked(found):
        raise ValueError(f"the {what} {MASKED}")
    return np.asarray(found)


def lossless_type(dtype: np.dtype[Any]) -> type[np.generic] | None:
    """The type of 64-bit parts that holds every value of `dtype`."""
    # Kind V includes the short floats of machine learning, such as bfloat16.
    wide = {"b": np.int64, "i": np.int64, "u": np.int64, "f": np.float64, "V": np.float64, "c": np.complex128}
    kind = wide.get(dtype.kind)
    return kind if kind and np.can_cast(dtype, kind) else None


def number(value: Any) -> complex | str:
    """A double, a 64-bit integer, or else text."""
    if isinstance(value, float | complex | str) or (isinstance(value, int) and value.bit_length() < 64):
        return value
    written = text(value)
    return 0 if written == EXACT_ZERO else written


def text(value: Any) -> str:
    """An expression for exactly this number or ball."""
    if isinstance(value, str):
        return value
    if isinstance(value, Decimal):
        if not value.is_finite():
            raise ValueError(NOT_FINITE)
        return str(value) if value else EXACT_ZERO
    if is_disc(value):
        return str(value._expression())
    if is_from(value, "sympy.core.basic"):
        from ._sympy import number_text

        return number_text(value)
    if is_sequence(value):
        raise ValueError("expected a number, not a sequence: there is one dimension too many")
    _refuse_other_quantities(value)
    if is_array(value) and getattr(value, "ndim", None) == 0 and not isinstance(value, np.generic):
        return text(array(value, "numbers")[()])
    return real_text(value) or _complex_text(value)


def _refuse_other_quantities(value: object) -> None:
    """Refuses what would pass for a number only with a part of its meaning dropped."""
    kind = type(value)
    if isinstance(value, np.timedelta64) or any(hasattr(kind, name) for name in ("unit", "units")):
        raise TypeError(f"a {kind.__name__} has a unit: convert all numbers to one unit, and pass their magnitudes")
    if hasattr(kind, "modulus") or isinstance(getattr(value, "mod", None), int):
        raise TypeError(f"a {kind.__name__} is a residue, not a complex number: lift it to an integer first")


def real_text(value: Any) -> str | None:
    """`text` of a real number or interval, and `None` for anything else."""
    if isinstance(value, int | np.integer | np.bool_):
        return binary_text((int(value), 0))
    if is_from(value, "flint") and type(value).__name__ not in ("fmpz", "fmpq"):
        return _arb(value) if type(value).__name__ == "arb" else None
    if is_from(value, "mpmath") and type(value).__name__ == "constant":
        raise TypeError(
            f'mpmath has no exact value for {value.name}: write it as text, such as "pi", or round it with +'
        )
    if hasattr(value, "_mpi_"):
        return _interval(*map(_mpf, value._mpi_))
    if hasattr(value, "endpoints") and len(ends := value.endpoints()) == 2:
        return _interval(*map(text, ends))
    # These two keep a huge exponent apart, which a ratio would multiply out.
    if hasattr(value, "as_mantissa_exp"):
        return binary_text(_finite_pair(value.as_mantissa_exp))
    if hasattr(value, "_mpf_"):
        return _mpf(value._mpf_)
    if hasattr(value, "as_integer_ratio"):
        return _ratio(*_finite_pair(value.as_integer_ratio))
    if isinstance(value, np.generic) and lossless_type(value.dtype) is np.float64:
        return real_text(value.astype(np.float64))
    top, bottom = (_integer(part(value, name)) for name in ("numerator", "denominator"))
    if top is not None and bottom is not None:
        return _ratio(top, bottom)
    whole = _integer(value)
    return None if whole is None else binary_text((whole, 0))


def part(value: object, name: str) -> Any:
    """An attribute, which in Sage is a method."""
    found = getattr(value, name, None)
    return found() if callable(found) and not hasattr(found, "__index__") else found


def _integer(value: Any) -> int | None:
    """The integer that the value is. Some types have `__index__` for all their values, whole or not."""
    try:
        whole = operator.index(value)
    except (TypeError, ValueError):
        return None
    is_truncated = hasattr(value, "__float__") and abs(whole) < 2**53 and float(value) != whole
    return None if is_truncated else whole


def _finite_pair(method: Any) -> tuple[int, int]:
    try:
        first, second = method()
    except (OverflowError, ValueError):
        raise ValueError(NOT_FINITE) from None
    return operator.index(first), operator.index(second)


def _complex_text(value: Any) -> str:
    re, im = (real_text(part(value, name)) for name in ("real", "imag"))
    if re is None or im is None:
        raise TypeError(
            f"expected a number with an exact value, not {type(value).__name__}: "
            'pass an int, a float, a Fraction, or text such as "sqrt(2)" or "1.5+/-0.01"'
        )
    return complex_text(re, im)


def binary_text(value: Binary) -> str:
    """In hexadecimal, since Python refuses to write long integers in decimal."""
    return f"{value[0]:#x}p{value[1]}" if value[0] else EXACT_ZERO


def ball_text(centre: Binary, radius: Binary) -> str:
    """A real interval."""
    return f"{binary_text(centre)}+/-{binary_text(radius)}" if radius[0] else binary_text(centre)


def complex_text(re: str, im: str) -> str:
    """The number with these parts."""
    return re if im == EXACT_ZERO else f"({re})+({im})*i"


def _ratio(top: int, bottom: int) -> str:
    if bottom > 0 and bottom.bit_count() == 1:
        return binary_text((top, 1 - bottom.bit_length()))
    return f"{binary_text((top, 0))}/{binary_text((bottom, 0))}"


def _interval(low: str, high: str) -> str:
    return low if low == high else f"(({low})+({high}))/2+(0+/-1)*(({high})-({low}))/2"


def _mpf(parts: tuple[int, Any, int, int]) -> str:
    sign, mantissa, power, _ = parts
    if not mantissa and power:
        raise ValueError(NOT_FINITE)
    return binary_text((-int(mantissa) if sign else int(mantissa), int(power)))


def _arb(ball: Any) -> str:
    if not ball.is_finite():
        raise ValueError(NOT_FINITE)
    centre, radius = (_finite_pair(piece.man_exp) for piece in (ball.mid(), ball.rad()))
    return ball_text(centre, radius)
