//! Printing an answer of very many digits within the limits of the run.

use std::io::{self, Write};

use crate::factor::Factorization;
use crate::formats::OutputFormat;
use crate::quadrature::Rule;
use crate::{Error, Radii, Roots, Shortfall, Values};

use crate::cli::limits;
use crate::cli::options::{Output, Solving};

/// An answer that can be shortened to fewer digits.
pub trait Answer {
    fn print(&self, format: OutputFormat, out: &mut dyn Write) -> io::Result<()>;
    fn shorten(&mut self, reason: Shortfall);

    /// Whether it has exact values, which may be long however few digits were asked for.
    fn has_exact_values(&self) -> bool {
        false
    }
}

macro_rules! answers {
    ($($answer:ty { $($more:item)* }),*) => {$(
        impl Answer for $answer {
            fn print(&self, format: OutputFormat, out: &mut dyn Write) -> io::Result<()> {
                self.write(format, out)
            }

            fn shorten(&mut self, reason: Shortfall) {
                *self = self.shortened(self.shortfall().unwrap_or(reason));
            }

            $($more)*
        }
    )*};
}
answers!(
    Roots {
        fn has_exact_values(&self) -> bool {
            (0..self.len()).any(|index| self.exact(index).is_some())
        }
    },
    Values {},
    Radii {},
    Factorization {},
    Rule {}
);

/// Partial fractions as a table.
pub struct Residues<'a>(pub &'a mut Factorization);

impl Answer for Residues<'_> {
    fn print(&self, format: OutputFormat, out: &mut dyn Write) -> io::Result<()> {
        self.0.write_residues(format, out)
    }

    fn shorten(&mut self, reason: Shortfall) {
        self.0.shorten(reason);
    }
}

/// Writes `answer`. A long one is first printed to memory, so that a stop can still shorten it.
pub fn write(
    answer: &mut dyn Answer,
    solving: &Solving,
    output: &Output,
    out: &mut dyn Write,
) -> io::Result<()> {
    if solving.prints_slowly() || answer.has_exact_values() {
        let mut text = Pieces::default();
        match limits::for_printing().interruptible(|| answer.print(output.format(), &mut text)) {
            Ok(_) => return text.0.iter().try_for_each(|piece| out.write_all(piece)),
            Err(Error::Stopped(reason)) => answer.shorten(reason),
            // Text that does not fit in memory is written as it comes.
            Err(_) => {}
        }
    }
    answer.print(output.format(), out)
}

/// Text stored in pieces, so that growing it never copies it.
#[derive(Default)]
struct Pieces(Vec<Vec<u8>>);

impl Write for Pieces {
    fn write(&mut self, piece: &[u8]) -> io::Result<usize> {
        self.0.push(piece.to_vec());
        Ok(piece.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
