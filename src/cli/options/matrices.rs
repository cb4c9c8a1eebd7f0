//! The options that make the input a matrix, or ask for its poles.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use super::Input;
use crate::cli::exit::{Failure, note};
use crate::cli::limits::in_memory;
use crate::formats::{Reader, Reading};
use crate::{Matrix, Polynomial, RationalFunction};

#[derive(Args)]
pub struct Matrices {
    /// Read a square matrix A, and ask about its eigenvalues; Matrix Market is always a matrix
    #[arg(long)]
    matrix: bool,

    /// Ask about the roots of det(xB - A), with B in a file or in brackets; it implies --matrix
    #[arg(long, value_name = "B", value_hint = ValueHint::FilePath)]
    pencil: Option<PathBuf>,

    /// Ask about the roots of det(A + xB + x^2 C + ...); it implies --matrix
    #[arg(long, value_name = "B", num_args = 1.., value_hint = ValueHint::FilePath, conflicts_with = "pencil")]
    matrix_polynomial: Vec<PathBuf>,

    /// Ask about the poles of a rational function, in place of its zeros
    #[arg(long, conflicts_with_all = ["matrix", "pencil", "matrix_polynomial"])]
    pub poles: bool,
}

impl Matrices {
    pub fn are_asked_for(&self) -> bool {
        self.matrix || self.pencil.is_some() || !self.matrix_polynomial.is_empty()
    }

    /// Refuses these options for a batch, whose rows are polynomials.
    pub fn refuse_for_batch(&self) -> Result<(), Failure> {
        match self.poles || self.are_asked_for() {
            true => Err(Failure::new(
                "a batch holds polynomials, so it goes with neither --matrix nor --poles",
            )),
            false => Ok(()),
        }
    }

    /// The determinant of the input and the other matrices.
    pub(super) fn read(&self, input: &Input) -> Result<Reading<RationalFunction>, Failure> {
        let bytes = input.bytes()?;
        let reading =
            in_memory(|| input.reader().read_matrix(&bytes)).map_err(|e| input.failure(&e))?;
        let others = self.pencil.iter().chain(&self.matrix_polynomial);
        let mut others = others.map(|path| other(input, path)).collect::<Result<Vec<_>, _>>()?;
        let determinant = |a: Matrix| match self.pencil {
            _ if others.is_empty() => Polynomial::from_matrix(a),
            Some(_) => Polynomial::from_pencil(a, others.remove(0)),
            None => Polynomial::from_matrix_polynomial([a].into_iter().chain(others)),
        };
        let Reading { value, description, warnings } = reading;
        Ok(Reading { value: in_memory(|| determinant(value))?.into(), description, warnings })
    }
}

/// The matrix in the file of this name, or else in the name itself if that is in brackets.
fn other(input: &Input, path: &Path) -> Result<Matrix, Failure> {
    let name = path.to_string_lossy();
    let (bytes, reader): (_, Reader) = match name.starts_with(['[', '{']) && !path.exists() {
        true => (name.as_bytes().to_vec(), input.list_reader()),
        false => (input.second_file(path)?, input.list_reader().file_name(path)),
    };
    let reading = in_memory(|| reader.read_matrix(&bytes)).map_err(|e| Failure::about(&name, e))?;
    reading.warnings.iter().for_each(|warning| note(format_args!("warning: {name}: {warning}")));
    Ok(reading.value)
}
