//! Finds how near to a singular point, or how far out, one term dominates, and makes cells of the rest.

use super::cells::{Step, Task};
use super::{Search, landmarks};
use crate::ball::Magnitude;
use crate::certify::zeros::{Cell, Stretch, Whole};
use crate::region::Edge;
use crate::runtime::shortfall::Shortfall;

/// On the line, dominance is looked for up to 2 to this power of octaves away.
const MAX_DOUBLINGS: u32 = 17;

/// In the plane, it is looked for up to 2 to this power.
const MAX_PLANE_LEVEL: i64 = 64;

/// Where nothing dominates far out, the zeros up to 2 to this power are still found.
const WINDOW_LEVEL: i64 = 6;

/// A stretch with more octaves than this that may hold zeros is given up.
const MAX_OCTAVES: usize = 1 << 10;

/// About the work of one germ, in cells.
const GERM_WORK: f64 = 50.0;

impl Search<'_> {
    /// The cells with which the search of the region begins.
    pub(super) fn start(&self, whole: Whole) -> Step {
        let (cover, mut step) = (self.cover, Step::default());
        let level_of = |size: Magnitude| size.parts().1 + 1;
        let edges = self.region.edges().iter().map(Edge::offset);
        let near = edges.filter(|size| size.is_finite()).map(level_of).fold(0, i64::max);
        let window = WINDOW_LEVEL.max(near + 1);
        let level = match self.region.moduli()[1] {
            size if size.is_finite() => level_of(size),
            _ if cover.is_line() => near,
            _ => (0..MAX_PLANE_LEVEL.max(window))
                .find(|&level| cover.is_empty_beyond(self.factor, level))
                .unwrap_or(window),
        };
        let (cell, beyond) = cover.open(whole, level);
        step.tasks.push(Task::new(cell, 0, i64::MAX));
        for stretch in beyond.into_iter().filter_map(|stretch| cover.exclude_stretch(stretch)) {
            let is_cleared = cover.is_line() && {
                let end = self.dominance(&stretch).unwrap_or(window);
                let [near, far] = cover.cut(stretch, end);
                self.octaves(near, i64::MAX, &mut step) && cover.exclude_stretch(far).is_none()
            };
            step.failures.extend((!is_cleared).then_some((Shortfall::Unbounded, None)));
        }
        step
    }

    /// An exponent from which on `stretch` holds no zero, towards its end at 0 or at infinity.
    fn dominance(&self, stretch: &Stretch) -> Option<i64> {
        let doublings = if self.cover.is_line() { 0..MAX_DOUBLINGS + 1 } else { 0..0 };
        let mut offsets = std::iter::once(0).chain(doublings.map(|count| 1 << count));
        offsets.find_map(|offset: i64| {
            let (end, ends) = match stretch.ends() {
                [Some(near), None] => (near + offset, [Some(near + offset), None]),
                [None, Some(far)] => (far - offset, [None, Some(far - offset)]),
                _ => return None,
            };
            self.cover.is_empty(stretch, ends).then_some(end)
        })
    }

    /// Makes cells of the octaves of `stretch` that may hold zeros, unless they are too many.
    fn octaves(&self, stretch: Stretch, puncture_below: i64, step: &mut Step) -> bool {
        let (mut open, mut count) = (vec![stretch], 0);
        while let Some(stretch) = open.pop() {
            step.work += GERM_WORK;
            let Some(stretch) = self.cover.exclude_stretch(stretch) else { continue };
            match stretch.ends() {
                [Some(near), Some(far)] if far > near + 1 => {
                    open.extend(self.cover.cut(stretch, near.midpoint(far)).into_iter().rev());
                }
                _ if count == MAX_OCTAVES => return false,
                _ => {
                    count += 1;
                    step.tasks.extend(
                        self.cover.octave(stretch).map(|cell| Task::new(cell, 0, puncture_below)),
                    );
                }
            }
        }
        true
    }

    /// Gives `cell` back unless it lies around an exact singular point, near which one term dominates.
    pub(super) fn puncture(&self, mut cell: Cell, step: &mut Step) -> Option<Cell> {
        let (cover, mut around) = (self.cover, cell.disc());
        around.radius = around.radius.times_up(1.5);
        let (level, place) = (cell.level(), cell.disc());
        step.work += GERM_WORK;
        let points = landmarks::within(&around, self.landmarks).into_iter();
        for point in points.filter(|point| cover.program(self.factor).is_singular_at(point)).take(2)
        {
            step.work += GERM_WORK * 8.0;
            let ends = cover
                .surroundings(&cell, &point)
                .iter()
                .map(|stretch| self.dominance(stretch))
                .collect();
            let Some::<Vec<i64>>(ends) = ends else { continue };
            let bits = self.needed_bits()
                + 64
                + ends.iter().map(|end| (level - end).max(0) as u32).max().unwrap_or(0);
            let (stretches, zero) = match cover.puncture(cell, &point, bits) {
                Ok(debts) => debts,
                Err(same) => {
                    cell = same;
                    continue;
                }
            };
            step.zeros.extend(zero);
            for (stretch, end) in stretches.into_iter().zip(ends) {
                let is_cleared = match stretch.ends()[1] == Some(end) {
                    true => cover.exclude_stretch(stretch).is_none(),
                    false => {
                        let [near, far] = cover.cut(stretch, end);
                        cover.exclude_stretch(near).is_none() && self.octaves(far, level - 2, step)
                    }
                };
                step.failures
                    .extend((!is_cleared).then(|| (Shortfall::Singularity, Some(place.clone()))));
            }
            return None;
        }
        Some(cell)
    }
}
