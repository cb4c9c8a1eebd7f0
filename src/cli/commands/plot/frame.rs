//! A rectangle of the picture with its two axes.

use std::ops::Range;

use plotters::style::{BLACK, RGBColor, WHITE};

use super::surface::{Anchor, Colour, Paint, Pixel, Surface, text_width};

const GRID: Colour = RGBColor(232, 232, 232);

/// The height of a label, in units.
pub const LABEL: f64 = 15.0;

pub struct PlotArea {
    pub x: Range<f64>,
    pub y: Range<f64>,
    pub columns: Range<f64>,
    pub rows: Range<f64>,
    /// The pixels in the unit that sizes of text and marks are given in.
    pub unit: f64,
}

pub fn length(range: &Range<f64>) -> f64 {
    range.end - range.start
}

impl PlotArea {
    pub fn pixel(&self, (x, y): (f64, f64)) -> Pixel {
        let [across, up] = self.pixels_per_length();
        (self.columns.start + (x - self.x.start) * across, self.rows.end - (y - self.y.start) * up)
    }

    pub fn pixels_per_length(&self) -> [f64; 2] {
        [length(&self.columns) / length(&self.x), length(&self.rows) / length(&self.y)]
    }

    /// The pixel, or the nearest one just outside the frame, which the margins will cover.
    pub fn clamped(&self, point: (f64, f64)) -> Pixel {
        let (x, y) = self.pixel(point);
        let hold = |x: f64, range: &Range<f64>| {
            x.max(range.start - 4.0 * self.unit).min(range.end + 4.0 * self.unit)
        };
        (hold(x, &self.columns), hold(y, &self.rows))
    }

    pub fn draw_grid(&self, surface: &mut dyn Surface) {
        let paint = Paint::Stroke(GRID, self.unit);
        let [across, up] = self.ticks();
        for (x, _) in across {
            surface.path(&[self.y.start, self.y.end].map(|y| self.pixel((x, y))), paint);
        }
        for (y, _) in up {
            surface.path(&[self.x.start, self.x.end].map(|x| self.pixel((x, y))), paint);
        }
    }

    /// Covers all that was drawn outside the frame, on a picture of this size.
    pub fn clear_margins(&self, surface: &mut dyn Surface, (width, height): Pixel) {
        let margins = [
            [(0.0, 0.0), (width, self.rows.start)],
            [(0.0, self.rows.end), (width, height)],
            [(0.0, 0.0), (self.columns.start, height)],
            [(self.columns.end, 0.0), (width, height)],
        ];
        surface.rectangles(&margins, WHITE);
    }

    pub fn draw_axes(&self, surface: &mut dyn Surface, [x_label, y_label]: [&str; 2]) {
        let Self { columns: Range { start: left, end: right }, unit, .. } = *self;
        let (top, bottom) = (self.rows.start, self.rows.end);
        let (line, height) = (Paint::Stroke(BLACK, unit), LABEL * unit);
        surface
            .path(&[(left, top), (right, top), (right, bottom), (left, bottom), (left, top)], line);
        let [across, up] = self.ticks();
        for (x, name) in across {
            let x = self.pixel((x, self.y.start)).0;
            surface.path(&[(x, bottom), (x, bottom + 5.0 * unit)], line);
            surface.text(&name, (x, bottom + 16.0 * unit), Anchor::Middle, height, BLACK);
        }
        for (y, name) in up {
            let y = self.pixel((self.x.start, y)).1;
            surface.path(&[(left - 5.0 * unit, y), (left, y)], line);
            surface.text(&name, (left - 9.0 * unit, y), Anchor::End, height, BLACK);
        }
        let below = (left.midpoint(right), bottom + 40.0 * unit);
        surface.text(x_label, below, Anchor::Middle, height, BLACK);
        let beside = (left - self.tick_width() - 26.0 * unit, top.midpoint(bottom));
        surface.text(y_label, beside, Anchor::Upwards, height, BLACK);
    }

    /// The width of the longest label on the vertical axis.
    pub fn tick_width(&self) -> f64 {
        let [_, up] = self.ticks();
        up.iter().map(|tick| text_width(&tick.1, LABEL * self.unit)).fold(0.0, f64::max)
    }

    fn ticks(&self) -> [Vec<(f64, String)>; 2] {
        let fitting =
            |pixels: &Range<f64>, each: f64| (length(pixels) / each).clamp(3.0, 10.0) as usize;
        let widths = ticks(&self.x, 10).into_iter().map(|t| text_width(&t.1, LABEL * self.unit));
        let each = widths.fold(40.0 * self.unit, f64::max) + 20.0 * self.unit;
        [
            ticks(&self.x, fitting(&self.columns, each)),
            ticks(&self.y, fitting(&self.rows, 50.0 * self.unit)),
        ]
    }
}

/// At most `count` multiples of 1, 2 or 5 times a power of ten, with their names.
pub fn ticks(range: &Range<f64>, count: usize) -> Vec<(f64, String)> {
    let least = length(range) / count as f64;
    let decade = least.log10().floor() as i32;

    let step =
        [1, 2, 5].into_iter().find(|&step| step as f64 * 10f64.powi(decade) >= least).unwrap_or(10);
    let multiple = |x: f64| x / (step as f64 * 10f64.powi(decade));
    let tick = |index: i64| {
        // Reading the decimal keeps a tick such as 0.3 free of rounding.
        let value: f64 = format!("{}e{decade}", index.saturating_mul(step)).parse().unwrap_or(0.0);
        let is_plain = value == 0.0 || (1e-4..1e5).contains(&value.abs());
        (value, if is_plain { value.to_string() } else { format!("{value:e}") })
    };
    let indices = multiple(range.start).ceil() as i64..=multiple(range.end).floor() as i64;
    indices.take(count + 1).map(tick).collect()
}
