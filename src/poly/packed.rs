//! Small polynomials in floats, laid out for SIMD lanes.
//!
//! With eight rows, a vector holds one item of each polynomial. With one row, it holds eight items
//! of that polynomial. Code over a [`Column`] does the same arithmetic on each item either way, so
//! a polynomial gets the same answer alone as among others.

mod basis;
mod compensated;

use fearless_simd::prelude::*;
use fearless_simd::{SimdFloatElement, f32x8, f64x8, mask64x8};
use num_complex::Complex64;

pub(crate) use basis::ChangeOfBasis;
pub(crate) use compensated::{
    ComplexLanes, ERROR_UNIT, SplitBall, SplitLanes, SplitTerms, compensated_jet, horner_step,
    inner_product, size, two_sum,
};

use super::Polynomial;
use super::forms::Listed;
use crate::ball::float::round_up;
use crate::ball::{BallField, DdBall, F64Ball};
use crate::number::Number;

/// The floats in a vector. Narrower processors take it in several registers.
pub(crate) const LANES: usize = 8;

/// The highest degree that is packed.
pub(crate) const MAX_PACKED_DEGREE: usize = 32;

/// A float that comes in vectors of [`LANES`].
pub(crate) trait Element: Copy + SimdFloatElement {
    type Vector<S: Simd>: SimdFloat<S, Element = Self>;
    const ZERO: Self;

    /// About `x` in each lane.
    fn splat<S: Simd>(simd: S, x: f64) -> Self::Vector<S>;
}

impl Element for f64 {
    type Vector<S: Simd> = f64x8<S>;
    const ZERO: Self = 0.0;

    #[inline(always)]
    fn splat<S: Simd>(simd: S, x: f64) -> f64x8<S> {
        f64x8::splat(simd, x)
    }
}

impl Element for f32 {
    type Vector<S: Simd> = f32x8<S>;
    const ZERO: Self = 0.0;

    #[inline(always)]
    fn splat<S: Simd>(simd: S, x: f64) -> f32x8<S> {
        f32x8::splat(simd, x as f32)
    }
}

/// How many vectors the first `items` items of `ROWS` polynomials fill.
#[inline(always)]
pub(crate) fn vectors<const ROWS: usize>(items: usize) -> usize {
    (items.min(MAX_PACKED_DEGREE) * ROWS).div_ceil(LANES)
}

/// For each lane of a vector, the index of its item.
#[inline(always)]
pub(crate) fn items_in<S: Simd, const ROWS: usize>(simd: S, vector: usize) -> f64x8<S> {
    let within = if ROWS == 1 { [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0] } else { [0.0; _] };
    f64x8::load_array(simd, within) + f64::from((vector * LANES / ROWS) as u8)
}

/// A float for each coefficient or root of `ROWS` polynomials, where `ROWS` is 1 or [`LANES`].
#[repr(align(64))]
pub(crate) struct Column<const ROWS: usize, T = f64>(pub(crate) [[T; ROWS]; MAX_PACKED_DEGREE + 1]);

impl<const ROWS: usize, T: Element> Column<ROWS, T> {
    pub(crate) const ZERO: Self = Self([[T::ZERO; ROWS]; _]);

    /// In each lane, this item of the lane's polynomial.
    #[inline(always)]
    pub(crate) fn item<S: Simd>(&self, simd: S, item: usize) -> T::Vector<S> {
        if ROWS == 1 { SimdBase::splat(simd, self.0[item][0]) } else { self.vector(simd, item) }
    }

    #[inline(always)]
    pub(crate) fn set_item<S: Simd>(&mut self, item: usize, value: T::Vector<S>) {
        if ROWS == 1 { self.0[item][0] = value[0] } else { self.set_vector(item, value) }
    }

    #[inline(always)]
    pub(crate) fn vector<S: Simd>(&self, simd: S, vector: usize) -> T::Vector<S> {
        SimdBase::from_slice(simd, &self.0.as_flattened().as_chunks::<LANES>().0[vector])
    }

    #[inline(always)]
    pub(crate) fn set_vector<S: Simd>(&mut self, vector: usize, value: T::Vector<S>) {
        value.store_slice(&mut self.0.as_flattened_mut().as_chunks_mut::<LANES>().0[vector]);
    }
}

/// A complex number for each coefficient or root.
pub(crate) struct Complexes<const ROWS: usize, T: Element = f64> {
    pub(crate) re: Column<ROWS, T>,
    pub(crate) im: Column<ROWS, T>,
}

impl<const ROWS: usize, T: Element> Complexes<ROWS, T> {
    pub(crate) const ZERO: Self = Self { re: Column::ZERO, im: Column::ZERO };

    #[inline(always)]
    pub(crate) fn item<S: Simd>(&self, simd: S, item: usize) -> [T::Vector<S>; 2] {
        [self.re.item(simd, item), self.im.item(simd, item)]
    }

    #[inline(always)]
    pub(crate) fn set_item<S: Simd>(&mut self, item: usize, [re, im]: [T::Vector<S>; 2]) {
        self.re.set_item(item, re);
        self.im.set_item(item, im);
    }

    #[inline(always)]
    pub(crate) fn vector<S: Simd>(&self, simd: S, vector: usize) -> [T::Vector<S>; 2] {
        [self.re.vector(simd, vector), self.im.vector(simd, vector)]
    }

    #[inline(always)]
    pub(crate) fn set_vector<S: Simd>(&mut self, vector: usize, [re, im]: [T::Vector<S>; 2]) {
        self.re.set_vector(vector, re);
        self.im.set_vector(vector, im);
    }
}

impl<const ROWS: usize> Complexes<ROWS> {
    #[inline(always)]
    pub(crate) fn get(&self, item: usize, row: usize) -> Complex64 {
        Complex64::new(self.re.0[item][row], self.im.0[item][row])
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, item: usize, row: usize, z: Complex64) {
        (self.re.0[item][row], self.im.0[item][row]) = (z.re, z.im);
    }
}

/// `ROWS` polynomials of at most one degree, whose coefficients are balls. The constant term is item 0.
pub(crate) struct Packed<const ROWS: usize> {
    degree: usize,
    centres: Complexes<ROWS>,
    radii: Column<ROWS>,
    /// With these, the centres are double-doubles. They stay zero for rows of doubles.
    tails: Complexes<ROWS>,
    /// The radii around those double-doubles.
    tail_radii: Column<ROWS>,
    is_real: [bool; ROWS],
}

impl<const ROWS: usize> SplitTerms for Packed<ROWS> {
    #[inline(always)]
    fn degree(&self) -> usize {
        self.degree()
    }

    #[inline(always)]
    fn term<S: Simd>(&self, simd: S, power: usize) -> SplitLanes<S> {
        let (centre, tail) = (self.centres.item(simd, power), self.tails.item(simd, power));
        SplitBall { centre, tail, radius: self.tail_radii.item(simd, power) }
    }
}

impl<const ROWS: usize> Packed<ROWS> {
    pub(crate) const EMPTY: Self = Self {
        degree: 0,
        centres: Complexes::ZERO,
        radii: Column::ZERO,
        tails: Complexes::ZERO,
        tail_radii: Column::ZERO,
        is_real: [false; _],
    };

    /// For the rows that are set from now on: from 1 to [`MAX_PACKED_DEGREE`].
    pub(crate) fn set_degree(&mut self, degree: usize) {
        self.degree = degree;
    }

    /// Divides all rows by x^`zeros`, and lowers their `degree`. The coefficients that this drops must be zero.
    #[inline(always)]
    pub(crate) fn keep_powers(&mut self, zeros: usize, degree: usize) {
        self.degree = degree;
        if zeros > 0 {
            let Self { centres, tails, radii, tail_radii, .. } = self;
            let parts = [&mut centres.re, &mut centres.im, &mut tails.re, &mut tails.im];
            for column in parts.into_iter().chain([radii, tail_radii]) {
                column.0.copy_within(zeros..=zeros + degree, 0);
            }
        }
    }

    /// The clamp never changes the value, but lets the compiler remove bounds checks from the loops
    /// over items.
    #[inline(always)]
    pub(crate) fn degree(&self) -> usize {
        self.degree.min(MAX_PACKED_DEGREE)
    }

    pub(crate) fn centres(&self) -> &Complexes<ROWS> {
        &self.centres
    }

    pub(crate) fn radii(&self) -> &Column<ROWS> {
        &self.radii
    }

    /// The lanes of the real rows.
    #[inline(always)]
    pub(crate) fn are_real<S: Simd>(&self, simd: S) -> mask64x8<S> {
        f64x8::from_fn(simd, |lane| self.is_real[lane % ROWS].into()).simd_gt(0.0)
    }

    /// Makes `row` the polynomial with exactly this `coefficient` for each power.
    #[inline(always)]
    pub(crate) fn set_exact(&mut self, row: usize, coefficient: impl Fn(usize) -> Complex64) {
        let mut is_real = true;
        for power in 0..=self.degree {
            let c = coefficient(power);
            self.centres.set(power, row, c);
            self.radii.0[power][row] = 0.0;
            is_real &= c.im == 0.0;
        }
        self.is_real[row] = is_real;
    }

    /// Makes `row` hold `f`, which has this degree and [can be packed](Polynomial::can_be_packed).
    pub(crate) fn set(&mut self, row: usize, f: &Polynomial) {
        match f.listed() {
            Some(Listed::Dense(all)) => {
                (0..).zip(all).for_each(|(power, c)| self.set_term(row, power, c));
            }
            listed => {
                self.set_exact(row, |_| Complex64::ZERO);
                let terms = listed.into_iter().flat_map(Listed::terms);
                terms.for_each(|(power, c)| self.set_term(row, power, c));
            }
        }
        self.is_real[row] = f.is_real();
    }

    #[inline]
    fn set_term(&mut self, row: usize, power: usize, c: &Number) {
        let (centre, radius) = c.to_float_ball();
        self.centres.set(power, row, centre);
        (self.radii.0[power][row], self.tail_radii.0[power][row]) = (radius, radius);
    }

    /// Gives the `row` that holds `f` its coefficients in double-doubles, unless they are doubles.
    pub(crate) fn set_tails(&mut self, row: usize, f: &Polynomial) {
        if self.tail_radii.0[..=self.degree].iter().all(|radii| radii[row] == 0.0) {
            return;
        }
        for (power, c) in f.coefficients::<DdBall>(106).iter().flatten().enumerate() {
            let SplitBall { centre, tail, radius } = c.into();
            self.centres.set(power, row, centre);
            self.tails.set(power, row, tail);
            self.tail_radii.0[power][row] = radius;
            self.radii.0[power][row] = round_up(radius + tail.l1_norm());
        }
    }
}

impl Packed<LANES> {
    /// Sets the coefficient of one `power` in all rows.
    #[inline(always)]
    pub(crate) fn set_terms<S: Simd>(&mut self, power: usize, terms: SplitLanes<S>) {
        let SplitBall { centre, tail, radius } = terms;
        self.centres.set_item(power, centre);
        self.tails.set_item(power, tail);
        self.tail_radii.set_item(power, radius);
        self.radii.set_item(power, (radius + size(tail)) * round_up(1.0));
    }

    /// Declares the rows real whose bit is set, and no others.
    #[inline(always)]
    pub(crate) fn set_real(&mut self, rows: u64) {
        self.is_real = std::array::from_fn(|row| rows >> row & 1 == 1);
    }
}

impl Number {
    /// A centre and a radius that hold the number. Far from 1 in size, the radius may be infinite.
    #[inline]
    pub(crate) fn to_float_ball(&self) -> (Complex64, f64) {
        if let Some(z) = self.as_doubles() {
            return (z, 0.0);
        }
        let ball = self.enclose::<F64Ball>(f64::MANTISSA_DIGITS);
        match ball.parts() {
            (re, im, 0) => (Complex64::new(re.to_f64(), im.to_f64()), ball.radius().to_f64_up()),
            _ => (Complex64::ZERO, f64::INFINITY),
        }
    }
}

impl Polynomial {
    /// Whether it has a small nonzero degree and is given by its coefficients.
    pub(crate) fn can_be_packed(&self) -> bool {
        (1..=MAX_PACKED_DEGREE).contains(&self.degree()) && self.is_listed()
    }

    /// Whether it is given by its terms.
    pub(crate) fn is_listed(&self) -> bool {
        self.listed().is_some()
    }
}
