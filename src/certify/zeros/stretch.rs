//! The surroundings of a point where a factor is not analytic, and the parts of a region that lie far out.

use std::cmp::Ordering;

use super::{Cell, Cover, Zero, sign_at};
use crate::ball::elementary::Arithmetic;
use crate::ball::{ComplexBall, Dyadic, DyadicBall, Magnitude, Point};
use crate::function::{Exact, PointValue, Program, Zone};
use crate::region::{Edge, Side};

/// The zeros of one factor in the region, other than `origin`, whose distance from it lies between two
/// powers of 2. On the line they are on one side of it.
pub(crate) struct Stretch {
    factor: usize,
    origin: Exact,
    /// 1 or −1 on the line, and 0 in the plane.
    direction: f64,
    /// The exponents of the least and the greatest distance. `None` stands for 0 and for infinity.
    ends: [Option<i64>; 2],
}

impl Stretch {
    pub(crate) fn ends(&self) -> [Option<i64>; 2] {
        self.ends
    }

    fn between(&self, ends: [Option<i64>; 2]) -> Self {
        Self { origin: self.origin.clone(), ends, ..*self }
    }
}

impl Cover<'_> {
    fn directions(&self) -> &'static [f64] {
        if self.is_line { &[-1.0, 1.0] } else { &[0.0] }
    }

    pub(super) fn stretches_beyond(&self, factor: usize, level: i64) -> Vec<Stretch> {
        let ends = [Some(level), None];
        let beyond =
            |&direction: &f64| Stretch { factor, origin: Exact::real(0.0), direction, ends };
        self.directions().iter().map(beyond).collect()
    }

    /// Whether the factor has no zero in the region at 2^`level` or more from 0.
    pub(crate) fn is_empty_beyond(&self, factor: usize, level: i64) -> bool {
        self.stretches_beyond(factor, level)
            .iter()
            .all(|stretch| self.is_empty(stretch, stretch.ends))
    }

    /// Whether `stretch` would hold no zero if it had these `ends`.
    pub(crate) fn is_empty(&self, stretch: &Stretch, [near, far]: [Option<i64>; 2]) -> bool {
        let Stretch { origin, direction, .. } = stretch;
        let distances = [
            near.map_or(Magnitude::ZERO, Magnitude::pow2),
            far.map_or(Magnitude::INFINITY, Magnitude::pow2),
        ];
        if origin.is_zero() && distances[0] > self.region.moduli()[1] {
            return true;
        }
        // On the line, the stretch lies strictly beyond the origin, and at or beyond its near end.
        let passed = if *direction > 0.0 { Ordering::Greater } else { Ordering::Less };
        let has_passed = |edge: &Edge| {
            let step = || Exact::real(direction * distances[0].to_f64_down());
            let start = sign_at(edge, &origin.plus(&step(), 0));
            start == Some(passed) || sign_at(edge, origin) == Some(Ordering::Equal)
        };
        let is_ahead = |edge: &Edge| {
            let end = || origin.plus(&Exact::real(direction * distances[1].to_f64_up()), 0);
            far.is_some() && sign_at(edge, &end()) == Some(passed.reverse())
        };
        let is_outside = |edge: &Edge| match edge.inside {
            inside if inside == passed => is_ahead(edge),
            inside => inside == passed.reverse() && has_passed(edge),
        };
        (self.is_line
            && self.region.edges().iter().any(|edge| edge.is_line(true) && is_outside(edge)))
            || Zone::new(origin, *direction, distances, self.real_part())
                .excludes_zeros(self.program(stretch.factor))
    }

    /// Bounds on the real part of the points of the region.
    fn real_part(&self) -> [f64; 2] {
        let narrow = |[from, to]: [f64; 2], edge: &Edge| {
            let [low, high] = edge.anchor.enclose::<crate::ball::F64Ball>(53).real_bounds();
            if edge.inside == Ordering::Greater {
                [from.max(low), to]
            } else {
                [from, to.min(high)]
            }
        };
        let verticals = self.region.edges().iter().filter(|edge| edge.is_line(true));
        verticals.fold([f64::NEG_INFINITY, f64::INFINITY], narrow)
    }

    /// Gives `stretch` back unless it is proven to hold no zero.
    pub(crate) fn exclude_stretch(&self, stretch: Stretch) -> Option<Stretch> {
        self.unless(self.is_empty(&stretch, stretch.ends), stretch)
    }

    /// The parts of `stretch` that are nearer than 2^`exponent`, and farther.
    pub(crate) fn cut(&self, stretch: Stretch, exponent: i64) -> [Stretch; 2] {
        self.exchange(2);
        let [near, far] = stretch.ends;
        [stretch.between([near, Some(exponent)]), stretch.between([Some(exponent), far])]
    }

    /// The cell that holds a stretch of the line from 2ᵏ to 2^(k+1), if it meets the region. Around an origin
    /// that has to be rounded, it is twice as long. Any other stretch stays a debt.
    pub(crate) fn octave(&self, stretch: Stretch) -> Option<Cell> {
        let [Some(k), Some(far)] = stretch.ends else { return None };
        let size = stretch.origin.enclose::<DyadicBall>(64).abs_upper().parts().1;
        let origin = stretch.origin.enclose::<DyadicBall>((size - k).max(0) as u32 + 64).to_disc();
        if !self.is_line || far > k + 1 || origin.radius > Magnitude::pow2(k - 1) {
            return None;
        }
        let centre =
            origin.centre.re.add_exact(&Dyadic::from_i64(3 * stretch.direction as i64, k - 1));
        let level = if origin.radius.is_zero() { k - 1 } else { k };
        let cell = self.meeting_region(Cell::new(stretch.factor, Point::from(centre), level, true));
        self.exchange(usize::from(cell.is_some()));
        cell
    }

    /// Stretches around `point` that hold all of `cell` but that point, which is real on the line. They are no
    /// debts yet.
    pub(crate) fn surroundings(&self, cell: &Cell, point: &Exact) -> Vec<Stretch> {
        let bits = (cell.centre.top() - cell.level).max(0) as u32 + 64;
        let offset = ComplexBall::<DyadicBall>::from_point(&cell.centre, bits)
            .sub(&point.enclose(bits), bits);
        let reach = |direction: f64| match direction {
            0.0 => Some(offset.abs_upper().add_up(cell.disc().radius)),
            _ => {
                let along = offset
                    .clone()
                    .mul_pow2(-cell.level)
                    .mul(&ComplexBall::from_f64(direction), bits);
                let reach = along.add(&ComplexBall::one(), bits).real_bounds()[1];
                (reach > 0.0).then(|| Magnitude::from_f64(reach).mul_pow2(cell.level))
            }
        };
        let stretch = |&direction: &f64| {
            let (mantissa, exponent) = reach(direction)?.parts();
            let far = mantissa.is_finite().then_some(exponent + i64::from(mantissa > 1.0));
            Some(Stretch {
                factor: cell.factor,
                origin: point.clone(),
                direction,
                ends: [None, far],
            })
        };
        self.directions().iter().filter_map(stretch).collect()
    }

    /// Turns `cell` into the [surroundings](Self::surroundings) of `point`, and a zero there if the factor has
    /// one. Its disc has about `bits` bits.
    pub(crate) fn puncture(
        &self,
        cell: Cell,
        point: &Exact,
        bits: u32,
    ) -> Result<(Vec<Stretch>, Option<Zero>), Cell> {
        if cell.has_mirror || !point.is_known() || (self.is_line && !point.is_real()) {
            return Err(cell);
        }
        let is_outside =
            self.region.side_from(&mut |_, edge| sign_at(edge, point)) == Side::Outside;
        let zero = match self.program(cell.factor).value_at(point) {
            _ if is_outside => None,
            PointValue::NotZero | PointValue::Undefined => None,
            PointValue::Zero if let Some(zero) = self.singular_zero(cell.factor, point, bits) => {
                Some(zero)
            }
            _ => return Err(cell),
        };
        let stretches = self.surroundings(&cell, point);
        self.exchange(stretches.len() + usize::from(zero.is_some()));
        Ok((stretches, zero))
    }

    /// Whether `program` has no zero other than `point` within `reach` of it; on the line, no real one.
    pub(super) fn is_alone(&self, program: &Program, point: &Exact, reach: Magnitude) -> bool {
        let zone = |direction| {
            Zone::new(
                point,
                direction,
                [Magnitude::ZERO, reach],
                [f64::NEG_INFINITY, f64::INFINITY],
            )
        };
        reach.is_zero()
            || self.directions().iter().all(|&direction| zone(direction).excludes_zeros(program))
    }
}
