//! The secular iteration, on the roots that are still missing. It is the last resort of every method.

use crate::ball::{Magnitude, Wide};
use crate::certify::{Ledger, Root};
use crate::plan::Method;
use crate::plan::narrowing::by_newton;
use crate::plan::planner::{
    Offer, Outcome, Problem, Role, Starts, State, Strategy, costs, in_steps,
};
use crate::runtime::budget::{Budget, Cost};
use crate::search::aberth::{self, Round, Search};
use crate::search::sectors::PolarBox;

/// Dividing by a proven root makes the quotient uncertain, so each round gains only as many bits as
/// the root's radius is below its clearance. A root with fewer bits than this is refined first, or
/// else searched for again.
const SHARP_BITS: i64 = 24;
const FIRM_BITS: i64 = 12;

/// If refining those roots would cost more than the search, the search first runs this many rounds
/// without it.
const ROUNDS_WITHOUT_REFINEMENT: usize = 8;

#[derive(Default)]
pub(super) struct Secular {
    /// A search that stalled, and how many roots were missing then.
    paused: Option<(Search, usize)>,
    skipped_refinement: bool,
    /// Whether it has been given starts that fit the roots.
    had_fit: bool,
}

fn is_within(root: &Root, bits: i64) -> bool {
    root.radius().mul_pow2(bits) <= root.clearance()
}

fn estimate(problem: &Problem, state: &State) -> Cost {
    let is_fitted = state.evidence.starts.as_ref().is_some_and(|starts| starts.fit_the_roots);
    let misfit = if is_fitted { 0.0 } else { state.needed_bits(problem) };
    costs::secular(problem, state.missing(), state.loss(problem), misfit)
}

fn is_blurred(root: &Root) -> bool {
    !is_within(root, SHARP_BITS)
}

fn blurred<'a>(state: &'a State) -> impl Iterator<Item = &'a Root> {
    state.inventory.ledger().roots().iter().filter(|root| is_blurred(root))
}

/// The cost of refining the roots that are too wide to divide out.
fn narrowing(problem: &Problem, state: &State) -> Cost {
    costs::sharpening(problem, blurred(state).count(), state.needed_bits(problem))
}

impl Strategy for Secular {
    fn name(&self) -> &'static str {
        "secular"
    }

    fn role(&self, method: Method) -> Role {
        if [Method::Auto, Method::Aberth].contains(&method) { Role::Chosen } else { Role::Fallback }
    }

    /// It has no starts of its own for a procedure.
    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        let has_starts = state.evidence.starts.is_some() || !problem.is_procedure();
        (has_starts && state.missing() > 0).then_some(())?;
        let must_narrow = self.skipped_refinement && self.paused.is_none();
        let first = if must_narrow { narrowing(problem, state) } else { 0.0 };
        Some(Offer::all_for(first + estimate(problem, state)))
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        let first = costs::secular_step(problem, state.missing(), state.loss(problem));
        in_steps(budget, first, || self.take_turn(problem, state, budget))
    }
}

impl Secular {
    fn take_turn(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        let has_better_starts =
            state.evidence.starts.as_ref().is_some_and(|s| s.fit_the_roots) && !self.had_fit;
        let is_current =
            |paused: &(Search, usize)| 2 * state.missing() > paused.1 && !has_better_starts;
        let paused = self.paused.take().filter(is_current);
        self.had_fit |= has_better_starts;
        let search =
            paused.map(|(search, _)| search).or_else(|| self.begin(problem, state, budget));
        let Some(mut search) = search else { return Outcome::Stalled };
        let has_most = 2 * search.nodes().len() > problem.degree();
        let last = iterate(problem, state, &mut search, budget);
        if has_most {
            state.evidence.cancelled_bits =
                search.reached().saturating_sub(f64::MANTISSA_DIGITS).into();
        }
        state.inventory.replace(search.proven());
        state.evidence.has_open_search = true;
        state.evidence.suspects_multiple_root |= last == Round::ClosingIn;
        if last == Round::ClosingIn && state.evidence.open_areas.is_some() {
            state.evidence.open_areas = Some(search.nodes().iter().map(PolarBox::at).collect());
        }
        if last != Round::Over {
            state.evidence.least_bits = search.lowest_precision();
            self.paused = Some((search, state.missing()));
            Outcome::Stalled
        } else if search.is_limited() {
            Outcome::Progress
        } else {
            Outcome::Exhausted
        }
    }

    /// `None` if the budget ran out while the proven roots were narrowed.
    fn begin(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Option<Search> {
        let (degree, bits) = (problem.degree(), problem.lowest_bits());
        let is_whole =
            |starts: &&Starts| starts.points.len() == degree && 2 * state.missing() > degree;
        if let Some(starts) = state.evidence.starts.as_ref().filter(is_whole) {
            return Some(Search::new(Ledger::default(), &starts.points, bits));
        }
        let is_costly = narrowing(problem, state) > estimate(problem, state);
        if is_costly && !std::mem::replace(&mut self.skipped_refinement, true) {
            return Some(take_over(problem, state, |_| true).limited_to(ROUNDS_WITHOUT_REFINEMENT));
        }
        let spacing = |root: &Root| root.clearance().div_down(root.centre().abs_upper());
        if let Some(least) = blurred(state).map(spacing).min() {
            let tolerance = least.min(Magnitude::ONE).mul_pow2(-SHARP_BITS);
            by_newton(problem, state.inventory, tolerance, &is_blurred, budget);
        }
        (!budget.is_spent()).then(|| take_over(problem, state, |root| is_within(root, FIRM_BITS)))
    }
}

/// A search that divides the `firm` roots out, and has the centres of the others among its starts.
fn take_over(problem: &Problem, state: &State, is_firm: fn(&Root) -> bool) -> Search {
    let (ledger, bits) = (state.inventory.ledger(), problem.lowest_bits());
    let (rung, monitor) = (problem.ladder.rung(bits), problem.shared().monitor);
    let centre = |root: &Root| Wide::from_point(root.centre());
    let firm = ledger.subset(is_firm);
    let copies = |root: &Root| std::iter::repeat_n(centre(root), root.multiplicity());
    let mut points: Vec<Wide> = firm.roots().iter().flat_map(copies).collect();
    points.extend(ledger.roots().iter().filter(|root| !is_firm(root)).map(centre));
    monitor.set_settled(firm.count());
    let completes = |starts: &&Starts| points.len() + starts.points.len() == problem.degree();
    if let Some(starts) =
        state.evidence.starts.as_ref().filter(completes).filter(|s| s.fit_the_roots)
    {
        return Search::new(
            firm.clone(),
            &[&points[firm.count()..], &starts.points].concat(),
            bits,
        );
    }
    let known = points.iter().map(|z| z.log2()).collect();
    points.extend(aberth::starts(rung.polygon(), problem.degree(), known));

    let improve =
        |p: Vec<Wide>| aberth::in_floats(&p, &points, firm.count(), &|| monitor.should_stop());
    let improved = rung.sketch().and_then(improve).map(|guesses| guesses.wide().collect());
    let starts = improved.unwrap_or(points).split_off(firm.count());
    Search::new(firm, &starts, bits)
}

/// Runs rounds of `search` within the `budget`. Returns how the last one ended.
fn iterate(problem: &Problem, state: &State, search: &mut Search, budget: Budget) -> Round {
    let request = state.by_values(problem, budget);
    // A search has a cap on its rounds.
    loop {
        budget.charge(costs::secular_round(problem, search.nodes().len()));
        let round = search.round(&request);
        let pauses = round == Round::ClosingIn && request.cluster_budget.is_spent();
        if round == Round::Over || pauses || budget.is_spent() {
            return round;
        }
    }
}
