"""What makes a disc a number. All arithmetic is the library's own on balls, so each result holds the true value."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _exact, _native

if TYPE_CHECKING:
    from ._discs import Disc

LEAST_BITS = 128

Writer = Callable[[str, str, int], str]
"""Makes the expression of a result from those of two operands and the working precision."""

COMPARED_DIGITS = (0, 40, 160, 640, 2560)
"""Roots whose discs overlap are narrowed to these digits in turn."""


def enclosure(expression: str, bits: int = 0) -> Disc:
    """A disc around the value of an expression."""
    from ._discs import Disc  # That module imports this one.

    native, is_real = _native.enclose(expression, max(bits, LEAST_BITS))
    disc = Disc(native)
    disc._is_real = is_real
    return disc


def _operand(value: Any) -> str | None:
    """The expression of a finite number, or `None`."""
    try:
        return None if isinstance(value, str) else _exact.text(value)
    except (TypeError, ValueError):
        return None


def _takes_doubles(value: Any) -> bool:
    """Whether this operand is an array or is not finite, so that the result is in doubles anyway."""
    return isinstance(value, np.ndarray | float | complex | np.inexact)


def _bits(*values: Any) -> int:
    return int(max(value._bits() for value in values if _exact.is_disc(value)))


def power(base: str, exponent: str, bits: int) -> str:
    """The expression of the principal value."""
    value = enclosure(exponent, bits)
    whole, _, radius = value.to_fractions()
    if value._is_interval() and not radius and whole.denominator == 1:
        return f"({base})^({exponent})" if whole >= 0 else quotient("1", f"({base})^(-({exponent}))", bits)
    if value._is_interval() and whole > radius and not enclosure(base):
        return "0"
    return f"exp(({exponent})*({_logarithm(base, bits)}))"


def _logarithm(number: str, bits: int) -> str:
    """The expression of the principal logarithm.

    On a disc of radius r around c that misses the negative real axis, log(c(1 + u)) = log c + log(1 + u)
    with |u| <= r/|c|. The series of log(1 + u) is at most |u|/(1 - |u|), and so at most r/(m - r) for any
    m with r < m <= |c|.
    """
    disc = enclosure(number, bits)
    re, im, radius = disc.to_fractions()
    if disc._is_interval() and abs(re) > radius:
        return f"log({number})" if re > 0 else f"log(-({number}))+i*pi"
    if max(re, abs(im)) <= radius:
        raise ValueError(f"the disc {disc._brief()} meets zero or the negative real axis, where its powers jump")
    spread = _exact.text(radius / (max(abs(re), abs(im)) - radius))
    return f"log({disc._centre_expression()})+((i+/-({spread}))-i)"


def quotient(top: str, bottom: str, bits: int) -> str:
    """The expression of a quotient."""
    if enclosure(bottom, bits)._may_be_zero():
        raise ZeroDivisionError("the divisor is zero, or its disc holds zero")
    return f"({top})/({bottom})"


def _arithmetic(write: Writer, in_doubles: Callable[[Any, Any], Any], is_reflected: bool) -> Any:
    def method(self: Disc, other: Any) -> Any:
        if (operand := _operand(other)) is not None:
            left, right = (operand, self._expression()) if is_reflected else (self._expression(), operand)
            bits = _bits(self, other)
            return enclosure(write(left, right, bits), bits)
        if not _takes_doubles(other):
            return NotImplemented
        return in_doubles(other, self._rounded()) if is_reflected else in_doubles(self._rounded(), other)

    return method


def operators(write: Writer, in_doubles: Callable[[Any, Any], Any]) -> tuple[Any, Any]:
    """The method for an operator and its reflection, given how to `write` the result's expression."""
    return _arithmetic(write, in_doubles, False), _arithmetic(write, in_doubles, True)


def comparison(compare: Callable[[Any, Any], Any]) -> Any:
    """The method for an operator of order."""

    def method(self: Disc, other: Any) -> Any:
        if _operand(other) is not None:
            return compare(order_of(self, other), 0)
        if not _takes_doubles(other):
            return NotImplemented
        _require_real(self)
        if isinstance(other, np.ndarray):
            return _with_each(compare, self, other)
        # Against an infinity or NaN, every finite number compares alike.
        return compare(0.0, other)

    return method


def _with_each(compare: Callable[[Any, Any], Any], disc: Disc, others: Any) -> Any:
    # numpy would report the flags that the library's floats raise on the way.
    with np.errstate(all="ignore"):
        return np.vectorize(lambda entry: compare(disc, entry), [bool])(others)


def _require_real(disc: Disc) -> None:
    if not disc._is_interval():
        raise TypeError(f"{disc._brief()} is not proven to be real, so it has no order: compare .real or abs()")


def difference(disc: Disc, other: Any) -> Disc:
    """`disc` minus a number, which may be text."""
    return enclosure(f"({disc._expression()})-({_exact.text(other)})", _bits(disc, other))


def order_of(disc: Disc, other: Any) -> int:
    """The proven sign of `disc` minus `other`."""
    _require_real(disc)
    _require_real(other if _exact.is_disc(other) else enclosure(_exact.text(other)))
    for digits in COMPARED_DIGITS:
        disc, other = (value._narrowed(digits) if _exact.is_disc(value) else value for value in (disc, other))
        gap = difference(disc, other)
        if not gap._may_be_zero():
            return 1 if gap._binary()[0][0] > 0 else -1
        if not gap or disc._is_proven(other) or (_exact.is_disc(other) and other._is_proven(disc)):
            return 0
    raise ArithmeticError(f"the order of {disc._brief()} and the other number is not proven: compare their float()")


def floor(disc: Disc) -> int:
    """The proven integer part."""
    _require_real(disc)
    disc = disc._narrowed(max(disc._log2_modulus(), 0) // 3 + 2)
    centre, _, radius = disc.to_fractions()
    if 2 * radius >= 1:
        raise ArithmeticError(f"the integer part of {disc._brief()} is not proven: take that of its float()")
    nearest = round(centre)
    return nearest - (order_of(disc, nearest) < 0)


def is_equal(disc: Disc, other: Any) -> Any:
    """Whether the number in `disc` is proven to be `other`."""
    if _operand(other) is None:
        if isinstance(other, np.ndarray):
            return _with_each(operator.eq, disc, other)
        # No disc stands for an infinity or NaN.
        return False if _takes_doubles(other) else NotImplemented
    gap = difference(disc, other)
    return not gap or (gap._may_be_zero() and disc._is_proven(other))
