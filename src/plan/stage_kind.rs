//! The types behind the names of a [`Stage`].

use super::{Backend, Method, Stage};

/// What the work of a [`Stage`] was.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StageKind {
    /// One of the search methods that a caller can choose.
    Search(Method),
    /// A search from the caller's guesses.
    Guesses,
    /// A search of the real line, or of a segment along which the roots are concentrated.
    Line,
    /// A change of variable.
    Substitution,
    /// Exact algebra, for repeated factors and rational roots.
    Algebra,
    /// Work on a matrix: eigenvectors, or Sturm sequences.
    Matrix,
    /// Root squaring, for the moduli.
    Moduli,
    /// More digits for isolated roots.
    Refinement,
    /// Evaluation at the caller's points.
    Evaluation,
    /// Any other work; [`Stage::method`] has its name.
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
        "charges" | "secular" | "recurrence" => StageKind::Search(Method::Aberth),
        "descartes" | "march" | "segment" => StageKind::Line,
        "band" | "region-sectors" | "sector-digits" => StageKind::Search(Method::Sectors),
        "region-subdivision" => StageKind::Search(Method::Subdivision),
        "power" | "centroid" | "difference" | "expansion" => StageKind::Substitution,
        "gcd" | "rational" | "charpoly" => StageKind::Algebra,
        "eigenvectors" | "matrix-clusters" | "sturm" => StageKind::Matrix,
        "graeffe" => StageKind::Moduli,
        "zeros" | "cells" => StageKind::Search(Method::Subdivision),
        "newton" | "matrix-digits" | "charpoly-newton" => StageKind::Refinement,
        "eval" => StageKind::Evaluation,
        search => find(Method::NAMED, search).map_or(StageKind::Other, StageKind::Search),
    }
}

fn find<T: Copy>(named: &[(&str, T)], name: &str) -> Option<T> {
    named.iter().find(|choice| choice.0 == name).map(|choice| choice.1)
}

#[test]
fn every_strategy_has_a_kind_and_a_name_of_its_own() {
    use crate::plan::strategies::{REFINEMENTS, SEARCHES, matrix};
    let mut seen = std::collections::HashSet::new();
    for name in [SEARCHES, REFINEMENTS, matrix::SEARCHES, matrix::REFINEMENTS]
        .concat()
        .iter()
        .map(|make| make().name())
    {
        assert_ne!(kind(name), StageKind::Other, "{name}");
        assert!(seen.insert(name), "two strategies are called {name}");
    }
}
