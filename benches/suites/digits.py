"""Many digits: one thread, whole process, all roots."""

from decimal import Context, Decimal
from pathlib import Path

from harness import WORK, Bench, Timing, header, ratio, row

# Sharma, Du and Yap 2007, Table 1.
TABLE_1 = (
    ("chebyshev", 40),
    ("chebyshev", 80),
    ("hermite", 40),
    ("hermite", 80),
    ("laguerre", 40),
    ("laguerre", 80),
    ("mandelbrot", 31),
    ("mandelbrot", 63),
    ("wilkinson", 40),
)


def hermite(degree: int) -> Path:
    """H_(n+1) = 2x H_n - 2n H_(n-1), as a list of coefficients."""
    lower, upper = [0], [1]
    for n in range(degree):
        lower, upper = upper, [2 * a - 2 * n * b for a, b in zip([0, *upper], [*lower, 0, 0], strict=False)]
    path = WORK / f"hermite-{degree}.txt"
    path.write_text("# order: ascending\n" + "\n".join(map(str, upper)))
    return path


def around_last_root(bench: Bench, path: Path) -> str:
    """A region that holds only the rightmost root: the paper refines one root of each polynomial."""
    bench.roots(path)
    root = bench.answer()["roots"][-1]
    return f"disc:{root['re']},{root['im']},1e-8"


def beyond(base: Timing | None, whole: Timing | None) -> Timing | None:
    return Timing(whole.seconds - base.seconds) if base and whole and whole.seconds > base.seconds else None


def doubling_against_fixed(bench: Bench) -> None:
    """The time of a run to 10 digits is taken off, which leaves the refinement. The search lands on
    Wilkinson's integer roots exactly, so there neither iteration has anything to do."""
    header("refining one root to 40000 bits", "doubling", "fixed precision", "ratio", "by intervals")
    for family, degree in TABLE_1:
        path = hermite(degree) if family == "hermite" else bench.polynomial(family, degree)
        job = ("roots", path, "--in", around_last_root(bench, path))
        search = bench.ours(*job)
        is_real = bench.answer()["roots"][0]["real"]
        doubling, fixed, intervals = (
            beyond(search, bench.ours(*job, "--bits", 40000, "--refinement", how))
            for how in ("newton", "fixed-newton", "intervals")
        )
        row(f"{family} {degree}", doubling, fixed, ratio(fixed, doubling), intervals if is_real else None)


def thousand_digits(bench: Bench) -> None:
    header("1000 digits", "pure Rust", "with `mpfr`", "`mpsolve -Ga -o1000`", "ratio", "ratio with `mpfr`")
    for degree in (100, 400):
        path = bench.polynomial("hyperbolic", degree)
        pure, mpfr = (bench.roots(path, "--digits", 1000, mpfr=mpfr) for mpfr in (False, True))
        peer = bench.mpsolve(path, "-Ga", "-o1000")
        row(f"hyperbolic {degree}", pure, mpfr, peer, ratio(peer, pure), ratio(peer, mpfr))


def decimals(bench: Bench) -> None:
    """Ten times the digits would take a quadratic method a hundred times as long."""
    header("digits", "solve x² − 2 and print", "read and print a number")
    for digits in (10**4, 10**5, 10**6):
        path = WORK / "long-number.txt"
        path.write_text(str(Context(prec=digits).divide(Decimal(22), Decimal(7))))
        solve = bench.ours("roots", "-p", "x^2 - 2", "--digits", digits)
        row(digits, solve, bench.ours("eval", "-p", "x", "--points", path, "--digits", digits))


def run(bench: Bench) -> None:
    doubling_against_fixed(bench)
    thousand_digits(bench)
    decimals(bench)
