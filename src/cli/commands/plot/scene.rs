//! The layout of a picture. The size of its file is bounded by its pixels, whatever the number of roots.

use crate::{Border, Outline};
use plotters::style::BLACK;

use super::curves::{OUTLINE, Panel};
use super::density::{Density, MOST_DOTS};
use super::frame::{LABEL, PlotArea, length};
use super::marks::{self, Mark, Symbol};
use super::scale::SCALE_WIDTH;
use super::sectors;
use super::surface::{Anchor, Paint, Pixel, Surface, text_width};
use super::sweep::Sweep;
use super::view::View;

/// The picture of the roots, in units; the Newton polygon gets a second one.
const WIDTH: f64 = 720.0;
const HEIGHT: f64 = 780.0;

const TITLE: f64 = 22.0;
const LINE: f64 = 22.0;
const MARGIN: f64 = 20.0;
const BELOW_FRAME: f64 = 60.0;

/// Text stays legible in a small picture, and takes more of it.
const LEAST_UNIT: f64 = 0.7;

pub struct Scene {
    pub title: String,
    /// What the line under the title says, before the number of roots out of view.
    pub notes: Vec<String>,
    pub variable: String,
    pub view: View,
    pub marks: Vec<Mark>,
    /// The name of the region, and its borders.
    pub region: Option<(String, Vec<Border>)>,
    pub outline: Option<Outline>,
    pub sweep: Option<Sweep>,
}

/// Where everything goes in a picture of some size.
struct Layout {
    view: View,
    frame: PlotArea,
    /// The width of the part with the roots.
    width: f64,
    notes_at: Pixel,
    legend: Vec<(Symbol, String, Pixel)>,
}

impl Scene {
    fn panels(&self) -> f64 {
        if self.outline.is_some() { 2.0 } else { 1.0 }
    }

    fn is_crowd(&self) -> bool {
        self.sweep.is_none() && self.marks.len() > MOST_DOTS
    }

    /// Whether roots are shown by colour, and not each by its own mark.
    fn has_scale(&self) -> bool {
        self.sweep.is_some() || self.is_crowd()
    }

    /// A given view gets the height at which circles are round, unless that is extreme.
    pub fn natural_size(&self) -> (u32, u32) {
        let width = self.panels() * WIDTH;
        let PlotArea { columns, rows, .. } = self.layout((width, HEIGHT), 1.0).frame;
        let aspect = self.view.natural_aspect().filter(|aspect| (0.4..=4.0).contains(aspect));
        let extra = aspect.map_or(0.0, |aspect| length(&columns) / aspect - length(&rows));
        (width as u32, (HEIGHT + extra).round() as u32)
    }

    /// The pixels in a unit, for a picture of this size.
    pub fn unit_for(&self, (width, height): (u32, u32)) -> f64 {
        let (width, height) = (f64::from(width) / self.panels(), f64::from(height));
        let by_area = (width * height / (WIDTH * HEIGHT)).sqrt().max(LEAST_UNIT);
        by_area.min(width.min(height) / (0.5 * WIDTH))
    }

    fn layout(&self, (width, height): Pixel, unit: f64) -> Layout {
        let width = width / self.panels();
        let mut top = if self.title.is_empty() { 8.0 } else { 40.0 } * unit;
        let notes_at = (MARGIN * unit, top + 0.5 * LINE * unit);
        if !self.notes.is_empty() || self.hidden(&self.view) > 0 {
            top += LINE * unit;
        }
        let region = self.region.iter().map(|region| (Symbol::Outline, region.0.clone()));
        let (mut legend, mut x) = (Vec::new(), f64::INFINITY);
        for (symbol, name) in region.chain(marks::legend(&self.marks, !self.has_scale())) {
            let needed = text_width(&name, LABEL * unit) + 42.0 * unit;
            if x + needed > width {
                (x, top) = (MARGIN * unit, top + LINE * unit);
            }
            legend.push((symbol, name, (x, top - 0.5 * LINE * unit)));
            x += needed;
        }

        let rows = (top + 12.0 * unit).round()..(height - BELOW_FRAME * unit).round();
        let right = width - (MARGIN + if self.has_scale() { SCALE_WIDTH } else { 6.0 }) * unit;
        let with_left = |left: f64| {
            let columns = left.min(0.6 * right).round()..right.round();
            let view = self.view.fitted(length(&columns) / length(&rows));
            let (x, y) = (view.x.clone(), view.y.clone());
            (view, PlotArea { x, y, columns, rows: rows.clone(), unit })
        };
        let (view, frame) = with_left(with_left(80.0 * unit).1.tick_width() + 50.0 * unit);
        Layout { view, frame, width, notes_at, legend }
    }

    fn hidden(&self, view: &View) -> usize {
        marks::total(self.marks.iter().filter(|mark| !view.shows(view.project(mark.position))))
    }

    pub fn draw(&self, surface: &mut dyn Surface, (width, height): (u32, u32), unit: f64) {
        let size = (width.into(), height.into());
        let layout = self.layout(size, unit);
        let Layout { view, frame, .. } = &layout;
        let panel = Panel { view, frame };
        frame.draw_grid(surface);
        panel.draw_discs(surface, &self.marks);
        // Lines go over a density, which would hide them, and under dots.
        let density = self.is_crowd().then(|| Density::new(&panel, &self.marks));
        density.iter().for_each(|density| density.draw(surface, frame));
        self.outline.iter().for_each(|outline| sectors::draw_rings(surface, &panel, outline));
        self.region.iter().for_each(|region| panel.draw_outline(surface, &region.1));
        frame.clear_margins(surface, size);
        frame.draw_axes(surface, view.labels(&self.variable).each_ref().map(String::as_str));
        match (&self.sweep, &density) {
            (Some(sweep), _) => {
                sweep.draw(surface, &panel, &self.marks);
                sweep.scale().draw(surface, frame);
            }
            (None, Some(density)) => density.scale(frame).draw(surface, frame),
            (None, None) => panel.draw_dots(surface, &self.marks),
        }
        if let Some(outline) = &self.outline {
            let columns = layout.width + 100.0 * unit..size.0 - MARGIN * unit;
            sectors::draw_polygon(surface, frame, columns, outline);
        }
        self.draw_heading(surface, &layout);
    }

    fn draw_heading(&self, surface: &mut dyn Surface, layout: &Layout) {
        let unit = layout.frame.unit;
        let mut notes = self.notes.clone();
        if let count @ 1.. = self.hidden(&layout.view) {
            notes.push(format!("{count} outside the picture"));
        }
        let title_at = (MARGIN * unit, 24.0 * unit);
        for (text, at, height) in
            [(&self.title, title_at, TITLE), (&notes.join(", "), layout.notes_at, LABEL)]
        {
            // A long line is set smaller, so that none of it is lost.
            let room = self.panels() * layout.width - 2.0 * MARGIN * unit;
            let height = (height * unit).min(room / text_width(text, 1.0));
            if !text.is_empty() {
                surface.text(text, at, Anchor::Start, height, BLACK);
            }
        }
        for (symbol, name, (x, y)) in &layout.legend {
            let (middle, across) = ((x + 8.0 * unit, *y), [(*x, *y), (x + 16.0 * unit, *y)]);
            match *symbol {
                Symbol::Dot(colour) => surface.circle(middle, 4.0 * unit, Paint::Fill(colour, 1.0)),
                Symbol::Ring(colour) => {
                    surface.circle(middle, 6.0 * unit, Paint::Stroke(colour, 1.5 * unit))
                }
                Symbol::Circle(colour) => marks::draw_ring(surface, middle, 4.4 * unit, colour),
                Symbol::Cross(colour) => marks::draw_cross(surface, middle, 4.4 * unit, colour),
                Symbol::Outline => surface.path(&across, Paint::Stroke(OUTLINE, 1.5 * unit)),
            }
            surface.text(name, (x + 22.0 * unit, *y), Anchor::Start, LABEL * unit, BLACK);
        }
    }
}
