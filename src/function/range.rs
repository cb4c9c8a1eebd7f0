//! Rough enclosures of a function on a wide set. Beside a disc they keep bounds on the modulus and a sign,
//! so that e^x stays away from 0 and sin x within ±1. They hold across cuts and at branch points too.

use num_complex::Complex64;

use super::{Op, Program};
use crate::ball::elementary::{Arithmetic, exp_bounds};
use crate::ball::{ComplexBall, F64Ball, Magnitude};
use crate::number::Number;

type Rough = ComplexBall<F64Ball>;

/// Above π.
#[expect(clippy::approx_constant, reason = "the constant of the library is below π")]
const HALF_TURN: f64 = 3.1416;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Complex,
    Real,
    NotNegative,
    NotPositive,
}

/// The numbers of a kind that lie in a disc and have a modulus from `low` to `high`.
#[derive(Clone, Debug)]
pub(crate) struct Range {
    disc: Rough,
    pub(super) low: Magnitude,
    pub(super) high: Magnitude,
    kind: Kind,
}

impl Range {
    /// Tightens each of the bounds by the others.
    fn new(disc: Rough, [low, high]: [Magnitude; 2], mut kind: Kind) -> Self {
        let mut disc = if kind == Kind::Complex { disc } else { disc.real_part() };
        let (low, high) = (low.max(disc.abs_lower()), high.min(disc.abs_upper()));
        if kind == Kind::Real && !disc.abs_lower().is_zero() {
            kind = Self::signed(disc.centre().re.is_negative());
        }
        match kind {
            Kind::Complex | Kind::Real if high < disc.radius() => disc = Rough::zero().widen(high),
            Kind::NotNegative | Kind::NotPositive
                if high.sub_down(low) < disc.radius().times_down(1.5) =>
            {
                let between = hull(&ball_of(low), &ball_of(high));
                disc = if kind == Kind::NotPositive { between.neg() } else { between };
            }
            _ => {}
        }
        Self { disc, low, high, kind }
    }

    fn signed(is_negative: bool) -> Kind {
        if is_negative { Kind::NotPositive } else { Kind::NotNegative }
    }

    /// The points of `disc`, or its real points.
    pub(crate) fn of(disc: Rough, is_real: bool) -> Self {
        let kind = if is_real { Kind::Real } else { Kind::Complex };
        Self::new(disc, [Magnitude::ZERO, Magnitude::INFINITY], kind)
    }

    pub(super) fn of_number(number: &Number) -> Self {
        Self::of(number.enclose(53), number.is_real())
    }

    pub(super) fn any() -> Self {
        Self::of(Rough::unbounded(), false)
    }

    pub(super) fn positive(moduli: [Magnitude; 2]) -> Self {
        Self::new(Rough::unbounded(), moduli, Kind::NotNegative)
    }

    pub(super) fn unit_circle() -> Self {
        Self::new(Rough::unbounded(), [Magnitude::ONE; 2], Kind::Complex)
    }

    /// The real numbers between two ends, which may be infinite.
    pub(super) fn interval([from, to]: [f64; 2]) -> Self {
        let disc = hull(&Rough::from_f64(from), &Rough::from_f64(to));
        let moduli = [from.max(-to).clamp(0.0, f64::MAX), to.max(-from)].map(Magnitude::from_f64);
        let kind = if from < 0.0 && to > 0.0 { Kind::Real } else { Self::signed(from < 0.0) };
        Self::new(disc, moduli, kind)
    }

    /// Every mean of numbers of this range.
    pub(super) fn convex(&self) -> Self {
        Self::new(self.disc.clone(), [Magnitude::ZERO, self.high], self.kind)
    }

    /// The points within `distance` of these; only the real ones if these are real and `stays_real`.
    pub(super) fn widened(&self, distance: Magnitude, stays_real: bool) -> Self {
        Self::of(self.disc.clone().widen(distance), stays_real && self.is_real())
    }

    pub(crate) fn excludes_zero(&self) -> bool {
        !self.low.is_zero()
    }

    pub(super) fn is_real(&self) -> bool {
        self.kind != Kind::Complex
    }

    /// Whether the logarithm is analytic along every segment in the disc, or in its real points.
    pub(super) fn misses_cut(&self) -> bool {
        self.disc.misses_cut() || (self.is_real() && !self.disc.abs_lower().is_zero())
    }

    /// About the real part.
    pub(super) fn middle(&self) -> f64 {
        self.disc.to_complex().re
    }

    /// At most and at least the real part.
    pub(super) fn real_bounds(&self) -> [f64; 2] {
        let ([from, to], low, high) =
            (self.disc.real_bounds(), self.low.to_f64_down(), self.high.to_f64_up());
        match self.kind {
            Kind::NotNegative => [from.max(low), to.min(high)],
            Kind::NotPositive => [from.max(-high), to.min(-low)],
            _ => [from.max(-high), to.min(high)],
        }
    }

    fn times_i(&self) -> Self {
        Self { disc: self.disc.mul_i(), kind: Kind::Complex, ..*self }
    }
}

fn ball_of(size: Magnitude) -> Rough {
    Rough::from_f64(size.parts().0).mul_pow2(size.parts().1)
}

/// A disc that holds the segment between any two points of `a` and `b`.
fn hull(a: &Rough, b: &Rough) -> Rough {
    a.add(b, 53).widen(a.sub(b, 53).abs_upper()).mul_pow2(-1)
}

/// At most the logarithm of `low`, and at least that of `high`.
pub(super) fn log_bounds([low, high]: [Magnitude; 2]) -> [f64; 2] {
    [ball_of(low).log(53).real_bounds()[0], ball_of(high).log(53).real_bounds()[1]]
}

/// Bounds on the product of two real numbers, from bounds on each.
pub(super) fn product_bounds([a, b]: [f64; 2], [c, d]: [f64; 2]) -> [f64; 2] {
    let bounds = [(a, c), (a, d), (b, c), (b, d)].map(|(x, y)| match x == 0.0 || y == 0.0 {
        true => [0.0; 2],
        false => [(x * y).next_down(), (x * y).next_up()],
    });
    bounds.into_iter().fold(bounds[0], |all, one| [all[0].min(one[0]), all[1].max(one[1])])
}

impl Arithmetic for Range {
    fn exactly(z: Complex64) -> Self {
        Self::of(Rough::from_complex(z), z.im == 0.0)
    }

    fn plus(&self, other: &Self, _: u32) -> Self {
        let (large, small) = if self.low >= other.low { (self, other) } else { (other, self) };
        let low = large.low.sub_down(small.high);
        let (low, kind) = match (large.kind, small.kind) {
            (Kind::Complex, _) | (_, Kind::Complex) => (low, Kind::Complex),
            (a, b) if a == b && a != Kind::Real => (large.low.add_down(small.low), a),
            (kind, _) => (low, if large.low >= small.high { kind } else { Kind::Real }),
        };
        Self::new(self.disc.add(&other.disc, 53), [low, self.high.add_up(other.high)], kind)
    }

    fn times(&self, other: &Self, _: u32) -> Self {
        let kind = match (self.kind, other.kind) {
            (Kind::Complex, _) | (_, Kind::Complex) => Kind::Complex,
            (Kind::Real, _) | (_, Kind::Real) => Kind::Real,
            (a, b) => Self::signed(a != b),
        };
        let moduli = [self.low.mul_down(other.low), self.high.mul_up(other.high)];
        Self::new(self.disc.mul(&other.disc, 53), moduli, kind)
    }

    fn negated(&self) -> Self {
        let kind = match self.kind {
            Kind::NotNegative => Kind::NotPositive,
            Kind::NotPositive => Kind::NotNegative,
            kind => kind,
        };
        Self { disc: self.disc.neg(), kind, ..*self }
    }

    fn inverse(&self, _: u32) -> Self {
        if self.high.is_zero() {
            return Self::any();
        }
        let moduli = [Magnitude::ONE.div_down(self.high), Magnitude::ONE.div_up(self.low)];
        Self::new(self.disc.recip(53), moduli, self.kind)
    }

    fn power(&self, exponent: u64, _: u32) -> Self {
        let is_square = self.is_real() && exponent.is_multiple_of(2);
        let moduli = [self.low.pow_down(exponent), self.high.pow_up(exponent)];
        Self::new(
            self.disc.pow(exponent, 53),
            moduli,
            if is_square { Kind::NotNegative } else { self.kind },
        )
    }

    fn exponential(&self, _: u32) -> Self {
        let [from, to] = self.real_bounds();
        let kind = if self.is_real() { Kind::NotNegative } else { Kind::Complex };
        Self::new(self.disc.exp(53), [exp_bounds(from)[0], exp_bounds(to)[1]], kind)
    }

    /// The real part is the logarithm of the modulus, and the imaginary part is at most π.
    fn logarithm(&self, _: u32) -> Self {
        let real = Self::interval(log_bounds([self.low, self.high]));
        if self.kind == Kind::NotNegative {
            return real;
        }
        let turn = Magnitude::from_f64(HALF_TURN);
        let disc = if self.disc.misses_cut() { self.disc.log(53) } else { real.disc.widen(turn) };
        Self::new(disc, [real.low, real.high.add_up(turn)], Kind::Complex)
    }

    /// For a real exponent a, |uᵃ| = |u|ᵃ.
    fn raised(&self, log: &Self, exponent: &Self, _: u32) -> Self {
        if !exponent.is_real() {
            let power = exponent.times(log, 53).exponential(53);
            return if self.excludes_zero() { power } else { Self::any() };
        }
        let [from, to] = product_bounds(log_bounds([self.low, self.high]), exponent.real_bounds());
        let kind = if self.kind == Kind::NotNegative { self.kind } else { Kind::Complex };
        let disc = exponent.disc.mul(&log.disc, 53).exp(53);
        Self::new(disc, [exp_bounds(from)[0], exp_bounds(to)[1]], kind)
    }

    fn sine_and_cosine(&self, _: u32) -> [Self; 2] {
        if self.is_real() {
            let is_wide = self.disc.radius() > Magnitude::ONE;
            let discs =
                if is_wide { [(); 2].map(|()| Rough::unbounded()) } else { self.disc.sin_cos(53) };
            return discs
                .map(|disc| Self::new(disc, [Magnitude::ZERO, Magnitude::ONE], Kind::Real));
        }
        let [forward, backward] =
            [self.times_i(), self.times_i().negated()].map(|z| z.exponential(53));
        [backward.minus(&forward, 53).times_i(), forward.plus(&backward, 53)].map(|z| z.over(2, 53))
    }

    fn arctangent(&self, _: u32) -> Self {
        if self.is_real() {
            let [from, to] = self.real_bounds().map(|x| Rough::from_f64(x).atan(53).real_bounds());
            let limit = HALF_TURN / 2.0;
            return Self::interval([from[0].max(-limit), to[1].min(limit)]);
        }
        let log = |z: Self| z.plus(&Self::real(1.0), 53).logarithm(53);
        log(self.times_i().negated()).minus(&log(self.times_i()), 53).times_i().over(2, 53)
    }
}

impl Program {
    fn ranges(&self, z: &Range) -> Vec<Range> {
        self.values(&|index| Range::of_number(&self.constants[index]), z, &Range::any())
    }

    /// Holds the value at each point of `z` where there is one.
    pub(crate) fn range(&self, z: &Range) -> Range {
        self.ranges(z).swap_remove(self.result())
    }

    /// [`Program::range`], if that is proven to be every point of `z`.
    pub(crate) fn range_if_defined(&self, z: &Range) -> Option<Range> {
        let mut ranges = self.ranges(z);
        self.is_defined(&|node| &ranges[node]).then(|| ranges.swap_remove(self.result()))
    }

    /// Whether no divisor and no argument of a logarithm vanishes on `z`.
    pub(crate) fn is_regular_on(&self, z: &Range) -> bool {
        let ranges = self.ranges(z);
        self.ops.iter().all(|op| match *op {
            Op::Recip(u) | Op::Log(u) => ranges[u].excludes_zero(),
            Op::Atan(u) => ranges[u].is_real(),
            op => op != Op::Own,
        })
    }

    /// An operation that may be undefined on its operands has no upper bound, and nor has 0⁰.
    pub(super) fn is_defined<'a>(&self, range: &dyn Fn(usize) -> &'a Range) -> bool {
        let is_sound = |node: usize| match self.ops[node] {
            Op::Raise { base, exponent, .. } if !range(base).excludes_zero() => {
                range(exponent).real_bounds()[0] > 0.0 && range(node).high.is_finite()
            }
            _ => range(node).high.is_finite(),
        };
        self.essential_nodes()
            .into_iter()
            .enumerate()
            .all(|(node, matters)| !matters || is_sound(node))
    }
}
