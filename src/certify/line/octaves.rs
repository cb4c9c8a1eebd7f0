//! Cuts each half of the real line into octaves, and expands f on those where it may vanish.

use dashu_int::IBig;

use super::local::{Local, ROUNDING_BITS, Span, allowed_noise};
use crate::ball::{BallField, Disc, Dyadic, DyadicBall, Magnitude};
use crate::kernels::shift::LimbPolynomial;
use crate::runtime::monitor::{checkpoint, reserve};

/// Every cut is this number times a dyadic one. It has 31 bits with no pattern, since a root that
/// lies exactly on a cut is never proven.
pub(super) const SCALE: f64 = 0x6F4E_91A7 as f64 / (1u64 << 31) as f64;

/// Exponents stay so far inside `i64` that their products with a power do too.
const MAX_LOG2: i64 = 1 << 56;

/// Around each change of the dominant term, a few octaves for each doubling of the degree have no
/// dominant term. Far more than that means that the largest term has an unknown sign.
const MAX_OCTAVES_PER_TERM: usize = 64;

/// The precision at which a value is tried first.
const FIRST_BITS: i64 = 128;

/// The x from SCALE·2^(`top` − 1) to SCALE·2^`top`, or their negatives.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Octave {
    pub(super) negative: bool,
    top: i64,
}

impl Octave {
    pub(super) fn span(self) -> Span {
        Span::at_origin(self.top, self.negative).half(false).half(false)
    }
}

/// Which terms and bits of f an octave takes. Any choice is sound.
#[derive(Clone, Copy)]
pub(crate) struct Window {
    /// The index of the lowest term.
    pub(super) first: usize,
    /// The last place is 2^unit.
    unit: i64,
    /// The length of the largest term.
    pub(crate) bits: i64,
}

/// A coefficient of f(SCALE·y) that is not known to be zero.
struct Term {
    power: usize,
    centre: Dyadic,
    radius: Magnitude,
    /// Bounds on the modulus.
    least: Magnitude,
    most: Magnitude,
}

impl Term {
    /// Whether it is negative for y > 0, or for y < 0 if `negative`; `None` if that is not known.
    fn sign(&self, negative: bool) -> Option<bool> {
        let turns = negative && self.power % 2 == 1;
        (!self.least.is_zero()).then_some(self.centre.is_negative() != turns)
    }

    /// An upper bound on its modulus at |y| = 2^`log`.
    fn size(&self, log: i64) -> Magnitude {
        self.most.mul_pow2(log * self.power as i64)
    }

    /// Its centre at y = ±2^`log`, in units of 2^`unit`, with an error below 1.
    fn integer(&self, negative: bool, log: i64, unit: i64) -> IBig {
        let shift = self.centre.exponent() + log * self.power as i64 - unit;
        checkpoint(16 + (self.centre.bits() + shift.max(0) as usize) / 64);
        let places = usize::try_from(shift.unsigned_abs()).unwrap_or(usize::MAX);
        let mantissa = self.centre.mantissa();
        let n = if shift >= 0 { mantissa << places } else { mantissa >> places };
        if negative && self.power % 2 == 1 { -n } else { n }
    }
}

/// The terms of f(SCALE·y), by ascending power. The first and the last are proven not to be zero.
pub(super) struct Terms {
    terms: Vec<Term>,
    /// The precision that they were rounded to.
    pub(super) bits: u32,
}

impl Terms {
    /// From the `coefficients` of a real polynomial; `None` if one at an end may be zero.
    pub(super) fn new(coefficients: Vec<Disc>, bits: u32) -> Option<Self> {
        reserve(coefficients.len() as f64 * f64::from(bits) / 4.0);
        let (scale, mut factor) = (DyadicBall::from_f64(SCALE), DyadicBall::from_f64(1.0));
        let (mut terms, degree) = (Vec::new(), coefficients.len().checked_sub(1)?);
        for (power, c) in coefficients.into_iter().enumerate() {
            let centre = c.centre.re.mul_exact(&factor.midpoint());
            let spread = c.centre.re.abs_upper().mul_up(factor.radius());
            let radius = c.radius.mul_up(factor.abs_upper()).add_up(spread);
            let (least, most) =
                (centre.abs_lower().sub_down(radius), centre.abs_upper().add_up(radius));
            let is_end = power == 0 || power == degree;
            if !most.is_finite() || most.parts().1.abs() > MAX_LOG2 || (is_end && least.is_zero()) {
                return None;
            } else if !most.is_zero() {
                terms.push(Term { power, centre, radius, least, most });
            }
            factor = factor.mul(&scale, bits + 32);
        }
        Some(Self { terms, bits })
    }

    /// Whether f(−x) = f(x).
    pub(super) fn are_even(&self) -> bool {
        self.terms.iter().all(|term| term.power % 2 == 0)
    }

    /// An upper bound on the number of positive roots, or of `negative` ones, by Descartes' rule of
    /// signs. A term of unknown sign adds at most two sign changes.
    pub(super) fn most_roots(&self, negative: bool) -> usize {
        let signs: Vec<bool> = self.terms.iter().filter_map(|term| term.sign(negative)).collect();
        let changes = signs.windows(2).filter(|pair| pair[0] != pair[1]).count();
        changes + 2 * (self.terms.len() - signs.len())
    }

    /// The index of the term that outweighs all that may have the other sign, at y = ±2^`log`.
    fn leader(&self, negative: bool, log: i64) -> Option<usize> {
        checkpoint(16 * self.terms.len());
        let sizes = self.terms.iter().map(|term| term.size(log)).enumerate();
        let index = sizes.max_by_key(|&(_, size)| size)?.0;
        let leader = &self.terms[index];
        let sign = Some(leader.sign(negative)?);
        let rivals = self.terms.iter().filter(|term| term.sign(negative) != sign);
        let own = leader.least.mul_pow2_down(log * leader.power as i64);
        (own > Magnitude::sum_up(rivals.map(|term| term.size(log)))).then_some(index)
    }

    /// Octaves that hold all positive roots, or all `negative` ones, from the origin outwards.
    ///
    /// A term *leads* if it outweighs all terms that may have the other sign. The ratio of their
    /// sum to it is convex in log |y|. So f has no root between two points where the same term
    /// leads, below a point where the first term leads, or above a point where the last term leads.
    pub(super) fn octaves(&self, negative: bool) -> Option<Vec<Octave>> {
        let last = self.terms.len() - 1;
        let farthest = MAX_LOG2 / (self.terms[last].power as i64).max(1);
        let end = |direction: i64, index: usize| {
            let logs = (0..).map(|doublings| 1 << doublings).take_while(|&log| log <= farthest);
            let mut ends =
                logs.map(|log| (direction * log, self.leader(negative, direction * log)));
            ends.find(|end| end.1 == Some(index))
        };
        let (mut ranges, mut octaves) = (vec![[end(-1, 0)?, end(1, last)?]], Vec::new());
        while let Some([low, high]) = ranges.pop() {
            if low.1.is_some() && low.1 == high.1 {
                continue;
            } else if high.0 == low.0 + 1 {
                octaves.push(Octave { negative, top: high.0 });
            } else if octaves.len() > MAX_OCTAVES_PER_TERM * self.terms.len() {
                return None;
            } else {
                let log = low.0.midpoint(high.0);
                let middle = (log, self.leader(negative, log));
                ranges.extend([[middle, high], [low, middle]]);
            }
        }
        Some(octaves)
    }

    /// About log₂ of the largest term at |y| = 2^`log`.
    fn peak(&self, log: i64) -> i64 {
        self.terms.iter().map(|term| term.size(log)).max().map_or(0, |size| size.parts().1)
    }

    /// About log₂|f| at y = ±2^`log`, or that of the noise of these terms if it is more.
    fn level(&self, negative: bool, log: i64) -> i64 {
        let (peak, mut bits) = (self.peak(log), FIRST_BITS);
        loop {
            let unit = peak - bits.min(self.bits.into());
            let terms = self.terms.iter().filter(|term| term.size(log).parts().1 >= unit);
            let sum: IBig = terms.map(|term| term.integer(negative, log, unit)).sum();
            let length = Dyadic::new(sum, 0).top();
            if length > 2 * ROUNDING_BITS || bits >= i64::from(self.bits) {
                return unit + length;
            }
            bits *= 8;
        }
    }

    /// How to expand f on `octave` so that the noise is `guard_bits` below its values.
    pub(super) fn window(&self, octave: Octave, guard_bits: i64) -> Window {
        let Octave { negative, top } = octave;
        let (peak, [inner, outer]) =
            (self.peak(top), [top - 1, top].map(|log| self.level(negative, log)));
        // Dividing by a power of u raises the inner end, and with it the terms that are left out.
        let starting_at = |first: usize| {
            let level = outer.min(inner + self.terms[first].power as i64);
            let unit = allowed_noise([peak, level], guard_bits) - ROUNDING_BITS;
            Window { first, unit, bits: peak - unit }
        };
        let mut left_out = Magnitude::ZERO;
        let raised = |pair: &[Term]| {
            left_out = left_out.max(pair[0].size(top - 1));
            left_out.mul_pow2(pair[1].power as i64)
        };
        let sizes = self.terms.windows(2).map(raised).zip(1..);
        let harmless = sizes.take_while(|&(size, first)| size.parts().1 < starting_at(first).unit);
        starting_at(harmless.count())
    }

    /// The last place of an expansion: that of the `window`, unless the terms are too inaccurate
    /// for it.
    pub(super) fn unit(&self, window: Window) -> i64 {
        window.unit + (window.bits - i64::from(self.bits) - ROUNDING_BITS).max(0)
    }

    /// f on `octave`, as precisely as the `window` asks and the terms allow.
    ///
    /// With y = ±2^top·u the terms are b_j·uʲ, and the octave is the real part of |u − 3/4| ≤ 1/4.
    /// Those that matter there start at some power k, and F is f/uᵏ. As 1/2 ≤ |u| ≤ 1, a term that
    /// is left out counts as |b_j|·2^(k − j) if it is below k, and else as |b_j|.
    pub(super) fn expand(&self, Octave { negative, top }: Octave, window: Window) -> Local {
        let (first, unit) = (window.first, self.unit(window));
        let matters = |term: &Term| term.size(top).parts().1 >= unit;
        let last = self.terms.iter().rposition(matters).unwrap_or(0).max(first);
        let lowest = self.terms[first].power;

        let length = self.terms[last].power - lowest + 1;
        reserve(length as f64 * (self.peak(top) - unit) as f64 / 8.0);
        let (mut integers, mut error) = (vec![IBig::ZERO; length], Magnitude::ZERO);
        let mut low_terms = Magnitude::ZERO;
        for (index, term) in self.terms.iter().enumerate() {
            if index < first {
                low_terms = low_terms.add_up(term.size(top - 1).mul_pow2(lowest as i64));
            } else if index > last {
                error = error.add_up(term.size(top));
            } else {
                integers[term.power - lowest] = term.integer(negative, top, unit);
                error = error.add_up(term.radius.mul_pow2(top * term.power as i64));
            }
        }
        let error = error.mul_pow2(-unit).add_up(Magnitude::from_f64(length as f64));
        let (p, span) = (LimbPolynomial::new(&integers), Span::at_origin(top, negative));
        let local = Local { p, error, span }.half(false).half(false);
        Local { error: local.error.add_up(low_terms.mul_pow2(-unit)), ..local }
    }
}

/// With windows so poor that one term of the bound outweighs the rest.
#[cfg(test)]
mod tests {
    use super::*;

    const OCTAVE: Octave = Octave { negative: false, top: 0 };

    fn terms(coefficients: impl IntoIterator<Item = f64>, bits: u32) -> Terms {
        let disc =
            |c: f64| Disc { centre: Dyadic::from_f64(c).unwrap().into(), radius: Magnitude::ZERO };
        Terms::new(coefficients.into_iter().map(disc).collect(), bits).unwrap()
    }

    #[test]
    fn terms_hold_the_exact_powers_of_the_scale() {
        let (scale, mut power) = (Dyadic::from_f64(SCALE).unwrap(), Dyadic::ONE);
        for term in terms([1.0; 20], 32).terms {
            assert!(power.add_exact(&-&term.centre).abs_lower() <= term.radius);
            power = power.mul_exact(&scale);
        }
    }

    #[test]
    fn terms_outside_a_window_are_in_the_error() {
        // At the inner end, the constant term over u is 2.
        let above_one = Window { first: 1, unit: -40, bits: 41 };
        assert!(terms([1.0; 2], 64).expand(OCTAVE, above_one).error >= Magnitude::pow2(41));

        // At the outer end, each of a hundred terms is a quarter of the last place.
        let tail = (1..=100).map(|power| 0.25 / SCALE.powi(power));
        let f = terms([1e9].into_iter().chain(tail), 64);
        let error = f.expand(OCTAVE, Window { first: 0, unit: 0, bits: 30 }).error;
        assert!(error >= Magnitude::from_f64(25.0));
    }

    /// The halvings always leave room for it, so this term is held to its formula.
    #[test]
    fn each_term_of_a_window_brings_a_unit() {
        let f = terms([1e9], 64);
        let (p, span) = (LimbPolynomial::new(&[1_000_000_000.into()]), OCTAVE.span());
        let halvings = Local { p, error: Magnitude::ZERO, span }.half(false).half(false).error;
        let error = f.expand(OCTAVE, Window { first: 0, unit: 0, bits: 30 }).error;
        assert!(error >= halvings.add_down(Magnitude::from_f64(0.99)));
    }
}
