//! msolve's `.ms`: the variables, the characteristic of the field, and the polynomials.

use crate::formats::input::Source;
use crate::parser::has_variable;
use crate::runtime::error::{Error, Fault};

impl<'a> Source<'a> {
    /// The variable and the expression, if the text is such a file.
    pub(in crate::formats::input) fn msolve(&self) -> Result<Option<(&'a str, &'a str)>, Fault> {
        let mut lines = self.text.lines().map(str::trim).filter(|line| !line.is_empty());
        let [Some(names), Some(characteristic), Some(first)] = [(); 3].map(|()| lines.next())
        else {
            return Ok(None);
        };
        let is_name = |name: &str| {
            name.starts_with(char::is_alphabetic)
                && name.chars().all(|c| c.is_alphanumeric() || c == '_')
        };
        let names = names.trim_end_matches([',', ' ']);
        let variables = || names.split(',').map(str::trim);
        let is_used = || {
            first
                .split(|c: char| !c.is_alphanumeric() && c != '_')
                .take(64)
                .any(|word| names.contains(word) && is_name(word))
        };
        let is_ms = variables().all(is_name)
            && characteristic.bytes().all(|byte| byte.is_ascii_digit())
            && (self.options.extension.as_deref() == Some("ms")
                || (has_variable(first) && is_used()));
        if !is_ms {
            return Ok(None);
        }
        if variables().nth(1).is_some() {
            return Err(self.fault(
                names,
                Error::NotPolynomial("this `.ms` file has several variables".into()),
            ));
        }
        if characteristic.bytes().any(|byte| byte != b'0') {
            return Err(self.malformed(characteristic, super::FINITE_FIELD));
        }
        let body = self.text[self.offset(first)..].trim_end().trim_end_matches(',');
        match body.find(',') {
            Some(comma) => {
                Err(self.malformed(&body[comma..], "this `.ms` file has several polynomials"))
            }
            None => Ok(Some((names, body))),
        }
    }
}
