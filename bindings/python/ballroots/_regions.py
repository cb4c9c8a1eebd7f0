"""Regions of the plane, built from numbers."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, Literal

from . import _exact, _native

Closed = Literal["both", "left", "right", "neither"]
OPEN_ENDS = {"both": (False, False), "left": (False, True), "right": (True, False), "neither": (True, True)}


@dataclass(frozen=True)
class Region:
    """A part of the complex plane, with its boundary. Only an interval can leave out its ends.

    The methods take any exact numbers. An end that is `None` or infinite does not bound the region.

    >>> Region.interval(0, None, closed="neither")
    Region('interval:0,inf', open_ends=(True, False))
    """

    text: str
    """As the command line has it: "unit", "left", "disc:1,0,0.5" and so on."""
    open_ends: tuple[bool, bool] = (False, False)
    """Whether an interval leaves out its lower and its upper end."""

    @classmethod
    def disc(cls, centre: Any, radius: Any) -> Region:
        """The points within `radius` of `centre`, which may be complex."""
        return cls._checked(f"disc:{','.join(map(_written, (*_parts(centre), radius)))}")

    @classmethod
    def box(cls, left: Any, right: Any, bottom: Any, top: Any) -> Region:
        """The points whose real part is from `left` to `right`, and whose imaginary part is from `bottom` to `top`."""
        return cls._checked(f"box:{','.join((*_ends(left, right), *_ends(bottom, top)))}")

    @classmethod
    def ring(cls, inner: Any, outer: Any) -> Region:
        """The points whose modulus is from `inner` to `outer`."""
        return cls._checked(f"ring:{','.join(_ends(0 if inner is None else inner, outer))}")

    @classmethod
    def interval(cls, low: Any = None, high: Any = None, closed: Closed = "both") -> Region:
        """The real numbers from `low` to `high`. `closed` says which of the two ends belong to it."""
        if closed not in OPEN_ENDS:
            raise ValueError(f"closed is one of {', '.join(map(repr, OPEN_ENDS))}, not {closed!r}")
        (start, end), (is_low_open, is_high_open) = _ends(low, high), OPEN_ENDS[closed]
        return cls._checked(f"interval:{start},{end}", (is_low_open and start != "-inf", is_high_open and end != "inf"))

    @classmethod
    def _checked(cls, text: str, open_ends: tuple[bool, bool] = (False, False)) -> Region:
        _native.borders(text)
        return cls(text, open_ends)

    def _left_out(self) -> list[tuple[int, str]]:
        """For each open end: the index that a root there would have in an answer, and the end."""
        if not any(self.open_ends):
            return []
        ends = zip((0, -1), self._interval_ends(), self.open_ends, strict=True)
        return [(index, end) for index, end, is_open in ends if is_open]

    def _interval_ends(self) -> tuple[str, str]:
        fields, depth = self.text.partition(":")[2], 0
        for place, character in enumerate(fields):
            depth += (character == "(") - (character == ")")
            if character == "," and depth == 0:
                return fields[:place], fields[place + 1 :]
        raise ValueError("only an interval has ends")

    def __repr__(self) -> str:
        return f"Region({self.text!r}{f', open_ends={self.open_ends}' if any(self.open_ends) else ''})"


def as_region(region: Any) -> Region:
    """From a `Region`, its text, or an interval of pandas or SymPy."""
    if isinstance(region, Region | str):
        return Region(region) if isinstance(region, str) else region
    if type(region).__name__ == "Interval" and _exact.is_from(region, "pandas"):
        return Region.interval(region.left, region.right, region.closed)
    if _exact.is_from(region, "sympy.sets") and region.is_Interval:
        closed: Any = {ends: name for name, ends in OPEN_ENDS.items()}[bool(region.left_open), bool(region.right_open)]
        return Region.interval(region.start, region.end, closed)
    raise TypeError(
        f'a region is text such as "unit", or built as by Region.interval(0, 1); it is not a {type(region).__name__}'
    )


def closure(region: Any) -> str | None:
    """The text of the region with all of its boundary."""
    return None if region is None else as_region(region).text


def _parts(number: Any) -> tuple[Any, Any]:
    if hasattr(number, "as_real_imag"):
        return tuple(number.as_real_imag())
    is_real = isinstance(number, str) or _exact.real_text(number) is not None
    return (number, 0) if is_real else (_exact.part(number, "real"), _exact.part(number, "imag"))


def _ends(low: Any, high: Any) -> tuple[str, str]:
    return _written(-math.inf if low is None else low), _written(math.inf if high is None else high)


def _written(value: Any) -> str:
    """Short where that is exact, since messages and pictures show it."""
    if not isinstance(value, str) and (
        value == math.inf or value == -math.inf or getattr(value, "is_infinite", None) is True
    ):
        return "inf" if value > 0 else "-inf"
    if isinstance(value, int | float) and abs(value) < 2**32 and (value * 16) % 1 == 0:
        return f"{value:.4f}".rstrip("0").rstrip(".")
    return _exact.text(value)
