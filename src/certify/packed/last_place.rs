//! Rounds roots to doubles: to within one unit in the last place of the modulus, and so that a root
//! which is a double comes out as that double.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8};
use num_complex::Complex64;

use super::FloatRoot;
use super::newton_step::{KEPT_CLEARANCE, newton_disc};
use crate::ball::float::{UNDERFLOW, UNIT_ROUNDOFF, pow2, round_up};
use crate::ball::simd::dispatch;
use crate::ball::{DdBall, Dyadic, Point};
use crate::certify::Root;
use crate::number::Number;
use crate::poly::Polynomial;
use crate::poly::packed::{LANES, SplitBall};
use crate::runtime::monitor::checkpoint;

/// This share of a double is at most an eighth of a unit in its last place.
const EIGHTH_UNIT: f64 = pow2(-56);

/// A root as a double, and a radius around that which holds it.
type FullDouble = (Complex64, f64);

impl FloatRoot {
    /// The root of `f` as a full double, if its disc shows which that is. The imaginary part is zero
    /// only if the root is proven to be real.
    ///
    /// The centre is the double nearest to the middle of the disc, so it is less than 3/4 of a unit
    /// from that. If one part of the disc holds no double, the root is none. If each part is narrow
    /// beside its own last place, no other double is in the disc. Otherwise a part is far smaller than
    /// the modulus, most often zero, and the exact value of `f` tells whether the centre is the root.
    pub(crate) fn full_double(&self, f: &Polynomial) -> Option<FullDouble> {
        let (SplitBall { centre, tail, radius }, is_real) = (self.ball, self.is_real);
        let is_sharp_for = |part: f64| radius <= part.abs() * EIGHTH_UNIT;
        is_sharp_for(centre.re.abs().max(centre.im.abs())).then_some(())?;
        let is_no_double = tail.re.abs().max(tail.im.abs()) > radius;
        let is_only_double = is_sharp_for(centre.re) && (is_real || is_sharp_for(centre.im));
        if (is_no_double && (is_real || centre.im != 0.0)) || is_only_double {
            return Some((centre, self.radius()));
        }
        let is_root = || Number::try_from(centre).is_ok_and(|z| f.vanishes_at(&z));
        let is_alone = round_up(tail.l1_norm() + UNDERFLOW) < self.clearance;
        (!is_no_double && is_alone && is_root()).then_some((centre, 0.0))
    }
}

impl Root {
    /// As [`FloatRoot::full_double`], where the caller may have proven that it `is_real`. The roots of
    /// a cluster are not told apart, and count as real if they may be.
    pub(crate) fn full_double(&self, f: &Polynomial, is_real: bool) -> Option<FullDouble> {
        let (exact, mut centre) = (self.centre(), self.to_complex());
        let is_real = is_real || self.is_real() == Some(true);
        let is_lost = |part: &Dyadic| part.abs_lower() <= self.radius();
        if is_lost(&exact.re) {
            centre.re = 0.0;
        }
        if is_lost(&exact.im) || is_real {
            centre.im = 0.0;
        }
        let rounded = Point::from_complex(centre)?;
        let rest = |exact: &Dyadic, rounded: &Dyadic| exact.add_rounded(&-rounded, 64).0.to_f64();
        let tail = Complex64::new(rest(&exact.re, &rounded.re), rest(&exact.im, &rounded.im));
        // Each part of the tail is rounded twice, and may underflow.
        let slack = 2.0 * UNIT_ROUNDOFF * tail.l1_norm() + 2.0 * 0f64.next_up();
        let ball = SplitBall { centre, tail, radius: round_up(self.radius().to_f64_up() + slack) };
        let root = FloatRoot { ball, clearance: self.clearance().to_f64_down(), is_real };
        if self.is_cluster() {
            let is_sharp = ball.radius <= centre.re.abs().max(centre.im.abs()) * EIGHTH_UNIT;
            return is_sharp.then(|| (centre, root.radius()));
        }
        root.full_double(f)
    }

    /// Each of the isolated `roots` of `f` as a full double, where one Newton step in double-doubles
    /// proves that. It takes time in proportion to the number of roots times the degree.
    pub(crate) fn full_doubles_by_newton(
        f: &Polynomial,
        roots: &[Self],
    ) -> Vec<Option<FullDouble>> {
        let Ok(terms) = f.coefficients::<DdBall>(106) else { return vec![None; roots.len()] };
        let terms: Vec<SplitBall> = terms.iter().map(Into::into).collect();
        // In the usual order, the lower root of a conjugate pair mostly stands just before the upper.
        let is_mirror = |index: usize| {
            let (root, next) = (&roots[index], roots.get(index + 1));
            f.is_real()
                && root.is_real() == Some(false)
                && next.is_some_and(|next| *next.disc() == root.disc().mirrored())
        };
        let is_mirror: Vec<bool> = (0..roots.len()).map(is_mirror).collect();
        let is_stepped = |&index: &usize| !is_mirror[index] && roots[index].multiplicity() == 1;
        let stepped: Vec<usize> = (0..roots.len()).filter(is_stepped).collect();

        let mut doubles = vec![None; roots.len()];
        for indices in stepped.chunks(LANES) {
            checkpoint(64 * terms.len());
            let mut starts = [(Complex64::ONE, 0.0); LANES];
            for (start, root) in starts.iter_mut().zip(indices.iter().map(|&index| &roots[index])) {
                let (z, radius) = root.to_doubles();
                *start = (z, (root.clearance().to_f64_down() - radius).next_down().max(0.0));
            }
            for ((&index, ball), start) in
                indices.iter().zip(newton_discs(&terms, &starts)).zip(starts)
            {
                let (clearance, is_real) =
                    (start.1 * KEPT_CLEARANCE, roots[index].is_real() == Some(true));
                let ball = ball.filter(|ball| !is_real || ball.centre.im == 0.0);
                doubles[index] =
                    ball.and_then(|ball| FloatRoot { ball, clearance, is_real }.full_double(f));
            }
        }
        for index in (0..roots.len()).filter(|&index| is_mirror[index]) {
            doubles[index] = doubles[index + 1].map(|(centre, radius)| (centre.conj(), radius));
        }
        doubles
    }
}

/// [`newton_disc`] from each of the `starts`, which are points with their clearances.
#[inline(never)]
fn newton_discs(f: &[SplitBall], starts: &[(Complex64, f64); LANES]) -> [Option<SplitBall>; LANES] {
    let columns = [starts.map(|s| s.0.re), starts.map(|s| s.0.im), starts.map(|s| s.1)];
    let (parts, proven): ([[f64; LANES]; 5], u64) = dispatch!(Level::new(), simd => {
        let z = [f64x8::load_array(simd, columns[0]), f64x8::load_array(simd, columns[1])];
        let (disc, holds) = newton_disc(simd, f, z, f64x8::load_array(simd, columns[2]));
        let SplitBall { centre, tail, radius } = disc;
        ([*centre[0], *centre[1], *tail[0], *tail[1], *radius], holds.to_bitmask())
    });
    std::array::from_fn(|lane| {
        let [re, im, re_tail, im_tail, radius] = parts.map(|part| part[lane]);
        let (centre, tail) = (Complex64::new(re, im), Complex64::new(re_tail, im_tail));
        (proven >> lane & 1 == 1).then_some(SplitBall { centre, tail, radius })
    })
}
