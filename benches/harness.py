"""What the suites share: builds, inputs, timing, peers and tables."""

import importlib
import json
import os
import platform
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
WORK = Path(os.environ.get("BENCH_DIR", ROOT / "target" / "bench"))

# A binary to time in place of a fresh build, such as that of an earlier release.
BINARY = os.environ.get("BENCH_BINARY")

# Seconds after which a peer is stopped: some hang.
PEER_LIMIT = float(os.environ.get("BENCH_PEER_LIMIT", "600"))

# Jobs on which MPSolve's default algorithm takes longer are not given to its other one.
LONG_SECONDS = 10.0

# A job is repeated, up to this often, until it has taken this many seconds; the best time counts.
REPEATS, REPEAT_SECONDS = 15, 1.5

# Rounds for jobs whose ratio is so small that the noise of the machine matters.
TURNS = 5

RSS_UNIT = 1 if sys.platform == "darwin" else 1024

PEAK_OF_CHILD = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""

# numpy reads these when it is imported. The core type is a workaround that slows it down.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")
for variable in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"):
    os.environ.pop(variable, None)


@dataclass(frozen=True)
class Timing:
    """Wall-clock seconds. If `stopped`, the job had not ended by then."""

    seconds: float
    stopped: bool = False
    peak_bytes: int = 0

    def __str__(self) -> str:
        if self.stopped:
            return f"> {self.seconds:.0f} s"
        return f"{self.seconds:.3g} s" if self.seconds >= 0.9995 else f"{1000 * self.seconds:.3g} ms"


def ratio(peer: Timing | None, ours: Timing | None) -> str:
    """The peer's time over ours; nothing if either is missing or was stopped."""
    if peer is None or ours is None or peer.stopped or ours.stopped:
        return "-"
    value = peer.seconds / ours.seconds
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"


def header(*titles: str) -> None:
    print()
    row(*titles)
    row(*["---"] * len(titles))


def row(*cells: object) -> None:
    print("| " + " | ".join("-" if cell is None else str(cell) for cell in cells) + " |", flush=True)


def optional_module(name: str) -> ModuleType | None:
    """A Python peer, if it is installed."""
    try:
        return importlib.import_module(name)
    except ImportError:
        return None


def draw(curves: dict[str, dict[int, Timing]], axis: str, file: str) -> None:
    if not (figure := optional_module("matplotlib.figure")):
        return
    picture = figure.Figure(figsize=(7, 4.2), layout="constrained")
    axes = picture.subplots()
    for name, curve in curves.items():
        axes.loglog(list(curve), [timing.seconds for timing in curve.values()], marker="o", markersize=3, label=name)
    axes.set(xlabel=axis, ylabel="seconds", title="All roots of a hyperbolic polynomial, one thread")
    axes.grid(alpha=0.3)
    axes.legend()
    picture.savefig(WORK / file, dpi=100)
    print(f"\nThe plot is {WORK / file}")


def best_of(job: Callable[[], Timing]) -> Timing:
    timings = [job()]
    while len(timings) < REPEATS and sum(timing.seconds for timing in timings) < REPEAT_SECONDS:
        timings.append(job())
    return min(timings, key=lambda timing: timing.seconds)


def in_turns(*jobs: Callable[[], Timing | None]) -> list[Timing | None]:
    """The best time of each job. They take turns, so that all meet the same spells of a shared machine."""
    rounds = [[job() for job in jobs] for _ in range(TURNS)]
    return [
        min(filter(None, timings), key=lambda timing: timing.seconds, default=None)
        for timings in zip(*rounds, strict=True)
    ]


def time_call(call: Callable[[], object]) -> Timing:
    def once() -> Timing:
        start = time.perf_counter()
        call()
        return Timing(time.perf_counter() - start)

    return best_of(once)


class Bench:
    def __init__(self) -> None:
        WORK.mkdir(parents=True, exist_ok=True)
        self.output = WORK / "output"
        self._binaries: dict[bool, Path | None] = {}

    def describe_machine(self) -> str:
        info = Path("/proc/cpuinfo")
        lines = info.read_text().splitlines() if info.exists() else []
        name = next((line.split(":")[1].strip() for line in lines if line.startswith("model name")), platform.machine())
        return f"{name}, {os.cpu_count()} cores, {platform.system()}; portable release build."

    def cargo(self, command: str, *arguments: str, mpfr: bool = False) -> subprocess.CompletedProcess[str]:
        """Runs cargo for the portable build, on one thread, and returns what it printed."""
        target = ["--target-dir", str(WORK / ("mpfr" if mpfr else "default"))]
        line = ["cargo", command, "--quiet", *target, *(["--features", "mpfr"] if mpfr else []), *arguments]
        environment = {**os.environ, "RUSTFLAGS": "", "RAYON_NUM_THREADS": "1"}
        return subprocess.run(line, cwd=ROOT, env=environment, stdout=subprocess.PIPE, text=True, check=not mpfr)

    def binary(self, mpfr: bool = False) -> Path | None:
        """The command line; None if it is the MPFR build, and that does not build here."""
        if BINARY:
            return None if mpfr else Path(BINARY)
        if mpfr not in self._binaries:
            built = self.cargo("build", "--release", mpfr=mpfr).returncode == 0
            self._binaries[mpfr] = WORK / ("mpfr" if mpfr else "default") / "release" / "ballroots" if built else None
        return self._binaries[mpfr]

    def polynomial(self, family: str, degree: int, seed: int = 1) -> Path:
        path = WORK / f"{family}-{degree}-{seed}.pol"
        if not path.exists():
            command = [str(self.binary()), "generate", family, str(degree), "--seed", str(seed)]
            path.write_bytes(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
        return path

    def time_process(
        self, command: Sequence[object], limit: float | None = None, stdin: Path | None = None, expected: int = 0
    ) -> Timing:
        """The whole process, which must end with the `expected` status. What it prints is left in `self.output`."""
        words = [str(word) for word in command]
        # The limit is the process's own, so that waiting for it takes no polling.
        limited = ["timeout", str(limit), *words] if limit else words

        def once() -> Timing:
            with self.output.open("wb") as out, open(stdin or os.devnull, "rb") as source:
                start = time.perf_counter()
                child = subprocess.Popen(limited, stdin=source, stdout=out, stderr=subprocess.DEVNULL)
                _, status, usage = os.wait4(child.pid, 0)
                seconds = time.perf_counter() - start
            child.returncode = os.waitstatus_to_exitcode(status)
            if child.returncode != expected and not limit:
                raise RuntimeError(f"exit {child.returncode}: {' '.join(words)}")
            if child.returncode != expected:
                return Timing(max(seconds, limit or 0), stopped=True)
            return Timing(seconds, peak_bytes=usage.ru_maxrss * RSS_UNIT)

        first = once()
        # Starting `timeout` must not count against a peer that needs only milliseconds.
        if not first.stopped:
            limited = words
        return first if first.seconds >= REPEAT_SECONDS else best_of(once)

    def ours(self, *arguments: object, mpfr: bool = False, threads: int = 1) -> Timing | None:
        """One command with JSON output; it must exit with 0, which says that the answer is complete."""
        binary = self.binary(mpfr)
        return self.time_process([binary, *arguments, "--format", "json", "--threads", threads]) if binary else None

    def peak_bytes(self, *arguments: object) -> int:
        """The memory of one command. A child starts with the peak of its parent, so it gets a small one."""
        command = [str(word) for word in (self.binary(), *arguments, "--threads", 1)]
        peak = subprocess.run([sys.executable, "-S", "-c", PEAK_OF_CHILD, *command], capture_output=True, check=True)
        return int(peak.stdout) * RSS_UNIT

    def reading(self, path: Path) -> Timing:
        """A process that only reads: it then finds that its build lacks the backend."""
        return self.time_process([self.binary(), "roots", path, "--backend", "mpfr", "--format", "json"], expected=2)

    def answer(self) -> Any:
        """The JSON that the last command printed."""
        return json.loads(self.output.read_text())

    def roots(self, path: Path, *options: object, mpfr: bool = False) -> Timing | None:
        """All roots, with a check that the counts add up to the degree."""
        timing = self.ours("roots", path, *options, mpfr=mpfr)
        if timing is not None:
            answer = self.answer()
            if not answer["complete"] or sum(root["multiplicity"] for root in answer["roots"]) != answer["degree"]:
                raise RuntimeError(f"incomplete answer for {path}")
        return timing

    def mpsolve(self, path: Path, *options: str) -> Timing | None:
        """The better of MPSolve's two algorithms; the second is stopped once it has lost, and skips long jobs."""
        if not shutil.which("mpsolve"):
            return None
        command = ["mpsolve", "-j1", *(options or ["-Gi"])]
        secular = self.time_process([*command, "-as", path], PEER_LIMIT)
        if secular.seconds > LONG_SECONDS:
            return secular
        classic = self.time_process([*command, "-au", path], min(PEER_LIMIT, secular.seconds + 0.1))
        return min(secular, classic, key=lambda timing: (timing.stopped, timing.seconds))
