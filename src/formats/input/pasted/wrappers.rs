//! Prompts and calls around a polynomial, as in `Out[2]= Root[#^3 - 2 &, 1]` and
//! `Chebyshev([0., 1.], domain=[0, 4])`, with what they imply.

use super::FINITE_FIELD;
use crate::formats::input::Source;
use crate::formats::input::brackets::{bracketed, is_row, without_transposition};
use crate::formats::input::cell::bare;
use crate::formats::input::list::Values;
use crate::number::Number;
use crate::parser::has_variable;
use crate::poly::{Basis, Order};
use crate::runtime::error::{Error, Fault, quoted};

/// No printing nests more calls than this.
const MOST_CALLS: usize = 8;

const PROMPTS: [&str; 7] = [">>>", ">>", ">", "sage:", "julia>", "?", "gp >"];

/// What a call takes first.
#[derive(Clone)]
enum Takes {
    /// A list, in no particular order.
    List,
    /// The values themselves, as R's `c(1, 2)` does.
    Values,
    Expression,
    /// An expression, or a list of coefficients in this order.
    Powers(Order),
    /// An expression, or a list whose order differs between the systems that have this name.
    Either,
    Series(Basis),
    /// Something that is not read, for this reason.
    Other(&'static str),
}

/// Calls that name one root of their first argument.
const ONE_ROOT: &[&str] = &["Root", "RootOf", "CRootOf", "ComplexRootOf", "rootof", "root"];

/// Modules whose calls take the order that [`CALLS`] gives. Another may use the same name otherwise.
const MODULES: [&str; 12] = [
    "np",
    "numpy",
    "sp",
    "scipy",
    "sympy",
    "mp",
    "mpmath",
    "jnp",
    "jax",
    "cupy",
    "polynomial",
    "Polynomials",
];

const CALLS: &[(&[&str], Takes)] = &[
    (&["array", "asarray", "tensor", "matrix", "Matrix", "vector", "Vector"], Takes::List),
    (
        &["c", "List", "Float64", "Float32", "Int64", "Int", "BigInt", "BigFloat", "ComplexF64"],
        Takes::Values,
    ),
    (
        &["Rational{Int64}", "Rational{BigInt}", "Complex{Int64}", "Real", "Number", "Any"],
        Takes::Values,
    ),
    (
        &["Polynomial", "ImmutablePolynomial", "SparsePolynomial", "LaurentPolynomial"],
        Takes::Powers(Order::Ascending),
    ),
    (&["polynomial", "polyroot", "Polrev"], Takes::Powers(Order::Ascending)),
    (&["roots", "poly1d", "poly2sym", "Pol"], Takes::Powers(Order::Descending)),
    (&["Poly", "PurePoly", "polyroots"], Takes::Either),
    (
        &["poly", "polroots", "solve", "fsolve", "vpasolve", "nroots", "expand", "factor"],
        Takes::Expression,
    ),
    (&["Solve", "NSolve", "Roots", "NRoots", "Reduce", "Expand", "Factor"], Takes::Expression),
    (ONE_ROOT, Takes::Expression),
    (&["Chebyshev", "ChebyshevT", "chebroots"], Takes::Series(Basis::Chebyshev)),
    (&["Legendre", "legroots"], Takes::Series(Basis::Legendre)),
    (&["Hermite", "hermroots"], Takes::Series(Basis::Hermite)),
    (&["Laguerre", "lagroots"], Takes::Series(Basis::Laguerre)),
    (
        &["HermiteE", "hermeroots"],
        Takes::Other("the probabilists' Hermite basis is not read: convert the series first"),
    ),
    (
        &["fromroots", "polyfromroots"],
        Takes::Other("these are roots, and no coefficients: write the product of their factors"),
    ),
];

/// Named arguments that do not change the polynomial.
const IGNORED: [&str; 8] =
    ["shape", "n", "index", "maxsteps", "extraprec", "WorkingPrecision", "Cubics", "Quartics"];

/// The basis that a call implies, and its domain unless that is the usual one.
pub(in crate::formats::input) struct ImpliedBasis {
    pub basis: Basis,
    pub domain: Option<[Number; 2]>,
}

/// A list or an expression, with what the calls around it have said.
#[derive(Default)]
pub(in crate::formats::input) struct Unwrapped<'a> {
    pub body: &'a str,
    pub is_list: bool,
    pub variable: Option<&'a str>,
    /// Whether brackets or LaTeX's marks show where the body ends.
    pub is_enclosed: bool,
    is_conjugated: bool,
    /// Whether the list is cast to integers.
    is_truncated: bool,
    /// Whether the body is values without brackets.
    is_bare: bool,
    order: Option<Order>,
    basis: Option<Basis>,
    /// numpy maps the domain onto the window.
    domain: Option<&'a str>,
    window: Option<&'a str>,
}

struct Call<'a> {
    /// With its modules, as in `np.roots`.
    path: &'a str,
    takes: Takes,
    inside: &'a str,
    arguments: Vec<&'a str>,
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// `text` after a leading `p =`, `p :=` or `p <-`.
pub(in crate::formats::input) fn after_assignment(text: &str) -> &str {
    let after_name = text.trim_start_matches(is_in_name).trim_start();
    ["=", ":=", "<-"]
        .iter()
        .find_map(|sign| after_name.strip_prefix(sign))
        .map_or(text, str::trim_start)
}

/// `text` after a prompt such as `>>>`, `Out[3]=` or `In [1]:`.
pub(super) fn after_prompt(text: &str) -> Option<&str> {
    let numbered = || {
        let rest = ["Out[", "In[", "In ["].iter().find_map(|word| text.strip_prefix(word))?;
        let rest = rest.trim_start_matches(|c: char| c.is_ascii_digit()).strip_prefix(']')?;
        Some(rest.strip_prefix("//InputForm").unwrap_or(rest).trim_start_matches([':', '=']))
    };
    let plain = PROMPTS.iter().find_map(|prompt| text.strip_prefix(prompt)?.strip_prefix(' '));
    plain.or_else(numbered).or_else(|| after_history_number(text)).map(str::trim_start)
}

/// `text` after PARI's `%12 =`.
pub(in crate::formats::input) fn after_history_number(text: &str) -> Option<&str> {
    let digits =
        text.strip_prefix('%').filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))?;
    digits.trim_start_matches(|c: char| c.is_ascii_digit()).strip_prefix(" = ")
}

/// The answer below a command that was pasted with it. A command with arithmetic in it may go on in
/// the next line, unless that is marked as output.
fn below_command(text: &str) -> Option<&str> {
    let (line, below) = text.split_once('\n')?;
    let (command, below) = (after_prompt(line)?, below.trim_start());
    let only_shows = command.chars().all(|c| is_in_name(c) || ".() \r".contains(c))
        && command.starts_with(char::is_alphabetic)
        && command.matches('(').count() == command.matches(')').count();
    let is_output = below.starts_with("Out[") || after_history_number(below).is_some();
    (!line.starts_with(['O', '%']) && (only_shows || is_output)).then_some(below)
}

/// Whether `text` is what a command such as `np.roots(p)` printed, below that command.
pub(in crate::formats::input) fn is_answer_of_root_finder(text: &str) -> bool {
    let text = text.trim_start();
    below_command(text).is_some_and(|below| {
        let command = &text[..text.len() - below.len()];
        command.contains("root") && !command.contains("fromroots") && !command.contains("poly(")
    })
}

/// `text` after the head of MATLAB's `@(x) …` or Python's `lambda x: …`, and the variable.
fn anonymous_function(text: &str) -> Option<(&str, &str)> {
    let (variable, body) = [("@(", ')'), ("lambda ", ':')]
        .iter()
        .find_map(|(open, close)| text.strip_prefix(open)?.split_once(*close))?;
    variable.chars().all(is_in_name).then_some((body.trim_start(), variable))
}

/// What LaTeX's `$…$`, `\[…\]` or an `equation` holds.
fn inside_math(text: &str) -> Option<&str> {
    let pairs = [("$$", "$$"), ("$", "$"), ("\\[", "\\]"), ("\\(", "\\)")];
    let text = text.trim_end_matches(['.', ',']);
    let in_environment = || {
        let (name, rest) = text.strip_prefix("\\begin{")?.split_once('}')?;
        let is_formula = ["equation", "align", "multline"].contains(&name.trim_end_matches('*'));
        rest.strip_suffix(&format!("\\end{{{name}}}")).filter(|_| is_formula)
    };
    let inside =
        pairs.iter().find_map(|(open, close)| text.strip_prefix(open)?.strip_suffix(close));
    inside.or_else(in_environment).map(|formula| formula.trim().trim_end_matches(','))
}

/// The pieces between the outermost commas; `None` if a bracket closes that was not opened.
fn arguments(text: &str) -> Option<Vec<&str>> {
    let (mut pieces, mut start, mut depth) = (Vec::new(), 0, 0usize);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.checked_sub(1)?,
            b',' if depth == 0 => {
                pieces.push(text[std::mem::replace(&mut start, at + 1)..at].trim())
            }
            _ => {}
        }
    }
    pieces.push(text[start..].trim());
    Some(pieces)
}

/// The known name that `text` starts with, and the text from the bracket after it.
fn head(text: &str) -> Option<(&str, &Takes, &str)> {
    let rest = text.trim_start_matches(|c| is_in_name(c) || matches!(c, '.' | '{' | '}'));
    let path = &text[..text.len() - rest.len()];
    let name = path.rsplit('.').next().filter(|_| rest.starts_with(['(', '[']))?;
    let is_name = path.starts_with(char::is_alphabetic);
    CALLS
        .iter()
        .find(|(names, _)| is_name && names.contains(&name))
        .map(|(_, takes)| (path, takes, rest))
}

/// The known call that is the whole of `text`.
fn call(text: &str) -> Option<Call<'_>> {
    let (path, takes, rest) = head(text)?;
    let inside = rest[1..].strip_suffix(if rest.starts_with('(') { ')' } else { ']' })?;
    let arguments = arguments(inside)?;
    let is_wrapper = match takes {
        // `c(c - 1)` is a product, and `Legendre(5, x)` is one polynomial.
        Takes::Values => !has_variable(inside) || arguments.len() > 1,
        Takes::Series(_) => arguments[0].starts_with(['[', '(']) || has_variable(arguments[0]),
        // `root(f, 2)` is a number; MATLAB's `root(f, x)` names the variable.
        _ if path == "root" => arguments.get(1).is_none_or(|second| has_variable(second)),
        _ => true,
    };
    is_wrapper.then(|| Call { path, takes: takes.clone(), inside, arguments })
}

/// `text` without the `[2]` that picks a root in MATLAB's `RootOf(…)[2]`.
fn without_index(text: &str) -> &str {
    let before =
        text.strip_suffix(']').map(|rest| rest.trim_end_matches(|c: char| c.is_ascii_digit()));
    let is_root = || head(text).is_some_and(|(path, ..)| ONE_ROOT.contains(&path));
    before
        .and_then(|rest| rest.strip_suffix('['))
        .filter(|rest| rest.ends_with(')') && is_root())
        .unwrap_or(text)
}

/// The first of several lines or items that each name a root of one and the same polynomial.
fn first_of_roots(text: &str) -> Option<&str> {
    let text = after_assignment(text);
    let list = text.strip_prefix(['[', '{']).and_then(|list| list.strip_suffix([']', '}']));
    head(list.unwrap_or(text).trim_start()).filter(|(path, ..)| ONE_ROOT.contains(path))?;
    let parts = arguments(list.unwrap_or(text))?;
    let roots: Vec<_> = parts
        .iter()
        .flat_map(|part| part.lines())
        .map(str::trim)
        .filter(|line| !line.is_empty())
        .collect();
    let polynomial = |root| {
        call(without_index(root))
            .filter(|call| ONE_ROOT.contains(&call.path))
            .map(|call| call.arguments[0])
    };
    let first = polynomial(roots.first()?)?;
    // Brackets around them make a list of coefficients just as well, unless all are different roots.
    let mut distinct = roots.clone();
    distinct.sort_unstable();
    distinct.dedup();
    (distinct.len() == roots.len() && roots.iter().all(|root| polynomial(root) == Some(first)))
        .then(|| roots[0])
}

/// Whether `line` opens a prompt or a call, and so is no title.
pub(in crate::formats::input) fn is_wrapped(line: &str) -> bool {
    let line = line.trim_start();
    let is_call = head(after_assignment(line)).is_some_and(|(path, _, rest)| {
        // A heading such as `roots(re),roots(im)` closes its brackets early.
        path.len() > 1
            && (!rest.contains(')') || arguments(&rest[1..rest.rfind(')').unwrap_or(1)]).is_some())
    });
    is_call || after_prompt(line).is_some()
}

impl<'a> Source<'a> {
    /// Takes prompts and calls off `text`; `None` if there are none.
    pub(in crate::formats::input) fn unwrapped(
        &self,
        text: &'a str,
    ) -> Result<Option<Unwrapped<'a>>, Fault> {
        let text = text.trim().trim_end_matches([';', ':']).trim_end();
        let mut found = Unwrapped { body: text, ..Unwrapped::default() };
        for take_off in [below_command, after_prompt, first_of_roots] {
            found.body = take_off(found.body).unwrap_or(found.body);
        }
        if let Some(formula) = inside_math(found.body) {
            (found.body, found.is_enclosed) = (formula, true);
        }
        let is_julia = text.starts_with("julia>");
        if let Some((body, variable)) = anonymous_function(after_assignment(found.body)) {
            (found.body, found.variable) = (body, Some(variable));
        }
        // Of the calls that do more than hold a list, the one nearest to it.
        let (mut wants_list, mut nearest) = (false, None);
        for _ in 0..MOST_CALLS {
            let (body, conjugates) = without_transposition(after_assignment(found.body));
            let Some(call) = call(without_index(body.strip_suffix(".roots()").unwrap_or(body)))
            else {
                break;
            };
            (found.is_enclosed, found.is_conjugated) = (true, found.is_conjugated ^ conjugates);
            if matches!(call.takes, Takes::Values) {
                (found.body, found.is_bare) = (call.inside, true);
                break;
            }
            found.body = call.arguments[0];
            call.arguments[1..]
                .iter()
                .try_for_each(|argument| self.take_argument(&mut found, &call, argument))?;
            let is_known_module =
                call.path.split_once('.').is_none_or(|(first, _)| MODULES.contains(&first));
            let implied = match &call.takes {
                Takes::Other(reason) => return Err(self.malformed(call.path, *reason)),
                _ if call.path == "PolynomialRoots.roots" => {
                    Some((Order::Ascending, Basis::Monomial))
                }
                // Julia's packages differ in the order that their `roots` takes.
                Takes::Powers(_) if is_julia && call.path == "roots" => None,
                Takes::Powers(_) | Takes::Either if !is_known_module => None,
                Takes::Powers(order) => Some((*order, Basis::Monomial)),
                Takes::Series(basis) => Some((Order::Ascending, basis.clone())),
                // SymPy's `Poly` names its variable; mpmath's `polyroots` and numpy's are opposed.
                Takes::Either
                    if call.path.starts_with("mp")
                        || (found.variable.is_some()
                            && !is_julia
                            && !call.inside.contains(':')) =>
                {
                    Some((Order::Descending, Basis::Monomial))
                }
                Takes::Either if call.path.contains("polynomial.") => {
                    Some((Order::Ascending, Basis::Monomial))
                }
                _ => None,
            };
            // The call nearest to the list decides, as in Julia's `roots(Polynomial([1, 2]))`.
            match call.takes {
                Takes::List => wants_list = true,
                _ => ((found.order, found.basis), nearest) = (implied.unzip(), Some(call)),
            }
        }
        if found.body.len() == text.len() {
            return Ok(None);
        }
        // In `Solve[{x^2 == 2}, x]` the braces only group.
        let is_listed = |list: &str| {
            !has_variable(list)
                || is_row(list)
                || arguments(&list[1..list.len() - 1]).is_some_and(|all| all.len() > 1)
        };
        found.is_list = wants_list || found.is_bare || bracketed(found.body).is_some_and(is_listed);
        if let Some(group) = bracketed(found.body).filter(|_| !found.is_list && nearest.is_some())
            && let [equation] = arguments(&group[1..group.len() - 1]).unwrap_or_default()[..]
        {
            found.body = equation;
        }
        if !found.is_list {
            self.check_expression(&found, nearest.as_ref())?;
        }
        match nearest.filter(|_| found.is_list) {
            Some(Call { path, takes: Takes::Expression, .. }) => Err(self.malformed(
                path,
                format!("{} takes one expression, and no list of coefficients", quoted(path)),
            )),
            _ => Ok(Some(found)),
        }
    }

    /// Refuses what the calls around an expression say that only a list has a use for.
    fn check_expression(&self, found: &Unwrapped<'a>, nearest: Option<&Call>) -> Result<(), Fault> {
        let body = found.body;
        let is_name = body.chars().all(is_in_name) && body.starts_with(char::is_alphabetic);
        if let Some(interval) = found.domain.or(found.window) {
            Err(self.malformed(interval, "a domain or a window needs a list of coefficients"))
        } else if found.is_conjugated {
            Err(self.malformed(body, "`'` is read after a list only: write the expression out"))
        } else if is_name && nearest.is_some() && found.variable != Some(body) && has_variable(body)
        {
            Err(self.malformed(
                body,
                format!(
                    "what {} stands for is not known: put the polynomial in its place",
                    quoted(body)
                ),
            ))
        } else {
            Ok(())
        }
    }

    /// Notes what an argument after the first says, and refuses one that may change the question.
    fn take_argument(
        &self,
        found: &mut Unwrapped<'a>,
        call: &Call,
        argument: &'a str,
    ) -> Result<(), Fault> {
        let named = argument.split_once("->").or_else(|| argument.split_once('='));
        let (key, value) = named.map_or(("", argument), |(key, value)| (key.trim(), value.trim()));
        let word = bare(value).trim_start_matches(':');
        let word = word.strip_prefix('{').and_then(|set| set.strip_suffix('}')).unwrap_or(word);
        let word =
            word.strip_prefix("\\[").and_then(|greek| greek.strip_suffix(']')).unwrap_or(word);
        let is_name = !word.is_empty()
            && word.chars().all(is_in_name)
            && !word.starts_with(|c: char| c.is_ascii_digit());
        let is_interval = value.starts_with(['[', '(']);
        let holds_list = matches!(call.takes, Takes::List);
        // After `factor`, a number is a modulus, and elsewhere a precision or the index of a root.
        let takes_count = (matches!(call.takes, Takes::Expression)
            && !call.path.ends_with("actor"))
            || (call.path.ends_with("polyroots") && call.path.starts_with("mp"));
        match (key, word) {
            ("dtype", _) => {
                found.is_truncated |= word.contains("int")
                    || word.contains("bool")
                    || word.trim_start_matches(['<', '>']).starts_with(['i', 'u'])
            }
            ("", "float" | "complex" | "object") if holds_list => {}
            _ if IGNORED.contains(&key) => {}
            ("modulus" | "Modulus", _) => return Err(self.malformed(argument, FINITE_FIELD)),
            ("domain", _) if word.starts_with("GF") || word.starts_with("FF") => {
                return Err(self.malformed(argument, FINITE_FIELD));
            }
            ("", "Reals") => {
                return Err(
                    self.malformed(argument, "take this out, and pass `--real` for the real roots")
                );
            }
            ("domain", _) if is_interval => found.domain = Some(value),
            ("window", _) if is_interval => found.window = Some(value),
            // A ring of coefficients, the kind of roots wanted, a precision, or the index of a root.
            ("domain", _) | ("", "" | "complex" | "Complexes") => {}
            ("", _) if takes_count && word.bytes().all(|byte| byte.is_ascii_digit()) => {}
            ("" | "symbol" | "variable" | "var", _)
                if is_name
                    && !holds_list
                    && !["true", "false"].contains(&&*word.to_lowercase()) =>
            {
                if let Some(first) = found.variable.replace(word).filter(|first| *first != word) {
                    let message =
                        format!("there are two variables, {} and {}", quoted(first), quoted(word));
                    return Err(self.fault(argument, Error::NotPolynomial(message)));
                }
            }
            _ => {
                return Err(self.malformed(
                    argument,
                    format!("the argument {} is not understood", quoted(argument)),
                ));
            }
        }
        Ok(())
    }

    /// The values of a list that [`Self::unwrapped`] has found.
    pub(in crate::formats::input) fn wrapped_values(
        &mut self,
        found: Unwrapped<'a>,
        for_points: bool,
    ) -> Result<Values, Fault> {
        let values = match bracketed(found.body) {
            _ if found.is_bare => self.flat_list(found.body)?,
            Some(list) => self.bracketed_values(list, for_points)?,
            None => return Err(self.malformed(found.body, "expected a list in brackets")),
        };
        if found.is_truncated
            && !values.numbers.iter().all(|number| number.to_saturated_integer().is_some())
        {
            return Err(self.malformed(
                found.body,
                "`dtype` would round these numbers to integers: leave it out",
            ));
        }
        let conjugates =
            found.is_conjugated ^ (!found.is_bare && without_transposition(found.body).1);
        let values = if conjugates { self.conjugated(values, found.body)? } else { values };
        let domain = self.domain(&found)?;
        let implied = found.basis.map(|basis| Box::new(ImpliedBasis { basis, domain }));
        Ok(Values { order: found.order.or(values.order), implied, ..values })
    }

    /// The interval that numpy's map from the domain onto the window takes to [−1, 1].
    fn domain(&mut self, found: &Unwrapped<'a>) -> Result<Option<[Number; 2]>, Fault> {
        let Some(place) = found.domain.or(found.window) else { return Ok(None) };
        let usual = [if matches!(found.basis, Some(Basis::Laguerre)) { 0 } else { -1 }, 1]
            .map(Number::from);
        let mut interval = |text: Option<&'a str>| {
            let Some(text) = text else { return Ok(usual.clone()) };
            let inside = text[1..].strip_suffix([']', ')']).unwrap_or(text);
            let ends = self.flat_list(inside)?.numbers;
            <[Number; 2]>::try_from(ends)
                .map_err(|_| self.malformed(text, "an interval has two ends"))
        };
        let ([a, b], [c, d]) = (interval(found.domain)?, interval(found.window)?);
        let preimages = || {
            let stretch = b.plus(&a.neg())?.over(&d.plus(&c.neg())?)?;
            let preimage = |t: i32| a.plus(&Number::from(t).plus(&c.neg())?.times(&stretch)?);
            let [start, end] = [preimage(-1)?, preimage(1)?];
            let is_usual =
                start.plus(&Number::ONE)?.is_zero() && end.plus(&Number::ONE.neg())?.is_zero();
            Ok((!is_usual).then_some([start, end]))
        };
        preimages().map_err(|error| self.fault(place, error))
    }
}
