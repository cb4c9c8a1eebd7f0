//! Subproduct trees, and what they give: a polynomial from its roots, evaluation at many points,
//! and interpolation (Kobel and Sagraloff, Algorithm 1 and section 3.1).

use super::{ArithmeticError, BallPolynomial, precision, trusted};
use crate::ball::{BallField, ComplexBall, Magnitude};
use crate::runtime::monitor::require_standard_floats;
use crate::runtime::parallel;
use crate::runtime::sorting::Sorting;

/// From this many nodes, a tree is faster than the products of their gaps on big floats.
const TREE_NODES: usize = 96;

/// Horner's kernels prepare the coefficients once for this many points.
const HORNER_BATCH: usize = 128;

/// From this degree, the two halves of a tree go to two threads.
const PARALLEL_DEGREE: usize = 64;

/// The product of some monic polynomials, and the trees of its two halves.
pub(crate) struct ProductTree<B> {
    product: BallPolynomial<B>,
    node: Node<B>,
}

enum Node<B> {
    /// The position of this factor in the list that the tree was built from.
    Leaf(usize),
    Fork(Vec<ProductTree<B>>),
    Empty,
}

/// The indices of monic `factors`, by the direction and then the size of the mean of their roots.
///
/// Dealt alternately from this order, the roots of every subproduct are spread like the whole
/// set. Neighbours would multiply to coefficients near 2^n that cancel later, and cost n bits.
fn angular_order<B: BallField>(factors: &[BallPolynomial<B>]) -> Vec<usize> {
    let key = |factor: &BallPolynomial<B>| {
        let sum = factor.coefficient(factor.degree().saturating_sub(1));
        let size = sum.centre_abs_upper();
        (sum.to_scaled_complex(-size.parts().1).arg(), size)
    };
    let keys: Vec<_> = factors.iter().map(key).collect();
    let mut order: Vec<usize> = (0..factors.len()).collect();
    order.order_by(|&i, &j| keys[i].0.total_cmp(&keys[j].0).then(keys[i].1.cmp(&keys[j].1)));
    order
}

fn dealt(order: &[usize], hand: usize) -> Vec<usize> {
    order.iter().skip(hand).step_by(2).copied().collect()
}

/// `work` for 0 and for 1.
fn both<T: Send>(size: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    parallel::tabulate(2, if size < PARALLEL_DEGREE { 2 } else { 1 }, work)
}

impl<B: BallField> ProductTree<B> {
    pub fn new(factors: &[BallPolynomial<B>], bits: u32) -> Self {
        Self::build(factors, &angular_order(factors), true, bits)
    }

    /// The product alone, in the memory of one level.
    pub fn product_of(factors: &[BallPolynomial<B>], bits: u32) -> BallPolynomial<B> {
        Self::build(factors, &angular_order(factors), false, bits).product
    }

    fn of_points(points: &[ComplexBall<B>], bits: u32) -> Self {
        Self::new(&points.iter().map(BallPolynomial::linear).collect::<Vec<_>>(), bits)
    }

    fn build(factors: &[BallPolynomial<B>], order: &[usize], keep: bool, bits: u32) -> Self {
        match *order {
            [] => Self { product: BallPolynomial::one(), node: Node::Empty },
            [index] => Self { product: factors[index].clone(), node: Node::Leaf(index) },
            _ => {
                let halves =
                    both(order.len(), |hand| Self::build(factors, &dealt(order, hand), keep, bits));
                let product = halves[0].product.mul_monic(&halves[1].product, bits);
                Self { product, node: if keep { Node::Fork(halves) } else { Node::Empty } }
            }
        }
    }

    /// f modulo each factor, in the order of the factors.
    pub fn remainders(&self, f: &BallPolynomial<B>, bits: u32) -> Vec<BallPolynomial<B>> {
        let mut remainders = self.descend(f, bits);
        remainders.order_by_key(|(index, _)| *index);
        remainders.into_iter().map(|(_, remainder)| remainder).collect()
    }

    fn descend(&self, f: &BallPolynomial<B>, bits: u32) -> Vec<(usize, BallPolynomial<B>)> {
        let remainder = f.rem(&self.product, bits);
        match &self.node {
            Node::Empty => Vec::new(),
            Node::Leaf(index) => vec![(*index, remainder)],
            Node::Fork(halves) => {
                let lists =
                    both(self.product.degree(), |half| halves[half].descend(&remainder, bits));
                lists.into_iter().flatten().collect()
            }
        }
    }

    fn values(&self, f: &BallPolynomial<B>, bits: u32) -> Vec<ComplexBall<B>> {
        self.remainders(f, bits).iter().map(|constant| constant.coefficient(0)).collect()
    }

    /// The numerator of Σ weight_i / factor_i over the product.
    fn combine(&self, weights: &[ComplexBall<B>], bits: u32) -> BallPolynomial<B> {
        match &self.node {
            Node::Empty => BallPolynomial::zero(),
            Node::Leaf(index) => BallPolynomial::new(vec![weights[*index].clone()]),
            Node::Fork(halves) => {
                let terms = both(self.product.degree(), |half| {
                    halves[half].combine(weights, bits).mul(&halves[1 - half].product, bits)
                });
                terms[0].add(&terms[1], bits)
            }
        }
    }
}

/// Whether a tree is faster than Horner's rule, whose kernels are best at low precision. A backend
/// of fixed width cannot spare the bits that a tree loses.
fn tree_pays<B: BallField>(points: usize, coefficients: usize, bits: u32) -> bool {
    let crossover = match bits {
        ..1024 => 2000,
        1024..4096 => 1000,
        4096..8192 => 400,
        _ => 192,
    };
    B::FIXED_BITS.is_none() && points.min(coefficients) >= crossover
}

impl<B: BallField> BallPolynomial<B> {
    /// The monic polynomial with these roots.
    pub fn from_roots(roots: &[ComplexBall<B>], bits: u32) -> Self {
        ProductTree::product_of(&roots.iter().map(Self::linear).collect::<Vec<_>>(), bits)
    }

    /// The values at `points`, by a remainder tree where that is faster than Horner's rule.
    ///
    /// A point at which the tree loses more than half of the precision is redone by Horner's rule.
    pub fn evaluate_many(&self, points: &[ComplexBall<B>], bits: u32) -> Vec<ComplexBall<B>> {
        let mut values = self.evaluate_fastest(points, bits);
        if tree_pays::<B>(points.len(), self.len(), bits) {
            let half = i64::from(precision::<B>(bits) / 2);
            let is_blurred =
                |value: &ComplexBall<B>| value.radius() > value.abs_lower().mul_pow2(-half);
            let (blurred, again): (Vec<_>, Vec<_>) = values
                .iter_mut()
                .zip(points)
                .filter(|(value, _)| is_blurred(value))
                .map(|(value, z)| (value, z.clone()))
                .unzip();
            for (value, sharp) in blurred.into_iter().zip(self.evaluate_by_horner(&again, bits)) {
                *value = sharp;
            }
        }
        values
    }

    pub(super) fn evaluate_fastest(
        &self,
        points: &[ComplexBall<B>],
        bits: u32,
    ) -> Vec<ComplexBall<B>> {
        if tree_pays::<B>(points.len(), self.len(), bits) {
            return self.evaluate_by_tree(points, bits);
        }
        self.evaluate_by_horner(points, bits)
    }

    fn evaluate_by_horner(&self, points: &[ComplexBall<B>], bits: u32) -> Vec<ComplexBall<B>> {
        parallel::concat(points.len(), HORNER_BATCH, |batch| {
            let jets = B::horner(self.coefficients(), &points[batch], false, bits);
            trusted(jets.into_iter().map(|jet| jet.value).collect())
        })
    }

    /// The values at `points`, by subproduct and remainder trees whatever the size.
    ///
    /// The time is quasi-linear. For n points of modulus up to 2^Γ, up to a multiple of
    /// n·max(Γ, 1) bits are lost; far fewer if the points are spread around a circle.
    pub fn evaluate_by_tree(&self, points: &[ComplexBall<B>], bits: u32) -> Vec<ComplexBall<B>> {
        let batches = points.chunks(self.len().max(1));
        batches.flat_map(|batch| ProductTree::of_points(batch, bits).values(self, bits)).collect()
    }

    /// The polynomial of degree below `nodes.len()` that takes `values` at `nodes`.
    ///
    /// It is Lagrange's sum Σ v_i / M'(x_i) · M / (x − x_i), for M = Π (x − x_i).
    ///
    /// # Errors
    ///
    /// [`ArithmeticError::RepeatedNode`] or [`ArithmeticError::LengthMismatch`].
    pub fn interpolate(
        nodes: &[ComplexBall<B>],
        values: &[ComplexBall<B>],
        bits: u32,
    ) -> Result<Self, ArithmeticError> {
        if nodes.len() != values.len() {
            return Err(ArithmeticError::LengthMismatch {
                nodes: nodes.len(),
                values: values.len(),
            });
        }
        require_standard_floats()?;
        require_distinct(nodes, bits)?;
        let tree = ProductTree::of_points(nodes, bits);
        let slopes = if B::FIXED_BITS.is_none() && nodes.len() >= TREE_NODES {
            tree.values(&tree.product.derivative(bits), bits)
        } else {
            parallel::tabulate(nodes.len(), 32, |i| product_of_gaps(nodes, i, bits))
        };
        let weights: Vec<_> =
            values.iter().zip(&slopes).map(|(v, slope)| v.div(slope, bits)).collect();
        Ok(tree.combine(&weights, bits))
    }
}

/// Π (x_i − x_j) over all j but i.
fn product_of_gaps<B: BallField>(nodes: &[ComplexBall<B>], i: usize, bits: u32) -> ComplexBall<B> {
    let gaps = nodes[..i].iter().chain(&nodes[i + 1..]).map(|other| nodes[i].sub(other, bits));
    gaps.fold(ComplexBall::one(), |product, gap| product.mul(&gap, bits))
}

/// Compares neighbours in the order of the centres, which finds every exact repeat. An overlap
/// that it misses makes the result unbounded.
fn require_distinct<B: BallField>(
    nodes: &[ComplexBall<B>],
    bits: u32,
) -> Result<(), ArithmeticError> {
    let mut order: Vec<usize> = (0..nodes.len()).collect();
    let centres: Vec<_> = nodes.iter().map(ComplexBall::centre).collect();
    order.order_by_key(|&i| (&centres[i].re, &centres[i].im));
    let touch =
        |&&[i, j]: &&[usize; 2]| nodes[i].sub(&nodes[j], bits).abs_lower() == Magnitude::ZERO;
    match order.array_windows().find(touch) {
        Some(&[i, j]) => Err(ArithmeticError::RepeatedNode { first: i.min(j), second: i.max(j) }),
        None => Ok(()),
    }
}
