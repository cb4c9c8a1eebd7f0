//! Why an answer is partial.

use std::fmt;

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
    /// The coefficients are balls that are too wide for the requested digits.
    UncertainCoefficients,
    /// The search reached its iteration limit.
    NoConvergence,
    /// Some discs lie across the boundary of the region, so their roots may be on either side.
    Undecided,
    /// An evaluation point is a ball that is too wide for the requested digits.
    UncertainPoint,
    /// A value or a root cannot be distinguished from zero, and constants such as π prevent
    /// computing it exactly.
    NearZero,
    /// The call reached its memory limit.
    Memory,
    /// Eigenvalues cannot be told from each other, from zero or from a boundary, and the matrix is too
    /// large for its exact characteristic polynomial.
    LargeMatrix,
    /// A function could not be decided along a branch cut, or near a branch point.
    BranchCut,
    /// A function could not be decided near a pole or another singular point.
    Singularity,
    /// The region is unbounded, and no term of the function dominates far out.
    Unbounded,
    /// A function cannot be told from zero, on a part of the region or at a point.
    Vanishing,
    /// The region holds more zeros of a function than a call can find.
    TooManyZeros,
    /// A part of a function is beyond 2^(2^55).
    OutOfRange,
    /// A function has no value or no derivative at a point, or the point is too near to such a one.
    Undefined,
    /// A function is too flat near a point: more than about 16 zeros coincide there, or its terms cancel.
    TooFlat,
    /// The search for the zeros of a function went on for long without finding one.
    NoProgress,
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Cancelled => "the run was interrupted; let it run to the end",
            Self::Timeout => "the time ran out; allow a longer timeout",
            Self::Memory => "the memory ran out; raise max-memory, or ask for less",
            Self::BranchCut => "the branch cut of a logarithm, a root or an inverse function could not be decided (that of log u and sqrt u is where u is 0 or negative); keep the region off the cut",
            Self::Singularity => "zeros could not be told from a pole or a singular point, near which they may have no end; keep the region off that point",
            Self::Unbounded => "no term dominates far out, so the zeros may have no end; give a bounded region",
            Self::Vanishing => "the function cannot be told from zero, and may be zero everywhere; simplify it",
            Self::TooManyZeros => "the region seems to hold more than a few million zeros; give a smaller one",
            Self::TooFlat => "the function is too flat near a point, as at a zero of multiplicity above about 16 or where its terms cancel; write such a zero as a power of one factor, or simplify the function",
            Self::NoProgress => "the search went on for long without finding a zero, as it does where the terms of a function cancel or oscillate fast; simplify it, or give a smaller region",
            Self::OutOfRange => "a part of the function is too large to compute with; divide it by its largest term",
            Self::Undefined => "a point is at or too near a pole, a branch point or a cut; move it a little",
            Self::FixedPrecision => "this backend has too little precision; try backend auto, or fewer digits",
            Self::MaxBits => "the precision reached its cap; raise max-bits, allow clusters, or ask for fewer digits",
            Self::UncertainCoefficients => "the coefficients are too uncertain for the digits asked for; ask for fewer digits",
            Self::NoConvergence => "the search did not converge; try another method",
            Self::UncertainPoint => "a point is too uncertain for the digits asked for; ask for fewer digits",
            Self::NearZero => "a number cannot be told from zero, since constants such as pi or sqrt(2) are not exact; write the input without them",
            Self::LargeMatrix => "some eigenvalues cannot be told from each other, from zero or from the boundary, and the matrix is too large for exact algebra; allow clusters, or move the boundary a little",
            Self::Undecided => "some discs lie across the boundary of the region; move the boundary a little",
        })
    }
}
