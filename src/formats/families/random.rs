//! Random draws and weights that agree with Python's to the bit, so that a benchmark script and
//! this crate make the same file from one seed.

use dashu_int::IBig;
use rand_mt::Mt;

pub(super) struct Draws(Mt);

impl Draws {
    pub fn new(seed: u64) -> Self {
        let (low, high) = (seed as u32, (seed >> 32) as u32);
        Self(Mt::new_with_key(if high == 0 { vec![low] } else { vec![low, high] }))
    }

    /// One of ±1, …, ±256.
    pub fn next(&mut self) -> i32 {
        (2 * self.below(2) - 1) * (1 + self.below(256))
    }

    pub fn polynomial(&mut self, degree: usize) -> Vec<IBig> {
        (0..=degree).map(|_| self.next().into()).collect()
    }

    /// Draws as many bits as `bound` has, until they are below it.
    fn below(&mut self, bound: u32) -> i32 {
        loop {
            let draw = self.0.next_u32() >> bound.leading_zeros();
            if draw < bound {
                return draw as i32;
            }
        }
    }
}

/// ln n!, by Lanczos's approximation with 13 terms.
pub(super) fn ln_factorial(n: usize) -> f64 {
    const SHIFT: f64 = 6.024_680_040_776_73;
    /// The ascending coefficients of the numerator, and of the denominator x(x + 1)…(x + 11).
    const RATIO: [(f64, f64); 13] = [
        (23531376880.41076, 0.0),
        (42919803642.6491, 39916800.0),
        (35711959237.35567, 120543840.0),
        (17921034426.03721, 150917976.0),
        (6039542586.352028, 105258076.0),
        (1439720407.3117216, 45995730.0),
        (248874557.86205417, 13339535.0),
        (31426415.585400194, 2637558.0),
        (2876370.6289353725, 357423.0),
        (186056.26539522348, 32670.0),
        (8071.672002365816, 1925.0),
        (210.82427775157936, 66.0),
        (2.5066282746310002, 1.0),
    ];
    if n < 2 {
        return 0.0;
    }
    let x = (n + 1) as f64;
    let (top, bottom) = if x < 5.0 {
        RATIO.iter().rev().fold((0.0, 0.0), |sum, term| (sum.0 * x + term.0, sum.1 * x + term.1))
    } else {
        RATIO.iter().fold((0.0, 0.0), |sum, term| (sum.0 / x + term.0, sum.1 / x + term.1))
    };
    (top / bottom).ln() - SHIFT + (x - 0.5) * ((x + SHIFT - 0.5).ln() - 1.0)
}
