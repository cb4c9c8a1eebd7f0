//! Splits an expression into tokens, typographic signs included.

use crate::number::{Hexadecimal, Literal};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Literal(Literal<'a>),
    Hexadecimal(Hexadecimal<'a>),
    Name(&'a str),
    /// A power in raised digits, as in `x³`.
    Superscript(i64),
    Plus,
    Minus,
    PlusMinus,
    Times,
    Over,
    Caret,
    Equals,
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
const SYMBOLS: [(&str, Token); 31] = [
    ("+/-", Token::PlusMinus),
    ("+", Token::Plus),
    ("-", Token::Minus),
    ("**", Token::Caret),
    ("*", Token::Times),
    ("^", Token::Caret),
    ("/", Token::Over),
    ("(", Token::Open(')')),
    (")", Token::Close(')')),
    ("[", Token::Open(']')),
    ("]", Token::Close(']')),
    ("{", Token::Open('}')),
    ("}", Token::Close('}')),
    (",", Token::Comma),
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
    ("#1", Token::Name("#")),
    ("#", Token::Name("#")),
    ("&", Token::Ampersand),
    ("∞", Token::Name("inf")),
];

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

    /// Moves on, and returns the token that is left behind.
    pub fn advance(&mut self) -> Token<'a> {
        let rest = self.text[self.end..].trim_start();
        self.offset = self.text.len() - rest.len();
        self.gap = &self.text[self.end..self.offset];
        let (token, length) = first_token(rest);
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
    if first == 'π' {
        return (Token::Name("pi"), first.len_utf8());
    }
    if first.is_alphabetic() {
        let length = text
            .find(|c: char| !(c.is_alphabetic() || c.is_ascii_digit() || c == '_'))
            .unwrap_or(text.len());
        return (Token::Name(&text[..length]), length);
    }
    if let Some((symbol, token)) = SYMBOLS.iter().find(|(symbol, _)| text.starts_with(symbol)) {
        return (*token, symbol.len());
    }
    superscript(text).unwrap_or((Token::Unknown, first.len_utf8()))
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
