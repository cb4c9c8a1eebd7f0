//! The roots of a classical orthogonal polynomial in constant time each, by marching along its
//! differential equation from one to the next. `docs/quadrature.md` has the whole argument.

mod errors;
mod lanes;
mod leg;
mod long;
mod roots;
mod solution;
mod taylor;

pub(crate) use leg::{Leg, Waypoint};
pub(crate) use roots::Argument;
pub(crate) use solution::{Arithmetic, HARDWARE_BITS, Precision};

use super::rule::{Node, are_apart};
use crate::ball::{BallField, DyadicBall, F64Ball};
use crate::number::Number;
use crate::poly::{Classical, Equation};
use crate::runtime::monitor::{checkpoint, reserve_list};
use taylor::real_ball;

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
struct Station {
    x: f64,
    above: usize,
    /// A multiple of [y, y′].
    state: [DyadicBall; 2],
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

    /// A station next to `x`, which takes as many steps as the degree. It fails outside the interval
    /// of the weight, and too near to a root of the polynomial or of a derivative.
    fn station(&self, x: f64) -> Option<Station> {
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

/// The roots on both sides of one station. All come from one solution, so their weights share a factor.
///
/// Side 0 is below the station, and is to be walked first.
pub(crate) struct March<'a> {
    course: Course<'a>,
    station: Station,
    /// There is no second one if the nodes above are the mirror images of those below.
    legs: Vec<Leg>,
    /// Those of each side, in the order in which they are met.
    nodes: Vec<Node>,
    first_above: usize,
    /// Where each side ends, with the number of roots above that point, unless it is beyond all roots.
    ends: [Option<(f64, usize)>; 2],
}

impl<'a> March<'a> {
    /// From the centre of a symmetric family, where the polynomial is even or odd.
    pub fn from_centre(course: Course<'a>) -> Option<Self> {
        course.family.is_symmetric().then_some(())?;
        let is_odd = !course.degree.is_multiple_of(2);
        let state = if is_odd { [0.0, 1.0] } else { [1.0, 0.0] }.map(DyadicBall::from_f64);
        Self::new(course, Station { x: 0.0, above: course.degree / 2, state }, 1)
    }

    /// From a station next to `x`.
    pub fn starting_near(course: Course<'a>, x: f64) -> Option<Self> {
        Self::new(course, course.station(x)?, 2)
    }

    fn new(course: Course<'a>, station: Station, sides: usize) -> Option<Self> {
        let legs =
            (0..sides).map(|side| Leg::new(course, &station, side == 1)).collect::<Option<_>>()?;
        Some(Self { course, station, legs, nodes: Vec::new(), first_above: 0, ends: [None; 2] })
    }

    pub fn legs(&self) -> &[Leg] {
        &self.legs
    }

    /// How many roots lie on a side. One at the station belongs to the lower.
    pub fn roots_on(&self, side: usize) -> usize {
        if side == 0 { self.course.degree - self.station.above } else { self.station.above }
    }

    /// Makes room for all roots.
    pub fn reserve(&mut self) {
        reserve_list::<Node>(self.course.degree);
        self.nodes.reserve_exact(self.course.degree);
    }

    /// Goes on along `points`, and proves a root near each that asks for one.
    pub fn follow(&mut self, side: usize, points: &[Waypoint]) -> Option<()> {
        self.nodes.append(&mut self.legs[side].follow(points)?);
        if side == 0 {
            self.first_above = self.nodes.len();
        }
        Some(())
    }

    /// Lets a side end at a station next to `x`, or else at the first.
    pub fn end(&mut self, side: usize, x: Option<f64>) -> Option<()> {
        let fence = match x {
            Some(x) => &self.course.station(x)?,
            None => &self.station,
        };
        self.ends[side] = Some((fence.x, fence.above));
        Some(())
    }

    /// Checks that the nodes are disjoint, lie between the ends, and are as many as those count.
    pub fn into_run(self) -> Option<Run<'a>> {
        let Self { course, mut nodes, ends: ends @ [low, high], .. } = self;
        nodes[..self.first_above].reverse();
        if self.legs.len() == 1 {
            for index in (0..self.station.above.min(nodes.len())).rev() {
                checkpoint(64);
                nodes.push(nodes[index].mirrored());
            }
        }
        let count =
            low.map_or(course.degree, |low| low.1).checked_sub(high.map_or(0, |high| high.1))?;
        let ends = ends.map(|end| Some(end?.0));
        let [low, high] = ends.map(|end| end.map(DyadicBall::from_f64));
        let points = low.iter().chain(nodes.iter().map(Node::position)).chain(&high);
        (nodes.len() == count && are_apart(points)).then_some(Run { course, nodes, ends })
    }
}

/// All the roots of a course between two points, ascending. A missing point lies beyond all roots.
pub(crate) struct Run<'a> {
    course: Course<'a>,
    pub(super) nodes: Vec<Node>,
    pub(super) ends: [Option<f64>; 2],
}
