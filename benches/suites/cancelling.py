"""Polynomials whose coefficients cancel about as many bits as their degree, beside `mpsolve -Gi`: whole process."""

from statistics import geometric_mean

from families import polynomial
from harness import Bench, header, ratio, row

GROWING = ("hermite", "bernoulli", "bessel", "daubechies", "spectrum", "scattered", "twins")
CASES = (
    *((family, 1000) for family in GROWING),
    ("partition", 2000),
    ("wilkinson+1", 1000),
    ("laguerre", 1000),
    ("mandelbrot", 1023),
)
LARGE = (
    *((family, 4000) for family in ("bernoulli", "bessel", "daubechies", "scattered")),
    ("twins", 20000),
    ("partition", 6400),
    ("partition", 25600),
    ("mandelbrot", 4095),
    ("legendre", 3002),
)
EXPRESSIONS = (
    "(x+1)^5000-1",
    "(x^1000-sqrt(2))^2",
    "iterate(p^2-1,x,12)",
    "(x-1)^30 (x^8000+x+3)+1",
    "iterate((x-1/3)*p+1,1,1000)",
)

SLOW = True


def run(bench: Bench) -> None:
    header("polynomial", "one thread", "MB", "two threads", "MPSolve", "ratio")
    ratios = []
    for family, degree in CASES:
        path = polynomial(bench, family, degree)
        ours, both, peer = bench.roots(path), bench.ours("roots", path, threads=2), bench.mpsolve(path)
        row(f"{family} {degree}", ours, ours and ours.peak_bytes >> 20, both, peer, ratio(peer, ours))
        if ours and peer and not peer.stopped:
            ratios.append(peer.seconds / ours.seconds)
    row("geometric mean", "", "", "", "", f"{geometric_mean(ratios):.3g}" if ratios else None)

    header("family", "degree 500", "degree 2000", "growth")
    for family in GROWING:
        low, high = (bench.roots(polynomial(bench, family, degree)) for degree in (500, 2000))
        row(family, low, high, ratio(high, low))

    header("polynomial", "one thread")
    for family, degree in LARGE:
        row(f"{family} {degree}", bench.roots(polynomial(bench, family, degree)))
    for expression in EXPRESSIONS:
        row(f"`{expression}`", bench.ours("roots", "-p", expression))
