"""Factors and partial fractions. Each list of coefficients has the constant first."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

from . import _native
from ._answers import Answer
from ._discs import SHOWN_DISCS, Disc, Discs

SHOWN_TERMS = 4

Show = Callable[[Disc], str]


def _polynomial(coefficients: Discs, variable: str, show: Show, most_terms: int | None) -> str:
    """The highest power first, without the terms that are exactly zero."""

    def terms() -> Iterator[str]:
        for power in reversed(range(len(coefficients))):
            if disc := coefficients[power]:
                number = show(disc)
                number = f"({number})" if " " in number and len(coefficients) > 1 else number
                monomial = variable + f"^{power}" * (power > 1)
                yield number if power == 0 else monomial if number == "1" and disc == 1 else f"{number}*{monomial}"

    rest = terms()
    shown = [*islice(rest, most_terms), *("..." for _ in islice(rest, 1))]
    return "".join(shown[:1] + [f" - {term[1:]}" if term[0] == "-" else f" + {term}" for term in shown[1:]]) or "0"


@dataclass(frozen=True, repr=False)
class Factor:
    """A monic factor. Each disc holds the coefficient of the true one."""

    coefficients: Discs
    multiplicity: int
    numerators: list[Discs]
    """In partial fractions, `numerators[k]` stands over the factor to the power k + 1."""
    variable: str = "x"

    @property
    def degree(self) -> int:
        """The degree, not counting the multiplicity."""
        return len(self.coefficients) - 1

    def __str__(self) -> str:
        return self._power(self.multiplicity, str)

    def __repr__(self) -> str:
        return f"Factor({self._power(self.multiplicity, Disc._brief, SHOWN_TERMS)})"

    def _power(self, exponent: int, show: Show, most_terms: int | None = None) -> str:
        return f"({_polynomial(self.coefficients, self.variable, show, most_terms)})" + f"^{exponent}" * (exponent > 1)


@dataclass(frozen=True)
class Residue:
    """The term residue / (x - pole)**power."""

    pole: Disc
    power: int
    residue: Disc


class Factorization(Answer):
    """The polynomial is `leading` times the `factors`, each to its multiplicity."""

    leading: Disc
    factors: list[Factor]
    polynomial_part: Discs | None
    """Given with partial fractions."""
    residues: list[Residue] | None
    """Given with partial fractions over linear factors."""
    variable = "x"

    def __init__(self, factored: _native._Factored, variable: str = "x") -> None:
        super().__init__(factored["report"])
        self.variable = variable
        self.leading = Disc(factored["leading"])
        self.factors = [
            Factor(Discs(c), times, list(map(Discs, tops)), variable) for c, times, tops in factored["factors"]
        ]
        part, terms = factored["polynomial_part"], factored["residues"]
        self.polynomial_part = None if part is None else Discs(part)
        self.residues = None if terms is None else list(map(Residue, Discs(terms[0]), terms[1], Discs(terms[2])))

    def __str__(self) -> str:
        """The product with a factor on each line, and below it the partial fractions, as the command prints them."""
        return "\n".join(self._lines(str, None))

    def __repr__(self) -> str:
        lines = list(islice(self._lines(Disc._brief, SHOWN_TERMS), 2 * SHOWN_DISCS + 1))
        lines[2 * SHOWN_DISCS :] = ["..."] * (len(lines) > 2 * SHOWN_DISCS)
        return "\n  ".join([f"<Factorization: {len(self.factors)} factors{self._state()}", *lines]) + ">"

    def _lines(self, show: Show, most_terms: int | None) -> Iterator[str]:
        sign = ""
        if self.leading != 1 or not self.factors:
            leading, sign = show(self.leading), "* "
            yield f"({leading})" if " " in leading else leading
        for factor in self.factors:
            yield sign + factor._power(factor.multiplicity, show, most_terms)
            sign = "* "
        if not self.complete:
            yield "* ..."
        if self.polynomial_part is None:
            return
        yield ""
        fractions = [(f, power, top) for f in self.factors for power, top in enumerate(f.numerators, 1) if any(top)]
        sign = ""
        if any(self.polynomial_part) or not fractions:
            sign = "+ "
            yield _polynomial(self.polynomial_part, self.variable, show, most_terms)
        for factor, power, top in fractions:
            above = _polynomial(top, self.variable, show, most_terms)
            yield f"{sign}({above}) / {factor._power(power, show, most_terms)}"
            sign = "+ "
