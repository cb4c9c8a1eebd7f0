//! Finds a basis in which a block is nearly diagonal, and has it proven.

use std::sync::OnceLock;

use num_complex::Complex64;

use super::{hyman, library, noise};
use crate::ball::float::pow2;
use crate::certify::eigen::{
    Basis, Eigenpairs, Residual, Share, hermitian_shares, without_added_zeros,
};
use crate::matrix::{Block, Floats, RoundedPencil};
use crate::runtime::parallel;
use crate::runtime::sorting::Sorting;

/// The eigenvectors of a defective matrix are no basis, but those of a matrix nearby are. These
/// distances are tried in turn, or the radius of the entries if that is more.
const PERTURBATIONS: [f64; 3] = [pow2(-44), pow2(-30), pow2(-16)];

/// With overlapping discs and a larger condition number than this, another basis may well be better.
const SUSPECT_CONDITION: f64 = pow2(20);

/// A block with its approximate eigenvectors, and the discs that they prove.
pub(crate) struct Diagonalized {
    pub(super) pencil: RoundedPencil,
    pub(super) pairs: Eigenpairs,
    /// A Hermitian matrix needs it only for more digits.
    basis: OnceLock<Option<Basis>>,
    shares: Vec<Share>,
}

/// What one set of guesses has proven.
struct Trial {
    pairs: Eigenpairs,
    basis: Option<Basis>,
    shares: Vec<Share>,
}

impl Diagonalized {
    /// `None` if no basis is proven. Unless it is `thorough`, only the eigenvectors of the block itself
    /// are tried.
    pub(crate) fn new(block: &Block, is_thorough: &dyn Fn() -> bool) -> Option<Self> {
        let pencil = block.rounded()?;
        let quotient =
            pencil.b.as_ref().map(|b| b.high.approximate_inverse().product(&pencil.a.high));
        let standard = quotient.as_ref().unwrap_or(&pencil.a.high);
        let attempt = |pairs: Option<Eigenpairs>| Trial::new(block, &pencil, pairs?);
        let mut best = match block.order() {
            1 => attempt(Some(diagonal(standard))),
            _ => (attempt(hyman::eigenpairs(standard)).filter(Trial::parts_all))
                .or_else(|| attempt(library::eigenpairs(standard.clone()))),
        };
        let is_poor = |best: &Option<Trial>| best.as_ref().is_none_or(Trial::is_poor);
        if is_poor(&best) && is_thorough() {
            let mut sizes = PERTURBATIONS.map(|size| size.max(pencil.uncertainty())).to_vec();
            sizes.dedup();
            let nearby = sizes
                .into_iter()
                .map(|size| library::eigenpairs(perturbed(standard.clone(), size)));
            let mut has_failed = best.is_none();
            for trial in nearby.chain([Some(diagonal(standard))]).map(attempt) {
                let score =
                    |trial: &Option<Trial>| trial.as_ref().map_or(f64::INFINITY, Trial::spread);
                let is_better = score(&trial) < score(&best);
                if is_better {
                    best = trial;
                } else if !has_failed {
                    break;
                }
                has_failed &= !is_better;
            }
        }
        let Trial { pairs, basis, shares } = best?;
        let basis = basis.map_or_else(OnceLock::new, |basis| Some(basis).into());
        Some(Self { pencil, pairs, basis, shares: without_added_zeros(block, shares) })
    }

    pub(crate) fn shares(&self) -> &[Share] {
        &self.shares
    }

    pub(super) fn known_basis(&self) -> Option<&Basis> {
        self.basis.get()?.as_ref()
    }

    pub(super) fn basis(&self) -> Option<&Basis> {
        let Self { pencil, pairs, .. } = self;
        let prove = || {
            Basis::new(
                pairs,
                Residual::new(pencil, pairs)?,
                orthogonal_inverse(pairs),
                pencil.shift,
            )
        };
        parallel::once(&self.basis, || prove().or_else(|| general_basis(pencil, pairs))).as_ref()
    }
}

impl Trial {
    fn new(block: &Block, pencil: &RoundedPencil, mut pairs: Eigenpairs) -> Option<Self> {
        normalize(&mut pairs, block.is_hermitian());
        let residual = Residual::new(pencil, &pairs)?;
        if let Some(shares) = hermitian_shares(block, &pairs, &residual, pencil.shift) {
            return Some(Self { pairs, basis: None, shares });
        }
        let inverse = match block.is_hermitian() {
            true => orthogonal_inverse(&pairs),
            false => residual.image(&pairs).approximate_inverse(),
        };
        let basis = Basis::new(&pairs, residual, inverse, pencil.shift)?;
        Some(Self { pairs, shares: basis.shares().to_vec(), basis: Some(basis) })
    }

    fn parts_all(&self) -> bool {
        self.shares.len() == self.pairs.values.len()
    }

    fn is_poor(&self) -> bool {
        !self.parts_all()
            && self.basis.as_ref().is_some_and(|basis| basis.condition() > SUSPECT_CONDITION)
    }

    /// log₂ of the widest radius.
    fn spread(&self) -> f64 {
        self.shares.iter().map(|share| share.disc().radius.log2()).fold(f64::MIN, f64::max)
    }
}

fn general_basis(pencil: &RoundedPencil, pairs: &Eigenpairs) -> Option<Basis> {
    let residual = Residual::new(pencil, pairs)?;
    let inverse = residual.image(pairs).approximate_inverse();
    Basis::new(pairs, residual, inverse, pencil.shift)
}

/// The inverse of the vectors, if they are orthogonal.
fn orthogonal_inverse(pairs: &Eigenpairs) -> Floats {
    let (vectors, squares) = (&pairs.vectors, pairs.vectors.column_squares());
    Floats::from_fn(vectors.shape(), vectors.is_complex(), |i, j| {
        vectors.get(j, i).conj() / squares[i]
    })
}

/// The unit vectors, which give Gershgorin's discs of the matrix itself.
fn diagonal(matrix: &Floats) -> Eigenpairs {
    let values = (0..matrix.rows).map(|i| matrix.get(i, i)).collect();
    Eigenpairs { values, vectors: Floats::identity(matrix.rows) }
}

/// The matrix with each entry moved by up to `size`/2.
fn perturbed(mut matrix: Floats, size: f64) -> Floats {
    matrix.re.iter_mut().zip(noise()).for_each(|(x, noise)| *x += size * noise);
    matrix
}

/// Scales each vector to a largest part of 1. The values of a matrix that `is_hermitian` are
/// made real, and put in order.
fn normalize(pairs: &mut Eigenpairs, is_hermitian: bool) {
    let Eigenpairs { values, vectors } = pairs;
    let n = values.len();
    if is_hermitian && !values.is_sorted_by(|a, b| a.re <= b.re) {
        let mut order: Vec<usize> = (0..n).collect();
        order.order_by(|&a, &b| values[a].re.total_cmp(&values[b].re));
        *values = order.iter().map(|&j| values[j]).collect();
        *vectors = Floats::from_fn((n, n), vectors.is_complex(), |i, j| vectors.get(i, order[j]));
    }
    if is_hermitian {
        values.iter_mut().for_each(|z| *z = Complex64::from(z.re));
    }
    let mut largest = vec![0.0f64; n];
    for row in vectors.re.chunks(n).chain(vectors.im.chunks(n)) {
        largest.iter_mut().zip(row).for_each(|(most, x)| *most = most.max(x.abs()));
    }
    vectors.update(|_, j, z| z / largest[j]);
}
