//! Piecewise polynomials on the real line, exactly as their doubles give them.

use dashu_ratio::RBig;

use crate::ball::{BallField, F64Ball};
use crate::runtime::error::Error;
use crate::runtime::monitor::checkpoint;

/// Converting a piece exactly takes about the fourth power of its degree.
const MAX_DEGREE: usize = 256;

/// A real function that is a polynomial between each two breakpoints. A breakpoint belongs to the
/// piece that starts there, and the last one to the last piece. Each double counts as the fraction
/// that it is.
///
/// ```
/// use ballroots::{Solver, Spline};
///
/// // x − 1/2 on [0, 1), and then the constant −3 on [1, 2].
/// let spline = Spline::from_powers(vec![0.0, 1.0, 2.0], vec![-0.5, 1.0, -3.0, 0.0])?;
/// let zeros = Solver::new().spline_zeros(&spline)?;
/// assert_eq!((zeros.len(), zeros.jumps()), (1, &[1.0][..]));
/// # Ok::<(), ballroots::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Spline {
    basis: PieceBasis,
    /// They never fall. If the caller's did, these are their negatives.
    knots: Vec<f64>,
    is_reflected: bool,
    coefficients: Vec<f64>,
    degree: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum PieceBasis {
    Powers,
    Bernstein,
    BSplines,
}

/// The arithmetic in which a piece is converted: quick balls, or exact fractions.
pub(crate) trait Field: Clone {
    fn of(x: f64) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn over(&self, other: &Self) -> Self;

    /// The point at the share `t` of the way to `other`.
    fn towards(&self, other: &Self, t: &Self) -> Self {
        self.plus(&other.minus(self).times(t))
    }
}

impl Field for F64Ball {
    fn of(x: f64) -> Self {
        Self::from_f64(x)
    }
    fn plus(&self, other: &Self) -> Self {
        self.add(other, 53)
    }
    fn minus(&self, other: &Self) -> Self {
        self.sub(other, 53)
    }
    fn times(&self, other: &Self) -> Self {
        self.mul(other, 53)
    }
    fn over(&self, other: &Self) -> Self {
        self.div(other, 53)
    }
}

impl Field for RBig {
    fn of(x: f64) -> Self {
        Self::try_from(x).expect("a spline has only finite numbers")
    }
    fn plus(&self, other: &Self) -> Self {
        self + other
    }
    fn minus(&self, other: &Self) -> Self {
        self - other
    }
    fn times(&self, other: &Self) -> Self {
        checkpoint(1024);
        self * other
    }
    fn over(&self, other: &Self) -> Self {
        self / other
    }
}

fn malformed<T>(message: &str) -> Result<T, Error> {
    Err(Error::Malformed(message.into()))
}

impl Spline {
    /// Σ cⱼ (x − a)ʲ on each piece, where a is its first breakpoint. The `coefficients` come piece by
    /// piece, each constant first, and as many for each. The breakpoints may rise or fall.
    ///
    /// # Errors
    /// For a number that is not finite, breakpoints that are out of order or all equal, a number of
    /// coefficients that does not fit, and a degree above 256.
    pub fn from_powers(breakpoints: Vec<f64>, coefficients: Vec<f64>) -> Result<Self, Error> {
        Self::from_pieces(PieceBasis::Powers, breakpoints, coefficients)
    }

    /// [`Spline::from_powers`] with the coefficients of each piece in Bernstein's basis.
    ///
    /// # Errors
    /// As for [`Spline::from_powers`].
    pub fn from_bernstein(breakpoints: Vec<f64>, coefficients: Vec<f64>) -> Result<Self, Error> {
        Self::from_pieces(PieceBasis::Bernstein, breakpoints, coefficients)
    }

    /// Σ cⱼ Bⱼ(x) for the B-splines of this `degree` k on the n + k + 1 `knots` t, from tₖ to tₙ.
    /// Coefficients after the first n have no effect.
    ///
    /// # Errors
    /// As for [`Spline::from_powers`]. The knots must not fall.
    pub fn from_knots(
        knots: Vec<f64>,
        mut coefficients: Vec<f64>,
        degree: usize,
    ) -> Result<Self, Error> {
        let count = knots.len().saturating_sub(degree.saturating_add(1));
        if count <= degree || coefficients.len() < count {
            return malformed("a B-spline of degree k with n > k coefficients has n + k + 1 knots");
        }
        coefficients.truncate(count);
        Self { basis: PieceBasis::BSplines, knots, is_reflected: false, coefficients, degree }
            .checked()
    }

    fn from_pieces(
        basis: PieceBasis,
        mut knots: Vec<f64>,
        coefficients: Vec<f64>,
    ) -> Result<Self, Error> {
        let pieces = knots.len().saturating_sub(1);
        if coefficients.is_empty() || !coefficients.len().is_multiple_of(pieces) {
            return malformed("each piece between two breakpoints needs as many coefficients");
        }
        let is_reflected = knots[0] > knots[pieces];
        if is_reflected {
            knots.iter_mut().for_each(|x| *x = -*x);
        }
        let degree = coefficients.len() / pieces - 1;
        Self { basis, knots, is_reflected, coefficients, degree }.checked()
    }

    fn checked(self) -> Result<Self, Error> {
        if !self.knots.iter().chain(&self.coefficients).all(|x| x.is_finite()) {
            Err(Error::NotFinite)
        } else if !self.knots.is_sorted() || self.pieces().next().is_none() {
            malformed("the breakpoints of a spline must be in order, and not all equal")
        } else if self.degree > MAX_DEGREE {
            malformed("the pieces of a spline may have a degree of at most 256")
        } else {
            Ok(self)
        }
    }

    pub(crate) fn is_reflected(&self) -> bool {
        self.is_reflected
    }

    /// The index of the first knot of each piece that has a length.
    pub(crate) fn pieces(&self) -> impl Iterator<Item = usize> {
        let outer = if self.basis == PieceBasis::BSplines { self.degree } else { 0 };
        (outer..self.knots.len() - 1 - outer)
            .filter(|&piece| self.knots[piece] < self.knots[piece + 1])
    }

    pub(crate) fn ends(&self, piece: usize) -> [f64; 2] {
        [self.knots[piece], self.knots[piece + 1]]
    }

    /// The coefficients that a piece depends on. It is zero only if they all are.
    pub(crate) fn coefficients(&self, piece: usize) -> &[f64] {
        let first = match self.basis {
            PieceBasis::BSplines => piece - self.degree,
            _ => piece * (self.degree + 1),
        };
        &self.coefficients[first..=first + self.degree]
    }

    /// Replaces `out` by the coefficients of a piece in Bernstein's basis on its own interval.
    pub(crate) fn bernstein<T: Field>(&self, piece: usize, out: &mut Vec<T>) {
        let (n, [start, end]) = (self.degree, self.ends(piece).map(T::of));
        out.clear();
        out.extend(self.coefficients(piece).iter().map(|&c| T::of(c)));
        match self.basis {
            PieceBasis::Bernstein => {}
            // With h for the signed length, bᵢ = Σⱼ C(i, j) cⱼ hʲ / C(n, j).
            PieceBasis::Powers => {
                let length = if self.is_reflected { start.minus(&end) } else { end.minus(&start) };
                let mut factor = T::of(1.0);
                for (j, c) in out.iter_mut().enumerate().skip(1) {
                    let ratio = T::of(j as f64).over(&T::of((n + 1 - j) as f64));
                    factor = factor.times(&length).times(&ratio);
                    *c = c.times(&factor);
                }
                for pass in 0..n {
                    for i in (pass + 1..=n).rev() {
                        out[i] = out[i].plus(&out[i - 1]);
                    }
                }
            }
            // Coefficient j is the blossom at the knots j + 1 to j + n of `knots`. Each pass swaps
            // one more of the knots outside the piece for an end of it, as in Boehm's insertion.
            PieceBasis::BSplines => {
                let knots = &self.knots[piece - n..];
                for pass in 1..n {
                    for j in 0..n - pass {
                        let [low, high] = [j + pass, j + n + 1].map(|index| T::of(knots[index]));
                        out[j] =
                            out[j].towards(&out[j + 1], &start.minus(&low).over(&high.minus(&low)));
                    }
                }
                let length = end.minus(&start);
                for pass in 1..n {
                    for j in (pass + 1..=n).rev() {
                        let reach = T::of(knots[n + 1 + j - pass]).minus(&start);
                        out[j] = out[j - 1].towards(&out[j], &length.over(&reach));
                    }
                }
            }
        }
    }
}
