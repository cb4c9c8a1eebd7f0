//! One polynomial on the rungs of the ladder, each built when it is first asked for.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use num_complex::Complex64;

use super::deflation::Batch;
use super::journal::Journal;
use super::planner::costs::{PIECEWISE_LEAST, PIECEWISE_VALUES, SHORTEST_POINT_BITS};
use super::quadtree::{Call, Quadtree};
use super::rung::Rung;
use super::{Backends, Stage};
use crate::ball::{ComplexBall, Disc, F64Ball, Jet, Magnitude, Point};
use crate::certify::Root;
use crate::kernels::Costs;
use crate::number::{Exactness, Number};
use crate::piecewise::{Piecewise, Rings, Site};
use crate::poly::Polynomial;
use crate::poly::evaluator::{Evaluator, Outlook, Subject};
use crate::runtime::budget::Cost;
use crate::runtime::monitor::{Monitor, attempt};
use crate::search::refine::Refinement;
use crate::search::sectors::{self, Found};

/// Each rung holds all coefficients, so only the last few are kept.
const KEPT_RUNGS: usize = 6;

/// Above this degree no rung is kept after a sector search, because the roots need the memory.
const MAX_KEPT_DEGREE: usize = 100_000;

/// What all the factors of one call share.
#[derive(Clone, Copy)]
pub(crate) struct Shared<'a> {
    pub(crate) backends: &'a Backends,
    pub(crate) monitor: &'a Monitor,
    pub(crate) journal: &'a Journal<'a>,
    pub(crate) refinement: Refinement,
    pub(crate) guesses: &'a [Number],
    /// Whether the upper rungs evaluate a tight cluster from its Taylor series.
    pub(crate) deflation: bool,
    /// Whether the caller left the choice of backend open.
    pub(crate) is_auto: bool,
}

impl Shared<'_> {
    /// The name and the precision of the highest rung among `stages`.
    pub(crate) fn highest_rung(&self, stages: &[Stage]) -> (&'static str, u32) {
        let rungs = stages.iter().map(|stage| (stage.backend, stage.bits));
        rungs.max_by_key(|rung| rung.1).unwrap_or(self.backends.lowest())
    }
}

/// One polynomial on all rungs.
pub(crate) struct Ladder<'a> {
    pub(crate) f: Polynomial,
    pub(crate) shared: Shared<'a>,
    rungs: Mutex<Vec<(u32, Arc<dyn Rung>)>>,
    quadtree: Mutex<Quadtree>,
    /// The number of steps in one evaluation, and whether it evaluates f in its original form.
    steps: OnceLock<(usize, bool)>,
}

impl<'a> Ladder<'a> {
    pub(crate) fn new(f: Polynomial, shared: Shared<'a>) -> Self {
        Self {
            f,
            shared,
            rungs: Mutex::default(),
            quadtree: Mutex::default(),
            steps: OnceLock::new(),
        }
    }

    pub(crate) fn rung(&self, wanted: u32) -> Arc<dyn Rung> {
        let (backend, bits) = self.shared.backends.choose(wanted);
        self.shared.journal.enter(backend.name, bits);
        self.rung_unlogged(wanted)
    }

    /// Like [`Ladder::rung`], but not recorded as a stage. It is for cost estimates.
    pub(crate) fn rung_unlogged(&self, wanted: u32) -> Arc<dyn Rung> {
        let (backend, bits) = self.shared.backends.choose(wanted);
        let mut rungs = self.rungs.lock().unwrap_or_else(PoisonError::into_inner);
        let known = rungs.iter().position(|rung| rung.0 == bits).map(|index| rungs.remove(index).1);
        let rung = known.unwrap_or_else(|| (backend.rung)(&self.f, bits));
        rungs.truncate(KEPT_RUNGS - 1);
        rungs.insert(0, (bits, rung.clone()));
        rung
    }

    /// What `directly` gives at `points`, with tight clusters deflated where that is faster.
    fn evaluate<T>(
        &self,
        points: &[Point],
        (bits, with_slope): (u32, bool),
        convert: fn(Jet<Disc>) -> T,
        directly: fn(&(dyn Rung + 'static), &[Point], &Monitor) -> Vec<T>,
    ) -> Vec<T> {
        let longest = points.iter().map(Point::bits).max().unwrap_or(0);
        let values = points.len() * (1 + usize::from(with_slope));
        self.shared.journal.meter.charge(values as f64 * self.short_value_cost(bits, longest));
        let (rung, Shared { backends, monitor, deflation, .. }) = (self.rung(bits), self.shared);
        if !deflation {
            return directly(&*rung, points, monitor);
        }
        let (degree, bits) = (self.f.degree(), backends.choose(bits).1);
        let step_cost = backends.costs(bits).horner_step;
        let batch = Batch { rung: &*rung, step_cost, degree, points, with_slope, bits, monitor };
        batch.evaluate(convert, &|points| directly(&*rung, points, monitor))
    }

    /// f at each site, by the quickest means.
    pub(crate) fn values_at(&self, sites: &[Site], bits: u32) -> Vec<Disc> {
        let (rung, monitor) = (self.rung(bits), self.shared.monitor);
        match self.pieces(&*rung, 0, sites.len(), bits) {
            Some(pieces) => pieces.values(sites, Rings::Drop, monitor),
            None => rung.long_values(sites, monitor),
        }
    }

    /// f′ at each site, by the quickest means.
    pub(crate) fn slopes_at(&self, sites: &[Site], bits: u32) -> Vec<Disc> {
        let (rung, monitor) = (self.rung(bits), self.shared.monitor);
        match self.pieces(&*rung, 1, sites.len(), bits) {
            Some(pieces) => pieces.values(sites, Rings::Drop, monitor),
            None => rung.long_slopes(sites, monitor),
        }
    }

    /// [`Rung::pieces`], if that is the quickest way for so many points.
    fn pieces<'r>(
        &self,
        rung: &'r dyn Rung,
        order: usize,
        points: usize,
        bits: u32,
    ) -> Option<&'r dyn Piecewise> {
        self.is_tabulated(points, bits).then(|| rung.pieces(order))?
    }

    /// What the sectors find with `bits` bits; `None` if f has no coefficients.
    pub(crate) fn search_sectors(&self, request: &sectors::Request, bits: u32) -> Option<Found> {
        let mut found = self.rung(bits).search_sectors(request);
        let subject = self.subject();
        found.iter_mut().flat_map(|found| &mut found.roots).for_each(|root| root.bind(subject));
        self.free_large_rungs();
        found
    }

    /// Refines those simple `roots` whose rings contain enough roots to justify building a table.
    pub(crate) fn narrow_by_sectors(&self, roots: Vec<&mut Root>, request: &sectors::Narrowing) {
        if let Some(coefficients) = self.rung(request.bits).expanded() {
            coefficients.narrow(roots, request);
        }
        self.free_large_rungs();
    }

    fn free_large_rungs(&self) {
        if self.f.degree() > MAX_KEPT_DEGREE {
            self.rungs.lock().unwrap_or_else(PoisonError::into_inner).clear();
        }
    }

    /// The modelled cost of one value of f on the rung for `bits` bits.
    pub(crate) fn value_cost(&self, bits: u32) -> Cost {
        let (steps, is_own_form) = self.steps();
        let (backend, bits) = self.shared.backends.choose(bits);
        // Evaluating the original form uses no SIMD kernel, and multiplies one pair of balls at a time.
        let costs = match is_own_form {
            true => Costs::generic(backend.is_fixed.then_some(bits), bits),
            false => self.shared.backends.costs(bits),
        };
        steps as f64 * costs.horner_step
    }

    /// [`Ladder::value_cost`] at a point of only `point_bits` bits.
    pub(crate) fn short_value_cost(&self, bits: u32, point_bits: usize) -> Cost {
        match self.steps() {
            (steps, false) => steps as f64 * self.step_cost(bits, point_bits),
            (_, true) => self.value_cost(bits),
        }
    }

    /// A step of Horner's rule costs the length of the sum times that of the point.
    pub(super) fn step_cost(&self, bits: u32, point_bits: usize) -> Cost {
        let length = point_bits.max(SHORTEST_POINT_BITS).min(bits as usize) as u32;
        let step = |bits: u32| self.shared.backends.costs(bits).horner_step;
        (step(bits) * step(length)).sqrt()
    }

    fn steps(&self) -> (usize, bool) {
        *self.steps.get_or_init(|| (self.f.evaluation_steps(), self.f.prefers_own_form()))
    }
}

impl Evaluator for Ladder<'_> {
    fn subject(&self) -> Option<Subject> {
        Subject::of(&self.f)
    }

    fn degree(&self) -> usize {
        self.f.degree()
    }

    fn is_real(&self) -> bool {
        self.f.is_real()
    }

    fn is_uncertain(&self) -> bool {
        self.f.exactness() == Exactness::Uncertain
    }

    fn error_halves_per_bit(&self) -> bool {
        !self.is_uncertain() && !self.steps().1
    }

    fn precision_for(&self, wanted: u32) -> u32 {
        self.shared.backends.choose(wanted).1
    }

    fn values(&self, points: &[Point], bits: u32) -> Vec<ComplexBall<F64Ball>> {
        if self.pieces(&*self.rung(bits), 0, points.len(), bits).is_some() {
            let values = self.values_at(&Site::all(points), bits);
            return values.iter().map(|value| ComplexBall::from_disc(value, 53)).collect();
        }
        let rounded = |jet: Jet<Disc>| ComplexBall::from_disc(&jet.value, 53);
        self.evaluate(points, (bits, false), rounded, Rung::values)
    }

    fn long_values(&self, points: &[Point], bits: u32) -> Vec<Disc> {
        if self.pieces(&*self.rung(bits), 0, points.len(), bits).is_some() {
            return self.values_at(&Site::all(points), bits);
        }
        self.evaluate(
            points,
            (bits, false),
            |jet| jet.value,
            |rung, points, monitor| rung.long_values(&Site::all(points), monitor),
        )
    }

    fn jets(&self, points: &[Point], bits: u32) -> Vec<Jet<Disc>> {
        let rung = self.rung(bits);
        let Some(derivative) = self.pieces(&*rung, 1, points.len(), bits) else {
            return self.evaluate(points, (bits, true), |jet| jet, Rung::jets);
        };
        let sites = Site::all(points);
        let slopes = derivative.values(&sites, Rings::Drop, self.shared.monitor);
        self.values_at(&sites, bits).into_iter().zip(slopes).map(Jet::from).collect()
    }

    fn local_jets(
        &self,
        wants: &[(&Point, u32)],
        outlook: Outlook,
    ) -> Vec<Option<(Jet<Disc>, u32)>> {
        let highest = wants.iter().map(|want| want.1).max().unwrap_or(0);
        let in_cells = || {
            (highest > self.precision_for(0) && self.error_halves_per_bit()).then_some(())?;
            let rung = self.rung_unlogged(0);
            let call = Call { f: self, polygon: rung.polygon()?, outlook };
            let (backend, bits) = self.shared.backends.choose(highest);
            self.shared.journal.enter(backend.name, bits);
            // No lock is held while tasks run, since this thread may take up any of them.
            let kept = || self.quadtree.lock().unwrap_or_else(PoisonError::into_inner);
            let mut quadtree = std::mem::take(&mut *kept());
            let jets = attempt(|| quadtree.jets(&call, wants));
            *kept() = quadtree;
            jets
        };
        in_cells().unwrap_or_else(|| vec![None; wants.len()])
    }

    fn is_tabulated(&self, points: usize, bits: u32) -> bool {
        let costs = self.shared.backends.costs(bits);
        let value = self.f.degree() as f64 * costs.horner_step;
        let saving = points as f64 * (value - costs.table_lookup);
        saving >= PIECEWISE_LEAST.max(PIECEWISE_VALUES * value) && !self.f.prefers_own_form()
    }

    fn newton_steps(&self, points: &[Complex64], shift: i64, bits: u32) -> Vec<Magnitude> {
        self.rung(bits).newton_steps(points, shift, self.shared.monitor)
    }

    fn leading(&self, bits: u32) -> Disc {
        self.rung(bits).leading()
    }

    fn coefficients(&self, bits: u32) -> Option<Vec<Disc>> {
        self.rung(bits).expanded().map(|expanded| expanded.discs())
    }

    fn taylor(&self, centre: &Point, count: usize, bits: u32) -> Option<Vec<Disc>> {
        self.rung(bits).taylor(centre, count)
    }

    fn taylor_bound(&self, modulus: Magnitude, order: usize, bits: u32) -> Magnitude {
        self.rung(bits).taylor_bound(modulus, order)
    }
}
