//! A shift to the centroid of the roots. If the roots lie evenly around a point other than zero,
//! expanding f around that point removes the cancellation.

use std::cell::OnceCell;
use std::f64::consts::LOG2_E;

use num_complex::Complex64;

use crate::ball::{ComplexBall, DyadicBall, Wide};
use crate::certify::Image;
use crate::number::Exactness;
use crate::plan::Method;
use crate::plan::image::Substitution;
use crate::plan::planner::{Offer, Origin, Outcome, Problem, Role, State, Strategy, costs};
use crate::plan::rung::MAX_NEEDLESS_EXPANSION_BYTES;
use crate::poly::Centre;
use crate::poly::evaluator::Evaluator;
use crate::runtime::budget::Budget;
use crate::runtime::monitor::attempt;

type Ball = ComplexBall<DyadicBall>;

/// The number of power sums used to assess a centre, and a precision that is enough for their
/// cancellation.
const SUMS: usize = 5;
const BITS: u32 = 320;

/// Each bit of the centre adds the degree to the bits of the coefficients.
const MAX_DENOMINATOR: u64 = 64;

#[derive(Default)]
pub(super) struct Centroid {
    prospect: OnceCell<Option<Prospect>>,
    search: Substitution,
}

/// A simple fraction near the mean of the roots, and estimated properties of f around it.
#[derive(Clone, Copy)]
struct Prospect {
    centre: Centre,
    /// About the bits that the coefficients would cancel.
    loss: f64,
    /// Whether the roots seem to lie in pairs around it.
    is_even: bool,
}

/// The sums of the powers 0 to [`SUMS`] of the roots, by Newton's identities.
fn power_sums(problem: &Problem) -> Option<Vec<Ball>> {
    let all = problem.f().coefficients::<DyadicBall>(BITS).ok()?;
    let monic: Vec<Ball> =
        all.iter().rev().take(SUMS + 1).map(|c| c.div(&all[all.len() - 1], BITS)).collect();
    let mut sums = vec![Ball::from_f64(problem.degree() as f64)];
    for k in 1..=SUMS {
        let own = monic.get(k)?.mul(&Ball::from_f64(k as f64), BITS);
        let others = (1..k).map(|j| monic[j].mul(&sums[k - j], BITS));
        sums.push(others.fold(own, |sum, term| sum.add(&term, BITS)).neg());
    }
    Some(sums)
}

/// About the geometric mean of the distances from `z` to the roots.
fn mean_distance(problem: &Problem, z: Complex64) -> Option<f64> {
    // A little to the side, since the centroid is often a root itself.
    let (f, point) = (&problem.ladder, [Wide::new(z * Complex64::new(1.0, 1e-3), 0).to_point()]);
    let monitor = problem.shared().monitor;
    let rungs = std::iter::successors(Some(problem.lowest_bits()), |&bits| f.precision_above(bits));
    let mut values = rungs
        .take_while(|&bits| bits as usize <= 16 * problem.degree())
        .map(|bits| f.rung_unlogged(bits).values(&point, monitor).swap_remove(0).abs_lower());
    let ratio =
        values.find(|size| !size.is_zero())?.div_up(f.rung_unlogged(0).leading().abs_lower());
    Some((ratio.log2() / problem.degree() as f64).exp2())
}

fn prospect(problem: &Problem) -> Option<Prospect> {
    let (mut sums, degree) = (power_sums(problem)?, problem.degree() as f64);
    let mean = Some(sums[1].to_complex() / degree).filter(|z| (1e-3..1e15).contains(&z.norm()))?;
    let radius = mean_distance(problem, mean)?;
    let nearest = |denominator: u64| {
        let scaled = mean * denominator as f64;
        let (re, im) = (scaled.re.round(), scaled.im.round());
        let miss = (scaled - Complex64::new(re, im)).norm() / denominator as f64;
        // A centre that misses the centroid by less than the spacing of the roots is as good as the
        // exact one.
        let miss = (miss * degree / radius).floor() as u64;
        (miss, Centre { re: re as i64, im: im as i64, denominator })
    };
    let (_, centre) = (1..=MAX_DENOMINATOR).map(nearest).min_by_key(|near| near.0)?;
    let c = Some(centre.to_number()).filter(|c| !c.is_zero())?.enclose(BITS);
    // Σ (ζ − c)^k, one factor at a time.
    for done in 0..SUMS {
        for k in (done + 1..=SUMS).rev() {
            sums[k] = sums[k].sub(&c.mul(&sums[k - 1], BITS), BITS);
        }
    }
    // On a circle around c, the k-th power sum makes ln|f| oscillate with this amplitude.
    let wave = |k: usize| sums[k].to_complex().norm() / (k as f64 * radius.powi(k as i32));
    let loss = 2.0 * LOG2_E * (1..=SUMS).map(wave).sum::<f64>();
    let is_even = (1..=SUMS).step_by(2).all(|k| sums[k].abs_lower().is_zero());
    loss.is_finite().then_some(Prospect { centre, loss, is_even })
}

impl Strategy for Centroid {
    fn name(&self) -> &'static str {
        "centroid"
    }

    fn role(&self, method: Method) -> Role {
        Role::among(&[Method::Auto], method)
    }

    /// Assessing the centroid takes a few evaluations of f, so this waits until most roots have
    /// turned out to be hard.
    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        let f = problem.f();
        let has_searched = state.evidence.is_hard() || state.missing() < problem.degree();
        let applies = has_searched
            && (2 * state.missing() > problem.degree() || self.search.has_begun())
            && !matches!(problem.origin, Origin::Shift | Origin::Circle)
            && f.exactness() == Exactness::Exact
            && !problem.is_procedure()
            && problem.expansion_bytes() <= MAX_NEEDLESS_EXPANSION_BYTES;
        let prospect = || attempt(|| prospect(problem)).flatten();
        let Prospect { centre, loss, is_even } =
            (*applies.then(|| self.prospect.get_or_init(prospect))?)?;
        let stride = 1 + usize::from(is_even);
        let image = costs::image(problem, stride, problem.degree(), loss / stride as f64);
        let shift = if self.search.has_begun() { 0.0 } else { costs::shift(problem, centre) };
        Some(Offer::all_for(shift + image))
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        let Some(&Some(Prospect { centre, .. })) = self.prospect.get() else {
            return Outcome::Exhausted;
        };
        problem.ladder.rung(0);
        let (cost, image) = (costs::shift(problem, centre), || Image::around(problem.f(), centre));
        self.search.run((problem, state, budget), Origin::Shift, cost, image)
    }
}
