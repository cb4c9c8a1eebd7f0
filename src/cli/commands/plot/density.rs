//! Too many roots for dots, as shaded cells with a scale.

use super::curves::Panel;
use super::frame::{PlotArea, length};
use super::marks::{Mark, SIDES, tint};
use super::scale::{Ramp, Scale};
use super::surface::{Colour, Surface};

/// More roots than this are shown as a density.
pub const MOST_DOTS: usize = 6000;

const SHADES: usize = 16;

/// From few roots to many, where no region gives them colours.
const RAMP: Ramp = Ramp(&[[120., 200., 190.], [40., 140., 190.], [30., 60., 150.], [20., 5., 50.]]);

/// The roots in each small square of a frame.
pub struct Density {
    /// Row by row: the number of roots, and the highest of their layers.
    cells: Vec<(u32, u8)>,
    columns: usize,
    side: f64,
    /// The count of the darkest shade. A few cells may have more.
    most: u32,
    has_sides: bool,
}

impl Density {
    /// Roots that fill an area get the finest cells; those on curves get cells that can be seen.
    pub fn new(panel: &Panel, marks: &[Mark]) -> Self {
        let finest = panel.frame.unit.floor().max(1.0);
        let fine = Self::with_side(panel, marks, finest);
        let filled = fine.cells.iter().filter(|cell| cell.0 > 1).count();
        if 20 * filled >= fine.cells.len() {
            fine
        } else {
            Self::with_side(panel, marks, 2.0 * finest)
        }
    }

    fn with_side(panel: &Panel, marks: &[Mark], side: f64) -> Self {
        let PlotArea { columns: across, rows: down, .. } = panel.frame;
        let [columns, rows] = [across, down].map(|range| (length(range) / side) as usize + 1);
        let mut cells = vec![(0u32, 0); columns * rows];
        for mark in marks {
            let Some((x, y)) = panel.pixel(mark.position) else { continue };
            // The offset keeps the real axis, which is often the middle, off the edge of a cell.
            let index =
                |offset: f64, count: usize| ((offset / side + 0.25) as usize).min(count - 1);
            let cell = &mut cells
                [index(y - down.start, rows) * columns + index(x - across.start, columns)];
            *cell = (cell.0.saturating_add(mark.count), cell.1.max(mark.layer() as u8));
        }
        let mut counts: Vec<u32> =
            cells.iter().map(|cell| cell.0).filter(|&count| count > 0).collect();
        counts.sort_unstable();
        let most =
            counts.get(counts.len() - counts.len().div_ceil(100)).map_or(2, |&most| most.max(2));
        let has_sides = marks.first().is_some_and(|mark| mark.side.is_some());
        Self { cells, columns, side, most, has_sides }
    }

    /// How far up the scale a count lies, from 0 to 1.
    fn height(&self, count: u32) -> f64 {
        f64::from(count.min(self.most)).ln() / f64::from(self.most).ln()
    }

    fn colour(&self, hue: Colour, shade: usize) -> Colour {
        let height = shade as f64 / (SHADES - 1) as f64;
        if self.has_sides { tint(hue, 0.45 + 0.55 * height) } else { RAMP.at(height) }
    }

    /// Equal neighbours in a row become one rectangle.
    pub fn draw(&self, surface: &mut dyn Surface, frame: &PlotArea) {
        let paint = |&(count, layer): &(u32, u8)| {
            let shade = || (self.height(count) * (SHADES - 1) as f64).round() as usize;
            (count > 0).then(|| usize::from(layer) * SHADES + shade())
        };
        let corner = |column: usize, row: usize| {
            (
                frame.columns.start + column as f64 * self.side,
                frame.rows.start + row as f64 * self.side,
            )
        };
        let mut by_paint = vec![Vec::new(); SIDES.len() * SHADES];
        for (row, cells) in self.cells.chunks(self.columns).enumerate() {
            let mut column = 0;
            for run in cells.iter().map(paint).collect::<Vec<_>>().chunk_by(PartialEq::eq) {
                if let Some(paint) = run[0] {
                    by_paint[paint]
                        .push([corner(column, row), corner(column + run.len(), row + 1)]);
                }
                column += run.len();
            }
        }
        for (paint, rectangles) in by_paint.iter().enumerate() {
            surface.rectangles(rectangles, self.colour(SIDES[paint / SHADES].2, paint % SHADES));
        }
    }

    /// Counts rise logarithmically on it, and each side that the picture shows has a stripe.
    pub fn scale(&self, frame: &PlotArea) -> Scale {
        let is_shown = |layer: &usize| {
            self.cells.iter().any(|cell| cell.0 > 0 && usize::from(cell.1) == *layer)
        };
        let stripe =
            |layer: usize| (0..SHADES).map(|shade| self.colour(SIDES[layer].2, shade)).collect();
        let round = (0..9).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u32.pow(power)));
        let tick = |count: u32| {
            let exceeded = count == self.most && self.cells.iter().any(|cell| cell.0 > count);
            (self.height(count), format!("{}{count}", if exceeded { "≥" } else { "" }))
        };
        let [across, up] =
            frame.pixels_per_length().map(|pixels| format!("{:.1e}", self.side / pixels));
        Scale {
            stripes: (0..SIDES.len()).filter(is_shown).map(stripe).collect(),
            ticks: round.filter(|&count| count < self.most).chain([self.most]).map(tick).collect(),
            name: format!("density: roots in a cell of {across} × {up}"),
        }
    }
}
