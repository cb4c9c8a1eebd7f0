//! The eigenvectors of a large matrix from its eigenvalues, by Hyman's substitution in a Hessenberg form.
//!
//! The library works on one thread. This way it has only the eigenvalues to find, and the rest is
//! shared out. Solving all rows of (H − λI)x = 0 but the first is one step of inverse iteration from
//! the first unit vector, so the vectors are good unless eigenvalues are close or badly conditioned.

use std::ops::Range;

use num_complex::Complex64;

use super::{library, noise};
use crate::ball::float::pow2;
use crate::certify::eigen::Eigenpairs;
use crate::matrix::{Conjugates, Floats};
use crate::runtime::parallel;

/// Below this order there is too little to share out.
const LEAST_ORDER: usize = 129;

/// Eigenvalues that are this close, relative to the largest, would get much the same vector.
const LEAST_GAP: f64 = pow2(-26);

/// The rows that are solved between two products of matrices, and the vectors of one task.
const PANEL: usize = 32;
const BATCH: usize = 72;

/// A vector that grows past this is scaled back, and entries that fall below its reciprocal become zero.
const RANGE: f64 = pow2(100);

/// `None` if the library's own vectors will be quicker or better.
pub(super) fn eigenpairs(matrix: &Floats) -> Option<Eigenpairs> {
    let (n, is_real) = (matrix.rows, !matrix.is_complex());
    (n >= LEAST_ORDER && !matrix.is_hermitian()).then_some(())?;
    let (values, form) =
        parallel::join(|| library::eigenvalues(matrix.clone()), || Hessenberg::new(matrix));
    let (values, form) = (values.filter(|values| are_apart(values))?, form?);

    let columns = Conjugates::new(n, |j| is_real && values[j].im != 0.0);
    let (mut firsts, mut sources) = (Vec::new(), Vec::with_capacity(n));
    for (j, &value) in values.iter().enumerate() {
        firsts.extend((!columns.is_second(j)).then_some(value));
        sources.push(firsts.len() - 1);
    }
    let batches = parallel::map(firsts.chunks(BATCH), |values| form.substitute(values));
    let is_complex = !is_real || firsts.len() < n;
    let vectors = Floats::from_fn((n, n), is_complex, |i, j| {
        let entry = batches[sources[j] / BATCH].get(i, sources[j] % BATCH);
        if columns.is_second(j) { entry.conj() } else { entry }
    });
    drop(batches);
    Some(Eigenpairs { values, vectors: form.q.product(&vectors) })
}

fn are_apart(values: &[Complex64]) -> bool {
    let least = values.iter().map(Complex64::l1_norm).fold(0.0, f64::max) * LEAST_GAP;
    (0..values.len()).all(|j| values[..j].iter().all(|z| (z - values[j]).l1_norm() > least))
}

/// QHQ*, where the first column of Q has no structure that an eigenvector could be blind to.
struct Hessenberg {
    h: Floats,
    q: Floats,
    /// From the last rows to the second: some rows of H, and their part from the last one's diagonal on.
    panels: Vec<(Range<usize>, Floats)>,
}

impl Hessenberg {
    fn new(matrix: &Floats) -> Option<Self> {
        let n = matrix.rows;
        let mut normal =
            Floats { rows: 1, columns: n, re: noise().take(n).collect(), im: Vec::new() };
        normal.re[0] = normal.re.iter().map(|x| x * x).sum::<f64>().sqrt();
        let weight = -2.0 / normal.re.iter().map(|x| x * x).sum::<f64>();
        let column = Floats::from_fn((n, 1), false, |i, _| normal.get(0, i) * weight);
        let reflected = |mut matrix: Floats| {
            matrix.add_product(&column, &normal.product(&matrix));
            matrix
        };
        let [h, q] = library::hessenberg(reflected(reflected(matrix.adjoint()).adjoint()))?;
        let panel = |start: usize| {
            let end = n.min(start + PANEL);
            let entry = |i: usize, j: usize| h.get(start + i, end - 1 + j);
            (start..end, Floats::from_fn((end - start, n + 1 - end), h.is_complex(), entry))
        };
        let panels = (1..n).step_by(PANEL).rev().map(panel).collect();
        Some(Self { h, q: reflected(q), panels })
    }

    /// An eigenvector of H for each of the `values`. Row i of H − λI gives entry i − 1 from the later ones.
    fn substitute(&self, values: &[Complex64]) -> Floats {
        let (n, count) = (self.h.rows, values.len());
        let mut x = Floats::zeros(n, count, true);
        x.re[(n - 1) * count..].fill(1.0);
        for (rows, far) in &self.panels {
            let [re, im] = [&x.re, &x.im].map(|part| part[(rows.end - 1) * count..].to_vec());
            let mut sums = far.product(&Floats { rows: far.columns, columns: count, re, im });
            for (place, i) in rows.clone().enumerate().rev() {
                (i..rows.end - 1).for_each(|j| sums.add_row(place, self.h.get(i, j), &x, j));
                let factor = -self.h.get(i, i - 1).finv();
                for (k, value) in values.iter().enumerate() {
                    x.set(i - 1, k, (sums.get(place, k) - value * x.get(i, k)) * factor);
                }
            }
            keep_in_range(&mut x, rows.start - 1..rows.end - 1);
        }
        x
    }
}

/// Scales the columns back if one has grown far in the `new` rows.
fn keep_in_range(x: &mut Floats, new: Range<usize>) {
    let largest = |k: usize| new.clone().map(|i| x.get(i, k).l1_norm()).fold(1.0, f64::max);
    let factors: Vec<f64> = (0..x.columns).map(|k| largest(k).recip()).collect();
    if factors.iter().any(|&factor| factor < RANGE.recip()) {
        let kept = |z: Complex64| if z.l1_norm() < RANGE.recip() { Complex64::ZERO } else { z };
        x.update(|_, k, z| kept(z * factors[k]));
    }
}
