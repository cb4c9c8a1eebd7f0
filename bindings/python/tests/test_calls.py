import doctest
import importlib
import json
import pkgutil
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from scipy import signal

import ballroots

COMMAND = Path(sys.executable).with_name("ballroots")
PROJECT = Path(__file__).parents[3]


@pytest.mark.parametrize("name", [module.name for module in pkgutil.iter_modules(ballroots.__path__)] + ["__init__"])
def test_docstrings(name):
    module = ballroots if name == "__init__" else importlib.import_module(f"ballroots.{name}")
    assert doctest.testmod(module).failed == 0


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/matrices.md", "docs/recipes.md"])
def test_the_manual(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")
    text = "\n".join(re.findall(r"```pycon\n(.*?)```", (PROJECT / page).read_text(), re.DOTALL))
    examples = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert outcome.attempted and not outcome.failed


def test_the_command_is_installed():
    run = subprocess.run([COMMAND, "roots", "-p", "x^2 - 2", "--format", "json"], capture_output=True, check=True)
    assert len(json.loads(run.stdout)["roots"]) == 2
    assert subprocess.run([COMMAND, "roots", "-p", "x +"], capture_output=True).returncode == 2


def test_regions_and_real_roots():
    answer = ballroots.solve([-2, 0, 1], order="ascending", real=True, region="right", timeout=5)
    assert answer.complete and answer.is_real.tolist() == [True]
    assert abs(answer.centres[0] - 2**0.5) <= answer.radii[0] + 2**-53
    low, high = ballroots.solve("x^2 - 2", exact=True)[1].interval
    assert 0 < low and low**2 < 2 < high**2


def test_a_partial_answer_raises_and_carries_what_is_proven():
    hard = "(x + 5)(x^3 - 3x + 2 - 1e-80)"
    with pytest.raises(ballroots.Incomplete) as raised:
        ballroots.solve(hard, backend="f64")
    answer = ballroots.solve(hard, backend="f64", partial=True)
    assert raised.value.answer == answer and not answer.complete and answer.reason
    assert abs(answer.centres[0] + 5) <= answer.radii[0]


def test_an_earlier_answer_is_a_start():
    coarse = ballroots.solve("x^20 - x - 1")
    fine = ballroots.solve("x^20 - x - 1", start=coarse, digits=60)
    assert "start" in {stage.method for stage in fine.stages}
    assert np.all(abs(fine.centres - coarse.centres) <= coarse.radii + fine.radii)


def test_moduli():
    bounds = ballroots.radii("(x^2 + 1/9)(x - 1e400)", digits=5)
    moduli = [Fraction(1, 3), Fraction(1, 3), 10**400]
    assert all(low <= r <= high for r, (low, high) in zip(moduli, bounds.to_fractions(), strict=True))
    assert bounds.lower[0] <= 1 / 3 <= bounds.upper[0] and bounds.upper[2] == np.inf


def test_residues_agree_with_scipy():
    top, bottom = [1, 0, 3], np.poly([-1, -1, -2, 4])
    terms = ballroots.factor(bottom, order="descending", numerator=top, residues=True).residues
    residues, poles, _ = signal.residue(top, bottom)
    assert len(terms) == len(poles)
    for term in terms:
        assert abs(residues[abs(poles - term.pole.centre) < 1e-6][term.power - 1] - term.residue.centre) < 1e-6


def test_a_spectral_factor():
    answer = ballroots.factor("(z+1)^2 (z-1/2)(z-2)", region="unit", boundary="split", only="inside")
    [inside] = answer.factors
    assert np.all(abs(inside.coefficients.centres - [-0.5, 0.5, 1]) <= inside.coefficients.radii)


def test_a_batch_in_each_layout_and_type():
    rows = np.random.default_rng(1).integers(1, 9, (50, 5))
    centres, radii = ballroots.roots_batch(rows, order="descending")
    assert centres.shape == radii.shape == (50, 4)
    for same in (np.asfortranarray(rows), rows.astype(">f4"), rows.tolist(), rows * Fraction(1, 3), rows * 10**17):
        other, other_radii = ballroots.roots_batch(same, order="descending")
        assert np.all(abs(other - centres) <= radii + other_radii)
    assert ballroots.roots_batch(np.empty((0, 4)), order="ascending")[0].shape == (0, 3)


def test_a_bad_row_is_named_and_spares_the_others():
    rows = [[1.0, -2.0], [np.nan, 1.0], [1.0, 4.0]]
    with pytest.raises(ValueError, match="row 1"):
        ballroots.roots_batch(rows, order="descending")
    centres, _ = ballroots.roots_batch(rows, order="descending", partial=True)
    np.testing.assert_allclose(centres[:, 0], [2, np.nan, -4])


def test_a_batch_in_a_region_and_in_a_basis():
    centres, _ = ballroots.roots_batch([[1, 0, -4], [1, 0, 4]], order="descending", real=True, region="right")
    np.testing.assert_allclose(centres.real, [[2, np.nan], [np.nan, np.nan]])
    centres, _ = ballroots.roots_batch([[-1, 3]], order="ascending", basis="bernstein")
    np.testing.assert_allclose(centres, [[0.25]])
