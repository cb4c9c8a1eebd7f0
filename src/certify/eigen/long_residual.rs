//! A narrow disc for one eigenvalue, from the exact residual of a long eigenvector.
//!
//! The [`Basis`] stays that of the first proof, so only the eigenvalues that lack digits cost anything.

use super::long_product::Digits;
use super::{Basis, Eigenpairs, Eigenvalue};
use crate::ball::float::round_up;
use crate::ball::{Disc, Dyadic, Magnitude, Point};
use crate::matrix::{Block, FLOOR, Floats, RoundedPencil, modulus_up, sum_up};
use crate::runtime::monitor::checkpoint;

/// Better guesses for the eigenvalue and the eigenvector in one column of a basis.
pub(crate) struct Pair {
    pub(crate) column: usize,
    pub(crate) value: Point,
    pub(crate) vector: Vec<Point>,
}

/// A scaled pencil with its entries rounded to multiples of a small power of two.
pub(crate) struct LongPencil {
    a: LongMatrix,
    b: Option<LongMatrix>,
    /// At least the maximum norm of W⁻¹B.
    norm: f64,
    shift: i64,
    /// The exponent of the last place of the entries.
    place: i64,
}

struct LongMatrix {
    digits: Digits,
    /// For each row, at least the sum of the errors of its entries.
    errors: Vec<Magnitude>,
}

/// What the residuals of some pairs show.
pub(crate) struct Checked {
    /// For each pair, a disc, unless the pair is too far from its column.
    pub(crate) eigenvalues: Vec<Option<Eigenvalue>>,
    /// Column j is about 2^−`exponents[j]` times the residual of pair j, in the basis if there is one.
    pub(crate) residuals: Floats,
    pub(crate) exponents: Vec<i64>,
}

impl LongPencil {
    /// The entries are rounded to multiples of 2^−`bits`.
    pub(crate) fn new(pencil: &RoundedPencil, basis: &Basis, bits: u32) -> Option<Self> {
        let (n, place) = (pencil.order(), -i64::from(bits));
        let mut matrices = pencil.long_entries(bits).map(|entries| {
            let (mut digits, mut errors) =
                (Digits::zeros((n, n), n, place), vec![Magnitude::ZERO; n]);
            for (i, j, disc) in entries {
                let rounded = disc.centre.rounded_at(place);
                digits.set(i, j, &rounded.centre);
                errors[i] = Magnitude::sum_up([errors[i], disc.radius, rounded.radius]);
            }
            LongMatrix { digits, errors }
        });
        let b_norm = pencil.b.as_ref().map_or(1.0, |b| {
            let rows = b.high.row_sums().into_iter().zip(b.row_errors());
            rows.map(|(sum, error)| sum + error).fold(0.0, f64::max)
        });
        let norm = round_up(basis.inverse.norm() * b_norm);
        Some(Self { a: matrices.next()?, b: matrices.next(), norm, shift: pencil.shift, place })
    }

    /// Proves a disc for each of the `pairs`. The `basis` is that of the `first` guesses.
    ///
    /// For a pair (λ, x) in column i, let v = X⁻¹x and s = W⁻¹(Ax − λBx) = Mv − λv. If w is the left
    /// eigenvector of M for the eigenvalue μ in disc i, with wᵢ = 1, then μ − λ = w·s / w·v. The other
    /// entries of w add up to at most the leak τ, so w·s is within τ‖s‖ of sᵢ. And v differs from the
    /// unit vector by W⁻¹B(x − Xᵢ), so w·v is within η = (1 + τ)‖W⁻¹B‖‖x − Xᵢ‖ of 1.
    pub(crate) fn check(&self, basis: &Basis, first: &Eigenpairs, pairs: &[Pair]) -> Checked {
        let (centres, radii, exponents) = self.residuals(pairs);
        let (residuals, radii) = basis.inverse.solve(&centres, radii);
        let eigenvalue = |(j, pair): (usize, &Pair)| {
            let (i, leak) = (pair.column, basis.leaks[pair.column]);
            let mut moved = Magnitude::ZERO;
            for (k, entry) in pair.vector.iter().enumerate() {
                moved =
                    moved.max(entry.distance_upper(&Point::from_complex(first.vectors.get(k, i))?));
            }
            let drift = round_up((1.0 + leak) * self.norm * moved.to_f64_up().max(FLOOR));
            (drift <= 0.5).then_some(())?;
            let size = |k: usize| modulus_up(residuals.get(k, j)) + radii.row(k)[j];
            let largest = (0..residuals.rows).map(size).fold(0.0, f64::max);
            let error = radii.row(i)[j] + leak * largest + drift * size(i);
            let radius =
                Magnitude::from_f64(round_up(error / (1.0 - drift))).mul_pow2(exponents[j]);
            let step = Point::from_complex(residuals.get(i, j))?.mul_pow2(exponents[j]);
            let centre = sum(&pair.value, &step).mul_pow2(self.shift);
            Some(Eigenvalue::new(Disc { centre, radius: radius.mul_pow2(self.shift) }))
        };
        Checked {
            eigenvalues: pairs.iter().enumerate().map(eigenvalue).collect(),
            residuals,
            exponents,
        }
    }

    /// Proves a disc for each of the `pairs` if this is the pencil of a Hermitian `block`, which has an
    /// eigenvalue within ‖Ax − λx‖₂/‖x‖₂ of λ. That needs no gap, but two discs may hold the same one.
    pub(crate) fn check_hermitian(&self, block: &Block, pairs: &[Pair]) -> Checked {
        let (residuals, radii, exponents) = self.residuals(pairs);
        let eigenvalue = |(j, pair): (usize, &Pair)| {
            let parts = pair.vector.iter().map(Point::abs_lower);
            let length = parts.fold(Magnitude::ZERO, Magnitude::hypot_down);
            (block.is_hermitian() && !length.is_zero()).then_some(())?;
            let sizes = (0..radii.rows).map(|i| radii.row(i)[j] + modulus_up(residuals.get(i, j)));
            let norm = round_up(sum_up(sizes.map(|size| size * size)).sqrt());
            let radius =
                Magnitude::from_f64(norm).div_up(length).mul_pow2(exponents[j] + self.shift);
            Some(Eigenvalue::new(Disc { centre: pair.value.clone().mul_pow2(self.shift), radius }))
        };
        let eigenvalues = pairs.iter().enumerate().map(eigenvalue).collect();
        Checked { eigenvalues, residuals, exponents }
    }

    /// Centres and radii for Ax − λBx, with each column divided by 2 to its exponent.
    fn residuals(&self, pairs: &[Pair]) -> (Floats, Floats, Vec<i64>) {
        let (n, count) = (self.a.errors.len(), pairs.len());
        let parts = pairs.iter().flat_map(|pair| &pair.vector).flat_map(|z| [&z.re, &z.im]);
        let place = parts.filter(|x| !x.is_zero()).map(Dyadic::exponent).min().unwrap_or(0);
        let mut vectors = Digits::zeros((n, count), n, place);
        for (j, pair) in pairs.iter().enumerate() {
            pair.vector.iter().enumerate().for_each(|(i, z)| vectors.set(i, j, z));
        }
        let left = self.a.digits.product(&vectors);
        let right = self.b.as_ref().map(|b| b.digits.product(&vectors));

        let (mut centres, mut radii) =
            (Floats::zeros(n, count, true), Floats::zeros(n, count, false));
        let mut exponents = Vec::with_capacity(count);
        for (j, pair) in pairs.iter().enumerate() {
            checkpoint(n * (512 + pair.value.bits()));
            let length = pair.vector.iter().map(Point::abs_upper).fold(Magnitude::ZERO, Ord::max);
            let modulus = pair.value.abs_upper();
            let entry = |i: usize| {
                let image = right.as_ref().map_or(&pair.vector[i], |right| &right[i * count + j]);
                let mut disc = left[i * count + j].sub(&product(image, &pair.value), 53);
                let b_error =
                    self.b.as_ref().map_or(Magnitude::ZERO, |b| b.errors[i].mul_up(modulus));
                disc.radius = disc.radius.add_up(self.a.errors[i].add_up(b_error).mul_up(length));
                disc
            };
            let column: Vec<Disc> = (0..n).map(entry).collect();
            let largest = column.iter().map(Disc::abs_upper).fold(Magnitude::ZERO, Ord::max);
            // The residual may be exactly zero.
            let exponent = largest.max(Magnitude::pow2(self.place - 1)).parts().1;
            for (i, disc) in column.into_iter().enumerate() {
                centres.set(i, j, disc.centre.mul_pow2(-exponent).to_complex());
                radii.set(i, j, (disc.radius.mul_pow2(-exponent).to_f64_up() + FLOOR).into());
            }
            exponents.push(exponent);
        }
        if centres.im.iter().all(|&x| x == 0.0) {
            centres.im = Vec::new();
        }
        (centres, radii, exponents)
    }
}

fn sum(a: &Point, b: &Point) -> Point {
    Point { re: a.re.add_exact(&b.re), im: a.im.add_exact(&b.im) }
}

fn product(a: &Point, b: &Point) -> Point {
    Point {
        re: a.re.mul_exact(&b.re).add_exact(&-&a.im.mul_exact(&b.im)),
        im: a.re.mul_exact(&b.im).add_exact(&a.im.mul_exact(&b.re)),
    }
}
