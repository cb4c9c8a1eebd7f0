//! Chooses the method and the starting precision of a split, by estimated cost.

use super::job::{Job, rough_accuracy};
use crate::runtime::budget::Cost;
use crate::runtime::error::Error;

/// The cost of one coefficient on one level of a product tree in nanoseconds, and the extra cost
/// for each bit.
const LEVEL: Cost = 2500.0;
const LEVEL_BIT: Cost = 11.0;

/// The cost of a cofactor, and that of Newton's refinement, in product trees.
const COFACTOR_TREES: f64 = 3.5;
const REFINEMENT_TREES: f64 = 6.0;

/// Extra bits are added as long as they raise the cost of an attempt by at most this factor.
const SPARE_COST: f64 = 1.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Route {
    /// Both factors are multiplied out from their roots.
    AllRoots,
    /// The factor of the region is multiplied out from its roots, and the other is its cofactor.
    Division,
    /// The smaller factor is refined from rough roots, and the other is its cofactor.
    Refinement,
}

impl Job<'_> {
    /// The cheapest of the `routes` to factors of `accuracy` bits, with so many roots `inside`, and its cost.
    pub(super) fn cheapest(
        &self,
        routes: &[Route],
        inside: usize,
        accuracy: u32,
    ) -> Result<(Route, Cost), Error> {
        let mut best = (Route::AllRoots, Cost::INFINITY);
        for &route in routes {
            let cost = self.cost(route, inside, accuracy)?;
            best = if cost < best.1 { (route, cost) } else { best };
        }
        Ok(best)
    }

    /// In balls, a division by a factor may lose a bit for each of its roots.
    fn cost(&self, route: Route, inside: usize, accuracy: u32) -> Result<Cost, Error> {
        let degree = self.f.degree();
        let roots = |count, bits| self.options.solver.narrowing_cost(self.f, count, bits);
        let level = |bits: u32| LEVEL + LEVEL_BIT * f64::from(bits);
        let tree = |leaves: usize, bits| degree as f64 * (leaves as f64 + 2.0).log2() * level(bits);
        Ok(match route {
            Route::AllRoots => roots(degree, accuracy)? + tree(degree, accuracy),
            Route::Division => {
                let bits = accuracy + inside as u32;
                roots(inside, bits)? + COFACTOR_TREES * tree(inside, bits)
            }
            Route::Refinement => {
                let (smaller, rough) = (inside.min(degree - inside), rough_accuracy(accuracy));
                let first_inverse = (smaller as f64).powi(2) * level(rough);
                let steps = REFINEMENT_TREES * tree(smaller, accuracy + smaller as u32);
                roots(degree, rough)? + first_inverse + steps
            }
        })
    }

    /// The accuracy of the roots in the first attempt: as close to `ample` as possible while
    /// costing little more than `lean`. A few more bits can require the next backend, at many times
    /// the cost, and a failed attempt shows how many bits were missing.
    pub(super) fn first_accuracy(&self, [lean, ample]: [u32; 2]) -> Result<u32, Error> {
        let cost = |accuracy| match self.inside.get() {
            Some(inside) => {
                Ok(self.cheapest(&[Route::AllRoots, Route::Division], inside, accuracy)?.1)
            }
            None => self.cost(Route::AllRoots, 0, accuracy),
        };
        let most = SPARE_COST * cost(lean)?;
        for accuracy in (lean..=ample).rev().step_by(4) {
            if cost(accuracy)? <= most {
                return Ok(accuracy);
            }
        }
        Ok(lean)
    }
}
