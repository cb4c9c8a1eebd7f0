"""The installed Python package beside numpy, mpmath and python-flint: call against call, one thread."""

import os
from functools import partial
from typing import Any

from harness import WORK, Bench, Timing, header, in_turns, optional_module, ratio, row, time_call
from suites.batches import library_times, uniform_rows

# The drop-ins have no option for it, and the pool reads this when it starts.
os.environ["RAYON_NUM_THREADS"] = "1"


def each(call: Any, polynomials: Any) -> Timing:
    """The mean time of a call."""
    return Timing(time_call(lambda: [call(p) for p in polynomials]).seconds / len(polynomials))


def compare(job: str, ours: Timing | None, name: str, peer: Timing | None) -> None:
    row(job, ours, name, peer, ratio(peer, ours))


def many_digits(ballroots: Any, numpy: Any) -> None:
    integers = [int(c) for c in numpy.random.default_rng(1).integers(-(2**30), 2**30, 101)]
    ours = time_call(partial(ballroots.solve, integers, order="descending", digits=50))
    if mpmath := optional_module("mpmath"):
        with mpmath.workdps(50):
            peer = time_call(partial(mpmath.polyroots, integers, maxsteps=500, extraprec=100))
        compare("`solve`, degree 100, 50 digits", ours, "`mpmath.polyroots`", peer)
    if flint := optional_module("flint"):
        flint.ctx.dps = 50
        peer = time_call(flint.fmpz_poly(integers[::-1]).complex_roots)
        compare("`solve`, degree 100, 50 digits", ours, "python-flint", peer)


def slice_call(bench: Bench, degree: int) -> Timing:
    """For 10⁶ rows."""
    _, _, (nanoseconds, *_) = library_times(bench, "rows", str(degree))[0]
    return Timing(nanoseconds / 1000)


def run(bench: Bench) -> None:
    ballroots, numpy = optional_module("ballroots"), optional_module("numpy")
    if not ballroots or not numpy:
        return
    header("job", "ballroots", "peer", "its time", "ratio")
    draw = numpy.random.default_rng(1)
    for degree, count in ((10, 1000), (100, 20), (2000, 1)):
        polynomials = list(draw.normal(size=(count, degree + 1)))
        compare(
            f"`roots`, degree {degree}", each(ballroots.roots, polynomials), "numpy", each(numpy.roots, polynomials)
        )
    many_digits(ballroots, numpy)

    large, path = draw.normal(size=1_000_001), WORK / "large.npy"
    numpy.save(path, large)
    command = [bench.binary(), "roots", path, "--order", "descending", "--format", "npy", "--threads", 1]
    ours, peer = in_turns(partial(each, ballroots.roots, [large]), partial(bench.time_process, command))
    compare("`roots`, degree 10⁶", ours, "the command line", peer)
    for degree in (3, 10):
        batch = partial(ballroots.roots_batch, uniform_rows(numpy, degree, 1_000_000), order="ascending")
        ours, peer = in_turns(partial(time_call, batch), partial(slice_call, bench, degree))
        compare(f"`roots_batch`, 10⁶ of degree {degree}", ours, "the slice call", peer)
