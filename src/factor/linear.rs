//! Linear factors, and the real linear and quadratic ones that they pair up to.

use super::answer::Power;
use super::disc_map::DiscMap;
use super::fractions::multiplied_out;
use super::isolated::Isolation;
use super::newton::refine_factors;
use super::recursive::split_until_linear;
use crate::Root;
use crate::arith::BallPolynomial;
use crate::ball::{BallField, ComplexBall, Disc};
use crate::runtime::monitor::{Monitor, attempt};
use crate::runtime::sorting::Sorting;

/// Where the roots of a factor of a real polynomial lie.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Plane {
    /// They are closed under conjugation, so the factor is real.
    Mirrored,
    Upper,
    Lower,
    Unknown,
}

/// The factor of the roots in one disc: a power of a linear one, or for a cluster, whose roots
/// may differ, a single one of higher degree.
pub(super) struct Piece<B> {
    pub power: Power<B>,
    plane: Plane,
}

impl<B: BallField> Piece<B> {
    /// A disc that is centred on the real axis holds the conjugate of each root that it holds.
    fn new(power: Power<B>, disc: &Disc) -> Self {
        let plane = match &disc.centre.im {
            im if im.is_zero() => Plane::Mirrored,
            im if im.abs_lower() <= disc.radius => Plane::Unknown,
            im if im.is_negative() => Plane::Lower,
            _ => Plane::Upper,
        };
        Self { power, plane }
    }

    pub fn of_root(root: &Root, bits: u32) -> Self {
        let base = BallPolynomial::linear(&ComplexBall::from_disc(root.disc(), bits));
        let mut power = Power::new(base, root.multiplicity());
        if root.is_cluster() {
            power = Power::new(multiplied_out(&power, bits), 1);
        }
        Self::new(power, root.disc())
    }
}

/// The pieces of `roots`, with the `chosen` ones refined together by Newton's iteration. A piece
/// stays unchanged if the refined factor is not proven to have the same roots.
pub(super) fn refined_pieces<B: BallField>(
    f: &BallPolynomial<B>,
    roots: &[Root],
    chosen: impl Fn(&Root) -> bool,
    bits: u32,
    monitor: &Monitor,
) -> Option<Vec<Piece<B>>> {
    let mut pieces: Vec<_> = roots.iter().map(|root| Piece::of_root(root, bits)).collect();
    let is_open = |root: &Root| chosen(root) && !root.radius().is_zero();
    let open: Vec<_> = roots.iter().zip(&mut pieces).filter(|(root, _)| is_open(root)).collect();
    let guesses: Vec<_> =
        open.iter().map(|(_, piece)| multiplied_out(&piece.power, bits)).collect();
    for ((root, piece), factor) in open.into_iter().zip(refine_factors(f, &guesses, bits, monitor)?)
    {
        if !belongs_to(&factor, root, bits, monitor) {
            continue;
        }
        piece.power.base = if root.is_cluster() {
            factor
        } else {
            BallPolynomial::linear(&factor.mean_root(bits))
        };
    }
    Some(pieces)
}

/// Whether all roots of a factor are nearer to `root` than any other root of the polynomial is.
pub(super) fn belongs_to<B: BallField>(
    factor: &BallPolynomial<B>,
    root: &Root,
    bits: u32,
    monitor: &Monitor,
) -> bool {
    let radius = root.clearance().min(root.radius().mul_pow2(64)).times_down(0.95);
    let own = Disc { centre: root.centre().clone(), radius };
    match factor.degree() {
        1 => own.surely_contains(&factor.mean_root(bits).to_disc()),
        degree => Isolation::prove(&DiscMap::of(&own, bits).enter(factor, bits), bits, monitor)
            .is_some_and(|isolation| isolation.count == degree),
    }
}

/// The pieces of coprime square-free `powers`, by recursive splitting, ordered as roots are.
pub(super) fn split_pieces<B: BallField>(
    powers: &[Power<B>],
    is_real: bool,
    bits: u32,
    monitor: &Monitor,
) -> Option<Vec<Piece<B>>> {
    let mut roots = Vec::new();
    for power in powers {
        let found = split_until_linear(&power.base, bits, monitor)?;
        roots.extend(found.iter().map(|ball| (ball.to_disc(), power.exponent)));
    }
    let discs: Vec<Disc> = roots.iter().map(|(disc, _)| disc.clone()).collect();
    for (index, (disc, _)) in roots.iter_mut().enumerate() {
        if is_real && disc.centre.im.abs_lower() <= disc.radius {
            // The conjugate of this root is a root too, and can only be the same one.
            let mirror = disc.mirrored();
            discs
                .iter()
                .enumerate()
                .all(|(other, disc)| other == index || mirror.surely_misses(disc))
                .then_some(())?;
            disc.centre = disc.centre.re.clone().into();
        }
    }
    roots.order_by(|a, b| a.0.centre.re.cmp(&b.0.centre.re));
    let same_column = |a: &Disc, b: &Disc| {
        let gap = a.centre.re.add_rounded(&-&b.centre.re, 53).0;
        gap.abs_lower() <= a.radius.add_up(b.radius)
    };
    for column in roots.chunk_by_mut(|a, b| same_column(&a.0, &b.0)) {
        column.order_by(|a, b| a.0.centre.im.cmp(&b.0.centre.im));
    }
    let piece = |(disc, exponent): &(Disc, usize)| {
        let base = BallPolynomial::linear(&ComplexBall::from_disc(disc, bits));
        Piece::new(Power::new(base, *exponent), disc)
    };
    Some(roots.iter().map(piece).collect())
}

/// Turns `pieces` into factors. For a real polynomial, pieces known to be real get real centres. If
/// `paired`, each piece in the upper half-plane is multiplied by its conjugate, and those in the
/// lower half-plane are left out.
pub(super) fn assemble<B: BallField>(
    pieces: Vec<Piece<B>>,
    is_real: bool,
    paired: bool,
    bits: u32,
) -> Vec<Power<B>> {
    let factor = |Piece { power, plane }: Piece<B>| match plane {
        Plane::Mirrored => Some(power.real_if(is_real)),
        _ if !paired => Some(power),
        Plane::Upper => {
            let base = attempt(|| power.base.mul_monic(&power.base.map(ComplexBall::conj), bits))?;
            let upper_root = (base.degree() == 2).then(|| power.base.mean_root(bits));
            Some(Power { upper_root, ..Power::new(base, power.exponent).real_if(true) })
        }
        Plane::Lower | Plane::Unknown => None,
    };
    pieces.into_iter().filter_map(factor).collect()
}
