//! A certificate: a disc, and the number of roots in it.

use num_complex::Complex64;

use super::Real;
use super::overlap::components;
use crate::ball::{Disc, Dyadic, Magnitude, Point};
use crate::poly::evaluator::Subject;

/// No other root lies within this many radii, which leaves room to round a disc to decimal.
pub(super) const MARGIN: f64 = 1.25;

/// A disc that is proven to hold exactly [`Root::multiplicity`] roots.
#[derive(Clone, Debug)]
pub struct Root {
    disc: Disc,
    /// No other root is within this distance of the centre. It is at least `MARGIN` times the radius.
    clearance: Magnitude,
    multiplicity: u32,
    cluster: bool,
    real: Option<bool>,
    /// The polynomial that it is about. A proof that sees only a local model of that leaves this to
    /// whoever made the model, and it is set at the latest when the root is first filed.
    subject: Option<Subject>,
}

impl Root {
    /// The caller must have proven that `disc` contains `count` roots, and that there are no others
    /// within `clearance`.
    #[inline]
    pub(super) fn new(mut disc: Disc, mut clearance: Magnitude, count: usize) -> Option<Self> {
        // Bits far below the radius carry no information, and would slow every exact comparison.
        let noise = disc.radius.parts().1 - 64;
        let lowest = |x: &Dyadic| if x.is_zero() { noise } else { x.exponent() };
        if !disc.radius.is_zero() && lowest(&disc.centre.re).min(lowest(&disc.centre.im)) < noise {
            let rounded = disc.centre.rounded_at(noise + 40);
            clearance = clearance.sub_down(rounded.radius);
            disc = Disc { radius: disc.radius.add_up(rounded.radius), centre: rounded.centre };
        }
        let margin = disc.radius.times_up(MARGIN);
        let real = (disc.centre.im.abs_lower() > margin).then_some(false);
        let root = Self {
            disc,
            clearance,
            multiplicity: count as u32,
            cluster: count > 1,
            real,
            subject: None,
        };
        (margin.is_finite() && margin <= clearance).then_some(root)
    }

    /// [`Root::new`] for one root that is proven to be real.
    pub(super) fn real(disc: Disc, clearance: Magnitude) -> Option<Self> {
        Some(Self { real: Some(true), ..Self::new(disc, clearance, 1)? })
    }

    /// The negated root. The caller must have proven that the polynomial is even.
    pub(super) fn negated(&self) -> Self {
        let Point { re, im } = &self.disc.centre;
        Self {
            disc: Disc { centre: Point { re: -re, im: -im }, radius: self.disc.radius },
            ..*self
        }
    }

    /// For a caller that has proven the roots in the disc to be one point, or to be real. The centre of
    /// a real one must be real.
    pub(super) fn known_to_be(self, is_point: bool, is_real: bool) -> Self {
        Self {
            cluster: self.cluster && !is_point,
            real: is_real.then_some(true).or(self.real),
            ..self
        }
    }

    /// Records the polynomial that it is about, unless it has one. That can never be changed.
    pub(crate) fn bind(&mut self, subject: Option<Subject>) {
        self.subject = self.subject.or(subject);
    }

    /// [`Root::bind`] by value.
    pub(crate) fn about(mut self, subject: Option<Subject>) -> Self {
        self.bind(subject);
        self
    }

    /// The caller must have proven that no other root is within `clearance`.
    pub(super) fn clear_to(self, clearance: Magnitude) -> Self {
        Self { clearance: self.clearance.max(clearance), ..self }
    }

    /// For a caller that knows another polynomial to be the same as its own.
    pub(super) fn unbound(&self) -> Self {
        Self { subject: None, ..self.clone() }
    }

    pub(super) fn is_about(&self, subject: Option<Subject>) -> bool {
        self.subject == subject
    }

    /// The root of x.
    pub(super) fn zero() -> Self {
        let (disc, clearance) = (Point::ZERO.into(), Magnitude::INFINITY);
        Self { disc, clearance, multiplicity: 1, cluster: false, real: Some(true), subject: None }
    }

    /// The disc that holds the root.
    pub fn disc(&self) -> &Disc {
        &self.disc
    }

    /// The centre of the disc, rounded: 0 or infinite outside the range of `f64`.
    pub fn to_complex(&self) -> Complex64 {
        self.disc.centre.to_complex()
    }

    /// The radius of the disc.
    pub fn radius(&self) -> Magnitude {
        self.disc.radius
    }

    /// How many roots the disc holds, counted with multiplicity.
    pub fn multiplicity(&self) -> usize {
        self.multiplicity as usize
    }

    /// `false` if all roots in the disc are proven to be equal; `true` if they may be distinct.
    pub fn is_cluster(&self) -> bool {
        self.cluster
    }

    /// Whether the roots in the disc are real, or `None` if that is not proven either way.
    pub fn is_real(&self) -> Option<bool> {
        self.real
    }

    pub(crate) fn centre(&self) -> &Point {
        &self.disc.centre
    }

    /// Reads from each cache line of the root.
    pub(super) fn touch(&self) -> i64 {
        let Point { re, im } = &self.disc.centre;
        re.exponent()
            ^ im.exponent()
            ^ i64::from(self.multiplicity)
            ^ i64::from(self.clearance.is_zero())
    }

    pub(crate) fn clearance(&self) -> Magnitude {
        self.clearance
    }

    /// The radius that the disc may grow to when it is printed.
    pub(crate) fn margin(&self) -> Magnitude {
        self.disc.radius.times_up(MARGIN)
    }

    pub(crate) fn margin_disc(&self) -> Disc {
        Disc { centre: self.disc.centre.clone(), radius: self.margin() }
    }

    pub(crate) fn is_narrow(&self, tolerance: Magnitude) -> bool {
        self.disc.is_narrow(tolerance)
    }

    /// The conjugate root.
    pub(crate) fn conj(&self, _: Real) -> Self {
        Self { disc: self.disc.mirrored(), ..*self }
    }

    /// If the polynomial is `real`, moves a disc that touches the real axis onto it, if it can.
    pub(crate) fn aligned(self, real: Option<Real>) -> Self {
        if real.is_some() { self.onto_real_axis() } else { self }
    }

    /// For a real polynomial or a real root: moves a disc that touches the real axis onto it, if it can.
    ///
    /// The disc of radius r + |Im c| around Re c holds the old one. If it holds no other root, its
    /// roots are closed under conjugation; a single one is then real, and within r of Re c.
    pub(super) fn onto_real_axis(self) -> Self {
        if self.real.is_some() {
            return self;
        }
        let offset = self.disc.centre.im.abs_upper();
        let (symmetric, clearance) =
            (self.disc.radius.add_up(offset), self.clearance.sub_down(offset));
        let radius = if self.cluster { symmetric } else { self.disc.radius };
        if clearance < symmetric.max(radius.times_up(MARGIN)) {
            return self;
        }
        let disc = Disc { centre: self.disc.centre.re.into(), radius };
        Self { disc, clearance, real: (!self.cluster).then_some(true), ..self }
    }

    /// The same roots in `disc`. The caller must have proven that they are in it. The new margin
    /// lies within the old one, so discs that were disjoint stay disjoint.
    pub(super) fn narrowed(&self, disc: Disc) -> Option<Self> {
        let clearance = self.clearance.sub_down(self.disc.centre.distance_upper(&disc.centre));
        let root = Self::new(disc, clearance, self.multiplicity())?;
        let narrower = root.radius() < self.radius()
            && self.margin_disc().surely_contains(&root.margin_disc());
        narrower.then_some(Self {
            cluster: self.cluster,
            real: self.real.or(root.real),
            subject: self.subject,
            ..root
        })
    }

    /// The disjoint `roots` of a polynomial of this `degree`, in the larger discs that `widen`
    /// gives. A root is left out unless its new margin is proven to contain no other root and meets
    /// no other margin.
    ///
    /// A margin holds no other root if it lies within the old clearance. If `roots` are all there
    /// are, it is enough that it misses the other new discs, since those hold them.
    pub(crate) fn widened(
        roots: &[Self],
        degree: usize,
        widen: impl Fn(&Disc) -> Disc,
    ) -> Vec<Self> {
        let are_all = roots.iter().map(Self::multiplicity).sum::<usize>() == degree;
        let wide: Vec<_> =
            roots.iter().map(|root| Self { disc: widen(&root.disc), ..*root }).collect();
        let mut is_alone = vec![false; roots.len()];
        for group in components(&wide.iter().map(Self::margin_disc).collect::<Vec<_>>()) {
            is_alone[group[0]] = group.len() == 1;
        }
        let checked = |((old, new), is_alone): ((&Self, Self), bool)| {
            if new.disc == old.disc {
                return Some(new);
            }
            let room = old.clearance.sub_down(old.centre().distance_upper(new.centre()));
            let is_clear = is_alone && (are_all || new.margin() <= room);
            is_clear.then(|| Self { clearance: new.margin(), ..new })
        };
        roots.iter().zip(wide).zip(is_alone).filter_map(checked).collect()
    }

    /// This root as a root of a product: this polynomial to the given `power`, times a factor that
    /// has no root within the margin.
    pub(super) fn in_product(self, power: usize) -> Self {
        Self {
            clearance: self.margin(),
            multiplicity: self.multiplicity * power as u32,
            subject: None,
            ..self
        }
    }
}
