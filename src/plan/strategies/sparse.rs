//! A polynomial of few terms as a function, whose zeros in a region cost what the terms do.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::ball::{ComplexBall, F64Ball};
use crate::certify::{Census, Root};
use crate::function::Function;
use crate::number::Number;
use crate::plan::planner::{Offer, Outcome, Problem, Role, State, Strategy, costs, in_steps};
use crate::plan::{Method, zeros};
use crate::region::{Region, Side};
use crate::runtime::budget::{Budget, Cost};
use crate::search::zeros::Request;

/// The points of a circle from which the share of the roots in a region is estimated.
const SAMPLES: usize = 64;

#[derive(Default)]
pub(super) struct Sparse;

/// Most roots lie evenly around the circle on which the first and the last term are as large.
fn roots_in(region: &Region, terms: &[(usize, Number)]) -> f64 {
    let ([(_, first), .., (degree, last)], false) = (terms, region.is_real()) else { return 0.0 };
    let log_size = |c: &Number| c.enclose::<F64Ball>(53).abs_upper().log2();
    let radius = ((log_size(first) - log_size(last)) / *degree as f64).exp2();
    let is_inside = |&k: &usize| {
        let point = Complex64::from_polar(radius, TAU * (k as f64 + 0.5) / SAMPLES as f64);
        region.rough_side(&ComplexBall::from_complex(point)) != Side::Outside
    };
    (degree * (0..SAMPLES).filter(is_inside).count()) as f64 / SAMPLES as f64
}

fn cost(problem: &Problem) -> Option<Cost> {
    let terms = problem.f().sparse_terms().filter(|_| !problem.f().has_tolerances())?;
    Some(costs::sparse(terms.len(), roots_in(problem.region_to_search_alone()?, terms)))
}

impl Strategy for Sparse {
    fn name(&self) -> &'static str {
        "sparse"
    }

    fn role(&self, method: Method) -> Role {
        Role::among(&[Method::Auto], method)
    }

    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        cost(problem)
            .filter(|_| !state.inventory.has_all(problem.question.region))
            .map(Offer::all_for)
    }

    /// A turn that runs out of budget starts afresh in the next, which has twice as much.
    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        let f = problem.f().sparse_terms().and_then(|terms| Function::of_terms(terms).ok());
        let (Some(f), Some(region), Some(cost)) =
            (f, problem.region_to_search_alone(), cost(problem))
        else {
            return Outcome::Exhausted;
        };
        in_steps(budget, cost, || {
            let (shared, clusters) = (problem.shared(), problem.question.clusters);
            let (tolerance, max_work) = (Some(state.tolerance), budget.left() / costs::SPARSE_CELL);
            let request = Request { tolerance, clusters, max_work, monitor: shared.monitor };
            let (zeros, failures, bits) = zeros::search(&f, region, request, shared);
            shared.journal.enter(shared.backends.choose(bits).0.name, bits);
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
