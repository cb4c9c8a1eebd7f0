//! Reading a square matrix: a table, lists in brackets, an `.npy` file or Matrix Market.

mod market;
mod rows;

use super::comments::Comments;
use super::polynomial::blurred;
use super::text::decode;
use super::{Reader, Reading};
use crate::matrix::Matrix;
use crate::poly::Polynomial;
use crate::runtime::error::Error;
use crate::solve::RationalFunction;

pub(super) use market::is_matrix_market;

impl Reader {
    /// Reads a square matrix: a table such as a CSV file, nested lists, MATLAB's `[1 2; 3 4]`, an
    /// `.npy` file with two dimensions, or Matrix Market. Entries are written as coefficients are.
    ///
    /// ```
    /// use ballroots::Polynomial;
    /// use ballroots::formats::Reader;
    ///
    /// let a = Reader::new().read_matrix(b"[0 1; -2 0.5+/-0.001]")?.value;
    /// assert_eq!(Polynomial::from_matrix(a)?.degree(), 2);
    /// # Ok::<(), ballroots::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Reader::read`], if the matrix is not square, and if an option for coefficients is set.
    pub fn read_matrix(&self, bytes: &[u8]) -> Result<Reading<Matrix>, Error> {
        self.refuse_options_of_lists()?;
        let reading = self.exact_matrix(bytes)?;
        Ok(Reading { value: self.with_input_digits(reading.value)?, ..reading })
    }

    /// The `matrix` with each entry a ball, if [input digits](Reader::input_digits) are set.
    ///
    /// # Errors
    /// If there are too many of those.
    pub fn with_input_digits(&self, matrix: Matrix) -> Result<Matrix, Error> {
        let Some(digits @ 1..) = self.input_digits else { return Ok(matrix) };
        let balls =
            matrix.entries().map(|(i, j, x)| Ok((i, j, blurred(x.clone(), digits as usize)?)));
        Matrix::from_entries(matrix.order(), balls.collect::<Result<Vec<_>, Error>>()?)
    }

    /// The characteristic polynomial of the matrix in a file that can only be one.
    pub(super) fn read_determinant(
        &self,
        bytes: &[u8],
    ) -> Result<Reading<RationalFunction>, Error> {
        let Reading { value, description, warnings } = self.read_matrix(bytes)?;
        Ok(Reading { value: Polynomial::from_matrix(value)?.into(), description, warnings })
    }

    /// Whether the file is named as Matrix Market files are.
    pub(super) fn names_matrix_market(&self) -> bool {
        self.extension.as_deref() == Some("mtx")
    }

    fn exact_matrix(&self, bytes: &[u8]) -> Result<Reading<Matrix>, Error> {
        #[cfg(feature = "npy")]
        if bytes.starts_with(crate::formats::npy::MAGIC) {
            let value = crate::formats::npy::matrix(bytes)?;
            return Ok(Reading { value, description: "an array".into(), warnings: Vec::new() });
        }
        let text = decode(bytes)?;
        if is_matrix_market(&text) || self.names_matrix_market() {
            return self.run(&text, &text, |source| source.matrix_market());
        }
        self.run(&Comments::List.blank(&text), &text, |source| source.matrix_rows())
    }

    fn refuse_options_of_lists(&self) -> Result<(), Error> {
        let options = [
            ("order", self.order.is_some()),
            ("basis", self.basis.is_some()),
            ("domain", self.domain.is_some()),
            ("columns", self.columns.is_some()),
            ("input-format", self.format.is_some()),
        ];
        match options.iter().find(|option| option.1) {
            Some((name, _)) => {
                Err(Error::Malformed(format!("`--{name}` does not apply to a matrix")))
            }
            None => Ok(()),
        }
    }
}
