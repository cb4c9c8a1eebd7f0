"""The Mandelbrot polynomial with 65535 roots, by its recurrence: one thread, whole process."""

from harness import Bench, header, row

SLOW = True

RECURRENCE = "iterate(x*p^2 + 1, 1, 16)"


def run(bench: Bench) -> None:
    header("recurrence", "roots", "time")
    timing = bench.ours("roots", "-p", RECURRENCE)
    row(f"`{RECURRENCE}`", len(bench.answer()["roots"]), timing)
