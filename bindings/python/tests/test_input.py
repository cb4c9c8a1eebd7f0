from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
import sympy
from numpy import polynomial

import ballroots

x = sympy.Symbol("x")


def only_root(polynomial, **options):
    [root] = ballroots.solve(polynomial, exact=True, **options)
    return root.fraction


with mpmath.workprec(300):
    LONG_MPF = mpmath.mpf(2**250 + 1) / 2**20


@pytest.mark.parametrize(
    ("number", "value"),
    [
        (0.1, Fraction(0.1)),
        (np.float32(0.1), Fraction(float(np.float32(0.1)))),
        (np.longdouble(1) / 3, Fraction(*(np.longdouble(1) / 3).as_integer_ratio())),
        (np.uint64(2**64 - 1), 2**64 - 1),
        (-(2**63), -(2**63)),
        (7**9000, 7**9000),
        (Fraction(-22, 7), Fraction(-22, 7)),
        (Decimal("1E-400"), Fraction(1, 10**400)),
        ("0.1", Fraction(1, 10)),
        (LONG_MPF, Fraction(2**250 + 1, 2**20)),
        (mpmath.mpc(-3, 0), -3),
        (flint.fmpq(1, 3), Fraction(1, 3)),
        (flint.fmpz(10) ** 50, 10**50),
        (flint.arb(0.375), Fraction(3, 8)),
        (sympy.Rational(2, 3), Fraction(2, 3)),
        (sympy.Float(0.1), Fraction(0.1)),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_number_stays_exact(number, value):
    assert only_root([number, -1], order="ascending") == value


@pytest.mark.parametrize(
    "third",
    [
        "3x - 1",
        b"3x = 1",
        np.poly1d([3, -1]),
        polynomial.Polynomial([-1, 3]),
        flint.fmpz_poly([-1, 3]),
        flint.fmpq_poly([-1, 3], 7),
        flint.acb_poly([-1, 3]),
        3 * x - 1,
        sympy.Eq(3 * x, 1),
        sympy.Poly(x - sympy.Rational(1, 3)),
        (3 * x - 1) / (x + 2),
    ],
    ids=repr,
)
@pytest.mark.filterwarnings("ignore:.*rational function")
def test_a_polynomial_stays_exact(third):
    assert only_root(third) == Fraction(1, 3)


@pytest.mark.parametrize("kind", ["Polynomial", "Chebyshev", "Legendre", "Laguerre", "Hermite", "HermiteE"])
@pytest.mark.parametrize("mapping", [{}, {"domain": [0, 10]}, {"domain": [3, -2], "window": [0.5, 4]}], ids=str)
def test_a_series_keeps_its_basis_and_domain(kind, mapping):
    series = getattr(polynomial, kind).fromroots([0.5, 1, 2.5, 4], **mapping)
    np.testing.assert_allclose(ballroots.solve(series).centres, [0.5, 1, 2.5, 4], rtol=1e-8)


def test_constants_of_sympy_are_not_rounded():
    f = (x - sympy.pi) * (x - sympy.sqrt(2)) * (x - sympy.CRootOf(x**3 - x - 1, 0))
    with mpmath.workdps(80):
        expected = [mpmath.findroot(lambda t: t**3 - t - 1, 1.3), mpmath.sqrt(2), +mpmath.pi]
        found = ballroots.solve(f, digits=60).to_mpmath()
        assert all(abs(a - b) < 1e-59 for a, b in zip(found, expected, strict=True))


@pytest.mark.parametrize("ball", [flint.arb(2, 0.25), mpmath.iv.mpf([1.75, 2.25]), "2+/-0.25"], ids=str)
def test_a_ball_stays_a_ball(ball):
    re, _, radius = ballroots.solve([ball, -1], order="ascending", partial=True)[0].to_fractions()
    assert re - radius <= 1.75 and 2.25 <= re + radius and radius < 1


def test_an_answer_converts_without_loss():
    for root in ballroots.solve("x^3 - 2", digits=100):
        re, im, radius = root.to_fractions()
        assert 0 < radius < Fraction(2, 10**100)
        assert only_root([root.to_mpmath().real, -1], order="ascending") == re
        assert only_root([root.to_flint().imag.mid(), -1], order="ascending") == im


def test_a_root_is_a_point_with_its_radius():
    for value in ballroots.evaluate("x^4 - 4", ballroots.solve("x^2 - 2"), partial=True):
        assert abs(value.centre) <= value.radius


def test_a_file_is_read_as_the_command_reads_it(tmp_path):
    path = tmp_path / "f.txt"
    path.write_text("3\n-1\n")
    assert only_root(path, order="descending") == Fraction(1, 3)


@pytest.mark.parametrize(
    ("polynomial", "options", "error", "words"),
    [
        ([1, 2], {}, ValueError, "order="),
        ([0, 0], {"order": "ascending"}, ValueError, "zero"),
        ([1, np.nan], {"order": "ascending"}, ValueError, "index 1"),
        ([1, None], {"order": "ascending"}, TypeError, "NoneType"),
        ([[1, 2], [3, 4]], {"order": "ascending"}, ValueError, "dimension"),
        (np.ma.array([1, 2], mask=[0, 1]), {"order": "ascending"}, ValueError, "masked"),
        ({1: 2}, {}, TypeError, "sequence"),
        (bytearray(b"x-1"), {"order": "ascending"}, TypeError, "sequence"),
        (mpmath.eye(2), {"order": "ascending"}, ValueError, "dimension"),
        ([mpmath.pi, 1], {"order": "ascending"}, TypeError, "exact value"),
        (sympy.Poly(sympy.Symbol("y") ** 2 - 2, x), {}, ValueError, "one variable"),
        (None, {}, TypeError, "sequence"),
        ("x^2 +", {}, ValueError, "expected"),
        (x * sympy.Symbol("y"), {}, ValueError, "one variable"),
        (sympy.Poly(x + 1, modulus=5), {}, ValueError, "complex numbers"),
        (flint.nmod_poly([1, 1], 5), {}, TypeError, "complex numbers"),
        (polynomial.Chebyshev([1, 1]), {"basis": "legendre"}, ValueError, "own basis"),
        ("x", {"backend": "fast"}, ValueError, "one of auto"),
        ("x", {"digit": 3}, TypeError, "digit"),
        ("x", {"digits": 3, "bits": 3}, ValueError, "not both"),
        ("x", {"threads": 0}, ValueError, "threads"),
        ("x", {"region": "square"}, ValueError, "region"),
        ("x^10000000 - x - 1", {"max_memory": "10M"}, MemoryError, "memory"),
    ],
)
def test_bad_input_names_its_cause(polynomial, options, error, words):
    with pytest.raises(error, match=words):
        ballroots.solve(polynomial, **options)
