//! A bound on a series over a wide ball, where the radii of its recurrence would blow up.
//!
//! A step pₖ₊₁ = u pₖ − c pₖ₋₁ is nearly diagonal in the coordinates w = pₖ − ν pₖ₋₁ and v = pₖ − μ pₖ₋₁,
//! if μ and ν are near the roots of λ² − uλ + c. So bounds on |w| and |v| grow about as the
//! polynomials do. For any two numbers μ ≠ ν,
//!
//! ```text
//! pₖ = (μw − νv) / (μ − ν),     pₖ₊₁ − λ pₖ = (((u − λ) μ − c) w − ((u − λ) ν − c) v) / (μ − ν),
//! ```
//!
//! and so their choice decides only how tight the bound is.

use num_complex::Complex64;

use crate::ball::{ComplexBall, F64Ball, Magnitude};
use crate::runtime::monitor::checkpoint;

pub(super) type Ball = ComplexBall<F64Ball>;

/// At least |Σ cₖ pₖ(t)| on `t`, for the `sizes` |cₖ| and the `step` [aₖ, bₖ, cₖ] of each k but the last.
pub(super) fn bound(sizes: &[Magnitude], step: &dyn Fn(usize) -> [Ball; 3], t: &Ball) -> Magnitude {
    let Some(order) = sizes.len().checked_sub(1).filter(|&order| order > 0) else {
        return Magnitude::sum_up(sizes.iter().copied());
    };
    let mut here = Step::new(step(0), t, 0, Complex64::ONE);
    // p₀ = 1 and p₋₁ = 0.
    let (mut sum, mut coordinates) = (sizes[0], [Magnitude::ONE; 2]);
    for (k, &size) in sizes.iter().enumerate().take(order + 1).skip(1) {
        checkpoint(1024);
        let next = Step::new(step(k.min(order - 1)), t, k, here.gap.to_complex());
        let [mu, nu] = &next.roots;
        coordinates = [nu, mu].map(|lambda| {
            let lowered = here.u.sub(lambda, 53);
            let factors = here.roots.each_ref().map(|root| lowered.mul(root, 53).sub(&here.c, 53));
            here.combination(&factors, coordinates)
        });
        sum = sum.add_up(size.mul_up(next.combination(&next.roots, coordinates)));
        here = next;
    }
    sum
}

struct Step {
    u: Ball,
    c: Ball,
    /// μ and ν.
    roots: [Ball; 2],
    /// μ − ν.
    gap: Ball,
}

impl Step {
    /// Step `k`, with its roots in the order that is nearest to the `last_gap`.
    fn new([a, b, c]: [Ball; 3], t: &Ball, k: usize, last_gap: Complex64) -> Self {
        let u = a.mul(t, 53).add(&b, 53);
        let (middle, product, doubt) = (u.to_complex(), c.to_complex(), u.radius().to_f64_up());
        let gap = (middle * middle - 4.0 * product).sqrt();
        // Where the roots meet, the coordinates would be ill conditioned.
        let scale = middle.norm().max(product.norm().sqrt()).max(doubt);
        let least = (scale / (k + 1) as f64).max((doubt * scale).sqrt());
        let gap = if gap.norm() > least { gap } else { last_gap * (least / last_gap.norm()) };
        let gap = if (gap * last_gap.conj()).re < 0.0 { -gap } else { gap };
        let roots = [middle + gap, middle - gap].map(|twice| Ball::from_complex(0.5 * twice));
        Self { gap: roots[0].sub(&roots[1], 53), u, c, roots }
    }

    /// At least |xw − yv| / |μ − ν| for the `factors` x and y.
    fn combination(&self, factors: &[Ball; 2], coordinates: [Magnitude; 2]) -> Magnitude {
        let [first, second] = [0, 1].map(|j| factors[j].abs_upper().mul_up(coordinates[j]));
        first.add_up(second).div_up(self.gap.abs_lower())
    }
}
