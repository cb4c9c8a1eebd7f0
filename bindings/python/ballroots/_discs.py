"""Discs of the complex plane, held exactly."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, SupportsIndex, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from . import _native

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SHOWN_DISCS = 6
SHOWN_CHARACTERS = 72

Binary = tuple[int, int]
"""m and e, for the number m * 2**e."""

Array = TypeVar("Array", bound=NDArray[Any])


def frozen(array: Array) -> Array:
    """The array, which an answer shares with its callers, made read-only."""
    array.flags.writeable = False
    return array


def to_fraction(number: Binary) -> Fraction:
    """The same number."""
    mantissa, power = number
    return Fraction(mantissa << power) if power >= 0 else Fraction(mantissa, 1 << -power)


class Disc:
    """A closed disc with an exact centre and radius. `str` gives its correct digits."""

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

    def _is_interval(self) -> bool:
        return False

    def _binary(self) -> tuple[Binary, Binary, Binary]:
        *centre, (radius, power) = self._native.parts(0)
        if radius == float("inf"):
            raise OverflowError("this disc is the whole plane: nothing is proven about it")
        re, im = (((-1 if minus else 1) * int.from_bytes(digits, "little"), e) for minus, digits, e in centre)
        top, bottom = radius.as_integer_ratio()
        return re, im, (top, power + 1 - bottom.bit_length())

    def __complex__(self) -> complex:
        return self.centre

    def __eq__(self, other: object) -> bool:
        return self._native.parts(0) == other._native.parts(0) if isinstance(other, Disc) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._native.parts(0))

    def __str__(self) -> str:
        return self._native.text(0)

    def _brief(self) -> str:
        text = self._native.text(0)
        if len(text) <= SHOWN_CHARACTERS:
            return text
        kept = SHOWN_CHARACTERS // 4
        words = (word if len(word) <= 2 * kept else f"{word[:kept]}...{word[-kept:]}" for word in text.split())
        return " ".join(words)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._brief()})"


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

    def plot(self, ax: Axes | None = None, **style: Any) -> Axes:
        """Draws the centres and the discs on matplotlib axes. The `style` goes to `Axes.scatter`."""
        from ._plot import draw

        return draw(self.centres, self.radii, ax, style)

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
        return np.array(self.centres, dtype=dtype)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, DiscSequence):
            return NotImplemented
        return len(self) == len(other) and all(map(operator.eq, self, other))

    def _heading(self) -> str:
        return f"{len(self)} discs"

    def __repr__(self) -> str:
        lines = [disc._brief() for disc in self[:SHOWN_DISCS]] + ["..."] * (len(self) > SHOWN_DISCS)
        return "\n  ".join([f"<{type(self).__name__}: {self._heading()}", *lines]) + ">"


class Discs(DiscSequence[Disc]):
    """A sequence of `Disc`, which is also at hand as arrays."""

    def _item(self, one: _native.Discs, index: int) -> Disc:
        return Disc(one)
