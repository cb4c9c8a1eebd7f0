"""SymPy's expressions as text. Their own `str` would round the floats."""

from typing import Any

from . import _exact

CONSTANTS = {"ImaginaryUnit": "i", "Pi": "pi", "Exp1": "exp(1)", "GoldenRatio": "((1+sqrt(5))/2)"}
FUNCTIONS = {"exp", "log", "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech", "csch"}
FUNCTIONS |= {"asin", "acos", "atan", "asinh", "acosh", "atanh"}
SERIES = {"chebyshevt": "chebyshev", "legendre": "legendre", "hermite": "hermite", "laguerre": "laguerre"}
OPERATORS = {"Add": "+", "Mul": "*", "Pow": "^"}


def is_expression(value: Any) -> bool:
    """Whether this is an expression, an equation or a polynomial of SymPy, and not one of its containers."""
    is_own = _exact.is_from(value, "sympy") and (hasattr(value, "is_Poly") or hasattr(value, "ring"))
    return is_own and not _exact.is_sequence(value)


def polynomial_text(p: Any) -> tuple[str, str]:
    """An expression in x for an expression, an equation, a `Poly` or an element of a ring; and the name of x."""
    if hasattr(p, "ring"):
        _require_characteristic_zero(p.ring.domain)
        p = p.as_expr()
    elif p.is_Poly:
        p = _poly_as_expression(p)
    names = sorted(map(str, p.free_symbols))
    if len(names) > 1:
        raise ValueError(
            f"not a polynomial in one variable: it has {', '.join(names)}; give the others values with .subs()"
        )
    written = "-".join(map(_text, p.args)) if type(p).__name__ == "Equality" else _text(p)
    return written, names[0] if names else "x"


def number_text(value: Any) -> str:
    """An expression for a constant."""
    if value.free_symbols or value.is_Poly:
        raise TypeError(f"expected a number, not {value}")
    return _exact.EXACT_ZERO if value.is_Number and value.is_zero else _text(value)


def _require_characteristic_zero(domain: Any) -> None:
    while hasattr(domain, "dom") and not domain.is_FiniteField:
        domain = domain.dom
    if domain.is_FiniteField:
        raise ValueError(f"expected a polynomial over the complex numbers, not one over {domain}")


def _poly_as_expression(p: Any) -> Any:
    """SymPy makes generators of constants such as sqrt(2) too. Only the others are variables."""
    _require_characteristic_zero(p.domain)
    variables = [generator for generator in p.gens if generator.free_symbols]
    if not variables or not all(variable.is_Symbol for variable in variables):
        raise ValueError(
            f"this is a polynomial in {', '.join(map(str, p.gens))}, not in a symbol: "
            "pass .all_coeffs() for its roots in that, or .as_expr()"
        )
    if not p.free_symbols <= set(variables):
        raise ValueError(f"not a polynomial in one variable: its coefficients are in {p.domain}")
    return p.as_expr()


def _text(node: Any) -> str:
    # The user's own Function("sin") has the name of SymPy's, but not its module.
    name = type(node).__name__ if str(type(node).__module__).startswith("sympy.") else None
    if node.is_Symbol:
        return "x"
    if node.is_Integer and node.p.bit_length() < 64:
        return f"({node.p})"
    if node.is_Rational or node.is_Float:
        return f"({_exact.real_text(node)})"
    if node.is_Number or name == "ComplexInfinity":
        raise ValueError(_exact.NOT_FINITE)
    if name in CONSTANTS:
        return CONSTANTS[name]
    if name == "AlgebraicNumber":
        return _text(node.as_expr())
    if name == "UnevaluatedExpr":
        return _text(node.args[0])
    if name == "ComplexRootOf" and node.is_real:
        return f"root({_text(node.poly.as_expr())}, {int(node.index) + 1})"
    if name == "Pow" and node.base.is_number and node.base.is_negative and node.exp.is_Rational and node.exp.q > 2:
        # SymPy means the principal value. In text an odd root of a negative number is refused, since systems differ.
        return f"({_text(-node.base)}^{_text(node.exp)}*exp(i*pi*{_text(node.exp)}))"
    if name in OPERATORS:
        return f"({OPERATORS[name].join(map(_text, node.args))})"
    if name in FUNCTIONS and len(node.args) == 1:
        return f"{name}({_text(node.args[0])})"
    if name in SERIES:
        return f"{SERIES[name]}({', '.join(map(_text, node.args))})"
    way_out = "round it with .evalf(digits)" if node.is_number else "rewrite it, as .doit() or .removeO() may"
    raise ValueError(f"SymPy's {type(node).__name__} cannot be taken exactly: {way_out}")
