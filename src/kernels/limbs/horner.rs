//! Values, Taylor coefficients and powers, with one point in each lane.

use fearless_simd::Level;

use super::convert::Terms;
use super::floats::{Arithmetic, Factor, Floats};
use super::vector::LANES;
use super::{Ball, limbs_for};
use crate::runtime::monitor::checkpoint;
use crate::runtime::parallel;
use crate::runtime::sorting::Sorting;

/// The work of a step beside its limbs, in products of limbs.
const STEP_WORK: usize = 24;

/// Products of limbs that are worth a task of their own.
const TASK_WORK: usize = 1 << 17;

/// The first `orders` Taylor coefficients at each point. `None` for a point that is zero or that
/// the lanes cannot take, and for all if they cannot take a coefficient.
pub(super) fn taylor(
    level: Level,
    coefficients: &[Ball],
    points: &[Ball],
    orders: usize,
    bits: u32,
) -> Vec<Option<Vec<Ball>>> {
    let degree = coefficients.iter().rposition(|coefficient| !coefficient.is_zero());
    let input = limbs_for(bits)
        .and_then(|length| Some((length, Terms::of(&coefficients[..=degree?], length)?)));
    let Some((length, terms)) = input else { return vec![None; points.len()] };
    let term_parts = terms.mean_parts();
    in_groups(level, points, length, terms.len() * orders, &|arithmetic, group, z| {
        let sums = if orders <= 2 && blocks_pay(terms.len(), term_parts, z, length) {
            in_blocks(arithmetic, &terms, z, orders)
        } else {
            let load = &mut |index: usize, term: &mut Floats| terms.broadcast(index, term);
            synthetic_division(arithmetic, terms.len(), load, z, orders)
        };
        let series = |lane: usize| {
            let known = sums.iter().map(|sum| sum.ball(lane));
            known.chain(std::iter::repeat_with(Ball::zero)).take(orders).collect()
        };
        (0..group.len()).map(series).collect()
    })
}

/// Horner's rule for `orders` Taylor coefficients at once, on the `count` terms that `load` gives.
/// Orders past the degree are left out.
pub(super) fn synthetic_division(
    arithmetic: &mut Arithmetic,
    count: usize,
    load: &mut dyn FnMut(usize, &mut Floats),
    z: &Factor,
    orders: usize,
) -> Vec<Floats> {
    let length = arithmetic.length();
    let (mut sums, mut term) = (Vec::<Floats>::new(), Floats::zero(0));
    for index in (0..count).rev() {
        checkpoint(4 * orders * (STEP_WORK + length * z.limbs.len()));
        load(index, &mut term);
        // Each order starts as the leading coefficient, one step after the order below it.
        let next = (sums.len() < orders).then(|| sums.last().unwrap_or(&term).padded(length));
        for order in (0..sums.len()).rev() {
            let (lower, rest) = sums.split_at_mut(order);
            arithmetic.mul_add(&mut rest[0], z, Some(lower.last().unwrap_or(&term)));
        }
        sums.extend(next);
    }
    sums
}

/// Whether [`in_blocks`] takes fewer real products for each limb than Horner's rule, for `count`
/// terms of so many `term_parts`.
fn blocks_pay(count: usize, term_parts: f64, z: &Factor, length: usize) -> bool {
    let parts = if z.is_real { 1.0 } else { 2.0 };
    // A product keeps only the diagonals above the unit.
    let product = |limbs: f64| limbs * (1.0 - 0.5 * limbs / length as f64);
    let by_terms = parts * (term_parts + 2.0) + STEP_WORK as f64 / length as f64;
    let by_blocks = 3.0 * parts * parts * product(length as f64) / (count as f64).sqrt();
    by_terms + by_blocks < parts * parts * product(z.limbs.len() as f64)
}

/// [`rectangular`](crate::kernels::rectangular) splitting, for the value and perhaps the slope.
fn in_blocks(arithmetic: &mut Arithmetic, terms: &Terms, z: &Factor, orders: usize) -> Vec<Floats> {
    let (level, length, block) = (arithmetic.level(), arithmetic.length(), terms.len().isqrt());
    // z^j, and its derivative.
    let mut powers = vec![[Floats::one(length), Floats::zero(length)]];
    let mut factor = Factor::one();
    for j in 1..=block {
        checkpoint(4 * (STEP_WORK + length * length));
        let [mut power, mut slope] = [(); 2].map(|()| powers[j - 1][0].clone());
        arithmetic.mul_add(&mut power, z, None);
        if orders > 1 {
            factor.set_integers([j as i64; LANES]);
            arithmetic.mul_add(&mut slope, &factor, None);
        }
        powers.push([power, slope]);
    }
    let mut strides = [(); 2].map(|()| Factor::one());
    strides.iter_mut().zip(&powers[block]).for_each(|(stride, power)| stride.set(level, power));

    let (mut sums, mut term) = (vec![Floats::zero(length); orders], Floats::zero(0));
    for first in (0..terms.len()).step_by(block).rev() {
        checkpoint(4 * orders * length * (length + block));
        if first + block < terms.len() {
            if let [value, slope] = &mut sums[..] {
                arithmetic.mul_add(slope, &strides[0], None);
                arithmetic.add_mul(slope, value, &strides[1]);
            }
            sums.iter_mut().take(1).for_each(|value| arithmetic.mul_add(value, &strides[0], None));
        }
        for (index, powers) in (first..terms.len()).zip(&powers[..block]) {
            terms.broadcast(index, &mut term);
            if !term.limbs.is_empty() {
                factor.set(level, &term);
                for (sum, power) in sums.iter_mut().zip(powers) {
                    arithmetic.add_mul(sum, power, &factor);
                }
            }
        }
    }
    sums
}

/// Each point to a power from 1 up; `None` for a point that the lanes cannot take.
pub(super) fn powers(level: Level, points: &[Ball], exponent: u32, bits: u32) -> Vec<Option<Ball>> {
    let Some((length, top)) = limbs_for(bits).zip(exponent.checked_ilog2()) else {
        return vec![None; points.len()];
    };
    in_groups(level, points, length, 2 * top as usize, &|arithmetic, group, z| {
        let (mut power, mut square) = (Floats::one(length), Factor::one());
        for bit in (0..=top).rev() {
            checkpoint(8 * (STEP_WORK + length * length));
            if bit < top {
                square.set(level, &power);
                arithmetic.mul_add(&mut power, &square, None);
            }
            if exponent >> bit & 1 == 1 {
                arithmetic.mul_add(&mut power, z, None);
            }
        }
        (0..group.len()).map(|lane| power.ball(lane)).collect()
    })
}

/// What is done with up to eight points, given their indices and the points in lanes.
type Run<'a, T> = &'a (dyn Fn(&mut Arithmetic, &[usize], &Factor) -> Vec<T> + Sync);

/// The results of `run`, which takes about so many `steps`, at the points that the lanes can take.
///
/// Points go together that are alike in being real, in length, and in modulus, with which their
/// sums shift alike. The groups share the threads.
pub(super) fn in_groups<T: Send>(
    level: Level,
    points: &[Ball],
    length: usize,
    steps: usize,
    run: Run<T>,
) -> Vec<Option<T>> {
    let (order, longest) = lane_order(points, length);
    let task = LANES * TASK_WORK.div_ceil(1 + steps * (STEP_WORK + 4 * length * longest));
    let found = parallel::concat(order.len(), task, |range| {
        let mut arithmetic = Arithmetic::new(level, length);
        let mut found = Vec::with_capacity(range.len());
        for group in order[range].chunks(LANES) {
            found.append(&mut run(&mut arithmetic, group, &factor_of(points, group, length)));
        }
        found
    });
    let mut results: Vec<Option<T>> = points.iter().map(|_| None).collect();
    order.into_iter().zip(found).for_each(|(index, result)| results[index] = Some(result));
    results
}

/// The indices of the points that the lanes can take, with similar points next to each other, and
/// the most limbs that one of them needs.
fn lane_order(points: &[Ball], length: usize) -> (Vec<usize>, usize) {
    let key = |(index, z): (usize, &Ball)| {
        let is_real = z.parts().1.float().is_zero();
        Some((is_real, Factor::limbs_for(z, length)?, z.centre_abs_upper(), index))
    };
    let mut keys: Vec<_> = points.iter().enumerate().filter_map(key).collect();
    keys.order_by(Ord::cmp);
    let order: Vec<usize> = keys.iter().map(|key| key.3).collect();
    let longest = keys.iter().map(|key| key.1).max().unwrap_or(0);
    (order, longest)
}

fn factor_of(points: &[Ball], group: &[usize], length: usize) -> Factor {
    let balls: Vec<&Ball> = group.iter().map(|&index| &points[index]).collect();
    Factor::of(&balls, length).expect("each has its limbs")
}
