//! The Newton polygon, and the rings and sectors that follow from it.

use std::f64::consts::{LOG10_2, PI, TAU};
use std::ops::Range;

use crate::Outline;
use plotters::style::RGBColor;

use super::curves::Panel;
use super::frame::PlotArea;
use super::marks::ROOT;
use super::surface::{Colour, Paint, Surface};
use super::view::Position;

const BORDER: Colour = RGBColor(225, 185, 120);

/// Lines closer together than this many units are left out.
const LEAST_GAP: f64 = 6.0;

/// More sectors than this in a ring cannot be that far apart in any picture.
const MOST_SECTORS: usize = 6000;

/// Draws the borders that lie far enough apart to be seen. Sector k is centred on angle 2πk / K.
pub fn draw_rings(surface: &mut dyn Surface, Panel { view, frame }: &Panel, outline: &Outline) {
    const ARC_STEPS: u32 = 180;
    let point = |decades, angle| view.project(Position { decades, angle });
    let are_apart = |a, b| {
        let (a, b) = (frame.pixel(a), frame.pixel(b));
        (a.0 - b.0).hypot(a.1 - b.1) >= LEAST_GAP * frame.unit
    };
    let mut lines: Vec<Vec<_>> = Vec::new();
    let mut drawn = None;
    for ring in &outline.rings {
        let [start, end] = [ring.log2_radii.start, ring.log2_radii.end].map(|size| size * LOG10_2);
        for edge in [start, end] {
            if drawn.is_none_or(|last| are_apart(point(last, 0.0), point(edge, 0.0))) {
                let angle = |step| TAU * f64::from(step) / f64::from(ARC_STEPS) - PI;
                lines.push((0..=ARC_STEPS).map(|step| point(edge, angle(step))).collect());
                drawn = Some(edge);
            }
        }
        let width = TAU / ring.sectors as f64;
        let corners = [point(start, 0.0), point(end, width)];
        if (2..MOST_SECTORS).contains(&ring.sectors)
            && corners.into_iter().all(|corner| are_apart(corner, point(end, 0.0)))
        {
            let spoke = |k: usize| {
                let at = |step| start + (end - start) * f64::from(step) / 4.0;
                (0..=4).map(|step| point(at(step), (k as f64 + 0.5) * width - PI)).collect()
            };
            lines.extend((0..ring.sectors).map(spoke));
        }
    }
    let parts = lines.iter().flat_map(|line| line.split(|&point| !view.shows(point)));
    for part in parts.filter(|part| part.len() > 1) {
        let pixels: Vec<_> = part.iter().map(|&point| frame.pixel(point)).collect();
        surface.path(&pixels, Paint::Stroke(BORDER, frame.unit));
    }
}

/// Draws the corners (k, log₁₀ |fₖ|) in these `columns`, level with the frame of the roots.
pub fn draw_polygon(
    surface: &mut dyn Surface,
    beside: &PlotArea,
    columns: Range<f64>,
    outline: &Outline,
) {
    const MOST_CORNERS: usize = 400;
    let corners: Vec<_> =
        outline.polygon.iter().map(|&(power, height)| (power as f64, height * LOG10_2)).collect();
    let range = |coordinate: fn(&(f64, f64)) -> f64| {
        let ends = corners.iter().map(coordinate).map(|x| (x, x));
        let (low, high) = ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 1.0));
        let margin = (0.05 * (high - low)).max(0.05);
        low - margin..high + margin
    };
    let (x, y) = (range(|corner| corner.0), range(|corner| corner.1));
    let frame = PlotArea { x, y, columns, rows: beside.rows.clone(), unit: beside.unit };
    frame.draw_grid(surface);
    let shown = corners.iter().step_by(corners.len() / MOST_CORNERS + 1).chain(corners.last());
    let pixels: Vec<_> = shown.map(|&corner| frame.pixel(corner)).collect();
    surface.path(&pixels, Paint::Stroke(ROOT, 2.0 * frame.unit));
    for &pixel in pixels.iter().filter(|_| corners.len() < MOST_CORNERS) {
        surface.circle(pixel, 3.0 * frame.unit, Paint::Fill(ROOT, 1.0));
    }
    frame.draw_axes(surface, ["power k", "Newton polygon of log10 |coefficient k|"]);
}
