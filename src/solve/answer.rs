//! What a call returns.

use std::f64::consts::LOG10_2;

use super::Solver;
use super::exact::ExactValues;
use super::shorten::with_short_clusters;
use super::solver::digits_as_radius;
use crate::ball::{Disc, Magnitude};
use crate::certify::{Answer, Coverage, Root};
use crate::number::Exactness;
use crate::plan::Stage;
use crate::plan::ladder::Shared;
use crate::poly::Polynomial;
use crate::region::{Region, Side};
use crate::runtime::error::Error;
use crate::runtime::shortfall::Shortfall;

/// Proven roots in disjoint discs. They are sorted by real part, and by imaginary part where the
/// discs do not separate the real parts. It dereferences to a slice of [`Root`].
#[derive(Clone, Debug)]
pub struct Roots {
    pub(super) subject: Subject,
    pub(super) roots: Vec<Root>,
    /// `None` unless they were asked for.
    pub(super) exact: Option<ExactValues>,
    pub(super) degree: usize,
    pub(super) tolerance: Magnitude,
    pub(super) shortfall: Option<Shortfall>,
    pub(super) coverage: Coverage,
    pub(super) highest_rung: (&'static str, u32),
    pub(super) stages: Vec<Stage>,
}

/// What the discs of an answer hold the zeros of.
#[derive(Clone, Debug)]
pub(super) enum Subject {
    Polynomial(Polynomial),
    Function { unresolved: Vec<Disc> },
}

/// The reason why a call on `f` is incomplete after reaching a precision of `bits` bits.
pub(super) fn shortfall(f: &Polynomial, shared: Shared, bits: u32) -> Shortfall {
    let backends = shared.backends;
    shared.monitor.stop().unwrap_or(match () {
        () if f.exactness() == Exactness::Uncertain
            && (backends.are_fixed() || bits < backends.highest_bits()) =>
        {
            Shortfall::UncertainCoefficients
        }
        () if backends.are_fixed() => Shortfall::FixedPrecision,
        () if bits >= backends.highest_bits() => Shortfall::MaxBits,
        () => Shortfall::NoConvergence,
    })
}

impl Solver {
    /// The answer with the shortfall that it has under these options.
    pub(super) fn judged(&self, mut roots: Roots) -> Roots {
        if roots.coverage.lacks_none() && roots.shortfall.is_some_and(|why| self.settles_for(why)) {
            roots.shortfall = roots.coverage.has_undecided().then_some(Shortfall::Undecided);
        }
        // Where no disc meets an end of an interval, there is no boundary to move. What cannot be told
        // from zero is an imaginary part.
        let is_clear = |region: &Region| {
            region.is_real()
                && roots.iter().all(|root| region.side_of_real(root.disc()) != Side::Unknown)
        };
        if roots.shortfall == Some(Shortfall::Undecided)
            && roots.polynomial().is_ok_and(|f| f.exactness() == Exactness::Refinable)
            && self.chosen_region().is_some_and(is_clear)
        {
            roots.shortfall = Some(Shortfall::NearZero);
        }
        roots
    }
}

/// The `reason`, unless exact algebra would have settled the matter and `f` is too large for that.
pub(super) fn blaming_size(f: &Polynomial, reason: Shortfall) -> Shortfall {
    let is_too_large = || f.is_determinant() && !f.has_tolerances() && !f.has_coefficients();
    match reason {
        Shortfall::NoConvergence | Shortfall::Undecided if is_too_large() => Shortfall::LargeMatrix,
        _ => reason,
    }
}

impl Roots {
    /// Builds the result of a call. It is complete only if `answer` is proven complete, every disc
    /// meets `tolerance`, and no disc is a cluster unless `clusters` are allowed or unavoidable.
    pub(super) fn conclude(
        f: &Polynomial,
        answer: Answer,
        (tolerance, clusters): (Magnitude, bool),
        shared: Shared,
    ) -> Self {
        let stages = shared.journal.finish();
        let (highest_rung, coverage) = (shared.highest_rung(&stages), answer.coverage());
        let may_cluster = clusters || f.exactness() != Exactness::Exact;
        let is_finished =
            |root: &Root| root.is_narrow(tolerance) && (may_cluster || !root.is_cluster());
        let holds_zero =
            |root: &Root| root.disc().abs_lower().is_zero() && !root.radius().is_zero();
        let mut roots = answer.into_roots();
        if f.exactness() == Exactness::Refinable {
            roots = with_short_clusters(roots, f.degree(), tolerance);
        }
        let shortfall = if coverage.lacks_none() && roots.iter().all(is_finished) {
            coverage.has_undecided().then(|| shared.monitor.stop().unwrap_or(Shortfall::Undecided))
        } else {
            Some(match shortfall(f, shared, highest_rung.1) {
                Shortfall::NoConvergence
                    if f.exactness() == Exactness::Refinable && roots.iter().any(holds_zero) =>
                {
                    Shortfall::NearZero
                }
                reason => reason,
            })
        };
        let shortfall = shortfall.map(|reason| blaming_size(f, reason));
        let (subject, degree) = (Subject::Polynomial(f.clone()), f.degree());
        Self {
            subject,
            roots,
            exact: None,
            degree,
            tolerance,
            shortfall,
            coverage,
            highest_rung,
            stages,
        }
    }

    pub(super) fn polynomial(&self) -> Result<&Polynomial, Error> {
        match &self.subject {
            Subject::Polynomial(f) => Ok(f),
            Subject::Function { .. } => Err(Error::Malformed(
                "these are zeros of a function: ask `zeros` for more digits".into(),
            )),
        }
    }

    /// Whether these are the zeros of a [`Function`](crate::Function), which has no degree.
    pub fn is_of_function(&self) -> bool {
        matches!(self.subject, Subject::Function { .. })
    }

    /// For a function, small discs around the first places where the search gave up.
    pub fn unresolved(&self) -> &[Disc] {
        match &self.subject {
            Subject::Polynomial(_) => &[],
            Subject::Function { unresolved } => unresolved,
        }
    }

    /// The degree of the polynomial. For a function, the number of zeros in the discs.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// For a pencil or a matrix polynomial, how many eigenvalues are infinite.
    pub fn infinite(&self) -> Option<usize> {
        self.polynomial().ok()?.infinite_eigenvalues()
    }

    /// Whether the answer has every requested root, with the requested digits.
    pub fn is_complete(&self) -> bool {
        self.shortfall.is_none()
    }

    /// Why the answer is partial, if it is. Its discs are still proven.
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.shortfall
    }

    /// The [shortfall](Roots::shortfall) in words. If tolerances are the cause, it says how many
    /// digits they allow.
    pub fn reason(&self) -> Option<String> {
        let reason = self.shortfall?;
        let is_too_wide = reason == Shortfall::UncertainCoefficients && self.coverage.lacks_none();
        Some(match self.digits().filter(|_| is_too_wide) {
            None => reason.to_string(),
            Some(0) => "the coefficients are too uncertain for even 1 digit; leave out the digits to get wider discs".into(),
            Some(1) => format!("{reason}: 1 digit is possible"),
            Some(digits) => format!("{reason}: {digits} digits are possible"),
        })
    }

    /// The digits that all discs have, in the sense of [`Solver::digits`]; `None` if none has a radius.
    pub fn digits(&self) -> Option<u32> {
        let of_root = |root: &Root| {
            let bits = root.centre().abs_upper().log2() - root.radius().log2();
            let most = (bits * LOG10_2) as u32;
            (1..=most).rfind(|&digits| root.is_narrow(digits_as_radius(digits))).unwrap_or(0)
        };
        self.iter().filter(|root| !root.radius().is_zero()).map(of_root).min()
    }

    /// The name of the backend that ran at the highest precision.
    pub fn backend(&self) -> &'static str {
        self.highest_rung.0
    }

    /// The highest working precision used, in bits.
    pub fn bits(&self) -> u32 {
        self.highest_rung.1
    }

    /// The stages of the computation, with their times.
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }

    /// Whether `root` has the digits asked for.
    pub(crate) fn is_narrow(&self, root: &Root) -> bool {
        (self.is_complete() && !self.polynomial().is_ok_and(Polynomial::has_tolerances))
            || root.is_narrow(self.tolerance)
    }
}

/// Lets an answer be used as the slice in its `field`.
macro_rules! list_of {
    ($answer:ty, $field:ident: $item:ty) => {
        impl std::ops::Deref for $answer {
            type Target = [$item];

            fn deref(&self) -> &[$item] {
                &self.$field
            }
        }

        impl IntoIterator for $answer {
            type Item = $item;
            type IntoIter = std::vec::IntoIter<$item>;

            fn into_iter(self) -> Self::IntoIter {
                self.$field.into_iter()
            }
        }

        impl<'a> IntoIterator for &'a $answer {
            type Item = &'a $item;
            type IntoIter = std::slice::Iter<'a, $item>;

            fn into_iter(self) -> Self::IntoIter {
                self.$field.iter()
            }
        }
    };
}
pub(super) use list_of;

list_of!(Roots, roots: Root);
