use std::cell::Cell;

use super::*;
use crate::Solver;
use crate::formats::{Family, Reader};
use crate::plan::strategies::SEARCHES;
use crate::poly::Polynomial;

fn generated(family: Family, degree: usize) -> Polynomial {
    Reader::new().read(family.pol_text(degree, 1).unwrap().as_bytes()).unwrap().value
}

fn with_problem<T>(
    f: &Polynomial,
    method: Method,
    work: impl FnOnce(&Problem, &mut State) -> T,
) -> T {
    let solver = Solver::new();
    let answer = solver.with_shared(solver.backends().unwrap(), 0, |shared, tolerance| {
        let question =
            Question { wanted: Wanted::Roots, region: None, tolerance, clusters: false, method };
        let mut inventory = Inventory::new(f.clone(), 1);
        let problem = Problem { make_planner: skewed_planner, ..Problem::new(f, question, shared) };
        work(&problem, &mut State::new(&mut inventory, tolerance))
    });
    answer.unwrap()
}

/// The strategy that would get the next turn, after a search in `f64` that resolved a `share`.
fn route(f: &Polynomial, method: Method, share: Option<f64>) -> &'static str {
    with_problem(f, method, |problem, state| {
        share.into_iter().for_each(|share| state.evidence.measured(53, share));
        let planner = Planner::new(SEARCHES, method);
        planner.contenders[planner.next_turn(problem, state).unwrap().index].strategy.name()
    })
}

#[test]
fn each_kind_of_input_starts_on_its_route() {
    let random = |degree| generated(Family::Hyperbolic, degree);
    let written = |text: &str| text.parse::<Polynomial>().unwrap();
    for (f, method, expected) in [
        (random(100), Method::Auto, "aberth"),
        (random(5000), Method::Auto, "sectors"),
        (random(100), Method::Sectors, "sectors"),
        (random(5000), Method::Aberth, "aberth"),
        (random(100), Method::Subdivision, "subdivision"),
        (generated(Family::Chebyshev, 300), Method::Auto, "power"),
        (Polynomial::from_chebyshev([1; 300]).unwrap(), Method::Auto, "segment"),
        (written("(x - 3)^500 + (x - 3)^7 + 2"), Method::Auto, "difference"),
        (written("iterate(x*p^2 + 1, 1, 12)"), Method::Auto, "recurrence"),
    ] {
        assert_eq!(route(&f, method, None), expected, "degree {}, {method:?}", f.degree());
    }
}

#[test]
fn a_gcd_comes_before_a_climb_that_costs_more() {
    let f = generated(Family::Hyperbolic, 300);
    assert_eq!(route(&f, Method::Auto, Some(0.1)), "gcd");
}

/// Claims a cost of 1, and needs `WORK`, which it does a unit at a time.
#[derive(Default)]
struct Boaster<const WORK: u64>(u64);

/// Needs the 1000 that it claims.
#[derive(Default)]
struct Honest;

fn finish(state: &mut State) -> Outcome {
    state.evidence.has_open_search = true;
    Outcome::Exhausted
}

impl<const WORK: u64> Strategy for Boaster<WORK> {
    fn name(&self) -> &'static str {
        "boaster"
    }

    fn role(&self, _: Method) -> Role {
        Role::Chosen
    }

    fn offer(&self, _: &Problem, _: &State) -> Option<Offer> {
        Some(Offer::all_for(1.0))
    }

    fn run(&mut self, _: &Problem, state: &mut State, budget: Budget) -> Outcome {
        while self.0 < WORK && !budget.is_spent() {
            self.0 += 1;
            budget.charge(1.0);
        }
        if self.0 < WORK { Outcome::Stalled } else { finish(state) }
    }
}

impl Strategy for Honest {
    fn name(&self) -> &'static str {
        "honest"
    }

    fn role(&self, _: Method) -> Role {
        Role::Chosen
    }

    fn offer(&self, _: &Problem, _: &State) -> Option<Offer> {
        Some(Offer::all_for(1000.0))
    }

    fn run(&mut self, _: &Problem, state: &mut State, budget: Budget) -> Outcome {
        in_one_step(budget, 1000.0, || finish(state))
    }
}

fn total_cost<const WORK: u64>() -> Cost {
    with_problem(&"x - 1".parse().unwrap(), Method::Auto, |problem, state| {
        let makers: [Maker; 2] = [|| Box::<Boaster<WORK>>::default(), || Box::new(Honest)];
        let meter = &problem.shared().journal.meter;
        let is_done = |state: &State, _: &Problem| state.evidence.has_open_search;
        Planner::new(&makers, Method::Auto).run(problem, state, is_done, meter.unlimited());
        meter.spent()
    })
}

#[test]
fn a_bad_estimate_costs_no_more_than_the_runner_up() {
    assert_eq!(total_cost::<600>(), 600.0);
    assert_eq!(total_cost::<1_000_000>(), 2000.0);
}

thread_local! {
    /// The strategy whose estimates are wrong, and by what factor.
    static SKEW: Cell<(&'static str, f64)> = const { Cell::new(("", 1.0)) };
}

/// A real strategy that misjudges its cost.
struct Skewed(Box<dyn Strategy>);

impl Strategy for Skewed {
    fn name(&self) -> &'static str {
        self.0.name()
    }

    fn role(&self, method: Method) -> Role {
        self.0.role(method)
    }

    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        let factor =
            Some(SKEW.get()).filter(|skew| skew.0 == self.name()).map_or(1.0, |skew| skew.1);
        self.0.offer(problem, state).map(|offer| Offer { cost: factor * offer.cost, ..offer })
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        self.0.run(problem, state, budget)
    }
}

fn skewed_planner(method: Method) -> Planner {
    let skewed = |make: &Maker| -> Box<dyn Strategy> { Box::new(Skewed(make())) };
    Planner::of(&mut SEARCHES.iter().map(skewed), method)
}

/// The modelled work of isolating all roots, or of finding the factors, with this `skew`.
fn work_with(f: &Polynomial, skew: (&'static str, f64)) -> Cost {
    SKEW.set(skew);
    with_problem(f, Method::Auto, |problem, state| {
        let meter = &problem.shared().journal.meter;
        let ending = problem.planner().run(problem, state, State::is_isolated, meter.unlimited());
        assert!(matches!(ending, Ending::Split(_)) || state.missing() == 0, "{skew:?}");
        meter.spent()
    })
}

/// Inputs for the direct searches, and for each nested planner.
fn varied_inputs() -> Vec<Polynomial> {
    let written = ["(x - 3)^90 + (x - 3)^7 + 2", "iterate(x*p^2 + 1, 1, 8)", "(x - 2)^70 - x^2"];
    let families = [(Family::Hyperbolic, 700), (Family::Chebyshev, 120), (Family::Mandelbrot, 127)];
    let listed = families.map(|(family, degree)| generated(family, degree));
    let series = Polynomial::from_chebyshev((1..100).map(|k| k % 7 + 1)).unwrap();
    written.map(|text| text.parse().unwrap()).into_iter().chain(listed).chain([series]).collect()
}

/// A low estimate can waste about three times the runner-up's price in each planner, and up to four
/// are nested here. A high one lets the rivals spend a few times that estimate.
#[test]
fn real_strategies_with_estimates_off_by_a_hundred_cost_a_bounded_factor() {
    let mut changed_routes = 0;
    for f in varied_inputs() {
        let honest = work_with(&f, ("", 1.0));
        for name in SEARCHES.iter().map(|make| make().name()) {
            for (factor, bound) in [(0.01, 15.0), (100.0, 500.0)] {
                let ratio = work_with(&f, (name, factor)) / honest;
                assert!(ratio <= bound, "{name} times {factor} on degree {}: {ratio}", f.degree());
                changed_routes += usize::from(ratio != 1.0);
            }
        }
    }
    assert!(changed_routes >= 15, "{changed_routes}");
}

#[test]
fn no_strategy_overdraws_a_small_budget() {
    let mut turns = 0;
    for f in varied_inputs() {
        for make in SEARCHES {
            with_problem(&f, Method::Auto, |problem, state| {
                state.evidence.has_open_search =
                    !["aberth", "region-sectors"].contains(&make().name());
                let (mut strategy, meter) = (make(), &problem.shared().journal.meter);
                let Some(offer) = strategy.offer(problem, state) else { return };
                let before = meter.spent();
                strategy.run(problem, state, meter.unlimited().at_most(offer.cost / 100.0));
                // The step that crosses the limit is finished.
                let spent = (meter.spent() - before) / offer.cost;
                assert!(spent <= 0.5, "{} on degree {}: {spent}", strategy.name(), f.degree());
                turns += 1;
            });
        }
    }
    assert!(turns >= 40, "{turns}");
}
