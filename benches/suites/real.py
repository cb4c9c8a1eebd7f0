"""Real roots to 10 digits, beside PARI's `polrootsreal` and FLINT's isolator: one thread, our whole process against their call."""

import ctypes
import math
import os
import random
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean

from harness import PEER_LIMIT, WORK, Bench, Timing, best_of, header, optional_module, ratio, row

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


def product(f: list[int], g: list[int]) -> list[int]:
    result = [0] * (len(f) + len(g) - 1)
    for i, a in enumerate(f):
        for j, b in enumerate(g):
            result[i + j] += a * b
    return result


def three_terms(degree: int, step: Callable[[int], tuple[int, int, int]]) -> list[int]:
    """The recurrence p ← (a·x + b)·p − c·(the one before), with a, b and c from `step`."""
    before, last = [0], [1]
    for k in range(degree):
        a, b, c = step(k)
        before, last = last, [x - c * y for x, y in zip(product(last, [b, a]), [*before, 0, 0], strict=False)]
    return last


def bernoulli(degree: int) -> list[int]:
    scale = math.factorial(degree + 1)
    numbers = [scale]
    for m in range(1, degree + 1):
        numbers.append(-sum(math.comb(m + 1, k) * b for k, b in enumerate(numbers)) // (m + 1))
    return [math.comb(degree, k) * numbers[degree - k] for k in range(degree + 1)]


def partition(degree: int) -> list[int]:
    """The partitions of degree + 1, by their number of parts."""
    ways, counts = [1] + [0] * degree, []
    for largest in range(1, degree + 2):
        for total in range(largest, degree + 2 - largest):
            ways[total] += ways[total - largest]
        counts.append(ways[degree + 1 - largest])
    return counts


def scattered(degree: int, rng: random.Random) -> list[int]:
    """One more than a product over random conjugate pairs in a square."""
    f = [1]
    for _ in range(degree // 2):
        re, im = rng.randint(0, 10**4), rng.randint(1, 10**4)
        f = product([re * re + im * im, -2 * re, 1], f)
    return [f[0] + 1, *f[1:]]


def twins(degree: int, rng: random.Random) -> list[int]:
    """f² − 1, whose roots come in close pairs."""
    f = [rng.randint(-(2**64), 2**64) for _ in range(degree // 2 + 1)]
    square = product(f, f)
    return [square[0] - 1, *square[1:]]


FAMILIES: dict[str, Callable[[int, random.Random], list[int]]] = {
    "bessel": lambda n, _: [math.perm(2 * n - k, n) * math.comb(n, k) * 2**k for k in range(n + 1)],
    "daubechies": lambda n, _: [math.comb(n + k, k) for k in range(n + 1)],
    "hermite": lambda n, _: three_terms(n, lambda k: (2, 0, 2 * k)),
    "legendre": lambda n, _: three_terms(n, lambda k: (2 * k + 1, 0, k * k)),
    "spectrum": lambda n, rng: three_terms(n, lambda k: (1, -rng.randint(-99, 99), k and rng.randint(1, 99) ** 2)),
    "bernoulli": lambda n, _: bernoulli(n),
    "partition": lambda n, _: partition(n),
    "scattered": scattered,
    "twins": twins,
}


def polynomial(bench: Bench, family: str, degree: int) -> Path:
    if family not in FAMILIES:
        return bench.polynomial(family, degree)
    f, path = FAMILIES[family](degree, random.Random(1)), WORK / f"{family}-{degree}.pol"
    content = math.gcd(*f)
    lines = [f"Degree={degree};", "Monomial;", "Real;", "Integer;", *(str(c // content) for c in f)]
    path.write_text("\n".join(lines) + "\n")
    return path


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
    sys.set_int_max_str_digits(0)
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
