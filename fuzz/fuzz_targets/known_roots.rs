//! Polynomials built from roots that are known exactly: roots, refinement, regions, moduli, factors.

#![no_main]

use std::cmp::Ordering;

use arbitrary::{Arbitrary, Unstructured};
use ballroots::factor::{FactorError, Factorizer, Method};
use ballroots::{Polynomial, Roots};
use ballroots_fuzz::answers::{assert_complete, assert_sound, claims, polynomial, pow10};
use ballroots_fuzz::inputs::{Complex, Options, Shape, some};
use ballroots_fuzz::rationals::{Gaussian, rational, with_roots};
use dashu_ratio::RBig;

/// A root, perhaps repeated, and perhaps with a twin at a distance of 10^-k times a direction.
#[derive(Arbitrary, Debug)]
struct Family {
    root: Complex,
    repeats: Option<bool>,
    twin: Option<(u8, [i8; 2])>,
}

#[derive(Arbitrary, Debug)]
enum Question {
    Roots,
    Refined(Options),
    Region(Shape),
    Moduli,
    Factors(u8, Option<Shape>),
}

#[derive(Arbitrary, Debug)]
struct Case {
    options: Options,
    question: Question,
    with_conjugates: bool,
    #[arbitrary(with = |bytes: &mut Unstructured| some(bytes, 4))]
    families: Vec<Family>,
}

impl Case {
    fn known_roots(&self) -> Vec<Gaussian> {
        let mut known = Vec::new();
        for Family { root, repeats, twin } in &self.families {
            let copies = repeats.map_or(1, |more| 2 + usize::from(more));
            known.extend(std::iter::repeat_n(root.value(), copies));
            known.extend(twin.map(|(digits, direction)| {
                let [re, im] =
                    direction.map(|x| pow10(-i64::from(digits / 2)) * RBig::from(x / 32));
                &root.value() + &Gaussian(re, im)
            }));
        }
        let mirrored = known.iter().filter(|z| self.with_conjugates && !z.1.is_zero());
        let conjugates: Vec<_> = mirrored.map(|z| Gaussian(z.0.clone(), -&z.1)).collect();
        [known, conjugates].concat()
    }
}

fn check_roots(roots: &Roots, known: &[Gaussian], options: Options) {
    assert_sound(&claims(roots), known);
    if roots.is_complete() {
        assert_complete(roots, known, options.digits);
    }
}

fn check_region(f: &Polynomial, known: &[Gaussian], options: Options, shape: Shape) {
    let Some(region) = shape.region() else { return };
    let total = |side| known.iter().filter(|z| shape.side(z) == side).count();
    let count = options.solver().count(f, &region).unwrap();
    assert!(count.inside <= total(Ordering::Less) && count.boundary <= total(Ordering::Equal));
    assert!(count.outside <= total(Ordering::Greater));
    options.assert_excused(count.shortfall());

    let roots = options.solver().region(region).solve(f).unwrap();
    let claims = claims(&roots);
    assert_sound(&claims, known);
    options.assert_excused(roots.shortfall());
    for z in known.iter().filter(|_| roots.is_complete()) {
        assert_eq!(claims.iter().any(|claim| claim.holds(z)), shape.side(z).is_le());
    }
}

fn check_moduli(f: &Polynomial, known: &[Gaussian], options: Options) {
    let radii = options.solver().radii(f).unwrap();
    let mut norms: Vec<_> = known.iter().map(Gaussian::norm).collect();
    norms.sort();
    assert!(radii.len() == norms.len() || (radii.is_empty() && !radii.is_complete()));
    for (modulus, norm) in radii.iter().zip(norms) {
        let (lower, upper) = (rational(&modulus.lower), rational(&modulus.upper));
        assert!(lower.sqr() <= norm && norm <= upper.sqr());
        assert!(!radii.is_complete() || (&upper - lower) * pow10(options.digits.into()) <= upper);
    }
    options.assert_excused(radii.shortfall());
}

fn check_factors(
    f: &Polynomial,
    known: &[Gaussian],
    options: Options,
    method: u8,
    shape: Option<Shape>,
) {
    let method =
        [Method::Auto, Method::Roots, Method::Newton, Method::Circles][usize::from(method % 4)];
    let split = shape.and_then(|shape| Some((shape, shape.region()?)));
    let solver = options.solver().clusters(false);
    let solver = split.iter().fold(solver, |solver, split| solver.region(split.1.clone()));
    let answer = match (Factorizer::new(solver).method(method).factor(f), &split) {
        (Err(FactorError::RootOnBoundary(_)), Some((shape, _))) => {
            return assert!(known.iter().any(|z| shape.side(z).is_eq()));
        }
        (answer, _) => answer.unwrap(),
    };
    let holds = |index: usize, roots: &[Gaussian]| {
        let discs = answer.factors()[index].coefficients();
        discs.len() == roots.len() + 1
            && with_roots(roots).iter().zip(discs).all(|(c, disc)| c.is_in(disc))
    };
    for (index, factor) in answer.factors().iter().enumerate() {
        if let Some((shape, _)) = split {
            let is_own = |z: &&Gaussian| shape.side(z).is_lt() == (index == 0);
            assert!(holds(index, &known.iter().filter(is_own).cloned().collect::<Vec<_>>()));
        } else if factor.degree() == 1 {
            let copies = |z: &Gaussian| known.iter().filter(|other| *other == z).count();
            let fits = |z: &Gaussian| {
                holds(index, std::slice::from_ref(z)) && copies(z) == factor.multiplicity()
            };
            assert!(known.iter().any(fits));
        }
    }
    options.assert_excused(answer.shortfall());
}

fn check(case: &Case) {
    let (known, options) = (case.known_roots(), case.options);
    let f = polynomial(&with_roots(&known));
    match case.question {
        Question::Roots => {
            let roots = options.solver().solve(&f).unwrap();
            check_roots(&roots, &known, options);
            options.assert_excused(roots.shortfall());
        }
        Question::Refined(later) => {
            let rough = options.solver().solve(&f).unwrap();
            check_roots(&later.solver().refine(&rough).unwrap(), &known, later);
        }
        Question::Region(shape) => check_region(&f, &known, options, shape),
        Question::Moduli => check_moduli(&f, &known, options),
        Question::Factors(method, shape) => check_factors(&f, &known, options, method, shape),
    }
}

libfuzzer_sys::fuzz_target!(init: ballroots_fuzz::one_thread(), |case: Case| check(&case));
