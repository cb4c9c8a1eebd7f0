//! The determinant of a pencil as a form of polynomial, and the ways to make one.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::components::diagonal_blocks;
use super::square::Row;
use super::{Block, Matrix};
use crate::ball::{ComplexBall, Disc, DyadicBall, Jet, Magnitude, Point};
use crate::number::{Exactness, Number};
use crate::poly::forms::{Form, Notation, Procedure};
use crate::poly::{Polynomial, Terms, Tree};
use crate::runtime::error::{Error, Limit};
use crate::runtime::parallel;

/// What a proof by eigenvectors holds at its peak, for each entry of a real matrix.
const ENTRY_BYTES: f64 = 160.0;

/// The coefficients of a matrix of balls are mostly too wide to be of use, so they get this share of
/// the work that exact ones may take.
const UNCERTAIN_SHARE: f64 = 0.02;

/// det(xB − A), as the product of the determinants of its blocks.
#[derive(Debug)]
pub(crate) struct Determinant {
    blocks: Vec<Arc<Block>>,
    degree: usize,
    is_real: bool,
    exactness: Exactness,
    /// For a pencil or a matrix polynomial, the number of eigenvalues at infinity.
    infinite: Option<usize>,
    expansion_cost: OnceLock<f64>,
    expansion: OnceLock<Option<Polynomial>>,
}

impl Polynomial {
    /// det(xI − A), whose roots are the eigenvalues of `a`. They are found from the matrix itself. If
    /// its entries are balls, an answer holds for every matrix in them.
    ///
    /// # Errors
    /// If more than 2¹³ of its rows are coupled to each other, other than as in a symmetric tridiagonal matrix.
    pub fn from_matrix(a: Matrix) -> Result<Self, Error> {
        Self::new(Determinant::new(&[a])?)
    }

    /// det(xB − A), whose roots are the finite eigenvalues of the pencil. `b` may be singular.
    ///
    /// ```
    /// use ballroots::{Matrix, Polynomial};
    ///
    /// let (a, b) = (Matrix::from_rows([[1, 2], [3, 4]])?, Matrix::from_rows([[1, 1], [1, 1]])?);
    /// assert_eq!(Polynomial::from_pencil(a, b)?.infinite_eigenvalues(), Some(2));
    /// # Ok::<(), ballroots::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Polynomial::from_matrix`]; if the two differ in size; if the determinant is zero for
    /// every x; and if `b` may be singular and the degree cannot be proven.
    pub fn from_pencil(a: Matrix, b: Matrix) -> Result<Self, Error> {
        let pencil = [a, b];
        require_one_order(&pencil)?;
        Self::new(Determinant::new(&pencil)?)
    }

    /// det(C₀ + xC₁ + x²C₂ + …) for these `coefficients`, such as the stiffness, damping and mass matrices.
    ///
    /// # Errors
    /// As for [`Polynomial::from_pencil`], and if there are fewer than two.
    pub fn from_matrix_polynomial(
        coefficients: impl IntoIterator<Item = Matrix>,
    ) -> Result<Self, Error> {
        let coefficients: Vec<Matrix> = coefficients.into_iter().collect();
        if coefficients.len() < 2 {
            return Err(Error::Malformed("a matrix polynomial needs two matrices or more".into()));
        }
        require_one_order(&coefficients)?;
        let mut determinant = Determinant::new(&linearized(&coefficients)?)?;
        determinant.is_real = determinant.is_real || coefficients.iter().all(Matrix::is_hermitian);
        Self::new(determinant)
    }

    /// How many eigenvalues of a pencil or a matrix polynomial are infinite. `None` for anything else.
    #[must_use]
    pub fn infinite_eigenvalues(&self) -> Option<usize> {
        self.determinant()?.infinite
    }

    /// Whether it was made from a matrix, a pencil or a matrix polynomial.
    #[must_use]
    pub fn is_determinant(&self) -> bool {
        self.determinant().is_some()
    }

    pub(crate) fn determinant(&self) -> Option<&Determinant> {
        self.form_as()
    }
}

impl TryFrom<Matrix> for Polynomial {
    type Error = Error;

    /// [`Polynomial::from_matrix`].
    fn try_from(a: Matrix) -> Result<Self, Error> {
        Self::from_matrix(a)
    }
}

fn require_one_order(matrices: &[Matrix]) -> Result<(), Error> {
    let first = matrices[0].order();
    match matrices.iter().map(Matrix::order).find(|&order| order != first) {
        Some(other) => Err(Error::Malformed(format!(
            "the matrices differ in size: one is {first} x {first}, and another {other} x {other}"
        ))),
        None => Ok(()),
    }
}

/// The companion pencil [A, B], which has the same determinant as the matrix polynomial.
fn linearized(coefficients: &[Matrix]) -> Result<[Matrix; 2], Error> {
    let (n, degree) = (coefficients[0].order(), coefficients.len() - 1);
    Limit::MatrixOrder.require(n.saturating_mul(degree) <= Limit::MATRIX_ORDER)?;
    let last = n * (degree - 1);
    let unit_rows = |offset: usize| (0..last).map(move |i| vec![(i + offset, Number::ONE)]);
    let lower = |i: usize| -> Row {
        let parts = coefficients[..degree].iter().enumerate();
        let entries = parts.flat_map(|(k, c)| c.rows()[i].iter().map(move |(j, x)| (k * n + j, x)));
        entries.map(|(j, x)| (j, x.neg())).collect()
    };
    let leading = |row: &Row| row.iter().map(|(j, x)| (last + j, x.clone())).collect();
    Ok([
        Matrix::new(unit_rows(n).chain((0..n).map(lower)).collect()),
        Matrix::new(unit_rows(0).chain(coefficients[degree].rows().iter().map(leading)).collect()),
    ])
}

impl Determinant {
    /// For A alone, or for A and B.
    fn new(matrices: &[Matrix]) -> Result<Self, Error> {
        let block = |mut parts: Vec<Matrix>| {
            let b = parts.split_off(1).pop();
            Block::new(parts.remove(0), b).map(Arc::new)
        };
        let blocks = diagonal_blocks(matrices).into_iter().map(block);
        let blocks = blocks.collect::<Result<Vec<_>, _>>()?;
        let degree = blocks.iter().map(|block| block.degree()).sum();
        Ok(Self {
            degree,
            is_real: blocks.iter().all(|block| block.is_real),
            exactness: blocks.iter().map(|block| block.exactness).max().unwrap_or(Exactness::Exact),
            infinite: matrices.get(1).map(|b| b.order() - degree),
            blocks,
            expansion_cost: OnceLock::new(),
            expansion: OnceLock::new(),
        })
    }

    /// The blocks that have finite eigenvalues.
    pub(crate) fn blocks(&self) -> impl Iterator<Item = &Block> {
        self.blocks.iter().map(|block| &**block).filter(|block| block.degree() > 0)
    }

    /// About the nanoseconds that [`Determinant::expansion`] takes.
    pub(crate) fn expansion_cost(&self) -> f64 {
        // Where B is singular, the degree has taken the coefficients already.
        let open = || self.blocks.iter().filter(|block| block.has_invertible_b());
        *parallel::once(&self.expansion_cost, || open().map(|block| block.expansion_cost()).sum())
    }

    /// At most [`Determinant::expansion_cost`], without a look at the entries.
    pub(crate) fn least_expansion_cost(&self) -> f64 {
        let open = self.blocks.iter().filter(|block| block.has_invertible_b());
        open.map(|block| block.cost_for_bits(block.order() as f64)).sum()
    }

    /// The product of the blocks, each by its coefficients; `None` if that is too much work.
    pub(crate) fn expansion(&self) -> Option<&Polynomial> {
        let expand = || {
            let leaf = |block: &Arc<Block>| {
                let terms = block.coefficients().ok()?.into_iter().enumerate();
                Some(terms.filter(|term| !term.1.is_zero()).collect::<Terms>())
            };
            self.has_coefficients().then_some(())?;
            let mut leaves = self.blocks.iter().map(leaf).collect::<Option<Vec<_>>>()?;
            let last = leaves.pop().unwrap_or_else(|| vec![(0, Number::ONE)]);
            if leaves.is_empty() {
                return Polynomial::from_sorted_terms(last).ok();
            }
            let rest = leaves.into_iter().map(Tree::Leaf).collect();
            Polynomial::from_tree(Tree::Product(Box::new(Tree::Leaf(last)), rest)).ok()
        };
        parallel::once(&self.expansion, expand).as_ref()
    }
}

impl fmt::Display for Determinant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.infinite {
            None => write!(f, "det(xI - A) of order {}", self.degree),
            Some(infinite) => write!(f, "det(xB - A) of order {}", self.degree + infinite),
        }
    }
}

impl Form for Determinant {
    fn notation(&self) -> Notation<'_> {
        self.expansion().map_or(Notation::Procedure(self), |f| f.form().notation())
    }

    fn for_each_number(&self, visit: &mut dyn FnMut(&Number)) {
        let matrices = self.blocks.iter().flat_map(|block| block.b.iter().chain([&block.a]));
        matrices.flat_map(Matrix::entries).for_each(|(_, _, x)| visit(x));
    }

    fn steps(&self, _: &Polynomial) -> usize {
        self.degree
    }

    fn exactness_and_realness(&self) -> (Exactness, bool) {
        (self.exactness, self.is_real)
    }

    fn degree(&self, _: bool) -> Result<usize, Error> {
        Ok(self.degree)
    }

    fn leading(&self, _: &Polynomial, bits: u32) -> Option<Disc> {
        Some(match self.blocks.iter().any(|block| block.is_pencil()) {
            true => self.expansion()?.leading::<DyadicBall>(bits).to_disc(),
            false => ComplexBall::<DyadicBall>::one().to_disc(),
        })
    }

    fn has_cheap_values(&self) -> bool {
        false
    }

    fn working_bytes(&self) -> f64 {
        let dense = self.blocks().filter(|block| block.couplings().is_none());
        let bytes = |block: &Block| {
            let parts = if block.has_real_entries() { 1.0 } else { 1.5 };
            parts * ENTRY_BYTES * (block.order() as f64).powi(2)
        };
        dense.map(bytes).fold(0.0, f64::max)
    }

    fn has_coefficients(&self) -> bool {
        let share = if self.exactness == Exactness::Uncertain { UNCERTAIN_SHARE } else { 1.0 };
        let limit = share * Limit::DETERMINANT_COST;
        self.least_expansion_cost() <= limit && self.expansion_cost() <= limit
    }

    fn expansion_bytes(&self) -> f64 {
        let bits = || self.blocks.iter().map(|block| block.coefficient_bits()).sum::<f64>();
        if self.has_coefficients() { self.degree as f64 * bits() / 8.0 } else { f64::INFINITY }
    }

    fn beats_coefficients(&self, _: &Polynomial) -> bool {
        false
    }
}

/// A determinant that is too large to expand knows nothing of its values.
impl Procedure for Determinant {
    fn jet(&self, _: &Disc, _: u32) -> Jet<Disc> {
        Jet { value: whole_plane(), slope: whole_plane() }
    }

    fn terms(&self) -> Terms {
        let unknown = Number::from_disc(whole_plane(), self.is_real);
        (0..=self.degree).map(|power| (power, unknown.clone())).collect()
    }
}

pub(super) fn whole_plane() -> Disc {
    Disc { centre: Point::ZERO, radius: Magnitude::INFINITY }
}
