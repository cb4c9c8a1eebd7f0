"""Gauss rules of quadrature."""

from __future__ import annotations

import operator
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np
from numpy.typing import NDArray

from . import _exact, _native
from ._answers import Answer, Incomplete, checked
from ._discs import Discs
from ._options import call_with, given
from ._recurrence import Moments, Recurrence

if TYPE_CHECKING:
    from ._options import Options

Family = str | Recurrence | Moments
Variant = Literal["gauss", "radau", "radau-right", "lobatto"]
Arrays = tuple[NDArray[np.float64], NDArray[np.float64]]

DOUBLE_BITS = 56
"""A centre this accurate rounds to within a unit of the last place of a double."""

OPTIONS = {"backend", "max_bits", "max_memory", "timeout", "threads", "progress"}


class Rule(Answer):
    """Ascending `nodes` and their `weights`, each a disc that holds the real number. It unpacks to the two."""

    nodes: Discs
    weights: Discs

    def __init__(self, nodes: _native.Discs, weights: _native.Discs, report: _native._Report) -> None:
        super().__init__(report)
        self.nodes, self.weights = Discs(nodes), Discs(weights)

    def __iter__(self) -> Iterator[Discs]:
        return iter((self.nodes, self.weights))

    def __repr__(self) -> str:
        return f"<Rule: {len(self.nodes)} nodes{self._state()}>"


@overload
def gauss(family: Family, n: int | None = None, *, digits: int, **options: Any) -> Rule: ...
@overload
def gauss(family: Family, n: int | None = None, *, bits: int, **options: Any) -> Rule: ...
@overload
def gauss(family: Family, n: int | None = None, **options: Any) -> Arrays: ...
def gauss(
    family: Family,
    n: int | None = None,
    *,
    alpha: Any = None,
    beta: Any = None,
    domain: Sequence[Any] | str | None = None,
    variant: Variant = "gauss",
    digits: int | None = None,
    bits: int | None = None,
    partial: bool = False,
    **options: Any,
) -> Rule | Arrays:
    """The nodes and weights of the Gauss rule with `n` nodes, as `scipy.special.roots_jacobi` and its like.

    The `family` is "legendre", "jacobi", "gegenbauer", "laguerre", "hermite", "chebyshev" or
    "chebyshev-u", with scipy's weight function for `alpha` and `beta`; or a `Recurrence`, or `Moments`.
    On a `domain` (a, b) the weight function is (b - x)^alpha (x - a)^beta. The `variant` "radau" has a
    node at the left end, "radau-right" at the right, and "lobatto" at both. For a `Recurrence` or `Moments`,
    the `domain` only says where those ends are.

    The answer is two arrays of doubles, each within a unit of its last place; a weight below their
    range is 0. With `digits` or `bits` it is a `Rule` of discs, which may be `partial` if that is set.
    The other options are `backend`, `max_bits`, `max_memory`, `timeout`, `threads` and `progress`.

    >>> gauss("legendre", 3, domain=(0, 6), variant="lobatto")
    (array([0., 3., 6.]), array([1., 4., 1.]))
    >>> centre, _, radius = gauss("hermite", 200, digits=100).weights[0].to_fractions()
    >>> centre < 1e-160 and radius < centre / 10**100
    True
    """
    for name in options.keys() - OPTIONS:
        raise TypeError(f"unexpected keyword argument {name!r}")
    wants_discs = digits is not None or bits is not None
    if partial and not wants_discs:
        raise ValueError("doubles cannot show what a partial answer lacks: pass digits= with partial=True")
    name, count, parameters = _described(family, n, alpha, beta)
    ends = None if domain is None else _exact.numbers(domain.split(",") if isinstance(domain, str) else domain, "ends")
    accuracy: Options = {"digits": digits, "bits": bits if wants_discs else DOUBLE_BITS}
    with call_with(given(accuracy, **options)) as call:
        rule = _native.Quadrature(call, name, count, parameters, ends, variant)
        if wants_discs:
            return checked(Rule(*rule.discs(call)), partial)
        (nodes, weights), reason = rule.doubles(call)
    if reason is not None:
        raise Incomplete(f"{reason}; with digits= and partial=True you get what is proven")
    if not (np.isfinite(weights).all() and np.isfinite(nodes).all()):
        raise OverflowError("this rule is beyond the range of doubles: pass digits= to get discs")
    return nodes, weights


def _described(family: Family, n: int | None, alpha: Any, beta: Any) -> tuple[str, int, list[_exact.Numbers]]:
    """The name, the number of nodes and the two lists of parameters, as the native call takes them."""
    count = None if n is None else operator.index(n)
    if count is not None and not 0 < count < 1 << 32:
        raise ValueError("a rule needs at least one node, and at most 2^25")
    if isinstance(family, str):
        if count is None:
            raise TypeError("a named family needs the number of nodes")
        if family in ("recurrence", "moments"):
            raise ValueError(f"pass a ballroots.{family.title()} in place of the name")
        return family, count, [_exact.numbers([] if x is None else [x], "parameters") for x in (alpha, beta)]
    if alpha is not None or beta is not None:
        raise ValueError("only a named family takes alpha and beta")
    if isinstance(family, Recurrence):
        count = count or len(family)
        return "recurrence", count, [family._numbers(count), _exact.numbers([family.mass], "mass")]
    if isinstance(family, Moments):
        count = count or len(family.moments) // 2
        if len(family.moments) < max(2, 2 * count):
            raise ValueError(f"a rule of n nodes takes 2n moments, and there are {len(family.moments)}")
        return "moments", count, [_exact.numbers(family.moments[: 2 * count], "moments"), []]
    raise TypeError(f"expected the name of a family, a Recurrence or Moments, not {type(family).__name__}")
