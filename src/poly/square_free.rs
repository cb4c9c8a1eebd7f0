//! Splitting an exact polynomial into coprime factors that have simple roots only.
//!
//! A common factor remains a common factor modulo a prime that preserves the degrees. So one
//! modular image, computed directly from the form, proves most polynomials square-free or coprime,
//! and only the rest are expanded.

use super::algebra::Algebra;
use super::scalar::aligned_size;
use super::series::Series;
use super::shape::{Shape, Shapes};
use super::tree::Tree;
use super::{Polynomial, Terms};
use crate::exact::{ExactPolynomial, Gaussian, PrimeField, Stop};
use crate::number::{Exactness, Number};
use crate::runtime::monitor::attempt;

/// With longer coefficients the gcd, which is quadratic in their length, takes minutes.
const LONGEST_COEFFICIENT_BITS: usize = 1 << 21;

impl Polynomial {
    /// Coprime square-free factors and their multiplicities; their product is this polynomial up to
    /// a constant. Factors may share a multiplicity, and keep their own form where they can.
    ///
    /// `None` if the polynomial is not exact, is too large, or `stop` said so.
    pub(crate) fn square_free(&self, stop: &dyn Fn() -> bool) -> Option<Vec<(Self, usize)>> {
        (self.exactness() == Exactness::Exact).then(|| attempt(|| self.factors(stop))?)?
    }

    /// Like [`Self::square_free`], but it also handles a written product with constants such as π.
    /// Factors that contain such constants are returned as written, and may have multiple or common
    /// roots.
    pub(crate) fn repeated_factors(&self, stop: &dyn Fn() -> bool) -> Option<Vec<(Self, usize)>> {
        self.may_have_factors().then(|| attempt(|| self.factors(stop))?)?
    }

    /// Whether [`Self::repeated_factors`] applies.
    pub(crate) fn may_have_factors(&self) -> bool {
        (self.is_exact() && self.has_coefficients())
            || (self.exactness() == Exactness::Refinable && self.is_written_as_product())
    }

    fn factors(&self, stop: Stop) -> Option<Vec<(Self, usize)>> {
        let images = Images { field: PrimeField::all().next()?, stop };
        let mut found =
            Factors { images, known: Vec::new(), product: vec![images.field.residue(1)] };
        let (mut zeros, mut exact, mut inexact) = (0, Vec::new(), Vec::new());
        let is_product = self.is_written_as_product();
        for (factor, power) in self.written_factors()? {
            // The zeros of the factors have to add up to those of the product.
            let (own_zeros, rest) = match is_product {
                true => factor.without_any_zero_root(),
                false => factor.without_zero_roots(),
            };
            zeros += (own_zeros + factor.removed_zeros) * power;
            if rest.is_exact() {
                exact.extend((rest.degree() > 0).then(|| images.factor(rest, power)));
            } else if rest.degree() > 0 {
                inexact.push((rest, power));
            }
        }
        let (apart, entangled) = images.set_apart(exact)?;
        entangled.into_iter().try_for_each(|factor| found.include(factor))?;
        let mut factors: Vec<_> = (apart.into_iter().chain(found.known))
            .map(|factor| (factor.polynomial, factor.multiplicity))
            .chain(inexact)
            .collect();
        if zeros > self.removed_zeros {
            factors.push((Self::from_ascending([0, 1]).ok()?, zeros - self.removed_zeros));
        }
        (zeros >= self.removed_zeros && !stop()).then_some(factors)
    }

    /// Whether [`Self::square_free`] can split it without expanding it.
    pub(crate) fn is_written_as_product(&self) -> bool {
        self.form().factors().is_some()
    }

    /// About how many roots an answer lists: those of a written power count once, and so does zero.
    pub(crate) fn listed_roots(&self) -> usize {
        let span = |shape: Shape| shape.degree - shape.lowest;
        match (self.listed(), self.form().factors()) {
            (Some(_), _) => self.degree() - self.form().zero_roots(self.is_exact()),
            (_, Some(trees)) => {
                trees.iter().map(|(tree, _)| tree.evaluate(&Shapes).map_or(0, span)).sum()
            }
            _ => self.degree(),
        }
    }

    /// The factors that the polynomial is written as, with their powers.
    pub(crate) fn written_factors(&self) -> Option<Vec<(Self, usize)>> {
        let Some(trees) = self.form().factors() else { return Some(vec![(self.clone(), 1)]) };
        let factor = |tree: &Tree<Terms>| match tree {
            Tree::Leaf(terms) => Self::from_sorted_terms(terms.clone()),
            _ => Self::from_tree(tree.clone()),
        };
        trees.into_iter().map(|(tree, power)| Some((factor(tree).ok()?, power as usize))).collect()
    }

    /// This polynomial at 10^stretch · x, up to a constant.
    fn stretched(&self, stretch: i64) -> Option<ExactPolynomial> {
        let terms = stretched_terms(&self.exact_terms()?, stretch);
        if aligned_size(terms.iter().map(|term| &term.1)) > LONGEST_COEFFICIENT_BITS {
            return None;
        }
        ExactPolynomial::from_terms(terms.iter().map(|(power, c)| (*power, c)))
            .ok()
            .map(|(exact, _)| exact)
    }

    /// The scaling of x that gives the first and last terms the same power of ten, if that shortens
    /// the other coefficients.
    fn levelling_stretch(&self) -> Option<i64> {
        let terms = self.exact_terms()?;
        let tens =
            |term: &(usize, Gaussian)| term.1.nonzero_parts().next().map(|part| part.exponent());
        let slope =
            (tens(terms.first()?)? - tens(terms.last()?)?) as f64 / self.degree().max(1) as f64;
        let size = |&stretch: &i64| {
            aligned_size(stretched_terms(&terms, stretch).iter().map(|term| &term.1))
        };
        [0, slope.round() as i64].into_iter().min_by_key(size)
    }
}

fn stretched_terms(terms: &[(usize, Gaussian)], stretch: i64) -> Vec<(usize, Gaussian)> {
    terms.iter().map(|(power, c)| (*power, c.times_power_of_ten(stretch * *power as i64))).collect()
}

struct Factor {
    polynomial: Polynomial,
    /// Zero, which is coprime to nothing, if the prime is of no use for this factor.
    image: Vec<u64>,
    multiplicity: usize,
}

/// Coprime square-free factors.
struct Factors<'a> {
    images: Images<'a>,
    known: Vec<Factor>,
    /// A multiple of the image of each.
    product: Vec<u64>,
}

impl Factors<'_> {
    fn include(&mut self, factor: Factor) -> Option<()> {
        if self.images.coprime(&factor.image, &self.images.field.derivative(&factor.image))? {
            return self.include_square_free(factor);
        }
        factor.polynomial.prepare_exact_terms(self.images.stop).then_some(())?;
        let stretch = factor.polynomial.levelling_stretch()?;
        for (part, power) in factor.polynomial.stretched(stretch)?.square_free(self.images.stop)? {
            self.include_square_free(self.images.unstretched(
                &part,
                stretch,
                power * factor.multiplicity,
            )?)?;
        }
        Some(())
    }

    fn include_square_free(&mut self, mut new: Factor) -> Option<()> {
        if !self.images.coprime(&self.product, &new.image)? {
            for old in std::mem::take(&mut self.known) {
                if new.polynomial.degree() == 0 || self.images.coprime(&old.image, &new.image)? {
                    self.known.push(old);
                    continue;
                }
                let stretch = new.polynomial.levelling_stretch()?;
                let split = old
                    .polynomial
                    .stretched(stretch)?
                    .gcd(&new.polynomial.stretched(stretch)?, self.images.stop)?;
                let [old_rest, new_rest] = &split.cofactors;
                self.keep(self.images.unstretched(
                    &split.gcd,
                    stretch,
                    old.multiplicity + new.multiplicity,
                )?);
                self.keep(self.images.unstretched(old_rest, stretch, old.multiplicity)?);
                new = self.images.unstretched(new_rest, stretch, new.multiplicity)?;
            }
        }
        self.product = self.images.field.product(&self.product, &new.image);
        self.keep(new);
        Some(())
    }

    fn keep(&mut self, factor: Factor) {
        if factor.polynomial.degree() > 0 {
            self.known.push(factor);
        }
    }
}

/// Computes with polynomials modulo a prime.
#[derive(Clone, Copy)]
struct Images<'a> {
    field: PrimeField,
    stop: Stop<'a>,
}

impl Images<'_> {
    fn factor(&self, polynomial: Polynomial, multiplicity: usize) -> Factor {
        let mut image = polynomial.notation().evaluate(self).unwrap_or_default();
        image.drain(..polynomial.removed_zeros.min(image.len()));
        if image.len() != polynomial.degree() + 1 {
            image.clear();
        }
        Factor { polynomial, image, multiplicity }
    }

    fn unstretched(
        &self,
        exact: &ExactPolynomial,
        stretch: i64,
        multiplicity: usize,
    ) -> Option<Factor> {
        let terms = stretched_terms(&exact.normalized().terms().collect::<Vec<_>>(), -stretch);
        let terms = terms.into_iter().map(|(power, c)| (power, Number::from(c))).collect();
        Some(self.factor(Polynomial::from_sorted_terms(terms).ok()?, multiplicity))
    }

    /// The `factors` that are proven square-free and coprime to all others, and the rest.
    ///
    /// A root that is repeated in their product p is a root of gcd(p, p′). So one gcd serves any
    /// number of factors, where comparing them one by one would take quadratic time.
    fn set_apart(&self, factors: Vec<Factor>) -> Option<(Vec<Factor>, Vec<Factor>)> {
        if factors.len() < 2 || factors.iter().any(|factor| factor.image.is_empty()) {
            return Some((Vec::new(), factors));
        }
        let product = self.product_of(&factors);
        let slope = self.field.derivative(&product);
        let repeated = self.field.gcd(product, slope, self.stop)?;
        let (mut apart, mut entangled) = (Vec::new(), Vec::new());
        for factor in factors {
            let is_apart = self.coprime(&repeated, &factor.image)?;
            if is_apart { &mut apart } else { &mut entangled }.push(factor);
        }
        Some((apart, entangled))
    }

    /// The product of the images of at least one factor, by halves.
    fn product_of(&self, factors: &[Factor]) -> Vec<u64> {
        match factors.split_at(factors.len() / 2) {
            ([], only) => only[0].image.clone(),
            (low, high) => self.field.product(&self.product_of(low), &self.product_of(high)),
        }
    }

    /// `true` proves the polynomials coprime; `None` if stopped.
    fn coprime(&self, a: &[u64], b: &[u64]) -> Option<bool> {
        if (self.stop)() {
            return None;
        }
        Some(self.field.gcd(a.to_vec(), b.to_vec(), self.stop)?.len() == 1)
    }
}

/// The prime divides a denominator, or the work was stopped.
struct NoImage;

impl Algebra<Terms> for Images<'_> {
    type Value = Vec<u64>;
    type Error = NoImage;

    fn leaf(&self, terms: &Terms) -> Result<Vec<u64>, NoImage> {
        let residue = |(power, c): &(usize, Number)| {
            Some((*power, self.field.residue_of_gaussian(&*c.exact()?)?))
        };
        let residues: Option<Vec<_>> = terms.iter().map(residue).collect();
        Ok(self.field.polynomial(residues.ok_or(NoImage)?.into_iter()))
    }

    fn series(&self, series: &Series, t: &Vec<u64>) -> Result<Vec<u64>, NoImage> {
        series.sum(self, t)
    }

    fn neg(&self, a: Vec<u64>) -> Vec<u64> {
        self.field.negated(&a)
    }

    fn add(&self, a: Vec<u64>, b: Vec<u64>) -> Result<Vec<u64>, NoImage> {
        Ok(self.field.sum(&a, &b))
    }

    fn mul(&self, a: &Vec<u64>, b: &Vec<u64>) -> Result<Vec<u64>, NoImage> {
        if (self.stop)() { Err(NoImage) } else { Ok(self.field.product(a, b)) }
    }
}
