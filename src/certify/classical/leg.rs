//! The way from a station in one direction. A search chooses its points, and says which are near a root.

use super::errors::Errors;
use super::lanes::Transitions;
use super::solution::{HARDWARE_BITS, Place, Solution};
use super::taylor::Step;
use super::{Course, POSITION_BITS, Station, sketch};
use crate::ball::{BallField, DyadicBall};
use crate::certify::rule::Node;
use crate::poly::Equation;
use crate::runtime::monitor::checkpoint;
use crate::runtime::parallel;

/// A solution is scaled back once it has grown or shrunk by this factor.
const MAX_DRIFT: f64 = 1e20;

/// The steps of one task, and its roots times their bits.
const TASK_STEPS: usize = 256;
const TASK_ROOT_BITS: usize = 1 << 14;

#[derive(Clone, Copy)]
pub(crate) struct Waypoint {
    pub z: f64,
    pub is_root: bool,
}

pub(crate) struct Leg {
    /// About the equation, in the variable z of this leg.
    pub equation: Equation<f64>,
    /// 1 if z grows along the way, and −1 if it falls.
    pub direction: f64,
    /// x is z − `origin`, or the negative of that if the leg `is_mirrored`.
    origin: f64,
    is_mirrored: bool,
    z: f64,
    shear: f64,
    solution: Box<dyn Solution>,
    /// The solution that is carried is 2^−`exponent` times that of the station.
    exponent: i64,
    errors: Errors,
    transitions: Transitions,
    bits: u32,
}

impl Leg {
    pub(super) fn new(course: Course, station: &Station, is_upward: bool) -> Option<Self> {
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
        // Matrices that only carry errors must not add up to a growth of their own in as many steps as the degree.
        let least = course.degree.ilog2() + 16;
        let accuracy = if bits <= HARDWARE_BITS { course.precision.accuracy } else { least };
        Some(Self {
            equation,
            direction: if is_upward && !is_mirrored { 1.0 } else { -1.0 },
            origin,
            is_mirrored,
            z,
            shear,
            solution,
            exponent: 0,
            errors: Errors::new([y_error, sheared_error]),
            transitions: Transitions::new(&exact, accuracy),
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

    /// Goes along `points`, and gives a root near each that asks for one. Its weight is 1 / (σ y′²) for the y of
    /// the station. Only the product of the matrices has to be taken in turn.
    pub(super) fn follow(&mut self, points: &[Waypoint]) -> Option<Vec<Node>> {
        let mut last = (self.z, self.shear);
        let step_to = |&Waypoint { z, .. }: &Waypoint| {
            let (from, old) = std::mem::replace(&mut last, (z, shear(&self.equation, z)));
            Step { from, to: z, shears: [old, last.1] }
        };
        let steps: Vec<Step> = points.iter().map(step_to).collect();
        let transitions = &self.transitions;
        let matrices =
            parallel::concat(steps.len(), TASK_STEPS, |some| transitions.of(&steps[some]));
        let mut roots = 0;
        for ((step, matrix), point) in steps.into_iter().zip(&matrices).zip(points) {
            checkpoint(256);
            if step.from != step.to {
                self.errors.advance(matrix, self.solution.advance(step, matrix));
                (self.z, self.shear) = (step.to, step.shears[1]);
                self.keep_in_range();
            }
            if point.is_root {
                self.solution.mark(roots, self.place(), self.errors.settle());
                roots += 1;
            }
        }
        let chunk = TASK_ROOT_BITS.div_ceil(self.bits as usize);
        parallel::tabulate(roots, chunk, |index| self.node(index)).into_iter().collect()
    }

    fn keep_in_range(&mut self) {
        let [y, sheared] = self.solution.floats();
        let size = y.abs().max(sheared.abs());
        if size.is_normal() && !(1.0 / MAX_DRIFT..MAX_DRIFT).contains(&size) {
            let exponent = size.log2() as i64;
            self.solution.scale(-exponent);
            self.errors.scale(-exponent);
            self.exponent += exponent;
        }
    }

    fn place(&self) -> Place {
        let [sigma, sigma_slope, tau] = self.equation.at(self.z);
        let rate = (sigma_slope.abs() + tau.abs()) / sigma + (self.equation.lambda / sigma).sqrt();
        Place { z: self.z, shear: self.shear, rate, exponent: self.exponent }
    }

    fn node(&self, mark: usize) -> Option<Node> {
        let [z, weight] = self.solution.zero(mark)?;
        let x = z.add(&DyadicBall::from_f64(-self.origin), self.bits + POSITION_BITS);
        Some(Node::new(if self.is_mirrored { x.neg() } else { x }, weight))
    }
}

/// With this shear, the pair [y, y′ + s·y] turns like a sine and a cosine, however fast it grows.
fn shear(equation: &Equation<f64>, z: f64) -> f64 {
    let [sigma, _, tau] = equation.at(z);
    0.5 * tau / sigma
}
