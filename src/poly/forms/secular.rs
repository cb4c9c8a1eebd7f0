//! A polynomial that is given by a secular equation.

use super::{Form, Notation};
use crate::ball::{Disc, DyadicBall};
use crate::number::Number;
use crate::poly::Polynomial;
use crate::runtime::error::Error;

/// The pairs (aᵢ, bᵢ) of Π(x − bⱼ) · (1 − Σ aᵢ / (x − bᵢ)). There is at least one.
#[derive(Debug)]
pub(in crate::poly) struct Secular(pub Vec<(Number, Number)>);

impl Form for Secular {
    fn notation(&self) -> Notation<'_> {
        Notation::Secular(&self.0)
    }

    fn for_each_number(&self, visit: &mut dyn FnMut(&Number)) {
        self.0.iter().flat_map(|(a, b)| [a, b]).for_each(visit);
    }

    fn steps(&self, f: &Polynomial) -> usize {
        2 * f.degree()
    }

    fn may_be_real_in_disguise(&self) -> bool {
        true
    }

    fn degree(&self, _: bool) -> Result<usize, Error> {
        Ok(self.0.len())
    }

    fn leading(&self, _: &Polynomial, bits: u32) -> Option<Disc> {
        Some(Number::ONE.enclose::<DyadicBall>(bits).to_disc())
    }
}
