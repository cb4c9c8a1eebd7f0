//! The names that the command line and other languages give the options, and the types behind the
//! names of a [`Stage`].

use super::{Backend, Method, Stage};
use crate::factor::{self, Boundary};
use crate::formats::{DecimalMark, InputFormat, Order};
use crate::refine::Refinement;

impl Backend {
    /// Each backend with its name.
    pub const NAMED: &[(&str, Self)] = &[
        ("auto", Self::Auto),
        ("f64", Self::F64),
        ("inari", Self::Inari),
        ("dd", Self::Dd),
        ("limbs", Self::Limbs),
        ("astro", Self::Astro),
        ("mpfr", Self::Mpfr),
    ];
}

impl Method {
    /// Each method with its name.
    pub const NAMED: &[(&str, Self)] = &[
        ("auto", Self::Auto),
        ("sectors", Self::Sectors),
        ("aberth", Self::Aberth),
        ("subdivision", Self::Subdivision),
    ];
}

impl Refinement {
    /// Each refinement with its name.
    pub const NAMED: &[(&str, Self)] = &[
        ("newton", Self::Newton),
        ("fixed-newton", Self::FixedNewton),
        ("intervals", Self::Intervals),
    ];
}

impl factor::Method {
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

impl Order {
    /// Each order with its name.
    pub const NAMED: &[(&str, Self)] =
        &[("ascending", Self::Ascending), ("descending", Self::Descending)];
}

impl DecimalMark {
    /// Each mark with its name.
    pub const NAMED: &[(&str, Self)] = &[("point", Self::Point), ("comma", Self::Comma)];
}

impl InputFormat {
    /// Each format with its name.
    pub const NAMED: &[(&str, Self)] = &[
        ("list", Self::List),
        ("expression", Self::Expression),
        ("pol", Self::Pol),
        ("ccl", Self::Ccl),
    ];
}

/// What the work of a [`Stage`] was.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StageKind {
    /// One of the searches that can be asked for.
    Search(Method),
    /// A search from the caller's guesses.
    Guesses,
    /// A search of the real line, or of a segment that the roots crowd.
    Line,
    /// A change of variable.
    Substitution,
    /// Exact algebra, for repeated factors and rational roots.
    Algebra,
    /// Root squaring, for the moduli.
    Moduli,
    /// More digits for isolated roots.
    Refinement,
    /// Evaluation at the caller's points.
    Evaluation,
    /// Work that only [`Stage::method`] has a name for.
    Other,
}

impl Stage {
    /// [`Stage::method`] as a value to match on.
    pub fn kind(&self) -> StageKind {
        kind(self.method)
    }

    /// [`Stage::backend`] as a value to match on; `None` if no built-in backend has that name.
    pub fn built_in_backend(&self) -> Option<Backend> {
        find(Backend::NAMED, self.backend)
    }
}

fn kind(method: &str) -> StageKind {
    match method {
        "start" => StageKind::Guesses,
        "charges" => StageKind::Search(Method::Aberth),
        "descartes" | "segment" => StageKind::Line,
        "power" | "centroid" => StageKind::Substitution,
        "gcd" | "rational" => StageKind::Algebra,
        "graeffe" => StageKind::Moduli,
        "newton" => StageKind::Refinement,
        "eval" => StageKind::Evaluation,
        search => find(Method::NAMED, search).map_or(StageKind::Other, StageKind::Search),
    }
}

fn find<T: Copy>(named: &[(&str, T)], name: &str) -> Option<T> {
    named.iter().find(|choice| choice.0 == name).map(|choice| choice.1)
}

#[test]
fn every_strategy_has_a_kind() {
    use super::strategies::{REFINEMENTS, SEARCHES};
    for name in SEARCHES.iter().chain(REFINEMENTS).map(|make| make().name()) {
        assert_ne!(kind(name), StageKind::Other, "{name}");
    }
}
