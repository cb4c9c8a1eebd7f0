//! From the roots of an orthogonal polynomial to a rule of quadrature.

use num_complex::Complex;

use super::{POSITION_BITS, Root, Run};
use crate::ball::float::{UNDERFLOW, UNIT_ROUNDOFF, round_up};
use crate::ball::{BallField, Disc, DyadicBall, Magnitude, Point};
use crate::exact::Gaussian;
use crate::number::{Ball, Number, gamma, power_of};
use crate::poly::{Classical, Polynomial};
use crate::runtime::error::Error;
use crate::runtime::monitor::{checkpoint, reserve_list};
use crate::runtime::parallel;

/// The nodes of one task.
const TASK_NODES: usize = 1 << 10;

/// A root of an orthogonal polynomial, and its weight up to a factor that all roots share.
pub(crate) struct Node {
    position: DyadicBall,
    weight: DyadicBall,
}

impl Node {
    pub(super) fn new(position: DyadicBall, weight: DyadicBall) -> Self {
        Self { position, weight }
    }

    pub(super) fn position(&self) -> &DyadicBall {
        &self.position
    }

    /// The opposite node, for a weight function that is even.
    pub(super) fn mirrored(&self) -> Self {
        Self { position: self.position.neg(), weight: self.weight.clone() }
    }
}

/// Whether `balls` ascend, and no two share a point.
pub(super) fn are_apart<'a>(mut balls: impl Iterator<Item = &'a DyadicBall>) -> bool {
    let Some(mut last) = balls.next() else { return true };
    balls.all(|next| {
        checkpoint(64);
        let low = std::mem::replace(&mut last, next);
        are_plainly_apart(low, next) || !gap(low, next).is_zero()
    })
}

/// The leading bits of a midpoint are off by less than 2u times themselves, or by an underflow.
fn are_plainly_apart(low: &DyadicBall, high: &DyadicBall) -> bool {
    let (a, b) = (low.to_f64(), high.to_f64());
    let doubt = 2.0 * UNIT_ROUNDOFF * (a.abs() + b.abs()) + UNDERFLOW;
    b - a > round_up(low.radius().to_f64_up() + high.radius().to_f64_up() + doubt)
}

/// At most the distance from `low` up to `high`; zero unless they are in that order.
pub(super) fn gap(low: &DyadicBall, high: &DyadicBall) -> Magnitude {
    let difference = high.sub(low, 53);
    if difference.float().is_negative() { Magnitude::ZERO } else { difference.abs_lower() }
}

pub(super) fn real_part(x: &Ball) -> DyadicBall {
    Complex::<DyadicBall>::from(x).re
}

/// A ball and a power of two whose product holds the real points of `x`, whatever their size.
fn scaled_real_part(x: &Ball) -> (DyadicBall, i64) {
    let exponent = x.abs_upper().parts().1;
    (real_part(&x.clone().mul_pow2(-exponent)), exponent)
}

fn disc(x: &DyadicBall, exponent: i64) -> Disc {
    Disc { centre: x.midpoint().mul_pow2(exponent).into(), radius: x.radius().mul_pow2(exponent) }
}

/// All nodes of a Gauss rule, ascending and disjoint.
pub(crate) struct Nodes(Vec<Node>);

impl Nodes {
    /// The nodes of a run that has no ends, and so has every root.
    pub fn of_run(run: Run) -> Option<Self> {
        matches!(run.ends, [None, None]).then_some(Self(run.nodes))
    }

    /// Given `roots` of pₙ, where n is the `degree`, and on their discs the values of pₙ₋₁ and of pₙ′. They are
    /// all roots if they are n and disjoint. By the formula of Christoffel and Darboux, the weights are
    /// proportional to 1 / (pₙ₋₁ pₙ′).
    pub fn of_roots(
        degree: usize,
        roots: &[Root],
        factors: [&[Disc]; 2],
        bits: u32,
    ) -> Option<Self> {
        let lengths = [roots.len(), factors[0].len(), factors[1].len()];
        (degree > 0 && lengths == [degree; 3]).then_some(())?;
        let ball = |disc: &Disc| Ball::from_disc(disc, bits + POSITION_BITS);
        let product = |index: usize| ball(&factors[0][index]).mul(&ball(&factors[1][index]), bits);
        let shift = product(roots.len() / 2).abs_upper().parts().1;
        let node = |(index, root): (usize, &Root)| {
            let weight = product(index).mul_pow2(-shift).recip(bits);
            Node::new(real_part(&ball(root.disc())), real_part(&weight))
        };
        let nodes: Vec<Node> = roots.iter().enumerate().map(node).collect();
        are_apart(nodes.iter().map(Node::position)).then_some(Self(nodes))
    }

    /// The rule without any free node.
    pub fn none() -> Self {
        Self(Vec::new())
    }

    /// The index of the node that is exactly `point`, if there is one. These are the roots of `f`.
    pub fn find_exactly(
        &self,
        f: &dyn Fn() -> Option<Polynomial>,
        point: &Gaussian,
        bits: u32,
    ) -> Option<usize> {
        find_exactly(&self.0, point, bits, &|| f()?.exact_value(point))
    }
}

/// The index of the one of `nodes` that is exactly `point`. They are all roots of a polynomial in a
/// range around it, whose `value` there is asked for only if a node may be there.
pub(super) fn find_exactly(
    nodes: &[Node],
    point: &Gaussian,
    bits: u32,
    value: &dyn Fn() -> Option<Gaussian>,
) -> Option<usize> {
    let ball = real_part(&point.enclose(bits));
    let index = place_of(nodes, &ball)??;
    let is_exact = nodes[index].position.is_zero() && point.is_zero();
    (is_exact || value()?.is_zero()).then_some(index)
}

/// Which of the ascending `nodes` meets `ball`, if any does; `None` if several may.
pub(super) fn place_of(nodes: &[Node], ball: &DyadicBall) -> Option<Option<usize>> {
    let first = nodes.partition_point(|node| !gap(&node.position, ball).is_zero());
    let meets =
        |index: usize| nodes.get(index).is_some_and(|node| gap(ball, &node.position).is_zero());
    (!meets(first + 1)).then(|| meets(first).then_some(first))
}

/// How a rule differs from the Gauss rule that gives its free nodes.
pub(crate) struct RuleAdjustment {
    /// The integral of the weight function of the free nodes.
    mass: Ball,
    /// The left and the right end, with its weight, if it is a node.
    ends: [Option<(f64, Ball)>; 2],
    /// The midpoint and half the length of the interval that [−1, 1] is mapped to.
    map: Option<[DyadicBall; 2]>,
    /// The ends of that interval.
    domain: Option<[Number; 2]>,
    /// The first and the last of the free nodes, if they are known beforehand.
    outer_nodes: [Option<Number>; 2],
    /// What all weights are multiplied by.
    factor: Ball,
    bits: u32,
}

impl RuleAdjustment {
    /// For a Gauss rule whose weights add up to `mass`. Its recurrence may have been made to have these
    /// `outer_nodes`.
    pub fn plain(mass: &Number, outer_nodes: [Option<Number>; 2], bits: u32) -> Self {
        Self {
            outer_nodes,
            mass: mass.enclose(bits),
            ends: [None, None],
            map: None,
            domain: None,
            factor: Ball::one(),
            bits,
        }
    }

    /// For a rule of `family` on `domain`, with so many `free` nodes and those ends that are `fixed`.
    ///
    /// Write the integrand as a polynomial that takes its values at the fixed ends, plus a multiple
    /// of the distances to them. So the free nodes are those of the weight function times these
    /// distances, and their weights are divided by the distances.
    pub fn classical(
        family: &Classical,
        free: usize,
        fixed: [bool; 2],
        domain: Option<&[Number; 2]>,
        bits: u32,
    ) -> Result<Self, Error> {
        let working = bits + 64;
        let shifted = |x: &Number| Ok::<Ball, Error>(x.plus(&Number::ONE)?.enclose(working));
        let whole = |n: usize| Ball::from_f64(n as f64);
        let mut adjustment = Self::plain(&Number::ONE, [None, None], bits);
        match family {
            Classical::Hermite => adjustment.mass = Number::pi().sqrt()?.enclose(working),
            Classical::Laguerre(alpha) => {
                let a = shifted(alpha)?;
                adjustment.mass = gamma(&a, bits);
                if fixed[0] {
                    let share = end_share(free, &a, None, working);
                    adjustment.ends[0] = Some((0.0, adjustment.mass.mul(&share, working)));
                    adjustment.mass = adjustment.mass.mul(&a, working);
                }
            }
            Classical::Jacobi(alpha, beta) => {
                // Each exponent plus 1, at the left end and at the right.
                let orders = [shifted(beta.as_ref().unwrap_or(alpha))?, shifted(alpha)?];
                let raised = [0, 1].map(|end| orders[end].add(&whole(fixed[end].into()), working));
                let total = orders[0].add(&orders[1], working);
                let dimension = total.sub(&Ball::one(), working);
                adjustment.mass = jacobi_mass(&orders, &total, bits);
                for end in (0..2).filter(|&end| fixed[end]) {
                    // With both ends fixed, this is Radau's rule for the weight times half the
                    // distance to the other end, which has the mean given here.
                    let mut share = end_share(free, &orders[end], Some(&raised[1 - end]), working);
                    if fixed[1 - end] {
                        share = share.mul(&orders[1 - end], working).div(&total, working);
                    }
                    adjustment.ends[end] =
                        Some(([-1.0, 1.0][end], adjustment.mass.mul(&share, working)));
                }
                for (count, end) in (0..2).filter(|&end| fixed[end]).enumerate() {
                    let mean = orders[end].div(&total.add(&whole(count), working), working);
                    adjustment.mass = adjustment.mass.mul(&mean, working).mul_pow2(1);
                }
                if let Some([start, end]) = domain {
                    let half = |x: Number| x.enclose::<DyadicBall>(working).mul_pow2(-1);
                    let (middle, radius) = (half(start.plus(end)?), half(end.plus(&start.neg())?));
                    adjustment.factor = power_of(&radius, &dimension, working);
                    adjustment.map = Some([real_part(&middle), real_part(&radius)]);
                    adjustment.domain = domain.cloned();
                }
            }
        }
        Ok(adjustment)
    }

    /// The nodes and the weights. The node with the index `zero` is known to be mapped to 0.
    pub fn rule(&self, Nodes(free): Nodes, zero: Option<usize>) -> [Vec<Disc>; 2] {
        let (bits, long) = (self.bits, self.bits + POSITION_BITS);
        let count = free.len() + self.ends.iter().flatten().count();
        reserve_list::<Disc>(2 * count);
        let (mut nodes, mut weights) = (Vec::with_capacity(count), Vec::with_capacity(count));
        // The rule integrates 1 exactly, which gives the factor that the weights lack.
        let add = |sum: DyadicBall, node: &Node| {
            checkpoint(64);
            sum.add(&node.weight, long)
        };
        let sum = Ball::new(free.iter().fold(DyadicBall::zero(), add), DyadicBall::zero());
        let (factor, exponent) =
            scaled_real_part(&self.mass.mul(&self.factor, long).div(&sum, long));
        let push_end = |side: usize, nodes: &mut Vec<Disc>, weights: &mut Vec<Disc>| {
            let Some((x, weight)) = &self.ends[side] else { return };
            let given = self.domain.as_ref().map(|domain| domain[side].enclose(bits));
            let x = given.unwrap_or(Ball::from_f64(*x));
            nodes.push(x.to_disc());
            weights.push(weight.mul(&self.factor, bits).real_part().to_disc());
        };
        push_end(0, &mut nodes, &mut weights);
        let finish = |index: usize| {
            let Node { position, weight } = &free[index];
            checkpoint(bits as usize);
            let mut weight = weight.mul(&factor, bits);
            for (side, end) in self.ends.iter().enumerate() {
                let Some((x, _)) = end else { continue };
                let distance = position.sub(&DyadicBall::from_f64(*x), bits);
                weight = weight.div(&if side == 0 { distance } else { distance.neg() }, bits);
            }
            let node = match &self.map {
                _ if zero == Some(index) => Point::ZERO.into(),
                Some([middle, radius]) => disc(&middle.add(&radius.mul(position, long), long), 0),
                None => disc(position, 0),
            };
            (node, disc(&weight, exponent))
        };
        let indices = |task: usize| task * TASK_NODES..free.len().min((task + 1) * TASK_NODES);
        let some = |task| indices(task).map(finish).unzip::<_, _, Vec<_>, Vec<_>>();
        parallel::stream(free.len().div_ceil(TASK_NODES), &some, &mut |mut some| {
            nodes.append(&mut some.0);
            weights.append(&mut some.1);
            true
        });
        push_end(1, &mut nodes, &mut weights);
        for (index, outer) in [0, count - 1].into_iter().zip(&self.outer_nodes) {
            outer.iter().for_each(|x| nodes[index] = x.enclose::<DyadicBall>(bits).to_disc());
        }
        [nodes, weights]
    }
}

/// ∫ (1 + x)^(b − 1) (1 − x)^(a − 1) dx = 2^(a + b − 1) Γ(a) Γ(b) / Γ(a + b), given a, b and a + b.
fn jacobi_mass([a, b]: &[Ball; 2], total: &Ball, bits: u32) -> Ball {
    let working = bits + 64;
    let power = power_of(&Ball::from_f64(2.0), total, working).mul_pow2(-1);
    gamma(a, bits)
        .mul(&gamma(b, bits), working)
        .div(&gamma(total, bits), working)
        .mul(&power, working)
}

/// The share of the whole weight that Radau's rule with m `free` nodes gives to its fixed end. If
/// the exponents are b − 1 at that end and a − 1 at the other, it is
///
/// ```text
/// Π k (k + a − 1) / ((k + b)(k + a + b − 1))    over k = 1, …, m.
/// ```
///
/// Laguerre's weight is the limit for large a.
fn end_share(free: usize, near: &Ball, far: Option<&Ball>, bits: u32) -> Ball {
    let (near, far) = (real_part(near), far.map(real_part));
    let (mut top, mut bottom) = (Ball::one(), Ball::one());
    let ball = |x: DyadicBall| Ball::new(x, DyadicBall::zero());
    for k in 1..=free {
        checkpoint(1024);
        let mut above = DyadicBall::from_f64(k as f64);
        let mut below = above.add(&near, bits);
        if let Some(far) = &far {
            let shifted = far.add(&DyadicBall::from_f64((k - 1) as f64), bits);
            (above, below) =
                (above.mul(&shifted, bits), below.mul(&shifted.add(&near, bits), bits));
        }
        (top, bottom) = (top.mul(&ball(above), bits), bottom.mul(&ball(below), bits));
    }
    top.div(&bottom, bits)
}
