"""Factors and partial fractions. Each list of coefficients has the constant first."""

from __future__ import annotations

from dataclasses import dataclass

from . import _native
from ._answers import Answer
from ._discs import Disc, Discs


@dataclass(frozen=True, repr=False)
class Factor:
    """A monic factor. Each disc holds the coefficient of the true one."""

    coefficients: Discs
    multiplicity: int
    numerators: list[Discs]
    """In partial fractions, `numerators[k]` stands over the factor to the power k + 1."""

    @property
    def degree(self) -> int:
        """The degree, not counting the multiplicity."""
        return len(self.coefficients) - 1

    def __repr__(self) -> str:
        return f"Factor(degree={self.degree}, multiplicity={self.multiplicity})"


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

    def __init__(self, factored: _native._Factored) -> None:
        super().__init__(factored["report"])
        self.leading = Disc(factored["leading"])
        self.factors = [Factor(Discs(c), times, list(map(Discs, tops))) for c, times, tops in factored["factors"]]
        part, terms = factored["polynomial_part"], factored["residues"]
        self.polynomial_part = None if part is None else Discs(part)
        self.residues = None if terms is None else list(map(Residue, Discs(terms[0]), terms[1], Discs(terms[2])))

    def __repr__(self) -> str:
        return f"<Factorization: {len(self.factors)} factors{self._state()}>"
