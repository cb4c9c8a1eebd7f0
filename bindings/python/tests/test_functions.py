"""Functions that are not polynomials: as text, from SymPy, and traced."""

import cmath
import math

import mpmath
import numpy as np
import pytest
import sympy

import ballroots

s = sympy.Symbol("s")


@pytest.mark.parametrize("f", ["s + 1 + 2exp(-s)", s + 1 + 2 * sympy.exp(-s), lambda z: z + 1 + 2 * np.exp(-z)])
def test_a_delay_equation_has_the_zeros_of_lamberts_function(f):
    zeros = ballroots.solve(f, region="box:-6,1,-100,100")
    truths = [complex(mpmath.lambertw(-2 * mpmath.e, k) - 1) for k in range(-16, 16)]
    assert zeros.degree is None
    np.testing.assert_allclose(sorted(zeros.centres, key=np.imag), truths, rtol=1e-10)
    count = ballroots.count(f, "right")
    assert (count.inside, count.outside, count.undecided) == (0, None, 0)


def test_tracing_keeps_the_order_of_operations():
    def f(x):
        return 2 ** (x - (1 - x)) / (3 / x) - (-x) ** 2 + np.arctan(x**0.5) * -np.log1p(x) - (x**2) ** 3

    assert ballroots.evaluate(f, 0.7)[0].centre == pytest.approx(f(0.7), rel=1e-9)


def test_tracing_goes_through_arrays():
    amounts, years = np.array([-100.0, *[6.0] * 20]), np.arange(21) / 12

    def worth(rate):
        return np.sum(amounts / (1 + rate) ** years)

    [rate] = ballroots.solve(worth, region="interval:-0.5,1")
    assert abs(worth(rate.centre.real)) < 1e-7


@pytest.mark.parametrize(
    ("f", "words"),
    [
        (lambda x: x if x > 0 else -x, "branches"),
        (lambda x: math.exp(x) - 2, "numpy.exp"),
        (lambda x: cmath.sin(x), "cmath"),
        (lambda x: abs(x) - 1, "not analytic"),
        (np.floor, "floor"),
        (lambda x: 1, "depends on its argument"),
    ],
)
def test_what_cannot_be_traced_is_refused(f, words):
    with pytest.raises(TypeError, match=words):
        ballroots.solve(f, region="interval:0,1")


def test_a_function_needs_a_region_and_has_no_factors():
    with pytest.raises(ValueError, match="needs a region"):
        ballroots.solve(np.sin)
    with pytest.raises(ValueError, match="not a polynomial"):
        ballroots.factor("sin(x)")
    with pytest.raises(ballroots.Incomplete, match="far out"):
        ballroots.solve(np.sin, real=True)
