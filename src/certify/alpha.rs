//! Smale's point estimates, and the test for a robust approximate zero (Sharma, Du and Yap 2007).

use super::Root;
use crate::ball::{Disc, Magnitude, Point};
use crate::poly::evaluator::Evaluator;

/// Below this α, a point is a robust approximate zero (their Theorem 3).
const ROBUST_ALPHA: f64 = 0.02f64.next_down();

/// The most Taylor coefficients that are computed; the rest share one bound.
const MAX_ORDERS: usize = 256;

/// Upper bounds on Smale's functions of a polynomial f at a point z:
///
/// ```text
/// β = |f(z) / f′(z)|,    γ = max over k ≥ 2 of |f⁽ᵏ⁾(z) / (k! f′(z))|^(1/(k−1)),    α = βγ.
/// ```
///
/// They are infinite if f′(z) cannot be distinguished from zero.
///
/// ```
/// use ballroots::ball::Point;
/// use ballroots::{Polynomial, Solver};
///
/// let f: Polynomial = "x^2 - 2".parse()?;
/// let estimate = |x: f64| Solver::new().point_estimate(&f, &Point::from_complex(x.into()).unwrap());
/// assert!(estimate(1.4)?.is_robust_approximate_zero());
/// assert!(!estimate(1.0)?.is_robust_approximate_zero());
/// # Ok::<(), ballroots::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PointEstimate {
    point: Point,
    beta: Magnitude,
    gamma: Magnitude,
    real: bool,
}

impl PointEstimate {
    /// Computes the bounds at a precision of `bits` bits.
    pub(crate) fn new(f: &dyn Evaluator, z: &Point, bits: u32) -> Self {
        let jet = f.jets(std::slice::from_ref(z), bits).pop();
        let (value, slope) = jet.map_or((Magnitude::INFINITY, Magnitude::ZERO), |jet| {
            (jet.value.abs_upper(), jet.slope.abs_lower())
        });
        let gamma = (!slope.is_zero()).then(|| gamma(f, z, slope, bits)).flatten();
        Self {
            point: z.clone(),
            beta: value.div_up(slope),
            gamma: gamma.unwrap_or(Magnitude::INFINITY),
            real: f.is_real(),
        }
    }

    /// An upper bound on α.
    pub fn alpha(&self) -> Magnitude {
        if self.gamma.is_finite() && self.beta.is_finite() {
            self.beta.mul_up(self.gamma)
        } else {
            Magnitude::INFINITY
        }
    }

    /// An upper bound on β, the length of the Newton step.
    pub fn beta(&self) -> Magnitude {
        self.beta
    }

    /// An upper bound on γ.
    pub fn gamma(&self) -> Magnitude {
        self.gamma
    }

    /// `true` proves that α < 0.02. Newton's iteration from the point then doubles its correct bits
    /// at each step, even if each step is computed only to the bits that it can gain.
    pub fn is_robust_approximate_zero(&self) -> bool {
        self.alpha() <= Magnitude::from_f64(ROBUST_ALPHA)
    }

    /// The simple root that a robust approximate zero leads to, in a disc of radius about β.
    ///
    /// On |h| = t, f(z + h)/f′(z) differs from h by at most β + γt²/(1 − γt). For α ≤ 0.02 that is
    /// below t at t = β(1 + 2α) and at t = 0.4/γ, so by Rouché's theorem both discs hold one root.
    pub fn root(&self) -> Option<Root> {
        if !self.is_robust_approximate_zero() {
            return None;
        }
        let clearance = Magnitude::from_f64(0.4f64.next_down()).div_down(self.gamma);
        // A radius of zero would not survive printing.
        let last_bit = self.point.abs_upper().mul_pow2(-64 - self.point.bits() as i64);
        let radius = self.beta.mul_up(Magnitude::ONE.add_up(self.alpha().mul_pow2(1)));
        let radius = radius.max(last_bit.min(clearance.mul_pow2(-8)));
        let root = Root::new(Disc { centre: self.point.clone(), radius }, clearance, 1)?;
        Some(if self.real { root.onto_real_axis() } else { root })
    }
}

/// An upper bound on γ, given that |f′(z)| ≥ `slope`; `None` if f has no coefficients.
///
/// The first K Taylor coefficients t_k are computed. The others obey Σ |t_k| ρ^(k−K) ≤ T, where T
/// bounds the K-th one within ρ of z by the moduli of the coefficients of f. So with ρ = 1/g,
/// T ≤ slope·g^(K−1) proves |t_k| ≤ slope·g^(k−1) for every k ≥ K.
fn gamma(f: &dyn Evaluator, z: &Point, slope: Magnitude, bits: u32) -> Option<Magnitude> {
    let covers_rest = |g: Magnitude, orders: usize| {
        let modulus = z.abs_upper().add_up(Magnitude::ONE.div_up(g));
        orders > f.degree()
            || f.taylor_bound(modulus, orders, bits)
                <= slope.mul_down(g.pow_down(orders as u64 - 1))
    };
    let mut head = Magnitude::ZERO;
    for orders in [8, 32, MAX_ORDERS] {
        let taylor = f.taylor(z, orders.min(f.degree() + 1), bits)?;
        let ratios = taylor.iter().skip(2).map(|t| t.abs_upper().div_up(slope));
        head = ratios.zip(1..).map(|(ratio, k)| root_up(ratio, k)).fold(Magnitude::ZERO, Ord::max);
        if covers_rest(head, orders) {
            return Some(head);
        }
    }
    // The test only gets easier as g grows, so bisection finds the least power of two that passes.
    let (mut fails, mut passes) = (-(1 << 40), 1 << 40);
    let bound = |exponent: i64| Magnitude::pow2(exponent).max(head);
    while passes - fails > 1 {
        let middle = i64::midpoint(fails, passes);
        *(if covers_rest(bound(middle), MAX_ORDERS) { &mut passes } else { &mut fails }) = middle;
    }
    Some(bound(passes)).filter(|&g| covers_rest(g, MAX_ORDERS))
}

/// An upper bound on x^(1/k): a guess from logarithms, checked by raising it to the power k.
fn root_up(x: Magnitude, k: u64) -> Magnitude {
    if k == 1 || x.is_zero() || !x.is_finite() {
        return x;
    }
    let guess = Magnitude::from_log2(x.log2() / k as f64);
    let guesses = [1.0 + 1e-9, 2.0].map(|factor| guess.times_up(factor));
    guesses.into_iter().find(|root| root.pow_down(k) >= x).unwrap_or(Magnitude::INFINITY)
}
