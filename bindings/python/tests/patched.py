"""A pytest plugin that puts our functions in the place of numpy's, and fails a run that never calls them."""

import numpy as np
import numpy.polynomial

import ballroots

calls = []


def counted(function):
    def call(coefficients):
        calls.append(function)
        return function(coefficients)

    return call


np.roots = counted(ballroots.roots)
np.polynomial.polynomial.polyroots = counted(ballroots.polyroots)
np.polynomial.chebyshev.chebroots = counted(ballroots.chebroots)


def pytest_sessionfinish(session):
    if not calls:
        session.exitstatus = 1
