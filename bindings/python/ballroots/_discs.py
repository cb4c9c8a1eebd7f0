"""Discs of the complex plane, held exactly."""

from __future__ import annotations

import cmath
import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, SupportsIndex, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from . import _arithmetic, _exact, _native
from ._exact import Binary
from ._format import formatted, html_table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SHOWN_DISCS = 6
SHOWN_ROWS = 30
SHOWN_CHARACTERS = 72
NARROW_BITS = 20
"""`repr` shows the radius of a disc that has fewer correct bits than this."""

Array = TypeVar("Array", bound=NDArray[Any])


def frozen(array: Array) -> Array:
    """The array, which an answer shares with its callers, made read-only."""
    array.flags.writeable = False
    return array


def to_fraction(number: Binary) -> Fraction:
    """The same number."""
    mantissa, power = number
    return Fraction(mantissa << power) if power >= 0 else Fraction(mantissa, 1 << -power)


@dataclass(init=False, repr=False, eq=False)
class Disc:
    """A closed disc with an exact centre and radius, which stands for the one number that it is known to hold.

    `str` gives the correct digits. Arithmetic gives a disc that holds the true result, and an order
    between real numbers is proven or raises. `float`, `complex`, `abs`, `real` and `imag` round to doubles.
    """

    if not TYPE_CHECKING:
        # As fields, these are the columns of `pandas.DataFrame(answer)`.
        centre: complex
        radius: float

    _is_real = False
    ndim = 0
    # With this, numpy's scalars and arrays leave the operators to us.
    __array_priority__ = 100.0

    def __init__(self, native: _native.Discs) -> None:
        self._native = native

    @property
    def centre(self) -> complex:
        """The centre, rounded to doubles."""
        return complex(self._native.doubles()[0][0])

    @property
    def radius(self) -> float:
        """A radius around `centre` that covers its rounding too."""
        return float(self._native.doubles()[1][0])

    @property
    def real(self) -> float:
        """The real part of `centre`."""
        return self.centre.real

    @property
    def imag(self) -> float:
        """The imaginary part of `centre`."""
        return self.centre.imag

    def conjugate(self) -> Disc:
        """The mirror image in the real axis."""
        re, (is_negative, digits, power), radius = self._native.parts(0)
        return self if self._is_interval() else Disc(_native.Discs([(re, (not is_negative, digits, power), radius)]))

    def to_fractions(self) -> tuple[Fraction, Fraction, Fraction]:
        """The real part, the imaginary part and the radius, exactly."""
        re, im, radius = map(to_fraction, self._binary())
        return re, im, radius

    def to_mpmath(self) -> Any:
        """The exact centre as an `mpf` or `mpc`, whatever mpmath's precision is."""
        import mpmath

        re, im = (mpmath.libmp.from_man_exp(*part) for part in self._binary()[:2])
        return mpmath.mp.make_mpf(re) if im == mpmath.libmp.fzero else mpmath.mp.make_mpc((re, im))

    def to_flint(self) -> Any:
        """An `acb` of python-flint with the same centre, which holds the disc, or a real root's interval."""
        import flint

        re, im, radius = self._binary()
        return flint.acb(flint.arb(re, radius), 0 if self._is_interval() else flint.arb(im, radius))

    def to_sympy(self) -> Any:
        """The centre as a SymPy `Float`, or two of them, with about as many digits as are correct."""
        import sympy

        re, im, radius = self._binary()
        if not radius[0]:
            return sympy.Rational(to_fraction(re)) + sympy.I * sympy.Rational(to_fraction(im))
        centre, bits = self.to_mpmath(), max(4, self._correct_bits())
        return sympy.Float(centre.real, precision=bits) + sympy.I * sympy.Float(centre.imag, precision=bits)

    def _is_interval(self) -> bool:
        """Whether the number is proven to be real."""
        _, (_, imaginary_digits, _), (radius, _) = self._native.parts(0)
        return self._is_real or not (radius or any(imaginary_digits))

    def _converts_to_float(self) -> bool:
        return self._is_interval() or not any(self._native.parts(0)[1][1])

    def _rounded(self) -> float | complex:
        return self.real if self._converts_to_float() else self.centre

    def _narrowed(self, digits: int) -> Disc:
        """A disc around the same number with these digits, if one can be had, and else this one."""
        return self

    def _is_proven(self, number: Any) -> bool:
        """Whether more than the disc shows that it stands for this `number`, which may be a disc too."""
        return self is number

    def _may_be(self, number: Any) -> bool:
        return _arithmetic.difference(self, number)._may_be_zero()

    def _may_be_zero(self) -> bool:
        return not self._native.excludes_zero(0)

    def _log2_modulus(self) -> int:
        """Within one of log2 of the centre's modulus."""
        return max((mantissa.bit_length() + power for mantissa, power in self._binary()[:2] if mantissa), default=0)

    def _correct_bits(self) -> int:
        """About how far the radius, which is not zero, lies below the centre."""
        mantissa, power = self._binary()[2]
        return 0 if self._may_be_zero() else self._log2_modulus() - mantissa.bit_length() - power

    def _bits(self) -> int:
        """A precision at which arithmetic loses next to nothing, and which does not grow from step to step."""
        re, im, radius = self._binary()
        return max(re[0].bit_length(), im[0].bit_length(), self._correct_bits() if radius[0] else 0)

    def _binary(self) -> tuple[Binary, Binary, Binary]:
        *centre, (radius, power) = self._native.parts(0)
        if radius == float("inf"):
            raise OverflowError("this disc is the whole plane: nothing is proven about it")
        re, im = (((-1 if minus else 1) * int.from_bytes(digits, "little"), e) for minus, digits, e in centre)
        top, bottom = radius.as_integer_ratio()
        return re, im, (top, power + 1 - bottom.bit_length())

    def _centre_expression(self) -> str:
        return _exact.complex_text(*map(_exact.binary_text, self._binary()[:2]))

    def _expression(self) -> str:
        """Text for a ball that holds this disc."""
        re, im, radius = self._binary()
        if self._is_interval():
            return _exact.ball_text(re, radius)
        # A ball around a real number would be read as an interval, so the disc is written around i and moved.
        spread = f"+((i+/-{_exact.binary_text(radius)})-i)" if radius[0] else ""
        return self._centre_expression() + spread

    __add__, __radd__ = _arithmetic.operators("({})+({})".format, operator.add)
    __sub__, __rsub__ = _arithmetic.operators("({})-({})".format, operator.sub)
    __mul__, __rmul__ = _arithmetic.operators("({})*({})".format, operator.mul)
    __truediv__, __rtruediv__ = _arithmetic.operators(_arithmetic.quotient, operator.truediv)
    __pow__, __rpow__ = _arithmetic.operators(_arithmetic.power, operator.pow)
    __lt__, __le__, __gt__, __ge__ = map(_arithmetic.comparison, (operator.lt, operator.le, operator.gt, operator.ge))

    def __neg__(self) -> Disc:
        return _arithmetic.enclosure(f"-({self._expression()})", self._bits())

    def __pos__(self) -> Disc:
        return self

    def __abs__(self) -> float:
        return abs(self.centre)

    def __bool__(self) -> bool:
        """False only for exactly zero."""
        return any(mantissa for mantissa, _ in self._binary())

    def __complex__(self) -> complex:
        return self.centre

    def __float__(self) -> float:
        if not self._converts_to_float():
            raise TypeError(f"{self._brief()} is not real: use complex(), abs() or .real")
        if cmath.isinf(self.centre):
            raise OverflowError(f"{self._brief()} is too large for a float: use .to_mpmath()")
        return self.real

    def __floor__(self) -> int:
        return _arithmetic.floor(self)

    def __ceil__(self) -> int:
        whole = math.floor(self)
        return whole + (_arithmetic.order_of(self, whole) > 0)

    def __int__(self) -> int:
        whole = math.floor(self)
        return math.ceil(self) if whole < 0 else whole

    __trunc__ = __int__

    def __round__(self, places: int | None = None) -> float:
        return round(float(self), places)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self._rounded(), dtype)

    def _mpmath_(self, precision: int, rounding: str) -> Any:
        return self.to_mpmath()

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def __eq__(self, other: object) -> Any:
        """Two discs are equal if they are the same set. A disc equals any other number only where that is proven."""
        if isinstance(other, Disc):
            return self._native.parts(0) == other._native.parts(0)
        return _arithmetic.is_equal(self, other)

    def __ne__(self, other: object) -> Any:
        is_equal = self.__eq__(other)
        return is_equal if is_equal is NotImplemented else is_equal ^ True

    def __hash__(self) -> int:
        return hash(self.centre)

    def _digits(self) -> str | None:
        return self._native.digits(0, self._is_interval() or None)

    def __str__(self) -> str:
        return self._digits() or self._native.text(0)

    def __format__(self, specification: str) -> str:
        return formatted(self, specification)

    def _brief(self) -> str:
        is_wide = not math.isfinite(self._native.parts(0)[2][0]) or (
            self._binary()[2][0] and self._correct_bits() < NARROW_BITS
        )
        return _abridged(self._native.text(0) if is_wide else str(self))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._brief()})"


def _abridged(text: str) -> str:
    """Long numbers without their middle digits."""
    if len(text) <= SHOWN_CHARACTERS:
        return text
    kept = SHOWN_CHARACTERS // 4
    return " ".join(word if len(word) <= 2 * kept else f"{word[:kept]}...{word[-kept:]}" for word in text.split())


Item = TypeVar("Item", bound=Disc, covariant=True)


class DiscSequence(Sequence[Item], Generic[Item]):
    """What lists of discs and of roots have in common."""

    def __init__(self, native: _native.Discs) -> None:
        self._native = native

    def _item(self, one: _native.Discs, index: int) -> Item:
        raise NotImplementedError

    @cached_property
    def _doubles(self) -> tuple[NDArray[np.complex128], NDArray[np.float64]]:
        return self._native.doubles()

    @property
    def centres(self) -> NDArray[np.complex128]:
        """The centres, rounded to doubles."""
        return frozen(self._doubles[0])

    @property
    def radii(self) -> NDArray[np.float64]:
        """Radii around `centres` that cover their rounding too."""
        return frozen(self._doubles[1])

    def to_fractions(self) -> list[tuple[Fraction, Fraction, Fraction]]:
        """`Disc.to_fractions` of each."""
        return [disc.to_fractions() for disc in self]

    def to_mpmath(self) -> list[Any]:
        """`Disc.to_mpmath` of each."""
        return [disc.to_mpmath() for disc in self]

    def to_flint(self) -> list[Any]:
        """`Disc.to_flint` of each."""
        return [disc.to_flint() for disc in self]

    def to_sympy(self) -> list[Any]:
        """`Disc.to_sympy` of each."""
        return [disc.to_sympy() for disc in self]

    def to_pandas(self) -> Any:
        """A `DataFrame` with a row for each disc, in doubles."""
        import pandas

        return pandas.DataFrame(self._columns())

    def _columns(self) -> dict[str, Any]:
        return {"centre": self.centres, "radius": self.radii}

    def plot(self, ax: Axes | None = None, **style: Any) -> Axes:
        """Draws the centres and the discs on matplotlib axes. The `style` goes to `Axes.scatter`."""
        from . import _plot

        return _plot.draw(ax, _plot.Marks(self.centres, self.radii), style)

    def __len__(self) -> int:
        return len(self._native)

    @overload
    def __getitem__(self, index: SupportsIndex) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> list[Item]: ...
    def __getitem__(self, index: SupportsIndex | slice) -> Item | list[Item]:
        places = range(len(self))
        if isinstance(index, slice):
            return [self[place] for place in places[index]]
        place = places[operator.index(index)]
        return self._item(_native.Discs([self._native.parts(place)]), place)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        """The centres: complex, unless a real type is asked for and each disc converts to a float."""
        if dtype is None or np.dtype(dtype).kind != "f":
            return np.array(self.centres, dtype=dtype)
        if self.centres.imag.any():
            raise TypeError("not all of these numbers are real: take the real parts of the complex array")
        return np.array(self.centres.real, dtype=dtype)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, DiscSequence):
            return NotImplemented
        return len(self) == len(other) and all(map(operator.eq, self, other))

    def _heading(self) -> str:
        return f"{len(self)} disc" + "s" * (len(self) != 1)

    def __repr__(self) -> str:
        lines = [disc._brief() for disc in self[:SHOWN_DISCS]] + ["..."] * (len(self) > SHOWN_DISCS)
        return "\n  ".join([f"<{type(self).__name__}: {self._heading()}", *lines]) + ">"

    def _repr_html_(self) -> str:
        """The table that a notebook shows."""
        columns = {name: values[:SHOWN_ROWS] for name, values in self._columns().items()}
        columns["centre"] = [_abridged(str(disc)) for disc in self[:SHOWN_ROWS]]
        columns["radius"] = [disc._native.text(0).partition(" +/- ")[2] or "0" for disc in self[:SHOWN_ROWS]]
        rows = list(zip(range(SHOWN_ROWS), *columns.values(), strict=False))
        rest = [("...",) * (len(columns) + 1)] * (len(self) > SHOWN_ROWS)
        return html_table(f"{type(self).__name__}: {self._heading()}", ["", *columns], rows + rest)


class Discs(DiscSequence[Disc]):
    """A sequence of `Disc`, which is also at hand as arrays."""

    def _item(self, one: _native.Discs, index: int) -> Disc:
        return Disc(one)
