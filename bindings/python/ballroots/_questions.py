"""Roots and counts in a region. The library's regions are closed, so the open ends of an interval are settled here."""

from typing import Any

from . import _native
from ._answers import Count, Roots
from ._options import call_with
from ._regions import as_region

LIMITS = {"timeout", "max_memory", "max_bits", "threads"}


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
            with call_with({name: chosen[name] for name in LIMITS & chosen.keys()}) as unbounded:
                at_end = _count_from(end, function, unbounded)
            if at_end.boundary:
                answer._remove(index)
            else:
                answer.reason = at_end.reason
    return answer


def count_in(function: _native.Function, call: _native.Call, region: Any) -> Count:
    """The count, in which roots at an open end are outside."""
    region = as_region(region)
    count = Count(*function.count(call, region.text))
    count.infinite = function.infinite()
    for _, end in region._left_out() if count.boundary else []:
        at_end = _count_from(end, function, call)
        if count.complete and (at_end.complete or at_end.boundary):
            count.boundary -= at_end.boundary
            count.outside = None if count.outside is None else count.outside + at_end.boundary
        else:
            count.boundary, count.undecided = 0, count.undecided + count.boundary
            count.reason = count.reason or at_end.reason
            break
    return count


def _count_from(end: str, function: _native.Function, call: _native.Call) -> Count:
    """A count whose boundary is the one point `end`."""
    return Count(*function.count(call, f"interval:{end},inf"))
