//! A polynomial with tolerances, as a centre and the directions in which it may move.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::algebra::Algebra;
use super::series::Series;
use super::{Polynomial, Terms};
use crate::ball::{Dyadic, Magnitude};
use crate::number::{Ball, Coefficient, Exactness, Number};
use crate::runtime::monitor::checkpoint;

/// Expanding an expression takes at most this many products of balls.
const MOST_PRODUCTS: usize = 1 << 22;

/// The precision of the centre, beyond that of the finest tolerance.
const SPARE_BITS: u32 = 160;

/// Terms by their powers.
pub(crate) type BallTerms = BTreeMap<usize, Ball>;

/// The polynomials centre + Σ δ · generator, for all |δ| ≤ 1. This set is convex, and contains
/// every polynomial within the tolerances of the input.
#[derive(Clone, Default)]
pub(crate) struct Family {
    pub centre: BallTerms,
    /// Keyed by an id for their δ.
    pub generators: BTreeMap<usize, Generator>,
    /// Whether the centre, the generators and each δ are all real.
    is_real: bool,
}

#[derive(Clone)]
pub(crate) struct Generator {
    pub terms: BallTerms,
    /// Whether δ is real, as it is for an interval.
    pub is_interval: bool,
}

impl Family {
    /// The exact polynomial at the middle of the centre's balls.
    pub fn member(&self) -> Option<Polynomial> {
        let term = |(power, c): (&usize, &Ball)| Some((*power, c.centre().to_number().ok()?));
        Polynomial::from_terms(self.centre.iter().map(term).collect::<Option<Vec<_>>>()?).ok()
    }

    /// For each power, an upper bound on the modulus of its coefficient in Σ δ · generator.
    pub fn spreads(&self) -> BTreeMap<usize, Magnitude> {
        let mut spreads = BTreeMap::new();
        for (power, c) in self.generators.values().flat_map(|generator| &generator.terms) {
            let spread = spreads.entry(*power).or_insert(Magnitude::ZERO);
            *spread = spread.add_up(c.abs_upper());
        }
        spreads
    }

    fn map(mut self, change: impl Fn(BallTerms) -> BallTerms) -> Self {
        let generators = self.generators.values_mut().map(|generator| &mut generator.terms);
        generators
            .chain([&mut self.centre])
            .for_each(|terms| *terms = change(std::mem::take(terms)));
        self
    }
}

impl Polynomial {
    /// How many bits the finest tolerance lies below its number.
    pub(crate) fn tolerance_bits(&self) -> u32 {
        const FINEST: u32 = 1 << 13;
        let mut bits = 0;
        self.form().for_each_number(&mut |c| {
            if c.exactness() == Exactness::Uncertain {
                let ball: Ball = c.enclose(FINEST);
                let share = ball.abs_upper().div_up(ball.radius());
                bits = bits.max(share.log2().clamp(0.0, FINEST.into()) as u32);
            }
        });
        bits
    }

    /// The family of polynomials within the tolerances, and the precision of its balls. Each number
    /// in the input varies independently. `None` for a black box, and if expanding is too much
    /// work.
    pub(crate) fn family(&self) -> Option<(Family, u32)> {
        self.has_coefficients().then_some(())?;
        let cancelled = if self.listed().is_some() { 0 } else { 2 * self.degree() as u32 };
        let bits = SPARE_BITS + self.tolerance_bits() + cancelled;
        let algebra = Affine { bits, generators: Cell::new(0), products: Cell::new(0) };
        // Outside these powers, the terms of every true member are zero.
        let powers = self.removed_zeros..=self.removed_zeros + self.degree();
        let kept = |(power, c): (usize, Ball)| {
            let c = if self.is_real() { c.real_part() } else { c };
            powers.contains(&power).then(|| (power - self.removed_zeros, c))
        };
        let family = self.notation().evaluate(&algebra).ok()?;
        Some((family.map(|terms| terms.into_iter().filter_map(kept).collect()), bits))
    }
}

/// Affine arithmetic on polynomials.
struct Affine {
    bits: u32,
    /// The number of generator ids assigned so far.
    generators: Cell<usize>,
    products: Cell<usize>,
}

struct TooLarge;

impl Affine {
    /// Lets the coefficient of one power vary independently.
    fn widen(&self, family: &mut Family, power: usize, radius: Magnitude, is_interval: bool) {
        let size = match radius.is_finite() {
            true => Ball::from_point(&Dyadic::from_magnitude(radius).into(), self.bits),
            false => Ball::unbounded(),
        };
        let number = self.generators.replace(self.generators.get() + 1);
        family.generators.insert(number, Generator { terms: [(power, size)].into(), is_interval });
    }

    fn add_terms(&self, sum: &mut BallTerms, terms: impl IntoIterator<Item = (usize, Ball)>) {
        for (power, c) in terms {
            sum.entry(power).and_modify(|sum| *sum = sum.add(&c, self.bits)).or_insert(c);
        }
    }

    fn add_generator(
        &self,
        family: &mut Family,
        number: usize,
        Generator { terms, is_interval }: Generator,
    ) {
        let empty = Generator { terms: BallTerms::new(), is_interval };
        self.add_terms(&mut family.generators.entry(number).or_insert(empty).terms, terms);
    }

    fn spend(&self, products: usize) -> Result<(), TooLarge> {
        checkpoint(products.saturating_mul(self.bits as usize));
        self.products.set(self.products.get().saturating_add(products));
        if self.products.get() <= MOST_PRODUCTS { Ok(()) } else { Err(TooLarge) }
    }

    fn product(&self, a: &BallTerms, b: &BallTerms) -> Result<BallTerms, TooLarge> {
        self.spend(a.len() * b.len())?;
        let mut product = BallTerms::new();
        for (i, x) in a {
            self.add_terms(&mut product, b.iter().map(|(j, y)| (i + j, x.mul(y, self.bits))));
        }
        Ok(product)
    }
}

impl Algebra<Terms> for Affine {
    type Value = Family;
    type Error = TooLarge;

    fn leaf(&self, terms: &Terms) -> Result<Family, TooLarge> {
        let is_real = terms.iter().all(|(_, c)| Number::is_real(c));
        let mut family = Family { is_real, ..Family::default() };
        for (power, c) in terms {
            let mut ball: Ball = c.enclose(self.bits);
            if c.exactness() == Exactness::Uncertain {
                self.widen(&mut family, *power, ball.radius(), c.is_real());
                ball = ball.without_radius();
            }
            family.centre.insert(*power, ball);
        }
        Ok(family)
    }

    fn series(&self, series: &Series, t: &Family) -> Result<Family, TooLarge> {
        series.sum(self, t)
    }

    fn neg(&self, a: Family) -> Family {
        a.map(|terms| terms.into_iter().map(|(power, c)| (power, c.neg())).collect())
    }

    fn add(&self, mut a: Family, b: Family) -> Result<Family, TooLarge> {
        self.add_terms(&mut a.centre, b.centre);
        b.generators
            .into_iter()
            .for_each(|(number, other)| self.add_generator(&mut a, number, other));
        Ok(Family { is_real: a.is_real && b.is_real, ..a })
    }

    /// (a + α)(b + β) = ab + αb + aβ + αβ, where α and β are the sums over the generators. The last
    /// part is not affine, so each of its coefficients is bounded and then varies independently.
    fn mul(&self, a: &Family, b: &Family) -> Result<Family, TooLarge> {
        let (centre, is_real) = (self.product(&a.centre, &b.centre)?, a.is_real && b.is_real);
        let mut product = Family { centre, is_real, ..Family::default() };
        for (moving, fixed) in [(a, b), (b, a)] {
            for (number, generator) in &moving.generators {
                let terms = self.product(&generator.terms, &fixed.centre)?;
                self.add_generator(&mut product, *number, Generator { terms, ..*generator });
            }
        }
        let (a_spreads, b_spreads, mut bounds) = (a.spreads(), b.spreads(), BTreeMap::new());
        self.spend(a_spreads.len() * b_spreads.len())?;
        for (i, x) in &a_spreads {
            for (j, y) in &b_spreads {
                let bound = bounds.entry(i + j).or_insert(Magnitude::ZERO);
                *bound = bound.add_up(x.mul_up(*y));
            }
        }
        bounds
            .into_iter()
            .for_each(|(power, bound)| self.widen(&mut product, power, bound, is_real));
        Ok(product)
    }
}
