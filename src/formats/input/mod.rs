//! Reading polynomials and points from the files that people have.

mod answer;
#[cfg(feature = "npy")]
mod array;
mod basis;
mod brackets;
mod ccl;
mod cell;
mod columns;
mod comments;
pub(super) mod csv;
mod equation;
mod heading;
pub(super) mod json;
mod list;
mod matrix;
mod order;
mod pasted;
mod pol;
mod polynomial;
pub(super) mod powers;
mod reader;
mod rows;
mod table;
pub(super) mod text;

pub(super) use cell::bare;
pub use columns::Column;
pub use equation::Equation;
pub(super) use order::{lacks_order, stated_order};
pub use reader::{DecimalMark, InputFormat, Reader, Reading};
pub(super) use table::Separator;
pub(super) use text::decode;

use crate::runtime::error::{Error, Fault};

/// One reading of one text.
struct Source<'a> {
    /// The text, with its comments blanked. Every slice that the readers pass around lies in it.
    text: &'a str,
    /// The text with its comments, byte for byte in the same places.
    original: &'a str,
    options: &'a Reader,
    warnings: Vec<String>,
}

impl Source<'_> {
    /// Where `part`, a slice of the text, begins.
    fn offset(&self, part: &str) -> usize {
        part.as_ptr().addr() - self.text.as_ptr().addr()
    }

    fn fault(&self, part: &str, cause: Error) -> Fault {
        cause.at(self.offset(part))
    }

    fn malformed(&self, part: &str, message: impl Into<String>) -> Fault {
        self.fault(part, Error::Malformed(message.into()))
    }

    fn ambiguous(&self, part: &str, message: impl Into<String>) -> Fault {
        self.fault(part, Error::Ambiguous(message.into()))
    }

    fn warn(&mut self, part: &str, message: &str) {
        let line = self.text[..self.offset(part)].matches('\n').count() + 1;
        self.warnings.push(format!("line {line}: {message}"));
    }
}
