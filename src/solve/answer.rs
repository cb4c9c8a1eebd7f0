//! What a call returns.

use std::fmt;

use super::Stage;
use crate::ball::Magnitude;
use crate::certify::Root;
use crate::poly::Polynomial;

/// Proven roots in disjoint discs: by real part, and by imaginary part where the discs cannot tell
/// the real parts apart. It dereferences to a slice of [`Root`].
#[derive(Clone, Debug)]
pub struct Roots {
    pub(super) polynomial: Polynomial,
    pub(super) roots: Vec<Root>,
    pub(super) degree: usize,
    pub(super) tolerance: Magnitude,
    pub(super) shortfall: Option<Shortfall>,
    /// Whether some disc lies across the boundary of the region, whatever `shortfall` names.
    pub(super) has_undecided: bool,
    pub(super) highest_rung: (&'static str, u32),
    pub(super) stages: Vec<Stage>,
}

/// Why an answer is partial. Its text says what to try.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shortfall {
    /// The call was cancelled.
    Cancelled,
    /// The time ran out.
    Timeout,
    /// The backend has a fixed precision, and the polynomial needs more.
    FixedPrecision,
    /// The polynomial needs more precision than the cap allows.
    MaxBits,
    /// The coefficients are balls too wide for the digits asked for.
    UncertainCoefficients,
    /// The search reached its cap on iterations.
    NoConvergence,
    /// Some discs lie across the boundary of the region, so their roots may be on either side.
    Undecided,
    /// A point to evaluate at is a ball too wide for the digits asked for.
    UncertainPoint,
    /// A value or a root cannot be told from zero, and constants such as π keep it from being computed exactly.
    NearZero,
    /// The memory allowed ran out.
    Memory,
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Cancelled => "the run was interrupted; let it run to the end",
            Self::Timeout => "the time ran out; allow a longer timeout",
            Self::Memory => "the memory ran out; raise max-memory, or ask for less",
            Self::FixedPrecision => "this backend has too little precision; try backend auto, or fewer digits",
            Self::MaxBits => "the precision reached its cap; raise max-bits, allow clusters, or ask for fewer digits",
            Self::UncertainCoefficients => "the coefficients are too uncertain for the digits asked for; ask for fewer digits",
            Self::NoConvergence => "the search did not converge; try another method",
            Self::UncertainPoint => "a point is too uncertain for the digits asked for; ask for fewer digits",
            Self::NearZero => "a number cannot be told from zero; write the input with exact numbers",
            Self::Undecided => "some discs lie across the boundary of the region; give exact numbers, allow more precision, or move the boundary",
        })
    }
}

impl Roots {
    /// The degree of the polynomial.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// Whether every root that was asked for is here, with the digits asked for.
    pub fn is_complete(&self) -> bool {
        self.shortfall.is_none()
    }

    /// Why the answer is partial, if it is. Its discs are proven all the same.
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.shortfall
    }

    /// The name of the highest rung used.
    pub fn backend(&self) -> &'static str {
        self.highest_rung.0
    }

    /// The precision of the highest rung used.
    pub fn bits(&self) -> u32 {
        self.highest_rung.1
    }

    /// Where the time went.
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }

    /// Whether `root` has the digits asked for.
    pub(crate) fn is_narrow(&self, root: &Root) -> bool {
        self.is_complete() || root.is_narrow(self.tolerance)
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
