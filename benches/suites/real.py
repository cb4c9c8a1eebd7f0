"""Real roots to 10 digits, beside PARI's and FLINT's isolators: one thread, our whole process against their call."""

import ctypes
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from statistics import geometric_mean

from families import polynomial
from harness import PEER_LIMIT, Bench, Timing, best_of, header, optional_module, ratio, row

CASES = (
    ("wilkinson", 1000),
    ("wilkinson", 320),
    ("bessel", 501),
    ("daubechies", 501),
    ("scattered", 500),
    ("mandelbrot", 511),
    ("laguerre", 320),
    ("hermite", 500),
    ("spectrum", 500),
    ("bernoulli", 500),
    ("legendre", 1000),
    ("twins", 500),
    ("partition", 2000),
    ("mignotte", 200),
    ("hyperbolic", 1600),
)


def coefficients(path: Path) -> list[str]:
    return path.read_text().rpartition(";")[2].split()


def time_peer(command: list[str], script: str, limit: float, count: int) -> Timing:
    """A peer that prints its own seconds, and the number of real roots, which must be ours."""

    def once() -> Timing:
        environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[1])}
        try:
            run = subprocess.run(
                command, input=script, capture_output=True, text=True, timeout=limit, check=True, env=environment
            )
        except subprocess.TimeoutExpired:
            return Timing(limit, stopped=True)
        seconds, found = run.stdout.split()
        if int(found) != count:
            raise RuntimeError(f"{command[0]} finds {found} real roots, and ballroots {count}")
        return Timing(float(seconds))

    return best_of(once)


def pari(path: Path, limit: float, count: int) -> Timing | None:
    script = f"f = Polrev([{','.join(coefficients(path))}]); default(realprecision, 10); gettime();"
    script += ' n = #polrootsreal(f); print(gettime() / 1000., " ", n)\n'
    command = ["gp", "-q", "-s", "2G", "--default", "nbthreads=1", "--default", "format=f0.3"]
    return time_peer(command, script, limit, count) if shutil.which("gp") else None


def flint(path: Path, limit: float, count: int) -> Timing | None:
    command = [sys.executable, __file__, str(path)]
    return time_peer(command, "", limit, count) if optional_module("flint") else None


def call_flint(path: Path) -> None:
    """python-flint has no wrapper for the isolator, so this calls the library in its wheel."""
    wheel = optional_module("flint")
    assert wheel and wheel.__file__
    library = ctypes.CDLL(str(next(Path(wheel.__file__).parents[1].glob("python_flint.libs/libflint*"))))
    terms, f = coefficients(path), ctypes.create_string_buffer(64)
    library.fmpz_poly_init(f)
    library.fmpz_poly_set_str(f, f"{len(terms)}  {' '.join(terms)}".encode())
    library._arb_vec_init.restype = ctypes.c_void_p
    balls = ctypes.c_void_p(library._arb_vec_init(ctypes.c_long(len(terms))))
    start = time.perf_counter()
    count = library.arb_fmpz_poly_real_roots(balls, f, 0, ctypes.c_long(34))
    print(time.perf_counter() - start, count)


def run(bench: Bench) -> None:
    header("polynomial", "real roots", "ballroots", "with `--exact`", "PARI", "FLINT", "ratio")
    ratios = []
    for family, degree in CASES:
        path = polynomial(bench, family, degree)
        exact, ours = bench.ours("roots", path, "--real", "--exact"), bench.ours("roots", path, "--real")
        count = len(bench.answer()["roots"])
        peers = [pari(path, PEER_LIMIT, count), flint(path, PEER_LIMIT, count)]
        best = min(filter(None, peers), key=lambda timing: (timing.stopped, timing.seconds), default=None)
        row(f"{family} {degree}", count, ours, exact, *peers, ratio(best, ours))
        if ours and best and not best.stopped:
            ratios.append(best.seconds / ours.seconds)
    row("geometric mean", "", "", "", "", "", f"{geometric_mean(ratios):.3g}" if ratios else None)


if __name__ == "__main__":
    call_flint(Path(sys.argv[1]))
