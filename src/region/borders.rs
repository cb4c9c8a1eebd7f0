//! What a picture needs to know of a region.

use std::cmp::Ordering;

use super::{Curve, Edge, Region, Side};
use crate::ball::{Disc, F64Ball, Point};

/// One of the lines and circles that bound a [`Region`], rounded to about 53 bits.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Border {
    /// Which points it passes through.
    pub shape: BorderShape,
    /// How a point inside the region compares with the border, by real part, imaginary part or
    /// distance from the centre. It is `Equal` for the line that an interval lies on.
    pub inside: Ordering,
}

/// The curve of a [`Border`].
#[derive(Clone, Debug)]
pub enum BorderShape {
    /// The vertical line through this point.
    Vertical(Point),
    /// The horizontal line through this point.
    Horizontal(Point),
    /// The boundary of this disc.
    Circle(Disc),
}

impl Region {
    /// The lines and circles that bound this region, for drawing it. The region is the intersection
    /// of their inner sides.
    pub fn borders(&self) -> Vec<Border> {
        let border = |edge: &Edge| {
            let anchor = edge.anchor.enclose::<F64Ball>(53).centre();
            let shape = match edge.curve {
                Curve::Line if edge.is_line(true) => BorderShape::Vertical(anchor),
                Curve::Line => BorderShape::Horizontal(anchor),
                Curve::Circle => {
                    let radius = edge.unit.enclose::<F64Ball>(53).abs_upper();
                    BorderShape::Circle(Disc { centre: anchor, radius })
                }
            };
            Border { shape, inside: edge.inside }
        };
        self.edges.iter().map(border).collect()
    }

    /// Where the real points of `disc` lie.
    pub fn side_of_real(&self, disc: &Disc) -> Side {
        self.side_from(&mut |_, edge| match edge.is_real_axis() {
            true => Some(Ordering::Equal),
            false => edge.sign(disc),
        })
    }
}
