//! If most roots lie close to one circle, their moduli are known to a few digits without finding them.

use crate::ball::Magnitude;
use crate::certify::Moduli;
use crate::plan::Method;
use crate::plan::planner::{
    Offer, Outcome, Problem, Role, Scope, State, Strategy, Wanted, costs, in_one_step,
};
use crate::region::Region;
use crate::runtime::budget::{Budget, Cost};

#[derive(Default)]
pub(super) struct Band;

/// The radii of a ring as thin as the tolerance around the longest edge of the Newton polygon, and
/// the share of the roots that the polygon puts outside it.
fn band(problem: &Problem) -> Option<([Magnitude; 2], f64)> {
    // The tolerance of a question about moduli is that of a disc, which is a quarter of the
    // tolerance of a modulus.
    let half = Magnitude::ONE.add_down(problem.question.tolerance.times_down(3.0)).sqrt_down();
    let rung = problem.ladder.rung_unlogged(0);
    let polygon = rung.polygon()?;
    let log_middle = polygon.edges().max_by_key(|edge| edge.count)?.log_radius;
    let far = polygon.edges().filter(|edge| (edge.log_radius - log_middle).abs() > half.log2());
    let strays = far.map(|edge| edge.count).sum::<usize>() as f64 / problem.degree() as f64;
    let middle = Magnitude::from_log2(log_middle);
    Some(([middle.div_up(half), middle.mul_down(half)], strays))
}

fn cost(problem: &Problem) -> Option<Cost> {
    let ([inner, outer], strays) = band(problem)?;
    // A ring thinner than the spacing of the roots holds few, whatever the polygon says.
    let spacings = (outer.log2() - inner.log2()) * problem.degree() as f64;
    let share = costs::BAND_STRAYS * strays.max(spacings.recip());
    Some(costs::sectors(problem, problem.lowest_bits(), share))
}

impl Strategy for Band {
    fn name(&self) -> &'static str {
        "band"
    }

    fn role(&self, method: Method) -> Role {
        Role::among(&[Method::Auto], method)
    }

    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        let applies = problem.question.wanted == Wanted::Moduli && !state.evidence.is_hard();
        let cost = (applies && !problem.is_procedure()).then(|| cost(problem))??;
        Some(
            Offer::new(cost, state.share_at(problem, problem.lowest_bits()))
                .with_scope(Scope::Special),
        )
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        in_one_step(budget, cost(problem).unwrap_or(0.0), || {
            let tolerance = problem.question.tolerance;
            let (rung, request) = (problem.ladder.rung(0), problem.by_sectors(None, tolerance));
            let search = |region: &Region| rung.search_region(region, &request);
            let prove = |(radii, _)| Moduli::of_band(radii, &search, problem.degree(), tolerance);
            state.moduli = band(problem).and_then(prove);
            Outcome::Exhausted
        })
    }
}
