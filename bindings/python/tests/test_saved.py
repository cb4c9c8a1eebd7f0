"""Pickles of earlier releases keep opening. The first release wrote saved/answers.pickle, so never write it anew."""

import pickle
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import ballroots


@pytest.fixture(params=["as saved", "saved again"])
def saved(request):
    answers = pickle.loads((Path(__file__).parent / "saved" / "answers.pickle").read_bytes())
    return answers if request.param == "as saved" else pickle.loads(pickle.dumps(answers))


def test_every_public_attribute_can_be_read(saved):
    parts = [saved["roots"][0], saved["values"][0], saved["factors"].factors[0], saved["residues"].residues[0]]
    for answer in [*saved.values(), *parts]:
        assert repr(answer) and str(answer)
        for name in dir(answer):
            if not name.startswith("_"):
                getattr(answer, name)


def test_roots(saved):
    roots = saved["roots"]
    assert roots.complete and roots.degree == 6 and roots.stages
    assert roots.multiplicities.tolist() == [1, 1, 1, 2, 1]
    np.testing.assert_allclose(roots.centres, [-(2**0.5), -1j, 1j, 1 / 3, 2**0.5], atol=1e-30)
    re, _, radius = roots[4].to_fractions()
    assert (re - radius) ** 2 < 2 < (re + radius) ** 2 and radius < 1e-39
    assert saved["root"] == roots[3] and saved["root"].fraction == Fraction(1, 3) and saved["root"].is_real
    assert [(root.multiplicity, root.is_cluster) for root in saved["cluster"]] == [(2, True)]
    assert not saved["partial"].complete and saved["incomplete"].answer == saved["partial"]
    assert len(ballroots.solve("(3x - 1)^2 (x^2 - 2)(x^2 + 1)", start=roots)) == 5


def test_other_answers(saved):
    assert saved["count"] == ballroots.count("x^3 - 1", "left")
    assert saved["values"].centres.tolist() == [9, -1] and saved["values"].derivatives.centres.tolist() == [6, 2j]
    assert all(low <= 2 <= high for low, high in saved["radii"].to_fractions())
    assert saved["factors"].leading.centre == 2
    np.testing.assert_allclose([f.coefficients.centres for f in saved["factors"].factors], [[2, 2, 1], [2, -2, 1]])
    terms = [(term.pole.centre, term.power, term.residue.centre) for term in saved["residues"].residues]
    np.testing.assert_allclose(terms, [(-3, 1, 26), (-2, 1, -7)])
    np.testing.assert_allclose(saved["residues"].polynomial_part.centres, [-5, 1])
    assert saved["progress"] == ballroots.Progress(1, 2, 53)
