//! Sees in floats that all roots in a box are one tight cluster, and where it is.
//!
//! Quartering gains a bit a level, and keeps several boxes at each. This goes straight to one box
//! as small as the cluster, or as the noise allows.

use num_complex::Complex64;

const MAX_STEPS: usize = 8;

/// A cluster is tight if it is this much smaller than the unit disc.
const TIGHT: f64 = 1.0 / 128.0;

pub(super) struct Cluster {
    pub(super) centre: Complex64,
    pub(super) count: usize,
    /// About the radius of a disc that holds it.
    pub(super) radius: f64,
    /// Whether that radius comes from the noise, and the roots may be closer still.
    pub(super) is_blurred: bool,
    /// The polynomial around the centre.
    pub(super) taylor: Vec<Complex64>,
}

/// The cluster, if it seems to have all roots of `p` within `reach` of zero. `p` is known to within
/// `noise`.
pub(super) fn lone_cluster(p: &[Complex64], reach: f64, noise: f64) -> Option<Cluster> {
    let near = approach(p)?;
    let (taylor, outer) = (shifted(p, near, p.len()), near.norm() + reach);
    let sizes = || taylor.iter().zip(0..).map(|(c, order)| c.norm() * outer.powi(order));
    let (largest, count) = sizes().zip(0..).max_by(|a, b| a.0.total_cmp(&b.0))?;
    if count < 2 || 2.0 * largest <= sizes().sum::<f64>() {
        return None;
    }
    let centre = near - taylor[count - 1] / (taylor[count] * count as f64);
    let taylor = shifted(p, centre, p.len());
    let catches_up =
        |size: f64, order: usize| (size / taylor[count].norm()).powf(1.0 / (count - order) as f64);
    let spread =
        (0..count).map(|order| catches_up(taylor[order].norm(), order)).fold(0.0, f64::max);
    let blur = catches_up(noise, 0);
    let (radius, is_blurred) = (spread.max(blur), spread < 4.0 * blur);
    (radius < TIGHT).then_some(Cluster { centre, count, radius, is_blurred, taylor })
}

/// Newton's iteration on p/p′, whose roots are all simple, until it is near the cluster. Inside one
/// it would be thrown about.
fn approach(p: &[Complex64]) -> Option<Complex64> {
    let mut s = Complex64::ZERO;
    for _ in 0..MAX_STEPS {
        let [value, slope, bend] = shifted(p, s, 3)[..] else { return None };
        let step = value * slope / (slope * slope - 2.0 * value * bend);
        s = Some(s - step).filter(|s| s.norm_sqr() < 1.0)?;
        if step.norm() < 8.0 * TIGHT {
            return Some(s);
        }
    }
    None
}

/// The first Taylor coefficients of `p` at `centre`.
fn shifted(p: &[Complex64], centre: Complex64, orders: usize) -> Vec<Complex64> {
    let mut taylor = vec![Complex64::ZERO; orders];
    for (done, &coefficient) in p.iter().rev().enumerate() {
        for order in (1..orders.min(done + 1)).rev() {
            taylor[order] = taylor[order] * centre + taylor[order - 1];
        }
        taylor[0] = taylor[0] * centre + coefficient;
    }
    taylor
}
