"""How time and memory grow: whole process, one thread unless said."""

import hashlib
from functools import partial
from pathlib import Path

from harness import TURNS, WORK, Bench, header, in_turns, ratio, row
from suites.random_families import FAMILIES


def stretched(path: Path, degree: int) -> Path:
    """The same polynomial at 10^k·x, with k such that the exponents grow a thousandfold."""
    lines = path.read_text().splitlines()
    head, body = lines[: -degree - 1], [line.split("e") for line in lines[-degree - 1 :]]
    k = round(999 * int(body[-1][1]) / degree)
    out = WORK / "stretched.pol"
    out.write_text("\n".join(head + [f"{digits}e{int(power) + k * j}" for j, (digits, power) in enumerate(body)]))
    return out


def run(bench: Bench) -> None:
    header("family", "10⁵", "10⁶", "10⁶ over 10⁵", "bytes a degree", "10⁶, two threads", "speed-up", "same bytes")
    for family in FAMILIES:
        small = bench.ours("roots", bench.polynomial(family, 10**5))
        timings, digests = [], set()
        # The two take turns, so that both meet the same spells of a shared machine.
        for threads in (1, 2) * TURNS:
            timings.append(bench.ours("roots", bench.polynomial(family, 10**6), threads=threads))
            with bench.output.open("rb") as output:
                digests.add(hashlib.file_digest(output, "sha256").digest())
        one, two = (min(filter(None, timings[first::2]), key=lambda timing: timing.seconds) for first in (0, 1))
        memory = max(timing.peak_bytes for timing in timings if timing) // 10**6
        row(family, small, one, ratio(one, small), memory, two, ratio(one, two), "yes" if len(digests) == 1 else "NO")

    header("polynomial", "as it is", "exponents 1000 times larger", "ratio")
    path = bench.polynomial("flat", 20000)
    plain, large = in_turns(partial(bench.roots, path), partial(bench.roots, stretched(path, 20000)))
    row("flat 20000", plain, large, ratio(large, plain))
