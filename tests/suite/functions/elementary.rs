//! The elementary functions of every backend, against astro-float's own and against MPFR.

use std::cell::RefCell;

use astro_float::{BigFloat, Consts, RoundingMode};
use ballroots::ball::conformance::{Fault, RealFunction, check_elementary};
use ballroots::ball::{BallField, Dyadic, F64Ball};

use crate::support::runners::on_every_backend;

fn by_astro_float(function: RealFunction, x: &Dyadic, bits: u32) -> Dyadic {
    thread_local!(static CONSTANTS: RefCell<Consts> = Consts::new().unwrap().into());
    let apply = match function {
        RealFunction::Exp => BigFloat::exp,
        RealFunction::Log => BigFloat::ln,
        RealFunction::Sin => BigFloat::sin,
        RealFunction::Cos => BigFloat::cos,
        RealFunction::Atan => BigFloat::atan,
    };
    let x = BigFloat::try_from(x).unwrap();
    let value = CONSTANTS.with_borrow_mut(|all| apply(&x, bits as usize, RoundingMode::None, all));
    Dyadic::try_from(&value).unwrap()
}

fn agree_with_astro_float<B: BallField>(bits: u32) {
    check_elementary::<B>(bits, &by_astro_float).unwrap();
}
on_every_backend!(agree_with_astro_float);

#[cfg(feature = "mpfr")]
fn agree_with_mpfr<B: BallField>(bits: u32) {
    let by_mpfr = |function: RealFunction, x: &Dyadic, bits: u32| {
        let exact = rug::Float::try_from(x).unwrap();
        let x = rug::Float::with_val(bits.max(exact.prec()), &exact);
        let value = match function {
            RealFunction::Exp => x.exp(),
            RealFunction::Log => x.ln(),
            RealFunction::Sin => x.sin(),
            RealFunction::Cos => x.cos(),
            RealFunction::Atan => x.atan(),
        };
        Dyadic::try_from(&value).unwrap()
    };
    check_elementary::<B>(bits, &by_mpfr).unwrap();
}
#[cfg(feature = "mpfr")]
on_every_backend!(agree_with_mpfr);

#[test]
fn a_difference_in_the_last_digits_is_noticed() {
    let skewed = |function: RealFunction, x: &Dyadic, bits: u32| {
        let value = by_astro_float(function, x, bits);
        Dyadic::from_f64(value.to_f64() * (1.0 + 1e-13)).unwrap()
    };
    assert_eq!(check_elementary::<F64Ball>(53, &skewed).unwrap_err().fault, Fault::Unsound);
}
