//! A polynomial that is given as a series in another basis than the powers of x.

use super::{Form, Notation, degree_by_expanding, degree_of, leading_by_expanding};
use crate::ball::{BallField, Disc, DyadicBall, F64Ball};
use crate::number::Number;
use crate::poly::shape::Shapes;
use crate::poly::{Polynomial, Segment, Series, Terms};
use crate::runtime::error::Error;

#[derive(Debug)]
pub(in crate::poly) struct InBasis {
    pub series: Series,
    /// What the series is evaluated at. It is of degree 1 in x.
    pub argument: Terms,
}

impl InBasis {
    fn graded_leading<B: BallField>(&self, bits: u32) -> Option<Disc> {
        let stretch = self.argument.last()?.1.enclose::<B>(bits);
        let scale = stretch.pow(self.series.order as u64, bits);
        Some(self.series.leading(bits)?.mul(&scale, bits).to_disc())
    }
}

impl Form for InBasis {
    fn notation(&self) -> Notation<'_> {
        Notation::Series(&self.series, &self.argument)
    }

    fn for_each_number(&self, visit: &mut dyn FnMut(&Number)) {
        self.argument.iter().for_each(|(_, c)| visit(c));
        self.series.for_each_number(visit);
    }

    fn steps(&self, f: &Polynomial) -> usize {
        2 * f.degree()
    }

    fn degree(&self, is_exact: bool) -> Result<usize, Error> {
        let Some(c) = self.series.highest() else {
            return degree_by_expanding(self.notation(), is_exact);
        };
        let stretches = self.argument.last().is_some_and(|term| term.1.excludes_zero());
        degree_of(Some((self.series.order, c.excludes_zero() && stretches)))
    }

    fn leading(&self, f: &Polynomial, bits: u32) -> Option<Disc> {
        let graded = match bits {
            ..=f64::MANTISSA_DIGITS => self.graded_leading::<F64Ball>(f64::MANTISSA_DIGITS),
            _ => self.graded_leading::<DyadicBall>(bits),
        };
        graded.or_else(|| leading_by_expanding(self.notation(), f, bits))
    }

    fn expansion_bytes(&self) -> f64 {
        match self.as_classical() {
            Some(_) => self.series.bytes_of_single(&self.argument),
            None => self.notation().evaluate(&Shapes).map_or(f64::INFINITY, |shape| shape.bytes()),
        }
    }

    fn expansion_cost(&self) -> f64 {
        self.series.expansion_cost()
    }

    fn beats_coefficients(&self, f: &Polynomial) -> bool {
        self.as_classical().is_some() || !(f.is_exact() && self.series.is_best_expanded())
    }

    fn beats_coefficients_at(&self, f: &Polynomial, points: usize, bits: u32) -> bool {
        match (self.series.suits_circle() || self.as_classical().is_some()) && f.is_exact() {
            true => self.series.beats_expansion_at(points, bits),
            false => self.beats_coefficients(f),
        }
    }

    fn fills_segment(&self, _: &Polynomial) -> bool {
        self.series.belongs_to_a_segment()
    }

    fn on_circle(&self, f: &Polynomial) -> Option<(Segment, Vec<Number>)> {
        let (stretch, shift) = self.argument.split_last()?;
        let half_length = stretch.1.recip().ok()?;
        let shift = shift.first().map_or(Number::ZERO, |term| term.1.neg());
        let centre = Number::product([&shift, &half_length].into_iter()).ok()?;
        let without_origin = f.removed_zeros > 0;
        Some((Segment { centre, half_length, without_origin }, self.series.on_circle()?))
    }
}
