"""The last place of the drop-ins, and the lanes of batches, against python-flint."""

from fractions import Fraction

import flint
import numpy as np
import pytest

import ballroots

x = flint.fmpq_poly([0, 1])


def rational(value):
    return flint.fmpq(*Fraction(value).as_integer_ratio())


def hard_among_easy(draw, degree, count):
    """Ascending rows. Every third has three roots close together."""
    rows = draw.normal(size=(count, degree + 1))
    for index in range(0, count, 3):
        roots = draw.normal(size=degree)
        roots[1:3] = roots[0] + draw.normal(size=2) * 10.0 ** -(index % 8)
        rows[index] = np.poly(roots)[::-1]
    return rows


def assert_within(f, centres, radii):
    with flint.ctx.workprec(200):
        left = list(zip(centres, radii, strict=True))
        for root, multiplicity in f.complex_roots():
            for _ in range(multiplicity):
                holding = [disc for disc in left if abs(root - flint.acb(complex(disc[0]))) <= float(disc[1])]
                assert holding, (f, root, left)
                assert (holding[0][0].imag == 0) == (root.imag == 0)
                left.remove(holding[0])
        assert not left


@pytest.mark.parametrize("degree", [3, 4, 10, 25, 40, 100])
def test_the_drop_ins_are_within_one_unit_of_the_last_place(degree):
    for row in hard_among_easy(np.random.default_rng(degree), degree, 120 // degree + 1):
        f = flint.fmpq_poly([rational(c) for c in row])
        for found in (ballroots.roots(row[::-1]), ballroots.polyroots(row)):
            assert_within(f, found, np.spacing(abs(found)))


def test_a_root_that_is_a_double_comes_out_as_that_double():
    assert ballroots.roots([1, -6, 11, -6]).tolist() == [1, 2, 3]
    assert ballroots.roots([1, -9, 27, -27]).tolist() == [3, 3, 3]
    assert ballroots.roots([1, 0, 5, 0, 4]).tolist() == [-2j, -1j, 1j, 2j]
    assert ballroots.chebroots([0, 0, 0, 1])[1] == 0
    sympy = pytest.importorskip("sympy")
    assert ballroots.roots([1, -2 * sympy.sqrt(2), 2]).tolist() == [2**0.5] * 2


def test_tolerances_get_the_digits_that_they_allow():
    assert len(ballroots.solve("x^2 + x + (1+/-0.01)")) == 2
    fourfold = ballroots.solve(np.poly([-0.01885] * 4), order="descending", input_digits=15)
    assert fourfold.multiplicities.tolist() == [4]
    with pytest.raises(ballroots.Incomplete, match="2 digits are possible"):
        ballroots.roots("x^2 + x + (1+/-0.01)", digits=10)


@pytest.mark.parametrize("digits", [10, 15])
def test_batches_hold_on_a_domain_and_in_a_basis(digits):
    rows = hard_among_easy(np.random.default_rng(digits), 4, 40)
    t = (x - 2) / 3
    bases = {
        "bernstein": [binomial * t**k * (1 - t) ** (4 - k) for k, binomial in enumerate([1, 4, 6, 4, 1])],
        "monomial": [(2 * t - 1) ** k for k in range(5)],
    }
    for name, basis in bases.items():
        options = {"order": "ascending", "basis": name, "domain": (2, 5)}
        counts = ballroots.count_batch(rows, "disc:0,0,4", **options)
        found = zip(rows, counts.inside, *ballroots.roots_batch(rows, digits=digits, **options), strict=True)
        for row, inside, centres, radii in found:
            assert_within(sum(rational(c) * p for c, p in zip(row, basis, strict=True)), centres, radii)
            assert (radii <= 10.0**-digits * abs(centres)).all() and inside == (abs(centres) < 4).sum()
