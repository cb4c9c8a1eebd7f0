//! Numbers, options and regions made from a fuzzer's bytes.

use std::cmp::Ordering;
use std::time::Duration;

use arbitrary::{Arbitrary, Unstructured};
use ballroots::{Backend, Method, Refinement, Region, Shortfall, Solver};
use dashu_ratio::RBig;

use crate::answers::pow10;
use crate::rationals::{Gaussian, pow2};

/// At most `most` values, and at least one.
pub fn some<'a, T: Arbitrary<'a>>(
    bytes: &mut Unstructured<'a>,
    most: usize,
) -> arbitrary::Result<Vec<T>> {
    (0..bytes.int_in_range(1..=most)?).map(|_| bytes.arbitrary()).collect()
}

/// A short fraction. Most are near 1, and some at the ends of the range of `f64` or past them.
#[derive(Arbitrary, Clone, Copy, Debug)]
pub struct Real {
    top: i8,
    bottom: u8,
    size: i8,
}

impl Real {
    pub fn value(self) -> RBig {
        let scale = match i64::from(self.size) {
            -64..=64 => RBig::ONE,
            size @ -100..=100 => pow10(size - 64 * size.signum()),
            size @ -112..=112 => pow2(size.signum() * (size.abs() - 100) * 64),
            size => pow2(size.signum() * (960 + (size.abs() - 112) * 8)),
        };
        RBig::from(self.top) / RBig::from(self.bottom % 8 + 1) * scale
    }
}

#[derive(Arbitrary, Clone, Copy, Debug)]
pub struct Complex(Real, Option<Real>);

impl Complex {
    pub fn value(self) -> Gaussian {
        Gaussian(self.0.value(), self.1.map_or(RBig::ZERO, Real::value))
    }
}

/// The options of a call.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub digits: u32,
    pub clusters: bool,
    backend: Backend,
    method: Method,
    refinement: Refinement,
    max_bits: Option<u32>,
}

impl Arbitrary<'_> for Options {
    fn arbitrary(bytes: &mut Unstructured) -> arbitrary::Result<Self> {
        use Backend::*;
        let backend = *bytes.choose(&[Auto, F64, Dd, Astro, Inari, Mpfr])?;
        let is_built =
            Solver::new().backend(backend).solve(&"1".parse().expect("a constant")).is_ok();
        Ok(Self {
            digits: *bytes.choose(&[10, 1, 2, 5, 14, 16, 30, 33, 80])?,
            clusters: bytes.arbitrary()?,
            backend: if is_built { backend } else { Auto },
            method: *bytes.choose(&[
                Method::Auto,
                Method::Sectors,
                Method::Aberth,
                Method::Subdivision,
            ])?,
            refinement: *bytes.choose(&[
                Refinement::Newton,
                Refinement::FixedNewton,
                Refinement::Intervals,
            ])?,
            max_bits: bytes.arbitrary::<Option<u8>>()?.map(|bits| 50 + 2 * u32::from(bits)),
        })
    }
}

impl Options {
    pub fn solver(self) -> Solver {
        let solver = Solver::new().digits(self.digits).clusters(self.clusters);
        let solver = solver.backend(self.backend).method(self.method).refinement(self.refinement);
        self.max_bits.into_iter().fold(solver.timeout(Duration::from_millis(300)), Solver::max_bits)
    }

    /// Whether a polynomial of degree 500 is the work of milliseconds, as a rule.
    pub fn is_quick(self) -> bool {
        matches!(self.backend, Backend::Auto | Backend::F64 | Backend::Dd)
            && matches!(self.method, Method::Auto | Method::Sectors)
            && self.digits <= 16
    }

    /// On exact input, only time or a cap on the precision may keep an answer from being complete.
    #[track_caller]
    pub fn assert_excused(self, shortfall: Option<Shortfall>) {
        let is_fixed = matches!(self.backend, Backend::F64 | Backend::Dd | Backend::Inari);
        let is_excused = is_fixed
            || self.max_bits.is_some()
            || shortfall.is_none_or(|reason| reason == Shortfall::Timeout);
        assert!(is_excused, "{shortfall:?}");
    }
}

/// A region, whose sides can be told exactly.
#[derive(Arbitrary, Clone, Copy, Debug)]
pub enum Shape {
    Disc(Complex, Real),
    Box([Real; 4]),
    Ring(Real, Real),
    Interval(Real, Real),
    Left,
}

impl Shape {
    /// `None` if it is empty or reversed.
    pub fn region(self) -> Option<Region> {
        let text = match self {
            Self::Disc(centre, radius) => {
                let Gaussian(re, im) = centre.value();
                format!("disc:{re},{im},{}", radius.value())
            }
            Self::Box(sides) => format!("box:{}", sides.map(|x| x.value().to_string()).join(",")),
            Self::Ring(inner, outer) => format!("ring:{},{}", inner.value(), outer.value()),
            Self::Interval(low, high) => format!("interval:{},{}", low.value(), high.value()),
            Self::Left => "left".into(),
        };
        text.parse().ok()
    }

    /// `Less` inside, `Equal` on the boundary and `Greater` outside.
    pub fn side(self, z: &Gaussian) -> Ordering {
        let between = |low: RBig, x: &RBig, high: RBig| low.cmp(x).max(x.cmp(&high));
        match self {
            Self::Disc(centre, radius) => (z - &centre.value()).norm().cmp(&radius.value().sqr()),
            Self::Box([a, b, c, d]) => {
                between(a.value(), &z.0, b.value()).max(between(c.value(), &z.1, d.value()))
            }
            Self::Ring(inner, outer) if inner.value().is_zero() => {
                z.norm().cmp(&outer.value().sqr())
            }
            Self::Ring(inner, outer) => {
                between(inner.value().sqr(), &z.norm(), outer.value().sqr())
            }
            Self::Interval(low, high) if z.1.is_zero() => between(low.value(), &z.0, high.value()),
            Self::Interval(..) => Ordering::Greater,
            Self::Left => z.0.cmp(&RBig::ZERO),
        }
    }
}
