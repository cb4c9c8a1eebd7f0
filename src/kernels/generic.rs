//! The kernels in plain ball arithmetic, which tracks every error by itself. They are the defaults
//! of [`BallField`], and an override may fall back on them for input that it cannot take.

use super::fourier::Transform;
use super::{Laurent, Scaled, SectorTable};
use crate::ball::{BallField, ComplexBall, Jet, Magnitude};
use crate::runtime::monitor::{checkpoint, reserve_list};
use crate::runtime::parallel;

/// Rows that are worth a task of their own.
const TASK_ROWS: usize = 16;

/// See [`BallField::horner`].
pub fn horner<B: BallField>(
    coefficients: &[ComplexBall<B>],
    points: &[ComplexBall<B>],
    with_slope: bool,
    bits: u32,
) -> Vec<Jet<ComplexBall<B>>> {
    points.iter().map(|point| horner_at(coefficients, point, with_slope, bits)).collect()
}

pub(super) fn horner_at<B: BallField>(
    coefficients: &[ComplexBall<B>],
    point: &ComplexBall<B>,
    with_slope: bool,
    bits: u32,
) -> Jet<ComplexBall<B>> {
    let mut value = ComplexBall::zero();
    let mut slope = if with_slope { ComplexBall::zero() } else { ComplexBall::unbounded() };
    for coefficient in coefficients.iter().rev() {
        if with_slope {
            slope = slope.mul(point, bits).add(&value, bits);
        }
        value = value.mul(point, bits).add(coefficient, bits);
    }
    Jet { value, slope }
}

/// See [`BallField::taylor`].
pub fn taylor<B: BallField>(
    coefficients: &[ComplexBall<B>],
    points: &[ComplexBall<B>],
    orders: usize,
    bits: u32,
) -> Vec<Vec<ComplexBall<B>>> {
    let at = |point: &ComplexBall<B>| {
        let mut sums = vec![ComplexBall::<B>::zero(); orders];
        for (done, coefficient) in coefficients.iter().rev().enumerate() {
            checkpoint(64 * orders);
            for order in (0..orders.min(done + 1)).rev() {
                let lower = if order == 0 { coefficient } else { &sums[order - 1] };
                sums[order] = sums[order].mul(point, bits).add(lower, bits);
            }
        }
        sums
    };
    points.iter().map(at).collect()
}

/// See [`BallField::powers`].
pub fn powers<B: BallField>(
    points: &[ComplexBall<B>],
    exponent: u32,
    bits: u32,
) -> Vec<ComplexBall<B>> {
    points.iter().map(|z| z.pow(exponent.into(), bits)).collect()
}

/// See [`BallField::size_and_radius`].
pub fn size_and_radius<B: BallField>(balls: &[B]) -> (Magnitude, Magnitude) {
    (
        Magnitude::sum_up(balls.iter().map(B::abs_upper)),
        Magnitude::sum_up(balls.iter().map(B::radius)),
    )
}

/// See [`BallField::scaled_products`].
pub fn scaled_products<B: BallField>(
    sources: &[Scaled<B>],
    powers: &[Scaled<B>],
    common: &Scaled<B>,
    bits: u32,
    products: &mut Vec<B>,
) {
    for (source, power) in sources.iter().zip(powers) {
        let product = source.0.mul(&power.0.mul(&common.0, bits), bits);
        products.push(product.mul_pow2(source.1 + power.1 + common.1));
    }
}

/// One row of Taylor coefficients for each sector.
struct BallTable<B> {
    rows: Vec<ComplexBall<B>>,
    orders: usize,
    is_finished: bool,
}

impl<B: BallField> SectorTable<B> for BallTable<B> {
    fn error(&self) -> Magnitude {
        if self.is_finished { Magnitude::ZERO } else { Magnitude::INFINITY }
    }

    fn coefficients(&self, sector: usize) -> Vec<ComplexBall<B>> {
        self.rows[sector * self.orders..][..self.orders].to_vec()
    }
}

/// See [`BallField::sector_table`]. It folds the m_j modulo K, and then transforms each order.
pub fn sector_table<B: BallField>(laurent: &Laurent<B>, bits: u32) -> Box<dyn SectorTable<B>> {
    reserve_list::<ComplexBall<B>>(laurent.sectors * laurent.orders);
    let weights = order_weights::<B>(laurent.reach, laurent.orders, bits);
    let (roots, orders) = (&|index| laurent.unit_roots.get(index), laurent.orders);
    let mut rows = parallel::concat(laurent.sectors, TASK_ROWS, |rows| {
        rows.flat_map(|row| fold(laurent, row, &weights, bits)).collect()
    });
    Transform { roots, width: orders, stop: laurent.stop, bits }.evaluate(&mut rows);
    Box::new(BallTable { rows, orders, is_finished: !(laurent.stop)() })
}

/// ρ^n / n! for n below `orders`.
pub(super) fn order_weights<B: BallField>(
    reach: f64,
    orders: usize,
    bits: u32,
) -> Vec<ComplexBall<B>> {
    let reach = B::from_f64(reach);
    let mut weights = vec![ComplexBall::one()];
    for order in 1..orders {
        let ratio = ComplexBall::new(reach.div(&B::from_f64(order as f64), bits), B::zero());
        weights.push(weights[order - 1].mul(&ratio, bits));
    }
    weights
}

fn fold<B: BallField>(
    laurent: &Laurent<B>,
    residue: usize,
    weights: &[ComplexBall<B>],
    bits: u32,
) -> Vec<ComplexBall<B>> {
    let mut sums = vec![ComplexBall::zero(); laurent.orders];
    let first = (residue as i64 - laurent.lowest_power).rem_euclid(laurent.sectors as i64) as usize;
    for index in (first..laurent.re.len()).step_by(laurent.sectors) {
        if (laurent.stop)() {
            break;
        }
        let part = |parts: &[B]| parts.get(index).map_or_else(B::zero, |x| x.clone().split().0);
        let mut term = ComplexBall::new(part(laurent.re), part(laurent.im));
        let power = laurent.lowest_power + index as i64;
        for (order, sum) in (0..).zip(&mut sums) {
            if term.is_zero() {
                break;
            }
            *sum = sum.add(&term, bits);
            term = term.mul(&ComplexBall::from_f64((power - order) as f64), bits);
        }
    }
    sums.iter().zip(weights).map(|(sum, weight)| sum.mul(weight, bits)).collect()
}
