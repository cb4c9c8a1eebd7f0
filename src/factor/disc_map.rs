//! The change of variable x = centre + radius·y, which takes a disc to the unit disc.

use crate::arith::{BallPolynomial, powers};
use crate::ball::{BallField, ComplexBall, Disc, Dyadic};

#[derive(Clone, Debug)]
pub(crate) struct DiscMap<B> {
    pub centre: ComplexBall<B>,
    pub radius: ComplexBall<B>,
}

impl<B: BallField> DiscMap<B> {
    /// The map of a disc whose radius is finite.
    pub fn of(disc: &Disc, bits: u32) -> Self {
        let radius = ComplexBall::from_point(&Dyadic::from_magnitude(disc.radius).into(), bits);
        Self { centre: ComplexBall::from_point(&disc.centre, bits), radius }
    }

    pub fn unit() -> Self {
        Self { centre: ComplexBall::zero(), radius: ComplexBall::one() }
    }

    /// The value of x that corresponds to y.
    pub fn place(&self, y: &ComplexBall<B>, bits: u32) -> ComplexBall<B> {
        self.radius.mul(y, bits).add(&self.centre, bits)
    }

    /// f as a polynomial in y.
    pub fn enter(&self, f: &BallPolynomial<B>, bits: u32) -> BallPolynomial<B> {
        let shifted = f.taylor_shift(&self.centre, bits);
        let terms = shifted.coefficients().iter().zip(powers(&self.radius, bits));
        BallPolynomial::new(terms.map(|(x, power)| x.mul(&power, bits)).collect())
    }

    /// The monic polynomial in x with the roots of the monic g in y.
    pub fn leave(&self, g: &BallPolynomial<B>, bits: u32) -> BallPolynomial<B> {
        let terms = g.coefficients().iter().rev().zip(powers(&self.radius, bits));
        let mut stretched: Vec<_> = terms.map(|(x, power)| x.mul(&power, bits)).collect();
        stretched.reverse();
        let shifted = BallPolynomial::new(stretched).taylor_shift(&self.centre.neg(), bits);
        BallPolynomial::monic((0..g.degree()).map(|power| shifted.coefficient(power)).collect())
    }
}
