"""The planner's table of costs against the clock, and its choice against each single method: one thread."""

import subprocess
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean

from families import polynomial
from harness import Bench, header, ratio, row

CASES = (
    *(("hyperbolic", degree) for degree in (100, 400, 5000)),
    ("flat", 5000),
    ("lowpass", 1000),
    ("partition", 1000),
    ("resultant", 900),
    ("legendre", 500),
    ("wilkinson", 320),
    ("laguerre", 320),
    ("exponential", 400),
    ("mandelbrot", 511),
    ("bessel", 500),
    ("twins", 500),
    ("mignotte", 200),
    ("multiple", 200),
)
METHODS = ("sectors", "aberth")

# A stage that takes fewer seconds says little about its cost.
LEAST = 1e-3


def stages(bench: Bench, path: Path, digits: int) -> list[tuple[str, float, float]]:
    """The method, the seconds and the modelled seconds of each line of `--stats`."""
    command = [str(word) for word in (bench.binary(), "roots", path, "--digits", digits, "--threads", 1, "--stats")]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    cells = [line.split() for line in lines]
    return [(f"{c[2]}, {c[0]}", float(c[4]), float(c[5])) for c in cells if len(c) == 6 and c[1].isdigit()]


def run(bench: Bench) -> None:
    factors: dict[str, list[float]] = defaultdict(list)
    header("polynomial", "auto", *METHODS, "auto over the best")
    for family, degree in CASES:
        path = polynomial(bench, family, degree)
        for method, seconds, modelled in stages(bench, path, 10) + stages(bench, path, 50):
            if min(seconds, modelled) > LEAST:
                factors[method].append(seconds / modelled)
        auto = bench.roots(path)
        command = [bench.binary(), "roots", path, "--format", "json", "--threads", 1, "--method"]
        singles = [bench.time_process([*command, method], limit=10) for method in METHODS]
        row(f"{family} {degree}", auto, *singles, ratio(auto, min(singles, key=lambda timing: timing.seconds)))

    header("method, backend", "stages", "measured over modelled", "least", "most")
    for method, seen in sorted(factors.items()):
        row(method, len(seen), *(f"{factor:.2g}" for factor in (geometric_mean(seen), min(seen), max(seen))))
