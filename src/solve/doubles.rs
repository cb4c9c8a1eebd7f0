//! A whole answer as arrays of doubles.

use std::iter::repeat_n;

use num_complex::Complex64;

use super::Roots;
use crate::certify::Root;

/// The discs of an answer, each as [`Root::to_doubles`] gives it. Digits past the fifteenth are
/// lost, so the discs of roots that agree that far may overlap.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Doubles {
    /// The centres, rounded.
    pub centres: Vec<Complex64>,
    /// Radii that also cover the rounding of the centres.
    pub radii: Vec<f64>,
    /// Whether every root is within the range in which a double has its full precision. The discs
    /// contain their roots in either case.
    pub is_in_range: bool,
}

impl Doubles {
    pub(super) fn with_capacity(length: usize) -> Self {
        let (centres, radii) = (Vec::with_capacity(length), Vec::with_capacity(length));
        Self { centres, radii, is_in_range: true }
    }

    pub(super) fn push(&mut self, (centre, radius): (Complex64, f64)) {
        self.centres.push(centre);
        self.radii.push(radius);
    }
}

impl Root {
    /// Whether the root is neither too large nor too small for [`Root::to_doubles`] to keep its digits.
    #[must_use]
    pub fn fits_doubles(&self) -> bool {
        let (centre, radius) = self.to_doubles();
        keeps_digits(self, centre, radius)
    }
}

impl Roots {
    /// One centre and one radius for each disc, in their order.
    #[must_use]
    pub fn to_doubles(&self) -> Doubles {
        self.doubles(self.len(), |_| 1)
    }

    /// Like [`Roots::to_doubles`], but roots are repeated according to their multiplicity.
    ///
    /// ```
    /// let roots = "(x - 1)^2 (x + 3)".parse::<ballroots::Polynomial>()?.roots()?;
    /// let all = roots.to_repeated_doubles();
    /// assert!(all.is_in_range && all.centres.len() == 3 && all.centres[1] == all.centres[2]);
    /// assert!((all.centres[0].re + 3.0).abs() <= all.radii[0]);
    /// # Ok::<(), ballroots::Error>(())
    /// ```
    #[must_use]
    pub fn to_repeated_doubles(&self) -> Doubles {
        self.doubles(self.iter().map(Root::multiplicity).sum(), Root::multiplicity)
    }

    fn doubles(&self, length: usize, copies: impl Fn(&Root) -> usize) -> Doubles {
        let (mut centres, mut radii) = (Vec::with_capacity(length), Vec::with_capacity(length));
        let mut is_in_range = true;
        for root in self {
            let (centre, radius) = root.to_doubles();
            is_in_range &= keeps_digits(root, centre, radius);
            centres.extend(repeat_n(centre, copies(root)));
            radii.extend(repeat_n(radius, copies(root)));
        }
        Doubles { centres, radii, is_in_range }
    }
}

/// Passes each root to `take`, repeated according to its multiplicity. Returns whether all are
/// within the range of doubles.
pub(crate) fn each_as_doubles(roots: &[Root], take: &mut dyn FnMut(Complex64, f64)) -> bool {
    let mut is_in_range = true;
    for root in roots {
        let (centre, radius) = root.to_doubles();
        is_in_range &= keeps_digits(root, centre, radius);
        repeat_n((), root.multiplicity()).for_each(|()| take(centre, radius));
    }
    is_in_range
}

fn keeps_digits(root: &Root, centre: Complex64, radius: f64) -> bool {
    let is_tiny = centre.l1_norm() < f64::MIN_POSITIVE / f64::EPSILON && !root.centre().is_zero();
    radius.is_finite() && !is_tiny
}
