"""Gauss rules, recurrences, splines and interpolants."""

import math
import pickle
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
from scipy import interpolate, special

import ballroots


@pytest.mark.parametrize(("n", "digits"), [(1, 20), (7, 300), (200, 16), (301, 100)])
def test_legendre_agrees_with_flint(n, digits):
    rule = ballroots.gauss("legendre", n, digits=digits)
    with flint.ctx.workdps(digits + 30):
        for k, (node, weight) in enumerate(zip(rule.nodes.to_flint(), rule.weights.to_flint(), strict=True)):
            x, w = flint.arb.legendre_p_root(n, n - 1 - k, weight=True)
            assert node.real.overlaps(x)
            assert weight.real.overlaps(w)


def test_doubles_are_right_to_the_last_place():
    x, w = ballroots.gauss("legendre", 20001)
    with flint.ctx.workdps(40):
        for k in (0, 1, 2, 777, 9999, 10000):
            node, weight = map(float, flint.arb.legendre_p_root(20001, k, weight=True))
            assert abs(x[-1 - k] - node) <= math.ulp(node)
            assert abs(w[-1 - k] - weight) <= math.ulp(weight)


@pytest.mark.parametrize(
    ("family", "options", "peer"),
    [
        ("jacobi", {"alpha": 0.5, "beta": 1.3}, lambda n: special.roots_jacobi(n, 0.5, 1.3)),
        ("jacobi", {"alpha": 1, "beta": 2, "domain": (0, 1)}, lambda n: special.roots_sh_jacobi(n, 4, 3)),
        ("gegenbauer", {"alpha": Fraction(-1, 4)}, lambda n: special.roots_gegenbauer(n, -0.25)),
        ("laguerre", {"alpha": "7/3"}, lambda n: special.roots_genlaguerre(n, 7 / 3)),
        ("laguerre", {}, special.roots_laguerre),
        ("hermite", {}, special.roots_hermite),
        ("chebyshev", {}, special.roots_chebyt),
        ("chebyshev-u", {}, special.roots_chebyu),
    ],
)
def test_the_weight_functions_are_those_of_scipy(family, options, peer):
    for n in (1, 2, 25):
        np.testing.assert_allclose(ballroots.gauss(family, n, **options), peer(n), rtol=1e-10, atol=1e-15)


def test_the_mass_is_eulers_integral():
    with mpmath.workdps(90):
        for alpha in (Fraction(1, 3), Fraction(-99, 100), Fraction(12345, 7)):
            weight = ballroots.gauss("laguerre", 1, alpha=alpha, digits=80).weights[0].to_mpmath()
            assert abs(weight / mpmath.gamma(mpmath.mpf(alpha.numerator) / alpha.denominator + 1) - 1) < 1e-80


def test_a_rule_of_ones_own():
    # The weight -log(x) on [0, 1].
    moments = [Fraction(1, (k + 1) ** 2) for k in range(24)]
    x, w = ballroots.gauss(ballroots.Moments(moments))
    np.testing.assert_allclose([w @ x**k for k in range(24)], np.array(moments, float), rtol=1e-14)
    laguerre = ballroots.Recurrence.monic([2 * k + 1 for k in range(30)], [k * k or 1 for k in range(30)])
    np.testing.assert_allclose(ballroots.gauss(laguerre, 20), ballroots.gauss("laguerre", 20), rtol=3e-16)
    np.testing.assert_allclose(ballroots.solve(laguerre).centres, ballroots.gauss("laguerre", 30)[0], rtol=1e-10)
    assert ballroots.solve([1, 1], order="ascending", basis=laguerre)[0].centre == 0
    rule = ballroots.gauss(laguerre, 3, digits=50)
    assert pickle.loads(pickle.dumps(rule)).weights == rule.weights


def test_bad_rules_are_refused():
    with pytest.raises(ValueError, match="above -1"):
        ballroots.gauss("laguerre", 5, alpha=-1)
    with pytest.raises(OverflowError, match="digits="):
        ballroots.gauss("laguerre", 5, alpha=500)
    with pytest.raises(ballroots.Incomplete, match="precision"):
        ballroots.gauss("legendre", 5, backend="f64")
    for call in (ballroots.solve, ballroots.roots):
        with pytest.raises(TypeError, match=r"laguerre\(60, 1, x\)"):
            call(special.genlaguerre(60, 1))


def test_each_kind_of_spline():
    x = np.linspace(0.1, 30, 200)
    b_spline = interpolate.make_interp_spline(x, np.sin(x))
    cubic = interpolate.CubicSpline(x, np.sin(x))
    for spline in (
        b_spline,
        cubic,
        interpolate.BPoly.from_power_basis(cubic),
        interpolate.UnivariateSpline(x, np.sin(x), s=0),
    ):
        zeros = ballroots.solve(spline, real=True)
        np.testing.assert_allclose(zeros.centres, cubic.roots(extrapolate=False), rtol=1e-10)
    wide, narrow = ballroots.solve(b_spline), ballroots.solve(b_spline, digits=40)
    assert np.all(np.abs(wide.centres - narrow.centres) <= wide.radii + narrow.radii)
    assert all(radius < 1e-38 for _, _, radius in narrow.to_fractions())


def test_what_else_a_spline_does():
    zeros = ballroots.solve(interpolate.PPoly([[1, 1, 0, 0, 0], [-1, 0, -2, 0, 0]], range(6)))
    assert (zeros.centres.tolist(), zeros.jumps.tolist(), zeros.zero_intervals.tolist()) == ([1], [2], [[3, 5]])
    with pytest.raises(ValueError, match="components"):
        ballroots.solve(interpolate.CubicSpline([0, 1, 2], np.eye(3)))
    with pytest.raises(TypeError, match="solve"):
        ballroots.count(interpolate.CubicSpline([0, 1, 2], [1, 2, 0]), "unit")


def test_barycentric_interpolants():
    x = np.arange(6.0)
    zeros = ballroots.solve(interpolate.BarycentricInterpolator(x, (x - 2) * (x * x + 1)))
    np.testing.assert_allclose(zeros.centres, [-1j, 1j, 2], atol=1e-9)
    x = np.linspace(-1, 1, 50)
    for rational in (interpolate.AAA(x, np.tan(x - 0.3)), interpolate.FloaterHormannInterpolator(x[::4], x[::4] - 0.3)):
        np.testing.assert_allclose(ballroots.solve(rational, region="interval:-1,1").centres, [0.3])
