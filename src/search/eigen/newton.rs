//! More digits for simple eigenvalues, by Newton's steps on them and their eigenvectors.
//!
//! The residual is exact, and the linear system of each step is solved in doubles, in the basis of
//! the first eigenvectors. So a step gains about as many bits as those have.

use num_complex::Complex64;

use super::Diagonalized;
use crate::ball::float::UNIT_ROUNDOFF;
use crate::ball::{Magnitude, Point};
use crate::certify::eigen::{Basis, Eigenvalue, LongPencil, Pair};
use crate::matrix::Floats;
use crate::runtime::monitor::attempt;
use crate::runtime::parallel;

/// The eigenvectors of one task.
const BATCH: usize = 48;

/// A correction keeps this many bits, and a step that gains fewer than the second number is the last.
const CORRECTION_BITS: i64 = 56;
const LEAST_GAIN_BITS: i64 = 3;

impl Diagonalized {
    /// For each of the `columns`, the narrowest disc that steps towards the relative `tolerance` prove.
    /// They work with `bits` bits after the point, for the scaled pencil.
    pub(crate) fn refine(
        &self,
        columns: &[usize],
        tolerance: Magnitude,
        bits: u32,
    ) -> Vec<Option<Eigenvalue>> {
        let prepared = attempt(|| {
            let basis = self.basis()?;
            Some((basis, LongPencil::new(&self.pencil, basis, bits)?))
        });
        let Some((basis, pencil)) = prepared.flatten() else { return vec![None; columns.len()] };
        parallel::concat(columns.len(), BATCH, |range| {
            let mut found = vec![None; range.len()];
            attempt(|| {
                self.iterate((basis, &pencil), &columns[range], (tolerance, bits), &mut found)
            });
            found
        })
    }

    /// Whether the entries are known well enough for more precision to help.
    pub(crate) fn can_refine(&self) -> bool {
        self.pencil.uncertainty() <= UNIT_ROUNDOFF
    }

    /// The bits of the scaled pencil that lie above an eigenvalue of this size, and that its condition costs.
    pub(crate) fn lost_bits(&self, size: Magnitude) -> i64 {
        let known = self.known_basis().map_or(1.0, Basis::condition);
        let condition = (known * self.pencil.order() as f64).log2() as i64;
        (self.pencil.shift - size.parts().1).max(0) + condition
    }

    fn iterate(
        &self,
        (basis, pencil): (&Basis, &LongPencil),
        columns: &[usize],
        (tolerance, bits): (Magnitude, u32),
        found: &mut [Option<Eigenvalue>],
    ) {
        let (first, lowest) = (&self.pairs, -i64::from(bits));
        let n = first.values.len();
        let point = |z: Complex64| Point::from_complex(z).unwrap_or(Point::ZERO);
        let start = |&column: &usize| {
            let entry = |i| point(first.vectors.get(i, column)).rounded_at(-CORRECTION_BITS).centre;
            Pair { column, value: point(first.values[column]), vector: (0..n).map(entry).collect() }
        };
        let mut pairs: Vec<Pair> = columns.iter().map(start).collect();
        let mut places: Vec<usize> = (0..columns.len()).collect();
        // Each pass drops a pair or gains bits on it, and those end at the last place.
        while !pairs.is_empty() {
            let checked = pencil.check(basis, first, &pairs);
            let values: Vec<Complex64> = pairs.iter().map(|pair| pair.value.to_complex()).collect();
            let weights =
                Floats::from_fn((n, pairs.len()), true, |k, j| match k == pairs[j].column {
                    true => Complex64::ZERO,
                    false => checked.residuals.get(k, j).fdiv(values[j] - first.values[k]),
                });
            let corrections = first.vectors.product(&weights);
            let mut open = (Vec::new(), Vec::new());
            for (j, (mut pair, place)) in pairs.into_iter().zip(places).enumerate() {
                let Some(new) = &checked.eigenvalues[j] else { continue };
                let radius = new.disc().radius.mul_pow2(LEAST_GAIN_BITS);
                if found[place].as_ref().is_some_and(|old| old.disc().radius <= radius) {
                    continue;
                }
                found[place] = Some(new.clone());
                let exponent = checked.exponents[j];
                if new.disc().is_narrow(tolerance) || exponent < lowest {
                    continue;
                }
                let last = (exponent - CORRECTION_BITS).max(lowest);
                let is_real = self.is_real(pair.column);
                let step =
                    |z: Complex64| point(if is_real { z.re.into() } else { z }).mul_pow2(exponent);
                pair.value = pair.value.moved(&step(checked.residuals.get(pair.column, j)), last);
                for (i, entry) in pair.vector.iter_mut().enumerate() {
                    *entry = entry.moved(&step(corrections.get(i, j)), last);
                }
                open.0.push(pair);
                open.1.push(place);
            }
            (pairs, places) = open;
        }
    }

    /// Whether the pencil and this column of the first guesses are real.
    fn is_real(&self, column: usize) -> bool {
        let is_complex = self.pencil.b.iter().chain([&self.pencil.a]).any(|x| x.high.is_complex());
        !is_complex && self.pairs.values[column].im == 0.0
    }
}
