//! The moduli of all roots: by root squaring for a few digits, and from the roots for more.

use std::f64::consts::LN_2;
use std::iter::{repeat, repeat_n};

use super::answer::list_of;
use super::band::Band;
use super::ladder::Shared;
use super::part::{Goal, Part};
use super::shorten::kept_bits;
use super::{Backend, Method, Shortfall, Solver, Stage, product};
use crate::arith::graeffe;
use crate::ball::{BallField, ComplexBall, Disc, Dyadic, DyadicBall, F64Ball, Magnitude};
use crate::certify::{LogModuli, Root};
use crate::error::Error;
use crate::monitor::attempt;
use crate::poly::Polynomial;

/// Root squaring gains a bit a step and loses more, so for smaller tolerances solving is quicker.
const GRAEFFE_TOLERANCE: f64 = 5e-4;

/// Above this degree, sectors on a higher rung are quicker than long products.
const MAX_GRAEFFE_DEGREE: usize = 3000;

/// Enough for that tolerance at the highest degree.
const MAX_STEPS: u32 = 24;

/// Up to this accuracy, the few roundings of a modulus in floats take nothing from it.
pub(crate) const FLOAT_BITS: i64 = 40;

/// Exact bounds on the modulus of a root.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Modulus {
    /// At most the modulus.
    pub lower: Dyadic,
    /// At least the modulus.
    pub upper: Dyadic,
}

/// Bounds on the smallest modulus of a root, on the second smallest, and so on, with multiplicity.
/// It dereferences to a slice of [`Modulus`].
#[derive(Clone, Debug)]
pub struct Radii {
    moduli: Vec<Modulus>,
    pub(crate) tolerance: Magnitude,
    shortfall: Option<Shortfall>,
    stages: Vec<Stage>,
}

impl Radii {
    /// Whether the bounds of every modulus agree to the digits asked for.
    pub fn is_complete(&self) -> bool {
        self.shortfall.is_none()
    }

    /// Why the answer is partial, if it is. Its bounds are then wider, or there are none.
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.shortfall
    }

    /// Where the time went.
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }

    /// As [`Roots::shortened`](crate::Roots::shortened).
    #[must_use]
    pub fn shortened(&self, reason: Shortfall) -> Self {
        // The bounds stay; the tolerance says to how many digits they are rounded outwards.
        let tolerance = self.tolerance.max(Magnitude::pow2(-kept_bits(2 * self.len())));
        Self { tolerance, shortfall: Some(reason), ..self.clone() }
    }
}

list_of!(Radii, moduli: Modulus);

impl Solver {
    /// Bounds on the moduli of all roots of `f`, whatever the region.
    ///
    /// ```
    /// use ballroots::{Polynomial, Solver};
    ///
    /// let f: Polynomial = "(x^2 + 4)(x - 3)".parse()?;
    /// let largest = &Solver::new().digits(2).radii(&f)?[2];
    /// assert!(largest.lower.to_f64() > 2.97 && largest.upper.to_f64() < 3.03);
    /// # Ok::<(), ballroots::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Solver::solve`].
    pub fn radii(&self, f: &Polynomial) -> Result<Radii, Error> {
        // The bounds are sorted apart before they are paired.
        self.require_memory(f.degree() as f64 * 3.0 * size_of::<Modulus>() as f64)?;
        self.with_shared(self.backends()?, f.degree(), |shared, tolerance| {
            self.radii_within(f, tolerance, shared)
        })
    }

    fn radii_within(&self, f: &Polynomial, tolerance: Magnitude, shared: Shared) -> Radii {
        let (zeros, rest) = f.without_zero_roots();
        let with_zeros = |moduli: Vec<Modulus>| {
            let zero = Modulus { lower: Dyadic::ZERO, upper: Dyadic::ZERO };
            repeat_n(zero, zeros).chain(moduli).collect()
        };
        let is_free = (self.chosen_backend(), self.method) == (Some(Backend::Auto), Method::Auto);
        if is_free
            && tolerance.to_f64_down() >= GRAEFFE_TOLERANCE
            && let Some(moduli) = to_few_digits(&rest, tolerance, shared)
        {
            let (moduli, stages) = (with_zeros(moduli), shared.journal.finish());
            return Radii { moduli, tolerance, shortfall: None, stages };
        }

        let options = self.clone().clusters(true);
        let roots = product::solve(f, &options, shared, tolerance.mul_pow2(-2));
        let moduli = match from_roots(&roots, tolerance) {
            moduli if moduli.len() == f.degree() => moduli,
            _ => from_polygon(&rest).map(with_zeros).unwrap_or_default(),
        };
        Radii { moduli, tolerance, shortfall: roots.shortfall(), stages: roots.stages }
    }
}

fn from_roots(roots: &[Root], tolerance: Magnitude) -> Vec<Modulus> {
    if tolerance >= Magnitude::pow2(-FLOAT_BITS) {
        return from_bounds(in_order(for_each_root(roots, rough_modulus)));
    }
    let bounds = in_order(for_each_root(roots, |disc| modulus(disc, tolerance)));
    bounds.into_iter().map(|[lower, upper]| Modulus { lower, upper }).collect()
}

fn for_each_root<T: Clone>(roots: &[Root], bounds: impl Fn(&Disc) -> T) -> impl Iterator<Item = T> {
    roots.iter().flat_map(move |root| repeat_n(bounds(root.disc()), root.multiplicity()))
}

/// The k-th smallest modulus lies between the k-th smallest of each kind of bound.
fn in_order<T: Ord>(bounds: impl Iterator<Item = [T; 2]>) -> Vec<[T; 2]> {
    let (mut lower, mut upper): (Vec<T>, Vec<T>) = bounds.map(<(T, T)>::from).unzip();
    lower.sort_unstable();
    upper.sort_unstable();
    lower.into_iter().zip(upper).map(<[T; 2]>::from).collect()
}

fn rough_modulus(disc: &Disc) -> [Magnitude; 2] {
    [disc.abs_lower(), disc.abs_upper()]
}

/// The least and the greatest modulus on `disc`, worked out near 1, where no square can overflow.
fn modulus(disc: &Disc, tolerance: Magnitude) -> [Dyadic; 2] {
    let shift = if disc.centre.is_zero() { disc.radius.parts().1 } else { disc.centre.top() };
    let known = if disc.radius.is_zero() { i64::MAX } else { shift - disc.radius.parts().1 };
    let bits = 64 + known.clamp(0, -tolerance.parts().1) as u32;
    let centre = ComplexBall::<DyadicBall>::from_point(&disc.centre.clone().mul_pow2(-shift), bits);
    let norm = centre.mul(&centre.conj(), bits);
    let (square, _, scale) = norm.parts();
    let size = square.mul_pow2(scale).widen(norm.radius()).sqrt(bits);
    let middle = size.midpoint().mul_pow2(shift);
    let reach = Dyadic::from_magnitude(size.radius().mul_pow2(shift).add_up(disc.radius));
    [middle.add_exact(&-&reach).max(Dyadic::ZERO), middle.add_exact(&reach)]
}

fn from_bounds(bounds: Vec<[Magnitude; 2]>) -> Vec<Modulus> {
    let exact = bounds.into_iter().map(|pair| pair.map(Dyadic::from_magnitude));
    exact.map(|[lower, upper]| Modulus { lower, upper }).collect()
}

fn has_cheap_coefficients(f: &Polynomial) -> bool {
    f.expansion_bytes() <= 1e6
}

/// The bounds that the Newton polygon gives without any step.
fn from_polygon(f: &Polynomial) -> Option<Vec<Modulus>> {
    let p = has_cheap_coefficients(f).then(|| f.coefficients::<F64Ball>(53).ok())??;
    Some(from_bounds(LogModuli::new(&p)?.before(0)))
}

/// The cheapest is a band that holds most roots, then roots that `f64` isolates at once, and then
/// Graeffe's steps.
fn to_few_digits(f: &Polynomial, tolerance: Magnitude, shared: Shared) -> Option<Vec<Modulus>> {
    if !has_cheap_coefficients(f) || f.degree() == 0 {
        return None;
    }
    let goal = Goal { method: Method::Auto, tolerance: tolerance.mul_pow2(-2), clusters: true };
    let mut part = Part::new(f.clone(), 1, shared);
    let ratio = Magnitude::ONE.add_down(tolerance.times_down(0.75));
    if let Some(Band { moduli, strays }) = Band::find(&part, goal, ratio) {
        let bounds = for_each_root(&strays, rough_modulus).chain(repeat(moduli)).take(f.degree());
        return Some(from_bounds(in_order(bounds)));
    }
    part.isolate(goal, &|| true);
    if part.missing() == 0 {
        part.narrow(goal.tolerance, |_| true);
        let roots = part.ledger.roots();
        let done = part.missing() == 0 && roots.iter().all(|root| root.is_narrow(goal.tolerance));
        return done.then(|| from_roots(roots, tolerance));
    }
    shared.journal.begin("graeffe");
    let most = shared.backends.highest_bits().min(512 + 8 * f.degree() as u32);
    let precisions = std::iter::successors(Some(128), |bits| Some(2 * bits));
    let mut precisions =
        precisions.take_while(|&bits| bits <= most && f.degree() <= MAX_GRAEFFE_DEGREE);
    attempt(|| precisions.find_map(|bits| by_graeffe(f, tolerance.to_f64_down(), bits, shared)))?
}

/// Squares the roots until their bounds are within 3/4 of the `tolerance`, or stop closing in.
fn by_graeffe(f: &Polynomial, tolerance: f64, bits: u32, shared: Shared) -> Option<Vec<Modulus>> {
    shared.journal.enter(DyadicBall::NAME, bits);
    let (mut p, mut last_width) = (f.coefficients::<DyadicBall>(bits).ok()?, i64::MAX);
    for steps in 0..=MAX_STEPS {
        let logs = LogModuli::new(&p)?;
        let width = logs.width();
        if width as f64 * LN_2 <= (0.75 * tolerance).ln_1p() * f64::from(1 << steps) {
            shared.monitor.advance(f.degree(), bits);
            return Some(from_bounds(logs.before(steps)));
        }
        // Once the digits are lost, each step doubles the width, and so gains nothing.
        if width / 3 * 2 > last_width.max(32) || shared.monitor.should_stop() {
            return None;
        }
        (p, last_width) = (graeffe(&p, bits), width);
    }
    None
}
