//! Factors and partial fractions.

use std::slice;

use ballroots::Polynomial;
use ballroots::factor::{Factorization, Factorizer};
use ballroots_options::Options;

use crate::discs::Discs;
use crate::options::Call;
use crate::pointers::{Output, Places, required};
use crate::poly::Poly;
use crate::status::{Outcome, Status, complete_unless, guarded};

struct Factors {
    leading: Discs,
    factors: Vec<Factor>,
    polynomial_part: Option<Discs>,
}

struct Factor {
    coefficients: Discs,
    multiplicity: usize,
    numerators: Vec<Discs>,
}

impl From<&Factorization> for Factors {
    fn from(answer: &Factorization) -> Self {
        let factors = answer.factors().iter().map(|factor| Factor {
            coefficients: factor.coefficients().into(),
            multiplicity: factor.multiplicity(),
            numerators: factor.numerators().iter().map(|list| list[..].into()).collect(),
        });
        Self {
            leading: slice::from_ref(answer.leading()).into(),
            factors: factors.collect(),
            polynomial_part: answer.polynomial_part().map(Discs::from),
        }
    }
}

/// Factors `f`, and with a `numerator` expands that over `f`.
fn factor(
    f: &Polynomial,
    numerator: Option<&Polynomial>,
    options: Option<&Options>,
    out: &Places<Option<Box<Factors>>>,
) -> Outcome {
    let answer = Call::new(options).factor(|factorizer| {
        numerator.cloned().into_iter().fold(factorizer, Factorizer::partial_fractions).factor(f)
    })?;
    out.set(Some(Box::new((&answer).into())));
    complete_unless(answer.shortfall())
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_factor(
    poly: Option<&Poly>,
    options: Option<&Options>,
    factors: Output<Option<Box<Factors>>>,
) -> Status {
    guarded(|| {
        let out = factors.starting_as(None, "factors")?;
        factor(required(poly, "poly")?.parts()?.0, None, options, &out)
    })
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_partial_fractions(
    numerator: Option<&Poly>,
    denominator: Option<&Poly>,
    options: Option<&Options>,
    factors: Output<Option<Box<Factors>>>,
) -> Status {
    guarded(|| {
        let (out, top) = (factors.starting_as(None, "factors")?, required(numerator, "numerator")?);
        let way_out = "pass it as the numerator, with NULL for the denominator";
        let (top, bottom) = match denominator {
            Some(bottom) => {
                (top.without_denominator(way_out)?, bottom.without_denominator(way_out)?)
            }
            None => (top.parts()?.0, required(top.parts()?.1, "denominator")?),
        };
        factor(bottom, Some(top), options, &out)
    })
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_factors_len(all: Option<&Factors>) -> usize {
    all.map_or(0, |all| all.factors.len())
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_factors_leading(all: Option<&Factors>) -> Option<&Discs> {
    Some(&all?.leading)
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_factors_coefficients(
    all: Option<&Factors>,
    index: usize,
) -> Option<&Discs> {
    Some(&all?.factors.get(index)?.coefficients)
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_factors_multiplicity(all: Option<&Factors>, index: usize) -> usize {
    all.and_then(|all| all.factors.get(index)).map_or(0, |factor| factor.multiplicity)
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_factors_numerator(
    all: Option<&Factors>,
    index: usize,
    power: usize,
) -> Option<&Discs> {
    all?.factors.get(index)?.numerators.get(power.checked_sub(1)?)
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_factors_polynomial_part(all: Option<&Factors>) -> Option<&Discs> {
    all?.polynomial_part.as_ref()
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_factors_free(_: Option<Box<Factors>>) {}
