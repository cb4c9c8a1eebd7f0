//! Squares of one size that touch each other.

use std::collections::BTreeSet;

use crate::ball::{Disc, Dyadic, Magnitude, Point};

/// The disc around a square has this radius, in sides: more than the half-diagonal √½.
const COVER: f64 = 0.75;

/// The squares from corner + (i, j)·2^exponent to corner + (i + 1, j + 1)·2^exponent.
pub(super) struct Component {
    corner: Point,
    exponent: i64,
    /// Each coordinate starts at 0.
    cells: Vec<[i64; 2]>,
    /// The precision that evaluation has needed here.
    pub(super) bits: u32,
}

impl Component {
    /// One square that holds `disc`, with its centre off the centre of the disc. Roots on the axes
    /// would otherwise lie on the sides of all squares.
    pub(super) fn around(disc: &Disc, bits: u32) -> Self {
        // The side is above 2.5 radii, and the centre of the disc lies at 0.44 to 0.47 of it.
        let exponent = disc.radius.times_up(2.5).parts().1 + 1;
        let back = |share: i64| Dyadic::from_i64(-share, exponent - 10);
        let corner = disc.centre.moved(&Point { re: back(453), im: back(475) }, exponent - 10);
        Self { corner, exponent, cells: vec![[0, 0]], bits }
    }

    /// The point at `steps` half-sides from the corner.
    fn point(&self, steps: [i64; 2]) -> Point {
        let [x, y] = steps.map(|steps| Dyadic::from_i64(steps, self.exponent - 1));
        Point { re: self.corner.re.add_exact(&x), im: self.corner.im.add_exact(&y) }
    }

    /// A disc that holds all the squares.
    pub(super) fn disc(&self) -> Disc {
        let size =
            [0, 1].map(|axis| self.cells.iter().map(|cell| cell[axis] + 1).fold(1, i64::max));
        let [width, height] = size.map(|cells| Magnitude::from_f64(cells as f64));
        Disc {
            centre: self.point(size),
            radius: width.hypot_up(height).mul_pow2(self.exponent - 1),
        }
    }

    /// For each square, a disc that holds it.
    pub(super) fn discs(&self) -> Vec<Disc> {
        let radius = Magnitude::from_f64(COVER).mul_pow2(self.exponent);
        let disc = |cell: &[i64; 2]| Disc { centre: self.point(cell.map(|k| 2 * k + 1)), radius };
        self.cells.iter().map(disc).collect()
    }

    pub(super) fn quartered(self) -> Self {
        let quarters = |&[i, j]: &[i64; 2]| [0, 1, 2, 3].map(|k| [2 * i + k % 2, 2 * j + k / 2]);
        let cells = self.cells.iter().flat_map(quarters).collect();
        Self { exponent: self.exponent - 1, cells, ..self }
    }

    /// Drops each square for which `kept` is false.
    pub(super) fn retain(&mut self, kept: impl IntoIterator<Item = bool>) {
        let cells = self.cells.iter().zip(kept).filter(|(_, kept)| *kept);
        self.cells = cells.map(|(&cell, _)| cell).collect();
    }

    /// The groups of squares that still touch.
    pub(super) fn pieces(&self) -> Vec<Self> {
        let mut rest: BTreeSet<[i64; 2]> = self.cells.iter().copied().collect();
        let mut pieces = Vec::new();
        while let Some(seed) = rest.pop_first() {
            let (mut cells, mut visited) = (vec![seed], 0);
            while let Some(&[i, j]) = cells.get(visited) {
                let around = (0..9).map(|k| [i + k % 3 - 1, j + k / 3 - 1]);
                cells.extend(around.filter(|cell| rest.remove(cell)));
                visited += 1;
            }
            let low =
                [0, 1].map(|axis| cells.iter().map(|cell| cell[axis]).fold(i64::MAX, i64::min));
            cells.iter_mut().for_each(|cell| *cell = [cell[0] - low[0], cell[1] - low[1]]);
            pieces.push(Self { corner: self.point(low.map(|k| 2 * k)), cells, ..*self });
        }
        pieces
    }
}
