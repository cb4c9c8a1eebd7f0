from fractions import Fraction

import flint
import numpy as np
import pandas as pd
import pytest
from numpy import nan

import ballroots


def real_roots(rows, order="descending", **options):
    return ballroots.roots_batch(rows, order=order, real=True, **options)[0]


@pytest.mark.parametrize("shape", [(), (3,), (2, 3), (2, 1, 3), (0,), (2, 0)])
def test_any_leading_shape(shape):
    rows = np.random.default_rng(1).normal(size=(*shape, 4))
    for same in (rows, rows.tolist(), np.vectorize(Fraction, [object])(rows)) if rows.size else (rows,):
        centres, radii = ballroots.roots_batch(same, order="descending")
        assert centres.shape == radii.shape == (*shape, 3)
        for place in np.ndindex(shape):
            np.testing.assert_allclose(centres[place], ballroots.roots(rows[place]))


def test_a_bad_row_is_named_by_its_place():
    rows = np.ones((2, 3, 2))
    rows[1, 2] = 0
    with pytest.raises(ValueError, match=r"row \(1, 2\)"):
        real_roots(rows)
    with pytest.raises(ValueError, match="row 2"):
        real_roots([[1, 2], [1, 2, 3], [0, 0]])
    with pytest.raises(ValueError, match="must form an array"):
        real_roots([[[1, 2]], [[1, 2], [3, 4]]])


def padded_frame(rows):
    return pd.DataFrame([pd.Series(row) for row in rows])


@pytest.mark.parametrize("wrap", [list, padded_frame, pd.Series, lambda rows: padded_frame(rows).convert_dtypes()])
def test_padding_is_never_a_root(wrap):
    rows = wrap([[1, -3, 2], [2, -1], [7], [1, -1, 0]])
    np.testing.assert_allclose(real_roots(rows), [[1, 2], [0.5, nan], [nan, nan], [0, 1]])
    np.testing.assert_allclose(real_roots(rows, "ascending"), [[0.5, 1], [2, nan], [nan, nan], [1, nan]])
    # The Bernstein basis depends on the length of the row.
    in_basis = real_roots(wrap([[-1, 3], [-1, 1, 3]]), "ascending", basis="bernstein")
    np.testing.assert_allclose(in_basis, [[0.25, nan], [0.25, nan]])


def test_nan_is_padding_only_where_it_cannot_be_more():
    np.testing.assert_allclose(real_roots(pd.DataFrame([[nan, 2, -1]])), [[0.5, nan]])
    np.testing.assert_allclose(real_roots(np.array([[2, -1, nan]]), padded=True), [[0.5, nan]])
    for rows, order in (
        (np.array([[2, -1, nan]]), "descending"),
        (pd.DataFrame([[1, nan, -1]]), "descending"),
        (pd.DataFrame([[nan, 1, -1, nan]]), "descending"),
        (pd.DataFrame([[nan, 2, -1]]), "ascending"),
        (pd.DataFrame([[nan, nan]]), "ascending"),
    ):
        with pytest.raises(ValueError, match="row 0.*padded=True"):
            real_roots(rows, order)


@pytest.mark.parametrize(
    ("columns", "words"),
    [(["id", "a", "b"], "set_index"), (["a4", "a2", "a0"], "consecutively"), (["a2", "a1", "a0"], "fillna")],
)
def test_headings_that_contradict_the_reading_are_refused(columns, words):
    with pytest.raises(ValueError, match=words):
        real_roots(pd.DataFrame([[1, -3, 2], [1, 2, nan]], columns=columns))


@pytest.mark.parametrize("kind", ["int64", "uint64", "Int64", object])
def test_large_integers_beside_floats_are_not_rounded(kind):
    # Rounded, this would be (x + 2^30)^2, which has real roots.
    frame = pd.DataFrame({"a": [1.0], "b": [2**31], "c": pd.Series([2**60 + 1], dtype=kind)})
    padded = pd.concat([frame, frame[["a", "b"]]]) if kind in ("Int64", object) else frame
    for rows in (frame, padded, [[1.0, 2**31, 2**60 + 1]], [[1, np.float32(2**31), np.uint64(2**60 + 1)]]):
        assert np.isnan(real_roots(rows)[0]).all()


def test_rows_may_be_polynomials():
    centres = real_roots(["x^3 - x", np.poly1d([2, -1]), np.polynomial.Polynomial([2, -1])], order=None)
    np.testing.assert_allclose(centres, [[-1, 0, 1], [0.5, nan, nan], [2, nan, nan]])
    assert centres.dtype == np.float64
    with pytest.raises(ValueError, match="row 1"):
        real_roots(["x", "x +"])
    with pytest.raises(ValueError, match="further list"):
        real_roots(["1", "-3", "2"])


@pytest.mark.parametrize("degree", [1, 3, 8, 40])
def test_counts_agree_with_flint(degree):
    # Small integers give many roots on the axis, multiple roots and zeros at both ends, among easy rows.
    rows = np.random.default_rng(degree).integers(-3, 4, (2, 400 // degree, degree + 1))
    rows[..., 1] |= 1
    counts = ballroots.count_batch(rows, "upper", order="ascending")
    assert counts.inside.shape == rows.shape[:2] and counts.inside.dtype == np.int64 and counts.complete.all()
    for place in np.ndindex(rows.shape[:2]):
        roots = flint.fmpz_poly(rows[place].tolist()).complex_roots()
        tests = (lambda y: y > 0, lambda y: y == 0, lambda y: y < 0)
        expected = [sum(times for root, times in roots if test(root.imag)) for test in tests]
        assert [counts.inside[place], counts.boundary[place], counts.outside[place]] == expected


def test_a_row_that_cannot_be_counted_spares_the_others():
    rows = [[1.0, -2.0], [0.0, 0.0], ["1", "0+/-1", "1"], [Fraction(1, 3), 1, 0, 0]]
    with pytest.raises(ValueError, match="row 1"):
        ballroots.count_batch(rows, "left", order="descending")
    with pytest.raises(ballroots.Incomplete, match="1 of 2 rows"):
        ballroots.count_batch(rows[2:], "left", order="descending")
    counts = ballroots.count_batch(rows, "left", order="descending", partial=True).to_pandas()
    assert counts.values.tolist() == [[0, 0, 1, 0, True], [0, 0, 0, 1, False], [0, 0, 0, 2, False], [1, 2, 0, 0, True]]
