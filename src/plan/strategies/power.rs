//! A polynomial in x^k has a k-th of the degree, and its coefficients cancel a k-th of the bits.

use std::f64::consts::TAU;

use super::image::solve_through;
use crate::ball::Wide;
use crate::certify::{Root, from_power};
use crate::plan::Method;
use crate::plan::planner::{Offer, Outcome, Problem, Role, State, Strategy, costs};
use crate::poly::evaluator::Evaluator;
use crate::runtime::budget::Budget;
use crate::runtime::monitor::attempt;
use crate::runtime::parallel;

/// Roots that are worth a task of their own.
const TASK_ROOTS: usize = 1024;

#[derive(Default)]
pub(super) struct Power;

impl Strategy for Power {
    fn name(&self) -> &'static str {
        "power"
    }

    fn role(&self, method: Method) -> Role {
        Role::among(&[Method::Auto], method)
    }

    /// Balls of coefficients are left as they are: their discs are as wide as the balls make them,
    /// and may be too wide for the way back.
    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        let applies = state.missing() > 0 && !problem.ladder.is_uncertain();
        let stride = applies.then(|| problem.stride()).filter(|&stride| stride > 1)?;
        let loss = state.needed_bits(problem);
        Some(Offer::all_for(costs::image(problem, stride, state.missing(), loss / stride as f64)))
    }

    fn run(&mut self, problem: &Problem, state: &mut State, _: Budget) -> Outcome {
        let Some((k, g)) = problem.f().in_power() else { return Outcome::Exhausted };
        let real = problem.real();
        let carry = |roots: &[Root]| {
            let branch = |index: usize| {
                let (root, branch) = (&roots[index / k], index % k);
                // The turns of x run from −1/2k to 1; those well below the axis are mirror images.
                let turns = Wide::from_point(root.centre()).arg() / TAU + branch as f64;
                let is_mirror = (0.5 * k as f64 + 0.25..k as f64 - 0.25).contains(&turns);
                let root =
                    (real.is_none() || !is_mirror).then(|| from_power(root, k, branch))??;
                Some(root.aligned(real))
            };
            parallel::concat(k * roots.len(), TASK_ROOTS, |range| {
                range.filter_map(branch).collect()
            })
        };
        // The way back is short, and a stop must not lose what the image has proven.
        solve_through(problem, state, (&g, k), &|roots| {
            attempt(|| carry(roots)).unwrap_or_default()
        })
    }
}
