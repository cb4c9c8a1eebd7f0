"""What the calls return."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._discs import Disc, Discs, DiscSequence, frozen


class Incomplete(ArithmeticError):
    """Not all could be proven. The message says why, and `answer` holds what is."""

    def __init__(self, reason: str, answer: Any = None) -> None:
        super().__init__(reason)
        self.answer = answer


class Stage(NamedTuple):
    """One rung of the work."""

    backend: str
    bits: int
    method: str
    settled: int
    seconds: float


class Answer:
    """What every answer tells about itself."""

    reason: str | None
    """Why the answer is partial."""
    stages: list[Stage]

    def __init__(self, report: _native._Report) -> None:
        self.reason = report[0]
        self.stages = [Stage(*stage) for stage in report[1]]

    @property
    def complete(self) -> bool:
        """Whether all that was asked for is proven."""
        return self.reason is None

    def _state(self) -> str:
        return "" if self.complete else ", partial"


Kind = TypeVar("Kind", bound=Answer)


def checked(answer: Kind, partial: bool) -> Kind:
    """The answer, if it is complete or need not be."""
    if answer.reason is not None and not partial:
        raise Incomplete(f"{answer.reason}; what is proven is in `.answer`, or pass partial=True", answer)
    return answer


class Root(Disc):
    """A disc that holds exactly `multiplicity` roots."""

    multiplicity: int
    is_cluster: bool
    """Whether the roots in the disc may differ."""
    is_real: bool | None
    """`None` if neither is proven."""
    interval: tuple[Fraction, Fraction] | None
    """With `exact=True`, the ends of an interval that holds this real root and no other."""

    @property
    def fraction(self) -> Fraction | None:
        """With `exact=True`, the root itself if it is rational."""
        return self.interval[0] if self.interval and self.interval[0] == self.interval[1] else None

    def _is_interval(self) -> bool:
        return bool(self.is_real)

    def _brief(self) -> str:
        kind = "cluster of" if self.is_cluster else "multiplicity"
        return super()._brief() + (f", {kind} {self.multiplicity}" if self.multiplicity > 1 else "")

    def __eq__(self, other: object) -> bool:
        return super().__eq__(other) is True and self.multiplicity == getattr(other, "multiplicity", None)

    __hash__ = Disc.__hash__


def _parsed(text: str) -> Fraction:
    # `int` refuses long text, and `Decimal` does not.
    top, _, bottom = text.partition("/")
    return Fraction(Decimal(top)) / Fraction(Decimal(bottom or 1))


class Roots(DiscSequence[Root], Answer):
    """A sequence of `Root`: disjoint discs, by real and then by imaginary part."""

    degree: int

    def __init__(self, solved: _native._Solved) -> None:
        DiscSequence.__init__(self, solved["discs"])
        Answer.__init__(self, solved["report"])
        self.degree = solved["degree"]
        self._multiplicities = solved["multiplicities"]
        self._reality = solved["reality"]
        self._clusters = solved["clusters"]
        self._intervals = dict(solved["intervals"])

    @property
    def multiplicities(self) -> NDArray[np.int64]:
        """How many roots each disc holds."""
        return frozen(self._multiplicities)

    @property
    def is_real(self) -> NDArray[np.bool_]:
        """Which roots are proven to be real."""
        return np.equal(self._reality, 1)

    def _item(self, one: _native.Discs, index: int) -> Root:
        root, reality, ends = Root(one), self._reality[index], self._intervals.get(index)
        root.multiplicity = int(self._multiplicities[index])
        root.is_cluster = bool(self._clusters[index])
        root.is_real = None if reality < 0 else bool(reality)
        root.interval = (_parsed(ends[0]), _parsed(ends[1])) if ends else None
        return root

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        """The centres, each as often as it counts."""
        return np.repeat(super().__array__(dtype), self._multiplicities)

    def _heading(self) -> str:
        return f"{self._multiplicities.sum()} of {self.degree}{self._state()}"


class Values(Discs, Answer):
    """A sequence of `Disc`, each of which holds the value at its point."""

    derivatives: Discs | None

    def __init__(self, values: _native.Discs, slopes: _native.Discs | None, report: _native._Report) -> None:
        Discs.__init__(self, values)
        Answer.__init__(self, report)
        self.derivatives = None if slopes is None else Discs(slopes)

    def _heading(self) -> str:
        return super()._heading() + self._state()


class Count(Answer):
    """How many roots lie on each side of a region's boundary, with their multiplicities."""

    inside: int
    boundary: int
    outside: int
    undecided: int

    def __init__(self, counts: list[int], report: _native._Report) -> None:
        super().__init__(report)
        self.inside, self.boundary, self.outside, self.undecided = counts

    def __eq__(self, other: object) -> bool:
        return repr(self) == repr(other) if isinstance(other, Count) else NotImplemented

    def __repr__(self) -> str:
        sides = ("inside", "boundary", "outside", "undecided")
        return f"Count({', '.join(f'{side}={getattr(self, side)}' for side in sides)})"


class Radii(Answer):
    """Bounds on the moduli of all roots, in rising order: the k-th lies between `lower[k]` and `upper[k]`."""

    lower: NDArray[np.float64]
    upper: NDArray[np.float64]

    def __init__(self, lower: _native.Discs, upper: _native.Discs, report: _native._Report) -> None:
        super().__init__(report)
        self._exact = Discs(lower), Discs(upper)
        self.lower, self.upper = lower.moduli()[0], upper.moduli()[1]

    def to_fractions(self) -> list[tuple[Fraction, Fraction]]:
        """The same bounds before they were rounded to doubles."""
        return [(low.to_fractions()[0], high.to_fractions()[0]) for low, high in zip(*self._exact, strict=True)]

    def __len__(self) -> int:
        return len(self.lower)

    def __repr__(self) -> str:
        span = f" from {self.lower[0]} to {self.upper[-1]}" if len(self) else ""
        return f"<Radii: {len(self)} moduli{span}{self._state()}>"
