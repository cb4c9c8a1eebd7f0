//! Where most roots crowd around one circle, a few digits of their moduli need none of them found.

use crate::ball::Magnitude;
use crate::certify::Moduli;
use crate::plan::Method;
use crate::plan::planner::{Offer, Outcome, Problem, Role, State, Strategy, Wanted, costs};
use crate::region::Region;
use crate::runtime::budget::Budget;

/// The sectors outside the band take this many times their share of the roots.
const STRAY_COST: f64 = 16.0;

#[derive(Default)]
pub(super) struct Band;

/// The radii of a ring as thin as the tolerance around the longest edge of the Newton polygon, and
/// the share of the roots that the polygon puts outside it.
fn band(problem: &Problem) -> Option<([Magnitude; 2], f64)> {
    // A question about moduli has the tolerance of a disc, which is a quarter of theirs.
    let half = Magnitude::ONE.add_down(problem.question.tolerance.times_down(3.0)).sqrt_down();
    let rung = problem.ladder.rung_aside(0);
    let polygon = rung.polygon()?;
    let log_middle = polygon.edges().max_by_key(|edge| edge.count)?.log_radius;
    let far = polygon.edges().filter(|edge| (edge.log_radius - log_middle).abs() > half.log2());
    let strays = far.map(|edge| edge.count).sum::<usize>() as f64 / problem.degree() as f64;
    let middle = Magnitude::from_log2(log_middle);
    Some(([middle.div_up(half), middle.mul_down(half)], strays))
}

impl Strategy for Band {
    fn name(&self) -> &'static str {
        "sectors"
    }

    fn role(&self, method: Method) -> Role {
        Role::among(&[Method::Auto], method)
    }

    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        let applies = problem.question.wanted == Wanted::Moduli && state.tried.is_none();
        let ([inner, outer], strays) =
            (applies && !problem.is_procedure()).then(|| band(problem))??;
        // A ring thinner than the spacing of the roots holds few, whatever the polygon says.
        let spacings = (outer.log2() - inner.log2()) * problem.degree() as f64;
        let share = STRAY_COST * strays.max(spacings.recip());
        let bits = problem.lowest_bits();
        let cost = costs::sectors(problem, bits, share);
        Some(Offer { cost, share: state.share_at(problem, bits) })
    }

    fn run(&mut self, problem: &Problem, state: &mut State, _: Budget) -> Outcome {
        let tolerance = problem.question.tolerance;
        let (rung, request) = (problem.ladder.rung(0), problem.by_sectors(None, tolerance));
        let search = |region: &Region| rung.search_region(region, &request);
        let prove = |(radii, _)| Moduli::of_band(radii, &search, problem.degree(), tolerance);
        state.moduli = band(problem).and_then(prove);
        Outcome::Exhausted
    }
}
