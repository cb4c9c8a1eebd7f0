//! What searches and certificates ask of a polynomial: enclosures, at a precision of their choice.
//!
//! High precision is needed only to evaluate. So the code above this trait is compiled once, and
//! reaches every backend through it.

use std::fmt;
use std::num::NonZero;
use std::sync::Arc;

use num_complex::Complex64;

use super::Polynomial;
use crate::ball::{ComplexBall, Disc, F64Ball, Jet, Magnitude, Point};

/// The identity of a polynomial and its clones. No two that exist at one time share it, unless they
/// differ only by a power of x.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Subject(NonZero<usize>);

impl Subject {
    pub(crate) fn of(f: &Polynomial) -> Option<Self> {
        NonZero::new(Arc::as_ptr(&f.given).addr()).map(Self)
    }
}

impl fmt::Debug for Subject {
    /// The address would differ from run to run.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Subject")
    }
}

/// What a caller of [`Evaluator::local_jets`] wants now and expects later.
#[derive(Clone, Copy)]
pub(crate) struct Outlook {
    pub(crate) with_slope: bool,
    /// How many such evaluations are expected near each point, this one included.
    pub(crate) repeats: f64,
}

pub(crate) trait Evaluator: Sync {
    /// The polynomial that its certificates are about, if it is a [`Polynomial`].
    fn subject(&self) -> Option<Subject>;

    fn degree(&self) -> usize;

    /// Whether every coefficient is real.
    fn is_real(&self) -> bool;

    /// Whether some coefficient is a ball, so that precision helps only up to a point.
    fn is_uncertain(&self) -> bool;

    /// Whether each extra bit of precision halves the error of a value. That is true of Horner's
    /// rule on coefficients that can be computed to any precision.
    fn error_halves_per_bit(&self) -> bool {
        false
    }

    /// The lowest available precision that has `wanted` bits, or else the highest.
    fn precision_for(&self, wanted: u32) -> u32;

    /// f at each point, evaluated with `bits` bits and then rounded. Unbounded once stopped.
    fn values(&self, points: &[Point], bits: u32) -> Vec<ComplexBall<F64Ball>>;

    /// f at each point, to all the bits that it is evaluated with. Unbounded once stopped.
    fn long_values(&self, points: &[Point], bits: u32) -> Vec<Disc> {
        self.jets(points, bits).into_iter().map(|jet| jet.value).collect()
    }

    /// f and f′ at each point. Unbounded once stopped.
    fn jets(&self, points: &[Point], bits: u32) -> Vec<Jet<Disc>>;

    /// f, and perhaps f′, at those points where an expansion around a nearby centre is cheaper than f
    /// itself. Each point comes with the precision that it would need, and each result with one that
    /// is no lower and would be as accurate.
    fn local_jets(&self, wants: &[(&Point, u32)], _: Outlook) -> Vec<Option<(Jet<Disc>, u32)>> {
        vec![None; wants.len()]
    }

    /// Whether so many values would come from tables, which cost more to build than to use.
    fn is_tabulated(&self, _points: usize, _bits: u32) -> bool {
        false
    }

    /// An upper bound on |f/f′| at each point times 2^`shift`.
    fn newton_steps(&self, points: &[Complex64], shift: i64, bits: u32) -> Vec<Magnitude>;

    /// The leading coefficient.
    fn leading(&self, bits: u32) -> Disc;

    /// The ascending coefficients, if f has them.
    fn coefficients(&self, bits: u32) -> Option<Vec<Disc>> {
        self.taylor(&Point::ZERO, self.degree() + 1, bits)
    }

    /// The first `count` Taylor coefficients at `centre`, if f has coefficients.
    fn taylor(&self, centre: &Point, count: usize, bits: u32) -> Option<Vec<Disc>>;

    /// An upper bound on |f^(order)(z)| / order! for |z| ≤ `modulus`.
    fn taylor_bound(&self, modulus: Magnitude, order: usize, bits: u32) -> Magnitude;

    /// The rung above `bits`, if there is one: 53, 106, and then about twice as many each time.
    fn precision_above(&self, bits: u32) -> Option<u32> {
        let wanted = if bits < 106 { 106 } else { bits.saturating_mul(2) };
        Some(self.precision_for(wanted)).filter(|&higher| higher > bits)
    }
}
