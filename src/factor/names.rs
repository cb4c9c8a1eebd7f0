//! The names that the command line and other languages give the options.

use super::{Boundary, Method};

impl Method {
    /// Each method with its name.
    pub const NAMED: &[(&str, Self)] = &[
        ("auto", Self::Auto),
        ("roots", Self::Roots),
        ("newton", Self::Newton),
        ("circles", Self::Circles),
    ];
}

impl Boundary {
    /// Each choice with its name.
    pub const NAMED: &[(&str, Self)] =
        &[("inside", Self::Inside), ("outside", Self::Outside), ("split", Self::Split)];
}
