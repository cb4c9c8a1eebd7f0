"""Zeros of functions, in the installed Python package beside tools that prove nothing: call against call."""

import warnings
from functools import partial
from typing import Any

from harness import Bench, Timing, header, in_turns, optional_module, ratio, row, time_call

DELAY = "s + 1 + 2exp(-s)"
DELAY_BOX = "box:-6,1,-100,100"
WAVES = "sin(x) + 0.3cos(2x/3)"


def compare(job: str, ours: Any, name: str, peer: Any) -> None:
    our_time, peer_time = in_turns(partial(time_call, ours), partial(time_call, peer))
    row(job, our_time, name, peer_time, ratio(peer_time, our_time))


def delay_equation(solve: Any, numpy: Any) -> None:
    ours = partial(solve, DELAY, region=DELAY_BOX)
    assert len(ours()) == 32
    if qpmr := optional_module("qpmr"):
        terms, delays = numpy.array([[1.0, 1.0], [2.0, 0.0]]), numpy.array([0.0, 1.0])
        # The zeros are symmetric, so it gets the upper half only.
        compare("delay equation, 32 zeros", ours, "qpmr", partial(qpmr.qpmr, terms, delays, region=[-6, 1, 0, 100]))
    if mpmath := optional_module("mpmath"):
        starts = [complex(zero.centre) for zero in ours()]

        def polish() -> list[Any]:
            with mpmath.workdps(1000):
                return [mpmath.findroot(lambda s: s + 1 + 2 * mpmath.exp(-s), start) for start in starts]

        compare("the same, 1000 digits", partial(ours, digits=1000), "`mpmath.findroot`", polish)
    if cxroots := optional_module("cxroots"):
        box = cxroots.Rectangle([-6, 1], [-100, 100])
        peer = time_call(lambda: box.roots(lambda s: s + 1 + 2 * numpy.exp(-s), lambda s: 1 - 2 * numpy.exp(-s)))
        our_time = time_call(ours)
        row("the same, 10 digits", our_time, "cxroots", peer, ratio(peer, our_time))


def run(bench: Bench) -> None:
    ballroots, numpy = optional_module("ballroots"), optional_module("numpy")
    if not ballroots or not numpy:
        return
    warnings.simplefilter("ignore")
    solve = partial(ballroots.solve, threads=1)
    header("job", "ballroots", "peer", "its time", "ratio")
    delay_equation(solve, numpy)
    chirp = partial(solve, "sin(x^2) + 0.3cos(x)", region="interval:0,100")
    assert len(chirp()) == 3183
    if chebpy := optional_module("chebpy"):
        interpolant = partial(chebpy.chebfun, lambda x: numpy.sin(x**2) + 0.3 * numpy.cos(x), [0, 100])
        compare("`sin(x^2) + 0.3cos(x)`, 3183 zeros", chirp, "chebpy", lambda: interpolant().roots())

    header(f"zeros of `{WAVES}`", "one thread", "µs for each", "two threads", "gain", "bytes for each")
    for count in (10**4, 10**5, 10**6):
        region = f"interval:0,{count}pi"
        waves = partial(solve, WAVES, region=region)
        one, two = time_call(waves), time_call(partial(waves, threads=2))
        memory = bench.peak_bytes("roots", "-p", WAVES, "--in", region) // count
        row(count, one, f"{one.seconds / count * 1e6:.1f}", two, ratio(one, two), memory)

    header("real roots of `x^n - 3x^77 + 1`", "time")
    for power in (7, 12, 18):
        timing: Timing = time_call(partial(solve, f"x^{10**power} - 3x^77 + 1", real=True))
        row(f"n = 10^{power}", timing)
