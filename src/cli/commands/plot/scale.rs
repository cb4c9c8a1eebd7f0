//! The bar beside a frame that says what colours mean.

use plotters::style::{BLACK, RGBColor};

use super::frame::{LABEL, PlotArea, length};
use super::surface::{Anchor, Colour, Paint, Surface};

/// The width that the scale takes beside the frame, in units.
pub const SCALE_WIDTH: f64 = 96.0;

/// Colours at equal steps, which blend from one to the next.
pub struct Ramp<'a>(pub &'a [[f64; 3]]);

impl Ramp<'_> {
    /// The colour at a `height` from 0 to 1.
    pub fn at(&self, height: f64) -> Colour {
        let place = height * (self.0.len() - 1) as f64;
        let below = (place as usize).min(self.0.len() - 2);
        let (low, high, share) = (self.0[below], self.0[below + 1], place - below as f64);
        let [red, green, blue] = [0, 1, 2].map(|c| (low[c] + share * (high[c] - low[c])) as u8);
        RGBColor(red, green, blue)
    }
}

pub struct Scale {
    /// Stripes that lie side by side, each with its shades from the bottom up.
    pub stripes: Vec<Vec<Colour>>,
    /// Heights from 0 to 1 with their labels, in rising order.
    pub ticks: Vec<(f64, String)>,
    pub name: String,
}

impl Scale {
    /// Draws it to the right of the frame.
    pub fn draw(&self, surface: &mut dyn Surface, frame: &PlotArea) {
        let (unit, bottom, span) = (frame.unit, frame.rows.end, length(&frame.rows));
        let (left, right) = (frame.columns.end + 10.0 * unit, frame.columns.end + 28.0 * unit);
        let edge =
            |stripe: usize| left + (right - left) * stripe as f64 / self.stripes.len() as f64;
        for (stripe, shades) in self.stripes.iter().enumerate() {
            let level =
                |step: f64| bottom - span * (step / (shades.len() - 1) as f64).clamp(0.0, 1.0);
            for (shade, &colour) in (0..).map(f64::from).zip(shades) {
                let corners =
                    [(edge(stripe), level(shade + 0.5)), (edge(stripe + 1), level(shade - 0.5))];
                surface.rectangles(&[corners], colour);
            }
        }
        let mut above = f64::NEG_INFINITY;
        for (height, label) in self.ticks.iter().rev() {
            let y = bottom - span * height;
            if y - above >= 1.5 * LABEL * unit {
                surface.path(&[(right, y), (right + 4.0 * unit, y)], Paint::Stroke(BLACK, unit));
                surface.text(label, (right + 7.0 * unit, y), Anchor::Start, LABEL * unit, BLACK);
                above = y;
            }
        }
        let at = (frame.columns.end + (SCALE_WIDTH + 2.0) * unit, bottom - span / 2.0);
        surface.text(&self.name, at, Anchor::Upwards, (LABEL * unit).min(span / 20.0), BLACK);
    }
}
