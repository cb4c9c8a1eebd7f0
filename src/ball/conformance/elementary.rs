//! Holds the elementary functions of a backend to a library of real functions, such as MPFR.

use num_complex::Complex64;

use super::{Fault, Violation};
use crate::ball::disc_lanes::{DiscLanes, Lane};
use crate::ball::elementary::Arithmetic;
use crate::ball::{
    BallField, ComplexBall, DdBall, Disc, Dyadic, F64Ball, LimbBall, Magnitude, Point,
};

type Long = ComplexBall<LimbBall>;

/// The real functions from which the reference for all others is put together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RealFunction {
    /// The exponential.
    Exp,
    /// The natural logarithm of a positive number.
    Log,
    /// The sine.
    Sin,
    /// The cosine.
    Cos,
    /// The arctangent.
    Atan,
}

/// Gives a real function at an exact point, correct to about the bits asked for.
pub type Oracle<'a> = &'a dyn Fn(RealFunction, &Dyadic, u32) -> Dyadic;

const NAMES: [&str; 12] =
    ["exp", "log", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh", "atan", "asin", "acos"];

/// Complex functions by their textbook formulas in real ones.
struct Reference<'a> {
    oracle: Oracle<'a>,
    bits: u32,
}

impl Reference<'_> {
    fn real(&self, function: RealFunction, x: &Dyadic) -> Long {
        Long::from_point(&(self.oracle)(function, x, self.bits).into(), self.bits)
    }

    fn exp(&self, z: &Long) -> Long {
        let (Point { re, im }, bits) = (z.centre(), self.bits);
        let turn =
            self.real(RealFunction::Cos, &im).add(&self.real(RealFunction::Sin, &im).mul_i(), bits);
        self.real(RealFunction::Exp, &re).mul(&turn, bits)
    }

    fn log(&self, z: &Long) -> Long {
        let (Point { re, im }, bits) = (z.centre(), self.bits);
        let [x, y] = [&re, &im].map(|part| Long::from_point(&part.clone().into(), bits));
        let atan = |top: &Long, bottom: &Long| {
            self.real(RealFunction::Atan, &top.div(bottom, bits).centre().re)
        };
        let quarter = atan(&Long::one(), &Long::one()).mul_pow2(1);
        let angle = match () {
            () if im.is_zero() || (!re.is_negative() && !re.is_zero()) => atan(&y, &x),
            () if im.is_negative() => quarter.neg().sub(&atan(&x, &y), bits),
            () => quarter.sub(&atan(&x, &y), bits),
        };
        let norm = z.mul(&z.conj(), bits).centre().re;
        self.real(RealFunction::Log, &norm).mul_pow2(-1).add(&angle.mul_i(), bits)
    }

    fn value(&self, name: &str, z: &Long) -> Long {
        let (bits, one) = (self.bits, Long::one());
        let quotient = |top, bottom| self.value(top, z).div(&self.value(bottom, z), bits);
        match name {
            "exp" => self.exp(z),
            "log" => self.log(z),
            "sqrt" => self.exp(&self.log(z).mul_pow2(-1)),
            "sinh" => self.exp(z).sub(&self.exp(&z.neg()), bits).mul_pow2(-1),
            "cosh" => self.exp(z).add(&self.exp(&z.neg()), bits).mul_pow2(-1),
            "sin" => self.value("sinh", &z.mul_i()).mul_i().neg(),
            "cos" => self.value("cosh", &z.mul_i()),
            "tan" => quotient("sin", "cos"),
            "tanh" => quotient("sinh", "cosh"),
            "atan" => {
                let [below, above] =
                    [z.mul_i().neg(), z.mul_i()].map(|w| self.log(&one.add(&w, bits)));
                below.sub(&above, bits).mul_i().mul_pow2(-1)
            }
            "asin" => {
                let root = self.value("sqrt", &one.sub(&z.mul(z, bits), bits));
                self.log(&root.add(&z.mul_i(), bits)).mul_i().neg()
            }
            _ => self
                .real(RealFunction::Atan, &Dyadic::ONE)
                .mul_pow2(1)
                .sub(&self.value("asin", z), bits),
        }
    }

    /// Whether `result` holds the values at the centre of `z` and at four points of its rim. If `z` is narrow,
    /// its radius may be 128 times what its own radius and the precision explain.
    fn judge(&self, name: &str, z: &Disc, result: &Disc, precision: u32) -> Result<(), Fault> {
        let is_plain = z.centre.re.to_f64().abs().min(z.centre.im.to_f64().abs()) > 0.2
            && z.abs_upper() < Magnitude::pow2(3)
            && z.radius < Magnitude::pow2(-20);
        if !result.radius.is_finite() {
            return if is_plain { Err(Fault::TooWide) } else { Ok(()) };
        }
        let (centre, reach) =
            (Long::from_point(&z.centre, self.bits), Dyadic::from_magnitude(z.radius));
        let reach = Long::from_point(&reach.into(), self.bits);
        let steps = [Long::zero(), reach.neg(), reach.mul_i(), reach.mul_i().neg(), reach];
        let mut size = Magnitude::ONE;
        for step in &steps[..if z.radius.is_zero() { 1 } else { 5 }] {
            let truth = self.value(name, &centre.add(step, self.bits)).centre();
            size = size.max(truth.abs_upper());
            let doubt = truth.abs_upper().mul_pow2(-2 * i64::from(precision) - 64);
            if truth.distance_lower(&result.centre) > result.radius.add_up(doubt) {
                return Err(Fault::Unsound);
            }
        }
        let explained =
            z.radius.add_up(Magnitude::pow2(6 - i64::from(precision))).mul_up(size).mul_pow2(7);
        if is_plain && result.radius > explained { Err(Fault::TooWide) } else { Ok(()) }
    }
}

/// Discs near 0, 1, the axes and the cuts, and far out, from points to wide ones.
fn hard_discs() -> Vec<Disc> {
    let centres = [
        (0.7, 0.0),
        (0.3, -1.1),
        (-2.5, 0.6),
        (5.25, 6.0),
        (1.0, 1e-9),
        (-3.0, 1e-12),
        (-3.0, -0.01),
        (1e-7, -3e-8),
        (1e-5, 0.999),
        (0.001, -2.0),
        (41.0, 0.0),
        (-300.5, 77.0),
        (0.5, 650.0),
        (355.0, 0.0),
    ];
    let discs = centres.into_iter().enumerate().flat_map(|(index, (re, im))| {
        let centre = Point::from_complex(Complex64::new(re, im)).unwrap_or_default();
        let radii = [0.0, [1e-13, 1e-7][index % 2], [0.02, 0.5, 0.99, 3.0][index % 4]];
        radii.map(|radius| Disc { centre: centre.clone(), radius: Magnitude::from_f64(radius) })
    });
    discs.collect()
}

fn apply<B: BallField>(name: &str, z: &ComplexBall<B>, bits: u32) -> ComplexBall<B> {
    match name {
        "exp" => z.exp(bits),
        "log" => z.log(bits),
        "sqrt" => z.sqrt(bits),
        "sin" | "cos" => z.sin_cos(bits)[usize::from(name == "cos")].clone(),
        "sinh" | "cosh" => z.sinh_cosh(bits)[usize::from(name == "cosh")].clone(),
        "tan" => z.tan(bits),
        "tanh" => z.tanh(bits),
        "atan" => z.atan(bits),
        "asin" => z.asin(bits),
        _ => z.acos(bits),
    }
}

/// The functions that SIMD lanes compute by themselves.
fn apply_in_lanes<const PARTS: usize>(name: &str, z: &Disc) -> Option<Disc> {
    let lane = Lane::<PARTS>::of_disc(z);
    let z = DiscLanes::from_fn(|_| lane);
    let [sine, cosine] = z.sine_and_cosine(53);
    let lanes = match name {
        "exp" => z.exponential(53),
        "log" => z.logarithm(53),
        "atan" => z.arctangent(53),
        "tan" => sine.times(&cosine.inverse(53), 53),
        "sin" => sine,
        "cos" => cosine,
        _ => return None,
    };
    Some(lanes.lane(3).to_disc().unwrap_or_else(|| Long::unbounded().to_disc()))
}

/// Checks the elementary functions of `B` against `oracle` on hard discs. For `f64` and `dd` it also checks
/// those that the search for zeros runs in SIMD lanes.
///
/// # Errors
///
/// The first violation found.
pub fn check_elementary<B: BallField>(bits: u32, oracle: Oracle) -> Result<(), Violation> {
    let precision = B::FIXED_BITS.unwrap_or(bits);
    let reference = Reference { oracle, bits: 2 * precision + 192 };
    for z in hard_discs() {
        for operation in NAMES {
            let result = apply(operation, &ComplexBall::<B>::from_disc(&z, bits), bits).to_disc();
            let in_lanes = match B::NAME {
                F64Ball::NAME => apply_in_lanes::<1>(operation, &z),
                DdBall::NAME => apply_in_lanes::<2>(operation, &z),
                _ => None,
            };
            for result in in_lanes.iter().chain([&result]) {
                reference.judge(operation, &z, result, precision).map_err(|fault| Violation {
                    operation,
                    fault,
                    bits,
                    operands: Box::new((z.clone(), result.clone())),
                })?;
            }
        }
    }
    Ok(())
}
