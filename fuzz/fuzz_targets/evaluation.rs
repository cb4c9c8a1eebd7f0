//! Evaluation and the arithmetic of ball polynomials, against exact rationals.

#![no_main]

use arbitrary::{Arbitrary, Unstructured};
use ballroots::Number;
use ballroots::arith::BallPolynomial;
use ballroots::ball::{AstroBall, BallField, ComplexBall, DdBall, F64Ball};
use ballroots_fuzz::answers::{number, polynomial, pow10};
use ballroots_fuzz::inputs::{Complex, Options, some};
use ballroots_fuzz::rationals::{
    Gaussian, assert_holds, exact_product, rational_bound, with_roots,
};
use dashu_ratio::RBig;

#[derive(Arbitrary, Debug)]
enum Operation {
    Product,
    Division,
    Shift,
    FromRoots,
    Tree,
    Interpolation,
}

#[derive(Arbitrary, Debug)]
enum Question {
    /// The first list repeats this often, so that long polynomials come from few bytes.
    Values(Options, u8),
    Approximation(Options, u8),
    Arithmetic(Operation, u8),
}

#[derive(Arbitrary, Debug)]
struct Case {
    question: Question,
    #[arbitrary(with = |bytes: &mut Unstructured| some(bytes, 24))]
    first: Vec<Complex>,
    #[arbitrary(with = |bytes: &mut Unstructured| some(bytes, 16))]
    second: Vec<Complex>,
}

fn one() -> Gaussian {
    Gaussian(RBig::ONE, RBig::ZERO)
}

/// f(z) and f′(z).
fn jet(f: &[Gaussian], z: &Gaussian) -> (Gaussian, Gaussian) {
    f.iter()
        .rev()
        .fold(Default::default(), |(value, slope), c| (&(&value * z) + c, &(&slope * z) + &value))
}

fn arithmetic<B: BallField>(operation: &Operation, f: &[Gaussian], g: &[Gaussian], bits: u32) {
    let balls = |all: &[Gaussian]| -> Vec<ComplexBall<B>> {
        all.iter().map(|z| number(z).enclose(bits)).collect()
    };
    let enclose = |all: &[Gaussian]| BallPolynomial::new(balls(all));
    match operation {
        Operation::Product => {
            assert_holds(&enclose(f).mul(&enclose(g), bits), &exact_product(f, g))
        }
        Operation::Division => {
            let (divisor, remainder) = ([g, &[one()]].concat(), &f[..f.len().min(g.len())]);
            let mut whole = exact_product(f, &divisor);
            whole.iter_mut().zip(remainder).for_each(|(sum, c)| *sum = &*sum + c);
            let found = enclose(&whole).div_rem(&enclose(&divisor), bits).unwrap();
            assert_holds(&found.0, f);
            assert_holds(&found.1, remainder);
        }
        Operation::Shift => {
            let shifted = f.iter().rev().fold(vec![Gaussian::default()], |sum, c| {
                let mut sum = exact_product(&sum, &[g[0].clone(), one()]);
                sum[0] = &sum[0] + c;
                sum
            });
            assert_holds(&enclose(f).taylor_shift(&balls(g)[0], bits), &shifted);
        }
        Operation::FromRoots => {
            assert_holds(&BallPolynomial::from_roots(&balls(g), bits), &with_roots(g))
        }
        Operation::Tree => {
            let values = enclose(f).evaluate_by_tree(&balls(g), bits);
            assert!(g.iter().zip(values).all(|(z, value)| jet(f, z).0.is_in(&value.to_disc())));
        }
        Operation::Interpolation => {
            let f = &f[..f.len().min(g.len())];
            let values: Vec<_> = g.iter().map(|z| jet(f, z).0).collect();
            if let Ok(found) = BallPolynomial::interpolate(&balls(g), &balls(&values), bits) {
                assert_holds(&found, f);
            }
        }
    }
}

fn check(case: &Case) {
    let [f, g] =
        [&case.first, &case.second].map(|all| all.iter().map(|z| z.value()).collect::<Vec<_>>());
    let long = |repeats: u8| -> Vec<Gaussian> {
        f.iter().cycle().take(f.len() + usize::from(repeats / 3)).cloned().chain([one()]).collect()
    };
    let points: Vec<Number> = g.iter().take(3).map(number).collect();
    match case.question {
        Question::Values(options, repeats) => {
            let f = long(repeats);
            let values = options.solver().evaluate(&polynomial(&f), &points).unwrap();
            options.assert_excused(values.shortfall());
            for (z, value) in g.iter().zip(&values) {
                assert!(jet(&f, z).0.is_in(value));
                let allowed =
                    || Gaussian::of(&value.centre).norm() * pow10(-2 * i64::from(options.digits));
                assert!(!values.is_complete() || rational_bound(value.radius).sqr() <= allowed());
            }
        }
        Question::Approximation(options, repeats) => {
            let f = long(repeats);
            let approximation = options.solver().approximate(&polynomial(&f)).unwrap();
            for (z, found) in g.iter().zip(approximation.jets(&points)) {
                let (value, slope) = jet(&f, z);
                assert!(value.is_in(&found.value) && slope.is_in(&found.slope));
            }
        }
        Question::Arithmetic(ref operation, 0..64) => arithmetic::<F64Ball>(operation, &f, &g, 53),
        Question::Arithmetic(ref operation, 64..128) => {
            arithmetic::<DdBall>(operation, &f, &g, 106)
        }
        Question::Arithmetic(ref operation, size) => {
            arithmetic::<AstroBall>(operation, &f, &g, 8 * (u32::from(size) - 120));
        }
    }
}

libfuzzer_sys::fuzz_target!(init: ballroots_fuzz::one_thread(), |case: Case| check(&case));
