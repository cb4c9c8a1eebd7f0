//! The names that mean something, as each system spells them.

use super::lexer::{Lexer, Token};
use crate::function::Elementary;
use crate::number::Number;
use crate::poly::Basis;
use crate::runtime::error::{Error, quoted};

#[derive(Clone)]
pub(super) enum Function {
    Elementary(Elementary),
    OfConstant(fn(&Number) -> Result<Number, Error>),
    /// A type around a number, as in `np.float64(2.0)` and `Decimal('0.1')`.
    Cast,
    /// `Fraction(1, 3)`.
    Fraction,
    /// `complex(1, 2)`.
    Complex,
    /// SymPy's `Eq(a, b)`.
    Equation,
    Iterate,
    /// `root(x^2 - 2, 1)`.
    Root,
    Classical(Basis),
    /// People try it, so it must not be taken for the variable.
    Unknown,
}

/// In any letter case.
const FUNCTIONS: [(&[&str], Function); 37] = [
    (&["sqrt"], Function::Elementary(Elementary::Sqrt)),
    (&["exp"], Function::Elementary(Elementary::Exp)),
    (&["log", "ln"], Function::Elementary(Elementary::Log)),
    (&["log10"], Function::Elementary(Elementary::Log10)),
    (&["log2"], Function::Elementary(Elementary::Log2)),
    (&["sin"], Function::Elementary(Elementary::Sin)),
    (&["cos"], Function::Elementary(Elementary::Cos)),
    (&["tan"], Function::Elementary(Elementary::Tan)),
    (&["sinh"], Function::Elementary(Elementary::Sinh)),
    (&["cosh"], Function::Elementary(Elementary::Cosh)),
    (&["tanh"], Function::Elementary(Elementary::Tanh)),
    (&["factorial"], Function::OfConstant(Number::factorial)),
    (&["cot"], Function::Elementary(Elementary::Cot)),
    (&["sec"], Function::Elementary(Elementary::Sec)),
    (&["csc"], Function::Elementary(Elementary::Csc)),
    (&["coth"], Function::Elementary(Elementary::Coth)),
    (&["sech"], Function::Elementary(Elementary::Sech)),
    (&["csch"], Function::Elementary(Elementary::Csch)),
    (&["asin", "arcsin"], Function::Elementary(Elementary::Asin)),
    (&["acos", "arccos"], Function::Elementary(Elementary::Acos)),
    (&["atan", "arctan"], Function::Elementary(Elementary::Atan)),
    (&["asinh", "arcsinh"], Function::Elementary(Elementary::Asinh)),
    (&["acosh", "arccosh"], Function::Elementary(Elementary::Acosh)),
    (&["atanh", "arctanh"], Function::Elementary(Elementary::Atanh)),
    (&["iterate"], Function::Iterate),
    (&["root"], Function::Root),
    (&["chebyshev", "chebyshevt"], Function::Classical(Basis::Chebyshev)),
    (&["legendre", "legendrep"], Function::Classical(Basis::Legendre)),
    (&["hermite", "hermiteh"], Function::Classical(Basis::Hermite)),
    (&["laguerre", "laguerrel", "genlaguerre"], Function::Classical(Basis::Laguerre)),
    (&["chebyshevu", "chebyshev_u", "chebyu"], Function::Classical(Basis::ChebyshevU)),
    // The call supplies the parameters.
    (&["jacobi", "jacobip"], Function::Classical(Basis::Jacobi(Number::ZERO, Number::ZERO))),
    (&["gegenbauer", "gegenbauerc"], Function::Classical(Basis::Gegenbauer(Number::ZERO))),
    (&["fraction", "rational", "mpq"], Function::Fraction),
    (&["complex", "mpc"], Function::Complex),
    (
        &[
            "float",
            "float16",
            "float32",
            "float64",
            "float128",
            "longdouble",
            "bigfloat",
            "mpf",
            "decimal",
            "integer",
            "mpz",
            "int8",
            "int16",
            "int32",
            "int64",
            "complex64",
            "complex128",
        ],
        Function::Cast,
    ),
    (&["abs", "cbrt", "conj"], Function::Unknown),
];

pub(super) fn function(name: &str) -> Option<Function> {
    // In small letters it is a common label, as in Maple's `eq := …`.
    if name == "Eq" {
        return Some(Function::Equation);
    }
    let functions = if name.len() > 1 { &FUNCTIONS[..] } else { &[] };
    functions.iter().find(|(names, _)| is_among(name, names)).map(|(_, function)| function.clone())
}

/// The basis and the degree of `T_3`, `P₃` and their like, as numpy and Julia print a series.
pub(super) fn basis_polynomial(name: &str) -> Option<(Basis, usize)> {
    let basis = match name.as_bytes() {
        [b'T', ..] => Basis::Chebyshev,
        [b'P', ..] => Basis::Legendre,
        [b'H', ..] => Basis::Hermite,
        [b'L', ..] => Basis::Laguerre,
        _ => return None,
    };
    let lowered = |c: char| char::from_digit((c as u32).checked_sub('₀' as u32)?, 10);
    let digits: String = match name[1..].strip_prefix('_') {
        Some(index) => index.trim_matches(['{', '}']).into(),
        None => name[1..].chars().map(lowered).collect::<Option<_>>()?,
    };
    Some((basis, digits.parse().ok()?))
}

/// Why a call of `name` cannot be read.
pub(super) fn unknown_function(name: &str) -> Error {
    Error::Malformed(match name {
        "Mod" => {
            "this is over a finite field, and roots are found among the complex numbers".into()
        }
        "O" => "this is a series: remove its `O(…)` term".into(),
        _ => format!(
            "the function {} is not known: there are sqrt, exp, log, the trigonometric and hyperbolic functions and their inverses, factorial, root, iterate, chebyshev, chebyshevu, legendre, jacobi, gegenbauer, hermite and laguerre",
            quoted(name)
        ),
    })
}

pub(super) fn is_among(name: &str, names: &[&str]) -> bool {
    names.iter().any(|known| known.eq_ignore_ascii_case(name))
}

pub(super) fn is_reserved(name: &str) -> bool {
    matches!(name, "i" | "im" | "ℯ") || is_among(name, &["pi"]) || function(name).is_some()
}

/// Passes over the arguments if a call of `root` comes next, since their variable is their own.
fn skip_root(lexer: &mut Lexer) {
    let Token::Name(name) = lexer.token else { return };
    if !is_among(name, &["root"]) {
        return;
    }
    let mut ahead = lexer.clone();
    ahead.advance();
    let mut depth = 0usize;
    while depth > 0 || matches!(ahead.token, Token::Open(_)) {
        match ahead.token {
            Token::Open(_) => depth += 1,
            Token::Close(_) if depth > 1 => depth -= 1,
            Token::Close(_) | Token::End => return *lexer = ahead,
            _ => {}
        }
        ahead.advance();
    }
}

/// The names in the rest of the text that are not reserved.
pub(super) fn free_names(mut lexer: Lexer<'_>) -> impl Iterator<Item = &str> {
    let tokens = std::iter::repeat_with(move || {
        skip_root(&mut lexer);
        lexer.advance()
    });
    tokens.take_while(|token| *token != Token::End).filter_map(|token| match token {
        Token::Name(name) if !is_reserved(name) || is_among(name, &["root"]) => Some(name),
        _ => None,
    })
}

/// Whether `e` can only be Euler's number, since the variable is `declared` or is another name.
pub(super) fn is_e_a_constant(lexer: Lexer, declared: Option<&str>) -> bool {
    declared.map_or_else(
        || free_names(lexer).any(|name| !matches!(name, "e" | "j" | "I")),
        |name| name != "e",
    )
}

/// Whether some name in `text` would be taken for the variable.
pub(crate) fn has_variable(text: &str) -> bool {
    let lexer = Lexer::new(text);
    let units = j_and_capital_i_are_units(lexer.clone());
    free_names(lexer).any(|name| !(units && matches!(name, "j" | "I")))
}

/// Whether `text` holds the name `i` or a number such as `2i`.
pub(crate) fn mentions_i(text: &str) -> bool {
    let mut lexer = Lexer::new(text);
    let tokens = std::iter::repeat_with(|| lexer.advance());
    tokens.take_while(|token| *token != Token::End).any(|token| token == Token::Name("i"))
}

/// Whether an `i` stands by itself in the rest of the text, and not as in `2i`.
pub(super) fn has_lone_i(mut lexer: Lexer) -> bool {
    let mut before = Token::End;
    while lexer.token != Token::End {
        let is_suffix = matches!(before, Token::Literal(_)) && lexer.gap.is_empty();
        if lexer.spelling() == "i" && !is_suffix {
            return true;
        }
        before = lexer.advance();
    }
    false
}

/// The refusal of an expression whose only possible variable is `i`.
pub(crate) fn variable_may_be_i() -> Error {
    Error::Ambiguous(
        "there is no variable, unless it is `i`, which is read as the imaginary unit: write `f(i) = …`, or use another letter".into(),
    )
}

/// Whether `text` calls a function of two numbers, so that its comma is no decimal mark.
pub(crate) fn has_two_arguments(text: &str) -> bool {
    let takes_two = |name| {
        matches!(function(name), Some(Function::Fraction | Function::Complex | Function::Root))
    };
    text.contains(',') && text.split(|c: char| !c.is_alphabetic()).any(takes_two)
}

/// They are if some other name is the variable, or if each is a suffix as in `2j`, with no power.
pub(super) fn j_and_capital_i_are_units(mut lexer: Lexer) -> bool {
    let mut all_suffixes = true;
    let mut before = Token::End;
    while lexer.token != Token::End {
        skip_root(&mut lexer);
        match lexer.token {
            Token::Name("j" | "I") => {
                all_suffixes &= matches!(before, Token::Literal(_)) && lexer.gap.is_empty()
            }
            Token::Name(name) if !is_reserved(name) => return true,
            Token::Caret | Token::Superscript(_) => {
                all_suffixes &= !matches!(before, Token::Name("j" | "I"))
            }
            _ => {}
        }
        before = lexer.advance();
    }
    all_suffixes
}
