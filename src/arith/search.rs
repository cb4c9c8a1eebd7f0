//! The search for a working precision.

use crate::ball::Magnitude;

/// No attempt takes more bits than this for all its numbers together: 1 GiB.
const TOTAL_BITS: u64 = 1 << 33;

/// Added to what an attempt has missed, so that the next seldom misses.
const MARGIN_BITS: u32 = 32;

/// By how much the worst ball of a result is too wide.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Miss {
    /// Its radius over the radius allowed: at most 1 if the target is met.
    pub excess: Magnitude,
    /// Whether any bit of it is known. If not, `excess` overstates the need or tells nothing.
    pub is_telling: bool,
}

impl Miss {
    pub const NONE: Self = Self { excess: Magnitude::ZERO, is_telling: true };
    pub const TOTAL: Self = Self { excess: Magnitude::INFINITY, is_telling: false };

    /// Of balls with this largest `radius` and `size`.
    pub fn of((radius, size): (Magnitude, Magnitude), allowed: Magnitude) -> Self {
        if radius <= allowed {
            Self::NONE
        } else {
            Self { excess: radius.div_up(allowed), is_telling: radius < size }
        }
    }

    pub fn worse(self, other: Self) -> Self {
        Self {
            excess: self.excess.max(other.excess),
            is_telling: self.is_telling && other.is_telling,
        }
    }

    pub fn is_none(self) -> bool {
        self.excess.is_zero()
    }
}

/// Raises the precision by what each attempt has missed.
pub(crate) struct PrecisionSearch {
    bits: u32,
    cap: u32,
    /// How many more attempts may fail to halve the best miss.
    patience: usize,
    best: Magnitude,
}

impl PrecisionSearch {
    /// For attempts that each hold about `numbers` numbers.
    pub fn new(first: u32, cap: u32, numbers: usize, patience: usize) -> Self {
        let cap = u64::from(cap).min(TOTAL_BITS / numbers.max(1) as u64) as u32;
        Self { bits: first.min(cap), cap, patience, best: Magnitude::INFINITY }
    }

    pub fn bits(&self) -> u32 {
        self.bits
    }

    pub fn is_at_cap(&self) -> bool {
        self.bits >= self.cap
    }

    /// Moves on after `miss`, unless the cap is reached or the patience is spent.
    pub fn raise(&mut self, miss: Miss) -> bool {
        self.patience -= usize::from(self.patience > 0 && miss.excess.mul_pow2(1) >= self.best);
        self.best = self.best.min(miss.excess);
        if self.is_at_cap() || self.patience == 0 {
            return false;
        }
        let most = if miss.is_telling { u32::MAX } else { self.bits.saturating_mul(3) };
        let step =
            if miss.excess.is_finite() { (miss.excess.log2() as u32).min(most) } else { self.bits };
        self.bits = self
            .bits
            .saturating_add(step.max(self.bits / 8))
            .saturating_add(MARGIN_BITS)
            .min(self.cap);
        true
    }
}
