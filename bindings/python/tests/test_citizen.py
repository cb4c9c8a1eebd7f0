"""Signals, threads, forks, pickles, progress and pictures."""

import multiprocessing
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from matplotlib.figure import Figure

import ballroots

SHARED_OUT = np.random.default_rng(1).normal(size=1001)
# Hours of work, so a test of stopping would hang rather than pass by luck.
ENDLESS = {"polynomial": "x^20000 - 3x^77 - 1", "digits": 1_000_000}


def solve_shared_out(_=None):
    return ballroots.solve(SHARED_OUT, order="ascending").centres


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_stops_a_call_while_other_threads_run(threads):
    # The timer is Python code, so it runs only if the call has released the interpreter's lock.
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        ballroots.solve(**ENDLESS, threads=threads)
    assert len(ballroots.solve("x^2 - 2")) == 2


def test_a_timeout_gives_a_partial_answer():
    with pytest.raises(ballroots.Incomplete, match="time"):
        ballroots.solve(**ENDLESS, timeout=0.2)


def test_many_threads_get_the_same_answer():
    expected = solve_shared_out()
    with ThreadPoolExecutor(8) as pool:
        assert all(np.array_equal(centres, expected) for centres in pool.map(solve_shared_out, range(8)))


@pytest.mark.skipif(sys.platform == "win32", reason="there is no fork")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_the_child_of_a_fork_has_threads_again():
    expected = solve_shared_out()
    with multiprocessing.get_context("fork").Pool(2) as pool:
        answers = pool.map_async(solve_shared_out, range(2)).get(300)
    assert all(np.array_equal(centres, expected) for centres in answers)


def test_answers_pickle():
    def copied(answer):
        return pickle.loads(pickle.dumps(answer))

    roots = ballroots.solve("(3x - 1)^2 (x^2 - 2)(x^2 + 1e-900)", digits=80, exact=True)
    assert copied(roots).to_fractions() == roots.to_fractions()
    assert [root.interval for root in copied(roots)] == [root.interval for root in roots]
    assert copied(ballroots.Incomplete("why", roots)).answer == roots
    for answer in (roots[0], ballroots.count("x^3 - 1", "unit"), ballroots.evaluate("x^2", [1, "pi"])):
        assert copied(answer) == answer
    factors, moduli = ballroots.factor("x^4 + 4", real=True), ballroots.radii("x^2 - 2")
    assert copied(factors).factors == factors.factors and copied(moduli).to_fractions() == moduli.to_fractions()


def test_progress_is_shown_on_request(capsys):
    reports = []
    ballroots.solve(SHARED_OUT, order="ascending", progress=reports.append)
    assert (reports[-1].settled, reports[-1].total) == (1000, 1000)
    assert capsys.readouterr().err == ""
    ballroots.solve("x^3 - 2", progress=True)
    assert "3 of 3" in capsys.readouterr().err


def test_an_exception_in_the_callback_stops_the_call():
    with pytest.raises(ZeroDivisionError):
        ballroots.solve(**ENDLESS, progress=lambda _: 1 / 0)


def test_repr_is_short():
    assert len(repr(ballroots.solve("x^30 - x - 1", digits=500))) < 800


def test_wide_discs_are_drawn_to_scale():
    answer = ballroots.solve("x^2 + (1+/-0.1)", partial=True)
    marks, discs = answer.plot(Figure().subplots(), color="red").collections
    np.testing.assert_array_equal(marks.get_offsets() @ [1, 1j], answer.centres)
    np.testing.assert_array_equal(discs.get_widths(), 2 * answer.radii)


def test_only_numpy_is_imported():
    script = "import sys, ballroots; ballroots.solve([1, 10**30], order='ascending')[0].to_fractions();"
    script += "assert not {'mpmath', 'sympy', 'flint', 'matplotlib', 'typing_extensions'} & sys.modules.keys()"
    subprocess.run([sys.executable, "-c", script], check=True)
