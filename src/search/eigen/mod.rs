//! Searches for eigenvalues: eigenvectors in floats, Newton's steps on them, and bisection.

mod bisection;
mod hyman;
#[cfg(feature = "matrix")]
mod library;
mod newton;
mod parting;
mod vectors;

pub(crate) use bisection::Bisected;
pub(crate) use vectors::Diagonalized;

/// Whether this build can compute eigenvectors.
pub(crate) const HAS_LIBRARY: bool = cfg!(feature = "matrix");

/// Numbers from −1/2 to 1/2, in a fixed pattern without structure.
fn noise() -> impl Iterator<Item = f64> {
    let mut random = rand_mt::Mt::new(1);
    std::iter::repeat_with(move || f64::from(random.next_u32()) / 2f64.powi(32) - 0.5)
}

#[cfg(not(feature = "matrix"))]
mod library {
    use crate::certify::eigen::Eigenpairs;
    use crate::matrix::Floats;

    pub(super) fn eigenpairs(_: Floats) -> Option<Eigenpairs> {
        None
    }

    pub(super) fn eigenvalues(_: Floats) -> Option<Vec<num_complex::Complex64>> {
        None
    }

    pub(super) fn hessenberg(_: Floats) -> Option<[Floats; 2]> {
        None
    }
}
