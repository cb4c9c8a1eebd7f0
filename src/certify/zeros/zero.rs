//! Zeros of one factor, and how their discs are narrowed.

use super::{Cell, Cover};
use crate::ball::disc_lanes::LANES;
use crate::ball::{ComplexBall, Disc, Dyadic, DyadicBall};
use crate::certify::Root;
use crate::function::{Exact, ORDER, Sheet};
use crate::region::Side;

/// The zeros that one factor has on `sheet` in the disc of `root`.
pub(crate) struct Zero {
    pub(super) factor: usize,
    pub(super) root: Root,
    pub(super) sheet: Sheet,
    /// The one point that they all are, if that is proven.
    pub(super) point: Option<Box<Exact>>,
    /// Whether the factor is analytic within the clearance. If not, there is a `point`.
    pub(super) is_analytic: bool,
    /// Whether it stands for its mirror image too.
    pub(super) has_mirror: bool,
}

impl Zero {
    pub(crate) fn root(&self) -> &Root {
        &self.root
    }

    pub(crate) fn is_exact(&self) -> bool {
        self.point.is_some()
    }

    fn with_root(&self, root: Root) -> Self {
        Self { root, sheet: self.sheet.clone(), point: self.point.clone(), ..*self }
    }
}

impl<'a> Cover<'a> {
    pub(super) fn zero_in(&self, cell: &Cell, root: Root) -> Zero {
        let Cell { factor, has_mirror, .. } = *cell;
        let root = self.aligned(root, factor, &cell.sheet);
        Zero { factor, root, sheet: cell.sheet.clone(), point: None, is_analytic: true, has_mirror }
    }

    /// A function that is analytic on a disc around a real point, and real on its real points, is symmetric
    /// there.
    fn aligned(&self, root: Root, factor: usize, sheet: &Sheet) -> Root {
        let program = self.program(factor);
        if program.is_real(program.result(), sheet) { root.onto_real_axis() } else { root }
    }

    /// For a caller that has proven the factor to be 0 at `point`. It is counted once.
    pub(super) fn singular_zero(&self, factor: usize, point: &Exact, bits: u32) -> Option<Zero> {
        let disc = point.enclose::<DyadicBall>(bits).to_disc();
        let (clearance, reach) = (disc.radius.mul_pow2(2), disc.radius.mul_pow2(3));
        let root = Root::new(disc, clearance, 1)
            .filter(|_| self.is_alone(self.program(factor), point, reach))?;
        let point = Some(Box::new(point.clone()));
        Some(Zero {
            factor,
            root,
            sheet: Sheet::default(),
            point,
            is_analytic: false,
            has_mirror: false,
        })
    }

    /// Gives `zero` back unless its disc is outside the region, and so is any image that it stands for.
    pub(crate) fn exclude_zero(&self, zero: Zero) -> Option<Zero> {
        let disc = zero.root.disc();
        let is_outside =
            |disc: &Disc| self.side_of(disc, zero.root.is_real() == Some(true)) == Side::Outside;
        self.unless(is_outside(disc) && (!zero.has_mirror || is_outside(&disc.mirrored())), zero)
    }

    pub(super) fn side_of(&self, disc: &Disc, is_real: bool) -> Side {
        if is_real { self.region.side_of_real(disc) } else { self.region.side(disc) }
    }

    /// The mirror image that `zero` stands for, unless that is the same disc. From then on each stands for
    /// itself.
    pub(crate) fn unfold(&self, zero: &mut Zero) -> Option<Zero> {
        if !std::mem::take(&mut zero.has_mirror) || zero.root.centre().im.is_zero() {
            return None;
        }
        self.exchange(2);
        let root = &zero.root;
        let root = Root::new(root.disc().mirrored(), root.clearance(), root.multiplicity())?;
        let point = zero.point.as_ref().map(|point| Box::new(point.conj()));
        Some(Zero { point, ..zero.with_root(root) })
    }

    /// One step of Newton's iteration for a simple zero ζ in a disc around c. Since g(c) is c − ζ times a
    /// mean of g′ over the disc, ζ lies in c − g(c)/g′(disc).
    pub(crate) fn newton_step(&self, zero: &mut Zero, [slope_bits, bits]: [u32; 2]) {
        let (program, root) = (self.program(zero.factor), &zero.root);
        if root.multiplicity() > 1 || zero.is_exact() {
            return;
        }
        let (g, centre) =
            ((program, program.result(), &zero.sheet), Disc::from(root.centre().clone()));
        let (Ok(series), Ok(value)) =
            (self.rung(slope_bits).series(g, root.disc(), 0, 2), self.rung(bits).value(g, &centre))
        else {
            return;
        };
        let short = slope_bits.max(bits.saturating_sub(slope_bits)) + 32;
        let ball = ComplexBall::<DyadicBall>::from_disc;
        let step = ball(&value, short).div(&ball(&series[1], short), short);
        let landing = ball(&centre, bits + 32).sub(&step, bits + 32);
        self.land(zero, landing.to_disc());
    }

    /// [`Cover::newton_step`] for many zeros of one factor, as far as the rung for `bits` has lanes.
    pub(crate) fn newton_steps(&self, mut zeros: Vec<&mut Zero>, bits: u32) {
        let Some(factor) = zeros.first().map(|zero| zero.factor) else { return };
        let Some(lanes) = self.ladder.0(bits).lanes else { return };
        zeros.retain(|zero| {
            let is_plain = zero.factor == factor && zero.sheet.is_principal() && !zero.is_exact();
            is_plain && zero.root.multiplicity() == 1
        });
        for group in zeros.chunks_mut(LANES) {
            self.ladder.1(self.precision_for(bits));
            let discs: Vec<&Disc> = group.iter().map(|zero| zero.root.disc()).collect();
            let landings = (lanes.newton_steps)(self.program(factor), &discs);
            for (zero, landing) in group.iter_mut().zip(landings) {
                landing.into_iter().for_each(|landing| self.land(zero, landing));
            }
        }
    }

    /// For a disc that is proven to hold the simple `zero`.
    fn land(&self, zero: &mut Zero, mut landing: Disc) {
        if zero.root.is_real() == Some(true) {
            landing.centre.im = Dyadic::ZERO;
        }
        if let Some(narrower) = zero.root.narrowed(landing) {
            zero.root = self.aligned(narrower, zero.factor, &zero.sheet);
        }
    }

    /// Tries to prove that all zeros in the disc are `point`: it lies within their clearance, and as many
    /// Taylor coefficients as there are zeros vanish there. Its new disc has about `bits` bits.
    pub(crate) fn pin(&self, zero: &mut Zero, point: &Exact, bits: u32) -> bool {
        let (root, disc) = (&zero.root, point.enclose::<DyadicBall>(bits).to_disc());
        let clearance = root.clearance().sub_down(root.centre().distance_upper(&disc.centre));
        let count = root.multiplicity();
        let vanishes = || self.program(zero.factor).zero_coefficients(&zero.sheet, point, count);
        let pinned =
            Root::new(disc, clearance, count).filter(|_| zero.is_analytic && !clearance.is_zero());
        let Some(pinned) = pinned.filter(|_| count <= ORDER && !vanishes().contains(&false)) else {
            return false;
        };
        (zero.root, zero.point) = (pinned, Some(Box::new(point.clone())));
        true
    }

    /// A cover that proves nothing to be complete, and a square of it that holds the disc of `zero`. The zeros
    /// that are found there may [replace](Self::replace) that one.
    pub(crate) fn around(&self, zero: &Zero) -> (Cover<'a>, Cell) {
        let level = zero.root.margin().parts().1 + 1;
        let centre = zero.root.centre().rounded_at(level - 8).centre;
        let cell = Cell {
            sheet: zero.sheet.clone(),
            is_inside: true,
            ..Cell::new(zero.factor, centre, level, false)
        };
        (Cover { debts: (usize::MAX / 2).into(), ..*self }, cell)
    }

    /// Puts some of `found` in the place of `zero`: discs that are disjoint, lie within its clearance, and hold
    /// as many zeros, hold the same ones.
    #[expect(clippy::result_large_err, reason = "the error gives the caller's own value back")]
    pub(crate) fn replace(&self, zero: Zero, found: Vec<Zero>) -> Result<Vec<Zero>, Zero> {
        let clear = Disc { centre: zero.root.centre().clone(), radius: zero.root.clearance() };
        let mut parts: Vec<Zero> = Vec::new();
        for part in found {
            let is_same_function =
                part.factor == zero.factor && part.sheet.continued() == zero.sheet.continued();
            let is_new =
                parts.iter().all(|other| other.root.disc().surely_misses(part.root.disc()));
            if is_same_function && is_new && clear.surely_contains(part.root.disc()) {
                parts.push(Zero { has_mirror: zero.has_mirror, ..part });
            }
        }
        let count: usize = parts.iter().map(|part| part.root.multiplicity()).sum();
        if count != zero.root.multiplicity() {
            return Err(zero);
        }
        // One disc with all the zeros keeps what is known of the space around them.
        if let [part] = &mut parts[..] {
            let room = clear.radius.sub_down(clear.centre.distance_upper(part.root.centre()));
            let roomy = Root::new(part.root.disc().clone(), room.max(part.root.clearance()), count);
            if let Some(root) = roomy {
                part.root = self.aligned(root, zero.factor, &zero.sheet);
            }
        }
        self.exchange(parts.len());
        Ok(parts)
    }
}
