"""Discs under format specifications, and answers as tables in notebooks."""

from __future__ import annotations

import decimal
import html
import math
import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._discs import Disc

DOUBLE_DIGITS = 15
DOUBLE_DECADES = 300
DEFAULT_PRECISION = 6
GUARD_DIGITS = 3

SPECIFICATION = re.compile(
    r"(?P<alignment>.?[<>^])?(?P<sign>[-+ ]?)(?P<zero>0?)(?P<width>\d*)"
    r"(?P<style>,?(?:\.(?P<precision>\d+))?(?P<type>[eEfFgG%]?))"
)


def formatted(disc: Disc, specification: str) -> str:
    """As for a float or a complex number, but with any number of digits. Without a precision or a type, as `str`."""
    parts = SPECIFICATION.fullmatch(specification)
    if parts is None:
        return format(disc._rounded(), specification)
    padding = f"{parts['alignment'] or '>'}{parts['width']}"
    if not (parts["style"] or parts["sign"] or parts["zero"]):
        return format(str(disc), padding)
    decades = disc._log2_modulus() * math.log10(2)
    digits = int(parts["precision"] or DEFAULT_PRECISION) + 1
    if parts["type"] in ("f", "F", "%"):
        digits = max(1, digits + math.ceil(decades) + 2 * (parts["type"] == "%"))
    disc = disc._narrowed(digits + GUARD_DIGITS)
    if digits <= DOUBLE_DIGITS and abs(decades) < DOUBLE_DECADES:
        return format(disc._rounded(), specification)
    with decimal.localcontext(decimal.Context(digits + GUARD_DIGITS, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)):
        real, imaginary = (mantissa * decimal.Decimal(2) ** power for mantissa, power in disc._binary()[:2])
        text = _like_float(real, parts["sign"] + parts["style"])
        if not disc._converts_to_float():
            text += _like_float(imaginary, "+" + parts["style"]) + "j"
    return text.zfill(int(parts["width"] or 0)) if parts["zero"] else format(text, padding)


def _like_float(number: decimal.Decimal, specification: str) -> str:
    """A float writes at least two digits of an exponent, and gives zero none."""
    return re.sub(r"([eE][-+])(\d)$", r"\g<1>0\2", format(number or 0.0, specification))


def html_table(caption: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table with a caption."""

    def row(tag: str, cells: Sequence[object]) -> str:
        return f"<tr>{''.join(f'<{tag}>{html.escape(str(cell))}</{tag}>' for cell in cells)}</tr>"

    body = "".join(row("td", cells) for cells in rows)
    head = f"<caption>{html.escape(caption)}</caption><thead>{row('th', headings)}</thead>"
    return f"<table>{head}<tbody>{body}</tbody></table>"
