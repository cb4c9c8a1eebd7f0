"""Regions, real roots, moduli and recurrences: one thread, whole process."""

import shutil
from functools import partial
from pathlib import Path

from harness import PEER_LIMIT, WORK, Bench, Timing, header, in_turns, ratio, row

SMALL_REGIONS = ("disc:1,0,0.0314", "box:0.57,0.63,0.78,0.82", "ring:0,0.9995")
REAL_CASES = (("hyperbolic", 1600), ("chebyshev", 320), ("mignotte", 200))
RADII_CASES = (("hyperbolic", 20000), ("wilkinson", 320), ("laguerre", 320), ("mandelbrot", 511))
RECURRENCES = ("iterate(p^2 + x, 0, 13)", "iterate(p^2 - 1, x, 12) - x", "iterate(p^3 + 0.4 + 0.7i, x, 8)")


def without(whole: Timing | None, part: Timing | None) -> Timing | None:
    return Timing(whole.seconds - part.seconds) if whole and part else None


def pari_real_roots(bench: Bench, path: Path) -> tuple[Timing | None, int | None]:
    """The time of `polrootsreal`, and the number of roots that it finds."""
    if not shutil.which("gp"):
        return None, None
    coefficients = [line for line in path.read_text().splitlines() if line and ";" not in line]
    script = WORK / "real.gp"
    script.write_text(f"default(realprecision, 10); print(#polrootsreal(Polrev([{','.join(coefficients)}])))\n")
    timing = bench.time_process(["gp", "-q", "-f", "-s", "1G", "--default", "nbthreads=1"], PEER_LIMIT, script)
    return timing, None if timing.stopped else int(bench.output.read_text())


def small_regions(bench: Bench) -> None:
    header("hyperbolic 10⁵, less reading", "roots", "time", "all roots", "ratio")
    path = bench.polynomial("hyperbolic", 10**5)
    jobs = [partial(bench.ours, "roots", path, "--in", region) for region in SMALL_REGIONS]
    reading, *timings = in_turns(partial(bench.reading, path), partial(bench.roots, path), *jobs)
    whole, *parts = (without(timing, reading) for timing in timings)
    for region, job, part in zip(SMALL_REGIONS, jobs, parts, strict=True):
        job()
        row(f"`{region}`", len(bench.answer()["roots"]), part, whole, ratio(whole, part))


def real_roots(bench: Bench) -> None:
    header("`--real`", "pure Rust", "with `mpfr`", "PARI", "ratio", "ratio with `mpfr`")
    for family, degree in REAL_CASES:
        path = bench.polynomial(family, degree)
        pure, mpfr = (bench.ours("roots", path, "--real", mpfr=mpfr) for mpfr in (False, True))
        found = sum(root["multiplicity"] for root in bench.answer()["roots"])
        peer, expected = pari_real_roots(bench, path)
        if expected not in (None, found):
            raise RuntimeError(f"{found} real roots of {path}, where PARI has {expected}")
        row(f"{family} {degree}", pure, mpfr, peer, ratio(peer, pure), ratio(peer, mpfr))


def radii(bench: Bench) -> None:
    header("polynomial", "`radii --digits 2`", "`roots`", "ratio")
    for family, degree in RADII_CASES:
        path = bench.polynomial(family, degree)
        moduli, roots = in_turns(partial(bench.ours, "radii", path, "--digits", 2), partial(bench.roots, path))
        row(f"{family} {degree}", moduli, roots, ratio(roots, moduli))


def recurrences(bench: Bench) -> None:
    header("recurrence", "roots", "time", "MPSolve", "ratio")
    procedure = WORK / "procedure.pol"
    procedure.write_text("uri 0 1023\n")
    ours, peer = bench.roots(procedure), bench.mpsolve(procedure)
    row("`iterate(x*p^2 + 1, 1, 10)`", 1023, ours, peer, ratio(peer, ours))
    for text in RECURRENCES:
        timing = bench.ours("roots", "-p", text)
        row(f"`{text}`", bench.answer()["degree"], timing, None, None)


def run(bench: Bench) -> None:
    for table in (small_regions, real_roots, radii, recurrences):
        table(bench)
