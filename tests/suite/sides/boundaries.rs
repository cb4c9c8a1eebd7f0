//! Roots that are far nearer to a boundary, and to each other, than the digits asked for.

use ballroots::{Backend, Polynomial, Region, Solver};
use proptest::prelude::*;

use crate::support::near_boundary::Case;
use crate::support::runners::for_all;

fn count(solver: &Solver, f: &str, region: &str) -> [usize; 4] {
    let count = solver.count(&f.parse().unwrap(), &region.parse().unwrap()).unwrap();
    [count.inside, count.boundary, count.outside, count.undecided]
}

#[test]
fn default_options_put_every_root_on_its_side() {
    for_all(150, any::<[u8; Case::BYTES]>(), |bytes| {
        Case::new(bytes).with_default_options().check()
    });
}

#[test]
fn no_backend_method_or_cap_puts_a_root_on_the_wrong_side() {
    for_all(60, any::<[u8; Case::BYTES]>(), |bytes| Case::new(bytes).check());
}

#[test]
fn a_root_on_the_boundary_does_not_lend_its_side_to_its_neighbours() {
    let solver = Solver::new();
    assert_eq!(count(&solver, "(x^2+1)(x^2+2e-20x+1)(x^2-2e-20x+1)", "right"), [2, 2, 2, 0]);
    assert_eq!(count(&solver, "(x-1)(x-1-1e-17)(x-1+1e-17)", "unit"), [1, 1, 1, 0]);
    let [inside, boundary, outside, _] =
        count(&solver.backend(Backend::F64), "(x-1)(x-1-1e-40)", "unit");
    assert!(inside == 0 && boundary == 1 && outside <= 1);
}

#[test]
fn a_root_below_the_axis_is_parted_from_that_of_another_factor() {
    for text in ["(x^2+1)(x+i+1e-20)", "(x^2+1)(x-i+1e-20)"] {
        let roots = text.parse::<Polynomial>().unwrap().roots().unwrap();
        assert!(roots.is_complete() && roots.len() == 3 && roots.bits() <= 512, "{text}");
    }
}

#[test]
fn a_count_does_not_depend_on_the_digits() {
    let ball = |c: i64| format!("({c} +/- {}e-14)", c.abs()).parse::<ballroots::Number>().unwrap();
    // (x − 1)⁴(x + 2)³(x − 5), whose multiple roots the balls blur to a few digits.
    let f = Polynomial::from_ascending([-40, 108, -50, -79, 57, 22, -16, -3, 1].map(ball)).unwrap();
    let region: Region = "right".parse().unwrap();
    let counts =
        [1, 3, 10, 100].map(|digits| Solver::new().digits(digits).count(&f, &region).unwrap());
    assert!(counts.iter().all(|count| count.is_complete() && count.inside == 5));
}
