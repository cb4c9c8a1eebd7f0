//! Polynomials from doubles and from text.

use ballroots::num_complex::Complex64;
use ballroots::{Coefficient, Error, Number, Polynomial};
use ballroots_options::Options;

use crate::options::Call;
use crate::pointers::{Input, Output, Text};
use crate::status::{Failure, Outcome, Status, bad_argument, guarded};

/// The library's limit, checked here before that many entries are read.
const MAX_DEGREE: usize = 1 << 25;

type Handle = Option<Box<Polynomial>>;

/// The number of coefficients.
pub fn width(degree: usize) -> Outcome<usize> {
    let too_high = || bad_argument(format!("the degree {degree} is above {MAX_DEGREE}"));
    (degree <= MAX_DEGREE).then(|| degree + 1).ok_or_else(too_high)
}

fn each(length: usize, number: impl Fn(usize) -> Outcome<Number>) -> Outcome<Vec<Number>> {
    let at = |index| {
        number(index)
            .map_err(|Failure(status, why)| Failure(status, format!("at index {index}: {why}")))
    };
    (0..length).map(at).collect()
}

pub fn from_doubles(
    call: &Call,
    re: &Input<f64>,
    im: &Input<f64>,
    degree: usize,
) -> Outcome<Polynomial> {
    let length = width(degree)?;
    let (re, im) = (re.slice(length, "re")?, im.slice_or_null(length, "im")?);
    let numbers =
        each(length, |k| Ok(Complex64::new(re[k], im.map_or(0.0, |im| im[k])).to_number()?))?;
    call.read(|| call.options.reader_of_arrays().read_numbers(numbers))
}

fn from_texts(
    call: &Call,
    re: &Input<Text>,
    im: &Input<Text>,
    degree: usize,
) -> Outcome<Polynomial> {
    let length = width(degree)?;
    let (re, im) = (re.slice(length, "re")?, im.slice_or_null(length, "im")?);
    let parsed =
        |text: &str| call.read(|| text.parse().map_err(|e: Error| e.without_place().clone()));
    let numbers = each(length, |k| {
        let (re, im) = (re[k].get("re")?, im.map(|im| im[k].get("im")).transpose()?);
        // Each part is read alone first, so that its brackets cannot reach into the other.
        let real_part = parsed(re)?;
        im.map_or(Ok(real_part), |im| parsed(im).and_then(|_| parsed(&format!("({re})+({im})*i"))))
    })?;
    call.read(|| call.options.reader_of_arrays().read_numbers(numbers))
}

fn make(
    options: Option<&Options>,
    poly: &Output<Handle>,
    read: impl FnOnce(&Call) -> Outcome<Polynomial>,
) -> Status {
    guarded(|| {
        let poly = poly.starting_as(None, "poly")?;
        read(&Call::new(options)).map(|f| poly.set(Some(Box::new(f))))
    })
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_poly_from_f64(
    re: Input<f64>,
    im: Input<f64>,
    degree: usize,
    options: Option<&Options>,
    poly: Output<Handle>,
) -> Status {
    make(options, &poly, |call| from_doubles(call, &re, &im, degree))
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_poly_from_strings(
    re: Input<Text>,
    im: Input<Text>,
    degree: usize,
    options: Option<&Options>,
    poly: Output<Handle>,
) -> Status {
    make(options, &poly, |call| from_texts(call, &re, &im, degree))
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_poly_parse(
    text: Text,
    options: Option<&Options>,
    poly: Output<Handle>,
) -> Status {
    make(options, &poly, |call| {
        let bytes = text.bytes("text")?;
        Ok(call.read(|| call.options.reader.read_rational(bytes))?.value.numerator().clone())
    })
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_poly_degree(poly: Option<&Polynomial>) -> usize {
    poly.map_or(0, Polynomial::degree)
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_poly_free(_: Handle) {}
