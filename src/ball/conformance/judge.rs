//! What each operation must contain, and how wide it may be.

use super::exact::{Exact, Sum};
use super::{Fault, MAX_EXPONENT};
use crate::ball::{BallField, ComplexBall, Disc, Dyadic, Magnitude};

/// Products and quotients of two numbers within 2^±SAFE_EXPONENT stay inside the range that a
/// backend must have, with room for 106 bits below them.
const SAFE_EXPONENT: i64 = 450;

const SHIFTS: [i64; 9] = [0, 1, -61, 430, -430, 1030, -1070, 1 << 40, -(1 << 40)];

type Outcome = Result<(), (&'static str, Fault)>;

pub(super) fn every_operation<B: BallField>(x: &Disc, y: &Disc, bits: u32) -> Outcome {
    let judge = Judge { bits, precision: B::FIXED_BITS.unwrap_or(bits) };
    let (a, b) = (Operand::<B>::real(x, bits), Operand::real(y, bits));
    judge.conversions::<B>(&x.centre.re)?;
    judge.real_unary(&a, x)?;
    judge.real_binary(&a, &b)?;
    let (a, b) = (Operand::<ComplexBall<B>>::complex(x, bits), Operand::complex(y, bits));
    judge.complex_unary(&a, x)?;
    judge.complex_binary(&a, &b)
}

/// A ball under test, the disc it claims to be, and exact points that it must hold.
struct Operand<T> {
    ball: T,
    disc: Disc,
    points: Vec<Exact>,
}

impl<B: BallField> Operand<B> {
    fn real(asked: &Disc, bits: u32) -> Self {
        let ball = B::enclose(&asked.centre.re, bits).widen(asked.radius);
        let on_axis = Disc { centre: asked.centre.re.clone().into(), radius: asked.radius };
        Self { disc: disc_of(&ball), ball, points: centre_and_rim(&on_axis, false) }
    }
}

impl<B: BallField> Operand<ComplexBall<B>> {
    fn complex(asked: &Disc, bits: u32) -> Self {
        let ball = ComplexBall::from_disc(asked, bits);
        Self { disc: ball.to_disc(), ball, points: centre_and_rim(asked, true) }
    }
}

fn disc_of<B: BallField>(ball: &B) -> Disc {
    Disc { centre: ball.midpoint().into(), radius: ball.radius() }
}

/// The ends of an interval are where +, −, ×, ÷ and √ are extreme. An unbounded disc has no rim,
/// and gives points far away.
fn centre_and_rim(disc: &Disc, complex: bool) -> Vec<Exact> {
    let centre = Exact::of(&disc.centre);
    let reach = if disc.radius.is_finite() { disc.radius } else { Magnitude::pow2(MAX_EXPONENT) };
    let step = Exact { re: Sum::of_magnitude(reach), im: Sum::of(&Dyadic::ZERO) };
    let steps = [step.neg(), step.clone(), step.mul_i(), step.mul_i().neg()];
    let count = if reach.is_zero() { 0 } else { 2 << usize::from(complex) };
    steps[..count].iter().map(|step| centre.add(step)).chain([centre.clone()]).collect()
}

fn is_safe(disc: &Disc) -> bool {
    let within = |x: Magnitude| x.is_finite() && x.parts().1.abs() <= SAFE_EXPONENT;
    within(disc.centre.abs_upper()) && within(disc.radius)
}

fn require(holds: bool, operation: &'static str, fault: Fault) -> Outcome {
    if holds { Ok(()) } else { Err((operation, fault)) }
}

/// What a result may be as wide as: the spread that its operands explain, and its size.
#[derive(Clone, Copy)]
struct Allowance {
    spread: Magnitude,
    size: Magnitude,
}

impl Allowance {
    const ANY: Self = Self { spread: Magnitude::INFINITY, size: Magnitude::INFINITY };

    fn of(x: &Disc) -> Self {
        Self { spread: x.radius, size: x.abs_upper() }
    }

    fn of_reciprocal(x: &Disc) -> Self {
        let size = Magnitude::ONE.div_up(x.abs_lower());
        Self { spread: x.radius.mul_up(size).mul_up(size), size }
    }

    fn of_root(x: &Disc) -> Self {
        if x.centre.re.is_negative() || x.abs_lower() < x.radius {
            return Self::ANY;
        }
        let size = x.abs_upper().sqrt_up();
        Self { spread: if x.radius.is_zero() { x.radius } else { x.radius.div_up(size) }, size }
    }

    fn plus(self, other: Self) -> Self {
        Self { spread: self.spread.add_up(other.spread), size: self.size.add_up(other.size) }
    }

    fn times(self, other: Self) -> Self {
        if !(self.size.is_finite() && other.size.is_finite()) {
            return Self::ANY;
        }
        let spread = self.spread.mul_up(other.size).add_up(self.size.mul_up(other.spread));
        Self { spread, size: self.size.mul_up(other.size) }
    }

    fn mul_pow2(self, exponent: i64) -> Self {
        Self { spread: self.spread.mul_pow2(exponent), size: self.size.mul_pow2(exponent) }
    }

    fn only_if(self, applies: bool) -> Self {
        if applies { self } else { Self::ANY }
    }
}

struct Judge {
    bits: u32,
    precision: u32,
}

impl Judge {
    /// `result` must pass `holds` at each of `points`, and keep to `allowance`.
    fn judge<P>(
        &self,
        operation: &'static str,
        result: Disc,
        allowance: Allowance,
        points: impl IntoIterator<Item = P>,
        holds: impl Fn(P, &Disc) -> bool,
    ) -> Outcome {
        require(points.into_iter().all(|point| holds(point, &result)), operation, Fault::Unsound)?;
        let rounding = allowance.size.mul_pow2(6 - i64::from(self.precision));
        let limit = allowance.spread.mul_pow2(2).add_up(rounding);
        require(result.radius <= limit, operation, Fault::TooWide)
    }

    /// As [`Judge::judge`], for a function of one operand that `exact` computes.
    fn image<T>(
        &self,
        (operation, result): (&'static str, Disc),
        allowance: Allowance,
        x: &Operand<T>,
        exact: impl Fn(&Exact) -> Exact,
    ) -> Outcome {
        self.judge(operation, result, allowance, &x.points, |x, disc| exact(x).is_in(disc))
    }

    fn conversions<B: BallField>(&self, x: &Dyadic) -> Outcome {
        let fits = x.bits() <= self.precision as usize && x.exponent() >= -1000 && x.top() <= 1000;
        let enclosure = B::enclose(x, self.bits);
        require(!fits || enclosure.radius().is_zero(), "enclose", Fault::TooWide)?;

        let float = x.to_f64();
        let from_float = disc_of(&B::from_f64(float));
        let holds = match Dyadic::from_f64(float) {
            Some(float) => Exact::of(&float.into()).is_in(&from_float),
            None => !from_float.radius.is_finite(),
        };
        require(holds && !B::from_f64(f64::NAN).radius().is_finite(), "from_f64", Fault::Unsound)?;
        require(disc_of(&B::zero()).abs_upper().is_zero(), "zero", Fault::Unsound)?;
        let drift = (enclosure.to_f64() - float).abs();
        let allowed = float.abs() * 0.5f64.powi(self.precision.min(53) as i32 - 2);
        require(!fits || drift <= allowed, "to_f64", Fault::Unsound)
    }

    /// The bounds on the modulus hold at every point, and are near those of the disc.
    fn moduli<T>(
        &self,
        operation: &'static str,
        x: &Operand<T>,
        (lower, upper, is_zero): (Magnitude, Magnitude, bool),
    ) -> Outcome {
        let claimed_upper = if is_zero { Magnitude::ZERO } else { upper };
        let holds = x.points.iter().all(|point| point.has_modulus_between(lower, claimed_upper));
        require(holds, operation, Fault::Unsound)?;
        let slack = x.disc.abs_upper().mul_pow2(-20);
        let near = upper <= x.disc.abs_upper().add_up(slack)
            && x.disc.abs_lower() <= lower.add_up(slack)
            && is_zero == x.disc.abs_upper().is_zero();
        require(near || !is_safe(&x.disc), operation, Fault::TooWide)
    }

    fn real_unary<B: BallField>(&self, x: &Operand<B>, asked: &Disc) -> Outcome {
        let asked = Disc { centre: asked.centre.re.clone().into(), radius: asked.radius };
        let (ball, same) = (&x.ball, Allowance::of(&asked).only_if(is_safe(&asked)));
        self.image(("enclose or widen", x.disc.clone()), same, x, Exact::clone)?;
        self.image(("neg", disc_of(&ball.neg())), same, x, Exact::neg)?;

        let (midpoint, radius) = ball.clone().split();
        require(midpoint.radius().is_zero(), "split", Fault::TooWide)?;
        let rejoined = Disc { centre: midpoint.midpoint().into(), radius };
        self.image(("split", rejoined), same, x, Exact::clone)?;

        let moduli = (ball.abs_lower(), ball.abs_upper(), ball.is_zero());
        self.moduli("abs_lower, abs_upper or is_zero", x, moduli)?;
        for shift in SHIFTS {
            let allowance = same.mul_pow2(shift).only_if(shift.abs() <= SAFE_EXPONENT);
            let scaled = ("mul_pow2", disc_of(&ball.mul_pow2(shift)));
            self.image(scaled, allowance, x, |x| x.mul(&Exact::pow2(shift)))?;
        }
        let allowance = Allowance::of_root(&x.disc).only_if(is_safe(&x.disc));
        self.judge("sqrt", disc_of(&ball.sqrt(self.bits)), allowance, &x.points, Exact::root_is_in)
    }

    fn real_binary<B: BallField>(&self, x: &Operand<B>, y: &Operand<B>) -> Outcome {
        let operations = [B::add, B::sub, B::mul, B::div];
        let results = operations.map(|operation| disc_of(&operation(&x.ball, &y.ball, self.bits)));
        let safe = is_safe(&x.disc) && is_safe(&y.disc);
        self.field_operations(["add", "sub", "mul", "div"], results, x, y, safe)
    }

    fn complex_unary<B: BallField>(&self, x: &Operand<ComplexBall<B>>, asked: &Disc) -> Outcome {
        let (ball, same, bits) = (&x.ball, Allowance::of(asked), self.bits);
        self.image(("complex from_disc", x.disc.clone()), same, x, Exact::clone)?;
        self.image(("complex neg", ball.neg().to_disc()), same, x, Exact::neg)?;
        self.image(("complex conj", ball.conj().to_disc()), same, x, Exact::conj)?;
        self.image(("complex mul_i", ball.mul_i().to_disc()), same, x, Exact::mul_i)?;
        let converted = ("complex convert", ball.convert::<B>(bits).to_disc());
        self.image(converted, same, x, Exact::clone)?;
        self.image(("complex real_part", ball.real_part().to_disc()), same, x, |x| {
            x.add(&x.conj()).mul(&Exact::pow2(-1))
        })?;
        let moduli = (ball.abs_lower(), ball.abs_upper(), ball.is_zero());
        self.moduli("complex abs_lower, abs_upper or is_zero", x, moduli)?;
        for shift in SHIFTS {
            let scaled = ("complex mul_pow2", ball.clone().mul_pow2(shift).to_disc());
            self.image(scaled, same.mul_pow2(shift), x, |x| x.mul(&Exact::pow2(shift)))?;
        }
        let own = Allowance::of(&x.disc);
        let cube = ("complex pow", ball.pow(3, bits).to_disc());
        self.image(cube, own.times(own).times(own), x, |x| x.mul(x).mul(x))?;
        let (inverse, allowance) = (ball.recip(bits).to_disc(), Allowance::of_reciprocal(&x.disc));
        self.judge("complex recip", inverse, allowance, &x.points, |x, disc| {
            Exact::pow2(0).quotient_is_in(x, disc)
        })
    }

    fn complex_binary<B: BallField>(
        &self,
        x: &Operand<ComplexBall<B>>,
        y: &Operand<ComplexBall<B>>,
    ) -> Outcome {
        let operations = [ComplexBall::add, ComplexBall::sub, ComplexBall::mul, ComplexBall::div];
        let results = operations.map(|operation| operation(&x.ball, &y.ball, self.bits).to_disc());
        let names = ["complex add", "complex sub", "complex mul", "complex div"];
        self.field_operations(names, results, x, y, true)
    }

    fn field_operations<T>(
        &self,
        names: [&'static str; 4],
        [sum, difference, product, quotient]: [Disc; 4],
        x: &Operand<T>,
        y: &Operand<T>,
        bound_radii: bool,
    ) -> Outcome {
        let pairs = || x.points.iter().flat_map(|x| y.points.iter().map(move |y| (x, y)));
        let [of_x, of_y] = [x, y].map(|z| Allowance::of(&z.disc).only_if(bound_radii));
        self.judge(names[0], sum, of_x.plus(of_y), pairs(), |(x, y), d| x.add(y).is_in(d))?;
        self.judge(names[1], difference, of_x.plus(of_y), pairs(), |(x, y), d| x.sub(y).is_in(d))?;
        self.judge(names[2], product, of_x.times(of_y), pairs(), |(x, y), d| x.mul(y).is_in(d))?;

        let straddles = y.disc.centre.abs_upper().mul_pow2(1) <= y.disc.radius;
        require(!(straddles && quotient.radius.is_finite()), names[3], Fault::Unsound)?;
        let clear_of_zero = y.disc.radius <= y.disc.abs_lower().mul_pow2(10);
        let allowance = of_x.times(Allowance::of_reciprocal(&y.disc)).only_if(clear_of_zero);
        self.judge(names[3], quotient, allowance, pairs(), |(x, y), d| x.quotient_is_in(y, d))
    }
}
