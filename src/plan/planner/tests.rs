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
        work(&Problem::new(f, question, shared), &mut State::new(&mut inventory, tolerance))
    });
    answer.unwrap()
}

/// The strategy that would get the next turn, after a search in `f64` that resolved a `share`.
fn route(f: &Polynomial, method: Method, share: Option<f64>) -> &'static str {
    with_problem(f, method, |problem, state| {
        state.tried = share.map(|share| (53, share));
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
        (written("(x^500 - 2)^2 (x - 3)"), Method::Auto, "gcd"),
        (written("iterate(x*p^2 + 1, 1, 12)"), Method::Auto, "aberth"),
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
    state.tried = Some((53, 1.0));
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

    fn run(&mut self, _: &Problem, state: &mut State, _: Budget) -> Outcome {
        finish(state)
    }
}

fn total_cost<const WORK: u64>() -> Cost {
    with_problem(&"x - 1".parse().unwrap(), Method::Auto, |problem, state| {
        let makers: [Maker; 2] = [|| Box::<Boaster<WORK>>::default(), || Box::new(Honest)];
        let meter = &problem.shared().journal.meter;
        let is_done = |state: &State, _: &Problem| state.tried.is_some();
        Planner::new(&makers, Method::Auto).run(problem, state, is_done, meter.unlimited());
        meter.spent()
    })
}

#[test]
fn a_bad_estimate_costs_no_more_than_the_runner_up() {
    assert_eq!(total_cost::<600>(), 600.0);
    assert_eq!(total_cost::<1_000_000>(), 2000.0);
}
