"""Seeded property tests. python-flint isolates the roots by its own method, to far more digits."""

from fractions import Fraction
from math import prod

import flint
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import ballroots

flint.ctx.prec = 1200
seeded = settings(derandomize=True, deadline=None, max_examples=60, database=None)

integers = st.integers(-9, 9) | st.integers(-(10**25), 10**25)
factors = st.lists(integers, min_size=2, max_size=7).map(flint.fmpz_poly).filter(lambda f: f.degree() > 0)
products = st.lists(st.tuples(factors, st.integers(1, 3)), min_size=1, max_size=3).map(
    lambda parts: prod(f**power for f, power in parts)
)
options = st.fixed_dictionaries(
    {"digits": st.sampled_from([3, 10, 40]), "backend": st.sampled_from(["auto", "limbs", "astro"])}
)


def exact(number):
    number = Fraction(number)
    return flint.fmpq(number.numerator, number.denominator)


def may_hold(re, im, radius, value):
    return not abs(value - flint.acb(exact(re), exact(im))) > exact(radius)


@seeded
@given(products, options)
def test_each_disc_holds_its_own_root(f, options):
    answer, expected = ballroots.solve(f, **options), f.complex_roots()
    assert len(answer) == len(expected)
    for root in answer:
        [(value, multiplicity)] = [pair for pair in expected if may_hold(*root.to_fractions(), pair[0])]
        assert (root.multiplicity, root.is_real) == (multiplicity, value.imag == 0)
        assert may_hold(root.centre.real, root.centre.imag, root.radius, value)
        assert root.to_flint().overlaps(value)


@seeded
@given(products)
def test_the_drop_in_has_ten_digits(f):
    found = ballroots.polyroots([int(c) for c in f.coeffs()])
    assert len(found) == f.degree()
    for value, multiplicity in f.complex_roots():
        near = found[abs(found - complex(value)) <= 1.1e-10 * abs(complex(value))]
        assert np.count_nonzero((near.imag == 0) == (value.imag == 0)) >= multiplicity


@seeded
@given(products, options)
def test_counts_agree(f, options):
    count, roots = ballroots.count(f, "upper", **options), f.complex_roots()
    sides = [sum(k for z, k in roots if test(z.imag)) for test in (lambda y: y > 0, lambda y: y == 0, lambda y: y < 0)]
    assert [count.inside, count.boundary, count.outside] == sides


@seeded
@given(products, st.fractions(), options)
def test_values_agree(f, point, options):
    values = ballroots.evaluate(f, [point], derivative=True, **options)
    for disc, g in ((values[0], f), (values.derivatives[0], f.derivative())):
        re, im, radius = map(exact, disc.to_fractions())
        assert (re - g(exact(point))) ** 2 + im**2 <= radius**2


@seeded
@given(st.lists(st.lists(st.integers(-4, 4), min_size=6, max_size=6).filter(any), min_size=1, max_size=20))
def test_each_row_of_a_batch_agrees(rows):
    for row, centres, radii in zip(rows, *ballroots.roots_batch(rows, order="ascending"), strict=True):
        f = flint.fmpz_poly(row)
        discs = list(zip(centres[: f.degree()], radii, strict=False))
        assert np.isnan(radii[f.degree() :]).all()
        for value, multiplicity in f.complex_roots():
            assert sum(may_hold(z.real, z.imag, r, value) for z, r in discs) == multiplicity
