//! Gershgorin's discs of a pencil in the basis of its approximate eigenvectors.
//!
//! With W = BX, the pencil has the eigenvalues of M = W⁻¹AX = Λ + W⁻¹R, where R is the residual. M is
//! nearly diagonal, and its other entries count only in second order once the discs are apart.

use num_complex::Complex64;

use super::{Eigenpairs, Residual, Share};
use crate::ball::float::{UNIT_ROUNDOFF, round_up};
use crate::matrix::{FLOOR, Floats, Inverse, each_line, modulus_up, sum_up};
use crate::runtime::monitor::checkpoint;

/// Approximate eigenvectors that are proven to be a basis, with what M shows.
pub(crate) struct Basis {
    pub(super) inverse: Inverse,
    /// For each eigenvalue that has a disc to itself, a bound on the left eigenvector w of M: the
    /// other entries add up to at most this times |wᵢ|. It is infinite for the rest.
    pub(super) leaks: Vec<f64>,
    shares: Vec<Share>,
}

/// M = diag(Λ + corrections) + E, with |E| ≤ `sizes` entry by entry.
struct NearlyDiagonal {
    corrections: Vec<Complex64>,
    sizes: Floats,
    /// The sums of the rows of `sizes`, which are the radii of Gershgorin's discs.
    radii: Vec<f64>,
    /// The discs with their centres rounded to doubles.
    discs: Vec<(Complex64, f64)>,
}

impl Basis {
    /// `None` unless `inverse` is near enough to that of BX. The pencil was scaled by 2^−`shift`.
    pub(crate) fn new(
        pairs: &Eigenpairs,
        residual: Residual,
        inverse: Floats,
        shift: i64,
    ) -> Option<Self> {
        let n = pairs.values.len();
        let inverse = match &residual.image {
            Some((image, errors)) => Inverse::checked(inverse, image, errors),
            None => Inverse::checked(inverse, &pairs.vectors, &vec![0.0; n]),
        }?;
        let m = NearlyDiagonal::new(&pairs.values, inverse.solve(&residual.centre, residual.radii));
        let (groups, mut owners) = (m.components(), vec![0; n]);
        for (number, group) in groups.iter().enumerate() {
            group.iter().for_each(|&i| owners[i] = number);
        }
        let bounds = each_line((groups.len(), n), |number| m.damping(&groups[number], &owners));
        let (mut leaks, mut shares) = (vec![f64::INFINITY; n], Vec::new());
        for (group, (damping, gap)) in groups.iter().zip(bounds) {
            checkpoint(group.len() * group.len());
            let member = |&i: &usize| {
                let inside = sum_up(group.iter().map(|&j| m.sizes.row(i)[j]));
                let radius = round_up(inside + damping * m.radii[i]).min(m.radii[i]);
                Share::simple(i, [pairs.values[i], m.corrections[i]], radius, shift)
            };
            shares.push(Share::joined(group.iter().map(member).collect()));
            if let [i] = group[..] {
                leaks[i] = round_up(m.radii[i] / gap);
            }
        }
        Some(Self { inverse, leaks, shares })
    }

    /// Discs that share out the eigenvalues.
    pub(crate) fn shares(&self) -> &[Share] {
        &self.shares
    }

    /// About the largest condition number of an eigenvalue.
    pub(crate) fn condition(&self) -> f64 {
        self.inverse.norm()
    }
}

impl NearlyDiagonal {
    /// From the centres and the radii of W⁻¹R.
    fn new(values: &[Complex64], (centre, mut sizes): (Floats, Floats)) -> Self {
        let n = values.len();
        sizes.update_real(|i, j, size| match i == j {
            true => size,
            false => round_up(size + modulus_up(centre.get(i, j))),
        });
        let corrections: Vec<_> = (0..n).map(|i| centre.get(i, i)).collect();
        let radii = sizes.row_sums();
        let disc = |i: usize| {
            let rounded = values[i] + corrections[i];
            (rounded, round_up(radii[i] + UNIT_ROUNDOFF * modulus_up(rounded)))
        };
        Self { discs: (0..n).map(disc).collect(), corrections, sizes, radii }
    }

    /// If it is positive, then within one rounding it is at most the distance between two discs.
    #[inline]
    fn gap(&self, i: usize, k: usize) -> f64 {
        let ((a, a_radius), (b, b_radius)) = (self.discs[i], self.discs[k]);
        let distance = (a - b).norm_sqr().sqrt() * (1.0 - 8.0 * UNIT_ROUNDOFF);
        distance - round_up(a_radius + b_radius + FLOOR)
    }

    /// Groups of discs such that those of different groups are disjoint. By Gershgorin's theorem, a
    /// group holds as many eigenvalues as it has discs.
    fn components(&self) -> Vec<Vec<usize>> {
        let mut rest: Vec<usize> = (0..self.discs.len()).rev().collect();
        let mut groups = Vec::new();
        while let Some(seed) = rest.pop() {
            let (mut group, mut visited) = (vec![seed], 0);
            while let Some(&i) = group.get(visited) {
                checkpoint(8 * rest.len());
                group.extend(rest.extract_if(.., |&mut k| self.gap(i, k) <= 0.0));
                visited += 1;
            }
            groups.push(group);
        }
        groups
    }

    /// A bound t on the eigenvectors of a `group`, and the least gap to another disc. The `owners`
    /// name the group of each disc.
    ///
    /// Let Mv = μv with μ in the group, let V be the largest |vⱼ| in the group, and |vₖ| the largest
    /// outside it. Row k gives (|μ − cₖ| − rₖ)|vₖ| ≤ V·Σⱼ sizeₖⱼ over the group, so |vₖ| ≤ tV. The row at
    /// which V is reached then puts μ within its sizes in the group, plus t times the others, of its centre.
    fn damping(&self, group: &[usize], owners: &[usize]) -> (f64, f64) {
        checkpoint(16 * owners.len() * group.len());
        let outside = (0..owners.len()).filter(|&k| owners[k] != owners[group[0]]);
        outside.fold((0.0, f64::INFINITY), |(damping, least): (f64, f64), k| {
            let gap = group.iter().map(|&i| self.gap(i, k)).fold(f64::INFINITY, f64::min);
            let pull = sum_up(group.iter().map(|&j| self.sizes.row(k)[j]));
            (damping.max(round_up(pull / gap)), least.min(gap))
        })
    }
}
