//! One factorization call, which makes attempts at increasing accuracy until every disc is narrow
//! enough.

use std::cell::{Cell, RefCell};

use super::answer::{Power, discs};
use super::linear::{Piece, assemble, refined_pieces, split_pieces};
use super::route::Route;
use super::{Factor, FactorError, Factorization, Factorizer, Method, fractions};
use crate::arith::{BallPolynomial, Miss, PrecisionSearch, radius_and_size};
use crate::ball::{BallField, ComplexBall, Magnitude};
use crate::certify::Tally;
use crate::number::Exactness;
use crate::runtime::monitor::{Monitor, attempt, require_standard_floats};
use crate::runtime::shortfall::Shortfall;
use crate::{Error, Polynomial, Region, Root, Roots, Solver, Stage};

/// The arithmetic has this many bits more than the roots that go into it.
const GUARD_BITS: u32 = 32;

/// The accuracy that `f64` reaches for most roots. Newton's refinement starts from it.
pub(super) const ROUGH_BITS: u32 = 36;

/// After this many attempts without progress, [`Method::Roots`] takes over from another method.
const PATIENCE: usize = 5;

/// The memory for a linear factor and its root, apart from one byte for each bit of accuracy.
const FACTOR_BYTES: f64 = 1000.0;

type Solve = fn(&Solver, &Polynomial) -> Result<Roots, Error>;

pub(super) struct Job<'a> {
    pub options: &'a Factorizer,
    pub f: &'a Polynomial,
    pub monitor: Monitor,
    solve: Solve,
    method: Method,
    /// Half of the relative radius asked for, which leaves room to round to decimal.
    tolerance: Magnitude,
    max_bits: u32,
    fixed_bits: Option<u32>,
    /// Why the most recent root search was incomplete, if it was.
    pub obstacle: Cell<Option<Shortfall>>,
    /// The number of roots in the region, once it is proven.
    pub inside: Cell<Option<usize>>,
    /// The numbers on each side, once it is proven that some roots are on the boundary.
    pub beside_boundary: Cell<Option<Tally>>,
    stages: RefCell<Vec<Stage>>,
}

/// How far an attempt has come.
struct Attempt {
    answer: Factorization,
    miss: Miss,
}

impl<'a> Job<'a> {
    pub fn new(
        options: &'a Factorizer,
        f: &'a Polynomial,
        solve: Solve,
    ) -> Result<Self, FactorError> {
        f.require_nonzero()?;
        if options.real && !f.is_real() {
            return Err(FactorError::NotReal);
        }
        // Solve a trivial polynomial, so that a method that finds no roots rejects the same options
        // as the others.
        solve(&options.solver, &Polynomial::from_ascending([1])?)?;
        let (tolerance, max_bits, monitor) = options.solver.budget(f.degree())?;
        if options.solver.chosen_region().is_none() {
            let copies = if options.numerator.is_some() { 2.5 } else { 1.0 };
            let each = copies * (FACTOR_BYTES - tolerance.parts().1 as f64);
            options.solver.require_memory(f.listed_roots() as f64 * each)?;
        }
        let (tolerance, method) = (tolerance.mul_pow2_down(-1), options.method);
        Ok(Self {
            options,
            f,
            monitor,
            solve,
            method,
            tolerance,
            max_bits,
            fixed_bits: None,
            obstacle: Cell::new(None),
            inside: Cell::new(None),
            beside_boundary: Cell::new(None),
            stages: RefCell::default(),
        })
    }

    pub fn fix_width(&mut self, bits: u32, method: Method) {
        (self.fixed_bits, self.method) = (Some(bits), method);
    }

    /// The roots in `region`, or all, to `accuracy` bits.
    pub fn roots(&self, region: Option<&Region>, accuracy: u32) -> Result<Roots, Error> {
        let roots =
            (self.solve)(&self.options.solver.for_step(accuracy, region, &self.monitor), self.f)?;
        self.obstacle.set(roots.shortfall());
        self.stages.borrow_mut().extend_from_slice(roots.stages());
        Ok(roots)
    }

    pub fn run<B: BallField>(&self) -> Result<Factorization, FactorError> {
        let answer = self.monitor.watch(|| self.by_best_method::<B>())?;
        require_standard_floats()?;
        Ok(answer)
    }

    fn by_best_method<B: BallField>(&self) -> Result<Factorization, FactorError> {
        if self.options.solver.chosen_region().is_some() {
            // The two factors of a region are dense, whatever the form of the polynomial.
            self.monitor.reserve(4.0 * self.f.degree() as f64 * size_of::<ComplexBall<B>>() as f64);
        }
        let method = if self.method == Method::Auto { self.fastest_method()? } else { self.method };
        let mut best = self.climb::<B>(method)?;
        if !best.miss.is_none() && method != Method::Roots && !self.monitor.should_stop() {
            let by_roots = self.climb::<B>(Method::Roots)?;
            best = if by_roots.miss.excess <= best.miss.excess { by_roots } else { best };
        }
        if self.has_fractions_of_roots() {
            // Poles of high order take thousands of bits, which the answer has no use for.
            best.answer.keep_bits(2 * i64::from(self.target_bits().max(64)));
        }
        let shortfall = (!best.miss.is_none()).then(|| self.shortfall());
        let is_whole = best.miss.excess.is_finite();
        let shortfall =
            shortfall.filter(|&why| !(is_whole && self.options.solver.settles_for(why)));
        Ok(Factorization { shortfall, stages: self.stages.take(), ..best.answer })
    }

    /// With uncertain input, Newton's refinement also gives a factor far narrower than its roots.
    fn fastest_method(&self) -> Result<Method, FactorError> {
        let Some(region) = self.options.solver.chosen_region() else { return Ok(Method::Roots) };
        if self.is_uncertain() {
            return Ok(Method::Newton);
        }
        let Some(inside) = self.count_inside(region)? else { return Ok(Method::Roots) };
        let routes = [Route::AllRoots, Route::Division, Route::Refinement];
        Ok(match self.cheapest(&routes, inside, self.accuracies()[0])?.0 {
            Route::Refinement => Method::Newton,
            Route::AllRoots | Route::Division => Method::Roots,
        })
    }

    fn target_bits(&self) -> u32 {
        (1 - self.tolerance.parts().1) as u32
    }

    /// Two accuracies for the roots, in bits: one that is usually enough for their product, and one
    /// that nearly always is.
    fn accuracies(&self) -> [u32; 2] {
        [2, 6].map(|spare| self.target_bits() + spare * (self.f.degree() + 1).ilog2())
    }

    fn is_uncertain(&self) -> bool {
        self.exactness() == Exactness::Uncertain
    }

    fn exactness(&self) -> Exactness {
        self.options.numerator.iter().map(Polynomial::exactness).fold(self.f.exactness(), Ord::max)
    }

    /// Whether partial fractions are wanted over linear or quadratic factors.
    fn has_fractions_of_roots(&self) -> bool {
        self.options.numerator.is_some() && self.options.solver.chosen_region().is_none()
    }

    fn shortfall(&self) -> Shortfall {
        match self.obstacle.get() {
            _ if let Some(stop) = self.monitor.stop() => stop,
            Some(obstacle) => obstacle,
            None if self.fixed_bits.is_some() => Shortfall::FixedPrecision,
            None if self.is_uncertain() => Shortfall::UncertainCoefficients,
            None => Shortfall::MaxBits,
        }
    }

    /// The best attempt of one method.
    fn climb<B: BallField>(&self, method: Method) -> Result<Attempt, FactorError> {
        let first = match (method, self.options.solver.chosen_region()) {
            _ if let Some(bits) = self.fixed_bits => bits,
            (Method::Roots, Some(_)) => self.first_accuracy(self.accuracies())?,
            (Method::Roots, None) if self.options.numerator.is_none() => self.target_bits() + 1,
            _ => self.accuracies()[1],
        };
        let patience = match (method, self.exactness()) {
            (Method::Roots, Exactness::Uncertain) => 2,
            // Exact factors are coprime, so enough bits are sure to give their fractions.
            (Method::Roots, Exactness::Exact) if self.has_fractions_of_roots() => usize::MAX,
            _ => PATIENCE,
        };
        let cap = self.max_bits.saturating_sub(GUARD_BITS).max(ROUGH_BITS);
        let mut search = PrecisionSearch::new(first, cap, self.f.degree() + 1, patience);

        let mut best = self.attempt::<B>(method, search.bits())?;
        let mut miss = best.miss;
        while !miss.is_none() && self.may_climb(method) && search.raise(miss) {
            let attempt = self.attempt::<B>(method, search.bits())?;
            miss = attempt.miss;
            if (miss.excess, best.answer.factors.len())
                <= (best.miss.excess, attempt.answer.factors.len())
            {
                best = attempt;
            }
        }
        Ok(best)
    }

    /// Whether another attempt can help. If the roots missed their accuracy, asking for more will
    /// not improve them.
    fn may_climb(&self, method: Method) -> bool {
        let is_blocked = method == Method::Roots && self.obstacle.get().is_some();
        self.fixed_bits.is_none() && !is_blocked && !self.monitor.should_stop()
    }

    fn attempt<B: BallField>(&self, method: Method, accuracy: u32) -> Result<Attempt, FactorError> {
        let bits = B::FIXED_BITS.unwrap_or(accuracy + GUARD_BITS);
        self.monitor.advance(0, bits);
        let powers = match self.options.solver.chosen_region() {
            Some(region) => {
                let split = attempt(|| self.split::<B>(region, method, accuracy, bits));
                split.transpose()?.unwrap_or_default()
            }
            None => self.linear_factors::<B>(method, accuracy, bits)?,
        };
        let is_whole = !powers.is_empty() || self.options.solver.chosen_region().is_none();
        let degree: usize = powers.iter().map(|power| power.base.degree() * power.exponent).sum();
        let is_whole = is_whole && degree == self.f.degree() && !self.leaves_a_cluster(&powers);

        let leading = attempt(|| self.f.leading::<B>(bits)).unwrap_or_else(ComplexBall::unbounded);
        let misses = powers.iter().map(|power| self.miss(power.base.coefficients()));
        let miss = misses.fold(self.miss([&leading]), Miss::worse);
        let factor = |Power { base, exponent, is_real, .. }: &Power<B>| Factor {
            coefficients: discs(base, base.len()),
            multiplicity: *exponent,
            numerators: Vec::new(),
            is_real: *is_real,
        };
        let factors = powers.iter().map(factor).collect();
        let mut answer = Factorization {
            leading: leading.to_disc(),
            factors,
            polynomial_part: None,
            shortfall: None,
            method,
            stages: Vec::new(),
            variable: None,
            is_real: self.f.is_real() && self.options.numerator.iter().all(Polynomial::is_real),
        };
        let miss = match &self.options.numerator {
            _ if !is_whole => Miss::TOTAL,
            Some(numerator) => {
                miss.worse(self.add_fractions(&mut answer, numerator, &powers, &leading, bits)?)
            }
            None => miss,
        };
        Ok(Attempt { answer, miss })
    }

    /// Whether the input is exact, but a limit prevented some of its roots from being separated.
    fn leaves_a_cluster<B: BallField>(&self, powers: &[Power<B>]) -> bool {
        let is_linear_job = self.options.solver.chosen_region().is_none();
        let is_cut_short = self.f.exactness() == Exactness::Exact && self.obstacle.get().is_some();
        let is_cluster = |power: &Power<B>| power.base.degree() > 1 && power.upper_root.is_none();
        is_linear_job && is_cut_short && powers.iter().any(is_cluster)
    }

    fn miss<'b, B: BallField>(&self, balls: impl IntoIterator<Item = &'b ComplexBall<B>>) -> Miss {
        let (radius, size) = radius_and_size(balls);
        Miss::of((radius, size), size.mul_down(self.tolerance))
    }

    fn linear_factors<B: BallField>(
        &self,
        method: Method,
        accuracy: u32,
        bits: u32,
    ) -> Result<Vec<Power<B>>, Error> {
        let (f, monitor) = (self.f, &self.monitor);
        let by_circles = || {
            let parts =
                f.square_free(&|| monitor.should_stop()).unwrap_or_else(|| vec![(f.clone(), 1)]);
            let enclose = |(part, exponent): &(Polynomial, usize)| {
                Ok(Power::new(BallPolynomial::enclose(part, bits)?, *exponent))
            };
            let parts: Vec<_> = parts.iter().map(enclose).collect::<Result<_, Error>>()?;
            Ok::<_, Error>(split_pieces(&parts, f.is_real(), bits, monitor))
        };
        let refined = |roots: &Roots, chosen: fn(&Root) -> bool| {
            let refine = |f| refined_pieces(&f, roots, chosen, bits, monitor);
            attempt(|| BallPolynomial::enclose(f, bits).map(refine)).unwrap_or(Ok(None))
        };
        let as_found = |roots: &Roots| {
            roots.iter().filter_map(|root| attempt(|| Piece::of_root(root, bits))).collect()
        };
        let pieces = match method {
            Method::Circles => attempt(by_circles).transpose()?.flatten(),
            Method::Newton => {
                let roots = self.roots(None, rough_accuracy(accuracy))?;
                refined(&roots, |_| true)?.or_else(|| monitor.stop().map(|_| as_found(&roots)))
            }
            Method::Auto | Method::Roots => {
                let roots = self.roots(None, accuracy)?;
                // Refinement gives the factor of a cluster far more accurately than the cluster's
                // disc does.
                let has_cluster = roots.iter().any(Root::is_cluster);
                let refined = has_cluster.then(|| refined(&roots, Root::is_cluster).ok()?);
                refined.flatten().or_else(|| Some(as_found(&roots)))
            }
        };
        Ok(assemble(pieces.unwrap_or_default(), f.is_real(), self.options.real, bits))
    }

    /// The digits are relative to the largest coefficient over the same factor. If those may all be
    /// zero, because the numerator shares the factor, the digits are relative to the whole
    /// expansion.
    fn add_fractions<B: BallField>(
        &self,
        answer: &mut Factorization,
        numerator: &Polynomial,
        powers: &[Power<B>],
        leading: &ComplexBall<B>,
        bits: u32,
    ) -> Result<Miss, Error> {
        let proper: Vec<_> =
            powers.iter().filter(|power| power.base.degree() > 0).cloned().collect();
        let expand = || {
            let scale = leading.recip(bits);
            let scaled = BallPolynomial::enclose(numerator, bits)?.scaled(&scale, bits);
            let monic = BallPolynomial::enclose(self.f, bits)?.made_monic(bits);
            let terms = fractions::expand(&scaled, &monic, &proper, bits);
            Ok::<_, Error>(terms.map(|terms| (terms, scaled.quotient(&monic, bits))))
        };
        let Some((mut terms, whole)) = attempt(expand).transpose()?.flatten() else {
            return Ok(Miss::TOTAL);
        };
        answer.polynomial_part = Some(discs(&whole, whole.len()));

        let factors = answer.factors.iter_mut().filter(|factor| factor.degree() > 0);
        for ((factor, power), terms) in factors.zip(&proper).zip(&mut terms) {
            if power.is_real && numerator.is_real() {
                terms.iter_mut().for_each(|term| *term = term.map(ComplexBall::real_part));
            }
            factor.numerators = terms.iter().map(|term| discs(term, power.base.degree())).collect();
        }
        terms.push(vec![whole]);
        let groups: Vec<_> = terms
            .iter()
            .map(|terms| radius_and_size(terms.iter().flat_map(BallPolynomial::coefficients)))
            .collect();
        let largest = groups.iter().map(|(_, size)| *size).fold(Magnitude::ZERO, Magnitude::max);
        let misses = groups.into_iter().map(|(radius, size)| {
            let size = if size.is_zero() { largest } else { size };
            Miss::of((radius, size), size.mul_down(self.tolerance))
        });
        Ok(misses.fold(Miss::NONE, Miss::worse))
    }
}

/// The bits of the roots that Newton's refinement starts from. They grow with the accuracy, so that
/// a later attempt has a better start too.
pub(super) fn rough_accuracy(accuracy: u32) -> u32 {
    ROUGH_BITS.max(accuracy / 32)
}
