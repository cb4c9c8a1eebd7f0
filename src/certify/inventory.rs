//! An *inventory* is everything that is proven about the roots of one factor of a polynomial.

use super::real::with_real_roots_proven;
use super::{Census, Ledger, Real, Root};
use crate::poly::Polynomial;
use crate::poly::evaluator::Subject;
use crate::region::Region;
use crate::runtime::monitor::attempt;

/// A factor, its multiplicity in the whole polynomial, and those of its roots that are proven.
///
/// It takes no certificate that is about another polynomial, such as an [image](super::Image) of this one.
#[derive(Clone, Debug)]
pub(crate) struct Inventory {
    f: Polynomial,
    power: usize,
    ledger: Ledger,
    /// A region in which the ledger is proven to have every root.
    surveyed: Option<Region>,
}

impl Inventory {
    /// A factor of which nothing is known yet.
    pub(crate) fn new(f: Polynomial, power: usize) -> Self {
        Self { f, power, ledger: Ledger::default(), surveyed: None }
    }

    /// A form that would be evaluated by its coefficients is listed at once, since a list shows more.
    fn in_best_form(f: Polynomial, power: usize) -> Self {
        let is_spent =
            f.form().has_cheap_values() && !f.prefers_own_form() && !f.is_written_as_product();
        Self::new(is_spent.then(|| f.as_list()).flatten().unwrap_or(f), power)
    }

    /// The factors of `f` that cost nothing to find: the power of x with its root, and the rest.
    pub(crate) fn factors_of(f: &Polynomial) -> Vec<Self> {
        let (zeros, rest) = f.without_zero_roots();
        let x = (zeros > 0).then(|| Polynomial::from_ascending([0, 1]).ok()).flatten();
        let at_zero =
            x.map(|x| Self { ledger: Ledger::new(vec![Root::zero()]), ..Self::new(x, zeros) });
        (rest.degree() > 0)
            .then(|| Self::in_best_form(rest, 1))
            .into_iter()
            .chain(at_zero)
            .collect()
    }

    /// Its [repeated factors](Polynomial::repeated_factors), unless it is the only one.
    pub(crate) fn split(&self, stop: &dyn Fn() -> bool) -> Option<Vec<Self>> {
        let factors =
            self.f.repeated_factors(stop).filter(|factors| !matches!(factors[..], [(_, 1)]))?;
        Some(
            factors
                .into_iter()
                .map(|(f, power)| Self::in_best_form(f, power * self.power))
                .collect(),
        )
    }

    /// For a determinant: the factors of its expansion, if that can be had.
    pub(crate) fn split_expansion(&self, stop: &dyn Fn() -> bool) -> Option<Vec<Self>> {
        let expansion = attempt(|| self.f.determinant()?.expansion())??;
        let mut factors = Vec::new();
        for factor in Self::factors_of(expansion) {
            let factor = Self { power: factor.power * self.power, ..factor };
            match factor.split(stop) {
                Some(parts) => factors.extend(parts),
                None => factors.push(factor),
            }
        }
        (!stop()).then_some(factors)
    }

    /// Splits a square-free factor into the linear factors of its rational roots and the rest, if
    /// it has at least `least` rational roots.
    pub(crate) fn split_rational(&self, least: usize) -> Option<Vec<Self>> {
        let factors = self.f.with_rational_roots_apart(least)?;
        Some(factors.into_iter().map(|f| Self::new(f, self.power)).collect())
    }

    pub(crate) fn polynomial(&self) -> &Polynomial {
        &self.f
    }

    pub(crate) fn power(&self) -> usize {
        self.power
    }

    pub(crate) fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    pub(super) fn into_ledger(self) -> Ledger {
        self.ledger
    }

    /// How many roots of the factor have no disc yet.
    pub(crate) fn missing(&self) -> usize {
        self.f.degree().saturating_sub(self.ledger.count())
    }

    /// Whether the ledger is proven to have every root in `region`, or in the plane if there is none.
    pub(crate) fn has_all(&self, region: Option<&Region>) -> bool {
        self.ledger.count() == self.f.degree()
            || self.surveyed.as_ref().zip(region).is_some_and(|(a, b)| a.is_same(b))
    }

    /// Whether it has a census of some region.
    pub(super) fn is_surveyed(&self) -> bool {
        self.surveyed.is_some()
    }

    /// Adds roots of this factor, which may be known already.
    pub(crate) fn add(&mut self, mut roots: Vec<Root>) {
        self.surveyed = None;
        roots.extend(std::mem::take(&mut self.ledger).into_roots());
        self.ledger = self.arranged(roots);
    }

    /// Takes `roots` in place of the known ones, unless they are fewer.
    pub(crate) fn replace(&mut self, roots: Vec<Root>) {
        let ledger = self.arranged(roots);
        if ledger.count() >= self.ledger.count() {
            (self.ledger, self.surveyed) = (ledger, None);
        }
    }

    /// Takes the roots of a census of this factor in place of the known ones.
    pub(crate) fn adopt(&mut self, census: Census) {
        let (mut ledger, region) = census.into_parts();
        if ledger.bind(Subject::of(&self.f)) {
            (self.ledger, self.surveyed) = (ledger, Some(region));
        }
    }

    /// Lets `narrow` shrink the discs. It is given only the upper root of each conjugate pair.
    pub(crate) fn narrow(&mut self, narrow: impl FnOnce(&mut [Root])) {
        let (real, count) = (Real::of_polynomial(&self.f), self.ledger.count());
        // Take the census out first, so that if a stop unwinds from here, it is not left with an
        // empty ledger.
        let surveyed = self.surveyed.take();
        let mut roots = std::mem::take(&mut self.ledger).into_roots();
        if real.is_some() {
            roots.retain(|root| root.is_real() != Some(false) || !root.centre().im.is_negative());
        }
        narrow(&mut roots);
        self.ledger = self.arranged(roots.into_iter().map(|root| root.aligned(real)).collect());
        self.surveyed = surveyed.filter(|_| self.ledger.count() == count);
    }

    fn arranged(&self, mut roots: Vec<Root>) -> Ledger {
        let subject = Subject::of(&self.f);
        roots.retain_mut(|root| {
            root.bind(subject);
            root.is_about(subject)
        });
        let real = Real::of_polynomial(&self.f);
        let ledger = Ledger::with_conjugates(roots, real);
        match real.filter(|_| ledger.count() == self.f.degree()) {
            Some(real) => with_real_roots_proven(ledger, real),
            None => ledger,
        }
    }
}
