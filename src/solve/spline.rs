//! The zeros of a spline. Hardware balls settle most pieces, and each other is solved exactly.

use dashu_ratio::RBig;

use super::Solver;
use crate::ball::{Disc, Dyadic, F64Ball, Magnitude, Point};
use crate::certify::{Root, is_negative, roots_of_piece};
use crate::number::Number;
use crate::poly::{Basis, Field, Polynomial, Spline};
use crate::region::Region;
use crate::runtime::error::Error;
use crate::runtime::monitor::{Monitor, attempt, before_push};
use crate::runtime::shortfall::Shortfall;
use crate::search::spline::lone_root;

/// The limits are looked at, and progress is reported, after so many pieces.
const REPORT_INTERVAL: usize = 1 << 10;

/// The zeros of a [`Spline`] between its first and its last breakpoint, ascending. It dereferences to
/// a slice of disjoint discs, each around one real zero.
#[derive(Clone, Debug, Default)]
pub struct SplineZeros {
    discs: Vec<Disc>,
    multiplicities: Vec<usize>,
    zero_intervals: Vec<[f64; 2]>,
    jumps: Vec<f64>,
    shortfall: Option<Shortfall>,
}

super::answer::list_of!(SplineZeros, discs: Disc);

impl SplineZeros {
    /// The multiplicity of each zero in the piece that it belongs to.
    pub fn multiplicities(&self) -> &[usize] {
        &self.multiplicities
    }

    /// The ends of each longest run of pieces that are zero throughout. No disc lies in such an
    /// interval, or at an end of one.
    pub fn zero_intervals(&self) -> &[[f64; 2]] {
        &self.zero_intervals
    }

    /// The breakpoints at which the spline jumps from one sign to the other, and so is not zero.
    pub fn jumps(&self) -> &[f64] {
        &self.jumps
    }

    /// Whether every zero is here, with the digits asked for.
    pub fn is_complete(&self) -> bool {
        self.shortfall.is_none()
    }

    /// Why some zeros are missing or wider than asked, if any are.
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.shortfall
    }

    fn push(&mut self, disc: Disc, multiplicity: usize) {
        self.discs.push(disc);
        self.multiplicities.push(multiplicity);
    }

    /// Lists a breakpoint as a zero, unless it ends an interval of zeros.
    fn push_breakpoint(&mut self, x: f64, multiplicity: usize) {
        if multiplicity > 0 && self.zero_intervals.last().is_none_or(|last| last[1] != x) {
            self.push(Point::from(Dyadic::from_scaled_f64(x, 0)).into(), multiplicity);
        }
    }

    fn reflect(&mut self) {
        self.discs.reverse();
        self.discs.iter_mut().for_each(|disc| disc.centre.re = -&disc.centre.re);
        self.multiplicities.reverse();
        self.zero_intervals = self.zero_intervals.iter().rev().map(|[a, b]| [-b, -a]).collect();
        self.jumps = self.jumps.iter().rev().map(|x| -x).collect();
    }
}

impl Solver {
    /// The zeros of `spline`, each once. It also tells where the spline is zero throughout, and where
    /// it jumps across zero.
    ///
    /// # Errors
    ///
    /// As for [`Solver::solve`], and if a region other than the real line is set.
    pub fn spline_zeros(&self, spline: &Spline) -> Result<SplineZeros, Error> {
        if self.chosen_region().is_some_and(|region| !region.is_real_line()) || self.wants_exact() {
            return Err(Error::Malformed(
                "a spline is solved on the whole of its base interval, without a region or exact values".into(),
            ));
        }
        self.backends().map(drop)?;
        let (tolerance, _, monitor) = self.budget(spline.pieces().count())?;
        let zeros = SplineZeros::default();
        let mut scan =
            Scan { solver: self, spline, tolerance, monitor: &monitor, zeros, balls: Vec::new() };
        match monitor.watch(|| attempt(|| scan.run())) {
            Some(Ok(())) => {}
            Some(Err(Error::Stopped(_))) | None => scan.zeros.shortfall = monitor.stop(),
            Some(Err(error)) => return Err(error),
        }
        if spline.is_reflected() {
            scan.zeros.reflect();
        }
        Ok(scan.zeros)
    }
}

struct Scan<'a> {
    solver: &'a Solver,
    spline: &'a Spline,
    tolerance: Magnitude,
    monitor: &'a Monitor,
    zeros: SplineZeros,
    /// Memory for the coefficients of a piece.
    balls: Vec<F64Ball>,
}

/// How a piece that is not zero behaves at its ends.
struct Edges {
    /// Whether its first value is negative, unless that is zero.
    first: Option<bool>,
    /// Whether it is negative just before its end.
    last: bool,
    /// The multiplicity of its root at that end.
    last_order: usize,
}

impl Scan<'_> {
    fn run(&mut self) -> Result<(), Error> {
        let (mut before, mut last_end) = (None::<Edges>, 0.0);
        for (count, piece) in self.spline.pieces().enumerate() {
            if count.is_multiple_of(REPORT_INTERVAL) {
                self.monitor.stop().map_or(Ok(()), |reason| Err(Error::Stopped(reason)))?;
                self.monitor.advance(count.min(REPORT_INTERVAL), 53);
            }
            before_push(&self.zeros.discs);
            let [start, end] = self.spline.ends(piece);
            last_end = end;
            if self.spline.coefficients(piece).iter().all(|&c| c == 0.0) {
                let joined = self.zeros.zero_intervals.pop_if(|last| last[1] == start);
                self.zeros.zero_intervals.push([joined.map_or(start, |last| last[0]), end]);
                before = None;
                continue;
            }
            let edges = self.in_balls(piece).map_or_else(|| self.exactly(piece), Ok)?;
            if before.is_some_and(|before| edges.first == Some(!before.last)) {
                self.zeros.jumps.push(start);
            }
            before = Some(edges);
        }
        self.zeros.push_breakpoint(last_end, before.map_or(0, |edges| edges.last_order));
        Ok(())
    }

    fn in_balls(&mut self, piece: usize) -> Option<Edges> {
        self.spline.bernstein(piece, &mut self.balls);
        let (discs, known) = (&mut self.zeros.discs, self.zeros.multiplicities.len());
        let found = roots_of_piece(&self.balls, self.spline.ends(piece), lone_root, discs);
        if found.is_none() || !discs[known..].iter().all(|disc| disc.is_narrow(self.tolerance)) {
            discs.truncate(known);
            return None;
        }
        self.zeros.multiplicities.resize(discs.len(), 1);
        let last = is_negative(self.balls.last()?)?;
        Some(Edges { first: is_negative(&self.balls[0]), last, last_order: 0 })
    }

    fn exactly(&mut self, piece: usize) -> Result<Edges, Error> {
        let mut all: Vec<RBig> = Vec::new();
        self.spline.bernstein(piece, &mut all);
        let first_order = all.iter().take_while(|c| c.is_zero()).count();
        let last_order = all.iter().rev().take_while(|c| c.is_zero()).count();
        let inner = &all[first_order..all.len() - last_order];
        let ends = self.spline.ends(piece);
        self.zeros.push_breakpoint(ends[0], first_order);
        let is_negative = |c: &RBig| *c < RBig::ZERO;
        if inner.iter().any(|c| is_negative(c) != is_negative(&inner[0])) {
            // Without its roots at the ends, the piece has the coefficients bⱼ₊ₗ C(n, j + l) / C(m, j).
            let (n, m, mut factor) = (all.len() - 1, inner.len() - 1, RBig::ONE);
            let lowered = inner.iter().enumerate().map(|(j, c)| {
                let lowered = c.times(&factor);
                let i = j + first_order;
                factor *= RBig::from((n - i) * (j + 1)) / RBig::from((i + 1) * (m - j).max(1));
                Number::from_rational(lowered)
            });
            self.roots_inside(&Polynomial::from_series_on(Basis::Bernstein, ends, lowered)?, ends)?;
        }
        let first = (first_order == 0).then(|| is_negative(&inner[0]));
        Ok(Edges { first, last: is_negative(&inner[inner.len() - 1]), last_order })
    }

    /// Lists the roots between the `ends`, at which `f` does not vanish, in discs that miss those.
    fn roots_inside(&mut self, f: &Polynomial, ends: [f64; 2]) -> Result<(), Error> {
        let region = Region::interval(ends[0], ends[1])?;
        let ends = ends.map(|x| Disc::from(Point::from(Dyadic::from_scaled_f64(x, 0))));
        let is_inside = |disc: &Disc| {
            (ends[0].centre.re < disc.centre.re && disc.centre.re < ends[1].centre.re)
                && ends.iter().all(|end| end.surely_misses(disc))
        };
        // The solver's cap on the precision ends this.
        let mut bits = self.solver.bits_asked() as u32;
        loop {
            let solver = self.solver.for_step(bits, Some(&region), self.monitor);
            let roots = solver.for_row(self.monitor.time_left()).clusters(false).solve(f)?;
            if !roots.is_complete() || roots.iter().all(|root| is_inside(root.disc())) {
                let is_sure = |root: &&Root| root.is_real() == Some(true) && is_inside(root.disc());
                for root in roots.iter().filter(is_sure) {
                    self.zeros.push(root.disc().clone(), root.multiplicity());
                }
                self.zeros.shortfall = self.zeros.shortfall.or(roots.shortfall());
                return Ok(());
            }
            bits = 2 * bits + 64;
        }
    }
}
