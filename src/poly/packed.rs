//! Small polynomials in floats, laid out for SIMD lanes.
//!
//! With eight rows, a vector holds one item of each polynomial. With one row, it holds eight items
//! of that polynomial. Code over a [`Column`] does the same arithmetic on each item either way, so
//! a polynomial gets the same answer alone as among others.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use num_complex::Complex64;

use super::Polynomial;
use super::form::Form;
use crate::ball::{BallField, F64Ball};
use crate::number::Number;

/// The floats in a vector. Narrower processors take it in several registers.
pub(crate) const LANES: usize = 8;

/// The highest degree that is packed.
pub(crate) const MAX_PACKED_DEGREE: usize = 32;

/// A float for each coefficient or root of `ROWS` polynomials, where `ROWS` is 1 or [`LANES`].
#[repr(align(64))]
pub(crate) struct Column<const ROWS: usize>(pub(crate) [[f64; ROWS]; MAX_PACKED_DEGREE + LANES]);

impl<const ROWS: usize> Default for Column<ROWS> {
    #[inline(always)]
    fn default() -> Self {
        Self([[0.0; ROWS]; _])
    }
}

impl<const ROWS: usize> Column<ROWS> {
    /// How many vectors the first `items` items fill.
    #[inline(always)]
    pub(crate) fn vectors(items: usize) -> usize {
        (items * ROWS).div_ceil(LANES)
    }

    /// For each lane of a vector, the index of its item.
    #[inline(always)]
    pub(crate) fn items_in<S: Simd>(simd: S, vector: usize) -> f64x8<S> {
        let within = if ROWS == 1 { [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0] } else { [0.0; _] };
        f64x8::load_array(simd, within) + (vector * LANES / ROWS) as f64
    }

    /// In each lane, this item of the lane's polynomial.
    #[inline(always)]
    pub(crate) fn item<S: Simd>(&self, simd: S, item: usize) -> f64x8<S> {
        if ROWS == 1 { f64x8::splat(simd, self.0[item][0]) } else { self.vector(simd, item) }
    }

    #[inline(always)]
    pub(crate) fn set_item<S: Simd>(&mut self, item: usize, value: f64x8<S>) {
        self.0[item].copy_from_slice(&value.to_array()[..ROWS]);
    }

    #[inline(always)]
    pub(crate) fn vector<S: Simd>(&self, simd: S, vector: usize) -> f64x8<S> {
        f64x8::load_array_ref(simd, &self.0.as_flattened().as_chunks().0[vector])
    }

    #[inline(always)]
    pub(crate) fn set_vector<S: Simd>(&mut self, vector: usize, value: f64x8<S>) {
        value.store_array(&mut self.0.as_flattened_mut().as_chunks_mut().0[vector]);
    }
}

/// A complex number for each coefficient or root.
#[derive(Default)]
pub(crate) struct Complexes<const ROWS: usize> {
    pub(crate) re: Column<ROWS>,
    pub(crate) im: Column<ROWS>,
}

impl<const ROWS: usize> Complexes<ROWS> {
    #[inline(always)]
    pub(crate) fn item<S: Simd>(&self, simd: S, item: usize) -> [f64x8<S>; 2] {
        [self.re.item(simd, item), self.im.item(simd, item)]
    }

    #[inline(always)]
    pub(crate) fn vector<S: Simd>(&self, simd: S, vector: usize) -> [f64x8<S>; 2] {
        [self.re.vector(simd, vector), self.im.vector(simd, vector)]
    }

    #[inline(always)]
    pub(crate) fn set_vector<S: Simd>(&mut self, vector: usize, [re, im]: [f64x8<S>; 2]) {
        self.re.set_vector(vector, re);
        self.im.set_vector(vector, im);
    }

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
    is_real: [bool; ROWS],
}

impl<const ROWS: usize> Packed<ROWS> {
    /// Rows of zeros, with room for a degree from 1 to [`MAX_PACKED_DEGREE`].
    #[inline(always)]
    pub(crate) fn new(degree: usize) -> Self {
        Self { degree, centres: Complexes::default(), radii: Column::default(), is_real: [true; _] }
    }

    pub(crate) fn degree(&self) -> usize {
        self.degree
    }

    pub(crate) fn centres(&self) -> &Complexes<ROWS> {
        &self.centres
    }

    pub(crate) fn radii(&self) -> &Column<ROWS> {
        &self.radii
    }

    pub(crate) fn is_real(&self, row: usize) -> bool {
        self.is_real[row]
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
        match f.form() {
            Form::Dense(all) => (0..).zip(all).for_each(|(power, c)| self.set_term(row, power, c)),
            form => {
                self.set_exact(row, |_| Complex64::ZERO);
                if let Form::Sparse(terms) = form {
                    terms.iter().for_each(|(power, c)| self.set_term(row, *power, c));
                }
            }
        }
        self.is_real[row] = f.is_real();
    }

    #[inline]
    fn set_term(&mut self, row: usize, power: usize, c: &Number) {
        let (centre, radius) = c.to_float_ball();
        self.centres.set(power, row, centre);
        self.radii.0[power][row] = radius;
    }
}

impl Number {
    /// A centre and a radius that hold the number. Far from 1 in size, the radius is infinite.
    #[inline]
    pub(crate) fn to_float_ball(&self) -> (Complex64, f64) {
        let ball = self.enclose::<F64Ball>(f64::MANTISSA_DIGITS);
        match ball.parts() {
            (re, im, 0) => (Complex64::new(re.to_f64(), im.to_f64()), ball.radius().to_f64_up()),
            _ => (Complex64::ZERO, f64::INFINITY),
        }
    }
}

impl Polynomial {
    /// Whether it is small, no constant, and given by its terms.
    pub(crate) fn can_be_packed(&self) -> bool {
        (1..=MAX_PACKED_DEGREE).contains(&self.degree())
            && matches!(self.form(), Form::Dense(_) | Form::Sparse(_))
    }
}
