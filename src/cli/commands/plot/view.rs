//! Which part of the plane a picture shows, and in which coordinates.

use std::f64::consts::{LOG10_2, PI};
use std::ops::Range;

use crate::ball::{Dyadic, Magnitude, Point};
use crate::{Border, BorderShape};
use num_complex::Complex64;

use super::frame::length;
use super::marks::Mark;

/// Moduli that spread over more decades than this cannot be told apart on a linear scale.
const LINEAR_DECADES: f64 = 4.0;

/// With at least this many roots, a few far ones are left out so that the others can be seen.
const CROWD: usize = 100;

/// Lengths are held to this many decades, so that their squares stay finite.
const MOST_DECADES: f64 = 150.0;

pub fn decades(size: Magnitude) -> f64 {
    size.log2() * LOG10_2
}

/// A complex number of any size.
#[derive(Clone, Copy)]
pub struct Position {
    /// log₁₀ of the modulus; −∞ for zero.
    pub decades: f64,
    pub angle: f64,
}

impl From<&Point> for Position {
    fn from(point: &Point) -> Self {
        let size = point.abs_upper();
        let scaled = |part: &Dyadic| part.clone().mul_pow2(-size.parts().1).to_f64();
        Self { decades: decades(size), angle: scaled(&point.im).atan2(scaled(&point.re)) }
    }
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Axes {
    /// Polar if the moduli differ by orders of magnitude, and otherwise plane
    Auto,
    /// Real and imaginary part
    Plane,
    /// Logarithm of the modulus, and argument
    Polar,
}

#[derive(Clone)]
pub struct View {
    /// The power of ten that is the unit of the plane; `None` for polar axes.
    unit: Option<f64>,
    pub x: Range<f64>,
    pub y: Range<f64>,
    /// Whether it may be widened to give both axes one scale.
    is_free: bool,
}

impl View {
    /// Exactly these ranges.
    pub fn given([x, y]: [Range<f64>; 2], axes: Axes) -> Self {
        Self { unit: (axes != Axes::Polar).then_some(0.0), x, y, is_free: false }
    }

    /// A view of the roots with their discs, and of the nearest part of each border.
    pub fn around(marks: &[Mark], borders: &[Border], axes: Axes) -> Self {
        let finite = |size: &f64| size.is_finite();
        let mut sizes: Vec<_> = marks.iter().map(Mark::reach).filter(finite).collect();
        sizes.sort_by(f64::total_cmp);
        let of_borders = || borders.iter().map(reach).filter(finite);
        if sizes.is_empty() {
            sizes.push(of_borders().next().unwrap_or(0.0));
        }
        let last = sizes.len() - 1;
        let strays = if sizes.len() >= CROWD { sizes.len() / 25 } else { 0 };
        let (low, high) = (sizes[strays], sizes[last - strays]);
        if axes == Axes::Polar || (axes == Axes::Auto && high - low > LINEAR_DECADES) {
            let start = of_borders().fold(sizes[0], f64::min);
            let end = of_borders().fold(sizes[last], f64::max);
            let margin = (0.05 * (end - start)).max(1e-6);
            let (x, y) = (start - margin..end + margin, -1.05 * PI..1.05 * PI);
            return Self { unit: None, x, y, is_free: false };
        }
        let unit = if high.abs() > LINEAR_DECADES { high.floor() } else { 0.0 };
        let view = Self { unit: Some(unit), x: 0.0..0.0, y: 0.0..0.0, is_free: true };
        // Strays are kept if none is far out.
        let furthest = if sizes[last] <= high + 0.3 { sizes[last] } else { high + 0.1 };
        let shown = marks.iter().filter(|mark| mark.reach() <= furthest);
        let mut discs: Vec<_> =
            shown.map(|mark| (view.in_plane(mark.position), view.length(mark.radius))).collect();
        let first = discs.first().map_or(Complex64::ZERO, |disc| disc.0);
        // A border that is far beyond the roots would shrink them to a point.
        let near = borders.iter().filter(|border| reach(border) <= furthest + 2.0);
        discs.extend(near.map(|border| match &border.shape {
            BorderShape::Vertical(at) => {
                (Complex64::new(view.in_plane(at.into()).re, first.im), 0.0)
            }
            BorderShape::Horizontal(at) => {
                (Complex64::new(first.re, view.in_plane(at.into()).im), 0.0)
            }
            BorderShape::Circle(disc) => {
                (view.in_plane((&disc.centre).into()), view.length(decades(disc.radius)))
            }
        }));
        view.holding(&discs)
    }

    fn holding(self, discs: &[(Complex64, f64)]) -> Self {
        let boxes = discs.iter().map(|(z, r)| [z.re - r, z.re + r, z.im - r, z.im + r]);
        let [left, right, bottom, top] = boxes
            .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1]), a[2].min(b[2]), a[3].max(b[3])])
            .unwrap_or_default();
        let (x, y) = (left.midpoint(right), bottom.midpoint(top));
        let [across, up] = match (right - left).max(top - bottom) {
            size if size > 2e-6 * x.hypot(y) => {
                [right - left, top - bottom].map(|side| 0.5 * side + 0.05 * size)
            }
            _ if x == 0.0 && y == 0.0 => [1.0; 2],
            _ => [0.5 * x.hypot(y); 2],
        };
        Self { x: x - across..x + across, y: y - up..y + up, ..self }
    }

    /// The view for a frame that is `aspect` times as wide as it is high.
    pub fn fitted(&self, aspect: f64) -> Self {
        if !self.is_free {
            return self.clone();
        }
        let half = 0.5 * length(&self.y).max(length(&self.x) / aspect);
        let Complex64 { re: x, im: y } = self.middle();
        Self { x: x - half * aspect..x + half * aspect, y: y - half..y + half, ..*self }
    }

    /// The shape of a frame in which a given view of the plane is not stretched.
    pub fn natural_aspect(&self) -> Option<f64> {
        (!self.is_free && !self.is_polar()).then(|| length(&self.x) / length(&self.y))
    }

    pub fn middle(&self) -> Complex64 {
        Complex64::new(self.x.start.midpoint(self.x.end), self.y.start.midpoint(self.y.end))
    }

    pub fn is_polar(&self) -> bool {
        self.unit.is_none()
    }

    /// 10^`decades` in the unit of the plane.
    pub fn length(&self, decades: f64) -> f64 {
        10f64.powf((decades - self.unit.unwrap_or(0.0)).min(MOST_DECADES))
    }

    pub fn in_plane(&self, position: Position) -> Complex64 {
        Complex64::from_polar(self.length(position.decades), position.angle)
    }

    /// The coordinates on the two axes.
    pub fn project(&self, position: Position) -> (f64, f64) {
        match self.unit {
            None => (position.decades, position.angle),
            Some(_) => self.project_plane(self.in_plane(position)),
        }
    }

    /// The same for a point in the unit of the plane.
    pub fn project_plane(&self, z: Complex64) -> (f64, f64) {
        if self.is_polar() { (z.norm().log10(), z.arg()) } else { (z.re, z.im) }
    }

    /// A root on the rim is shown, though its polar form has rounded it.
    pub fn shows(&self, (x, y): (f64, f64)) -> bool {
        let within = |x: f64, range: &Range<f64>| {
            (x - range.start.midpoint(range.end)).abs() <= 0.500_001 * length(range)
        };
        within(x, &self.x) && within(y, &self.y)
    }

    pub fn labels(&self, z: &str) -> [String; 2] {
        match self.unit {
            None => [format!("log10 |{z}|"), format!("arg {z}")],
            Some(0.0) => [format!("Re {z}"), format!("Im {z}")],
            Some(unit) => ["Re", "Im"].map(|part| format!("{part} {z} / 1e{unit}")),
        }
    }
}

/// log₁₀ of how far a line is from the origin, or a circle reaches.
fn reach(border: &Border) -> f64 {
    decades(match &border.shape {
        BorderShape::Vertical(point) | BorderShape::Horizontal(point) => point.abs_upper(),
        BorderShape::Circle(disc) => disc.abs_upper(),
    })
}

/// Reads `X0,X1,Y0,Y1`.
pub fn ranges(text: &str) -> Result<[Range<f64>; 2], String> {
    let end = |field: &str| match field.trim().parse::<crate::Number>() {
        Ok(number) if number.is_real() => {
            Ok(number.enclose::<crate::ball::F64Ball>(53).to_complex().re)
        }
        _ => Err(format!("`{}` is not a real number", field.trim())),
    };
    let [x0, x1, y0, y1] = text.split(',').map(end).collect::<Result<Vec<_>, _>>()?[..] else {
        return Err("expected four numbers: X0,X1,Y0,Y1".into());
    };
    for (start, end) in [(x0, x1), (y0, y1)] {
        let size = start.abs().max(end.abs());
        if start >= end {
            return Err(format!("the view is empty or reversed: {start} is not below {end}"));
        } else if size.log10().abs() > MOST_DECADES - 1.0 || end - start < 1e-12 * size {
            return Err(
                "a view must lie between 1e-149 and 1e149, and its ends must differ within 12 digits".into()
            );
        }
    }
    Ok([x0..x1, y0..y1])
}
