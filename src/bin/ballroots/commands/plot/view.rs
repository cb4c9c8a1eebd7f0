//! Which part of the plane a picture shows, and in which coordinates.

use std::f64::consts::{LOG10_2, PI};
use std::ops::Range;

use ballroots::ball::Point;
use num_complex::Complex64;

/// Moduli that spread over more decades than this cannot be told apart on a linear scale.
const LINEAR_DECADES: f64 = 4.0;

/// With at least this many roots, a few far ones are left out so that the others can be seen.
const CROWD: usize = 100;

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
        let scaled =
            |part: &ballroots::ball::Dyadic| part.clone().mul_pow2(-size.parts().1).to_f64();
        Self { decades: size.log2() * LOG10_2, angle: scaled(&point.im).atan2(scaled(&point.re)) }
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

pub struct View {
    /// The power of ten that is the unit of the plane; `None` for polar axes.
    unit: Option<f64>,
    pub x: Range<f64>,
    pub y: Range<f64>,
}

impl View {
    pub fn new(positions: &[Position], axes: Axes) -> Self {
        let mut decades: Vec<_> = positions
            .iter()
            .map(|position| position.decades)
            .filter(|size| size.is_finite())
            .collect();
        decades.sort_by(f64::total_cmp);
        let at = |index: usize| decades.get(index).copied().unwrap_or(0.0);
        let last = decades.len().saturating_sub(1);
        let strays = if decades.len() >= CROWD { decades.len() / 25 } else { 0 };
        let (low, high) = (at(strays), at(last - strays));
        if axes == Axes::Polar || (axes == Axes::Auto && high - low > LINEAR_DECADES) {
            let margin = (0.05 * (at(last) - at(0))).max(1e-6);
            return Self {
                unit: None,
                x: at(0) - margin..at(last) + margin,
                y: -1.05 * PI..1.05 * PI,
            };
        }
        let unit = if high.abs() > LINEAR_DECADES { high.floor() } else { 0.0 };
        let reach = if at(last) <= high + 0.2 { at(last) } else { high + 0.1 };
        let shown = positions
            .iter()
            .filter(|position| position.decades <= reach)
            .map(|position| in_plane(*position, unit));
        Self::square_around(shown, unit)
    }

    fn square_around(points: impl Iterator<Item = (f64, f64)>, unit: f64) -> Self {
        let corners = points.map(|(x, y)| [x, x, y, y]);
        let [left, right, bottom, top] = corners
            .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1]), a[2].min(b[2]), a[3].max(b[3])])
            .unwrap_or_default();
        let (x, y) = (left.midpoint(right), bottom.midpoint(top));
        let half = match 0.55 * (right - left).max(top - bottom) {
            half if half > 1e-6 * x.hypot(y) => half,
            _ if x == 0.0 && y == 0.0 => 1.0,
            _ => 0.5 * x.hypot(y),
        };
        Self { unit: Some(unit), x: x - half..x + half, y: y - half..y + half }
    }

    pub fn project(&self, position: Position) -> (f64, f64) {
        self.unit.map_or((position.decades, position.angle), |unit| in_plane(position, unit))
    }

    pub fn shows(&self, (x, y): (f64, f64)) -> bool {
        self.x.contains(&x) && self.y.contains(&y)
    }

    pub fn labels(&self) -> [String; 2] {
        match self.unit {
            None => ["log10 |z|".into(), "arg z".into()],
            Some(0.0) => ["Re z".into(), "Im z".into()],
            Some(unit) => ["Re", "Im"].map(|part| format!("{part} z / 1e{unit}")),
        }
    }
}

fn in_plane(position: Position, unit: f64) -> (f64, f64) {
    let z = Complex64::from_polar(10f64.powf((position.decades - unit).min(100.0)), position.angle);
    (z.re, z.im)
}
