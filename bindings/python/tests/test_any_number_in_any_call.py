"""Seeded property tests: whatever type a number or a polynomial has, each call gives its roots or refuses it."""

import array
import random
from collections import deque
from decimal import Decimal
from fractions import Fraction
from math import comb

import dask.array
import flint
import gmpy2
import mpmath
import numpy as np
import pandas as pd
import pytest
import sympy
from numpy import polynomial

import ballroots

x = sympy.Symbol("x")


class Truncating:
    """A fraction that has `__index__` and `__int__` for all its values, and methods for its parts, as in Sage."""

    def __init__(self, value):
        self.value = value

    def __index__(self):
        return int(self.value)

    def numerator(self):
        return self.value.numerator

    def denominator(self):
        return self.value.denominator


class Opaque:
    """A number that only gives roundings of itself."""

    def __init__(self, value):
        self.value = value

    def __index__(self):
        return int(self.value)

    def __float__(self):
        return float(self.value)


def with_bits(make):
    def convert(value):
        with mpmath.workprec(200), gmpy2.context(precision=200):
            return make(value.numerator) / value.denominator

    return convert


def decimal(value):
    return Decimal(f"{value.numerator * 10**20 // value.denominator}e-20")


ANY_SIZE = {
    "Fraction": Fraction,
    "text": str,
    "Decimal": decimal,
    "Rational": sympy.Rational,
    "Float": lambda value: sympy.Float(sympy.Rational(value), 60),
    "AlgebraicNumber": lambda value: sympy.AlgebraicNumber(sympy.Rational(value)),
    "QQ": lambda value: sympy.QQ(value.numerator, value.denominator),
    "fmpq": lambda value: flint.fmpq(value.numerator, value.denominator),
    "arb": lambda value: flint.arb((value.numerator, 1 - value.denominator.bit_length())),
    "acb": lambda value: flint.acb(flint.arb((value.numerator, 1 - value.denominator.bit_length()))),
    "mpq": lambda value: gmpy2.mpq(value.numerator, value.denominator),
    "mpfr": with_bits(gmpy2.mpfr),
    "gmpy2.mpc": with_bits(gmpy2.mpc),
    "mpf": with_bits(mpmath.mpf),
    "mpc": with_bits(mpmath.mpc),
    "object array": lambda value: np.array(value, dtype=object),
    "Truncating": Truncating,
}
DOUBLES = {
    "float": float,
    "complex": complex,
    "float64": np.float64,
    "longdouble": lambda value: np.longdouble(float(value)),
    "clongdouble": lambda value: np.clongdouble(float(value)),
    "0-d array": lambda value: np.array(float(value)),
    "unmasked": lambda value: np.ma.array(float(value)),
    "dask": lambda value: dask.array.from_array(np.array(float(value))),
    "iv.mpf": lambda value: mpmath.iv.mpf(float(value)),
}
INTEGERS = {"int": int, "mpz": gmpy2.mpz, "fmpz": flint.fmpz, "Integer": sympy.Integer}
SHORT_INTEGERS = {"int64": np.int64}
NUMBERS = ANY_SIZE | DOUBLES | INTEGERS | SHORT_INTEGERS

CONTAINERS = [
    list,
    tuple,
    deque,
    iter,
    lambda values: np.fromiter(values, object),
    lambda values: pd.Series(np.fromiter(values, object)),
]


def as_type(name, value):
    """The value in this type, or as a fraction if the type cannot hold it."""
    if name in INTEGERS | SHORT_INTEGERS:
        fits = value.denominator == 1 and (name in INTEGERS or abs(value) < 2**63)
        return NUMBERS[name](int(value)) if fits else value
    return NUMBERS[name](value) if name in ANY_SIZE or float(value) == value else value


def example(rng):
    """Descending coefficients and their roots. Truncating, rounding or reversing them moves the roots."""
    if rng.random() < 0.3:
        # A double root, whose constant term doubles cannot hold.
        roots = [Fraction(2**30 + rng.randrange(1, 999, 2))] * 2
    else:
        roots = [Fraction(rng.randrange(-39, 40, 2), rng.choice([2, 4])) for _ in range(rng.randint(1, 3))]
        roots += rng.choice([[], [Fraction(0)], [-roots[0]]])
    coefficients = [Fraction(1)]
    for root in roots:
        coefficients = [a - root * b for a, b in zip([*coefficients, 0], [0, *coefficients], strict=True)]
    return coefficients, sorted(roots)


def chebyshev_series(descending):
    series = [Fraction(0)] * len(descending)
    for power, coefficient in enumerate(descending[::-1]):
        for j in range(power + 1):
            series[abs(power - 2 * j)] += coefficient * Fraction(comb(power, j), 2**power)
    return series


def assert_same(found, roots):
    found = np.asarray(found).ravel()
    assert not found.imag.any()
    np.testing.assert_allclose(np.sort(found.real), np.array(roots, float), rtol=1e-9)


def poles(factorization):
    return [-part.coefficients[0].centre for part in factorization.factors for _ in range(part.multiplicity)]


def check_calls_with_options(make, roots, **options):
    assert_same(ballroots.solve(make(), **options), roots)
    assert_same(poles(ballroots.factor(make(), **options)), roots)
    assert_same(ballroots.roots_batch([make()], **options)[0], roots)
    signs = [sum(np.sign(root) == sign for root in roots) for sign in (-1, 0, 1)]
    count = ballroots.count(make(), "left", **options)
    assert [count.inside, count.boundary, count.outside] == signs
    assert not ballroots.evaluate(make(), roots, **options).centres.any()
    bounds = ballroots.radii(make(), **options).to_fractions()
    assert all(low <= size <= high for size, (low, high) in zip(sorted(map(abs, roots)), bounds, strict=True))
    terms = ballroots.factor("x - 1000", numerator=make(), residues=True, **options).residues
    assert_same([terms[0].residue.centre], [np.prod([1000 - root for root in roots])])


@pytest.mark.parametrize("name", [*NUMBERS, "mixed"])
def test_numbers_of_each_type_give_the_same_roots_in_every_call(name):
    rng = random.Random(name)
    for _ in range(2 if name == "dask" else 12 if name == "mixed" else 4):
        coefficients, roots = example(rng)

        def make(values=coefficients):
            names = (rng.choice(list(NUMBERS)) if name == "mixed" else name for _ in values)
            return rng.choice(CONTAINERS)(list(map(as_type, names, values)))

        assert_same(ballroots.roots(make()), roots)
        assert_same(ballroots.polyroots(make(coefficients[::-1])), roots)
        assert_same(ballroots.chebroots(make(chebyshev_series(coefficients))), roots)
        check_calls_with_options(make, roots, order="descending")
        assert not ballroots.evaluate(coefficients, make(roots), order="descending").centres.any()
        assert_same(ballroots.solve(coefficients, order="descending", start=make(roots)), roots)
        ends = list(make([roots[0], roots[0] + 1]))
        assert_same(ballroots.solve([1, 1], order="ascending", domain=ends), roots[:1])
        assert_same(ballroots.roots_batch([[1.0, 1.0]], order="ascending", domain=ends)[0], roots[:1])


def as_sympy(coefficients):
    return sympy.Poly(list(map(sympy.Rational, coefficients)), x)


def objects(values):
    return np.array(values, dtype=object)


POLYNOMIALS = {
    "text": lambda c: str(as_sympy(c).as_expr()),
    "bytes": lambda c: str(as_sympy(c).as_expr()).encode(),
    "poly1d": lambda c: np.poly1d(objects(c)),
    "Polynomial": lambda c: polynomial.Polynomial(objects(c[::-1])),
    "Chebyshev": lambda c: polynomial.Chebyshev(objects(chebyshev_series(c))),
    "Poly": as_sympy,
    "expression": lambda c: as_sympy(c).as_expr(),
    "Eq": lambda c: sympy.Eq(as_sympy(c).as_expr() + 7, 7),
    "ring element": lambda c: sympy.ring("t", sympy.QQ)[0].from_list(as_sympy(c).all_coeffs()),
    "fmpq_poly": lambda c: flint.fmpq_poly([as_type("fmpq", value) for value in c[::-1]]),
    "arb_poly": lambda c: flint.arb_poly([as_type("arb", value) for value in c[::-1]]),
    "acb_poly": lambda c: flint.acb_poly([as_type("acb", value) for value in c[::-1]]),
}


@pytest.mark.parametrize("name", POLYNOMIALS)
def test_a_polynomial_object_means_the_same_in_every_call(name):
    rng = random.Random(name)
    for _ in range(4):
        coefficients, roots = example(rng)
        p = POLYNOMIALS[name](coefficients)
        for drop_in in (ballroots.roots, ballroots.polyroots, ballroots.chebroots):
            assert_same(drop_in(p), roots)
        check_calls_with_options(lambda p=p: p, roots, order=rng.choice([None, "ascending", "descending"]))
        if not isinstance(p, str | bytes):
            with pytest.raises(TypeError):
                ballroots.evaluate("x", p)


class Metres(Truncating):
    unit = "m"


STRAYS = [
    None,
    object(),
    np.ma.masked,
    np.ma.array(1.0, mask=True),
    pd.NA,
    b"1",
    "",
    "1 2",
    "x",
    x,
    [1, 2],
    {1},
    np.poly1d([1, 2]),
    flint.fmpz_poly([1, 2]),
    flint.nmod(3, 7),
    sympy.GF(7)(3),
    sympy.oo,
    sympy.nan,
    sympy.EulerGamma,
    sympy.Function("sin")(2),
    mpmath.pi,
    mpmath.inf,
    gmpy2.mpfr("inf"),
    gmpy2.mpfr("nan"),
    Decimal("NaN"),
    Decimal("Infinity"),
    float("nan"),
    np.timedelta64(3, "s"),
    np.datetime64(3, "s"),
    Opaque(Fraction(5, 2)),
    Metres(Fraction(5)),
]
CALLS = [
    ballroots.roots,
    ballroots.polyroots,
    ballroots.chebroots,
    lambda p: ballroots.solve(p, order="descending"),
    lambda p: ballroots.count(p, "unit", order="descending"),
    lambda p: ballroots.radii(p, order="descending"),
    lambda p: ballroots.factor(p, order="descending"),
    lambda p: ballroots.factor("x^9 - 1", numerator=p, order="descending"),
    lambda p: ballroots.evaluate(p, 1, order="descending"),
    lambda p: ballroots.evaluate("x", p),
    lambda p: ballroots.roots_batch([[1, 2], p], order="descending"),
]


@pytest.mark.parametrize("stray", STRAYS, ids=lambda stray: type(stray).__name__)
def test_a_stray_entry_is_refused_in_every_call(stray):
    rng = random.Random(1)
    for call in CALLS * 2:
        entries = [rng.choice([float, Fraction])(value) for value in example(rng)[0]]
        entries.insert(rng.randint(0, len(entries)), stray)
        with pytest.raises((TypeError, ValueError)):
            call(rng.choice(CONTAINERS)(entries))


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("kind", [float, complex, int, np.float32])
def test_a_mask_is_never_ignored(call, kind):
    masked = np.ma.array([1, -3, 2], kind, mask=[0, 0, 1])
    for entries in (masked, dask.array.from_array(masked)):
        with pytest.raises(ValueError, match="masked"):
            call(entries)


@pytest.mark.parametrize(
    "container",
    [
        lambda values: array.array("d", values),
        lambda values: np.ma.array(values),
        lambda values: dask.array.from_array(np.array(values), chunks=2),
        lambda values: pd.Series(values, dtype="Float64"),
        lambda values: sympy.Array(values),
        lambda values: sympy.Tuple(*values),
        mpmath.matrix,
    ],
)
def test_other_containers(container):
    assert_same(ballroots.roots(container([1.0, -2.5, 1.0])), [0.5, 2])
    check_calls_with_options(lambda: container([1.0, -2.5, 1.5]), [1, Fraction(3, 2)], order="descending")


def test_an_unknown_kind_of_polynomial_is_not_taken_for_a_list():
    class Ascending(list):
        def degree(self):
            return len(self) - 1

    for call in CALLS:
        with pytest.raises(TypeError):
            call(Ascending([2.0, -3.0, 1.0]))


@pytest.mark.parametrize(
    ("p", "roots"),
    [
        (sympy.Poly("x**2 - sqrt(2)"), [-(2**0.25), 2**0.25]),
        (sympy.Poly("pi*x - E"), [np.e / np.pi]),
        (sympy.Poly(x - sympy.sqrt(2), x, extension=True), [2**0.5]),
        (x - sympy.AlgebraicNumber(sympy.sqrt(2), [3, 1]), [3 * 2**0.5 + 1]),
        (x - sympy.Integer(-8) ** sympy.Rational(1, 3), [1 + 3**0.5 * 1j]),
    ],
    ids=str,
)
def test_constants_of_sympy_in_each_wrapping(p, roots):
    np.testing.assert_allclose(ballroots.roots(p), roots)


@pytest.mark.parametrize(
    "p", [sympy.Poly(sympy.sin(x) ** 2 - 1), sympy.Poly(sympy.pi**2 - 2), sympy.ring("t", sympy.GF(5))[1] + 1, x > 1]
)
def test_what_sympy_does_not_mean_as_a_complex_polynomial_is_refused(p):
    with pytest.raises(ValueError):
        ballroots.roots(p)
