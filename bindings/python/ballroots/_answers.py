"""What the calls return."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _arithmetic, _exact, _native
from ._discs import Disc, Discs, DiscSequence, frozen
from ._regions import Region

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._plot import Marks


class Incomplete(ArithmeticError):
    """Not all could be proven. The message says why, and `answer` holds what is."""

    def __init__(self, reason: str, answer: Any = None) -> None:
        super().__init__(reason)
        self.answer = answer


class Stage(NamedTuple):
    """The work at one precision."""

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
        self.reason = report[0] and re.sub("max-(bits|memory)", r"max_\1", report[0])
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


class Origin:
    """The polynomial behind an answer, with which a root can be narrowed. A pickle leaves the polynomial out."""

    def __init__(self, function: _native.Function | None = None) -> None:
        self.function = function

    def __reduce__(self) -> tuple[type[Origin], tuple[()]]:
        return Origin, ()


@dataclass(init=False, repr=False, eq=False)
class Root(Disc):
    """A disc that holds exactly `multiplicity` roots, and a number as every `Disc` is.

    A comparison, or a format with more digits than the disc has, narrows the root as far as it needs.

    >>> from ballroots import solve
    >>> root = solve("x^2 - 2")[1]
    >>> f"{root:.30f}", 1.4 < root < 1.5, abs(root**2 - 2) < 1e-10
    ('1.414213562373095048801688724210', True, True)
    """

    _origin, _index = Origin(), -1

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

    def to_sympy(self) -> Any:
        """As `Disc.to_sympy`, or the `fraction` if there is one."""
        import sympy

        return super().to_sympy() if self.fraction is None else sympy.Rational(self.fraction)

    def _is_interval(self) -> bool:
        return bool(self.is_real)

    def _converts_to_float(self) -> bool:
        return self.is_real is not False and super()._converts_to_float()

    def _digits(self) -> str | None:
        return self._native.digits(0, self.is_real)

    def _expression(self) -> str:
        return super()._expression() if self.fraction is None else _exact.text(self.fraction)

    def _narrowed(self, digits: int) -> Root:
        function, parts = self._origin.function, self._binary()
        if function is None or self.is_cluster or not parts[2][0] or self._correct_bits() >= digits * math.log2(10):
            return self
        # This disc holds no other root, so a complete answer in it is the same root.
        region = f"disc:{','.join(map(_exact.binary_text, parts))}"
        answer = Roots(function.solve(_native.Call([("digits", str(digits)), ("region", region)], None)))
        if not answer.complete or answer.multiplicities.tolist() != [self.multiplicity]:
            return self
        root = answer[0]
        root._origin, root._index, root.is_real, root.interval = self._origin, self._index, self.is_real, self.interval
        return root

    def _is_proven(self, number: Any) -> bool:
        if isinstance(number, Root) and self._index >= 0 and self._origin is number._origin:
            return self._index == number._index
        function = self._origin.function
        if function is None or self.is_cluster:
            return self is number
        # A zero of the polynomial that lies in this disc is the root.
        point = _exact.text(number)
        offset = _arithmetic.enclosure(f"({self._centre_expression()})-({point})", self._bits())
        (across, up, error), radius = offset.to_fractions(), self.to_fractions()[2]
        if error > radius or across**2 + up**2 > (radius - error) ** 2:
            return False
        [value] = Values(*function.evaluate(_native.Call([], None), [point], False))
        return math.isfinite(value.radius) and not value

    def _brief(self) -> str:
        kind = "cluster of" if self.is_cluster else "multiplicity"
        return super()._brief() + (f", {kind} {self.multiplicity}" if self.multiplicity > 1 else "")

    def __eq__(self, other: object) -> Any:
        if isinstance(other, Disc):
            return super().__eq__(other) and self.multiplicity == getattr(other, "multiplicity", None)
        return super().__eq__(other)

    __hash__ = Disc.__hash__


def _parsed(text: str) -> Fraction:
    # `int` refuses long text, and `Decimal` does not.
    top, _, bottom = text.partition("/")
    return Fraction(Decimal(top)) / Fraction(Decimal(bottom or 1))


class Roots(DiscSequence[Root], Answer):
    """A sequence of `Root`: disjoint discs, by real and then by imaginary part."""

    degree: int | None
    """`None` for a function that is no polynomial."""
    infinite: int | None = None
    """For a pencil or a matrix polynomial, how many eigenvalues are infinite."""
    variable = "x"
    """The name of the polynomial's variable."""
    region: Region | None = None
    """The region that was asked for."""
    _origin: Origin | None = None

    def __init__(self, solved: _native._Solved, function: _native.Function | None = None) -> None:
        """With the `function` whose zeros these are, each root can be narrowed later."""
        self._origin, self.variable = Origin(function), function.variable if function else "x"
        DiscSequence.__init__(self, solved["discs"])
        Answer.__init__(self, solved["report"])
        self.degree, self.infinite = solved["degree"], function.infinite() if function else None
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
        if self._origin:
            root._origin, root._index = self._origin, index
        return root

    def _remove(self, index: int) -> None:
        """Takes out one root, before the answer is handed to the caller."""
        kept = list(range(len(self)))
        del kept[index]
        self._native = _native.Discs([self._native.parts(old) for old in kept])
        self._intervals = {new: self._intervals[old] for new, old in enumerate(kept) if old in self._intervals}
        self._multiplicities, self._reality = self._multiplicities[kept], self._reality[kept]
        self._clusters = self._clusters[kept]
        vars(self).pop("_doubles", None)

    def plot(self, ax: Axes | None = None, **style: Any) -> Axes:
        """Draws the roots with their multiplicities, their region, and the poles if they are zeros of a quotient.

        The `style` goes to matplotlib's `Axes.scatter`.
        """
        from . import _plot

        below = self._origin.function.poles() if self._origin and self._origin.function else None
        poles = Roots(below.solve(_native.Call([], None)))._marks() if below else None
        return _plot.draw(ax, self._marks(), style, self.variable, self.region, poles)

    def _marks(self) -> Marks:
        from ._plot import Marks

        return Marks(self.centres, self.radii, self._multiplicities, self._clusters)

    def _columns(self) -> dict[str, Any]:
        is_real = (
            self.is_real if (self._reality >= 0).all() else np.where(self._reality < 0, np.array(None), self.is_real)
        )
        return super()._columns() | {
            "multiplicity": self.multiplicities,
            "is_cluster": self._clusters,
            "is_real": is_real,
        }

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        """The centres, repeated according to their multiplicity."""
        return np.repeat(super().__array__(dtype), self._multiplicities)

    def _heading(self) -> str:
        share = "" if self.degree is None else f" of {self.degree}"
        return f"{self._multiplicities.sum()}{share}{self._state()}"


class Values(Discs, Answer):
    """A sequence of `Disc`, each of which holds the value at its point."""

    derivatives: Discs | None

    def __init__(self, values: _native.Discs, slopes: _native.Discs | None, report: _native._Report) -> None:
        Discs.__init__(self, values)
        Answer.__init__(self, report)
        self.derivatives = None if slopes is None else Discs(slopes)

    def _columns(self) -> dict[str, Any]:
        slopes = {} if self.derivatives is None else self.derivatives._columns()
        return super()._columns() | {f"derivative_{name}": column for name, column in slopes.items()}

    def _heading(self) -> str:
        return super()._heading() + self._state()


class Count(Answer):
    """How many roots lie on each side of a region's boundary, with their multiplicities."""

    inside: int
    boundary: int
    outside: int | None
    """`None` for a function that is no polynomial."""
    undecided: int
    infinite: int | None = None
    """For a pencil or a matrix polynomial, how many eigenvalues are infinite. They are on no side."""

    def __init__(self, counts: list[Any], report: _native._Report) -> None:
        super().__init__(report)
        self.inside, self.boundary, self.outside, self.undecided = counts

    def __eq__(self, other: object) -> bool:
        return repr(self) == repr(other) if isinstance(other, Count) else NotImplemented

    def __repr__(self) -> str:
        sides = ("inside", "boundary", "outside", "undecided") + (("infinite",) if self.infinite else ())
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
