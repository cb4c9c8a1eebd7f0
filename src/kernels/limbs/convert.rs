//! From balls into lanes, and back.

use dashu_int::{IBig, Word};

use super::Ball;
use super::floats::{Factor, Floats, NO_EXPONENT};
use super::vector::{CUT, LANES, LIMB_BITS, Limb, Pair};
use crate::ball::{Dyadic, Magnitude, Point};
use crate::runtime::monitor::checkpoint;
use crate::runtime::parallel;

/// Exponents within these keep every sum of exponents far from [`NO_EXPONENT`].
const MAX_TERM_EXPONENT: i64 = 1 << 48;
const MAX_FACTOR_EXPONENT: i64 = 1 << 20;

/// Radii are floats that count units, so they must stay well inside the range of `f64`.
const MAX_RADIUS_BITS: i64 = 800;

/// A factor has at least this many bits above its radius, or the radii of its powers could leave that range.
const FACTOR_BITS: i64 = 36;

/// Limbs that are worth a task of their own.
const TASK_LIMBS: usize = 4096;

/// Hands `put` the `count` limbs of x / 2^unit, cut towards zero. All but the top one are balanced,
/// and that is at most 2R. Returns whether any bit is dropped.
pub(super) fn write_limbs(
    x: &Dyadic,
    unit: i64,
    count: usize,
    mut put: impl FnMut(usize, f64),
) -> bool {
    let (words, word_bits) = (x.mantissa().as_sign_words().1, i64::from(Word::BITS));
    let (sign, mut carry) = (if x.is_negative() { -1 } else { 1 }, 0);
    for index in 0..count {
        let start = unit - x.exponent() + LIMB_BITS * index as i64;
        let first = start.div_euclid(word_bits);
        let word = |k: i64| {
            let index = usize::try_from(first + k).unwrap_or(usize::MAX);
            words.get(index).map_or(0, |&word| u128::from(word))
        };
        let window = (0..128 / word_bits).fold(0, |window, k| window | word(k) << (k * word_bits));
        let (bits, is_top) = ((window >> start.rem_euclid(word_bits)) as i64, index + 1 == count);
        let limb = carry + if is_top { bits } else { bits & ((1 << LIMB_BITS) - 1) };
        carry = if is_top { 0 } else { (limb + (1 << (LIMB_BITS - 1))) >> LIMB_BITS };
        put(index, (sign * (limb - (carry << LIMB_BITS))) as f64);
    }
    // A mantissa is odd, so its last bit is lost if any is.
    !x.is_zero() && x.exponent() < unit
}

/// The number with these limbs, which need not be balanced, times 2^unit.
pub(super) fn from_limbs(limbs: impl ExactSizeIterator<Item = f64>, unit: i64) -> Dyadic {
    let (mut bytes, mut window, mut filled) = (Vec::with_capacity(6 * limbs.len() + 16), 0i128, 0);
    for limb in limbs {
        window += i128::from(limb as i64) << filled;
        filled += LIMB_BITS;
        if filled >= 64 {
            bytes.extend((window as u64).to_le_bytes());
            (window, filled) = (window >> 64, filled - 64);
        }
    }
    bytes.extend(window.to_le_bytes());
    Dyadic::new(IBig::from_le_bytes(&bytes), unit)
}

/// The fewest limbs below 2^`top` that hold both `parts`, from 1 to `length`.
fn limbs_needed(parts: [&Dyadic; 2], top: i64, length: usize) -> usize {
    let lowest = parts.into_iter().filter(|part| !part.is_zero()).map(Dyadic::exponent).min();
    let bits = lowest.map_or(1, |lowest| (top - lowest).clamp(1, LIMB_BITS * length as i64));
    (bits as usize).div_ceil(LIMB_BITS as usize)
}

/// A list of balls as fixed-point numbers, each in as few limbs as it needs, ready to go into any lane.
pub(super) struct Terms {
    limbs: Vec<[f64; 2]>,
    headers: Vec<Header>,
    /// The most limbs, to which the errors refer.
    length: usize,
}

/// One lane of [`Floats`], with the place of its limbs.
#[derive(Clone, Copy)]
struct Header {
    start: usize,
    count: usize,
    exponent: i64,
    size: f64,
    error: f64,
    is_real: bool,
}

impl Header {
    const ZERO: Self =
        Self { start: 0, count: 0, exponent: NO_EXPONENT, size: 0.0, error: 0.0, is_real: true };
}

impl Terms {
    fn new(count: usize, length: usize) -> Self {
        Self { limbs: Vec::with_capacity(count), headers: Vec::with_capacity(count), length }
    }

    /// `None` if a ball is too wide, too large or too small.
    pub(super) fn of(balls: &[Ball], length: usize) -> Option<Self> {
        let chunks = balls.chunks(TASK_LIMBS.div_ceil(length));
        let mut parts = parallel::map(chunks, |balls| Self::of_part(balls, length)).into_iter();
        let first = parts.next().unwrap_or_else(|| Some(Self::new(0, length)))?;
        parts.try_fold(first, |mut all, part| {
            let (Self { limbs, headers, .. }, before) = (part?, all.limbs.len());
            all.headers
                .extend(headers.iter().map(|own| Header { start: before + own.start, ..*own }));
            all.limbs.extend(limbs);
            Some(all)
        })
    }

    fn of_part(balls: &[Ball], length: usize) -> Option<Self> {
        let mut terms = Self::new(balls.len(), length);
        for ball in balls {
            let (re, im, scale) = ball.parts();
            terms.push([re.float(), im.float()], scale, ball.abs_upper(), ball.radius())?;
        }
        Some(terms)
    }

    pub(super) fn len(&self) -> usize {
        self.headers.len()
    }

    /// The mean number of limbs, where a complex limb counts twice.
    pub(super) fn mean_parts(&self) -> f64 {
        let parts = |header: &Header| header.count * (2 - usize::from(header.is_real));
        self.headers.iter().map(parts).sum::<usize>() as f64 / self.len() as f64
    }

    /// Appends the ball of `radius` around the `parts` times 2^scale, whose points are at most `size`.
    /// Each part is cut towards zero by less than a unit.
    fn push(
        &mut self,
        parts: [&Dyadic; 2],
        scale: i64,
        size: Magnitude,
        radius: Magnitude,
    ) -> Option<()> {
        if size.is_zero() {
            self.headers.push(Header::ZERO);
            return Some(());
        }
        let (mantissa, exponent) = (size.parts().0, size.parts().1 + 2);
        let error = radius.mul_pow2(LIMB_BITS * self.length as i64 - exponent);
        if !size.is_finite()
            || exponent.abs() > MAX_TERM_EXPONENT
            || error > Magnitude::pow2(MAX_RADIUS_BITS)
        {
            return None;
        }
        let (start, count) = (self.limbs.len(), limbs_needed(parts, exponent - scale, self.length));
        checkpoint(32 + 8 * count);
        self.limbs.resize(start + count, [0.0; 2]);
        let (unit, mut is_cut) = (exponent - scale - LIMB_BITS * count as i64, false);
        for (side, part) in parts.into_iter().enumerate().filter(|(_, part)| !part.is_zero()) {
            let limbs = &mut self.limbs[start..];
            is_cut |= write_limbs(part, unit, count, |index, limb| limbs[index][side] = limb);
        }
        let error = error.add_up(Magnitude::from_f64(if is_cut { CUT } else { 0.0 })).to_f64_up();
        let (size, is_real) = (mantissa / 4.0, parts[1].is_zero());
        self.headers.push(Header { start, count, exponent, size, error, is_real });
        Some(())
    }

    /// Puts term `index` into every lane, in as few limbs as it needs.
    #[inline]
    pub(super) fn broadcast(&self, index: usize, out: &mut Floats) {
        let Header { start, count, exponent, size, error, is_real } = self.headers[index];
        out.limbs.resize(count, Pair::default());
        let stays_real = is_real && out.is_real;
        for (to, from) in out.limbs.iter_mut().zip(&self.limbs[start..]) {
            to[0] = Limb::splat(from[0]);
            if !stays_real {
                to[1] = Limb::splat(from[1]);
            }
        }
        (out.exponent, out.size, out.error) = ([exponent; LANES], [size; LANES], [error; LANES]);
        out.is_real = is_real;
    }
}

impl Factor {
    /// The limbs in which `ball` multiplies numbers of `length` limbs, if it can. Zero cannot.
    pub(super) fn limbs_for(ball: &Ball, length: usize) -> Option<usize> {
        let (size, (re, im, scale)) = (ball.centre_abs_upper(), ball.parts());
        let sharp_bits = FACTOR_BITS.max(LIMB_BITS * length as i64 - MAX_RADIUS_BITS);
        let is_taken = !size.is_zero()
            && size.is_finite()
            && size.parts().1.abs() <= MAX_FACTOR_EXPONENT
            && ball.radius() <= size.mul_pow2(-sharp_bits);
        is_taken.then(|| limbs_needed([re.float(), im.float()], size.parts().1 - scale, length))
    }

    /// One to eight balls, for numbers of `length` limbs. Idle lanes repeat the last ball.
    /// Each part is cut towards zero by less than a unit.
    pub(super) fn of(balls: &[&Ball], length: usize) -> Option<Self> {
        let most = |most: usize, ball: &&Ball| Some(most.max(Self::limbs_for(ball, length)?));
        let count = balls.iter().try_fold(1, most)?;
        let mut factor = Self { limbs: vec![Pair::default(); count], ..Self::one() };
        for lane in 0..LANES {
            let ball = balls[lane.min(balls.len() - 1)];
            let ((re, im, scale), (size, exponent)) =
                (ball.parts(), ball.centre_abs_upper().parts());
            let (unit, mut is_cut) = (exponent - scale - LIMB_BITS * count as i64, false);
            for (side, part) in [re.float(), im.float()].into_iter().enumerate() {
                is_cut |= write_limbs(part, unit, count, |index, limb| {
                    factor.limbs[index][side].0[lane] = limb;
                });
                let zeros = (factor.limbs[0][side].0[lane] as i64).trailing_zeros();
                factor.spare_bits[lane] = factor.spare_bits[lane].min(zeros.into());
            }
            factor.is_real &= im.float().is_zero();
            let radius = ball.radius().mul_pow2(LIMB_BITS * length as i64 - exponent);
            let cut = Magnitude::from_f64(if is_cut { CUT } else { 0.0 });
            factor.error[lane] = radius.add_up(cut).to_f64_up();
            (factor.size[lane], factor.exponent[lane]) = (size, exponent);
        }
        Some(factor)
    }
}

impl Floats {
    /// The ball in `lane`, with all its bits.
    pub(super) fn ball(&self, lane: usize) -> Ball {
        let bits = LIMB_BITS * self.limbs.len() as i64;
        let part = |side: usize| match side == 1 && self.is_real {
            true => Dyadic::ZERO,
            false => from_limbs(self.limbs.iter().map(|limb| limb[side].0[lane]), -bits),
        };
        let (centre, exponent) = (Point { re: part(0), im: part(1) }, self.exponent[lane]);
        let radius = Magnitude::from_f64(self.error[lane]).mul_pow2(exponent - bits);
        Ball::exactly(centre.mul_pow2(exponent)).widen(radius)
    }
}
