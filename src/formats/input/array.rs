//! Polynomials and points from the numbers of an `.npy` file.

use super::order::in_words;
use super::{Reader, Reading};
use crate::formats::npy;
use crate::number::Number;
use crate::poly::{Order, Polynomial};
use crate::runtime::error::Error;
use crate::solve::Rows;

impl Reader {
    /// Whether a file that starts with these bytes is an `.npy` file with two dimensions, and so a
    /// [batch](crate::formats::BatchStream). The header has to be among them.
    pub fn is_array_of_rows(start: &[u8]) -> bool {
        start.starts_with(npy::MAGIC) && npy::dimensions(start) == Ok(2)
    }

    /// The order, if the options settle it and take a list of doubles as exact.
    pub(crate) fn order_of_exact_list(&self) -> Option<Order> {
        self.order_of_bare_list().filter(|_| self.input_digits.unwrap_or(0) == 0)
    }

    /// The `rows` in the basis and on the domain of the options.
    pub(crate) fn in_basis<'a>(&'a self, rows: Rows<'a>) -> Rows<'a> {
        self.domain.iter().fold(self.basis.iter().fold(rows, Rows::in_basis), Rows::on_domain)
    }

    pub(super) fn read_array(&self, file: &[u8]) -> Result<Reading<Polynomial>, Error> {
        let order = self.order_of_bare_list().map_or("the same in either order", in_words);
        let description = format!("an array, {order}{}", self.basis_in_words());
        Ok(reading(self.read_numbers(npy::single_row(file)?)?, &description))
    }

    pub(super) fn read_array_of_points(file: &[u8]) -> Result<Reading<Vec<Number>>, Error> {
        Ok(reading(npy::points(file)?, "an array of points"))
    }
}

fn reading<T>(value: T, description: &str) -> Reading<T> {
    Reading { value, description: description.into(), warnings: Vec::new() }
}
