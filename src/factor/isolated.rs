//! The factor of the roots in an isolated disc (Pan, sections 5 and 7).

use super::PowerSums;
use super::disc_map::DiscMap;
use super::fourier::Circle;
use super::newton::refine_factors;
use crate::arith::{BallPolynomial, precision, product};
use crate::ball::{BallField, ComplexBall, Disc, Jet, Magnitude};
use crate::certify;
use crate::runtime::monitor::{Monitor, floats_are_standard};
use crate::runtime::parallel;

/// Each Graeffe squaring can detect a gap half as wide, but such a gap needs twice as many nodes.
const MAX_SQUARINGS: u32 = 13;

/// Pellet's test underestimates a gap by a bit or two, so squaring continues until it shows a gap
/// of this many bits.
const CLEAR_BITS: i64 = 8;

/// The maximum number of nodes in a Cauchy sum.
const MAX_NODES: f64 = (1 << 20) as f64;

/// The accuracy of the first guess that Newton's refinement gets.
const GUESS_BITS: u32 = 48;

/// How the roots lie around the unit circle: `count` within 1/θ of zero, and the rest beyond θ.
#[derive(Clone, Copy, Debug)]
pub(super) struct Isolation {
    pub count: usize,
    /// A lower bound on θ that is greater than 1.
    ratio: Magnitude,
}

impl Isolation {
    /// If one term of a polynomial outweighs all others on two circles, no root lies between them,
    /// and its power counts the roots inside (Pellet). Each Graeffe step squares the roots.
    pub fn prove<B: BallField>(
        f: &BallPolynomial<B>,
        bits: u32,
        monitor: &Monitor,
    ) -> Option<Self> {
        let (mut squared, mut best) = (f.clone(), None);
        for squarings in 0..=MAX_SQUARINGS {
            let (count, leader) =
                squared.coefficients().iter().enumerate().max_by_key(|(_, x)| x.abs_lower())?;
            if monitor.should_stop() || squared.radius() >= leader.abs_lower() {
                break;
            }
            let gap = pellet_gap(&squared, count);
            if gap > 0 {
                let ratio = (0..squarings).fold(Magnitude::pow2(gap), |ratio, _| ratio.sqrt_down());
                best = Some(Self { count, ratio });
            }
            if gap >= CLEAR_BITS {
                break;
            }
            squared = squared.graeffe(bits);
        }
        best
    }

    /// The number of nodes that makes the error of each sum 2^-accuracy.
    fn nodes(&self, degree: usize, accuracy: u32) -> Option<usize> {
        let needed = (f64::from(accuracy) + (2.0 * degree as f64 + 2.0).log2()) / self.ratio.log2();
        (needed <= MAX_NODES).then(|| (needed.ceil() as usize + self.count + 1).next_power_of_two())
    }

    /// From y·f′(y)/f(y) at q roots of unity ω. The mean of ω^h times that is Σ y^h/(1 − y^q) over
    /// all d roots. A root inside adds y^h and at most θ^(−h−q)/(1 − θ^−q), and one outside at most
    /// θ^(h−q)/(1 − θ^−q) (Pan, Theorem 14). `None` if the sum for h = 0 refutes the count.
    fn power_sums<B: BallField>(
        &self,
        circle: &Circle<B>,
        quotients: &[ComplexBall<B>],
        degree: usize,
        map: DiscMap<B>,
    ) -> Option<PowerSums<B>> {
        let decay = |power: usize| Magnitude::ONE.div_up(self.ratio.pow_down(power as u64));
        let nodes = quotients.len();
        let weight =
            Magnitude::from_f64(degree as f64).div_up(Magnitude::ONE.sub_down(decay(nodes)));
        let moments = circle.moments(quotients, self.count + 1).into_iter().enumerate();
        let mut sums: Vec<_> =
            moments.map(|(h, mean)| mean.widen(weight.mul_up(decay(nodes - h)))).collect();
        let miscount = sums.remove(0).sub(&ComplexBall::from_f64(self.count as f64), 64);
        (miscount.abs_lower().is_zero() && miscount.radius().is_finite())
            .then_some(PowerSums { sums, map })
    }

    /// By three FFTs, for f in the variable y of `map` (Pan, Algorithm 13).
    fn power_sums_of<B: BallField>(
        &self,
        f: &BallPolynomial<B>,
        map: DiscMap<B>,
        accuracy: u32,
        bits: u32,
    ) -> Option<PowerSums<B>> {
        let circle = Circle::new(self.nodes(f.degree(), accuracy)?, bits);
        let weighted = f
            .coefficients()
            .iter()
            .zip(0..)
            .map(|(x, n)| x.mul(&ComplexBall::from_f64(f64::from(n)), bits));
        let weighted = BallPolynomial::new(weighted.collect());
        let values = parallel::map([&weighted, f], |f| circle.values(f));
        let quotients: Vec<_> =
            values[0].iter().zip(&values[1]).map(|(slope, value)| slope.div(value, bits)).collect();
        self.power_sums(&circle, &quotients, f.degree(), map)
    }

    /// The monic factor of the roots of f in the unit disc. Power sums need another node for every
    /// few bits of accuracy, so they only supply a first guess, which Newton's iteration then
    /// refines.
    pub fn factor<B: BallField>(
        &self,
        f: &BallPolynomial<B>,
        bits: u32,
        monitor: &Monitor,
    ) -> Option<BallPolynomial<B>> {
        if self.count == 0 {
            return Some(BallPolynomial::one());
        } else if self.count == f.degree() {
            return Some(f.made_monic(bits));
        }
        let bits = precision::<B>(bits);
        let enclose = |accuracy: u32, bits: u32| {
            let sums = self.power_sums_of(&f.rounded(bits), DiscMap::unit(), accuracy, bits)?;
            Some(sums.factor(bits))
        };
        let accuracies =
            std::iter::successors(Some(GUESS_BITS), |accuracy| accuracy.checked_mul(3));
        for accuracy in
            accuracies.take_while(|&accuracy| accuracy < bits / 2 && !monitor.should_stop())
        {
            let Some(guess) = enclose(accuracy, bits.min(accuracy.saturating_mul(3))) else {
                continue;
            };
            // A factor that has as many roots as the disc, all of them inside it, is the right factor.
            if let Some(factor) =
                refine_factors(f, &[guess], bits, monitor).and_then(|mut all| all.pop())
                && Self::prove(&factor, bits, monitor)
                    .is_some_and(|inner| inner.count == self.count)
            {
                return Some(factor);
            }
        }
        if monitor.should_stop() { None } else { enclose(bits, bits) }
    }
}

/// About the largest t for which term `count` outweighs the others at the radii 2^±t, or 0.
fn pellet_gap<B: BallField>(f: &BallPolynomial<B>, count: usize) -> i64 {
    let dominates = |t: i64| certify::dominates(f.coefficients(), count, Magnitude::pow2(t), 1);
    let widened = |gap: i64, step: i64| {
        if dominates(gap + step) && dominates(-gap - step) { gap + step } else { gap }
    };
    if widened(0, 1) == 0 { 0 } else { (0..24).rev().fold(1, |gap, bit| widened(gap, 1 << bit)) }
}

/// A disc of radius ρ such that a polynomial has no root at a distance between ρ/θ and ρ·θ from the
/// centre, for some θ > 1. Pass its methods the same polynomial that it was made for.
///
/// ```
/// use ballroots::arith::BallPolynomial;
/// use ballroots::ball::{Disc, F64Ball, Magnitude, Point};
/// use ballroots::factor::IsolatedDisc;
///
/// let f = BallPolynomial::<F64Ball>::enclose(&"(4x^2 + 1)(x^9 - 1000)".parse()?, 53)?;
/// let unit = Disc { centre: Point::ZERO, radius: Magnitude::ONE };
/// let disc = IsolatedDisc::prove(&f, &unit, 53).ok_or("a root is near the rim")?;
/// let factor = disc.power_sums(&f, 53).ok_or("too few bits")?.factor(53);
/// assert!((factor.coefficient(0).to_complex() - 0.25).norm() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct IsolatedDisc {
    disc: Disc,
    isolation: Isolation,
}

impl IsolatedDisc {
    /// Counts the roots of f in `disc` and finds θ, without finding any root. Returns `None` if a
    /// root is within about 2⁻¹² radii of the boundary, or if the precision is too low to decide.
    pub fn prove<B: BallField>(f: &BallPolynomial<B>, disc: &Disc, bits: u32) -> Option<Self> {
        floats_are_standard().then_some(())?;
        let local = is_proper(disc).then(|| DiscMap::of(disc, bits).enter(f, bits))?;
        Some(Self {
            disc: disc.clone(),
            isolation: Isolation::prove(&local, bits, &Monitor::default())?,
        })
    }

    /// Assumes without proof that θ is at least `ratio` and that `disc` contains `count` roots.
    /// Every ball computed from the result relies on that. Returns `None` unless the radius is
    /// positive and the ratio above 1, and both are finite.
    pub fn assume(disc: &Disc, ratio: f64, count: usize) -> Option<Self> {
        let isolation = Isolation { count, ratio: Magnitude::from_f64(ratio) };
        (is_proper(disc) && ratio > 1.0 && ratio.is_finite())
            .then(|| Self { disc: disc.clone(), isolation })
    }

    /// The number of roots inside, with multiplicity.
    pub fn count(&self) -> usize {
        self.isolation.count
    }

    /// The power sums of the roots inside, from about bits / log₂ θ values on the boundary (Pan,
    /// Algorithm 17). Returns `None` if that is more than 2²⁰ values, if a value cannot be
    /// distinguished from zero at this precision, or if the values contradict the count.
    pub fn power_sums<B: BallField>(
        &self,
        f: &BallPolynomial<B>,
        bits: u32,
    ) -> Option<PowerSums<B>> {
        floats_are_standard().then_some(())?;
        let map = (self.count() <= f.degree()).then(|| DiscMap::of(&self.disc, bits))?;
        self.isolation.power_sums_of(&map.enter(f, bits), map, precision::<B>(bits), bits)
    }

    /// The same for a polynomial known only by its degree and by `evaluate`, which must enclose
    /// f and f′ on a ball (Pan, Algorithm 16).
    pub fn black_box_power_sums<B: BallField>(
        &self,
        degree: usize,
        evaluate: impl Fn(&ComplexBall<B>) -> Jet<ComplexBall<B>> + Sync,
        bits: u32,
    ) -> Option<PowerSums<B>> {
        floats_are_standard().then_some(())?;
        let map = (self.count() <= degree).then(|| DiscMap::of(&self.disc, bits))?;
        let circle = Circle::new(self.isolation.nodes(degree, precision::<B>(bits))?, bits);
        let quotient = |root: &ComplexBall<B>| {
            let Jet { value, slope } = evaluate(&map.place(root, bits));
            slope.mul(&map.radius.mul(root, bits), bits).div(&value, bits)
        };
        let quotients = parallel::map(circle.roots(), quotient);
        self.isolation.power_sums(&circle, &quotients, degree, map)
    }

    /// The monic factor of the w roots inside, from the first w + 1 Taylor coefficients at the
    /// centre (Pan, section 7). It is cheap, and narrow only if the roots are very near the centre.
    ///
    /// Up to a constant, the factor is the start of the series f / Π (1 − t/t_j) over the other
    /// roots t_j. They are beyond R = ρ·θ, so term k of 1 / Π is at most ((d − w)/R)^k.
    pub fn lazy_factor<B: BallField>(
        &self,
        f: &BallPolynomial<B>,
        bits: u32,
    ) -> Option<BallPolynomial<B>> {
        let (others, length) = (f.degree().checked_sub(self.count())?, self.count() + 1);
        let map = DiscMap { radius: ComplexBall::one(), ..DiscMap::of(&self.disc, bits) };
        let head = f.taylor_head(&map.centre, length, bits);
        let pull = Magnitude::from_f64(others as f64)
            .div_up(self.disc.radius.mul_down(self.isolation.ratio));
        let doubts = (1..length as u64).map(|k| ComplexBall::zero().widen(pull.pow_up(k)));
        let series: Vec<_> = [ComplexBall::one()].into_iter().chain(doubts).collect();
        let factor = BallPolynomial::new(product(head.coefficients(), &series, length, bits));
        let is_known = !factor.coefficient(self.count()).abs_lower().is_zero();
        is_known.then(|| map.leave(&factor.made_monic(bits), bits))
    }
}

fn is_proper(disc: &Disc) -> bool {
    disc.radius.is_finite() && !disc.radius.is_zero()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ball::{F64Ball, Point};

    fn enclose(text: &str) -> BallPolynomial<F64Ball> {
        BallPolynomial::enclose(&text.parse().unwrap(), 53).unwrap()
    }

    #[test]
    fn the_proven_gap_ends_before_the_nearest_root_on_each_side() {
        for (f, nearest) in [("(x - 0.8)(x - 1000)", 1.25), ("(x - 0.001)(x + 1.125)", 1.125)] {
            let isolation = Isolation::prove(&enclose(f), 53, &Monitor::default()).unwrap();
            assert_eq!(isolation.count, 1);
            assert!(isolation.ratio <= Magnitude::from_f64(nearest), "{f}");
        }
    }

    /// Roots at exactly θ add all that the bound allows.
    #[test]
    fn power_sums_from_few_nodes_cover_the_roots_outside() {
        for (f, count) in [("(x - 2)^5", 0), ("x (x - 2)^7", 1)] {
            let isolation = Isolation { count, ratio: Magnitude::from_f64(2.0) };
            let sums = isolation.power_sums_of(&enclose(f), DiscMap::unit(), 0, 53).unwrap();
            assert!(sums.sums().iter().all(|sum| sum.abs_lower().is_zero()), "{f}");
        }
    }

    #[test]
    fn lazy_deflation_covers_the_pull_of_every_other_root() {
        let disc = Disc { centre: Point::ZERO, radius: Magnitude::pow2(-3) };
        let isolated = IsolatedDisc::assume(&disc, 8.0, 1).unwrap();
        let factor = isolated.lazy_factor(&enclose("(x - 1/128)(x - 1)^5"), 53).unwrap();
        assert!(factor.evaluate(&ComplexBall::from_f64(1.0 / 128.0), 53).abs_lower().is_zero());
    }
}
