"""Writes NOTICES.txt: the licences of all that is built into the Python wheel and the C library.

usage: python3 bindings/notices.py [--check]

With --check it changes nothing, and fails if the file does not match the dependencies.
"""

import json
import re
import struct
import subprocess
import sys
from pathlib import Path
from typing import Any

NOTICES = Path(__file__).with_name("NOTICES.txt")
PROJECT = NOTICES.parents[1]
LICENCE_FILE = re.compile(r"(un)?licen[cs]e|copying|copyright|notice", re.IGNORECASE)
APACHE = "Under the Apache License, Version 2.0. Its text is in LICENSE-APACHE."
RULE = "=" * 100
HEADING = """\
The ballroots wheel and C library contain the work of others, under the licences below. Some parts
are only in one of the two, or only on some systems. Where a part offers a choice, any one applies.

This file is written by bindings/notices.py.
"""


def cargo(*arguments: str) -> str:
    """What a cargo command prints."""
    return subprocess.run(
        ["cargo", *arguments, "--locked"], cwd=PROJECT, check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def linked_crates() -> list[dict[str, Any]]:
    """The crates of others that end up in a binary, on any system."""
    both = ["--package", "ballroots-python", "--package", "ballroots-c"]
    tree = cargo("tree", *both, "--edges", "normal,no-proc-macro", "--target", "all", "--prefix", "none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    crates = json.loads(cargo("metadata", "--format-version", "1"))["packages"]
    return [crate for crate in crates if crate["source"] and (crate["name"], f"v{crate['version']}") in linked]


def mit_licence(holders: str) -> str:
    """The MIT licence, with these holders of the copyright."""
    own = (PROJECT / "LICENSE-MIT").read_text(encoding="utf-8")
    return f"Copyright (c) {holders}\n\n{own[own.index('Permission is hereby granted') :]}"


def crate_notices(crate: dict[str, Any]) -> list[str]:
    """The texts that a crate ships, or else the text of the licence that it names."""
    folder = Path(crate["manifest_path"]).parent
    files = sorted(path for path in folder.iterdir() if LICENCE_FILE.match(path.name) and path.is_file())
    texts = [path.read_text(encoding="utf-8") for path in files]
    if not texts and "MIT" not in crate["license"]:
        sys.exit(f"{crate['name']} ships no text for its licence, {crate['license']}")
    authors = ", ".join(author.partition(" <")[0] for author in crate["authors"])
    texts = texts or [mit_licence(authors or f"the authors of {crate['name']}")]
    return [APACHE if "TERMS AND CONDITIONS FOR USE" in text and "LLVM" not in text else text for text in texts]


def font_notice(crate: dict[str, Any]) -> str:
    """The licence of the font, which its crate ships only inside the font: entry 13 of the table of names."""
    [path] = Path(crate["manifest_path"]).parent.rglob("DejaVuSans.ttf")
    font = path.read_bytes()
    [table_count] = struct.unpack_from(">H", font, 4)
    tables = (struct.unpack_from(">4s4xI4x", font, 12 + 16 * index) for index in range(table_count))
    start = dict(tables)[b"name"]
    count, strings = struct.unpack_from(">2xHH", font, start)
    for platform, name, length, offset in struct.iter_unpack(">H4xHHH", font[start + 6 :][: 12 * count]):
        if (platform, name) == (3, 13):
            return font[start + strings + offset :][:length].decode("utf-16-be")
    sys.exit(f"{path.name} does not state its licence")


def notices() -> str:
    """The whole file. Parts whose texts differ only in their spacing share one."""
    parts = [("the Rust standard library", mit_licence("The Rust Project Contributors"))]
    for crate in linked_crates():
        parts += [(crate["name"], text) for text in crate_notices(crate)]
        if crate["name"] == "dejavu":
            parts.append(("the font DejaVu Sans", font_notice(crate)))
    sections: dict[str, tuple[set[str], str]] = {}
    for name, text in sorted(parts):
        sections.setdefault(" ".join(text.split()), (set(), text))[0].add(name)
    lines = HEADING.splitlines()
    for names, text in sections.values():
        lines += ["", RULE, *sorted(names), RULE, "", *text.strip("\r\n").splitlines()]
    return "".join(line.rstrip() + "\n" for line in lines)


if __name__ == "__main__":
    if sys.argv[1:] == []:
        NOTICES.write_text(notices(), encoding="utf-8")
    elif sys.argv[1:] != ["--check"]:
        sys.exit(__doc__)
    elif NOTICES.read_text(encoding="utf-8") != notices():
        sys.exit("bindings/NOTICES.txt does not match the dependencies: run python3 bindings/notices.py")
