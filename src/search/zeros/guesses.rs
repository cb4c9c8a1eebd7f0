//! Proposes zeros of the polynomial of one cell, in plain floats.

use num_complex::Complex64;

use crate::ball::float::pow2;
use crate::certify::zeros::{Account, Doubt};
use crate::function::ORDER;
use crate::search::sectors::{Sketcher, Square};

/// A cell with more doubtful pieces than this, or with smaller ones, is split instead.
const MAX_DOUBTS: usize = 400;
const LEAST_HALF_WIDTH: f64 = pow2(-13);

/// Newton's iteration starts in pieces up to this size, and a cluster is looked for in those up to that.
const NEWTON_HALF_WIDTH: f64 = 0.125;
const CLUSTER_HALF_WIDTH: f64 = pow2(-9);

/// Zeros are counted in a square a little wider than the cell, whose sides lie on round numbers, as zeros often
/// do. They are searched for in a wider one still.
const COUNTED_HALF_WIDTH: f64 = 0.511;
const SEARCHED_CORNER: Complex64 = Complex64::new(0.52, 0.52);

const NEWTON_STEPS: usize = 8;

/// A wider disc is accepted for a cluster only if the noise hides its zeros.
const TIGHT_CLUSTER: f64 = pow2(-5);

const MAX_CLUSTER: usize = 16;

/// Accounts for a cell only if it plainly holds no zero.
pub(super) fn only_exclude(account: &mut Account) {
    for _ in 0..8 {
        account.next_doubt();
    }
}

/// Proposes the zeros of one cell after another.
#[derive(Default)]
pub(super) struct Guesser(Option<Sketcher>);

impl Guesser {
    pub(super) fn find_all(&mut self, account: &mut Account, is_uncertain: bool) {
        if !account.is_line() && account.next_doubt().is_some() {
            self.as_in_a_sector(account);
        }
        piece_by_piece(account, is_uncertain);
    }

    fn as_in_a_sector(&mut self, account: &mut Account) {
        let sketcher = self.0.get_or_insert_with(|| Sketcher::new(SEARCHED_CORNER));
        account.polynomial().clone_into(sketcher.coefficients());
        let findings = sketcher.find(account.error(), Square::WHOLE);
        for guess in findings.guesses {
            if let Some(zero) = newton(guess, &|s| account.taylor::<2>(s))
                && !account.has_counted(zero, 0.0)
            {
                account.claim(zero, 1, 1.0);
            }
        }
        if findings.unclear.is_empty() {
            account.count_in_square(COUNTED_HALF_WIDTH);
        }
    }
}

/// Proposes zeros wherever `account` is in doubt, until it is not or that seems hopeless.
fn piece_by_piece(account: &mut Account, is_uncertain: bool) {
    let mut tried_cluster_at = None;
    for _ in 0..MAX_DOUBTS {
        let Some(Doubt { centre, half_width, step }) = account.next_doubt() else { return };
        if half_width <= NEWTON_HALF_WIDTH
            && step <= 2.0 * half_width
            && !account.has_counted(centre, 0.0)
            && let Some(zero) = newton(centre, &|s| account.taylor::<2>(s))
            && !account.has_counted(zero, 0.0)
            && account.claim(zero, 1, 1.0)
        {
            continue;
        }
        if half_width <= CLUSTER_HALF_WIDTH
            && tried_cluster_at
                .is_none_or(|tried: Complex64| (tried - centre).norm() > TIGHT_CLUSTER)
            && !account.has_counted(centre, 0.0)
        {
            tried_cluster_at = Some(centre);
            (2..=MAX_CLUSTER).any(|count| claim_cluster(account, centre, count, is_uncertain));
        }
        if half_width <= LEAST_HALF_WIDTH && !account.has_counted(centre, 2.0 * half_width) {
            return;
        }
    }
}

/// Where the iteration for a function with this value and slope settles, unless it leaves the unit disc.
fn newton(start: Complex64, jet: &dyn Fn(Complex64) -> [Complex64; 2]) -> Option<Complex64> {
    let mut s = start;
    for _ in 0..NEWTON_STEPS {
        let [value, slope] = jet(s);
        let step = value / slope;
        s -= step;
        if !s.is_finite() || s.norm_sqr() >= 1.0 {
            return None;
        } else if step.norm_sqr() < pow2(-56) {
            // The parts of s are cut short, so that a tiny one does not make the centre of a disc long.
            let short = |x: f64| (x * pow2(60)).round() * pow2(-60);
            return Some(Complex64::new(short(s.re), short(s.im)));
        }
    }
    None
}

/// A cluster of k zeros lies around a simple zero of the derivative of order k − 1.
fn claim_cluster(
    account: &mut Account,
    start: Complex64,
    count: usize,
    is_uncertain: bool,
) -> bool {
    let derivative = |s| {
        let q = account.taylor::<ORDER>(s);
        [q[count - 1], q[count] * count as f64]
    };
    let Some(centre) = newton(start, &derivative) else { return false };
    let is_hidden =
        account.taylor::<ORDER>(centre)[..count].iter().all(|q| q.norm() <= 16.0 * account.error());
    account.claim(centre, count, if is_hidden || is_uncertain { 1.0 } else { TIGHT_CLUSTER })
}
