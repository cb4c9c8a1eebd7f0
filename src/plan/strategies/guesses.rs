//! Aberth's iteration from the caller's guesses.
//!
//! Its first round tries to prove the starts as they are, so good guesses go straight on to
//! refinement. Nothing that is proven depends on them.

use crate::ball::{F64Ball, Magnitude, Point, Wide};
use crate::certify::Ledger;
use crate::plan::Method;
use crate::plan::ladder::Ladder;
use crate::plan::planner::{Offer, Outcome, Problem, Role, State, Strategy, costs};
use crate::poly::evaluator::Evaluator;
use crate::runtime::budget::Budget;
use crate::runtime::sorting::Sorting;
use crate::search::aberth::{self, Round, Search};

/// Guesses that take more rounds than this are no better than none.
const ROUNDS: usize = 16;

/// Good guesses take about this many rounds, so a turn is never shorter.
const LEAST_ROUNDS: usize = 3;

/// Every root lies within this many bits of the radii of the Newton polygon.
const POLYGON_MARGIN_BITS: f64 = 2.0;

/// Each guess is perturbed by a relative amount of 2 to this power. That separates equal guesses,
/// and moves real ones off the axis, which they could never leave for a real polynomial.
const NUDGE: f64 = -45.0;

/// The precision at which surplus guesses are compared.
const RANKING_BITS: u32 = 256;

#[derive(Default)]
pub(super) struct Guesses {
    /// A search whose budget ran out.
    paused: Option<Search>,
}

impl Strategy for Guesses {
    fn name(&self) -> &'static str {
        "start"
    }

    fn role(&self, _: Method) -> Role {
        Role::Helper
    }

    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        (!problem.shared().guesses.is_empty() && state.missing() > 0)
            .then(|| Offer::all_for(costs::GUESSES_SHARE * costs::floats(problem)))
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        let begin = || {
            let starts = starts(&problem.ladder)?;
            Some(Search::new(Ledger::default(), &starts, problem.lowest_bits()).limited_to(ROUNDS))
        };
        let Some(mut search) = self.paused.take().or_else(begin) else { return Outcome::Exhausted };
        let request = state.by_values(problem, budget);
        let (mut round, mut rounds) = (Round::Open, 0);
        while round == Round::Open && (rounds < LEAST_ROUNDS || !budget.is_spent()) {
            rounds += 1;
            round = search.round(&request);
            budget.charge(costs::secular_round(problem, search.nodes().len()));
        }
        state.evidence.suspects_multiple_root |= round == Round::ClosingIn;
        state.inventory.replace(search.proven());
        self.paused = Some(search);
        if round == Round::Open { Outcome::Stalled } else { Outcome::Exhausted }
    }
}

/// One start for each root of `f`: the most promising guesses, and points on the circles of the
/// Newton polygon for the rest. `None` if no guess is of any use.
fn starts(f: &Ladder) -> Option<Vec<Wide>> {
    let rung = f.rung(0);
    let radii = || rung.polygon().into_iter().flat_map(|polygon| polygon.edges());
    let lowest = radii().next().map_or(f64::MIN, |edge| edge.log_radius - POLYGON_MARGIN_BITS);
    let highest = radii().last().map_or(f64::MAX, |edge| edge.log_radius + POLYGON_MARGIN_BITS);
    let rounded = f.shared.guesses.iter().map(|z| Wide::from_centre(&z.enclose::<F64Ball>(53)));
    let mut guesses: Vec<Wide> =
        rounded.filter(|z| (lowest..=highest).contains(&z.log2())).collect();
    if guesses.len() > f.degree() {
        guesses = nearest_to_roots(f, &guesses);
    }
    if guesses.is_empty() {
        return None;
    }
    let rest =
        aberth::starts(rung.polygon(), f.degree(), guesses.iter().map(|z| z.log2()).collect());
    let nudged = |(z, turn): (Wide, u32)| z + z * Wide::polar(NUDGE, 1.0 + 2.4 * f64::from(turn));
    Some(guesses.into_iter().zip(0..).map(nudged).chain(rest).collect())
}

/// At most as many distinct guesses as `f` has roots, chosen by the shortest Newton steps. This is
/// how a factor selects its own guesses from those for the whole polynomial.
fn nearest_to_roots(f: &Ladder, guesses: &[Wide]) -> Vec<Wide> {
    let mut points: Vec<Point> = guesses.iter().map(|z| z.to_point()).collect();
    points.order_by(|a, b| (&a.re, &a.im).cmp(&(&b.re, &b.im)));
    points.dedup();
    let jets = f.jets(&points, f.precision_for(RANKING_BITS));
    let steps = jets.iter().zip(&points).map(|(jet, z)| {
        (jet.value.abs_upper().div_up(jet.slope.abs_lower().mul_down(z.abs_lower())), z)
    });
    let mut steps: Vec<(Magnitude, &Point)> = steps.collect();
    steps.order_by_key(|step| step.0);
    steps.into_iter().take(f.degree()).map(|(_, z)| Wide::from_point(z)).collect()
}
