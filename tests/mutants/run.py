#!/usr/bin/env python3
"""Remove each error term of terms.toml in turn, and report those that no test notices.

usage: python3 tests/mutants/run.py [--check] [WORD ...]

All removals are compiled into one copy of the crate, and an environment variable picks one.
Words choose terms by their file or name. `--check` only tests that the list fits the source.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import tomllib

ROOT = Path(__file__).resolve().parents[2]
COPY = ROOT / "target" / "mutants"
COPIED = ("Cargo.toml", "Cargo.lock", "src", "tests", "benches", "bindings")

# A test that hangs without its term has noticed.
SECONDS = 120

SWITCH = """
fn removed(term: usize) -> bool {
    static CHOSEN: std::sync::OnceLock<Option<usize>> = std::sync::OnceLock::new();
    *CHOSEN.get_or_init(|| std::env::var("REMOVED").ok()?.parse().ok()) == Some(term)
}
"""


@dataclass(frozen=True)
class Term:
    file: str
    tests: list[str]
    name: str
    # Source text, in which «» mark the expression that `substitute` replaces.
    text: str
    substitute: str

    def places(self, source: str) -> list[tuple[int, int]]:
        found: list[tuple[int, int]] = []
        for line in self.text.splitlines():
            parts = (r"\s*".join(map(re.escape, re.findall(r"\w+|\S", part))) for part in re.split("[«»]", line))
            spans = [match.span(1) for match in re.finditer(r"{}\s*({})\s*{}".format(*parts), source)]
            if not spans:
                sys.exit(f"{self.file} no longer has the term `{self.name}`: {line}")
            found += spans
        return found


def read_terms() -> list[Term]:
    files = tomllib.loads(Path(__file__).with_name("terms.toml").read_text())
    return [Term(file, entry["tests"], *term) for file, entry in files.items() for term in entry["terms"]]


def with_switches(file: str, terms: list[Term]) -> str:
    source = (ROOT / "src" / file).read_text()
    insertions = []
    for index, term in enumerate(terms):
        for start, end in term.places(source) if term.file == file else []:
            # Of two switches at one place, the one around more text goes outside.
            insertions.append((start, 1, -end, f"(if crate::removed({index}) {{ {term.substitute} }} else {{ "))
            insertions.append((end, 0, -start, " })"))
    for place, _, _, text in sorted(insertions, reverse=True):
        source = source[:place] + text + source[place:]
    return source


def build(sources: dict[str, str]) -> list[str]:
    """The test programs of the copy, the unit tests first."""
    COPY.mkdir(parents=True, exist_ok=True)
    for name in COPIED:
        if (ROOT / name).is_dir():
            shutil.rmtree(COPY / name, ignore_errors=True)
            shutil.copytree(ROOT / name, COPY / name)
        else:
            shutil.copy2(ROOT / name, COPY / name)
    for file, source in sources.items():
        (COPY / "src" / file).write_text(source)
    (COPY / "src" / "lib.rs").write_text("#![allow(warnings)]\n" + (ROOT / "src" / "lib.rs").read_text() + SWITCH)
    command = ["cargo", "test", "--no-run", "--no-default-features", "--lib", "--test", "suite"]
    command.append("--message-format=json-render-diagnostics")
    output = subprocess.run(command, cwd=COPY, stdout=subprocess.PIPE, text=True, check=True).stdout
    return sorted(path for line in output.splitlines() if (path := json.loads(line).get("executable")))


def first_failure(programs: list[str], tests: list[str], removed: int | None) -> str | None:
    environment = {**os.environ, "REMOVED": str(removed), "PROPTEST_MAX_SHRINK_ITERS": "0"}
    environment["PROPTEST_DISABLE_FAILURE_PERSISTENCE"] = "1"
    for program in programs:
        try:
            run = subprocess.run([program, *tests], env=environment, capture_output=True, text=True, timeout=SECONDS)
        except subprocess.TimeoutExpired:
            return "a timeout"
        if run.returncode != 0:
            return next(iter(re.findall(r"test (\S+) \.\.\. FAILED", run.stdout)), "a crash")
    return None


def main(arguments: list[str]) -> None:
    terms = read_terms()
    sources = {file: with_switches(file, terms) for file in {term.file for term in terms}}
    if arguments == ["--check"]:
        return
    programs = build(sources)
    filters = sorted({test for term in terms for test in term.tests})
    names = "".join(subprocess.check_output([program, "--list"], text=True) for program in programs)
    if stale := [test for test in filters if test not in names]:
        sys.exit(f"no test has these names: {', '.join(stale)}")
    if failure := first_failure(programs, filters, None):
        sys.exit(f"{failure} fails with every term in place")
    unnoticed = 0
    for index, term in enumerate(terms):
        if not arguments or any(word in f"{term.file} {term.name}" for word in arguments):
            failure = first_failure(programs, term.tests, index)
            unnoticed += failure is None
            print(f"{term.file}: {term.name}: {failure or 'NOT NOTICED'}", flush=True)
    sys.exit(f"{unnoticed} terms were not noticed" if unnoticed else 0)


if __name__ == "__main__":
    main(sys.argv[1:])
