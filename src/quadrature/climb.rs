//! Computes a rule, at rising precisions until all of it has the digits asked for.

use super::request::Kind;
use super::{Ends, Gauss, Rule, ends};
use crate::ball::{Disc, Magnitude};
use crate::certify::{Nodes, RuleAdjustment};
use crate::exact::{Fraction, Gaussian};
use crate::number::Number;
use crate::piecewise::Site;
use crate::plan::ladder::{Ladder, Shared};
use crate::plan::planner::{Question, Wanted};
use crate::plan::{Method, march, parts};
use crate::poly::{Basis, Classical, Polynomial};
use crate::runtime::error::Error;
use crate::runtime::monitor::attempt;
use crate::runtime::shortfall::Shortfall;
use crate::search::march::all_roots;
use crate::search::refine::ZERO_TEST_BITS;
use crate::solve::Solver;

/// What a node and its weight take at the peak of a call, beside their digits.
const NODE_BYTES: f64 = 280.0;

/// No march loses this many bits, even beside a parameter that is next to −1.
const MAX_MARCH_LOSS: u32 = 1 << 11;

/// More than the bits that a step of a usual recurrence cancels.
const STEP_LOSS: u32 = 8;

/// The bits that are added to those that a pass was short of.
const SPARE_BITS: u32 = 12;

impl Solver {
    /// The nodes and weights of `rule`, each with the digits asked for. The classical families take
    /// constant time for each node.
    ///
    /// # Errors
    ///
    /// As for [`Solver::solve`].
    pub fn gauss(&self, rule: &Gauss) -> Result<Rule, Error> {
        self.require_memory(rule.count as f64 * (NODE_BYTES + self.bits_asked() as f64 / 2.0))?;
        let job = match rule.weight.0 {
            Kind::Given(..) if rule.ends != Ends::Neither => {
                self.interruptible(|| Job::new(rule))??
            }
            _ => Job::new(rule)?,
        };
        self.with_shared(self.backends()?, job.degree, |shared, tolerance| {
            let (discs, shortfall) = job.climb(shared, tolerance)?;
            let [nodes, weights] = discs;
            let stages = shared.journal.finish();
            let highest_rung = shared.highest_rung(&stages);
            Ok(Rule { nodes, weights, tolerance, shortfall, highest_rung, stages })
        })?
    }
}

/// A rule, with the orthogonal polynomial whose roots are its free nodes.
struct Job<'a> {
    rule: &'a Gauss,
    basis: Basis,
    degree: usize,
    /// The family of that polynomial, if the march can follow it.
    family: Option<Classical>,
}

impl<'a> Job<'a> {
    fn new(rule: &'a Gauss) -> Result<Self, Error> {
        let (basis, degree, family) = match &rule.weight.0 {
            Kind::Given(..) if rule.domain.is_some() == (rule.ends == Ends::Neither) => {
                return Err(Error::Malformed(
                    "a recurrence or moments take a domain with a Radau or Lobatto variant, and only then: it says where their interval ends".into(),
                ));
            }
            Kind::Given(recurrence, _) => {
                let steps = &recurrence.steps()[..rule.count];
                (
                    Basis::Recurrence(ends::with_roots_at(steps, &rule.fixed_ends())?),
                    rule.count,
                    None,
                )
            }
            Kind::Classical(family) => {
                let (family, free) =
                    (family.raised(rule.ends.fixed())?, rule.count - rule.ends.count());
                (family.basis(), free, Some(family).filter(Classical::suits_floats))
            }
        };
        Ok(Self { rule, basis, degree, family })
    }

    fn is_uncertain(&self) -> bool {
        let mut ends = self.rule.domain.iter().flatten();
        ends.any(Number::is_uncertain)
            || match &self.rule.weight.0 {
                Kind::Classical(family) => family.parameters().any(Number::is_uncertain),
                Kind::Given(recurrence, mass) => {
                    recurrence.steps().iter().flatten().chain([mass]).any(Number::is_uncertain)
                }
            }
    }

    /// The narrowest discs that the caps allow, and why they are too wide if they are.
    fn climb(
        &self,
        shared: Shared,
        tolerance: Magnitude,
    ) -> Result<([Vec<Disc>; 2], Option<Shortfall>), Error> {
        let asked = tolerance.parts().1.unsigned_abs() as u32;
        let mut accuracy = march::accuracy_for(asked, self.degree);
        let spare = match self.family {
            Some(_) => MAX_MARCH_LOSS,
            // Past the bits that a recurrence cancels, only the tolerances are left to blame.
            None if self.is_uncertain() => STEP_LOSS * self.degree as u32,
            None => ZERO_TEST_BITS,
        };
        let hopeless = 2 * accuracy + spare;
        let (mut best, mut best_width) = ([Vec::new(), Vec::new()], Magnitude::INFINITY);
        // The accuracy rises with each pass.
        let shortfall = loop {
            shared.monitor.set_settled(0);
            let mut discs = attempt(|| self.pass(accuracy, shared)).transpose()?.flatten();
            if let Some(discs) =
                discs.take_if(|all| all.iter().flatten().all(|x| x.is_narrow(tolerance)))
            {
                return Ok((discs, None));
            }
            let width = discs.iter().flatten().flatten().map(relative_width).max();
            let has_gained = width.is_some_and(|width| width.mul_pow2(2) < best_width);
            let is_stuck = best_width.is_finite() && !has_gained;
            if let Some((discs, width)) = discs.zip(width).filter(|pass| pass.1 <= best_width) {
                (best, best_width) = (discs, width);
            }
            let holds_zero = |x: &Disc| x.abs_lower().is_zero() && !x.radius.is_zero();
            let is_at_top = accuracy >= shared.backends.highest_bits();
            match shared.monitor.stop() {
                Some(reason) => break reason,
                None if self.is_uncertain() && (is_at_top || is_stuck) => {
                    break Shortfall::UncertainCoefficients;
                }
                None if is_at_top && shared.backends.are_fixed() => {
                    break Shortfall::FixedPrecision;
                }
                None if is_at_top => break Shortfall::MaxBits,
                None if accuracy < hopeless => {}
                None if self.is_uncertain() => break Shortfall::UncertainCoefficients,
                None if best[0].iter().any(holds_zero) => break Shortfall::NearZero,
                None => break Shortfall::NoConvergence,
            }
            let lack = best_width.div_up(tolerance).log2().min(f64::from(accuracy));
            accuracy += if has_gained { lack as u32 + SPARE_BITS } else { accuracy };
        };
        Ok((best, Some(shortfall)))
    }

    /// The rule at one accuracy, unless that is too low to tell the nodes apart.
    fn pass(&self, accuracy: u32, shared: Shared) -> Result<Option<[Vec<Disc>; 2]>, Error> {
        let nodes = match &self.family {
            _ if self.degree == 0 => Some(Nodes::none()),
            Some(family) if march::pays(accuracy, self.degree, shared) => {
                shared.journal.begin("march");
                let course = march::course(family, self.degree, accuracy, shared);
                all_roots(course, shared.monitor).and_then(Nodes::of_run)
            }
            _ => self.nodes_by_solving(accuracy, shared)?,
        };
        let Some(nodes) = nodes else { return Ok(None) };
        let Gauss { weight, domain, ends, .. } = self.rule;
        let bits = accuracy.min(shared.backends.highest_bits()).max(64);
        let adjustment = match &weight.0 {
            Kind::Given(_, mass) => RuleAdjustment::plain(mass, self.rule.fixed_ends(), bits),
            Kind::Classical(family) => {
                RuleAdjustment::classical(family, self.degree, ends.fixed(), domain.as_ref(), bits)?
            }
        };
        // No disc around zero has any correct digit, so a node there must be known exactly.
        let f = || self.polynomial(self.degree).ok();
        let zero = self.mapped_to_zero().and_then(|point| nodes.find_exactly(&f, &point, bits));
        Ok(Some(adjustment.rule(nodes, zero)))
    }

    fn polynomial(&self, degree: usize) -> Result<Polynomial, Error> {
        Polynomial::of_basis(self.basis.clone(), degree)
    }

    /// The point that the map to the domain takes to 0, if it is rational.
    fn mapped_to_zero(&self) -> Option<Gaussian> {
        let (Kind::Classical(_), Some([start, end])) = (&self.rule.weight.0, &self.rule.domain)
        else {
            return Some(Gaussian::real(Fraction::ZERO));
        };
        let point = start.plus(end).ok()?.over(&start.plus(&end.neg()).ok()?).ok()?;
        Some(point.exact()?.into_owned())
    }

    /// The nodes as the roots of any other polynomial are found, with their weights from its values.
    fn nodes_by_solving(&self, accuracy: u32, shared: Shared) -> Result<Option<Nodes>, Error> {
        let (f, earlier) = (self.polynomial(self.degree)?, self.polynomial(self.degree - 1)?);
        let tolerance = Magnitude::pow2(-i64::from(accuracy));
        let (wanted, method) = (Wanted::Roots, Method::Auto);
        let question = Question { wanted, region: None, tolerance, clusters: false, method };
        let roots = parts::solve(&f, question, shared).into_roots();
        if roots.len() < self.degree {
            return Ok(None);
        }
        shared.journal.begin("eval");
        let points: Vec<Number> =
            roots.iter().map(|root| Number::from_disc(root.disc().clone(), true)).collect();
        let sites: Vec<Site> = points.iter().map(Site::Number).collect();
        let bits = shared.backends.choose(accuracy).1;
        let values = Ladder::new(earlier, shared).values_at(&sites, bits);
        let slopes = Ladder::new(f, shared).slopes_at(&sites, bits);
        Ok(Nodes::of_roots(self.degree, &roots, [&values, &slopes], bits))
    }
}

/// About the radius over the size of the centre.
fn relative_width(disc: &Disc) -> Magnitude {
    if disc.radius.is_zero() { Magnitude::ZERO } else { disc.radius.div_up(disc.abs_lower()) }
}
