#!/usr/bin/env python3
"""Time ballroots beside the peers that are installed, and print the ratios as Markdown.

usage: python3 benches/run.py [SUITE ...]

Without arguments it runs every suite in benches/suites that is not marked as slow.
"""

import importlib
import sys
from pathlib import Path

from harness import Bench


def main(wanted: list[str]) -> None:
    names = sorted(path.stem for path in (Path(__file__).parent / "suites").glob("[a-z]*.py"))
    if not set(wanted) <= set(names):
        sys.exit(f"{__doc__}\nsuites: {', '.join(names)}")
    bench = Bench()
    print(bench.describe_machine())
    for name in wanted or names:
        suite = importlib.import_module(f"suites.{name}")
        if wanted or not getattr(suite, "SLOW", False):
            print(f"\n## {name}\n\n{suite.__doc__}", flush=True)
            suite.run(bench)


if __name__ == "__main__":
    main(sys.argv[1:])
