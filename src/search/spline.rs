//! Newton's iteration on a polynomial in Bernstein's basis that has one root in [0, 1].

use crate::ball::{BallField, F64Ball};

/// About the root, and the distance from it at which the sign outweighs rounding.
pub(crate) fn lone_root(bernstein: &[F64Ball]) -> [f64; 2] {
    let degree = bernstein.len() - 1;
    let (first, last) = (bernstein[0].to_f64(), bernstein[degree].to_f64());
    let mut row = vec![[0.0; 2]; degree + 1];
    let (mut t, mut low, mut high) = (first / (first - last), 0.0, 1.0);
    let mut reach = 1.0;
    for _ in 0..2 * f64::MANTISSA_DIGITS {
        // Each entry is a value and about its error.
        for (entry, c) in row.iter_mut().zip(bernstein) {
            let rounding = 2.0 * f64::EPSILON * degree as f64 * c.to_f64().abs();
            *entry = [c.to_f64(), c.radius().to_f64_up() + rounding];
        }
        let mut slope = 0.0;
        for last in (1..=degree).rev() {
            slope = degree as f64 * (row[1][0] - row[0][0]);
            for j in 0..last {
                row[j] = [0, 1].map(|part| row[j][part] * (1.0 - t) + row[j + 1][part] * t);
            }
        }
        let [value, noise] = row[0];
        *(if (value < 0.0) == (first < 0.0) { &mut low } else { &mut high }) = t;
        let next = t - value / slope;
        reach = 2.0 * (noise / slope.abs() + f64::EPSILON * t);
        if (next - t).abs() <= reach {
            return [next, reach];
        }
        t = if low < next && next < high { next } else { low.midpoint(high) };
    }
    [t, reach]
}
