"""Answers behave like numbers."""

import inspect
import math
import operator
import pickle
import pydoc
import random
from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pandas as pd
import pytest
import sympy

import ballroots
from ballroots import Region


def sqrt2(**options):
    return ballroots.solve("x^2 - 2", **options)[1]


def test_conversions():
    root, upper = sqrt2(digits=50), ballroots.solve("x^2 - 6x + 25", digits=20)[1]
    assert float(root) == complex(root) == abs(-root) == root.real == math.sqrt(2) and root.imag == 0
    assert (complex(upper), abs(upper), upper.real, upper.imag) == (3 + 4j, 5, 3, 4)
    assert complex(upper.conjugate()) == 3 - 4j and round(root, 2) == 1.41 and round(root) == 1
    assert root == pytest.approx(2**0.5) and np.sin(root) == math.sin(root)
    assert np.array([root, 1]).dtype == np.float64 and np.array([root, upper]).dtype == np.complex128
    assert abs(sympy.sympify(root) - sympy.sqrt(2)).evalf(60) < 1e-49
    assert abs(sympy.sympify(upper) - 3 - 4 * sympy.I) < 1e-19
    assert sympy.sympify(ballroots.solve("3x - 1", exact=True)[0]) == sympy.Rational(1, 3)
    with mpmath.workdps(60):
        assert abs(mpmath.mpmathify(root) - mpmath.sqrt(2)) < 1e-49
    with pytest.raises(TypeError, match="not real"):
        float(upper)
    with pytest.raises(OverflowError):
        float(ballroots.solve("x - 1e400")[0])


def as_acb(number):
    return (
        flint.acb(flint.fmpq(*number.as_integer_ratio())) if hasattr(number, "as_integer_ratio") else flint.acb(number)
    )


def test_arithmetic_holds_the_true_value():
    rng = random.Random(1)
    operators = [operator.add, operator.sub, operator.mul, operator.truediv]
    with flint.ctx.workprec(1000):
        for _ in range(40):
            f, digits = flint.fmpz_poly([rng.randint(1, 9) for _ in range(4)]), rng.choice([3, 10, 60])
            truths = [root for root, _ in f.complex_roots()]
            pairs = [
                (r, min(truths, key=lambda z: abs(complex(z) - r.centre))) for r in ballroots.solve(f, digits=digits)
            ]
            others = [(n, as_acb(n)) for n in (3, -0.1, Fraction(2, 7), Decimal("1.3"), 1 + 2j, np.float64(2.5))]
            disc, truth = rng.choice(pairs)
            for _ in range(3):
                apply, (other, its_truth) = rng.choice(operators), rng.choice(others)
                order = rng.choice([1, -1])
                disc, truth = apply(*[disc, other][::order]), apply(*[truth, its_truth][::order])
            other, its_truth = rng.choice(pairs)
            power = rng.choice([2, -3, 0.5, Fraction(1, 3), 1j])
            for found, expected in ((disc * other, truth * its_truth), (other**power, its_truth ** as_acb(power))):
                re, im, radius = map(as_acb, found.to_fractions())
                assert not abs(expected - re - im * 1j) > radius.real
                assert found.radius <= 10.0 ** (5 - min(digits, 15)) * abs(found)
                assert digits < 60 or radius.real < 1e-50


def test_arithmetic_with_other_things():
    root, x = sqrt2(), sympy.Symbol("x")
    np.testing.assert_allclose(np.array([1, 2]) * root, root * np.array([1, 2]))
    assert (root * x).free_symbols == {x} and root + math.inf == math.inf and 0**root == 0
    assert abs(2**root - 2**2**0.5) < 1e-9 and abs(sum(ballroots.solve("x^3 - 2x^2 + 5")) - 2) < 1e-9
    for divide in (lambda: root / 0, lambda: 1 / (root - root), lambda: (root - root) ** -1):
        with pytest.raises(ZeroDivisionError):
            divide()
    with pytest.raises(TypeError):
        root + "1"


def test_real_roots_compare_with_proof():
    low, middle, high = answer = ballroots.solve("(x^2 - 2)(3x - 1)")
    assert sorted([high, middle, low, answer[2]]) == [low, middle, high, high] and max(answer) == high
    assert -math.inf < low < 0 < middle < high < 10**400 and (high > np.array([1, 2])).tolist() == [True, False]
    # The double nearest to the square root of 2 is above it, and that nearest to 1/3 is below.
    assert high < math.sqrt(2) and middle > 1 / 3 and middle != 1 / 3
    assert middle == Fraction(1, 3) and middle <= Fraction(1, 3) and not middle < Fraction(1, 3)
    assert high < ballroots.solve("x^2 - 2 - 1e-100")[1] and Fraction(1, 3) in answer
    assert max(ballroots.solve("x^3 - 2x + 4"), key=abs).real == pytest.approx(-2)
    with pytest.raises(ArithmeticError, match="not proven"):
        _ = high < sympy.sqrt(2)
    for a, b in ((ballroots.solve("x^2 + 1")[0], 0), (high, 1j), (high, "1")):
        with pytest.raises(TypeError):
            _ = a < b


def test_integer_parts_are_proven():
    answer = ballroots.solve("(x^2 - 2)(x - 3)(x - 5 + 1e-30)(x^2 - 2e60)", real=True)[1:]
    large = math.isqrt(2 * 10**60)
    assert [math.floor(root) for root in answer] == [-2, 1, 3, 4, large]
    assert [math.ceil(root) for root in answer] == [-1, 2, 3, 5, large + 1]
    assert [int(root) for root in answer] == [-1, 1, 3, 4, large]


@pytest.mark.parametrize("digits", [3, 10, 40])
def test_str_shows_only_right_digits(digits):
    with mpmath.workdps(200):
        for k in range(2, 30):
            text = str(ballroots.solve(f"x^3 - {k}/1000", real=True, digits=digits)[0])
            places = -Decimal(text).as_tuple().exponent
            assert places >= digits - 1 and abs(mpmath.mpf(text) - mpmath.cbrt(k) / 10) <= mpmath.mpf(10) ** -places


def test_format_specifications():
    root, upper = sqrt2(), ballroots.solve("x^2 + 2x + 3")[1]
    for specification in (".3f", "+12.5e", "*<9.2f", "08.3f", ".1%", "g", ".5", "#.3g", ",.2f"):
        assert format(root, specification) == format(2**0.5, specification)
    assert f"{upper:.3f}" == "-1.000+1.414j" and f"{root}" == str(root) and f"{root:>40}" == str(root).rjust(40)
    assert f"{root:.40f}" == "1.4142135623730950488016887242096980785697"
    assert f"{root:>28.20e}" == "  1.41421356237309504880e+00"
    assert f"{upper:.20f}" == "-1.00000000000000000000+1.41421356237309504880j"
    assert f"{ballroots.solve('3x - 1e-4000')[0]:.3e}" == "3.333e-4001"
    assert f"{pickle.loads(pickle.dumps(root)):.5f}" == "1.41421"


def test_an_answer_is_an_array_and_a_table():
    answer = ballroots.solve("(x - 1)^2 (x + 3)")
    np.testing.assert_allclose(np.array(answer, float), [-3, 1, 1])
    with pytest.raises(TypeError, match="real"):
        np.array(ballroots.solve("x^2 + 1"), float)
    for frame in (answer.to_pandas(), pd.DataFrame(answer)):
        assert frame["multiplicity"].tolist() == [1, 2] and frame["is_real"].all()
        np.testing.assert_array_equal(frame["centre"], answer.centres)
    assert ballroots.evaluate("x^2", [3], derivative=True).to_pandas()["derivative_centre"][0] == 6
    assert f"<td>{answer[0]}</td>" in answer._repr_html_()
    assert len(ballroots.solve("x^200 - 2", digits=200)._repr_html_()) < 8000


def test_a_factorization_prints_its_factors():
    factors = ballroots.factor("2(s - 1/3)^2 (s^2 + s + 1)", real=True)
    assert "s - 0.33333333" in repr(factors) and "s - 0.33333333" in repr(factors.factors[1])
    np.testing.assert_allclose(
        ballroots.roots(str(factors).replace("\n", " ")), ballroots.roots("(s - 1/3)^2 (s^2 + s + 1)")
    )
    fractions = str(ballroots.factor("(s^3 + 1)/((s + 2)(s + 3)^2)", partial_fractions=True)).split("\n\n")[1]
    assert sympy.sympify(fractions.replace("\n", " ")).subs("s", 1) == pytest.approx(2 / 48)
    assert len(repr(ballroots.factor("x^100 - x - 1", digits=200))) < 2000


@pytest.mark.parametrize(
    "name", ["solve", "count", "evaluate", "radii", "factor", "roots_batch", "count_batch", "plot"]
)
def test_help_lists_the_keywords(name):
    call = getattr(ballroots, name)
    text = pydoc.render_doc(call)
    assert "**options" not in text and "--" not in text
    for keyword in ballroots._options.Options.__annotations__:
        assert keyword in inspect.signature(call).parameters and f"\n    {keyword} " in text


def test_messages_use_pythons_spelling():
    with pytest.raises(ValueError, match='order="descending"') as raised:
        ballroots.solve("[1, -3, 2]")
    assert "--" not in str(raised.value)
    with pytest.raises(TypeError, match="did you mean 'max_memory'"):
        ballroots.solve("x", maxmemory=1)


@pytest.mark.parametrize(
    ("region", "counts"),
    [
        (Region.disc(1j, Fraction(1, 2)), (1, 0, 5)),
        (Region.disc(sympy.I + 1, sympy.Rational(1)), (0, 2, 4)),
        (Region.disc(0, 1 / 3), (1, 0, 5)),
        (Region.box(-0.5, np.float32(0.5), None, mpmath.inf), (4, 0, 2)),
        (Region.ring(Decimal("0.5"), None), (4, 0, 2)),
        (Region.interval(Fraction(1, 3), sympy.sqrt(2)), (1, 1, 4)),
        (pd.Interval(0, 1), (1, 1, 4)),
        (sympy.Interval.open(0, sympy.oo), (3, 0, 3)),
    ],
    ids=str,
)
def test_a_region_from_numbers(region, counts):
    f = "x (3x - 1)(x - 1)(x - 2)(x^2 + 1)"
    count = ballroots.count(f, region)
    assert (count.inside, count.boundary, count.outside) == counts
    assert len(ballroots.solve(f, region=region)) == count.inside + count.boundary


def test_bad_regions():
    for build in (
        lambda: Region.interval(1, 0),
        lambda: Region.disc(0, math.nan),
        lambda: Region.interval(0, 1, "open"),
    ):
        with pytest.raises(ValueError):
            build()
    with pytest.raises(TypeError, match="Region.interval"):
        ballroots.solve("x", region=(0, 1))
    with pytest.raises(ValueError, match="closed"):
        ballroots.factor("x^2 - 2", region=Region.interval(0, 2, "left"))


@pytest.mark.parametrize("closed", ["both", "left", "right", "neither"])
def test_open_ends_in_every_call(closed):
    rng = random.Random(closed)
    region, interval = Region.interval(0, 1, closed), pd.Interval(0, 1, closed)
    choices = [-1, 0, Fraction(1, 2**40), Fraction(1, 2), 1, 2]
    all_roots = [sorted(rng.choices(choices, k=rng.randint(1, 3))) for _ in range(30)]
    exact = [sympy.Poly(sympy.prod(sympy.Symbol("x") - root for root in roots)).all_coeffs() for roots in all_roots]
    doubles = [[float(c) for c in row] for row in exact]
    assert all(Fraction(a) == b for pair in zip(doubles, exact, strict=True) for a, b in zip(*pair, strict=True))
    for rows in (exact, doubles):
        centres, _ = ballroots.roots_batch(rows, order="descending", region=region, real=True)
        counts = ballroots.count_batch(rows, region, order="descending")
        for index, roots in enumerate(all_roots):
            expected = [float(root) for root in roots if float(root) in interval]
            answer = ballroots.solve(rows[index], order="descending", region=region, exact=True)
            assert [root.fraction for root in answer for _ in range(root.multiplicity)] == expected
            np.testing.assert_allclose(centres[index][~np.isnan(centres[index])], expected)
            assert counts.inside[index] == sum(0 < root < 1 for root in roots)
            assert counts.outside[index] == len(roots) - len(expected)


def test_an_open_end_that_is_irrational():
    assert len(ballroots.solve("x^2 - 2", region=Region.interval(0, "root(y^2 - 2, 2)", "both"))) == 1
    assert len(ballroots.solve("x^2 - 2", region=Region.interval(0, "root(y^2 - 2, 2)", "neither"))) == 0


@pytest.mark.parametrize(("closed", "boundary"), [("both", 3), ("left", 2), ("right", 1), ("neither", 0)])
def test_open_ends_for_a_function_with_endless_zeros(closed, boundary):
    region = Region.interval(0, 2, closed)
    found = ballroots.count("x (x - 1)(x - 2) sin(x)", region)
    assert (found.inside, found.boundary, found.undecided) == (1, boundary, 0)
    assert ballroots.solve("x (x - 1)(x - 2) sin(x)", region=region).multiplicities.sum() == 1 + boundary


def test_equality_with_an_array_is_proven_too():
    near, exact = (ballroots.solve(text)[1] for text in ("x^2 - 4 - 1e-30", "x^2 - 4"))
    others = np.array([2.0, 3.0, np.nan])
    assert (exact == others).tolist() == [True, False, False] and (near != others).all()
