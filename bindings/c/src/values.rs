//! The values of a polynomial and of its derivative.

use ballroots::{Number, Solver, Values};
use ballroots_options::Options;

use crate::discs::{DiscInDoubles, Discs, require_in_range};
use crate::options::Call;
use crate::pointers::{Input, Output, Text, required};
use crate::poly::{Poly, numbers_of_doubles, numbers_of_texts};
use crate::status::{Outcome, Status, complete_unless, guarded};

fn evaluate(call: &Call, poly: &Poly, points: &[Number], with_derivative: bool) -> Outcome<Values> {
    if let Poly::Function(f) = poly {
        return call.solve(|solver| solver.evaluate_function(f, points, with_derivative));
    }
    let f = poly.without_denominator("evaluate its numerator and its denominator")?;
    let evaluate =
        if with_derivative { Solver::evaluate_with_derivative } else { Solver::evaluate };
    call.solve(|solver| evaluate(&solver, f, points))
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_evaluate_f64(
    poly: Option<&Poly>,
    re: Input<f64>,
    im: Input<f64>,
    count: usize,
    options: Option<&Options>,
    values: Output<DiscInDoubles>,
    derivatives: Output<DiscInDoubles>,
) -> Status {
    guarded(|| {
        let (call, poly) = (Call::new(options), required(poly, "poly")?);
        let values = values.places(count, "values")?;
        let derivatives = derivatives.places_or_null(count, "derivatives")?;
        let points = numbers_of_doubles(&re, &im, count)?;
        let found = evaluate(&call, poly, &points, derivatives.is_some())?;
        let slopes = found.derivatives().unwrap_or_default();
        values.fill(0, found.iter().map(DiscInDoubles::from));
        derivatives.iter().for_each(|out| out.fill(0, slopes.iter().map(DiscInDoubles::from)));
        complete_unless(found.shortfall())?;
        found.iter().chain(slopes).try_for_each(require_in_range)
    })
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_evaluate(
    poly: Option<&Poly>,
    re: Input<Text>,
    im: Input<Text>,
    count: usize,
    options: Option<&Options>,
    values: Output<Option<Box<Discs>>>,
    derivatives: Output<Option<Box<Discs>>>,
) -> Status {
    guarded(|| {
        let derivatives = derivatives.places_or_null(1, "derivatives")?;
        derivatives.iter().for_each(|out| out.set(None));
        let (values, poly) = (values.starting_as(None, "values")?, required(poly, "poly")?);
        let call = Call::new(options);
        let points = numbers_of_texts(&call, &re, &im, count)?;
        let found = evaluate(&call, poly, &points, derivatives.is_some())?;
        values.set(Some(Box::new(found[..].into())));
        let slopes = found.derivatives().unwrap_or_default();
        derivatives.iter().for_each(|out| out.set(Some(Box::new(slopes.into()))));
        complete_unless(found.shortfall())
    })
}
