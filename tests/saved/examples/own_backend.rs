//! A backend of one's own: implement `BallField`, override a kernel, pass the conformance suite,
//! solve with it, and climb from it to a built-in backend.

use ballroots::ball::{AstroBall, BallField, ComplexBall, Dyadic, Jet, Magnitude, conformance};
use ballroots::kernels::Costs;
use ballroots::{Backends, Polynomial, Solver};

/// An `f64` midpoint, with every bound in the directed arithmetic of [`Magnitude`].
#[derive(Clone, Debug)]
struct Plain {
    midpoint: f64,
    radius: Magnitude,
}

impl Plain {
    const UNBOUNDED: Self = Self { midpoint: 0.0, radius: Magnitude::INFINITY };

    /// Around a result that is within two units in its last place, or else is exactly zero.
    fn rounded(midpoint: f64, is_zero: bool) -> Self {
        let last_places = Magnitude::from_f64(midpoint).mul_pow2(-51).max(Magnitude::pow2(-1072));
        let radius = if is_zero { Magnitude::ZERO } else { last_places };
        if midpoint.is_finite() { Self { midpoint, radius } } else { Self::UNBOUNDED }
    }

    fn size(&self) -> Magnitude {
        Magnitude::from_f64(self.midpoint)
    }
}

impl BallField for Plain {
    const NAME: &'static str = "plain";
    const FIXED_BITS: Option<u32> = Some(53);

    fn enclose(x: &Dyadic, _: u32) -> Self {
        match x.to_f64() {
            midpoint if Dyadic::from_f64(midpoint).as_ref() == Some(x) => {
                Self { midpoint, radius: Magnitude::ZERO }
            }
            midpoint => Self::rounded(midpoint, false),
        }
    }

    fn midpoint(&self) -> Dyadic {
        Dyadic::from_f64(self.midpoint).expect("a midpoint is finite")
    }

    fn radius(&self) -> Magnitude {
        self.radius
    }

    fn split(self) -> (Self, Magnitude) {
        (Self { radius: Magnitude::ZERO, ..self }, self.radius)
    }

    fn widen(self, extra: Magnitude) -> Self {
        Self { radius: self.radius.add_up(extra), ..self }
    }

    fn neg(&self) -> Self {
        Self { midpoint: -self.midpoint, ..*self }
    }

    fn add(&self, other: &Self, _: u32) -> Self {
        let sum = self.midpoint + other.midpoint;
        Self::rounded(sum, sum == 0.0).widen(self.radius.add_up(other.radius))
    }

    /// |xy − ab| ≤ |a|s + r|y| for |x − a| ≤ r and |y − b| ≤ s.
    fn mul(&self, other: &Self, _: u32) -> Self {
        let spread = self.size().mul_up(other.radius).add_up(self.radius.mul_up(other.abs_upper()));
        let is_zero = self.midpoint == 0.0 || other.midpoint == 0.0;
        Self::rounded(self.midpoint * other.midpoint, is_zero).widen(spread)
    }

    /// |x/y − a/b| ≤ (r + |a/b|s) / |y|.
    fn div(&self, other: &Self, _: u32) -> Self {
        let quotient = Self::rounded(self.midpoint / other.midpoint, self.midpoint == 0.0);
        let spread = self.radius.add_up(quotient.abs_upper().mul_up(other.radius));
        quotient.widen(spread.div_up(other.abs_lower()))
    }

    /// |√x − √a| ≤ r / √a.
    fn sqrt(&self, _: u32) -> Self {
        if self.is_zero() {
            Self::zero()
        } else if self.midpoint < 0.0 || self.size() < self.radius {
            Self::UNBOUNDED
        } else {
            let spread = self.radius.div_up(self.size().sqrt_down());
            Self::rounded(self.midpoint.sqrt(), false).widen(spread)
        }
    }

    fn mul_pow2(&self, exponent: i64) -> Self {
        Self::enclose(&self.midpoint().mul_pow2(exponent), 53).widen(self.radius.mul_pow2(exponent))
    }

    /// Horner's rule that leaps over runs of zero coefficients with one power of the point.
    fn horner(
        coefficients: &[ComplexBall<Self>],
        points: &[ComplexBall<Self>],
        _: bool,
        bits: u32,
    ) -> Vec<Jet<ComplexBall<Self>>> {
        let is_needed = |&(power, c): &(usize, &ComplexBall<Self>)| power == 0 || !c.is_zero();
        let terms: Vec<_> = coefficients.iter().enumerate().filter(is_needed).collect();
        let jet = |z: &ComplexBall<Self>| {
            let (mut value, mut slope) = (ComplexBall::zero(), ComplexBall::zero());
            let mut above = coefficients.len();
            for &(power, coefficient) in terms.iter().rev() {
                // (v·z^g)′ = (v′·z + g·v)·z^(g−1)
                let gap = above - power;
                let leap = z.pow(gap as u64 - 1, bits);
                let scaled = value.mul(&ComplexBall::from_f64(gap as f64), bits);
                slope = slope.mul(z, bits).add(&scaled, bits).mul(&leap, bits);
                value = value.mul(z, bits).mul(&leap, bits).add(coefficient, bits);
                above = power;
            }
            Jet { value, slope }
        };
        points.iter().map(jet).collect()
    }

    /// Nanoseconds, from which the solver chooses its methods.
    fn costs(bits: u32) -> Costs {
        let mut costs = Costs::generic(Self::FIXED_BITS, bits);
        costs.horner_step = 200.0;
        costs
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Every certificate rests on the backend, so check it first.
    conformance::check_backend::<Plain>(53)?;

    let f: Polynomial = "x^5 - x - 1".parse()?;
    let roots = Solver::new().solve_with::<Plain>(&f)?;
    assert!(roots.is_complete());
    for root in &roots {
        println!("{root}  (on {})", roots.backend());
    }

    // Past its 53 bits, the work climbs to big floats.
    let ladder = Backends::only::<Plain>().then::<AstroBall>();
    let roots = Solver::new().digits(40).ladder(ladder).solve(&f)?;
    assert!(roots.is_complete());
    for stage in roots.stages() {
        println!("{} on {} at {} bits", stage.method, stage.backend, stage.bits);
    }
    Ok(())
}
