"""The Mandelbrot polynomials from their recurrence: all roots, and those in a region. Whole process, one thread."""

from harness import Bench, header, row

SLOW = True

CASES = (
    *((steps, None) for steps in (14, 16, 18, 20)),
    (16, "disc:0.3828,-0.67975,0.0022"),
    (16, "interval:-2,1"),
    (40, "disc:-2,0,1e-19"),
)


def run(bench: Bench) -> None:
    header("degree", "region", "roots", "time", "µs a root")
    for steps, region in CASES:
        timing = bench.ours("roots", "-p", f"iterate(x*p^2+1,1,{steps})", *(["--in", region] if region else []))
        count = len(bench.answer()["roots"])
        row(f"2^{steps} − 1", region and f"`{region}`", count, timing, timing and f"{1e6 * timing.seconds / count:.0f}")
