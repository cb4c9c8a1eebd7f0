//! Bounds on the moduli of all roots, from Graeffe's steps and the Newton polygon (Pan, Appendix E).

use crate::ball::{BallField, ComplexBall, Magnitude};
use crate::kernels::hull::{Vertex, upper_hull};

/// Heights stay far enough inside the range of a ball to be doubled.
const MAX_HEIGHT: i64 = 1 << 50;

/// Integer lower and upper bounds on log₂ of each root's modulus, in increasing order.
pub(crate) struct LogModuli(Vec<[i64; 2]>);

impl LogModuli {
    /// The bounds for the coefficients `p`. `None` unless the first and the last are proven nonzero.
    ///
    /// Let H be the Newton polygon and n the degree. The k-th modulus is between 1/(2k) and
    /// 2(n − k + 1) times 2^(H(k−1) − H(k)) (Ostrowski 1940), and H lies between the polygons of the
    /// lower and the upper bounds.
    pub(crate) fn new<B: BallField>(p: &[ComplexBall<B>]) -> Option<Self> {
        let sizes: Vec<_> = p.iter().map(|c| [c.abs_lower(), c.abs_upper()]).collect();
        let (low, high) = (polygon(&sizes, Bound::Lower)?, polygon(&sizes, Bound::Upper)?);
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

    /// The bounds for the original polynomial, from which this one came by `steps` root squarings.
    pub(crate) fn before(&self, steps: u32) -> Vec<[Magnitude; 2]> {
        let bounds = |&[low, high]: &[i64; 2]| {
            (0..steps).fold([low, high].map(Magnitude::pow2), |[low, high], _| {
                [low.sqrt_down(), high.sqrt_up()]
            })
        };
        self.0.iter().map(bounds).collect()
    }
}

#[derive(Clone, Copy)]
enum Bound {
    Lower = 0,
    Upper = 1,
}

/// At each power, a whole number that bounds the Newton polygon on one side. `sizes` has a lower
/// and an upper bound for the modulus of each coefficient.
fn polygon(sizes: &[[Magnitude; 2]], bound: Bound) -> Option<Vec<i64>> {
    let side = bound as usize;
    let vertex = |(index, size): (usize, Magnitude)| {
        let height = size.parts().1 + side as i64;
        (height.abs() < MAX_HEIGHT && size.is_finite()).then_some(Vertex { index, height })
    };
    let terms = sizes.iter().map(|size| size[side]).enumerate().filter(|term| !term.1.is_zero());
    let hull = upper_hull(terms.map(vertex).collect::<Option<Vec<_>>>()?);
    let (first, last) = (*hull.first()?, *hull.last()?);
    let edges = hull.array_windows().flat_map(|&[from, to]| {
        let (run, rise) = ((to.index - from.index) as i128, i128::from(to.height - from.height));
        let rounded = move |step: i128| (rise * step + (run - 1) * side as i128).div_euclid(run);
        (0..run).map(move |step| from.height + rounded(step) as i64)
    });
    (first.index == 0 && last.index + 1 == sizes.len())
        .then(|| edges.chain([last.height]).collect())
}
