"""Eigenvalues beside numpy, scipy and python-flint: call against call, one thread, 10 digits unless stated."""

import os
import subprocess
import sys
from functools import partial
from typing import Any

from harness import Bench, header, in_turns, optional_module, ratio, row, time_call

# OpenBLAS reads this when it is loaded, so run this suite by itself.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

PEAK_MEMORY = r"""
import re, numpy, ballroots
peak = lambda: 1024 * int(re.search(r"VmHWM:\s*(\d+)", open("/proc/self/status").read())[1])
a = numpy.random.default_rng(1).normal(size=(1000, 1000))
before = peak()
ballroots.eigvals(a, threads=1)
print((peak() - before) / a.nbytes)
"""


def compare(job: str, ours: Any, name: str, peer: Any) -> None:
    our_time, peer_time = in_turns(partial(time_call, ours), partial(time_call, peer))
    row(job, our_time, name, peer_time, ratio(peer_time, our_time))


def beside_flint(ballroots: Any, flint: Any, a: Any) -> None:
    for digits, bits in ((10, 53), (50, 200)):
        flint.ctx.prec = bits
        ours = partial(ballroots.solve, ballroots.Matrix(a), digits=digits, threads=1)
        compare(f"real, order {len(a)}, {digits} digits", ours, "`acb_mat.eig`", flint.acb_mat(a.tolist()).eig)


def run(_: Bench) -> None:
    ballroots, numpy = optional_module("ballroots"), optional_module("numpy")
    if not ballroots or not numpy:
        return
    header("job", "ballroots", "peer", "its time", "ratio")
    draw, eigvals = numpy.random.default_rng(1), partial(ballroots.eigvals, threads=1)
    for order in (100, 300, 1000):
        a, b = draw.normal(size=(2, order, order))
        for kind, matrix, peer in (
            ("real", a, "eigvals"),
            ("complex", a + 1j * b, "eigvals"),
            ("symmetric", a + a.T, "eigvalsh"),
            ("Hermitian", a + a.T + 1j * (b - b.T), "eigvalsh"),
        ):
            theirs = partial(getattr(numpy.linalg, peer), matrix)
            compare(f"{kind}, order {order}", partial(eigvals, matrix), f"numpy's `{peer}`", theirs)
    compare("real, order 1000, two threads", partial(eigvals, a, threads=2), "one thread", partial(eigvals, a))
    covariance = numpy.cov(draw.normal(size=(300, 100)))
    theirs = partial(numpy.linalg.eigvalsh, covariance)
    compare("covariance of rank 99, order 300", partial(eigvals, covariance), "numpy's `eigvalsh`", theirs)
    for count, order in ((100_000, 4), (5000, 12)):
        stack = draw.normal(size=(count, order, order))
        theirs = partial(numpy.linalg.eigvals, stack)
        compare(f"{count} of order {order}", partial(eigvals, stack), "numpy's `eigvals`", theirs)
    if flint := optional_module("flint"):
        beside_flint(ballroots, flint, draw.normal(size=(100, 100)))
    if (linalg := optional_module("scipy.linalg")) and (sparse := optional_module("scipy.sparse")):
        diagonal, beside = draw.normal(size=10_000), draw.normal(size=9999)
        ours = partial(eigvals, sparse.diags([beside, diagonal, beside], [-1, 0, 1]))
        theirs = partial(linalg.eigvalsh_tridiagonal, diagonal, beside)
        compare("tridiagonal, order 10⁴", ours, "scipy's `eigvalsh_tridiagonal`", theirs)
    if sys.platform == "linux":
        peak = float(subprocess.run([sys.executable, "-c", PEAK_MEMORY], capture_output=True, check=True).stdout)
        print(f"\nAt order 1000, the peak memory is {peak:.0f} times that of the matrix.")
