//! Which end of a list of coefficients comes first.

/// The order of a list of coefficients.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// The constant term comes first.
    Ascending,
    /// The highest power comes first, as in `numpy.roots` and MATLAB.
    Descending,
}

impl Order {
    /// Each order with its name.
    pub const NAMED: &[(&str, Self)] =
        &[("ascending", Self::Ascending), ("descending", Self::Descending)];
}
