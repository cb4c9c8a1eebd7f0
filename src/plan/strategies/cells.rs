//! A polynomial of few terms or steps as a function, whose zeros in a region cost what those do.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::recurrence::early_roots;
use crate::ball::{ComplexBall, F64Ball, Magnitude};
use crate::certify::{Census, Root};
use crate::function::Function;
use crate::number::Number;
use crate::plan::planner::{
    Offer, Outcome, Problem, Role, Scope, State, Strategy, costs, in_steps,
};
use crate::plan::{Method, zeros};
use crate::region::{Region, Side};
use crate::runtime::budget::{Budget, Cost};
use crate::search::zeros::Request;

/// The points of a circle from which the share of the roots in a region is estimated.
const SAMPLES: usize = 64;

/// An early root of a recurrence stands for later ones that are about this near to it.
const EARLY_BLUR: f64 = 1e-3;

#[derive(Default)]
pub(super) struct Cells {
    /// For a recurrence, the share of its roots that seem to lie in the region.
    share: Option<f64>,
}

fn share_in(region: &Region, points: &[Complex64], blur: f64) -> f64 {
    let is_inside = |&&point: &&Complex64| {
        region.rough_side(&ComplexBall::from_complex(point).widen(Magnitude::from_f64(blur)))
            != Side::Outside
    };
    points.iter().filter(is_inside).count() as f64 / points.len().max(1) as f64
}

/// Most roots lie evenly around the circle on which the first and the last term are as large.
fn share_of_sparse(region: &Region, terms: &[(usize, Number)]) -> f64 {
    let ([(_, first), .., (degree, last)], false) = (terms, region.is_real()) else { return 0.0 };
    let log_size = |c: &Number| c.enclose::<F64Ball>(53).abs_upper().log2();
    let radius = ((log_size(first) - log_size(last)) / *degree as f64).exp2();
    let point = |k: usize| Complex64::from_polar(radius, TAU * (k as f64 + 0.5) / SAMPLES as f64);
    share_in(region, &std::array::from_fn::<_, SAMPLES, _>(point), 0.0)
}

impl Cells {
    fn cost(&self, problem: &Problem) -> Option<Cost> {
        let f = Some(problem.f()).filter(|f| !f.has_tolerances())?;
        let (region, degree) = (problem.region_to_search_alone()?, f.degree() as f64);
        match f.sparse_terms() {
            Some(terms) => {
                Some(costs::sparse(terms.len(), degree * share_of_sparse(region, terms)))
            }
            // Far out, the terms of a recurrence are too many to show which one dominates.
            None if !region.is_real() && !region.moduli()[1].is_finite() => None,
            None => (problem.is_procedure() && f.form().multiplies_degree(f)).then(|| {
                let roots = degree * self.share.unwrap_or(0.0);
                costs::unrolled(f.evaluation_steps(), roots, region.is_real())
            }),
        }
    }
}

impl Strategy for Cells {
    fn name(&self) -> &'static str {
        "cells"
    }

    fn role(&self, method: Method) -> Role {
        Role::among(&[Method::Auto], method)
    }

    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        let cost = self.cost(problem)?;
        (!state.inventory.has_all(problem.question.region))
            .then(|| Offer::all_for(cost).with_scope(Scope::Special))
    }

    /// A turn that runs out of budget starts afresh in the next, which has twice as much.
    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        let (Some(region), Some(cost)) = (problem.region_to_search_alone(), self.cost(problem))
        else {
            return Outcome::Exhausted;
        };
        if problem.is_procedure() && self.share.is_none() {
            self.share = Some(share_in(region, &early_roots(&problem.ladder, budget), EARLY_BLUR));
            return Outcome::Progress;
        }
        let Some((f, removed_zeros)) = Function::of_polynomial(problem.f()) else {
            return Outcome::Exhausted;
        };
        in_steps(budget, cost, || {
            let (shared, clusters) = (problem.shared(), problem.question.clusters);
            let (tolerance, max_work) = (Some(state.tolerance), budget.left() / costs::CELL);
            let request = Request { tolerance, clusters, max_work, monitor: shared.monitor };
            let (zeros, failures, bits) = zeros::search(&f, region, request, shared);
            shared.journal.enter(shared.backends.choose(bits).0.name, bits);
            let zeros = zeros.over_power_of_x(removed_zeros);
            if shared.monitor.should_stop() {
                state.inventory.add(zeros.into_roots());
                return Outcome::Exhausted;
            } else if !zeros.lacks_none() && failures.is_empty() && max_work.is_finite() {
                budget.charge(budget.left());
                return Outcome::Stalled;
            }
            budget.charge(cost);
            let is_parted = clusters || !zeros.roots().iter().any(Root::is_cluster);
            if is_parted && let Some(census) = Census::of_zeros(zeros, problem.real(), region) {
                state.inventory.adopt(census);
            }
            Outcome::Exhausted
        })
    }
}
