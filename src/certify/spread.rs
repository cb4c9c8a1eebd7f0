//! How far a polynomial moves on a disc, from its values at a few points. Ball arithmetic on the disc
//! itself may overestimate that exponentially, as it does in a recurrence or an expansion.
//!
//! Let the disc have the centre c and the radius r. Newton's formula at the m points c + jr is
//!
//! ```text
//! g(c + ur) = Σ C(u, j) Δʲ + g[c, …, c + (m − 1)r, c + ur] · rᵐ · u (u − 1) ⋯ (u − m + 1),
//! ```
//!
//! with the forward differences Δʲ for j < m. For |u| ≤ 1 each binomial is at most 1, and the last
//! product at most m!. If g stays within E of a constant on the wider disc of radius R, Cauchy's
//! integral bounds the divided difference by E·R / ((R − r) Π (R − jr)). So a crude E will do.

use crate::ball::{Disc, Magnitude};
use crate::number::Ball;

/// What ball arithmetic has shown of g on a disc that is `ratio` times as wide.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings {
    pub ratio: Magnitude,
    /// The radius of a disc that holds the values there.
    pub variation: Magnitude,
}

impl Surroundings {
    /// The bound on the last term of Newton's formula at this many points.
    pub fn remainder(self, points: usize) -> Magnitude {
        let whole = |n: usize| Magnitude::from_f64(n as f64);
        let first = self.variation.mul_up(self.ratio.div_up(self.ratio.sub_down(Magnitude::ONE)));
        let factor = |j: usize| whole(j + 1).div_up(self.ratio.sub_down(whole(j)));
        (0..points).map(factor).fold(first, Magnitude::mul_up)
    }
}

/// A disc that holds g on the whole disc, given its `values` at c, c + r, …, two or more of them.
/// The formula is exact if they are more than the `degree`.
pub(crate) fn enclosure(values: &[Disc], degree: usize, around: Surroundings, bits: u32) -> Disc {
    let mut row: Vec<Ball> = values.iter().map(|value| Ball::from_disc(value, bits)).collect();
    let mut spread =
        if values.len() > degree { Magnitude::ZERO } else { around.remainder(values.len()) };
    while row.len() > 1 {
        row = row.windows(2).map(|pair| pair[1].sub(&pair[0], bits)).collect();
        spread = spread.add_up(row[0].abs_upper());
    }
    Disc { centre: values[0].centre.clone(), radius: values[0].radius.add_up(spread) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ball::Point;
    use crate::ball::oracle::Exact;

    /// u(u − 1) is 0 at both points, 2 at u = −1, and at most 20 where |u| ≤ 4.
    #[test]
    fn the_remainder_covers_what_the_values_do_not_show() {
        let [ratio, variation] = [4.0, 20.0].map(Magnitude::from_f64);
        let values = [Point::ZERO.into(), Point::ZERO.into()];
        assert!(Exact::of(2.0).is_in(&enclosure(
            &values,
            2,
            Surroundings { ratio, variation },
            64
        )));
    }
}
