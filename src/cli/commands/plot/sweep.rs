//! A batch whose rows follow a parameter, drawn as curves that join the roots of neighbouring rows.

use std::collections::HashSet;
use std::ops::Range;

use num_complex::Complex64;

use super::curves::Panel;
use super::frame::{PlotArea, length, ticks};
use super::marks::{Mark, cell, total};
use super::scale::{Ramp, Scale};
use super::surface::{Colour, Paint, Pixel, Surface};
use crate::cli::exit::Failure;

/// From the lowest value to the highest. It gets lighter throughout, so it also reads in grey.
const RAMP: Ramp = Ramp(&[
    [60., 20., 110.],
    [45., 105., 170.],
    [30., 165., 135.],
    [150., 200., 50.],
    [245., 190., 20.],
]);

const SHADES: u32 = 64;

/// Each root is compared with each of the next row, in at most this many pairs in all.
const MOST_PAIRS: usize = 10_000_000;

/// Up to this many rows, each root is shown on its curve; with more, only the two ends are.
const MOST_DOTTED_ROWS: usize = 100;

/// A curve is drawn in steps of at least this many units, so its file does not grow with the rows.
const LEAST_STEP: f64 = 3.0;

/// One polynomial of a batch that has roots.
pub struct Row {
    /// Its place among the answers, from 0. A curve breaks where an answer is missing.
    pub number: usize,
    /// Its id, if that is a number.
    pub id: Option<f64>,
    /// Where its roots are among the marks.
    pub marks: Range<usize>,
}

pub struct Sweep {
    rows: Vec<Row>,
    has_ids: bool,
    /// What the ids are called.
    id_name: String,
    values: Range<f64>,
}

/// A root, and the last point of its curve that has been drawn.
#[derive(Clone, Copy)]
struct Branch {
    root: Complex64,
    pixel: Pixel,
    drawn_to: Pixel,
}

impl Sweep {
    /// Rows are coloured by their ids if all are numbers, and otherwise by their places.
    pub fn new(rows: Vec<Row>, marks: &[Mark], id_name: String) -> Result<Self, Failure> {
        let pairs = rows.iter().map(|row| total(&marks[row.marks.clone()]).saturating_pow(2));
        if pairs.fold(0, usize::saturating_add) > MOST_PAIRS {
            return Err(Failure::new(
                "this sweep has too many roots to join: take fewer rows, or leave out --sweep",
            ));
        }
        let has_ids = rows.iter().all(|row| row.id.is_some());
        let mut sweep = Self { rows, has_ids, id_name, values: 0.0..1.0 };
        let values = sweep.rows.iter().map(|row| sweep.value(row)).map(|value| (value, value));
        if let Some((low, high)) = values.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))) {
            sweep.values = low..if low < high { high } else { low + low.abs().max(1.0) };
        }
        Ok(sweep)
    }

    fn value(&self, row: &Row) -> f64 {
        row.id.filter(|_| self.has_ids).unwrap_or(row.number as f64 + 1.0)
    }

    fn height(&self, value: f64) -> f64 {
        (value - self.values.start) / length(&self.values)
    }

    fn colour(&self, row: &Row) -> Colour {
        RAMP.at(self.height(self.value(row)))
    }

    pub fn scale(&self) -> Scale {
        let shades = (0..SHADES).map(|shade| RAMP.at(f64::from(shade) / f64::from(SHADES - 1)));
        let is_meant = |tick: &(f64, String)| self.has_ids || tick.0.fract() == 0.0;
        let ticks = ticks(&self.values, 8).into_iter().filter(is_meant);
        Scale {
            stripes: vec![shades.collect()],
            ticks: ticks.map(|(value, label)| (self.height(value), label)).collect(),
            name: if self.has_ids { self.id_name.clone() } else { "row".into() },
        }
    }

    pub fn draw(&self, surface: &mut dyn Surface, panel: &Panel, marks: &[Mark]) {
        let Panel { view, frame } = panel;
        let (unit, far) = (frame.unit, 2.0 * median_modulus(panel, marks));
        let (mut last, mut last_number, mut taken) = (Vec::new(), 0, HashSet::new());
        for row in &self.rows {
            let mut branches = Vec::new();
            for mark in &marks[row.marks.clone()] {
                let pixel = frame.pixel(view.project(mark.position));
                let branch = Branch { root: view.in_plane(mark.position), pixel, drawn_to: pixel };
                branches.extend(std::iter::repeat_n(branch, mark.count as usize));
            }
            let before = if row.number == last_number + 1 { &last[..] } else { &[] };
            for (start, end) in nearest_pairs(before, &branches) {
                let (start, end) = (before[start], &mut branches[end]);
                let (from, to) = (start.drawn_to, end.pixel);
                let goes_through_infinity = (start.root * end.root.conj()).re < -far * far;
                let wraps = view.is_polar() && (from.1 - to.1).abs() > length(&frame.rows) / 2.0;
                if (to.0 - from.0).hypot(to.1 - from.1) < LEAST_STEP * unit {
                    end.drawn_to = from;
                } else if !(goes_through_infinity || wraps) {
                    let bend =
                        corner(start.root, end.root).map(|z| frame.pixel(view.project_plane(z)));
                    for piece in [[from, bend.unwrap_or(from)], [bend.unwrap_or(from), to]] {
                        if let Some(ends) = clipped(piece, frame)
                            && taken.insert(ends.map(|end| cell(end, unit)))
                        {
                            surface.path(&ends, Paint::Stroke(self.colour(row), 2.5 * unit));
                        }
                    }
                }
            }
            (last, last_number) = (branches, row.number);
        }
        self.draw_dots(surface, panel, marks);
    }

    fn draw_dots(&self, surface: &mut dyn Surface, panel: &Panel, marks: &[Mark]) {
        let is_dotted = |index: usize| {
            self.rows.len() <= MOST_DOTTED_ROWS || index == 0 || index + 1 == self.rows.len()
        };
        // The first row goes on top, since it shows where the curves start.
        for (_, row) in self.rows.iter().enumerate().rev().filter(|row| is_dotted(row.0)) {
            for pixel in
                marks[row.marks.clone()].iter().filter_map(|mark| panel.pixel(mark.position))
            {
                surface.circle(pixel, 3.5 * panel.frame.unit, Paint::Fill(self.colour(row), 1.0));
            }
        }
    }
}

fn median_modulus(panel: &Panel, marks: &[Mark]) -> f64 {
    let mut sizes: Vec<f64> = marks.iter().map(|mark| mark.position.decades).collect();
    sizes.sort_by(f64::total_cmp);
    sizes.get(sizes.len() / 2).map_or(0.0, |&decades| panel.view.length(decades))
}

/// Roots leave and join the real axis at a right angle, so such a step goes around this point.
fn corner(start: Complex64, end: Complex64) -> Option<Complex64> {
    // The polar form of a mark leaves a negative root this far from the axis.
    let is_real = |z: Complex64| z.im.abs() <= 4.0 * f64::EPSILON * z.re.abs();
    (is_real(start) != is_real(end)).then(|| if is_real(start) { end.re } else { start.re }.into())
}

/// Pairs the roots of two rows, the nearest first, until one row has none left.
fn nearest_pairs(before: &[Branch], after: &[Branch]) -> Vec<(usize, usize)> {
    let distance =
        |&(start, end): &(usize, usize)| (before[start].root - after[end].root).norm_sqr();
    let mut pairs: Vec<_> =
        (0..before.len()).flat_map(|start| (0..after.len()).map(move |end| (start, end))).collect();
    pairs.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    let (mut is_left, mut is_reached) = (vec![false; before.len()], vec![false; after.len()]);
    pairs.retain(|&(start, end)| {
        let is_free = !is_left[start] && !is_reached[end];
        is_left[start] |= is_free;
        is_reached[end] |= is_free;
        is_free
    });
    pairs
}

/// The part of a segment that lies in the frame.
fn clipped([from, to]: [Pixel; 2], frame: &PlotArea) -> Option<[Pixel; 2]> {
    let (mut first, mut last) = (0.0f64, 1.0f64);
    for (start, end, range) in [(from.0, to.0, &frame.columns), (from.1, to.1, &frame.rows)] {
        if !(end - start).is_finite() || (start == end && !range.contains(&start)) {
            return None;
        } else if start != end {
            let [a, b] = [range.start, range.end].map(|edge| (edge - start) / (end - start));
            (first, last) = (first.max(a.min(b)), last.min(a.max(b)));
        }
    }
    let at = |share: f64| (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1));
    (first < last && from != to).then(|| [at(first), at(last)])
}
