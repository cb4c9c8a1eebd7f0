//! The two headers of a `.pol` file.

use crate::formats::input::{Column, Source};
use crate::runtime::error::{Fault, Limit, quoted};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Basis {
    Monomial,
    Chebyshev,
    Secular,
    /// The legacy "user" polynomial.
    Mandelbrot,
}

pub(super) struct Header<'a> {
    pub basis: Basis,
    pub degree: usize,
    pub is_sparse: bool,
    pub is_complex: bool,
    /// Whether a rational is two tokens, as under the legacy `q`.
    pub splits_fractions: bool,
    /// The number of terms that a legacy sparse file claims.
    pub term_count: Option<usize>,
    /// The digits that the values are accurate to; 0 if they are exact.
    pub precision: usize,
    pub body: &'a str,
}

/// Keys that exclude each other; the first of each group is the default.
const KEYS: [&[&str]; 4] = [
    &["monomial", "chebyshev", "secular"],
    &["dense", "sparse"],
    &["complex", "real"],
    &["floatingpoint", "integer", "rational"],
];

fn find_key(key: &str) -> Option<(usize, usize)> {
    KEYS.iter().enumerate().find_map(|(group, keys)| {
        Some((group, keys.iter().position(|known| known.eq_ignore_ascii_case(key))?))
    })
}

fn is_legacy_code(token: &str) -> bool {
    matches!(token.as_bytes(), [b'd' | b's' | b'u', b'r' | b'c', b'i' | b'q' | b'f'])
}

/// Whether a text without comments starts as a `.pol` file does.
pub(in crate::formats::input) fn is_pol(text: &str) -> bool {
    const HEADER_BYTES: usize = 1 << 10;
    let text = text.trim_start();
    let top = &text[..text.floor_char_boundary(HEADER_BYTES)];
    let mut statements =
        top.split_inclusive(';').filter_map(|statement| statement.strip_suffix(';')).map(str::trim);
    let sets_degree = |statement: &str| {
        statement
            .split_once('=')
            .is_some_and(|(key, _)| key.trim_end().to_ascii_lowercase().ends_with("degree"))
    };
    // `real;imag` heads a table.
    let is_heading = top.split([';', '\n']).nth(1).is_some_and(|name| {
        name.trim().parse::<Column>().is_ok_and(|column| column != Column::Value)
    });
    top.split_ascii_whitespace().next().is_some_and(is_legacy_code)
        || (statements.clone().next().and_then(find_key).is_some() && !is_heading)
        || statements.any(sets_degree)
}

impl<'a> Source<'a> {
    pub(super) fn header(&self) -> Result<Header<'a>, Fault> {
        match memchr::memrchr(b';', self.text.as_bytes()) {
            Some(end) => self.modern_header(&self.text[..end], &self.text[end + 1..]),
            None => self.legacy_header(),
        }
    }

    fn modern_header(&self, statements: &str, body: &'a str) -> Result<Header<'a>, Fault> {
        let (mut chosen, mut degree, mut precision) = ([None; KEYS.len()], None, None);
        for statement in
            statements.split(';').map(str::trim).filter(|statement| !statement.is_empty())
        {
            let setting = statement
                .split_once('=')
                .map(|(key, value)| (key.trim().to_ascii_lowercase(), value.trim()));
            let (slot, value) = match (
                setting.as_ref().map(|(key, value)| (key.as_str(), *value)),
                find_key(statement),
            ) {
                (Some(("degree", value)), _) => (&mut degree, self.degree(value)?),
                (Some(("precision", value)), _) => (&mut precision, self.precision(value)?),
                (_, Some((group, choice))) => (&mut chosen[group], choice),
                _ => {
                    return Err(self.malformed(
                        statement,
                        format!("{} is not a key of a `.pol` header", quoted(statement)),
                    ));
                }
            };
            if slot.replace(value).is_some_and(|earlier| earlier != value) {
                return Err(self.malformed(
                    statement,
                    format!("{} contradicts an earlier key", quoted(statement)),
                ));
            }
        }
        let [basis, layout, field, _] = chosen.map(|choice| choice.unwrap_or(0));
        let basis = [Basis::Monomial, Basis::Chebyshev, Basis::Secular][basis];
        Ok(Header {
            basis,
            degree: degree.ok_or_else(|| {
                self.malformed(statements.trim_start(), "the header lacks `Degree=n;`")
            })?,
            is_sparse: layout == 1 && basis != Basis::Secular,
            is_complex: field == 0,
            splits_fractions: false,
            term_count: None,
            precision: precision.unwrap_or(0),
            body,
        })
    }

    fn legacy_header(&self) -> Result<Header<'a>, Fault> {
        let mut body = self.text;
        let mut token = || {
            let rest = body.trim_ascii_start();
            let token;
            (token, body) =
                rest.split_at(rest.find(|c: char| c.is_ascii_whitespace()).unwrap_or(rest.len()));
            token
        };
        let code = token();
        if !is_legacy_code(code) {
            return Err(self.malformed(
                code,
                "a `.pol` file starts with keys such as `Degree=2;`, or with a code such as `dri`",
            ));
        }
        let (precision, degree) = (self.precision(token())?, self.degree(token())?);
        let is_sparse = code.starts_with('s');
        Ok(Header {
            basis: if code.starts_with('u') { Basis::Mandelbrot } else { Basis::Monomial },
            degree,
            is_sparse,
            is_complex: code.contains('c'),
            splits_fractions: code.ends_with('q'),
            term_count: is_sparse
                .then(|| self.count(token(), "the number of terms"))
                .transpose()?,
            precision,
            body,
        })
    }

    /// A whole number that is not negative, held to `usize::MAX`.
    pub(super) fn count(&self, token: &str, what: &str) -> Result<usize, Fault> {
        let digits = token.strip_prefix('+').unwrap_or(token);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            let found = if token.is_empty() { "nothing".into() } else { quoted(token) };
            return Err(self
                .malformed(token, format!("expected {what}, a whole number, but found {found}")));
        }
        Ok(digits.parse().unwrap_or(usize::MAX))
    }

    fn degree(&self, token: &str) -> Result<usize, Fault> {
        match self.count(token, "the degree")? {
            0 => Err(self.malformed(token, "the degree must be at least 1")),
            degree => Limit::Degree
                .require(degree <= Limit::DEGREE)
                .map(|()| degree)
                .map_err(|error| self.fault(token, error)),
        }
    }

    fn precision(&self, token: &str) -> Result<usize, Fault> {
        let digits = self.count(token, "the precision")?;
        Limit::Digits
            .require(digits <= Limit::DIGITS)
            .map(|()| digits)
            .map_err(|error| self.fault(token, error))
    }
}
