//! The exact mirror image of a polynomial in a line or a circle.

use super::forms::nonzero_terms;
use super::scalar::aligned_size;
use super::tree::Tree;
use super::{Polynomial, Terms};
use crate::exact::{ExactPolynomial, Gaussian, Stop};
use crate::number::Number;
use crate::runtime::monitor::attempt;

/// Past this size, a change of variable takes minutes.
const MAX_BYTES: f64 = 64e6;

impl Polynomial {
    /// The quotient p / gcd(p, p*), where p(t) = f(anchor + unit·t). The roots of p* are those of p
    /// reflected in the real axis, or in the circle |t| = 1 if `in_circle` is set.
    ///
    /// `None` if a number is not exact, the work is too large, or `stop` said so.
    pub(crate) fn unmirrored_part(
        &self,
        anchor: &Number,
        unit: &Number,
        in_circle: bool,
        stop: Stop,
    ) -> Option<Self> {
        attempt(|| self.without_mirrored(self.substituted(anchor, unit, stop)?, in_circle, stop))?
    }

    fn without_mirrored(
        &self,
        terms: Vec<(usize, Gaussian)>,
        in_circle: bool,
        stop: Stop,
    ) -> Option<Self> {
        let mirrored = |power: usize| if in_circle { self.degree() - power } else { power };
        let (p, _) = ExactPolynomial::from_terms(terms.iter().map(|(k, c)| (*k, c))).ok()?;
        let (turned, _) =
            ExactPolynomial::from_terms(terms.iter().map(|(k, c)| (mirrored(*k), c))).ok()?;
        let [rest, _] = p.gcd(&turned.conj(), stop)?.cofactors;
        Self::from_sorted_terms(rest.terms().map(|(k, c)| (k, c.into())).collect()).ok()
    }

    /// The exact terms of f(anchor + unit·t).
    fn substituted(
        &self,
        anchor: &Number,
        unit: &Number,
        stop: Stop,
    ) -> Option<Vec<(usize, Gaussian)>> {
        let affordable = |f: &Self| {
            (f.expansion_bytes() <= MAX_BYTES && f.prepare_exact_terms(stop))
                .then(|| f.exact_terms())
                .flatten()
        };
        let terms = affordable(self)?;
        if !anchor.is_zero() {
            let linear = nonzero_terms(&[anchor.clone(), unit.clone()]);
            return affordable(&Self::from_tree(composed(&terms, 0, &linear)).ok()?);
        }
        let unit = unit.exact()?;
        // 1 and i take two bits, and their powers take no more.
        let growth = aligned_size([&*unit, &Gaussian::ONE].into_iter()).saturating_sub(2);
        if terms.len() as f64 * self.degree() as f64 * growth as f64 > 8.0 * MAX_BYTES {
            return None;
        }
        let (mut power, mut reached) = (Gaussian::ONE, 0);
        let scaled = |(k, c): (usize, Gaussian)| {
            power = power.mul(&unit.pow((k - reached) as u64).ok()?).ok()?;
            reached = k;
            Some((k, c.mul(&power).ok()?))
        };
        terms.into_iter().map(scaled).collect()
    }
}

/// Σ c·linear^(k − lowest) over at least one term (k, c), by halves.
fn composed(terms: &[(usize, Gaussian)], lowest: usize, linear: &Terms) -> Tree<Terms> {
    let first = terms[0].0;
    let sum = match terms.split_at(terms.len() / 2) {
        ([], _) => Tree::Leaf(vec![(0, terms[0].1.clone().into())]),
        (low, high) => {
            Tree::Sum(Box::new(composed(low, first, linear)), vec![composed(high, first, linear)])
        }
    };
    match first - lowest {
        0 => sum,
        gap => {
            let power = Tree::Power(Box::new(Tree::Leaf(linear.clone())), gap as u64);
            Tree::Product(Box::new(power), vec![sum])
        }
    }
}
