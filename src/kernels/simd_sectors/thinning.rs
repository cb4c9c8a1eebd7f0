//! For sectors in one short arc, a polynomial in z^L stands in for the terms, with L times fewer.
//!
//! In the arc z = υ·e^w, for a root of unity υ and |w| ≤ η. Take m = Lq + t with 0 ≤ t < L, and
//! interpolate x ↦ e^(Lwx) at the T whole numbers −T/2 < i ≤ T/2, with Lagrange's polynomials ℓ_i:
//!
//! ```text
//! z^m ≈ Σ h(t − Li) · z^(L(q + i)),    h(t − Li) = ℓ_i(t/L) · υ^(t − Li).
//! ```
//!
//! No power moves by more than LT/2, which changes its modulus by at most G = (1 − ρ)^(−LT/2). As
//! ∏ |t/L − i| ≤ T!/2^T, the remainder (Hermite and Genocchi) is at most |z^m|·G·(Lη/2)^T.

use std::f64::consts::TAU;

use fearless_simd::Level;

use super::filter::Filter;
use crate::ball::float::UNDERFLOW;
use crate::ball::{ComplexBall, Magnitude};
use crate::kernels::lanes::Hardware;
use crate::kernels::{Laurent, UnitRoots};

/// A smaller table takes no longer than the taps do.
const MIN_SECTORS: usize = 1024;

/// The choices of L, best first.
const STRIDES: [usize; 5] = [64, 32, 16, 8, 4];

/// Past this Lη, the further nodes cost more than the shorter table saves.
const MAX_TURN: f64 = 0.65;

/// The terms b_q of Σ b_q z^(Lq).
pub(super) struct Thinned<B> {
    /// L.
    pub(super) stride: usize,
    /// On a wanted sector, at least the sum of the changes in the Taylor coefficients that are kept.
    pub(super) error: Magnitude,
    re: Vec<B>,
    im: Vec<B>,
    lowest_power: i64,
    mass: Magnitude,
    growth: Magnitude,
}

impl<B: Hardware> Thinned<B> {
    /// `None` unless the wanted sectors are so close together that this saves time.
    pub(super) fn new(level: Level, laurent: &Laurent<B>, bits: u32) -> Option<Self> {
        // A moderate mass rules out overflow.
        if laurent.sectors < MIN_SECTORS || !laurent.mass.is_moderate() {
            return None;
        }
        let arc = Arc::around(laurent)?;
        let sizes = choose::<B>(arc.extent.to_f64_up(), laurent.reach)?;
        Some(Self::with_sizes(level, laurent, &arc, sizes, bits))
    }

    /// A function below ε on |s| ≤ 1 has N Taylor coefficients that add up to at most √N·ε
    /// (Parseval). The computed b_q err by the radii of the taps and by rounding; one term meets
    /// only the taps of one t, and they raise its share of the mass by G at most.
    fn with_sizes(
        level: Level,
        laurent: &Laurent<B>,
        arc: &Arc,
        (stride, nodes): (usize, usize),
        bits: u32,
    ) -> Self {
        let taps = taps(laurent, arc.middle, stride, nodes, bits);
        let filter = Filter::new(level, &taps, stride);
        let (lowest_power, [re, im]) = filter.run(laurent);

        let shrink = Magnitude::ONE.sub_down(Magnitude::from_f64(laurent.reach));
        let stretch = Magnitude::ONE.div_up(shrink.pow_down((taps.len() / 2) as u64));
        let (mass, growth) = (laurent.mass.mul_up(stretch), laurent.growth.mul_up(stretch));
        let most = |size: fn(&ComplexBall<B>) -> Magnitude| {
            let of_phase = |t| Magnitude::sum_up(taps[t..].iter().step_by(stride).map(size));
            mass.mul_up((0..stride).map(of_phase).fold(Magnitude::ZERO, Ord::max))
        };
        let spread = most(ComplexBall::abs_upper);
        let rounding = spread.mul_up(filter.relative_error()).add_up(growth.times_up(UNDERFLOW));
        let remainder = arc.extent.times_up(stride as f64 / 2.0).pow_up(nodes as u64).mul_up(mass);
        let truncated = remainder.mul_up(Magnitude::from_f64(laurent.orders as f64).sqrt_up());
        let error = Magnitude::sum_up([truncated, most(ComplexBall::radius), rounding]);
        Self { stride, error, re, im, lowest_power, mass: spread.add_up(rounding), growth }
    }

    /// `original` with these terms. Its powers and its roots of unity are those of z^L.
    pub(super) fn in_place_of<'a>(&'a self, original: &Laurent<'a, B>) -> Laurent<'a, B> {
        let Self { lowest_power, mass, growth, .. } = *self;
        let sectors = original.sectors / self.stride;
        Laurent { re: &self.re, im: &self.im, lowest_power, sectors, mass, growth, ..*original }
    }
}

/// The wanted sectors, as υ = exp(2πi·`middle`/K) and η.
struct Arc {
    middle: i64,
    extent: Magnitude,
}

impl Arc {
    /// η is the angle from υ to the farthest sector, plus |log(1 + ρs)| ≤ ρ/(1 − ρ).
    fn around<B>(laurent: &Laurent<B>) -> Option<Self> {
        let (sectors, count) = (laurent.wanted?, laurent.sectors);
        let place = |sector: usize| (UnitRoots::turns(sector) * count as f64) as i64;
        let (first, half) = (place(*sectors.first()?), count as i64 / 2);
        let offsets = sectors.iter().map(|&next| (place(next) - first + half).rem_euclid(2 * half));
        let (low, high) = (offsets.clone().min()? - half, offsets.max()? - half);
        let steps = (high - low + 1) / 2;
        let angle = Magnitude::from_f64(TAU.next_up() / count as f64).times_up(steps as f64);
        let reach = Magnitude::from_f64(laurent.reach);
        let extent = angle.add_up(reach.div_up(Magnitude::ONE.sub_down(reach)));
        Some(Self { middle: first + low + steps, extent })
    }
}

/// L and T for the η of `extent`, which bring the remainder down to the rounding and keep G small.
fn choose<B: Hardware>(extent: f64, reach: f64) -> Option<(usize, usize)> {
    STRIDES.into_iter().find_map(|stride| {
        let turn = stride as f64 * extent;
        let pairs = (turn <= MAX_TURN).then(|| B::ROUNDOFF.log2() / (turn / 2.0).log2() / 2.0)?;
        let nodes = 2 * (pairs.ceil() as usize).max(1);
        ((stride * nodes) as f64 * reach <= 1.0).then_some((stride, nodes))
    })
}

/// h(d) for −LT/2 ≤ d < LT/2.
fn taps<B: Hardware>(
    laurent: &Laurent<B>,
    middle: i64,
    stride: usize,
    nodes: usize,
    bits: u32,
) -> Vec<ComplexBall<B>> {
    let half = nodes as i64 / 2;
    // ∏ (x − i) over the nodes other than x.
    let product = |x: f64| {
        let factors = (1 - half..=half).map(|node| x - node as f64).filter(|&factor| factor != 0.0);
        factors.fold(B::from_f64(1.0), |product, factor| product.mul(&B::from_f64(factor), bits))
    };
    let numerators: Vec<B> = (0..stride).map(|t| product(t as f64 / stride as f64)).collect();
    let mut taps = Vec::with_capacity(stride * nodes);
    for node in (1 - half..=half).rev() {
        let denominator = product(node as f64);
        for (t, numerator) in (0..).zip(&numerators) {
            let distance = t - stride as i64 * node;
            let own_factor = B::from_f64(distance as f64 / stride as f64);
            let weight = match t {
                0 => B::from_f64(f64::from(node == 0)),
                _ => numerator.div(&denominator.mul(&own_factor, bits), bits),
            };
            let turns = (middle * distance) as f64 / laurent.sectors as f64;
            let power = laurent.unit_roots.get(UnitRoots::nearest(turns, laurent.sectors));
            taps.push(power.mul(&ComplexBall::new(weight, B::zero()), bits));
        }
    }
    taps
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::super::{build, sector_table};
    use super::*;
    use crate::ball::float::{UNIT_ROUNDOFF, pow2};
    use crate::ball::{BallField, F64Ball};
    use crate::kernels::BufferPool;

    const SECTORS: usize = 1024;

    /// Hands `check` the single term z², on the sectors at `places`.
    fn with_square(places: &[i32], reach: f64, check: impl Fn(&Laurent<F64Ball>)) {
        let at = |&place: &i32| UnitRoots::nearest(f64::from(place) / SECTORS as f64, SECTORS);
        let growth = Magnitude::from_f64((1.0 - reach).powi(-2));
        check(&Laurent {
            re: &[F64Ball::from_f64(1.0)],
            im: &[],
            lowest_power: 2,
            reach,
            orders: 4,
            sectors: SECTORS,
            wanted: Some(&places.iter().map(at).collect::<Vec<_>>()),
            unit_roots: &UnitRoots::new(SECTORS, 53),
            buffers: &BufferPool::default(),
            stop: &|| false,
            mass: growth,
            growth,
        });
    }

    fn thinned(laurent: &Laurent<F64Ball>, nodes: usize) -> Thinned<F64Ball> {
        Thinned::with_sizes(Level::new(), laurent, &Arc::around(laurent).unwrap(), (4, nodes), 53)
    }

    #[test]
    fn few_nodes_leave_a_remainder_that_the_error_covers() {
        for (places, reach) in [([300, 300], 0.01), ([-9, 20], 1e-6), ([511, 514], 0.02)] {
            for nodes in [2, 4, 6] {
                with_square(&places, reach, |laurent| {
                    let thinned = thinned(laurent, nodes);
                    let parts = thinned.re.iter().zip(&thinned.im);
                    let terms = parts.map(|(re, im)| Complex64::new(re.to_f64(), im.to_f64()));
                    let terms = terms.zip((4 * thinned.lowest_power as i32..).step_by(4));
                    for place in places {
                        let angle = TAU * f64::from(place) / SECTORS as f64;
                        let z = Complex64::from_polar(1.0 + reach, angle);
                        let value: Complex64 = terms.clone().map(|(b, m)| b * z.powi(m)).sum();
                        assert!((value - z * z).norm() <= thinned.error.to_f64_up());
                    }
                    let growth = |power: i32| (1.0 - reach).powi(-power.abs());
                    let mass: f64 = terms.clone().map(|(b, power)| b.norm() * growth(power)).sum();
                    assert!(mass <= thinned.mass.to_f64_up());
                    assert!(
                        terms.map(|term| growth(term.1)).all(|x| x <= thinned.growth.to_f64_up())
                    );
                });
            }
        }
    }

    /// No input reaches these worst cases, so the bounds are held to the formulas in `docs/proofs.md`.
    #[test]
    fn a_priori_bounds_of_thinning_have_every_term() {
        with_square(&[0], 1.0 / 16.0, |laurent| {
            let remainder = 4f64.sqrt() * (16.0f64 / 15.0).powi(4 + 2) * (2.0f64 / 15.0).powi(2);
            assert!(thinned(laurent, 2).error.to_f64_up() >= remainder);
        });
        with_square(&[0], pow2(-40), |laurent| {
            let taps = taps(laurent, 0, 4, 2, 53);
            let radii = taps[1].radius().add_down(taps[5].radius()).to_f64_down();
            let rounding = 2f64.sqrt() * (1.0 + 2.0 + 8.0) * UNIT_ROUNDOFF;
            assert!(thinned(laurent, 2).error.to_f64_up() >= radii + rounding);

            let level = Level::new();
            let own = Thinned::new(level, laurent, 53).unwrap();
            let short = build(level, &own.in_place_of(laurent), own.stride, 53);
            assert!(sector_table(level, laurent, 53).error() >= short.error.add_down(own.error));
        });
    }
}
