"""Orthogonal polynomials of the caller's own."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from . import _exact


class Recurrence:
    """The polynomials with p[0] = 1 and p[k+1] = (a x + b) p[k] - c p[k-1], given (a, b, c) for k = 0, 1, ...

    The numbers are taken exactly, and may be text such as "1/3" or "sqrt(2)". As a polynomial, a
    recurrence of n steps stands for p[n]. It also serves as the `basis` of a series, and as the
    weight function of `gauss`, whose integral is then `mass`.

    >>> from ballroots import solve
    >>> hermite = Recurrence((1, 0, k) for k in range(2))
    >>> solve(hermite).centres.real.round(9)
    array([-1.,  1.])
    """

    def __init__(self, steps: Iterable[Sequence[Any]], mass: Any = 1) -> None:
        self.steps = [tuple(step) for step in steps]
        self.mass = mass
        if any(len(step) != 3 for step in self.steps):
            raise ValueError("each step of a recurrence has three numbers: a, b and c")

    @classmethod
    def monic(cls, alpha: Iterable[Any], beta: Iterable[Any]) -> Recurrence:
        """p[k+1] = (x - alpha[k]) p[k] - beta[k] p[k-1], where beta[0] is the mass, as in Gautschi's tables."""
        pairs = list(zip(alpha, beta, strict=True))
        return cls(((1, f"-({_exact.text(a)})", b) for a, b in pairs), pairs[0][1] if pairs else 1)

    def __len__(self) -> int:
        return len(self.steps)

    def __repr__(self) -> str:
        return f"<Recurrence: {len(self)} steps>"

    def _numbers(self, count: int | None = None) -> _exact.Numbers:
        """The first `count` steps, one after the other."""
        return _exact.numbers([number for step in self.steps[:count] for number in step], "steps")


class Moments:
    """The weight function with these integrals of 1, x, x^2, ..., for `gauss`. A rule of n nodes takes 2n.

    A rule depends on its moments very sensitively, so give them exactly: as integers, fractions, or
    text such as "sqrt(pi)/2". A float counts as the binary fraction that it is.
    """

    def __init__(self, moments: Iterable[Any]) -> None:
        self.moments = list(moments)

    def __repr__(self) -> str:
        return f"<Moments: {len(self.moments)}>"
