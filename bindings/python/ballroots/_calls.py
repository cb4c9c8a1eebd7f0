"""The commands of the command line, as functions.

Each takes a polynomial as text, a `Path`, a sequence with `order=`, or an object of numpy, SymPy or
python-flint, and the keywords of `Options`. A partial answer raises `Incomplete` unless `partial` is set.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal

from . import _exact
from ._answers import Count, Radii, Roots, Values, checked
from ._factors import Factorization
from ._input import converted, reading
from ._interpolants import as_spline
from ._options import Options, given, with_options
from ._questions import count_in, roots_in
from ._regions import Region, closure

if TYPE_CHECKING:
    from typing_extensions import Unpack


@with_options
def solve(
    polynomial: Any,
    *,
    region: Region | str | None = None,
    real: bool = False,
    exact: bool = False,
    partial: bool = False,
    **options: Unpack[Options],
) -> Roots:
    """Disjoint discs that hold all roots, or all in a `region`, or the `real` ones.

    The polynomial is text, a `Path`, a sequence with `order=`, or an object of numpy, SymPy or
    python-flint. A region is a `Region`, or text such as "unit", "left" or "interval:0,1".
    Any other function needs a region. It is text, a SymPy expression, or a Python function that is
    written with operators and numpy's ufuncs.
    With `exact`, real roots get rational intervals. A partial answer raises `Incomplete` unless
    `partial` is set. A spline of scipy gives `SplineRoots`, its zeros in its base interval.

    >>> answer = solve("(x - 1)^2 (x^2 + 2)", digits=30)
    >>> answer.multiplicities
    array([1, 1, 2])
    >>> solve([-1, 3], order="ascending", exact=True)[0].fraction
    Fraction(1, 3)
    """
    chosen = given(options, region=closure(region), real=real, exact=exact)
    if spline := as_spline(polynomial):
        return checked(spline.solve(chosen), partial)
    with reading(polynomial, chosen) as (function, call):
        return checked(roots_in(function, call, region, chosen), partial)


@with_options
def count(polynomial: Any, region: Region | str, *, partial: bool = False, **options: Unpack[Options]) -> Count:
    """How many roots lie inside a region, on its boundary and outside. The input is as for `solve`.

    >>> count("(2x - 1)(x^2 + 1)", "unit")
    Count(inside=1, boundary=2, outside=0, undecided=0)
    """
    with reading(polynomial, given(options)) as (function, call):
        return checked(count_in(function, call, region), partial)


@with_options
def evaluate(
    polynomial: Any, points: Any, *, derivative: bool = False, partial: bool = False, **options: Unpack[Options]
) -> Values:
    """Discs that hold the values at one point or many. The input is as for `solve`.

    >>> values = evaluate("x^2 - 2", [3, 1j], derivative=True)
    >>> values.centres.real, values.derivatives.centres.imag
    (array([ 7., -3.]), array([0., 2.]))
    """
    at = _exact.numbers(points if _exact.is_sequence(points) else [points], "points")
    with reading(polynomial, given(options)) as (function, call):
        if function.is_quotient():
            raise ValueError("this is a rational function: evaluate its numerator and its denominator")
        return checked(Values(*function.evaluate(call, at, derivative)), partial)


@with_options
def radii(polynomial: Any, *, partial: bool = False, **options: Unpack[Options]) -> Radii:
    """Bounds on the modulus of each root. The input is as for `solve`.

    >>> bounds = radii("(x - 2)(x + 300)", digits=3)
    >>> bool(bounds.lower[1] <= 300 <= bounds.upper[1])
    True
    """
    with reading(polynomial, given(options)) as (function, call):
        return checked(Radii(*function.radii(call)), partial)


@with_options
def factor(
    polynomial: Any,
    *,
    region: Region | str | None = None,
    boundary: Literal["inside", "outside", "split"] | None = None,
    only: Literal["inside", "outside"] | None = None,
    real: bool = False,
    factor_method: str = "auto",
    partial_fractions: bool = False,
    residues: bool = False,
    numerator: Any = None,
    partial: bool = False,
    **options: Unpack[Options],
) -> Factorization:
    """Linear factors, `real` ones, or the two that a `region` divides the roots into, its own first.

    `boundary` says which of those gets the roots on the boundary, and `only` keeps one of them.
    `partial_fractions` and `residues` expand a quotient, or else `numerator` or 1 over the polynomial.
    The input is as for `solve`.

    >>> [part.degree for part in factor("x^4 + 4", real=True).factors]
    [2, 2]
    >>> [round(term.residue.centre.real) for term in factor("(s + 1)/((s + 2)(s + 3))", residues=True).residues]
    [2, -1]
    """
    sides = {None: slice(None), "inside": slice(1), "outside": slice(1, None)}
    if only not in sides or (region is None and (only or boundary)):
        raise ValueError('only= is "inside" or "outside", and it and boundary= need a region')
    if residues and (real or region):
        raise ValueError("residues need linear factors, so they go with neither real= nor region=")
    chosen, top = given(options, region=region), None
    with reading(polynomial, chosen) as (function, call):
        if numerator is not None:
            if function.is_quotient():
                raise ValueError("this rational function has a numerator already")
            with reading(_as_input(numerator, chosen), chosen) as (top, _):
                if top.is_quotient():
                    raise ValueError("the numerator must be a polynomial")
        expands = partial_fractions or residues or top is not None
        answer = Factorization(function.factor(call, (real, factor_method, boundary), expands, top), function.variable)
    answer.factors = answer.factors[sides[only]]
    return checked(answer, partial)


def _as_input(value: Any, chosen: dict[str, Any]) -> Any:
    """A number as the text of a constant polynomial, and all else as it is."""
    return value if _exact.is_sequence(value) or converted(value, chosen) else _exact.text(value)
