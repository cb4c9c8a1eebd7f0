//! The exact determinant det(xB − A), pieced together from its images modulo primes.

use std::f64::consts::LOG2_10;

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use super::fraction::common_multiple;
use super::{ExactPolynomial, Fraction, Gaussian, Lifted, PrimeField, long};
use crate::runtime::error::Error;
use crate::runtime::monitor::{checkpoint, reserve_list};
use crate::runtime::parallel;

/// Each prime is above 2 to this power.
const PRIME_BITS: f64 = PrimeField::BITS as f64 - 1.0;

/// The entries of one row of A and of B that are not zero. Column j of B has the index n + j.
pub(crate) type PencilRow = Vec<(usize, Gaussian)>;

/// What is known of a pencil, which decides how its images are computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Structure {
    /// B is the identity, and A is tridiagonal.
    Tridiagonal,
    /// B is the identity.
    Standard,
    General,
}

/// About how many bits a `row` adds to the coefficients, once its denominators are cleared.
pub(crate) fn row_bits(row: &PencilRow) -> f64 {
    checkpoint(64 * row.len());
    let parts = || row.iter().flat_map(|(_, z)| z.nonzero_parts());
    let exponent = parts().map(Fraction::exponent).min().unwrap_or(0);
    let denominator = parts().fold(UBig::ONE, |all, x| common_multiple(&all, x.denominator()));
    let largest = parts().map(Fraction::rough_log2).reduce(f64::max).unwrap_or(0.0);
    let scale = denominator.bit_len() as f64 - exponent as f64 * LOG2_10;
    (largest + scale).max(1.0) + 0.5 * (row.len().max(1) as f64).log2()
}

/// About the nanoseconds that [`determinant`] takes for coefficients of so many `bits`.
pub(crate) fn determinant_cost(order: usize, bits: f64, structure: Structure, real: bool) -> f64 {
    let n = order as f64;
    let image = match structure {
        Structure::Tridiagonal => 2.0 * n * n,
        Structure::Standard => n * n * (0.6 * n + 30.0),
        Structure::General => n * n * (3.0 * n + 60.0),
    };
    let lifting = n * (400.0 + bits / 8.0);
    (bits / PRIME_BITS).ceil() * (image * if real { 1.0 } else { 2.0 } + lifting + 5000.0)
}

/// The coefficients of det(xB − A), from the constant term to that of xⁿ.
///
/// Each row is multiplied by its common denominator, which makes the coefficients Gaussian
/// integers. On the circle |x| = 1, Hadamard's inequality bounds the determinant by the product of
/// ‖aᵢ‖ + ‖bᵢ‖ ≤ √(2(‖aᵢ‖² + ‖bᵢ‖²)) over the rows, and by Cauchy's estimate that bounds each
/// coefficient. So the residues modulo primes whose product is above twice the bound determine them.
pub(crate) fn determinant(
    rows: impl Iterator<Item = PencilRow>,
    structure: Structure,
) -> Result<Vec<Gaussian>, Error> {
    let (mut cleared, mut denominator, mut exponent) = (Vec::new(), IBig::ONE, 0);
    for row in rows {
        let (integers, tens) = ExactPolynomial::from_terms(row.iter().map(|x| &x.1).enumerate())?;
        let ([re, im], bottom) = integers.into_parts();
        (denominator, exponent) = (long::product(&denominator, bottom.as_ibig()), exponent + tens);
        cleared.push(IntegerRow { columns: row.iter().map(|x| x.0).collect(), re, im });
    }
    let (order, is_real) = (cleared.len(), cleared.iter().all(|row| row.im.is_empty()));
    let bits = 2 + cleared.iter().map(IntegerRow::twice_log_bound).sum::<usize>().div_ceil(2);
    let images = |field: &PrimeField| {
        let image = field.determinant(&cleared, structure)?;
        if is_real {
            return Some([image, Vec::new()]);
        }
        let conjugate = field.conj().determinant(&cleared, structure)?;
        let half = field.recip(field.residue(2));
        let im = field.sum(&conjugate, &field.negated(&image));
        Some([
            field.scaled(&field.sum(&image, &conjugate), half),
            field.scaled(&im, field.mul(half, field.i())),
        ])
    };

    let (mut lifted, mut fields) = (Lifted::new(order + 1), PrimeField::all());
    let mut missing = (bits as f64 / PRIME_BITS).ceil() as usize;
    while missing > 0 {
        let wave: Vec<_> =
            fields.by_ref().take(missing.min(4 * parallel::thread_count())).collect();
        if wave.is_empty() {
            return Err(Error::Limit(crate::runtime::error::Limit::Digits));
        }
        for (field, image) in wave.iter().zip(parallel::map(&wave, images)) {
            if let Some([re, im]) = image {
                lifted.absorb(field, &re, &im);
                missing -= 1;
            }
        }
    }
    let (parts, denominator) = (lifted.polynomial().into_parts().0, denominator.into_parts().1);
    let fraction = |part: &[IBig], power: usize| {
        Fraction::new(part.get(power).cloned().unwrap_or_default(), denominator.clone(), exponent)
    };
    let coefficient = |k| Gaussian { re: fraction(&parts[0], k), im: fraction(&parts[1], k) };
    Ok((0..=order).map(coefficient).collect())
}

/// A row of Gaussian integers. The lists of parts may end early, where the rest is zero.
struct IntegerRow {
    columns: Vec<usize>,
    re: Vec<IBig>,
    im: Vec<IBig>,
}

impl IntegerRow {
    /// At least log₂ of twice the sum of the squared moduli.
    fn twice_log_bound(&self) -> usize {
        1 + self.re.iter().chain(&self.im).map(IBig::sqr).sum::<UBig>().bit_len()
    }

    fn residues<'a>(&'a self, field: &'a PrimeField) -> impl Iterator<Item = (usize, u64)> + 'a {
        checkpoint(32 * self.columns.len());
        self.columns.iter().enumerate().map(|(place, &column)| {
            let part = |list: &[IBig]| list.get(place).map_or(0, |n| field.residue_of_integer(n));
            (column, field.add(part(&self.re), field.mul(field.i(), part(&self.im))))
        })
    }
}

type Square = Vec<Vec<u64>>;

impl PrimeField {
    /// The image of det(xB − A); `None` if a diagonal B is singular modulo this prime.
    fn determinant(&self, rows: &[IntegerRow], structure: Structure) -> Option<Vec<u64>> {
        if structure == Structure::Tridiagonal {
            return Some(self.tridiagonal_determinant(rows));
        }
        let n = rows.len();
        reserve_list::<u64>(4 * n * n);
        let mut joined = vec![vec![0; 2 * n]; n];
        for (row, given) in joined.iter_mut().zip(rows) {
            given.residues(self).for_each(|(column, x)| row[column] = x);
        }
        let (scale, shift) = match structure {
            Structure::General => match self.reduce_to_standard(&mut joined) {
                Some(found) => found,
                None => return Some(Vec::new()),
            },
            _ => {
                let mut scale = self.residue(1);
                for (i, row) in joined.iter_mut().enumerate() {
                    let pivot = Some(row[n + i]).filter(|&pivot| pivot != 0)?;
                    (scale, *row) =
                        (self.mul(scale, pivot), self.scaled(&row[..n], self.recip(pivot)));
                }
                (scale, 0)
            }
        };
        joined.iter_mut().for_each(|row| row.truncate(n));
        Some(self.scaled(&self.characteristic(&self.hessenberg(joined))[shift..], scale))
    }

    /// By the recurrence pᵢ₊₁ = (x bᵢ − aᵢᵢ) pᵢ − aᵢ,ᵢ₋₁ aᵢ₋₁,ᵢ pᵢ₋₁.
    fn tridiagonal_determinant(&self, rows: &[IntegerRow]) -> Vec<u64> {
        let (mut before, mut last, mut above) = (Vec::new(), vec![self.residue(1)], 0);
        for (i, row) in rows.iter().enumerate() {
            checkpoint(3 * i);
            let mut entries = [0; 4];
            for (column, x) in row.residues(self) {
                entries[if column >= rows.len() { 3 } else { column + 1 - i }] = x;
            }
            let [left, diagonal, right, slope] = entries;
            let weights = [slope, self.neg(diagonal), self.neg(self.mul(left, above))];
            before.resize(i + 2, 0);
            let mut lower = 0;
            for (c, &own) in before.iter_mut().zip(last.iter().chain(&[0])) {
                (*c, lower) = (self.inner_product(&weights, &[lower, own, *c]), own);
            }
            (before, last, above) = (last, before, right);
        }
        last
    }

    /// For at most 2¹⁵ terms.
    #[inline]
    fn inner_product(&self, a: &[u64], b: &[u64]) -> u64 {
        self.reduce(a.iter().zip(b).map(|(&x, &y)| u128::from(x) * u128::from(y)).sum())
    }

    /// Turns the rows [A | B] into [C | I]. Returns the s and k for which det(xB − A) is
    /// s · det(xI − C) / xᵏ, or `None` if it is zero.
    ///
    /// Where a column of B has no pivot, the earlier columns clear it, and the column of the pencil is
    /// multiplied by x. That raises the degree of the determinant, which cannot pass n unless it is zero.
    fn reduce_to_standard(&self, rows: &mut Square) -> Option<(u64, usize)> {
        let (n, mut scale, mut shift) = (rows.len(), self.residue(1), 0);
        for k in 0..n {
            let found = loop {
                checkpoint(3 * n * n);
                if let Some(found) = (k..n).find(|&i| rows[i][n + k] != 0) {
                    break found;
                }
                shift += 1;
                (shift <= n).then_some(())?;
                let weights: Vec<u64> = rows[..k].iter().map(|row| row[n + k]).collect();
                for row in rows.iter_mut() {
                    (row[n + k], row[k]) = (self.sub(self.inner_product(row, &weights), row[k]), 0);
                }
            };
            if found != k {
                rows.swap(found, k);
                scale = self.neg(scale);
            }
            scale = self.mul(scale, rows[k][n + k]);
            let pivot_row = self.scaled(&rows[k], self.recip(rows[k][n + k]));
            for row in rows.iter_mut().filter(|row| row[n + k] != 0) {
                let factor = row[n + k];
                for range in [0..n, n + k..2 * n] {
                    for (x, &y) in row[range.clone()].iter_mut().zip(&pivot_row[range]) {
                        *x = self.sub(*x, self.mul(factor, y));
                    }
                }
            }
            rows[k] = pivot_row;
        }
        Some((scale, shift))
    }

    /// The columns of a Hessenberg matrix H that is similar to `a`, each down to its subdiagonal entry.
    ///
    /// It solves AL = LH for a unit lower triangular L, column by column, with the rows and columns
    /// of A exchanged to find pivots. All the work is in inner products, which are reduced once each.
    fn hessenberg(&self, mut a: Square) -> Square {
        let (n, one) = (a.len(), self.residue(1));
        let (mut lower, mut columns) = (vec![Vec::new(); n], Vec::with_capacity(n));
        // Column k of L, from its diagonal down.
        let mut vector: Vec<u64> = (0..n).map(|i| if i == 0 { one } else { 0 }).collect();
        for k in 0..n {
            checkpoint(n * n);
            lower[k..].iter_mut().zip(&vector).for_each(|(row, &x)| row.push(x));
            let (mut column, mut rest) = (Vec::with_capacity(k + 2), Vec::with_capacity(n - k));
            for (i, (row, weights)) in a.iter().zip(&lower).enumerate() {
                let image = self.inner_product(&row[k..], &vector);
                let left = self.sub(image, self.inner_product(weights, &column));
                if i <= k { column.push(left) } else { rest.push(left) }
            }
            if let Some(offset) = rest.iter().position(|&x| x != 0) {
                let (next, found) = (k + 1, k + 1 + offset);
                rest.swap(0, offset);
                lower.swap(next, found);
                a.swap(next, found);
                a.iter_mut().for_each(|row| row.swap(next, found));
                column.push(rest[0]);
                vector = self.scaled(&rest, self.recip(rest[0]));
            } else {
                column.push(0);
                rest.iter_mut().take(1).for_each(|first| *first = one);
                vector = rest;
            }
            columns.push(column);
        }
        columns
    }

    /// det(xI − H), by expanding each leading minor along its last column.
    fn characteristic(&self, columns: &Square) -> Vec<u64> {
        let one = self.residue(1);
        // For each power m, its coefficients in the minors of order m and up.
        let mut by_power = vec![vec![one]];
        for (k, column) in columns.iter().enumerate() {
            checkpoint(k * k / 2);
            let (mut weights, mut chain) = (column[..=k].to_vec(), one);
            for j in (0..k).rev() {
                chain = self.mul(chain, columns[j][j + 1]);
                weights[j] = self.mul(weights[j], chain);
            }
            let mut lower = 0;
            for (power, list) in by_power.iter_mut().enumerate() {
                let next = self.sub(lower, self.inner_product(&weights[power..], list));
                lower = list[k - power];
                list.push(next);
            }
            by_power.push(vec![one]);
        }
        by_power.iter().map(|list| list[list.len() - 1]).collect()
    }
}
