//! Sorts rows by the powers of x that they have, so that the rows in the lanes have one degree.

use crate::poly::packed::LANES;

/// A row is x^`zeros` times a polynomial of this `degree`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Shape {
    pub(super) zeros: usize,
    pub(super) degree: usize,
}

/// Up to [`LANES`] rows of one shape.
#[derive(Clone, Copy)]
pub(super) struct Group {
    pub(super) shape: Shape,
    rows: [usize; LANES],
    count: usize,
}

impl Group {
    pub(super) fn rows(&self) -> &[usize] {
        &self.rows[..self.count]
    }
}

/// The groups that do not yet fill the lanes.
#[derive(Default)]
pub(super) struct Waiting(Vec<Group>);

impl Waiting {
    /// Adds a `row`, and returns its group if that is now full.
    #[inline(always)]
    pub(super) fn add(&mut self, row: usize, shape: Shape) -> Option<Group> {
        let place = self.0.iter().position(|group| group.shape == shape).unwrap_or_else(|| {
            self.0.push(Group { shape, rows: [0; LANES], count: 0 });
            self.0.len() - 1
        });
        let group = &mut self.0[place];
        group.rows[group.count] = row;
        group.count = (group.count + 1) % LANES;
        (group.count == 0).then_some(Group { count: LANES, ..*group })
    }

    pub(super) fn into_rest(self) -> impl Iterator<Item = Group> {
        self.0.into_iter().filter(|group| group.count > 0)
    }
}
