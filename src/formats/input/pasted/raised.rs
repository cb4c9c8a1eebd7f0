//! Polynomials printed with their exponents on the line above, as `numpy.poly1d` and Maple do:
//!
//! ```text
//!    3     2
//! 1 x + 2 x - 5
//! ```

use crate::formats::input::Source;
use crate::parser::has_variable;

fn is_exponents(line: &str) -> bool {
    line.bytes().all(|byte| byte.is_ascii_digit() || byte.is_ascii_whitespace())
}

/// `line` with the exponents of the line `above` it put in, which starts `indent` columns in.
/// `None` if one does not stand just after a letter or a bracket.
fn lowered(above: &str, line: &str, indent: usize) -> Option<String> {
    let mut exponents = above
        .split_ascii_whitespace()
        .map(|digits| (indent + digits.as_ptr().addr() - above.as_ptr().addr(), digits))
        .peekable();
    let mut text = String::new();
    for (next_column, c) in (1..).zip(line.chars()) {
        text.push(c);
        if let Some((_, digits)) = exponents.next_if(|&(column, _)| column == next_column) {
            (c.is_alphabetic() || c == ')').then(|| text.extend(["^", digits, " "]))?;
        }
    }
    exponents.next().is_none().then_some(text)
}

impl Source<'_> {
    /// The text on one line, if it is laid out in this way.
    pub(in crate::formats::input) fn with_lowered_exponents(&self) -> Option<String> {
        let mut lines = self.text.lines().filter(|line| !line.trim().is_empty());
        let first = lines.next().filter(|line| is_exponents(line))?;
        let second = lines.next().filter(|line| has_variable(line))?;
        // Pasting often loses the spaces that the text starts with.
        let lost_indent = || {
            let has_terms = second.contains(" + ") || second.contains(" - ");
            let is_end = |pair: &[char]| pair[0].is_alphabetic() && pair[1] == ' ';
            let column = second.chars().collect::<Vec<_>>().windows(2).position(is_end)?;
            lowered(first, second, column + 1).filter(|_| has_terms && !first.starts_with(' '))
        };
        let mut text = lowered(first, second, 0).or_else(lost_indent)?;
        while let Some(line) = lines.next() {
            let (above, line) = if is_exponents(line) { (line, lines.next()?) } else { ("", line) };
            // A wrapped line goes on with a sign; any other may be a second polynomial.
            let goes_on = ["+ ", "- "].iter().any(|sign| line.trim_start().starts_with(sign))
                || text.trim_end().ends_with(['+', '-']);
            text.push_str(&lowered(above, line, 0).filter(|_| goes_on)?);
        }
        Some(text)
    }
}
