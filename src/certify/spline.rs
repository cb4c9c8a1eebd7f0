//! The roots of one piece of a spline, from its Bernstein coefficients in hardware balls.
//!
//! A polynomial has at most as many roots inside an interval as its Bernstein coefficients there
//! change sign, and the two numbers have the same parity. The first and the last coefficient are its
//! values at the ends.

use crate::ball::{BallField, Disc, F64Ball, Magnitude};
use crate::poly::Field;

/// A piece is halved at most this often. What is still in doubt then is left to exact arithmetic.
const MAX_DEPTH: u32 = 12;

/// Whether `x` is negative, if its sign is known.
pub(crate) fn is_negative(x: &F64Ball) -> Option<bool> {
    (!x.abs_lower().is_zero()).then(|| x.to_f64() < 0.0)
}

/// Proposes a t in [0, 1] near the one root of the polynomial with these Bernstein coefficients, and
/// how far from it the sign should show.
pub(crate) type Guess = fn(&[F64Ball]) -> [f64; 2];

/// Appends a disc around each root of the piece from `start` to `end`, ascending. All are simple and
/// real, and the discs are disjoint and miss both ends. `None` if the balls are too wide for that.
pub(crate) fn roots_of_piece(
    bernstein: &[F64Ball],
    ends: [f64; 2],
    guess: Guess,
    roots: &mut Vec<Disc>,
) -> Option<()> {
    roots_within(bernstein, ends.map(F64Ball::from_f64), MAX_DEPTH, guess, roots)
}

fn roots_within(
    bernstein: &[F64Ball],
    [start, end]: [F64Ball; 2],
    depth: u32,
    guess: Guess,
    roots: &mut Vec<Disc>,
) -> Option<()> {
    let first = is_negative(&bernstein[0])?;
    is_negative(&bernstein[bernstein.len() - 1])?;
    let count = |(last, changes): (bool, usize), x| {
        is_negative(x).map(|sign| (sign, changes + usize::from(sign != last)))
    };
    match bernstein.iter().try_fold((first, 0), count) {
        Some((_, 0)) => Some(()),
        Some((_, 1)) => {
            let [t, reach] = guess(bernstein);
            let (low, high) = (t - reach, t + reach);
            let sign_at = |t: f64| is_negative(&divided(bernstein, t, None)[0]);
            (0.0 < low && high < 1.0 && sign_at(low)? == first && sign_at(high)? != first)
                .then_some(())?;
            let spread = Magnitude::from_f64((t - low).max(high - t).next_up());
            let x = start.towards(&end, &F64Ball::from_f64(t).widen(spread));
            let is_inside = !is_negative(&x.minus(&start))? && is_negative(&x.minus(&end))?;
            is_inside.then(|| roots.push(Disc { centre: x.midpoint().into(), radius: x.radius() }))
        }
        _ => {
            let depth = depth.checked_sub(1)?;
            let mut left = Vec::with_capacity(bernstein.len());
            let right = divided(bernstein, 0.5, Some(&mut left));
            let middle = start.plus(&end).mul_pow2(-1);
            roots_within(&left, [start, middle], depth, guess, roots)?;
            roots_within(&right, [middle, end], depth, guess, roots)
        }
    }
}

/// The coefficients on [t, 1], by de Casteljau's algorithm. Those on [0, t] go to `left`.
fn divided(bernstein: &[F64Ball], t: f64, mut left: Option<&mut Vec<F64Ball>>) -> Vec<F64Ball> {
    let share = F64Ball::from_f64(t);
    let (rest, mut row) = (F64Ball::from_f64(1.0).minus(&share), bernstein.to_vec());
    for last in (0..row.len()).rev() {
        left.iter_mut().for_each(|left| left.push(row[0]));
        for j in 0..last {
            row[j] = row[j].times(&rest).plus(&row[j + 1].times(&share));
        }
    }
    row
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ball::oracle::Exact;

    #[test]
    fn a_poor_guess_gives_a_disc_that_holds_the_root() {
        let (line, ends) = ([-1.0, 3.0].map(F64Ball::from_f64), [0.0, 1.0].map(F64Ball::from_f64));
        let mut roots = Vec::new();
        roots_within(&line, ends, 0, |_| [0.375, 0.25], &mut roots).unwrap();
        assert!(Exact::of(0.25).is_in(&roots[0]));
    }
}
