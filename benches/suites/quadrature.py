"""Gauss rules and splines in the Python package, beside FLINT, scipy and fastgl: call against call, one thread."""

from functools import partial
from typing import Any

from harness import Bench, header, in_turns, optional_module, ratio, row, time_call

FAMILIES: dict[str, dict[str, float]] = {
    "legendre": {},
    "jacobi": {"alpha": 0.5, "beta": 1.5},
    "gegenbauer": {"alpha": 2.0},
    "laguerre": {"alpha": 1.0},
    "hermite": {},
    "chebyshev": {},
    "chebyshev-u": {},
}


def flint_rule(flint: Any, n: int, bits: int) -> None:
    """Half of the nodes, since the others are their mirror images."""
    with flint.ctx.workprec(bits):
        for k in range((n + 1) // 2):
            flint.arb.legendre_p_root(n, k, weight=True)


def compare(job: str, ours: Any, name: str, theirs: Any) -> None:
    our_time, their_time = in_turns(partial(time_call, ours), partial(time_call, theirs))
    row(job, our_time, name, their_time, ratio(their_time, our_time))


def run(bench: Bench) -> None:
    ballroots, numpy = optional_module("ballroots"), optional_module("numpy")
    if not ballroots or not numpy:
        return
    gauss = partial(ballroots.gauss, threads=1)
    header("job", "ballroots", "peer", "its time", "ratio")
    legendre = partial(gauss, "legendre", 10**5)
    if flint := optional_module("flint"):
        compare("Legendre 10⁵", legendre, "FLINT", partial(flint_rule, flint, 10**5, 53))
        long = partial(gauss, "legendre", 1000, digits=100)
        compare("Legendre 1000, 100 digits", long, "FLINT", partial(flint_rule, flint, 1000, 333))
    if fastgl := optional_module("fastgl"):
        compare("Legendre 10⁵", legendre, "fastgl, unproven", partial(fastgl.roots_legendre, 10**5))
    if (special := optional_module("scipy.special")) and (interpolate := optional_module("scipy.interpolate")):
        jacobi = partial(gauss, "jacobi", 10**4, alpha=0.5, beta=1.5)
        compare("Jacobi 10⁴", jacobi, "scipy, unproven", partial(special.roots_jacobi, 10**4, 0.5, 1.5))
        spline = interpolate.CubicSpline(numpy.arange(10**6 + 1), numpy.random.default_rng(1).normal(size=10**6 + 1))
        zeros = partial(ballroots.solve, spline, threads=1)
        compare("cubic spline, 10⁶ pieces", zeros, "`PPoly.roots`, unproven", partial(spline.roots, extrapolate=False))

    header("family", "10⁵ nodes", "10⁶ nodes", "growth", "bytes a node")
    for family, parameters in FAMILIES.items():
        small, large = (time_call(partial(gauss, family, n, **parameters)) for n in (10**5, 10**6))
        options = [f"--{name}={value}" for name, value in parameters.items()]
        memory = bench.peak_bytes("gauss", family, 10**6, "--digits", 17, *options)
        row(family, small, large, ratio(large, small), memory // 10**6)
