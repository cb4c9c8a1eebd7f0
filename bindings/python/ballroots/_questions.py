"""Roots and counts in a region. The library's regions are closed, so the open ends of an interval are settled here."""

from typing import Any

from . import _native
from ._answers import Count, Roots
from ._options import call_with
from ._regions import Region, as_region

LIMITS = {"timeout", "max_memory", "max_bits", "threads"}

MIXED_CLUSTER = "only some roots of a cluster lie at an open end of the interval; leave out clusters=True"


def roots_in(function: _native.Function, call: _native.Call, region: Any, chosen: dict[str, Any]) -> Roots:
    """The answer of a `call` that has the `chosen` options, among them the closure of `region`."""
    answer = Roots(function.solve(call), function)
    if region is None:
        return answer
    answer.region = as_region(region)
    for index, end in answer.region._left_out():
        if not len(answer) or not answer[index]._may_be(end):
            continue
        if answer[index]._is_proven(end):
            answer._remove(index)
        elif answer.complete:
            # All roots are real and in order then, so one at this end has this index.
            most = answer[index].multiplicity
            with call_with({name: chosen[name] for name in LIMITS & chosen.keys()}) as unbounded:
                at_end, reason = _at_end(index, most, answer.region, function, unbounded, answer.degree is None)
            if at_end == most:
                answer._remove(index)
            else:
                answer.reason = MIXED_CLUSTER if at_end else reason
    return answer


def count_in(function: _native.Function, call: _native.Call, region: Any) -> Count:
    """The count, in which roots at an open end are outside."""
    region = as_region(region)
    count = Count(*function.count(call, region.text))
    count.infinite = function.infinite()
    if not count.boundary or not any(region.open_ends):
        return count
    left_out = count.boundary
    if count.complete and not all(region.open_ends):
        index = region._left_out()[0][0]
        left_out, count.reason = _at_end(index, count.boundary, region, function, call, count.outside is None)
    if count.complete:
        count.boundary -= left_out
        count.outside = None if count.outside is None else count.outside + left_out
    else:
        count.boundary, count.undecided = 0, count.undecided + count.boundary
    return count


def _at_end(
    index: int, most: int, region: Region, function: _native.Function, call: _native.Call, stays_inside: bool
) -> tuple[int, str | None]:
    """How many roots lie at one end of an interval, of the `most` that can; or none and why that is not proven.

    A count tells how many lie at both ends together. A function that is no polynomial may have endless zeros
    outside, so it `stays_inside`, and the counts of the whole and of its halves give twice the number.
    """
    low, high = ends = region._interval_ends()
    if not stays_inside:
        weighted = [(2, ends[index], "inf")]
    elif low == "-inf" or high == "inf":
        weighted = [(2, low, high)]
    else:
        middle, sign = f"(({low})+({high}))/2", 1 if index == 0 else -1
        weighted = [(1, low, high), (sign, low, middle), (-sign, middle, high)]
    twice = 0
    for weight, start, end in weighted:
        count = Count(*function.count(call, f"interval:{start},{end}"))
        if not count.complete and not (weight == 2 and count.boundary == most):
            return 0, count.reason
        twice += weight * count.boundary
    return twice // 2, None
