//! From zeros of one factor on one sheet to zeros of the function: the sheet must be the principal one
//! there, no divisor may vanish, and the other factors add their zeros.

use super::account::Local;
use super::{Cover, Listed, Zero, sign_at};
use crate::ball::{ComplexBall, Disc, Magnitude};
use crate::certify::Root;
use crate::function::{Factor, Model, ORDER, Op, PointValue, Range, Role, Rung, Sheet};
use crate::region::Side;
use crate::runtime::shortfall::Shortfall;

/// Zeros of several factors are counted in discs that are 2 to these powers times as wide as the first.
const WIDENINGS: [i64; 4] = [2, 6, 10, 20];

/// Why a disc is not listed.
enum Refusal {
    /// It holds no zero that is still owed.
    Void,
    Open(Shortfall),
}

/// What the zeros of the factors in one disc add up to.
#[derive(Clone, Copy)]
struct Total {
    count: usize,
    /// Whether a branch point is among them, so that they have no multiplicity.
    is_branch: bool,
}

impl Total {
    const NONE: Self = Self { count: 0, is_branch: false };

    fn with(self, factor: &Factor, count: usize, is_analytic: bool) -> Self {
        let power = if let Role::Power(power) = factor.role { power as usize } else { 1 };
        let is_branch = count > 0 && (factor.role == Role::Radicand || !is_analytic);
        Self {
            count: self.count.saturating_add(count * power),
            is_branch: self.is_branch || is_branch,
        }
    }
}

impl Cover<'_> {
    /// Lists `zero`, proves that it need not be listed, or gives it back with the reason. The last try settles
    /// for a disc across the boundary, and for a cluster of the zeros of several factors.
    #[expect(clippy::result_large_err, reason = "the error gives the caller's own value back")]
    pub(crate) fn judge(
        &self,
        zero: Zero,
        bits: u32,
        is_last: bool,
    ) -> Result<Option<Listed>, (Zero, Shortfall)> {
        match self.listed(&zero, self.rung(bits), is_last) {
            Ok(listed) => Ok(Some(listed)),
            Err(Refusal::Void) => Ok(self.unless(true, ()).and(None)),
            Err(Refusal::Open(reason)) => Err((zero, reason)),
        }
    }

    fn listed(&self, zero: &Zero, rung: Rung, is_last: bool) -> Result<Listed, Refusal> {
        if zero.has_mirror {
            return Err(Refusal::Open(Shortfall::NoConvergence));
        }
        let root = &zero.root;
        let is_real =
            zero.point.as_ref().map_or(root.is_real() == Some(true), |point| point.is_real());
        let side = match &zero.point {
            Some(point) => self.region.side_from(&mut |_, edge| sign_at(edge, point)),
            None => self.side_of(root.disc(), is_real),
        };
        if side == Side::Outside {
            return Err(Refusal::Void);
        }
        let reach =
            if is_last { root.margin() } else { root.radius().mul_pow2(2).min(root.clearance()) };
        let around = Disc { centre: root.centre().clone(), radius: reach };
        self.check_sheet(zero, &around, is_real, rung)?;
        let own =
            Total::NONE.with(&self.f.factors()[zero.factor], root.multiplicity(), zero.is_analytic);
        let total = match self.total(zero, own, &around, is_real, rung) {
            Err(Refusal::Open(reason)) if is_last => {
                return self.as_cluster(zero, own, is_real, rung).ok_or(Refusal::Open(reason));
            }
            total => total?,
        };
        let is_single = zero.is_exact() || !root.is_cluster();
        let count = if total.is_branch && is_single { 1 } else { total.count };
        let disc = root.disc().clone();
        let root = match () {
            () if side == Side::Unknown && !is_last => {
                return Err(Refusal::Open(Shortfall::Undecided));
            }
            () if u32::try_from(count).is_err() || (total.is_branch && !is_single) => None,
            () if !is_single => Root::new(disc, reach, count),
            () if is_real => Root::real(disc, reach).map(|root| root.in_product(count)),
            () => Root::new(disc, reach, 1).map(|root| root.in_product(count)),
        };
        Ok(Listed::new(root.ok_or(Refusal::Open(Shortfall::Singularity))?, reach, side))
    }

    /// log(−u) ± iπ is the principal logarithm where ±Im u > 0, and is not where ±Im u < 0. With the upper
    /// sign it also is on the negative axis. For ±π/2 − atan(1/u) and the arctangent, Re u decides.
    fn check_sheet(
        &self,
        zero: &Zero,
        around: &Disc,
        is_real: bool,
        rung: Rung,
    ) -> Result<(), Refusal> {
        let (program, mut verdict) = (self.program(zero.factor), Ok(()));
        for &(log, from_above) in zero.sheet.continued() {
            let (Op::Log(u) | Op::Atan(u)) = program.ops[log] else {
                unreachable!("nothing else has a cut")
            };
            let is_log = matches!(program.ops[log], Op::Log(_));
            let value = rung.value((program, u, &zero.sheet), around).ok();
            let is_on_cut = is_log
                && is_real
                && (self.is_line || around.radius.is_zero())
                && program.is_real(u, &zero.sheet);
            let part = value.map(|Disc { centre, radius }| {
                (if is_log { centre.im } else { centre.re }, radius)
            });
            match part.filter(|(part, radius)| part.abs_lower() > *radius) {
                Some((part, _)) if part.is_negative() == from_above => return Err(Refusal::Void),
                Some(_) => {}
                None if is_on_cut && from_above => {}
                None if is_on_cut => return Err(Refusal::Void),
                None => verdict = Err(Refusal::Open(Shortfall::BranchCut)),
            }
        }
        verdict
    }

    fn other_factors(&self, zero: &Zero) -> impl Iterator<Item = &Factor> {
        let all = self.f.factors().iter().enumerate();
        all.filter_map(|(index, factor)| (index != zero.factor).then_some(factor))
    }

    /// The zeros of all factors in `around`, if those of the others are none, or are the point of `zero`.
    fn total(
        &self,
        zero: &Zero,
        own: Total,
        around: &Disc,
        is_real: bool,
        rung: Rung,
    ) -> Result<Total, Refusal> {
        let mut total = Ok(own);
        for factor in self.other_factors(zero) {
            let (program, sheet) = (&factor.program, Sheet::default());
            let g = (program, program.result(), &sheet);
            let (value, is_unit) = (rung.value(g, around).ok(), factor.role == Role::Unit);
            let by_range = || {
                let z = Range::of(ComplexBall::from_disc(around, 53), is_real && self.is_line);
                program.range_if_defined(&z).is_some_and(|range| is_unit || range.excludes_zero())
            };
            if value.as_ref().map_or_else(by_range, |value| is_unit || !value.abs_lower().is_zero())
            {
                continue;
            }
            let count_at = |point| match program.value_at(point) {
                PointValue::Undefined => Err(Refusal::Void),
                PointValue::Zero if factor.role == Role::Divisor => Err(Refusal::Void),
                // If m coefficients vanish at p, then g(z)/(z − p)^m is a mean of the next one over the disc.
                _ if value.is_some() => {
                    let count = program
                        .zero_coefficients(&sheet, point, ORDER)
                        .iter()
                        .take_while(|&&is| is)
                        .count();
                    let next = rung.series(g, around, 0, count + 1).ok();
                    Ok(next.filter(|series| !series[count].abs_lower().is_zero()).map(|_| count))
                }
                PointValue::Unknown => Ok(None),
                // The precision may just be too low, and then the zero has a multiplicity.
                PointValue::Zero if !program.is_singular_at(point) => Ok(None),
                at_point => {
                    let reach = around.radius.add_up(zero.root.radius());
                    Ok(self
                        .is_alone(program, point, reach)
                        .then_some(usize::from(at_point == PointValue::Zero)))
                }
            };
            let count = zero.point.as_deref().map(count_at).transpose()?.flatten();
            total = match count.filter(|&count| count == 0 || factor.gives_zeros()) {
                Some(count) => total.map(|total: Total| total.with(factor, count, value.is_some())),
                None => Err(Refusal::Open(Shortfall::Singularity)),
            };
        }
        total
    }

    /// A wider disc, in which Pellet's test counts the zeros of each other factor, and no divisor has any. They
    /// are real if each factor is real and has at most one in a disc around a real point.
    fn as_cluster(&self, zero: &Zero, own: Total, is_real: bool, rung: Rung) -> Option<Listed> {
        let (root, sheet) = (&zero.root, Sheet::default());
        let least = root.radius().max(root.disc().abs_upper().mul_pow2(-i64::from(rung.bits / 2)));
        let in_disc = |widening: i64| {
            let scale = least.parts().1 + widening + 3;
            let [radius, clearance] = [-3, -1].map(|shift| Magnitude::pow2(scale + shift));
            let (mut total, mut are_real) = (own, is_real && root.centre().im.is_zero());
            for factor in self.other_factors(zero) {
                let program = &factor.program;
                let model = Model::on_rung((program, &sheet), root.centre(), scale, rung).ok()?;
                let count = Local::new(&model).count_at_centre([0.125, 0.5]);
                let count = count.filter(|&count| count == 0 || factor.gives_zeros())?;
                total = total.with(factor, count, true);
                are_real &= count == 0 || (count == 1 && program.is_real(program.result(), &sheet));
            }
            let is_sound = clearance <= root.clearance()
                && !total.is_branch
                && u32::try_from(total.count).is_ok();
            let disc = Disc { centre: root.centre().clone(), radius };
            let side = self.side_of(&disc, are_real);
            let root = Root::new(disc, clearance, total.count).filter(|_| is_sound)?;
            let clearance = root.clearance();
            Some(Listed::new(root, clearance, side))
        };
        WIDENINGS.into_iter().filter(|_| zero.sheet.is_principal()).find_map(in_disc)
    }
}
