//! Drawing a scene. The size of a picture is bounded by its pixels, whatever the number of roots.

use std::collections::{BTreeMap, HashSet};
use std::f64::consts::{PI, TAU};
use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use super::view::{Position, View};

pub const FONT: &str = "sans-serif";

/// The side of the square panel that holds the roots; the Newton polygon gets a second one.
pub const SIDE: u32 = 720;
const TITLE_HEIGHT: u32 = 60;

const ROOT: RGBColor = RGBColor(0, 90, 160);
const MULTIPLE: RGBColor = RGBColor(0, 135, 90);
const CLUSTER: RGBColor = RGBColor(213, 94, 0);
const BORDER: RGBColor = RGBColor(225, 185, 120);
const GRID: RGBColor = RGBColor(232, 232, 232);

/// More roots than this are shown as a density.
pub const MOST_DOTS: usize = 6000;
const MOST_LABELS: usize = 60;

/// Lines closer together than this many pixels are left out.
const LEAST_GAP: f64 = 6.0;

type Drawn<D> = Result<(), DrawingAreaErrorKind<<D as DrawingBackend>::ErrorType>>;
type Chart<'a, D> = ChartContext<'a, D, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

/// A disc that holds several roots.
pub struct Group {
    pub position: Position,
    pub count: usize,
    /// Whether the roots may differ.
    pub is_cluster: bool,
}

pub struct Ring {
    /// log₁₀ of the inner and the outer radius.
    pub decades: Range<f64>,
    pub sectors: usize,
}

pub struct Sectors {
    /// The corners of the Newton polygon, as (k, log₁₀ |fₖ|).
    pub polygon: Vec<(f64, f64)>,
    pub rings: Vec<Ring>,
}

pub struct Scene {
    pub title: String,
    pub subtitle: String,
    pub view: View,
    pub roots: Vec<Position>,
    pub groups: Vec<Group>,
    pub sectors: Option<Sectors>,
}

impl Scene {
    pub fn size(&self) -> (u32, u32) {
        (if self.sectors.is_some() { 2 * SIDE } else { SIDE }, SIDE + TITLE_HEIGHT)
    }

    pub fn draw<D: DrawingBackend>(&self, backend: D) -> Drawn<D> {
        let page = backend.into_drawing_area();
        page.fill(&WHITE)?;
        let (head, body) = page.split_vertically(TITLE_HEIGHT);
        head.draw_text(&self.title, &(FONT, 22).into_text_style(&head), (20, 14))?;
        head.draw_text(&self.subtitle, &(FONT, 15).into_text_style(&head), (20, 42))?;
        let (left, right) = body.split_horizontally(SIDE);
        let mut chart = axes(&left, self.view.x.clone(), self.view.y.clone(), self.view.labels())?;
        let points = self.roots.iter().map(|&root| self.view.project(root));
        let pixels: Vec<_> = points
            .filter(|&point| self.view.shows(point))
            .map(|point| chart.backend_coord(&point))
            .collect();
        // Rings go over a density, which would hide them, and under dots.
        let is_crowd = self.roots.len() > MOST_DOTS;
        if is_crowd {
            draw_density(&page, &pixels)?;
        }
        if let Some(sectors) = &self.sectors {
            self.draw_rings(&mut chart, &sectors.rings)?;
            draw_polygon(&right, &sectors.polygon)?;
        }
        if !is_crowd {
            draw_dots(&page, &pixels)?;
        }
        self.draw_groups(&mut chart)?;
        page.present()
    }

    fn draw_groups<'a, D: DrawingBackend + 'a>(&self, chart: &mut Chart<'a, D>) -> Drawn<D> {
        for (is_cluster, colour, name) in
            [(false, MULTIPLE, "multiple root"), (true, CLUSTER, "cluster")]
        {
            let mut taken = HashSet::new();
            let groups: Vec<_> =
                (self.groups.iter().filter(|group| group.is_cluster == is_cluster))
                    .map(|group| (self.view.project(group.position), group.count))
                    .filter(|(point, _)| {
                        self.view.shows(*point)
                            && taken.insert(cell(chart.backend_coord(point), 10))
                    })
                    .collect();
            if groups.is_empty() {
                continue;
            }
            let mark = move |place| Circle::new(place, 8, colour.stroke_width(2));
            let label = |count: usize| {
                if groups.len() <= MOST_LABELS { format!("×{count}") } else { String::new() }
            };
            let marks = groups.iter().map(|&(point, count)| {
                EmptyElement::at(point)
                    + mark((0, 0))
                    + Text::new(label(count), (9, -22), (FONT, 16).into_font().color(&colour))
            });
            chart.draw_series(marks)?.label(name).legend(move |(x, y)| mark((x + 10, y)));
        }
        if self.groups.is_empty() {
            return Ok(());
        }
        let mut legend = chart.configure_series_labels();
        legend
            .position(SeriesLabelPosition::UpperRight)
            .label_font((FONT, 15))
            .background_style(WHITE.mix(0.8))
            .border_style(GRID)
            .draw()
    }

    /// Draws the borders that lie far enough apart to be seen. Sector k is centred on angle 2πk / K.
    fn draw_rings<D: DrawingBackend>(&self, chart: &mut Chart<D>, rings: &[Ring]) -> Drawn<D> {
        const ARC_STEPS: u32 = 180;
        let point = |decades, angle| self.view.project(Position { decades, angle });
        let pixels = |a: (f64, f64), b: (f64, f64)| {
            let share =
                |difference: f64, range: &Range<f64>| difference / (range.end - range.start);
            f64::from(SIDE) * share(a.0 - b.0, &self.view.x).hypot(share(a.1 - b.1, &self.view.y))
        };
        let mut lines: Vec<Vec<_>> = Vec::new();
        let mut drawn = None;
        for Ring { decades: Range { start, end }, sectors } in rings {
            for &edge in [start, end] {
                if drawn.is_none_or(|last| pixels(point(last, 0.0), point(edge, 0.0)) >= LEAST_GAP)
                {
                    lines.push(
                        (0..=ARC_STEPS)
                            .map(|step| {
                                point(edge, TAU * f64::from(step) / f64::from(ARC_STEPS) - PI)
                            })
                            .collect(),
                    );
                    drawn = Some(edge);
                }
            }
            let width = TAU / *sectors as f64;
            let gaps = [point(*start, 0.0), point(*end, width)]
                .map(|corner| pixels(corner, point(*end, 0.0)));
            if *sectors > 1
                && gaps.iter().all(|&gap| gap >= LEAST_GAP)
                && (*sectors as u32) < 8 * SIDE
            {
                let angles = (0..*sectors).map(|k| (k as f64 + 0.5) * width - PI);
                lines.extend(angles.map(|angle| {
                    (0..=4)
                        .map(|step| point(start + (end - start) * f64::from(step) / 4.0, angle))
                        .collect()
                }));
            }
        }
        let visible = lines
            .iter()
            .flat_map(|line| line.split(|&point| !self.view.shows(point)))
            .filter(|part| part.len() > 1);
        chart.draw_series(visible.map(|part| PathElement::new(part, BORDER))).map(|_| ())
    }
}

fn cell((x, y): (i32, i32), side: i32) -> (i32, i32) {
    (y / side, x / side)
}

fn draw_dots<D: DrawingBackend>(page: &DrawingArea<D, Shift>, pixels: &[(i32, i32)]) -> Drawn<D> {
    let radius = match pixels.len() {
        ..=100 => 4,
        101..=1500 => 2,
        _ => 1,
    };
    let mut taken = HashSet::new();
    let mut fresh = pixels.iter().filter(|&pixel| taken.insert(pixel));
    fresh.try_for_each(|&pixel| page.draw(&Circle::new(pixel, radius, ROOT.filled())))
}

/// Shades small squares by how many roots each holds; equal neighbours become one rectangle.
fn draw_density<D: DrawingBackend>(
    page: &DrawingArea<D, Shift>,
    pixels: &[(i32, i32)],
) -> Drawn<D> {
    const CELL: i32 = 3;
    const SHADES: [f64; 4] = [0.45, 0.65, 0.85, 1.0];
    let mut counts = BTreeMap::new();
    pixels.iter().for_each(|&pixel| *counts.entry(cell(pixel, CELL)).or_insert(0usize) += 1);
    let shades: Vec<_> = counts
        .into_iter()
        .map(|(cell, count)| (cell, (count.ilog(8) as usize).min(SHADES.len() - 1)))
        .collect();
    shades
        .chunk_by(|((row, column), shade), next| *next == ((*row, column + 1), *shade))
        .try_for_each(|run| {
            let ((row, column), shade) = run[0];
            let corners = [
                (column * CELL, row * CELL),
                ((column + run.len() as i32) * CELL, (row + 1) * CELL),
            ];
            let tint = |channel: u8| 255 - (f64::from(255 - channel) * SHADES[shade]) as u8;
            page.draw(&Rectangle::new(
                corners,
                RGBColor(tint(ROOT.0), tint(ROOT.1), tint(ROOT.2)).filled(),
            ))
        })
}

fn draw_polygon<D: DrawingBackend>(
    area: &DrawingArea<D, Shift>,
    corners: &[(f64, f64)],
) -> Drawn<D> {
    const MOST_CORNERS: usize = 400;
    let range = |coordinate: fn(&(f64, f64)) -> f64| {
        let (low, high) = corners
            .iter()
            .map(coordinate)
            .fold((f64::MAX, f64::MIN), |(low, high), x| (low.min(x), high.max(x)));
        let margin = (0.05 * (high - low)).max(0.05);
        if corners.is_empty() { 0.0..1.0 } else { low - margin..high + margin }
    };
    let labels = ["power k".into(), "Newton polygon of log10 |coefficient k|".into()];
    let mut chart = axes(area, range(|corner| corner.0), range(|corner| corner.1), labels)?;
    let shown: Vec<_> = corners
        .iter()
        .step_by(corners.len() / MOST_CORNERS + 1)
        .chain(corners.last())
        .copied()
        .collect();
    chart.draw_series([PathElement::new(shown.clone(), ROOT.stroke_width(2))])?;
    let dots = shown.iter().filter(|_| corners.len() < MOST_CORNERS);
    chart.draw_series(dots.map(|&corner| Circle::new(corner, 3, ROOT.filled()))).map(|_| ())
}

fn axes<D: DrawingBackend>(
    area: &DrawingArea<D, Shift>,
    x: Range<f64>,
    y: Range<f64>,
    [x_label, y_label]: [String; 2],
) -> Result<Chart<'_, D>, DrawingAreaErrorKind<D::ErrorType>> {
    let mut chart = ChartBuilder::on(area)
        .margin(16)
        .x_label_area_size(56)
        .y_label_area_size(80)
        .margin_bottom(16)
        .margin_top(40)
        .build_cartesian_2d(x, y)?;
    // Twelve places hide the rounding in a tick such as 0.1 + 0.2.
    let tick = |value: &f64| match (value * 1e12).round() / 1e12 + 0.0 {
        large if large.abs() >= 1e5 => format!("{:e}", (large * 1e6).round() / 1e6),
        small => small.to_string(),
    };
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(GRID)
        .x_labels(8)
        .y_labels(8)
        .x_label_formatter(&tick)
        .y_label_formatter(&tick)
        .label_style((FONT, 15))
        .x_desc(x_label)
        .y_desc(y_label)
        .draw()?;
    Ok(chart)
}
