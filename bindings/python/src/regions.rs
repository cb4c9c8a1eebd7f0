//! What a picture needs to know of a region.

use ballroots::{BorderShape, Region, Side};
use pyo3::prelude::*;

use crate::call::Call;

/// The kind of curve, a point on a line or the centre of a circle, the circle's radius, and the
/// sign that the real part, the imaginary part or the distance has inside, relative to the border.
type Border = (&'static str, [f64; 2], f64, i8);

pub fn read_region(py: Python, call: &Call, text: &str) -> PyResult<Region> {
    call.read(py, || text.parse())
}

/// The place of a side in `SIDES` of `_plot.py`.
pub fn side_number(side: Side) -> u8 {
    match side {
        Side::Inside => 0,
        Side::Outside => 1,
        Side::Boundary => 2,
        Side::Unknown => 3,
    }
}

/// The lines and circles whose inner sides meet in a region.
#[pyfunction]
pub fn borders(py: Python, region: &str) -> PyResult<Vec<Border>> {
    let border = |border: ballroots::Border| {
        let (kind, point, radius) = match border.shape {
            BorderShape::Vertical(point) => ("vertical", point, 0.0),
            BorderShape::Horizontal(point) => ("horizontal", point, 0.0),
            BorderShape::Circle(disc) => ("circle", disc.centre, disc.radius.to_f64_up()),
        };
        (kind, [point.re.to_f64(), point.im.to_f64()], radius, border.inside as i8)
    };
    Ok(read_region(py, &Call::plain(), region)?.borders().into_iter().map(border).collect())
}
