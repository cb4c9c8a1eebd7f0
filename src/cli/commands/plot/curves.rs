//! Circles and lines of the plane as the axes bend them: discs, and the outline of a region.

use std::cmp::Ordering;
use std::f64::consts::PI;

use crate::{Border, BorderShape};
use num_complex::Complex64;
use plotters::style::RGBColor;

use super::frame::{PlotArea, length};
use super::surface::{Colour, Paint, Pixel, Surface};
use super::view::{Position, View};

pub const OUTLINE: Colour = RGBColor(40, 40, 40);

/// A curve that is not straight in the picture is drawn through twice this many points.
const STEPS: i32 = 240;

/// The roots' part of the picture.
pub struct Panel<'a> {
    pub view: &'a View,
    pub frame: &'a PlotArea,
}

/// A [`Border`] in the unit of the view.
struct Curve {
    anchor: Complex64,
    /// The direction of a line.
    along: Option<Complex64>,
    radius: f64,
    inside: Ordering,
}

impl Curve {
    fn admits(&self, z: Complex64) -> bool {
        let offset = z - self.anchor;
        let level = match self.along {
            Some(Complex64::I) => offset.re,
            Some(_) => offset.im,
            None => offset.norm() - self.radius,
        };
        level == 0.0 || level.partial_cmp(&0.0) == Some(self.inside)
    }
}

impl Panel<'_> {
    /// Where a root is drawn, if it is in view.
    pub fn pixel(&self, position: Position) -> Option<Pixel> {
        let point = self.view.project(position);
        self.view.shows(point).then(|| self.frame.pixel(point))
    }

    /// About the radius in pixels of a disc, whose own is 10^`decades`; 0 if it is out of view.
    pub fn visible_radius(&self, centre: Position, decades: f64) -> f64 {
        let [across, up] = self.frame.pixels_per_length();
        if self.view.is_polar() {
            let share = 10f64.powf(decades - centre.decades).min(PI);
            return if decades.is_finite() { share * up.max(across / 10f64.ln()) } else { 0.0 };
        }
        let (z, radius) = (self.view.in_plane(centre), self.view.length(decades));
        let PlotArea { x, y, .. } = self.frame;
        let nearest = Complex64::new(z.re.clamp(x.start, x.end), z.im.clamp(y.start, y.end));
        if (z - nearest).norm() <= radius { radius * across.max(up) } else { 0.0 }
    }

    /// Draws the circle around `centre`, in the unit of the view.
    pub fn draw_circle(
        &self,
        surface: &mut dyn Surface,
        centre: Complex64,
        radius: f64,
        paint: Paint,
    ) {
        let [across, up] = self.frame.pixels_per_length();
        let is_round = !self.view.is_polar() && (across - up).abs() * radius < 0.1;
        if is_round && radius <= length(&self.frame.x) {
            return surface.circle(self.frame.pixel((centre.re, centre.im)), radius * up, paint);
        }
        // The points crowd towards the view, which may show only a short arc.
        let middle = self.view.middle();
        let crowding = match self.view.is_polar() {
            true => 1.0,
            false => {
                1.0 + (radius / length(&self.frame.x).min(length(&self.frame.y))).log10().max(0.0)
            }
        };
        let point = |step: i32| {
            let share = f64::from(step) / f64::from(STEPS);
            let angle = (middle - centre).arg() + PI * share.abs().powf(crowding).copysign(share);
            centre + Complex64::from_polar(radius, angle)
        };
        self.draw_through(surface, &(-STEPS..=STEPS).map(point).collect::<Vec<_>>(), paint);
    }

    /// On polar axes a curve may leave at the top and come back at the bottom, and is then not filled.
    fn draw_through(&self, surface: &mut dyn Surface, points: &[Complex64], paint: Paint) {
        let points: Vec<_> = points.iter().map(|&z| self.view.project_plane(z)).collect();
        let is_joined =
            |a: &(f64, f64), b: &(f64, f64)| !self.view.is_polar() || (a.1 - b.1).abs() < 1.5;
        for piece in points.chunk_by(is_joined) {
            if piece.len() == points.len() || matches!(paint, Paint::Stroke(..)) {
                let pixels: Vec<_> = piece.iter().map(|&point| self.frame.clamped(point)).collect();
                surface.path(&pixels, paint);
            }
        }
    }

    pub fn draw_outline(&self, surface: &mut dyn Surface, borders: &[Border]) {
        let paint = Paint::Stroke(OUTLINE, 1.5 * self.frame.unit);
        let curves: Vec<_> = borders.iter().map(|border| self.curve(border)).collect();
        let is_interval = curves.iter().any(|curve| curve.inside == Ordering::Equal);
        for curve in &curves {
            match curve.along {
                None => self.draw_circle(surface, curve.anchor, curve.radius, paint),
                Some(Complex64::I) if is_interval => {
                    let (x, y) = self.frame.clamped(self.view.project_plane(curve.anchor));
                    surface.path(&[-8.0, 8.0].map(|rise| (x, y + rise * self.frame.unit)), paint);
                }
                Some(along) => {
                    let corners = curves.iter().map(|other| (other.anchor * along.conj()).re);
                    let mut places: Vec<f64> = corners.chain(self.places_along(along)).collect();
                    places.sort_by(f64::total_cmp);
                    let mut points: Vec<_> =
                        places.iter().map(|t| curve.anchor + along * t).collect();
                    points.retain(|&z| curves.iter().all(|other| other.admits(z)));
                    self.draw_through(surface, &points, paint);
                }
            }
        }
    }

    /// Enough coordinates to follow a line with this direction across the view.
    fn places_along(&self, along: Complex64) -> Vec<f64> {
        let PlotArea { x, y, .. } = self.frame;
        if !self.view.is_polar() {
            let range = if along == Complex64::I { y } else { x };
            return vec![range.start, range.end];
        }
        // Two decades below the view, a line still turns by half a degree.
        let decades = |step| x.start - 2.0 + (length(x) + 2.0) * f64::from(step) / f64::from(STEPS);
        (0..=STEPS).map(|step| self.view.length(decades(step))).flat_map(|t| [-t, t]).collect()
    }

    fn curve(&self, border: &Border) -> Curve {
        let place = |point| self.view.in_plane(Position::from(point));
        let (anchor, along, radius) = match &border.shape {
            BorderShape::Vertical(point) => (place(point).re.into(), Some(Complex64::I), 0.0),
            BorderShape::Horizontal(point) => {
                (place(point).im * Complex64::I, Some(Complex64::ONE), 0.0)
            }
            BorderShape::Circle(disc) => {
                (place(&disc.centre), None, self.view.length(super::view::decades(disc.radius)))
            }
        };
        Curve { anchor, along, radius, inside: border.inside }
    }
}
