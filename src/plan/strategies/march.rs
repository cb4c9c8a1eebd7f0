//! A classical orthogonal polynomial, by the march along its differential equation.

use std::cell::OnceCell;

use crate::certify::{Argument, Course, HARDWARE_BITS};
use crate::plan::planner::{
    Offer, Outcome, Problem, Role, Scope, State, Strategy, costs, in_one_step,
};
use crate::plan::{Method, march};
use crate::poly::NamedPolynomial;
use crate::region::Region;
use crate::runtime::budget::Budget;
use crate::runtime::monitor::attempt;
use crate::search::march::{all_roots, roots_between};

/// What so many passes leave open or wide goes to the other strategies.
const MAX_PASSES: u32 = 4;

/// The bits of accuracy that a pass adds to those of the last.
const MORE_BITS: u32 = 48;

#[derive(Default)]
pub(super) struct March {
    named: OnceCell<Option<NamedPolynomial>>,
}

impl March {
    fn named(&self, problem: &Problem) -> Option<&NamedPolynomial> {
        self.named.get_or_init(|| problem.f().as_classical()).as_ref()
    }
}

fn bits_asked(problem: &Problem) -> u32 {
    problem.question.tolerance.parts().1.unsigned_abs() as u32
}

/// The accuracy that gives the digits asked for, unless Newton's iteration has those for less.
fn accuracy(problem: &Problem) -> u32 {
    let full = march::accuracy_for(bits_asked(problem), problem.degree());
    if march::pays(full, problem.degree(), problem.shared()) { full } else { HARDWARE_BITS }
}

impl Strategy for March {
    fn name(&self) -> &'static str {
        "march"
    }

    fn role(&self, method: Method) -> Role {
        Role::among(&[Method::Auto], method)
    }

    /// Other searches leave their roots to be narrowed, each by values that take the whole degree.
    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        let family = &self.named(problem).filter(|_| state.missing() > 0)?.family;
        let (degree, accuracy) = (problem.degree(), accuracy(problem));
        let saving = costs::newton(problem, degree, accuracy);
        Some(
            Offer::all_for(march::cost(family, degree, accuracy))
                .with_scope(Scope::Special)
                .saving(saving)
                .allowing(f64::INFINITY),
        )
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        let Some(named) = self.named(problem) else { return Outcome::Exhausted };
        let (shared, first) = (problem.shared(), accuracy(problem));
        let is_final = first >= march::accuracy_for(bits_asked(problem), problem.degree());
        in_one_step(budget, march::cost(&named.family, problem.degree(), first), || {
            for accuracy in (0..MAX_PASSES).map(|pass| first + pass * pass * MORE_BITS) {
                shared.monitor.set_settled(0);
                let course = march::course(&named.family, named.degree, accuracy, shared);
                let is_found = attempt(|| pass(problem, state, named, course)).flatten().is_some();
                let is_done = is_found && (!is_final || state.is_narrow(problem));
                if is_done
                    || accuracy >= shared.backends.highest_bits()
                    || shared.monitor.should_stop()
                {
                    break;
                }
            }
            Outcome::Exhausted
        })
    }
}

fn pass(
    problem: &Problem,
    state: &mut State,
    named: &NamedPolynomial,
    course: Course,
) -> Option<()> {
    let (f, monitor) = (problem.f(), problem.shared().monitor);
    let argument = Argument::new(named, course.precision.bits);
    if let Some(region) = problem.region_to_search_alone() {
        let range = range_of(region, &argument);
        if range != argument.range {
            let census = argument.empty_census(region);
            let walk = || argument.census(f, roots_between(course, range, monitor)?, region);
            state.inventory.adopt(census.or_else(walk)?);
            return Some(());
        }
    }
    state.inventory.replace(argument.roots(f, all_roots(course, monitor)?)?);
    Some(())
}

/// The values of the argument that may be roots in `region`, by bisection from each end.
fn range_of(region: &Region, argument: &Argument) -> [f64; 2] {
    [0, 1].map(|side| {
        let end = argument.range[side];
        let (mut clear, mut doubtful) = (end, argument.range[1 - side]);
        for _ in 0..f64::MANTISSA_DIGITS + 16 {
            let middle = clear.midpoint(doubtful);
            *(if argument.misses([end, middle], region) { &mut clear } else { &mut doubtful }) =
                middle;
        }
        clear
    })
}
