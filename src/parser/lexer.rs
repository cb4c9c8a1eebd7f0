//! Splits an expression into tokens, in the spellings of typography, LaTeX and other systems.

use crate::number::{Hexadecimal, Literal};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Literal(Literal<'a>),
    Hexadecimal(Hexadecimal<'a>),
    Name(&'a str),
    /// A power in raised digits, as in `x³`.
    Superscript(i64),
    /// What follows the digits in Mathematica's ``1.5`20*^-3`` and in Sage's `1.5?e-3`, whose last
    /// digit is doubtful.
    Suffix {
        is_doubtful: bool,
        exponent: i64,
    },
    Plus,
    Minus,
    PlusMinus,
    Times,
    Over,
    Caret,
    /// `!` directly after a number or a bracket.
    Factorial,
    Equals,
    /// `:=` or `<-`.
    Assign,
    Arrow,
    Radical,
    /// LaTeX's `\frac`.
    Frac,
    Quote,
    Ellipsis,
    Comma,
    /// The end of a function of Mathematica's, whose variable is `#`.
    Ampersand,
    /// An opening bracket, with the bracket that closes it.
    Open(char),
    Close(char),
    Unknown,
    End,
}

/// Longer spellings come before those that they start with.
const SYMBOLS: &[(&str, Token)] = &[
    ("+/-", Token::PlusMinus),
    ("+", Token::Plus),
    ("->", Token::Arrow),
    ("-", Token::Minus),
    ("**", Token::Caret),
    ("*", Token::Times),
    ("^", Token::Caret),
    ("//", Token::Over),
    ("/", Token::Over),
    ("(", Token::Open(')')),
    (")", Token::Close(')')),
    ("[", Token::Open(']')),
    ("]", Token::Close(']')),
    ("{", Token::Open('}')),
    ("}", Token::Close('}')),
    (",", Token::Comma),
    ("&=", Token::Equals),
    ("==", Token::Equals),
    ("=", Token::Equals),
    (".*", Token::Times),
    (".^", Token::Caret),
    ("./", Token::Over),
    ("±", Token::PlusMinus),
    ("−", Token::Minus),
    ("–", Token::Minus),
    ("×", Token::Times),
    ("·", Token::Times),
    ("⋅", Token::Times),
    ("∗", Token::Times),
    ("÷", Token::Over),
    ("##", Token::Unknown),
    ("#1", Token::Name("#")),
    ("#", Token::Name("#")),
    ("&", Token::Ampersand),
    (":=", Token::Assign),
    ("<-", Token::Assign),
    ("√", Token::Radical),
    ("'", Token::Quote),
    ("\"", Token::Quote),
    ("...", Token::Ellipsis),
    ("…", Token::Ellipsis),
    ("⋯", Token::Ellipsis),
    ("<<", Token::Ellipsis),
    ("∞", Token::Name("inf")),
];

/// The constants and variables that Scilab and Maxima write with `%`, and their usual names.
const PERCENT_NAMES: [(&str, &str); 5] =
    [("i", "i"), ("pi", "pi"), ("e", "ℯ"), ("s", "s"), ("z", "z")];

/// LaTeX's commands. Any other is a name, as `\pi` and `\lambda` are.
const COMMANDS: [(&[&str], Token); 8] = [
    (&["mapsto"], Token::Arrow),
    (&["frac", "dfrac", "tfrac"], Token::Frac),
    (&["sqrt"], Token::Radical),
    (&["cdot", "times", "ast"], Token::Times),
    (&["div"], Token::Over),
    (&["pm"], Token::PlusMinus),
    (&["dots", "ldots", "cdots"], Token::Ellipsis),
    (&["infty"], Token::Name("inf")),
];

/// Commands that only concern the layout.
const LAYOUT: [&str; 10] =
    ["left", "right", "big", "Big", "bigl", "bigr", "Bigl", "Bigr", "quad", "displaystyle"];

/// PARI prints at least so many digits before the space in `1.0… E-5`. After fewer, `E` is a name.
const PARI_DIGITS: usize = 19;

/// Python's modules, as in `np.pi`.
const MODULES: [&str; 8] = ["np", "numpy", "math", "cmath", "sp", "sympy", "mp", "mpmath"];

/// A cursor that has always read one token ahead.
#[derive(Clone)]
pub(super) struct Lexer<'a> {
    text: &'a str,
    pub token: Token<'a>,
    /// The byte at which the token starts.
    pub offset: usize,
    end: usize,
    /// The white space before the token.
    pub gap: &'a str,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut lexer = Self { text, token: Token::End, offset: 0, end: 0, gap: "" };
        lexer.advance();
        lexer
    }

    /// The token as it is written.
    pub fn spelling(&self) -> &'a str {
        &self.text[self.offset..self.end]
    }

    /// Whether digits touch the token on both sides.
    pub fn is_between_digits(&self) -> bool {
        let is_digit = |c: char| c.is_ascii_digit();
        self.text[..self.offset].ends_with(is_digit) && self.text[self.end..].starts_with(is_digit)
    }

    /// Moves on, and returns the token that is left behind.
    pub fn advance(&mut self) -> Token<'a> {
        let rest = without_space(&self.text[self.end..]);
        let has_many_digits = matches!(self.token, Token::Literal(_))
            && self.spelling().len() >= PARI_DIGITS
            && self.spelling().contains('.');
        self.offset = self.text.len() - rest.len();
        self.gap = &self.text[self.end..self.offset];
        let follows_digits = matches!(self.token, Token::Literal(_)) && self.gap.is_empty();
        let suffix = match () {
            // `n!!` is the double factorial, and `!=` is a comparison.
            () if self.gap.is_empty()
                && matches!(self.token, Token::Literal(_) | Token::Close(_))
                && rest.strip_prefix('!').is_some_and(|after| !after.starts_with(['!', '='])) =>
            {
                Some((Token::Factorial, 1))
            }
            () if follows_digits => suffix(rest),
            () if has_many_digits && self.gap == " " => {
                rest.strip_prefix('E').and_then(exponent).map(|(exponent, after)| {
                    (Token::Suffix { is_doubtful: false, exponent }, rest.len() - after.len())
                })
            }
            () => None,
        };
        let (token, length) = suffix.unwrap_or_else(|| first_token(rest));
        self.end = self.offset + length;
        std::mem::replace(&mut self.token, token)
    }

    /// Moves past the token if it is `wanted`.
    pub fn take(&mut self, wanted: Token) -> bool {
        let found = self.token == wanted;
        if found {
            self.advance();
        }
        found
    }
}

fn first_token(text: &str) -> (Token<'_>, usize) {
    let Some(first) = text.chars().next() else { return (Token::End, 0) };
    if let Some(literal) = Hexadecimal::scan(text) {
        return (Token::Hexadecimal(literal), literal.length);
    }
    if let Some(literal) = Literal::scan(text.as_bytes()) {
        return (Token::Literal(literal), literal.length);
    }
    if matches!(first, 'π' | 'ⅈ') {
        return (Token::Name(if first == 'π' { "pi" } else { "i" }), first.len_utf8());
    }
    if first.is_alphabetic() || first == '_' {
        return name(text);
    }
    if let Some((name, length)) = percent_name(text) {
        return (Token::Name(name), length);
    }
    if let Some((token, rest)) = text.strip_prefix('\\').and_then(command) {
        return (token, text.len() - rest.len());
    }
    if let Some((symbol, token)) = SYMBOLS.iter().find(|(symbol, _)| text.starts_with(symbol)) {
        return (*token, symbol.len());
    }
    superscript(text).unwrap_or((Token::Unknown, first.len_utf8()))
}

/// The usual name of a `%i` or `%pi` at the start of `text`, and its length as written.
pub(crate) fn percent_name(text: &str) -> Option<(&'static str, usize)> {
    let (_, length) = name(text.strip_prefix('%')?);
    let known = PERCENT_NAMES.iter().find(|(word, _)| *word == &text[1..][..length])?;
    Some((known.1, length + 1))
}

fn name(text: &str) -> (Token<'_>, usize) {
    let is_in_name = |c: char| c.is_alphabetic() || matches!(c, '0'..='9' | '_' | '₀'..='₉');
    let end = |text: &str| text.find(|c| !is_in_name(c)).unwrap_or(text.len());
    let (word, rest) = text.split_at(end(text));
    match rest.as_bytes() {
        [b'.', next, ..] if next.is_ascii_alphabetic() && MODULES.contains(&word) => {
            let member = &rest[1..][..end(&rest[1..])];
            (Token::Name(member), word.len() + 1 + member.len())
        }
        // An index, as in `x_{1}`.
        [b'{', ..] if word.ends_with('_') && rest[1 + end(&rest[1..])..].starts_with('}') => {
            let length = word.len() + end(&rest[1..]) + 2;
            (Token::Name(&text[..length]), length)
        }
        _ => (Token::Name(word), word.len()),
    }
}

/// The letters that `text` starts with, and the rest.
fn letters(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_alphabetic).count())
}

/// The token after a backslash, and the text after that.
fn command(text: &str) -> Option<(Token<'_>, &str)> {
    fn enclosed(text: &str, open: char, close: char) -> Option<(Token<'_>, &str)> {
        let (word, rest) = letters(text.strip_prefix(open)?);
        Some((Token::Name(word), rest.strip_prefix(close).filter(|_| !word.is_empty())?))
    }
    match letters(text) {
        // Mathematica's `\[Lambda]`.
        ("", rest) => enclosed(rest, '[', ']'),
        ("mathrm" | "operatorname" | "text", rest) => enclosed(rest, '{', '}'),
        (word, rest) => {
            let known = COMMANDS.iter().find(|(names, _)| names.contains(&word));
            Some((known.map_or(Token::Name(word), |found| found.1), rest))
        }
    }
}

fn without_space(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let Some(command) = text.strip_prefix('\\') else { return text };
        text = match letters(command) {
            (word, rest) if LAYOUT.contains(&word) => rest,
            // A line break, and the mark that aligns the next line.
            ("", rest) if let Some(next) = rest.strip_prefix('\\') => {
                next.trim_start().strip_prefix('&').unwrap_or(next)
            }
            ("", rest) if rest.starts_with([',', ';', ':', '!', ' ', '\r', '\n']) => &rest[1..],
            _ => return text,
        };
    }
}

/// The precision that Mathematica notes after a backquote is passed over: the digits are the number.
fn suffix(text: &str) -> Option<(Token<'_>, usize)> {
    let is_doubtful = text.starts_with('?');
    let rest = match text.strip_prefix('`') {
        Some(mark) => {
            mark.trim_start_matches('`').trim_start_matches(|c| matches!(c, '0'..='9' | '.'))
        }
        None => &text[usize::from(is_doubtful)..],
    };
    let scaled = rest.strip_prefix(if is_doubtful { "e" } else { "*^" }).and_then(exponent);
    let (exponent, rest) = scaled.unwrap_or((0, rest));
    (rest.len() < text.len())
        .then_some((Token::Suffix { is_doubtful, exponent }, text.len() - rest.len()))
}

/// The integer that `text` starts with, and the rest.
fn exponent(text: &str) -> Option<(i64, &str)> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    let after = digits.trim_start_matches(|c: char| c.is_ascii_digit());
    let exponent = text[..text.len() - after.len()].parse::<i32>().unwrap_or(i32::MAX);
    (after.len() < digits.len()).then_some((exponent.into(), after))
}

fn superscript(text: &str) -> Option<(Token<'_>, usize)> {
    let digit = |c: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|raised| raised == c);
    let (sign, digits) = text.strip_prefix('⁻').map_or((1, text), |digits| (-1, digits));
    let rest = digits.trim_start_matches(|c| digit(c).is_some());
    let size = digits
        .chars()
        .map_while(digit)
        .fold(0i64, |size, digit| size.saturating_mul(10).saturating_add(digit as i64));
    (rest.len() < digits.len())
        .then_some((Token::Superscript(sign * size), text.len() - rest.len()))
}
