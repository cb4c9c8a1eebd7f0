//! One diagonal block of a pencil, with what is known of its structure.

use super::coefficients::Expansion;
use super::rounded::is_invertible;
use super::square::Row;
use super::{Matrix, RoundedPencil};
use crate::ball::F64Ball;
use crate::number::{Exactness, Number};
use crate::runtime::error::{Error, Limit};

/// A factor det(xB − A) / xᵏ of a determinant, where k is [`Block::added_zeros`].
#[derive(Debug)]
pub(crate) struct Block {
    pub(super) a: Matrix,
    /// `None` for the identity.
    pub(super) b: Option<Matrix>,
    pub(super) exactness: Exactness,
    /// Whether the determinant has real coefficients.
    pub(super) is_real: bool,
    pub(super) has_real_entries: bool,
    pub(super) is_tridiagonal: bool,
    pub(super) expansion: Expansion,
    added_zeros: usize,
    degree: usize,
    is_hermitian: bool,
    has_invertible_b: bool,
    /// See [`Block::couplings`].
    couplings: Option<Vec<Number>>,
}

impl Block {
    /// # Errors
    /// If the determinant is always zero, its degree cannot be proven, or the block is too large.
    pub(super) fn new(a: Matrix, b: Option<Matrix>) -> Result<Self, Error> {
        let b = b.filter(|b| !b.is_identity());
        let matrices = || std::iter::once(&a).chain(&b);
        let (exactness, has_real_entries) = (matrices().map(Matrix::exactness_and_realness))
            .fold((Exactness::Exact, true), |all, one| (all.0.max(one.0), all.1 && one.1));
        let is_tridiagonal = b.is_none() && a.is_tridiagonal();
        let couplings = is_tridiagonal.then(|| positive_couplings(&a)).flatten();
        Limit::DenseOrder.require(couplings.is_some() || a.order() <= Limit::DENSE_ORDER)?;
        let is_hermitian = matrices().all(Matrix::is_hermitian);
        let mut block = Self {
            exactness,
            is_real: has_real_entries || is_hermitian || couplings.is_some(),
            has_real_entries,
            is_tridiagonal,
            expansion: Expansion::default(),
            added_zeros: 0,
            degree: a.order(),
            is_hermitian: is_hermitian && b.is_none(),
            has_invertible_b: b.as_ref().is_none_or(is_invertible),
            couplings,
            a,
            b,
        };
        if !block.has_invertible_b && !block.raise_constant_rows() {
            block.degree = block.exact_degree()?;
        }
        Ok(block)
    }

    /// Multiplies by x each row, or else each column, in which B is zero, if that makes B invertible.
    /// The infinite eigenvalues then become zeros. Returns whether it did.
    fn raise_constant_rows(&mut self) -> bool {
        let Some(b) = &self.b else { return false };
        let raised = |a: &Matrix, b: &Matrix| {
            let count = b.rows().iter().filter(|row| row.is_empty()).count();
            let row = |(a, b): (&Row, &Row)| match b.is_empty() {
                true => (Row::new(), a.iter().map(|(j, x)| (*j, x.neg())).collect()),
                false => (a.clone(), b.clone()),
            };
            let (a, b) = a.rows().iter().zip(b.rows()).map(row).unzip();
            Some((Matrix::new(a), Matrix::new(b), count))
                .filter(|x| count > 0 && is_invertible(&x.1))
        };
        let found = raised(&self.a, b).or_else(|| raised(&self.a.transposed(), &b.transposed()));
        let Some((a, b, count)) = found else { return false };
        (self.a, self.b, self.has_invertible_b) = (a, Some(b), true);
        (self.added_zeros, self.degree) = (count, self.degree - count);
        true
    }

    fn exact_degree(&self) -> Result<usize, Error> {
        if self.exactness != Exactness::Exact {
            return Err(Error::Malformed(
                "the matrix at the highest power of x may be singular, so the number of eigenvalues \
                 is unknown; give exact entries, or write the singular part as rows of zeros"
                    .into(),
            ));
        }
        Limit::ExactDeterminant.require(self.expansion_cost() <= Limit::DETERMINANT_COST)?;
        self.exact_coefficients()?.iter().rposition(|c| !c.is_zero()).ok_or_else(|| {
            let message = "the determinant is zero for every x, so every number is an eigenvalue";
            Error::Malformed(message.into())
        })
    }

    pub(crate) fn order(&self) -> usize {
        self.a.order()
    }

    /// The number of its finite eigenvalues.
    pub(crate) fn degree(&self) -> usize {
        self.degree
    }

    /// How many eigenvalues of its matrices are zeros that stand for infinite ones.
    pub(crate) fn added_zeros(&self) -> usize {
        self.added_zeros
    }

    pub(crate) fn has_real_entries(&self) -> bool {
        self.has_real_entries
    }

    /// Whether B is the identity, and A is exact and Hermitian.
    pub(crate) fn is_hermitian(&self) -> bool {
        self.is_hermitian
    }

    pub(crate) fn is_pencil(&self) -> bool {
        self.b.is_some()
    }

    /// Whether B is proven to be invertible, as a proof by eigenvectors needs.
    pub(crate) fn has_invertible_b(&self) -> bool {
        self.has_invertible_b
    }

    /// The entry of a matrix of order 1, which is its eigenvalue.
    pub(crate) fn only_entry(&self) -> Option<Number> {
        (self.order() == 1 && self.b.is_none()).then(|| self.a.entry(0, 0))
    }

    /// The products aᵢ,ᵢ₊₁·aᵢ₊₁,ᵢ, if B is the identity, A is tridiagonal with a real diagonal, and they
    /// are positive. A is then similar to the symmetric matrix with their roots beside its diagonal.
    pub(crate) fn couplings(&self) -> Option<&[Number]> {
        self.couplings.as_deref()
    }

    pub(crate) fn diagonal(&self) -> impl Iterator<Item = Number> {
        (0..self.order()).map(|i| self.a.entry(i, i))
    }

    pub(crate) fn rounded(&self) -> Option<RoundedPencil> {
        RoundedPencil::new(&self.a, self.b.as_ref(), self.is_hermitian)
    }

    /// `true` proves that zero is an eigenvalue, in the ways that take no elimination: the rows or the
    /// columns of A add up to zero, as in a Laplacian, or A has an odd order and is real and
    /// skew-symmetric, or tridiagonal with a zero diagonal.
    pub(crate) fn is_plainly_singular(&self) -> bool {
        let sums_vanish = |a: &Matrix| {
            let sum = |row: &Row| Number::sum(row.iter().map(|entry| &entry.1));
            a.rows().iter().all(|row| sum(row).is_ok_and(|sum| sum.is_zero()))
        };
        let is_hollow = || self.is_tridiagonal && self.diagonal().all(|x| x.is_zero());
        let is_skew = || self.has_real_entries && self.a.is_skew_hermitian();
        self.added_zeros == 0
            && ((self.order() % 2 == 1 && (is_hollow() || is_skew()))
                || sums_vanish(&self.a)
                || sums_vanish(&self.a.transposed()))
    }
}

fn positive_couplings(a: &Matrix) -> Option<Vec<Number>> {
    (0..a.order()).all(|i| a.entry(i, i).is_real()).then_some(())?;
    let coupling = |i: usize| {
        let product = a.entry(i - 1, i).times(&a.entry(i, i - 1)).ok()?;
        let ball = product.enclose::<F64Ball>(53);
        let is_positive = !ball.abs_lower().is_zero() && !ball.centre().re.is_negative();
        (product.is_real() && is_positive).then_some(product)
    };
    (1..a.order()).map(coupling).collect()
}
