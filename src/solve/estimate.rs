//! Cost estimates, for jobs that can choose between several ways to compute roots.

use super::Solver;
use crate::plan::planner::{Problem, Question, Wanted, costs};
use crate::poly::Polynomial;
use crate::runtime::budget::Cost;
use crate::runtime::error::Error;

/// Bits that a well-conditioned root loses, beyond the logarithm of the degree.
const LOST_BITS: u32 = 8;

impl Solver {
    /// The estimated cost of refining this number of `roots` of `f` to `accuracy` bits.
    pub(crate) fn narrowing_cost(
        &self,
        f: &Polynomial,
        roots: usize,
        accuracy: u32,
    ) -> Result<Cost, Error> {
        self.with_shared(self.backends()?, 0, |shared, tolerance| {
            let (wanted, clusters, method) = (Wanted::Roots, self.clusters, self.method);
            let question = Question { wanted, region: None, tolerance, clusters, method };
            let problem = Problem::new(f, question, shared);
            let degree = f.degree().max(1);
            let bits = shared.backends.choose(accuracy + degree.ilog2() + LOST_BITS).1;
            let by_sectors = costs::sectors(&problem, bits, roots as f64 / degree as f64);
            costs::newton(&problem, roots, bits).min(by_sectors)
        })
    }
}
