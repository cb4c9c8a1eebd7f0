//! Searches for eigenvalues: eigenvectors in floats, Newton's steps on them, and bisection.

mod bisection;
#[cfg(feature = "matrix")]
mod library;
mod newton;
mod vectors;

pub(crate) use bisection::Bisected;
pub(crate) use vectors::Diagonalized;

/// Whether this build can compute eigenvectors.
pub(crate) const HAS_LIBRARY: bool = cfg!(feature = "matrix");

#[cfg(not(feature = "matrix"))]
mod library {
    pub(super) fn eigenpairs(
        _: crate::matrix::Floats,
    ) -> Option<crate::certify::eigen::Eigenpairs> {
        None
    }
}
