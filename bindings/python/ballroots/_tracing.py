"""A Python function as text: it is called once, on an argument that records what is done to it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial, partialmethod
from typing import Any, NoReturn

import numpy as np

from . import _exact

MAX_LENGTH = 1 << 24

SUM, PRODUCT, POWER, ATOM = range(4)
"""How tightly an expression holds together."""

OPERATORS = {
    "add": ("+", SUM),
    "subtract": ("-", SUM),
    "multiply": ("*", PRODUCT),
    "divide": ("/", PRODUCT),
    "power": ("^", POWER),
    "float_power": ("^", POWER),
}

FUNCTIONS = {
    **{name: f"{name}({{}})" for name in ("exp", "log", "log2", "log10", "sqrt")},
    **{name: f"{name}({{}})" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{f"arc{name}": f"a{name}({{}})" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    "positive": "({})",
    "negative": "(-({}))",
    "square": "(({})^2)",
    "reciprocal": "(1/({}))",
    "exp2": "(2^({}))",
    "expm1": "(exp({})-1)",
    "log1p": "log(1+({}))",
    "deg2rad": "(({})*pi/180)",
    "radians": "(({})*pi/180)",
}
"""The text for each of numpy's ufuncs of one argument."""


class Traced:
    """An expression in the argument."""

    __slots__ = ("binding", "text")

    def __init__(self, text: str, binding: int) -> None:
        if len(text) > MAX_LENGTH:
            raise ValueError("this function is too long when it is written out as one expression")
        self.text, self.binding = text, binding

    def _within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"

    def _call(self, name: str) -> Traced:
        return Traced(FUNCTIONS[name].format(self.text), ATOM)

    def _left_of(self, name: str, other: Any) -> Any:
        return _apply(name, self, other)

    def _right_of(self, name: str, other: Any) -> Any:
        return _apply(name, other, self)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if method != "__call__" or options or not (ufunc.__name__ in FUNCTIONS or ufunc.__name__ in OPERATORS):
            raise TypeError(
                f"the function calls {ufunc.__name__}, which cannot be traced: there are the operators, and "
                f"numpy's {', '.join(FUNCTIONS)}"
            )
        return _apply(ufunc.__name__, *inputs)

    def __getattr__(self, name: str) -> Callable[[], Traced]:
        # numpy applies a ufunc to an array of objects by calling their method of that name.
        if name in FUNCTIONS:
            return partial(self._call, name)
        if name in ("real", "imag", "conj", "conjugate"):
            self._refuse_parts()
        raise AttributeError(f"the argument is traced, and has no `{name}`: use operators and numpy's ufuncs")

    def _refuse_branch(self, *_: Any) -> NoReturn:
        raise TypeError(
            "the function compares its argument or branches on it, so it is not one expression: "
            "solve each piece in a region of its own"
        )

    def _refuse_number(self, *_: Any) -> NoReturn:
        raise TypeError(
            "the function turns its argument into a plain number, as `math` and `cmath` do: "
            "use numpy's functions instead, such as numpy.exp for math.exp"
        )

    def _refuse_parts(self, *_: Any) -> NoReturn:
        raise TypeError("the function takes a modulus, a remainder or a part of its argument, so it is not analytic")

    __add__, __radd__ = partialmethod(_left_of, "add"), partialmethod(_right_of, "add")
    __sub__, __rsub__ = partialmethod(_left_of, "subtract"), partialmethod(_right_of, "subtract")
    __mul__, __rmul__ = partialmethod(_left_of, "multiply"), partialmethod(_right_of, "multiply")
    __truediv__, __rtruediv__ = partialmethod(_left_of, "divide"), partialmethod(_right_of, "divide")
    __pow__, __rpow__ = partialmethod(_left_of, "power"), partialmethod(_right_of, "power")
    __neg__, __pos__ = partialmethod(_call, "negative"), partialmethod(_call, "positive")
    __bool__ = __lt__ = __le__ = __gt__ = __ge__ = __eq__ = __ne__ = _refuse_branch
    __float__ = __complex__ = __int__ = __index__ = _refuse_number
    __abs__ = __mod__ = __floordiv__ = __round__ = _refuse_parts


def _traced(value: Any) -> Traced:
    return value if isinstance(value, Traced) else Traced(f"({_exact.text(value)})", ATOM)


def _apply(name: str, *operands: Any) -> Any:
    """The ufunc `name`, element by element if an operand is an array."""
    if any(isinstance(operand, np.ndarray | list | tuple) for operand in operands):
        boxed = (np.array(operand, dtype=object) for operand in operands)
        return np.frompyfunc(partial(_apply, name), len(operands), 1)(*boxed)
    if name in FUNCTIONS:
        return _traced(operands[0])._call(name)
    (left, right), (sign, binding) = map(_traced, operands), OPERATORS[name]
    return Traced(left._within(ATOM if binding == POWER else binding) + sign + right._within(binding + 1), binding)


def traced_text(function: Callable[[Any], Any]) -> str:
    """An expression in x for `function`, in which each float stands for its exact value."""
    result = function(Traced("x", ATOM))
    if isinstance(result, np.ndarray) and result.size == 1:
        result = result.item()
    if not isinstance(result, Traced):
        raise TypeError(
            f"the function must return one number that depends on its argument, not {type(result).__name__}"
        )
    return result.text
