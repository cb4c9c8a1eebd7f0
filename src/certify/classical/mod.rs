//! The roots of a classical orthogonal polynomial in constant time each, by marching along its
//! differential equation from one to the next. `docs/quadrature.md` has the whole argument.

mod errors;
mod long;
mod roots;
mod solution;
mod taylor;

pub(crate) use roots::Argument;
pub(crate) use solution::{Arithmetic, Precision};

use super::rule::{Node, are_apart};
use crate::ball::{BallField, DyadicBall, F64Ball};
use crate::number::Number;
use crate::poly::{Classical, Equation};
use errors::Errors;
use solution::{Place, Solution};
use taylor::{Step, Taylor, real_ball};

/// A solution is scaled back once it has grown or shrunk by this factor.
const MAX_DRIFT: f64 = 1e20;

/// The bits that a position keeps beyond the working precision, since 1 ± x is what is computed.
pub(crate) const POSITION_BITS: u32 = 20;

/// One polynomial of a classical family, and the arithmetic to march in.
#[derive(Clone, Copy)]
pub(crate) struct Course<'a> {
    pub family: &'a Classical,
    pub degree: usize,
    pub arithmetic: Arithmetic,
    pub precision: Precision,
}

/// A point at which the polynomial is known up to a factor, with the number of roots above it.
pub(crate) struct Station {
    x: f64,
    above: usize,
    /// A multiple of [y, y′].
    state: [DyadicBall; 2],
}

impl Station {
    pub fn roots_above(&self) -> usize {
        self.above
    }

    pub fn is_root(&self) -> bool {
        self.state[0].is_zero()
    }
}

impl Course<'_> {
    /// The value of the variable of the equation at x = 0.
    pub fn origin(&self) -> f64 {
        if matches!(self.family, Classical::Jacobi(..)) { 1.0 } else { 0.0 }
    }

    /// About the equation, as it is written for the way down.
    pub fn sketch(&self) -> Option<Equation<f64>> {
        Some(sketch(&self.family.equation(self.degree, false).ok()?))
    }

    /// The centre of a symmetric family, where the polynomial is even or odd.
    pub fn centre(&self) -> Option<Station> {
        let state = if self.degree.is_multiple_of(2) { [1.0, 0.0] } else { [0.0, 1.0] };
        let state = state.map(DyadicBall::from_f64);
        self.family.is_symmetric().then_some(Station { x: 0.0, above: self.degree / 2, state })
    }

    /// The node opposite `node`, if the family is symmetric.
    pub fn mirror(&self, node: &Node) -> Option<Node> {
        self.family.is_symmetric().then(|| node.mirrored())
    }

    /// A station next to `x`, which takes as many steps as the degree. It fails outside the interval
    /// of the weight, and too near to a root of the polynomial or of a derivative.
    pub fn station(&self, x: f64) -> Option<Station> {
        // On this grid both 1 + x and 1 − x are doubles.
        let x = if self.origin() == 0.0 { x } else { (x / f64::EPSILON).round() * f64::EPSILON };
        let equation = self.family.equation(self.degree, false).ok()?;
        let (z, bits) = (self.origin() + x, self.precision.bits);
        let (above, state) = (self.arithmetic.descend)(&equation, self.degree, z, bits)?;
        Some(Station { x, above, state })
    }
}

fn sketch(equation: &Equation<Number>) -> Equation<f64> {
    equation.map(|x| real_ball::<F64Ball>(x, 53).to_f64())
}

/// A walk away from a station. A search chooses the steps, and says when it has come near a root.
pub(crate) struct March {
    /// About the equation, in the variable z of this walk.
    pub equation: Equation<f64>,
    /// 1 if z grows along the walk, and −1 if it falls.
    pub direction: f64,
    /// x is z − `origin`, or the negative of that if the walk `is_mirrored`.
    origin: f64,
    is_mirrored: bool,
    z: f64,
    shear: f64,
    solution: Box<dyn Solution>,
    /// The solution that is carried is 2^−`exponent` times that of the station.
    exponent: i64,
    errors: Errors,
    bits: u32,
}

impl March {
    pub fn new(course: Course, station: &Station, is_upward: bool) -> Option<Self> {
        let (origin, bits) = (course.origin(), course.precision.bits);
        let is_mirrored = is_upward && origin != 0.0;
        let exact = course.family.equation(course.degree, is_mirrored).ok()?;
        let equation = sketch(&exact);
        let z = if is_mirrored { origin - station.x } else { origin + station.x };
        let shear = shear(&equation, z);
        let [y, slope] = &station.state;
        let slope = if is_mirrored { slope.neg() } else { slope.clone() };
        let sheared = slope.add(&DyadicBall::from_f64(shear).mul(y, bits), bits);
        let [(y, y_error), (sheared, sheared_error)] = [y.clone(), sheared].map(BallField::split);
        let mut solution = (course.arithmetic.solution)(&exact, course.precision);
        solution.set(&[y, sheared]);
        // The errors of as many steps as the degree must not add up to a growth of their own.
        let rough = Taylor::new(&exact, 53, course.degree.ilog2() + 16);
        let errors = Errors::new(rough, [y_error, sheared_error]);
        let direction = if is_upward && !is_mirrored { 1.0 } else { -1.0 };
        Some(Self {
            equation,
            direction,
            origin,
            is_mirrored,
            z,
            shear,
            solution,
            exponent: 0,
            errors,
            bits,
        })
    }

    pub fn z(&self) -> f64 {
        self.z
    }

    /// About the x that belongs to `z`.
    pub fn x_at(&self, z: f64) -> f64 {
        if self.is_mirrored { self.origin - z } else { z - self.origin }
    }

    /// About a multiple of y and of its derivative in z.
    pub fn floats(&self) -> [f64; 2] {
        let [y, sheared] = self.solution.floats();
        [y, sheared - self.shear * y]
    }

    pub fn step_to(&mut self, z: f64) {
        if z == self.z {
            return;
        }
        let step = Step { from: self.z, to: z, shears: [self.shear, shear(&self.equation, z)] };
        self.errors.advance(step, self.solution.advance(step));
        (self.z, self.shear) = (z, step.shears[1]);
        let [y, sheared] = self.solution.floats();
        let size = y.abs().max(sheared.abs());
        if size.is_normal() && !(1.0 / MAX_DRIFT..MAX_DRIFT).contains(&size) {
            let exponent = size.log2() as i64;
            self.solution.scale(-exponent);
            self.errors.scale(-exponent);
            self.exponent += exponent;
        }
    }

    /// A root near the point reached. Its weight is 1 / (σ y′²) for the y of the station.
    pub fn node(&mut self) -> Option<Node> {
        let [sigma, sigma_slope, tau] = self.equation.at(self.z);
        let rate = (sigma_slope.abs() + tau.abs()) / sigma + (self.equation.lambda / sigma).sqrt();
        let place = Place { z: self.z, shear: self.shear, rate };
        let [z, weight] = self.solution.zero(place, self.errors.settle())?;
        let x = z.sub(&DyadicBall::from_f64(self.origin), self.bits + POSITION_BITS);
        let x = if self.is_mirrored { x.neg() } else { x };
        Some(Node::new(x, weight.mul_pow2(-2 * self.exponent)))
    }
}

/// With this shear, the pair [y, y′ + s·y] turns like a sine and a cosine, however fast it grows.
fn shear(equation: &Equation<f64>, z: f64) -> f64 {
    let [sigma, _, tau] = equation.at(z);
    0.5 * tau / sigma
}

/// All the roots between two points, ascending. A missing point lies beyond all roots.
pub(crate) struct Run {
    pub(super) nodes: Vec<Node>,
    pub(super) ends: [Option<f64>; 2],
}

impl Run {
    /// Checks that `nodes` are disjoint, lie between the stations, and are as many as those count.
    pub fn new(degree: usize, nodes: Vec<Node>, stations: [Option<&Station>; 2]) -> Option<Self> {
        let [low, high] = stations;
        let count = low.map_or(degree, |low| low.above);
        let count = count.checked_sub(high.map_or(0, |high| high.above))?;
        let [low, high] = stations.map(|station| Some(DyadicBall::from_f64(station?.x)));
        let points = low.iter().chain(nodes.iter().map(Node::position)).chain(&high);
        let is_whole = nodes.len() == count && are_apart(points);
        is_whole.then(|| Self { nodes, ends: stations.map(|station| Some(station?.x)) })
    }
}
