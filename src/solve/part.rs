//! The roots of one factor: isolate them by the cheapest method, then narrow them.

use super::ladder::{Ladder, Shared};
use super::{Method, start};
use crate::ball::{Magnitude, Wide};
use crate::certify::{Ledger, Root, newton_discs};
use crate::evaluator::Evaluator;
use crate::number::Exactness;
use crate::poly::Polynomial;
use crate::refine::{self, refine};
use crate::search::aberth::{self, Clusters};
use crate::search::sectors::{self, PolarBox};

/// From this degree up, sectors are faster than Aberth's iteration.
const SECTORS_FROM_DEGREE: usize = 192;

/// The length of an expansion grows with the precision, and past this Aberth's iteration is far ahead.
const MAX_SECTOR_BITS: u32 = 1024;

/// Up to this degree, looking for repeated factors costs less than a round of Aberth's iteration.
const CHEAP_GCD_DEGREE: usize = 3000;

/// Past this degree, sectors find the well-conditioned roots faster than guesses can be proven.
const GUESSES_FIRST_DEGREE: usize = 2000;

/// Guesses that take more rounds of Aberth's iteration than this are no better than none.
const GUESS_ROUNDS: usize = 16;

/// From this degree up, loose discs are so many and so costly to start afresh that Aberth's
/// iteration first divides them out as they are, for this many rounds.
const TRUSTING_DEGREE: usize = 100_000;
const TRUSTING_ROUNDS: usize = 8;

/// What a search needs to know of the call.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub(super) method: Method,
    pub(super) tolerance: Magnitude,
    pub(super) clusters: bool,
}

pub(super) struct Part<'a> {
    pub(super) ladder: Ladder<'a>,
    /// How often this factor divides the polynomial.
    pub(super) power: usize,
    pub(super) ledger: Ledger,
}

impl<'a> Part<'a> {
    /// `f` is x, or has no root that is known to be zero.
    pub(super) fn new(f: Polynomial, power: usize, shared: Shared<'a>) -> Self {
        Self { ladder: Ladder::new(f, shared), power, ledger: Ledger::default() }
    }

    pub(super) fn missing(&self) -> usize {
        self.ladder.degree().saturating_sub(self.ledger.count())
    }

    fn is_over(&self) -> bool {
        self.missing() == 0 || self.ladder.shared.monitor.should_stop()
    }

    /// Isolates the roots. Before it turns to anything costly, it asks whether to `give_up`.
    pub(super) fn isolate(&mut self, goal: Goal, give_up: &dyn Fn() -> bool) {
        let is_free = goal.method == Method::Auto && self.ladder.shared.guesses.is_empty();
        if !(is_free && self.search_on_circle(goal, give_up)) {
            self.isolate_as_given(goal, give_up);
        } else if !self.is_over() && !give_up() {
            self.search_aberth(goal, &|_, _| false);
        }
    }

    pub(super) fn isolate_as_given(&mut self, goal: Goal, give_up: &dyn Fn() -> bool) {
        let degree = self.ladder.degree();
        let in_doubt = |bits: u32, rounds: usize| {
            (degree <= CHEAP_GCD_DEGREE || bits > 106 || rounds > 12) && give_up()
        };
        let (by_sectors, by_squares) =
            (self.suits_sectors(goal), goal.method == Method::Subdivision);
        let guesses_first = goal.method != Method::Sectors && degree <= GUESSES_FIRST_DEGREE;
        if guesses_first {
            self.search_from_guesses(goal, &in_doubt);
            if !self.is_over() && !self.ladder.shared.guesses.is_empty() && in_doubt(0, 0) {
                return;
            }
        }
        match () {
            () if self.is_over() => {}
            () if by_sectors => self.search_sectors(goal, &in_doubt),
            () if by_squares => self.search_subdivision(goal, &in_doubt),
            () if self.is_procedure() => return self.search_unexpanded(goal, &in_doubt),
            () => {}
        }
        let mostly_missing = !self.is_over() && 2 * self.missing() > degree;
        if mostly_missing && goal.method == Method::Auto && self.is_procedure() {
            return self.search_unexpanded(goal, &in_doubt);
        }
        if !guesses_first && !self.is_over() {
            self.search_from_guesses(goal, &in_doubt);
        }
        if !self.is_over() && !((by_sectors || by_squares) && self.asks_early(&in_doubt, 0)) {
            self.search_aberth(goal, &in_doubt);
        }
    }

    /// With over 1% of the roots missing, even a rung of `bits` costs more than the question.
    fn asks_early(&self, in_doubt: &dyn Fn(u32, usize) -> bool, bits: u32) -> bool {
        in_doubt(if 100 * self.missing() > self.ladder.degree() { u32::MAX } else { bits }, 0)
    }

    pub(super) fn suits_sectors(&self, goal: Goal) -> bool {
        match goal.method {
            Method::Sectors => !self.ladder.f.is_black_box(),
            Method::Auto => {
                self.ladder.degree() >= SECTORS_FROM_DEGREE
                    && (!self.is_procedure() || self.is_worth_expanding())
            }
            Method::Aberth | Method::Subdivision => false,
        }
    }

    pub(super) fn request<'b>(
        &'b self,
        goal: Goal,
        give_up: &'b dyn Fn(u32, usize) -> bool,
    ) -> aberth::Request<'b> {
        let clusters = match self.ladder.f.exactness() {
            Exactness::Exact if !goal.clusters => Clusters::Never,
            Exactness::Refinable if !goal.clusters => Clusters::FarWithin(goal.tolerance),
            _ => Clusters::Within(goal.tolerance),
        };
        aberth::Request { f: &self.ladder, clusters, give_up, monitor: self.ladder.shared.monitor }
    }

    pub(super) fn adopt(&mut self, roots: Vec<Root>) {
        self.ledger =
            if self.ladder.is_real() { Ledger::symmetric(roots) } else { Ledger::new(roots) };
    }

    fn search_sectors(&mut self, goal: Goal, in_doubt: &dyn Fn(u32, usize) -> bool) {
        let Shared { monitor, journal, .. } = self.ladder.shared;
        journal.begin("sectors");
        let (mut bits, mut areas) = (self.ladder.precision_for(0), None);
        // Each pass climbs a rung.
        loop {
            let request = sectors::Request {
                areas: areas.as_deref(),
                real: self.ladder.is_real(),
                tolerance: goal.tolerance,
                monitor,
            };
            let Some(mut found) = self.ladder.rung(bits).search_sectors(&request) else { return };
            if self.ladder.degree() > 100_000 {
                self.ladder.forget_rungs();
            }
            let missing_before = self.missing();
            found.roots.extend(std::mem::take(&mut self.ledger).into_roots());
            self.adopt(found.roots);
            monitor.set_settled(self.ledger.count());

            let wide: Vec<&Root> = self.ledger.wide(goal.tolerance).collect();
            let missing = self.missing();
            let for_missing = self.rung_for_missing(goal, bits, missing_before);
            let for_wide = self
                .rung_for_wide(goal, bits, wide.len())
                .filter(|_| missing == 0 || for_missing.is_some());
            let Some(higher) = for_missing.max(for_wide) else { return };
            if monitor.should_stop() || (missing > 0 && self.asks_early(in_doubt, higher)) {
                return;
            }
            // Roots that are missing though no sector is open could be anywhere.
            areas = (missing == 0 || !found.open.is_empty()).then(|| {
                let wide = wide
                    .iter()
                    .filter(|_| for_wide.is_some())
                    .map(|root| PolarBox::at(root.centre()));
                found.open.into_iter().filter(|_| missing > 0).chain(wide).collect::<Vec<_>>()
            });
            bits = higher;
        }
    }

    /// The next rung for the open sectors, unless Aberth's iteration would be quicker.
    fn rung_for_missing(&self, goal: Goal, bits: u32, missing_before: usize) -> Option<u32> {
        let (degree, missing) = (self.ladder.degree(), self.missing());
        let worthwhile = |&higher: &u32| match goal.method {
            Method::Sectors => {
                higher <= MAX_SECTOR_BITS
                    && (higher <= 256 || missing < missing_before)
                    && !self.ladder.is_uncertain()
            }
            _ if higher <= 128 => degree > 3000 && missing > 100,
            _ => 2 * missing <= missing_before && missing > 20 * higher as usize,
        };
        self.ladder.precision_above(bits).filter(|_| missing > 0).filter(worthwhile)
    }

    /// The rung that narrows `wide` roots, unless Newton's iteration would be quicker. On big floats
    /// it is, and then double-doubles at least save it the first steps.
    fn rung_for_wide(&self, goal: Goal, bits: u32, wide: usize) -> Option<u32> {
        let is_asked = goal.method == Method::Sectors;
        let most = if is_asked { MAX_SECTOR_BITS + 1 } else { 106 };
        let needed = (20 - goal.tolerance.parts().1).min(most.into()) as u32;
        let higher = self.ladder.precision_for(needed).max(self.ladder.precision_above(bits)?);
        let pays = match higher {
            ..=256 if is_asked => wide > 0,
            ..=106 => wide > 1500,
            _ => is_asked && higher <= MAX_SECTOR_BITS && wide > 100 * higher as usize,
        };
        (pays && !self.ladder.is_uncertain()).then_some(higher)
    }

    fn search_aberth(&mut self, goal: Goal, in_doubt: &dyn Fn(u32, usize) -> bool) {
        let Shared { monitor, journal, .. } = self.ladder.shared;
        journal.begin("aberth");
        let (degree, bits) = (self.ladder.degree(), self.ladder.precision_for(0));
        let rung = self.ladder.rung(bits);
        if degree >= TRUSTING_DEGREE && 100 * self.missing() < degree {
            let known = self.ledger.roots().iter().flat_map(|root| {
                std::iter::repeat_n(Wide::from_point(root.centre()).log2(), root.multiplicity())
            });
            let starts = aberth::starts(rung.polygon(), degree, known.collect());
            let give_up = |bits, round| round >= TRUSTING_ROUNDS || in_doubt(bits, round);
            self.iterate_aberth(goal, &give_up, self.ledger.clone(), &starts);
            if self.is_over() || in_doubt(bits, 0) {
                return;
            }
        }

        // A loose disc would blur the quotient by the proven roots, so its centre starts afresh.
        let mostly_done = 2 * self.missing() <= degree;
        let is_firm = |root: &Root| mostly_done && root.radius().mul_pow2(12) <= root.clearance();
        let centre = |root: &Root| Wide::from_point(root.centre());
        // A firm cluster is divided out whole, and a loose one gives its centre as one start.
        let copies = |root: &Root| if is_firm(root) { root.multiplicity() } else { 1 };
        let roots = self.ledger.roots().iter();
        let known = roots.flat_map(|root| std::iter::repeat_n(centre(root).log2(), copies(root)));
        let mut starts = aberth::starts(rung.polygon(), degree, known.collect());
        starts.extend(self.ledger.roots().iter().filter(|root| !is_firm(root)).map(centre));
        monitor.set_settled(degree - starts.len());

        let coefficients = (starts.len() == degree).then(|| rung.sketch()).flatten();
        let guesses = coefficients
            .and_then(|f| aberth::iterate_in_floats(&f, &starts, &|| monitor.should_stop()));
        if let Some(guesses) = guesses {
            let points =
                if self.ladder.is_real() { &guesses.upper_half() } else { &guesses.points };
            if let Some(roots) = newton_discs(&self.ladder, points, guesses.shift, bits) {
                monitor.advance(degree, bits);
                return self.adopt(roots);
            }
            starts = guesses.points.iter().map(|&z| Wide::new(z, guesses.shift)).collect();
        }

        self.iterate_aberth(goal, in_doubt, self.ledger.subset(is_firm), &starts);
    }

    fn search_from_guesses(&mut self, goal: Goal, in_doubt: &dyn Fn(u32, usize) -> bool) {
        if self.ladder.shared.guesses.is_empty() {
            return;
        }
        self.ladder.shared.journal.begin("start");
        if let Some(starts) = start::from_guesses(&self.ladder) {
            let give_up = |bits, round| round >= GUESS_ROUNDS || in_doubt(bits, round);
            self.iterate_aberth(goal, &give_up, Ledger::default(), &starts);
        }
    }

    pub(super) fn iterate_aberth(
        &mut self,
        goal: Goal,
        in_doubt: &dyn Fn(u32, usize) -> bool,
        proven: Ledger,
        starts: &[Wide],
    ) {
        let bits = self.ladder.precision_for(0);
        let request = self.request(goal, in_doubt);
        let roots = aberth::search(&request, proven, starts, bits);
        if roots.iter().map(Root::multiplicity).sum::<usize>() >= self.ledger.count() {
            self.adopt(roots);
        }
    }

    /// Narrows the `chosen` roots. Of a conjugate pair, only the upper one is asked about.
    pub(super) fn narrow(&mut self, tolerance: Magnitude, chosen: impl Fn(&Root) -> bool) {
        let Shared { monitor, journal, .. } = self.ladder.shared;
        if self.ledger.wide(tolerance).all(Root::is_cluster) || monitor.should_stop() {
            return;
        }
        journal.begin("newton");
        let mut roots = std::mem::take(&mut self.ledger).into_roots();
        if self.ladder.is_real() {
            roots.retain(|root| root.is_real() != Some(false) || !root.centre().im.is_negative());
        }
        monitor.set_settled(0);
        let refinement = self.ladder.shared.refinement;
        let exact = self.ladder.f.exactness() == Exactness::Exact;
        let request =
            refine::Request { exact, f: &self.ladder, power: 1, tolerance, refinement, monitor };
        refine(&request, roots.iter_mut().filter(|root| chosen(root)));
        if self.ladder.is_real() {
            roots = roots.into_iter().map(Root::onto_real_axis).collect();
        }
        self.adopt(roots);
    }
}
