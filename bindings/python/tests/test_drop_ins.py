from collections import deque
from decimal import Decimal
from fractions import Fraction
from math import comb

import numpy as np
import pytest
from numpy.polynomial import chebyshev, polynomial

import ballroots

PAIRS = [
    (ballroots.roots, np.roots),
    (ballroots.polyroots, polynomial.polyroots),
    (ballroots.chebroots, chebyshev.chebroots),
]
EASY = [
    [1, -3, 2],
    [0, 0, 1, -3, 2, 0, 0],
    [1.0, 0.0, 4.0],
    (2, 1),
    [5],
    [5.0, 0.0, 0.0],
    [0, 0],
    [1 + 0j, -3, 2],
    [1j, 2, 3 - 1j, 0],
    *(np.array([1, -5, 2, 3], kind) for kind in "fdFDil"),
    np.array([3, 1, 7], np.uint8),
    np.array([1, 9, 0, 9, 4.0])[::2],
    np.array([1, -5, 2, 3], ">f8"),
]


@pytest.mark.parametrize(("ours", "numpys"), PAIRS)
@pytest.mark.parametrize("coefficients", EASY, ids=repr)
def test_easy_input_gives_numpys_shape_type_and_values(ours, numpys, coefficients):
    found, expected = ours(coefficients), numpys(coefficients)
    assert found.shape == expected.shape
    assert found.real.dtype == expected.real.dtype.newbyteorder("=")
    assert np.iscomplexobj(found) == bool(np.any(expected.imag) or np.iscomplexobj(coefficients))
    for root in expected:
        assert np.min(abs(found - root)) < 1e-5


@pytest.mark.parametrize("nothing", [[], [0], 7, np.array([]), np.poly1d([3])], ids=repr)
def test_a_constant_has_no_roots(nothing):
    assert ballroots.roots(nothing).shape == (0,)


@pytest.mark.parametrize(("ours", "numpys"), PAIRS)
@pytest.mark.parametrize("bad", [[[1, 2], [3, 4]], [1, np.nan, 1], np.array([1, np.inf, 2, 1])], ids=repr)
def test_bad_input_raises_what_numpy_raises(ours, numpys, bad):
    with pytest.raises(ValueError) as expected, np.errstate(all="ignore"):
        numpys(bad)
    with pytest.raises(expected.type):
        ours(bad)


@pytest.mark.parametrize("zero", [0, Fraction(0), Decimal("0.00"), "0", "-0.0e5"], ids=repr)
def test_roots_at_zero_come_last(zero):
    assert ballroots.roots([zero, 1, -3, 2, zero, zero]).round(9).tolist() == [1, 2, 0, 0]


@pytest.mark.parametrize("number", [int, float, complex])
def test_a_multiple_root_is_repeated_exactly(number):
    found = ballroots.roots([number(comb(8, k) * (-3) ** k) for k in range(9)])
    assert len(found) == 8 and len(set(found)) == 1 and found[0].imag == 0 and abs(found[0] - 3) < 3e-10


def test_long_integers_are_not_rounded():
    wilkinson = [1]
    for k in range(1, 41):
        wilkinson = [a - k * b for a, b in zip([*wilkinson, 0], [0, *wilkinson], strict=True)]
    found = ballroots.roots(wilkinson)
    assert found.dtype == np.float64
    np.testing.assert_allclose(found, np.arange(1, 41), rtol=1e-10)
    for sequence in (list, tuple, deque):
        assert np.iscomplexobj(ballroots.roots(sequence([1.0, 2**31, 2**60 + 1])))


def test_what_is_no_number_is_not_zero():
    for ours, _ in PAIRS:
        with pytest.raises(TypeError):
            ours([1, None, None])


def test_only_real_roots_look_real():
    assert np.all(ballroots.roots([1, -2, 1 + Fraction(1, 10**800)]).imag != 0)
    assert np.all(ballroots.roots(np.array([1, -1 - 1e-40j], np.complex64)).imag != 0)
    assert np.all(ballroots.roots(np.array([1, -3, 2 + 2**-100 * 1j])).imag != 0)
    # (x^2 - 2)(x - i), as doubles and through the general way.
    for product in (np.array([1, -1j, -2, 2j]), [Fraction(1), -1j, -2, 2j]):
        assert np.count_nonzero(ballroots.roots(product).imag == 0) == 2


def test_a_root_outside_the_range_points_to_solve():
    for coefficients in ([1e-300, 1e300], [1, 10**400], [10**400, 1], np.array([1e-30, 1e30], np.float32)):
        with pytest.raises(OverflowError, match="solve"):
            ballroots.roots(coefficients)


def test_more_digits_give_the_nearest_doubles():
    assert ballroots.roots([1, 0, -2], digits=25).tolist() == [-(2**0.5), 2**0.5]
    with pytest.raises(ValueError, match="digits"):
        ballroots.roots([1, 0, -2], digits=-1)


def test_a_long_chebyshev_series():
    nodes = np.cos(np.pi * (np.arange(300) + 0.5) / 300)[::-1]
    np.testing.assert_allclose(ballroots.chebroots([0] * 300 + [1]), nodes, rtol=1e-10)
