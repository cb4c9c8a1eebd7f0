//! Bounds on the moduli of all roots, from Graeffe's steps and the Newton polygon (Pan, Appendix E).

use crate::arith::product;
use crate::ball::{BallField, ComplexBall, Magnitude};

/// Heights stay far enough inside the range of a ball to be doubled.
const MAX_HEIGHT: i64 = 1 << 50;

/// The coefficients of a polynomial whose roots are the squares of those of `p`.
pub(crate) fn squared_roots<B: BallField>(p: &[ComplexBall<B>], bits: u32) -> Vec<ComplexBall<B>> {
    let [mut even, odd] = [0, 1].map(|parity| {
        let half: Vec<_> = p.iter().skip(parity).step_by(2).cloned().collect();
        product(&half, &half, usize::MAX, bits)
    });
    even.resize(p.len(), ComplexBall::zero());
    for (sum, term) in even[1..].iter_mut().zip(&odd) {
        *sum = sum.sub(term, bits);
    }
    even
}

/// Whole numbers below and above log₂ of each root's modulus, by rising modulus.
pub(crate) struct LogModuli(Vec<[i64; 2]>);

impl LogModuli {
    /// For the coefficients `p`. `None` unless both at the ends keep off zero.
    ///
    /// Let H be the Newton polygon and n the degree. The k-th modulus is between 1/(2k) and
    /// 2(n − k + 1) times 2^(H(k−1) − H(k)) (Ostrowski 1940), and H lies between the polygons of the
    /// lower and the upper bounds.
    pub(crate) fn new<B: BallField>(p: &[ComplexBall<B>]) -> Option<Self> {
        let sizes: Vec<_> = p.iter().map(|c| [c.abs_lower(), c.abs_upper()]).collect();
        let (low, high) = (polygon(&sizes, 0)?, polygon(&sizes, 1)?);
        let slack = |count: usize| i64::from((2 * count).next_power_of_two().ilog2());
        let bounds = |k: usize| {
            [low[k - 1] - high[k] - slack(k), high[k - 1] - low[k] + slack(sizes.len() - k)]
        };
        let mut logs: Vec<[i64; 2]> = (1..sizes.len()).map(bounds).collect();
        for k in 1..logs.len() {
            let mirror = logs.len() - 1 - k;
            logs[k][0] = logs[k][0].max(logs[k - 1][0]);
            logs[mirror][1] = logs[mirror][1].min(logs[mirror + 1][1]);
        }
        Some(Self(logs))
    }

    /// The widest pair of bounds.
    pub(crate) fn width(&self) -> i64 {
        self.0.iter().map(|[low, high]| high - low).fold(0, i64::max)
    }

    /// The bounds for the polynomial that this one came from in so many `steps` of root squaring.
    pub(crate) fn before(&self, steps: u32) -> Vec<[Magnitude; 2]> {
        let bounds = |&[low, high]: &[i64; 2]| {
            (0..steps).fold([low, high].map(Magnitude::pow2), |[low, high], _| {
                [low.sqrt_down(), high.sqrt_up()]
            })
        };
        self.0.iter().map(bounds).collect()
    }
}

/// At each power, a whole number at most (`side` 0) or at least (`side` 1) the Newton polygon of
/// the sizes on that side.
fn polygon(sizes: &[[Magnitude; 2]], side: usize) -> Option<Vec<i64>> {
    let mut hull: Vec<(i128, i128)> = Vec::new();
    for (power, size) in (0..).zip(sizes).filter(|(_, size)| !size[side].is_zero()) {
        let height = size[side].parts().1 + side as i64;
        let height =
            i128::from(Some(height).filter(|h| h.abs() < MAX_HEIGHT && size[side].is_finite())?);
        while let [.., a, b] = hull[..]
            && (b.1 - a.1) * (power - b.0) <= (height - b.1) * (b.0 - a.0)
        {
            hull.pop();
        }
        hull.push((power, height));
    }
    let (first, last) = (*hull.first()?, *hull.last()?);
    let edges = hull.windows(2).flat_map(|ends| {
        let (run, rise, start) = (ends[1].0 - ends[0].0, ends[1].1 - ends[0].1, ends[0].1);
        (0..run).map(move |step| start + (rise * step + (run - 1) * side as i128).div_euclid(run))
    });
    (first.0 == 0 && last.0 + 1 == sizes.len() as i128)
        .then(|| edges.chain([last.1]).map(|height| height as i64).collect())
}
