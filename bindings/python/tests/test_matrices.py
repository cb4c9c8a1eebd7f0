"""Matrices, pencils and systems, against numpy, scipy and python-flint."""

import pickle
from fractions import Fraction

import flint
import numpy as np
import pytest
import scipy.io
import scipy.linalg
import scipy.signal
import scipy.sparse
import sympy

import ballroots
from ballroots import Matrix, count, eigvals, solve

DEFECTIVE = [[2, 1], [-1, 4]]


def assert_same_values(ours, theirs, tolerance=1e-9):
    assert ours.shape == theirs.shape and ours.dtype == theirs.dtype
    distances = np.abs(ours[..., :, None] - theirs[..., None, :])
    assert max(distances.min(axis=-1).max(), distances.min(axis=-2).max()) < tolerance


@pytest.mark.parametrize("shape", [(1, 1), (12, 12), (200, 4, 4), (2, 3, 2, 2), (2, 10, 10)])
def test_eigvals_stands_in_for_numpy(shape):
    a, b = np.random.default_rng(1).normal(size=(2, *shape))
    for matrix in (a, a + 1j * b):
        assert_same_values(eigvals(matrix).astype(complex), np.linalg.eigvals(matrix).astype(complex))
    symmetric = a + np.swapaxes(a, -1, -2)
    assert_same_values(eigvals(symmetric), np.linalg.eigvalsh(symmetric))
    assert_same_values(eigvals(symmetric.astype(np.float32)), np.linalg.eigvalsh(symmetric.astype(np.float32)), 1e-4)


def test_eigvals_has_the_edge_cases_of_numpy_and_scipy():
    assert eigvals(np.zeros((0, 0))).shape == (0,) and eigvals(np.zeros((0, 3, 3))).shape == (0, 3)
    np.testing.assert_allclose(eigvals([DEFECTIVE, [[0, 1], [0, 0]]]), [[3, 3], [0, 0]], rtol=1e-10)
    assert eigvals([[2**60 + 1, 2**60], [2**60, 2**60 + 1]])[0] == pytest.approx(1, rel=1e-10)
    for bad in ([1, 2], [[1, 2, 3], [4, 5, 6]], [[np.nan]], np.full((2, 2, 2), np.inf)):
        with pytest.raises(np.linalg.LinAlgError):
            eigvals(bad)
    a, b = np.random.default_rng(2).normal(size=(2, 6, 6))
    assert_same_values(eigvals(a, b), scipy.linalg.eigvals(a, b))
    b[2] = 0
    assert np.isinf(eigvals(a, b)).tolist() == [False] * 5 + [True]
    assert eigvals(a, b, homogeneous_eigvals=True)[:, -1].tolist() == [1, 0]


def test_every_kind_of_matrix_means_the_same(tmp_path):
    np.save(tmp_path / "a.npy", np.asfortranarray(DEFECTIVE))
    scipy.io.mmwrite(tmp_path / "a.mtx", scipy.sparse.coo_matrix(DEFECTIVE))
    kinds = [np.array, scipy.sparse.csr_matrix, scipy.sparse.coo_array, sympy.Matrix, flint.fmpz_mat, flint.acb_mat]
    given = [kind(DEFECTIVE) for kind in kinds] + [DEFECTIVE, "[2 1; -1 4]", tmp_path / "a.npy", tmp_path / "a.mtx"]
    for problem in [*map(Matrix, given), tmp_path / "a.mtx", pickle.loads(pickle.dumps(Matrix(DEFECTIVE)))]:
        [root] = solve(problem)
        assert root.multiplicity == 2 and not root.is_cluster and abs(root.centre - 3) < 1e-9
    assert solve(Matrix([[Fraction(1, 10), "0.1"], [1, 1]]))[0].radius == 0


def test_many_digits_agree_with_flint():
    a = np.random.default_rng(3).integers(-9, 10, size=(15, 15)).tolist()
    answer = solve(Matrix(a), digits=50)
    with flint.ctx.workprec(400):
        for exact, _ in flint.fmpz_mat(a).charpoly().complex_roots():
            assert sum(root.to_flint().contains(exact) for root in answer) == 1


def test_a_matrix_polynomial_tells_its_infinite_eigenvalues():
    problem = Matrix.polynomial([[[2, -1], [-1, 2]], np.eye(2), [[1, 0], [0, 0]]])
    assert (solve(problem).degree, solve(problem).infinite) == (3, 1)
    assert (count(problem, "left").inside, count(problem, "left").infinite) == (3, 1)
    with pytest.raises(ValueError, match="zero for every x"):
        solve(Matrix([[1, 2], [2, 4]], [[1, 1], [2, 2]]))


def test_poles_of_a_quotient():
    assert count("(s + 1)(s - 1)/((s^2 + 4)(s - 1))", "left", poles=True).boundary == 2
    assert len(solve("s + 1", poles=True)) == 0


def systems():
    control = pytest.importorskip("control")
    top, bottom = [1, 0, -1], [1, -1, 4, -4]
    states = scipy.signal.tf2ss(top, bottom)
    yield from (scipy.signal.lti(top, bottom), scipy.signal.lti(*states), scipy.signal.lti([1, -1], [1, 2j, -2j], 3))
    yield from (scipy.signal.dlti(top, bottom), control.tf(top, bottom), control.ss(*states))


def test_a_system_is_taken_as_it_is_given():
    for system in systems():
        poles, zeros = (count(system, "left", poles=choice) for choice in (True, False))
        assert (poles.inside, poles.boundary, poles.outside) == (0, 2, 1)
        assert (zeros.inside, zeros.boundary, zeros.outside) == (1, 0, 1)
        with pytest.raises(ValueError, match="poles=True"):
            count(system, "left")
        assert {"zeros", "poles"} <= set(ballroots.plot(system).get_legend_handles_labels()[1])


def exact_characteristic(a):
    """Of a symmetric array of doubles."""
    return flint.fmpq_mat([[flint.fmpq(*x.as_integer_ratio()) for x in row] for row in a.tolist()]).charpoly()


@pytest.mark.parametrize("kind", ["covariance", "kernel", "hilbert", "graded", "shifted"])
def test_eigenvalues_in_the_rounding_of_a_symmetric_matrix_need_no_algebra(kind):
    n, draw = 110, np.random.default_rng(3)
    points, sizes = np.linspace(0, 5, n), np.logspace(0, -20, n)
    a = {
        "covariance": np.cov(draw.normal(size=(n, 9))),
        "kernel": np.exp(-(np.subtract.outer(points, points) ** 2)),
        "hilbert": scipy.linalg.hilbert(n),
        "graded": draw.normal(size=(n, n)) * np.outer(sizes, sizes),
        "shifted": np.cov(draw.normal(size=(n, 9))) + np.eye(n),
    }[kind]
    a = a + a.T
    answer = solve(Matrix(a), digits=12)
    assert len(answer) == n and "charpoly" not in [stage.method for stage in answer.stages]
    # The discs are disjoint, so a change of sign in each of them accounts for all roots.
    f = exact_characteristic(a)
    for centre, _, radius in answer.to_fractions():
        low, high = (f(flint.fmpq(*end.as_integer_ratio())) for end in (centre - radius, centre + radius))
        assert low * high < 0


@pytest.mark.parametrize("order", [2, 3, 4, 7, 12, 16])
def test_stacks_that_cancel_hold_to_flint(order):
    a, b = np.random.default_rng(order).normal(size=(2, 6, order, order))
    shifts = np.logspace(0, min(24 / order, 9), 6)[:, None, None] * np.eye(order)
    c = a + 1j * b
    for stack in (a + shifts, c + shifts, c + c.conj().swapaxes(1, 2) + shifts, a[..., 1:] @ b[:, 1:]):
        for matrix, found in zip(stack, eigvals(stack, digits=13), strict=True):
            with flint.ctx.workprec(300):
                known = np.array([complex(z) for z in flint.acb_mat(matrix.tolist()).eig(nonstop=True)])
            for z in known[np.abs(known) > 1e-60]:
                assert np.abs(found - z).min() <= 1e-13 * abs(z)
