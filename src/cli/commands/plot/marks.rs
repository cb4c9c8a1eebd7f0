//! The roots as dots, discs and rings, and the legend that names them.

use std::collections::{BTreeMap, HashSet};

use crate::Side;
use crate::ball::Disc;
use plotters::style::{BLACK, RGBColor};

use super::curves::Panel;
use super::frame::LABEL;
use super::surface::{Anchor, Colour, Paint, Pixel, Surface};
use super::view::{Position, decades};

pub const ROOT: Colour = RGBColor(0, 90, 160);
const MULTIPLE: Colour = RGBColor(0, 135, 90);
const CLUSTER: Colour = RGBColor(213, 94, 0);

/// The sides in the order of drawing, so that the alarming ones lie on top.
pub const SIDES: [(Side, &str, Colour); 4] = [
    (Side::Inside, "inside", ROOT),
    (Side::Outside, "outside", RGBColor(200, 30, 45)),
    (Side::Boundary, "on the boundary", RGBColor(0, 150, 100)),
    (Side::Unknown, "undecided", RGBColor(230, 150, 0)),
];

/// With more groups than this, the commonest count is named in the legend and not at each.
const MOST_LABELS: usize = 24;

/// A disc is drawn as a disc from this radius on, in units.
const LEAST_DISC: f64 = 3.0;

/// More discs than this would be a tangle of lines, so they are drawn as one pale area.
const MOST_OUTLINES: usize = 200;

/// What a root stands for, which decides its mark: a dot, a circle for a zero, or a cross for a pole.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Root,
    Eigenvalue,
    Zero,
    Pole,
}

/// One disc of an answer.
#[derive(Clone, Copy)]
pub struct Mark {
    pub position: Position,
    /// log₁₀ of the radius.
    pub radius: f64,
    pub count: u32,
    /// Whether the roots may differ.
    pub is_cluster: bool,
    /// `None` if there is no region.
    pub side: Option<Side>,
    pub kind: Kind,
}

impl Mark {
    pub fn new(disc: &Disc, count: usize, is_cluster: bool, side: Option<Side>) -> Self {
        let (position, radius) = ((&disc.centre).into(), decades(disc.radius));
        Self { position, radius, count: count as u32, is_cluster, side, kind: Kind::Root }
    }

    /// About log₁₀ of the largest modulus in the disc.
    pub fn reach(&self) -> f64 {
        self.position.decades.max(self.radius)
    }

    /// Its place in [`SIDES`].
    pub fn layer(&self) -> usize {
        SIDES.iter().position(|side| Some(side.0) == self.side).unwrap_or(0)
    }

    fn colour(&self) -> Colour {
        match self.side {
            None if self.is_cluster => CLUSTER,
            None if self.count > 1 => MULTIPLE,
            _ => SIDES[self.layer()].2,
        }
    }
}

/// `colour` thinned with white to this `share`.
pub fn tint(RGBColor(red, green, blue): Colour, share: f64) -> Colour {
    let [red, green, blue] = [red, green, blue].map(|c| 255 - (f64::from(255 - c) * share) as u8);
    RGBColor(red, green, blue)
}

#[derive(Clone, Copy)]
pub enum Symbol {
    Dot(Colour),
    Ring(Colour),
    Circle(Colour),
    Cross(Colour),
    Outline,
}

/// What the `marks` are, for a title.
pub fn subject(marks: &[Mark]) -> &'static str {
    let has = |kind| marks.iter().any(|mark| mark.kind == kind);
    match (has(Kind::Zero), has(Kind::Pole)) {
        (true, true) => "Zeros and poles",
        (true, false) => "Zeros",
        (false, true) => "Poles",
        _ if has(Kind::Eigenvalue) => "Eigenvalues",
        _ => "Roots",
    }
}

/// Draws a cross that reaches this far from its middle along each axis.
pub fn draw_cross(surface: &mut dyn Surface, (x, y): Pixel, reach: f64, colour: Colour) {
    for rise in [reach, -reach] {
        surface.path(
            &[(x - reach, y - rise), (x + reach, y + rise)],
            Paint::Stroke(colour, 0.4 * reach),
        );
    }
}

pub fn draw_ring(surface: &mut dyn Surface, middle: Pixel, radius: f64, colour: Colour) {
    surface.circle(middle, radius, Paint::Stroke(colour, 0.35 * radius));
}

/// The entries for the sides, with their counts, and for the kinds of group if those are `ringed`.
pub fn legend(marks: &[Mark], ringed: bool) -> Vec<(Symbol, String)> {
    let mut entries = Vec::new();
    let colour = if marks.iter().any(|mark| mark.side.is_some()) { BLACK } else { ROOT };
    for (kind, symbol, name) in [
        (Kind::Zero, Symbol::Circle(colour), "zeros"),
        (Kind::Pole, Symbol::Cross(colour), "poles"),
    ] {
        if ringed && marks.iter().any(|mark| mark.kind == kind) {
            entries.push((symbol, name.into()));
        }
    }
    for (side, name, colour) in SIDES {
        if let count @ 1.. = total(marks.iter().filter(|mark| mark.side == Some(side))) {
            entries.push((Symbol::Dot(colour), format!("{count} {name}")));
        }
    }
    for (is_cluster, name) in [(false, "multiple root"), (true, "cluster")] {
        let mut groups = groups(marks, is_cluster).filter(|_| ringed).peekable();
        let Some(first) = groups.peek() else { continue };
        let colour = if first.side.is_some() { BLACK } else { first.colour() };
        let name = match unlabelled_count(marks, is_cluster) {
            Some(count) if groups.all(|mark| mark.count == count) => format!("{name} ×{count}"),
            Some(count) => format!("{name}, ×{count} unless labelled"),
            None => name.into(),
        };
        entries.push((Symbol::Ring(colour), name));
    }
    entries
}

pub fn total<'a>(marks: impl IntoIterator<Item = &'a Mark>) -> usize {
    marks.into_iter().map(|mark| mark.count as usize).sum()
}

fn groups(marks: &[Mark], is_cluster: bool) -> impl Iterator<Item = &Mark> {
    marks.iter().filter(move |mark| mark.count > 1 && mark.is_cluster == is_cluster)
}

fn unlabelled_count(marks: &[Mark], is_cluster: bool) -> Option<u32> {
    groups(marks, is_cluster).nth(MOST_LABELS)?;
    let mut tally = BTreeMap::new();
    groups(marks, is_cluster).for_each(|mark| *tally.entry(mark.count).or_insert(0) += 1);
    tally.into_iter().max_by_key(|entry| entry.1).map(|entry| entry.0)
}

pub fn cell((x, y): Pixel, side: f64) -> (i32, i32) {
    ((y / side).floor() as i32, (x / side).floor() as i32)
}

/// The largest of `radii` at which most of the `pixels` have room, or else the last.
fn roomy_radius(pixels: &[Pixel], radii: [f64; 4]) -> f64 {
    let cells = |side| pixels.iter().map(|&pixel| cell(pixel, side)).collect::<HashSet<_>>().len();
    let distinct = cells(0.5);
    radii.into_iter().find(|radius| 10 * cells(2.5 * radius) >= 9 * distinct).unwrap_or(radii[3])
}

impl Panel<'_> {
    /// Draws the discs that are wider than a dot, also where their centres are out of view.
    pub fn draw_discs(&self, surface: &mut dyn Surface, marks: &[Mark]) {
        let (unit, mut taken) = (self.frame.unit, HashSet::new());
        let is_fresh = |mark: &&Mark| {
            let radius = self.visible_radius(mark.position, mark.radius);
            let place = || cell(self.frame.pixel(self.view.project(mark.position)), 2.0 * unit);
            radius >= LEAST_DISC * unit
                && taken.insert((place(), (radius / unit) as i32, mark.layer()))
        };
        let mut wide: Vec<_> = marks.iter().filter(is_fresh).collect();
        wide.sort_by_key(|mark| mark.layer());
        for mark in &wide {
            let (centre, radius) =
                (self.view.in_plane(mark.position), self.view.length(mark.radius));
            let mut draw = |paint| self.draw_circle(surface, centre, radius, paint);
            if wide.len() <= MOST_OUTLINES {
                draw(Paint::Fill(mark.colour(), 0.18));
                draw(Paint::Stroke(mark.colour(), unit));
            } else {
                draw(Paint::Fill(tint(mark.colour(), 0.25), 1.0));
            }
        }
    }

    /// Draws a dot for each root and a ring for each group, as large as they can be and stay apart.
    pub fn draw_dots(&self, surface: &mut dyn Surface, marks: &[Mark]) {
        let unit = self.frame.unit;
        let mut shown: Vec<_> =
            marks.iter().filter_map(|mark| Some((mark, self.pixel(mark.position)?))).collect();
        shown.sort_by_key(|(mark, _)| (mark.layer(), mark.count > 1));
        let pixels = |least: u32| -> Vec<Pixel> {
            shown.iter().filter(|(mark, _)| mark.count >= least).map(|shown| shown.1).collect()
        };
        let largest = if shown.len() <= 100 { 4.0 } else { 2.5 };
        let dot = roomy_radius(&pixels(1), [largest, 2.5, 1.8, 1.3].map(|size| size * unit));
        let ring = roomy_radius(&pixels(2), [8.0, 5.5, 3.5, 2.4].map(|size| size * unit));
        let mut taken = HashSet::new();
        for &(mark, pixel) in &shown {
            if !taken.insert((cell(pixel, 0.5 * unit), mark.layer(), mark.count > 1, mark.kind)) {
                continue;
            }
            if mark.count > 1 {
                surface.circle(pixel, ring, Paint::Stroke(mark.colour(), (0.25 * ring).max(unit)));
            }
            if mark.kind == Kind::Pole {
                draw_cross(surface, pixel, 1.1 * dot, mark.colour());
            } else if mark.kind == Kind::Zero {
                draw_ring(surface, pixel, 1.1 * dot, mark.colour());
            } else if mark.count == 1 || ring >= 2.0 * dot {
                // A dot must not hide the small disc around it.
                let disc = self.visible_radius(mark.position, mark.radius);
                let radius = if disc >= LEAST_DISC * unit { dot.min(0.4 * disc) } else { dot };
                surface.circle(pixel, radius, Paint::Fill(mark.colour(), 1.0));
            }
        }

        let unlabelled = [false, true].map(|is_cluster| unlabelled_count(marks, is_cluster));
        let mut labelled: Vec<Pixel> = Vec::new();
        for &(mark, (x, y)) in shown.iter().filter(|(mark, _)| mark.count > 1) {
            let collides =
                |at: &Pixel| (at.0 - x).abs() < 28.0 * unit && (at.1 - y).abs() < 14.0 * unit;
            if unlabelled[usize::from(mark.is_cluster)] != Some(mark.count)
                && !labelled.iter().any(collides)
            {
                let (at, count) = ((x + ring, y - ring - 7.0 * unit), format!("×{}", mark.count));
                surface.text(&count, at, Anchor::Start, LABEL * unit, mark.colour());
                labelled.push((x, y));
            }
        }
    }
}
