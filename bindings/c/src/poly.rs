//! Polynomials from doubles and from text.

use ballroots::formats::Equation;
use ballroots::num_complex::Complex64;
use ballroots::{Coefficient, Error, Function, Number, Polynomial};
use ballroots_options::Options;

use crate::options::Call;
use crate::pointers::{Input, Output, Text};
use crate::status::{Failure, Outcome, Status, bad_argument, guarded};

/// The library's limit, checked here before that many entries are read.
const MAX_DEGREE: usize = 1 << 25;

pub type Handle = Option<Box<Poly>>;

/// What a handle stands for.
pub enum Poly {
    /// A polynomial, or a quotient in lowest terms.
    Rational {
        numerator: Polynomial,
        denominator: Option<Polynomial>,
    },
    Function(Function),
}

impl From<Polynomial> for Poly {
    fn from(numerator: Polynomial) -> Self {
        Self::Rational { numerator, denominator: None }
    }
}

impl Poly {
    /// The numerator and the denominator, for a call that takes no other function.
    pub fn parts(&self) -> Outcome<(&Polynomial, Option<&Polynomial>)> {
        match self {
            Self::Rational { numerator, denominator } => Ok((numerator, denominator.as_ref())),
            Self::Function(_) => {
                Err(Failure(Status::BadInput, "this function is not a polynomial".into()))
            }
        }
    }

    /// The polynomial, for a call whose answer about a quotient is not that about its numerator.
    pub fn without_denominator(&self, way_out: &str) -> Outcome<&Polynomial> {
        let refusal =
            || Failure(Status::BadInput, format!("this is a rational function: {way_out}"));
        let (numerator, denominator) = self.parts()?;
        denominator.is_none().then_some(numerator).ok_or_else(refusal)
    }
}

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

pub fn numbers_of_doubles(re: &Input<f64>, im: &Input<f64>, length: usize) -> Outcome<Vec<Number>> {
    let (re, im) = (re.slice(length, "re")?, im.slice_or_null(length, "im")?);
    each(length, |k| Ok(Complex64::new(re[k], im.map_or(0.0, |im| im[k])).to_number()?))
}

pub fn numbers_of_texts(
    call: &Call,
    re: &Input<Text>,
    im: &Input<Text>,
    length: usize,
) -> Outcome<Vec<Number>> {
    let (re, im) = (re.slice(length, "re")?, im.slice_or_null(length, "im")?);
    let parsed =
        |text: &str| call.read(|| text.parse().map_err(|e: Error| e.without_place().clone()));
    each(length, |k| {
        let (re, im) = (re[k].get("re")?, im.map(|im| im[k].get("im")).transpose()?);
        // Each part is read alone first, so that its brackets cannot reach into the other.
        let real_part = parsed(re)?;
        im.map_or(Ok(real_part), |im| parsed(im).and_then(|_| parsed(&format!("({re})+({im})*i"))))
    })
}

pub fn from_coefficients(call: &Call, numbers: Vec<Number>) -> Outcome<Polynomial> {
    call.read(|| call.options.reader_of_arrays().read_numbers(numbers))
}

pub fn make(
    options: Option<&Options>,
    poly: &Output<Handle>,
    read: impl FnOnce(&Call) -> Outcome<Poly>,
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
    make(options, &poly, |call| {
        from_coefficients(call, numbers_of_doubles(&re, &im, width(degree)?)?).map(Poly::from)
    })
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_poly_from_strings(
    re: Input<Text>,
    im: Input<Text>,
    degree: usize,
    options: Option<&Options>,
    poly: Output<Handle>,
) -> Status {
    make(options, &poly, |call| {
        from_coefficients(call, numbers_of_texts(call, &re, &im, width(degree)?)?).map(Poly::from)
    })
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_poly_parse(
    text: Text,
    options: Option<&Options>,
    poly: Output<Handle>,
) -> Status {
    make(options, &poly, |call| {
        let bytes = text.bytes("text")?;
        Ok(match call.read(|| call.options.reader.read_equation(bytes))?.value {
            Equation::Rational(f) => Poly::Rational {
                numerator: f.numerator().clone(),
                denominator: f.denominator().cloned(),
            },
            Equation::Function(f) => Poly::Function(f),
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_poly_degree(poly: Option<&Poly>) -> usize {
    poly.and_then(|poly| poly.parts().ok()).map_or(0, |parts| parts.0.degree())
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_poly_free(_: Handle) {}
