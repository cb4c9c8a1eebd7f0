//! One piece of the approximation: a short polynomial, its error, and its place in the plane.

use num_complex::Complex64;

use crate::ball::{BallField, ComplexBall, Jet, Magnitude};
use crate::kernels::{SectorTable, curvature_of, floats_of, sketch_of};

/// The map z = centre + step·s, for one exact centre and one exact step inside these balls.
pub(crate) struct SectorMap<B> {
    pub(crate) centre: ComplexBall<B>,
    pub(crate) step: ComplexBall<B>,
}

impl<B: BallField> SectorMap<B> {
    pub(crate) fn place(&self, s: &ComplexBall<B>, bits: u32) -> ComplexBall<B> {
        self.step.mul(s, bits).add(&self.centre, bits)
    }

    /// The map that goes with [`Patch::zoom`].
    pub(crate) fn zoom(&self, centre: Complex64, depth: u32, bits: u32) -> Self {
        let centre = self.place(&ComplexBall::from_complex(centre), bits);
        Self { centre, step: self.step.clone().mul_pow2(-i64::from(depth)) }
    }
}

/// A polynomial P that is within `error` of an analytic function F on |s| ≤ 1.
pub(crate) struct Patch<'a, B> {
    coefficients: Coefficients<'a, B>,
    error: Magnitude,
}

enum Coefficients<'a, B> {
    Sector(&'a dyn SectorTable<B>, usize),
    Own(Vec<ComplexBall<B>>),
}

impl<'a, B: BallField> Patch<'a, B> {
    pub(super) fn of_sector(
        table: &'a dyn SectorTable<B>,
        sector: usize,
        error: Magnitude,
    ) -> Self {
        Self { coefficients: Coefficients::Sector(table, sector), error }
    }

    #[cfg(test)]
    pub(super) fn new(coefficients: Vec<ComplexBall<B>>, error: Magnitude) -> Self {
        Self { coefficients: Coefficients::Own(coefficients), error }
    }

    /// P in floats, and at least its distance from F on |s| ≤ 1.
    pub(super) fn floats(&self) -> (Vec<Complex64>, Magnitude) {
        let (floats, rounding) = match &self.coefficients {
            Coefficients::Sector(table, sector) => table.floats(*sector),
            Coefficients::Own(coefficients) => floats_of(coefficients),
        };
        (floats, self.error.add_up(rounding))
    }

    pub(crate) fn error(&self) -> Magnitude {
        self.error
    }

    fn coefficients(&self) -> Vec<ComplexBall<B>> {
        match &self.coefficients {
            Coefficients::Sector(table, sector) => table.coefficients(*sector),
            Coefficients::Own(coefficients) => coefficients.clone(),
        }
    }

    /// Sets `sketch` to about 2^-e·P, and returns about 2^-e times all that is unknown about F.
    pub(crate) fn sketch(&self, sketch: &mut Vec<Complex64>) -> f64 {
        let (exponent, doubt) = match &self.coefficients {
            Coefficients::Sector(table, sector) => table.sketch(*sector, sketch),
            Coefficients::Own(coefficients) => sketch_of(coefficients, sketch),
        };
        self.error.add_up(doubt).mul_pow2(-exponent).to_f64_up()
    }

    /// P and P′ at each point.
    pub(crate) fn jets(&self, points: &[ComplexBall<B>], bits: u32) -> Vec<Jet<ComplexBall<B>>> {
        match &self.coefficients {
            Coefficients::Sector(table, sector) => table.jets(*sector, points, bits),
            Coefficients::Own(coefficients) => B::horner(coefficients, points, true, bits),
        }
    }

    /// At least |P″| on |s| ≤ 1.
    pub(crate) fn curvature(&self) -> Magnitude {
        match &self.coefficients {
            Coefficients::Sector(table, sector) => table.curvature(*sector),
            Coefficients::Own(coefficients) => curvature_of(coefficients),
        }
    }

    /// The patch of F(centre + 2^-depth·s). Its error is unbounded unless that disc lies in |s| ≤ 1.
    ///
    /// With |P| ≤ M on the unit disc and q = 2^-depth/(1 − |centre|) < 1, Cauchy's estimate bounds the
    /// new terms from order m on by M·q^m/(1 − q). A deep zoom so needs only a few.
    pub(crate) fn zoom(&self, centre: Complex64, depth: u32, bits: u32) -> Patch<'static, B> {
        let (own, centre) = (self.coefficients(), ComplexBall::from_complex(centre));
        let room = Magnitude::ONE.sub_down(centre.abs_upper());
        let ratio = Magnitude::pow2(-i64::from(depth)).div_up(room);
        let orders = (f64::from(bits + 8) / -ratio.log2().min(-0.5)).ceil() as usize + 1;
        let orders = if ratio <= Magnitude::pow2(-1) { orders.min(own.len()) } else { own.len() };
        let shifted = B::taylor(&own, std::slice::from_ref(&centre), orders, bits).swap_remove(0);
        let scaled = shifted.into_iter().zip(0..).map(|(c, n)| c.mul_pow2(-i64::from(depth) * n));
        let mut coefficients: Vec<_> = scaled.collect();
        let mut error = if ratio <= Magnitude::ONE { self.error } else { Magnitude::INFINITY };
        if orders < own.len() {
            let bound = Magnitude::sum_up(own.iter().map(ComplexBall::abs_upper));
            let tail =
                bound.mul_up(ratio.pow_up(orders as u64)).div_up(Magnitude::ONE.sub_down(ratio));
            error = error.add_up(tail);
        }
        let negligible = error.mul_pow2(-8);
        while let Some(last) = coefficients.pop_if(|last| last.abs_upper() < negligible) {
            error = error.add_up(last.abs_upper());
        }
        Patch { coefficients: Coefficients::Own(coefficients), error }
    }
}
