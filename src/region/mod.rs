//! Regions of the plane, as intersections of half-planes, discs and their outsides.

mod borders;
mod edge;

use std::cmp::Ordering;
use std::sync::Arc;

pub use borders::{Border, BorderShape};
pub(crate) use edge::{Curve, Edge, compare};

use crate::ball::{ComplexBall, Disc, Dyadic, F64Ball, Magnitude};
use crate::number::{Coefficient, Exactness, Number};
use crate::runtime::error::Error;

/// A closed part of the complex plane.
///
/// | text | region |
/// |---|---|
/// | `disc:RE,IM,R` | \|z − (RE + i·IM)\| ≤ R |
/// | `box:X0,X1,Y0,Y1` | X0 ≤ Re z ≤ X1 and Y0 ≤ Im z ≤ Y1 |
/// | `ring:R0,R1` | R0 ≤ \|z\| ≤ R1 |
/// | `interval:A,B` | the real numbers from A to B; its boundary is its two ends |
/// | `unit` | \|z\| ≤ 1 |
/// | `left`, `right`, `upper`, `lower` | the half-planes on each side of an axis |
///
/// Numbers are read exactly. The ends of boxes, rings and intervals may be `inf` or `-inf`.
///
/// ```
/// use ballroots::{Polynomial, Region, Solver};
///
/// let f: Polynomial = "x^3 - 2x^2 - x + 2".parse()?;
/// let region: Region = "interval:1,inf".parse()?;
/// let count = Solver::new().count(&f, &region)?;
/// assert_eq!((count.inside, count.boundary, count.outside), (1, 1, 1));
/// assert_eq!(Solver::new().region(region).solve(&f)?.len(), 2);
/// # Ok::<(), ballroots::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Region {
    edges: Arc<[Edge]>,
}

/// Where a disc or a root lies in a [`Region`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// Proven to be in the region, and off its boundary.
    Inside,
    /// Proven to be on the boundary.
    Boundary,
    /// Proven not to be in the region.
    Outside,
    /// None of these is proven.
    Unknown,
}

impl Region {
    /// The points that are on the inner side of all `edges`.
    pub(crate) fn within(edges: Vec<Edge>) -> Self {
        Self { edges: edges.into() }
    }

    /// The points within `radius` of `centre`.
    ///
    /// # Errors
    ///
    /// Unless the radius is real and above zero, and both numbers are free of uncertainty.
    pub fn disc(centre: impl Coefficient, radius: impl Coefficient) -> Result<Self, Error> {
        let (centre, radius) = (sharp(centre)?, real(radius)?);
        if compare(&radius, &Number::ZERO) != Some(Ordering::Greater) {
            return Err(Error::Malformed("the disc is empty: its radius must be above 0".into()));
        }
        Ok(Self { edges: [Edge::circle(centre, radius, Ordering::Less)].into() })
    }

    /// The real numbers from `low` to `high`.
    ///
    /// # Errors
    ///
    /// Unless both are real and free of uncertainty, and `low` is below `high`.
    pub fn interval(low: impl Coefficient, high: impl Coefficient) -> Result<Self, Error> {
        let ends = between(Some(real(low)?), Some(real(high)?))?;
        let edges = ends.map(|(x, inside)| Edge::vertical(x, inside)).collect();
        Ok(Self::real_line().intersection(&Self { edges }))
    }

    /// All real numbers.
    pub fn real_line() -> Self {
        Self { edges: [Edge::real_axis(Ordering::Equal)].into() }
    }

    /// The intersection of two regions. A point of it that is on the boundary of either region is
    /// on its boundary.
    #[must_use]
    pub fn intersection(self, other: &Self) -> Self {
        Self { edges: [self.edges(), other.edges()].concat().into() }
    }

    /// Whether it lies on the real axis.
    pub(crate) fn is_real(&self) -> bool {
        self.edges.iter().any(|edge| edge.is_real_axis() && edge.inside == Ordering::Equal)
    }

    pub(crate) fn is_real_line(&self) -> bool {
        self.is_real() && self.edges.iter().all(Edge::is_real_axis)
    }

    /// Whether one is a clone of the other.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.edges, &other.edges)
    }

    /// Where all points of `disc` lie.
    pub fn side(&self, disc: &Disc) -> Side {
        let is_sound = crate::runtime::monitor::floats_are_standard();
        self.side_from(&mut |_, edge| edge.sign(disc).filter(|_| is_sound))
    }

    /// The side that follows from the sign of the level of each edge, given with its index.
    pub(crate) fn side_from(&self, sign: &mut dyn FnMut(usize, &Edge) -> Option<Ordering>) -> Side {
        let mut side = Side::Inside;
        for (index, edge) in self.edges.iter().enumerate() {
            match sign(index, edge) {
                None => side = Side::Unknown,
                Some(sign) if sign == edge.inside => {}
                Some(Ordering::Equal) if side == Side::Unknown => {}
                Some(Ordering::Equal) => side = Side::Boundary,
                Some(_) => return Side::Outside,
            }
        }
        side
    }

    /// The two regions inside and outside a ring around the origin, each including its bounding circle.
    pub(crate) fn beside_ring([inner, outer]: [Magnitude; 2]) -> Option<[Self; 2]> {
        let region = |radius: Magnitude, side: Ordering| {
            let radius = Dyadic::from_magnitude(radius).to_number().ok()?;
            Some(Self { edges: [Edge::circle(Number::ZERO, radius, side)].into() })
        };
        Some([region(inner, Ordering::Less)?, region(outer, Ordering::Greater)?])
    }

    /// Like [`Region::side`], but only as far as `f64` arithmetic can decide it.
    pub(crate) fn rough_side(&self, disc: &ComplexBall<F64Ball>) -> Side {
        self.side_from(&mut |_, edge| edge.rough_sign(disc))
    }

    /// Bounds on |z| over the region.
    pub(crate) fn moduli(&self) -> [Magnitude; 2] {
        let ([x_least, x_most], [y_least, y_most]) = (self.extent(true), self.extent(false));
        let of_box = [x_least.hypot_down(y_least), x_most.hypot_up(y_most)];
        self.edges.iter().map(Edge::moduli).fold(of_box, |a, b| [a[0].max(b[0]), a[1].min(b[1])])
    }

    /// Bounds on |Re z| from the `vertical` lines, or on |Im z| from the others.
    fn extent(&self, vertical: bool) -> [Magnitude; 2] {
        let lines = || self.edges.iter().filter(|edge| edge.is_line(vertical));
        let end = |open_side: Ordering| {
            let ends = lines().filter(|line| line.inside != open_side).map(Edge::offset);
            ends.fold(Magnitude::INFINITY, Ord::min)
        };
        let least = lines().map(|line| line.moduli()[0]).fold(Magnitude::ZERO, Ord::max);
        [least, end(Ordering::Less).max(end(Ordering::Greater))]
    }

    pub(crate) fn edges(&self) -> &[Edge] {
        &self.edges
    }
}

/// The finite ends of a range, each with the side on which the range lies.
pub(crate) fn between(
    low: Option<Number>,
    high: Option<Number>,
) -> Result<impl Iterator<Item = (Number, Ordering)>, Error> {
    if let (Some(low), Some(high)) = (&low, &high)
        && compare(low, high) != Some(Ordering::Less)
    {
        return Err(Error::Malformed(format!(
            "the region is empty or reversed: {low} is not below {high}"
        )));
    }
    let ends = [(low, Ordering::Greater), (high, Ordering::Less)];
    Ok(ends.into_iter().filter_map(|(end, inside)| Some((end?, inside))))
}

fn sharp(number: impl Coefficient) -> Result<Number, Error> {
    match number.to_number()? {
        ball if ball.exactness() == Exactness::Uncertain => {
            Err(Error::Malformed(format!("a region cannot have tolerances, and {ball} is a ball")))
        }
        number => Ok(number),
    }
}

pub(crate) fn real(number: impl Coefficient) -> Result<Number, Error> {
    match sharp(number)? {
        number if number.is_real() => Ok(number),
        number => Err(Error::Malformed(format!("expected a real number, found {number}"))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_moduli_of_a_box_reach_from_its_nearest_point_to_its_farthest() {
        for (text, expected) in [
            ("box:3,5,4,12", [5.0, 13.0]),
            ("box:-5,-3,-12,-4", [5.0, 13.0]),
            ("box:-12,1,3,5", [3.0, 13.0]),
            ("box:-1,3,-4,2", [0.0, 5.0]),
            ("box:3,inf,-5,-4", [5.0, f64::INFINITY]),
            ("box:-inf,1,1,2", [1.0, f64::INFINITY]),
            ("interval:-7,-2", [2.0, 7.0]),
            ("left", [0.0, f64::INFINITY]),
        ] {
            let [least, greatest] = text.parse::<Region>().unwrap().moduli();
            let [low, high] = expected.map(Magnitude::from_f64);
            assert!((low.times_down(0.999)..=low).contains(&least), "{text}");
            assert!((high..=high.times_up(1.001)).contains(&greatest), "{text}");
        }
    }
}
