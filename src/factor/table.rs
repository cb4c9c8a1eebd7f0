//! Partial fractions as a table of poles and residues.

use super::Factorization;
use crate::ball::{Disc, Point};

/// The term `residue / (x − pole)^power` of an expansion into partial fractions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Residue {
    /// A disc that holds the pole.
    pub pole: Disc,
    /// From 1 up to the order of the pole.
    pub power: usize,
    /// A disc that holds the coefficient.
    pub residue: Disc,
}

impl Factorization {
    /// The terms of the partial fractions, by pole and then by rising power as in
    /// `scipy.signal.residue`. `None` if there are no fractions, or if a factor is not linear.
    ///
    /// ```
    /// use ballroots::RationalFunction;
    /// use ballroots::factor::Factorizer;
    ///
    /// let h: RationalFunction = "(s + 1) / ((s + 2)(s + 3))".parse()?;
    /// let expander = Factorizer::default().partial_fractions(h.numerator().clone());
    /// let terms = expander.factor(h.denominator().unwrap())?.residues().unwrap();
    /// assert!((terms[0].pole.centre.re.to_f64() + 3.0).abs() < 1e-9);
    /// assert!((terms[0].residue.centre.re.to_f64() - 2.0).abs() < 1e-9);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn residues(&self) -> Option<Vec<Residue>> {
        self.polynomial_part()?;
        let mut terms = Vec::new();
        for factor in self.factors() {
            let [Disc { centre, radius }, _] = factor.coefficients() else { return None };
            let pole = Disc { centre: Point { re: -&centre.re, im: -&centre.im }, radius: *radius };
            terms.extend((1..).zip(factor.numerators()).map(|(power, numerator)| Residue {
                pole: pole.clone(),
                power,
                residue: numerator[0].clone(),
            }));
        }
        Some(terms)
    }
}
