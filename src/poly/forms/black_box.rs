//! Polynomials that can be evaluated, but whose coefficients are not available.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use super::{Form, Notation, Procedure, degree_of};
use crate::ball::{BallField, ComplexBall, DdBall, Disc, DyadicBall, F64Ball, Jet, Magnitude};
use crate::kernels::{UnitRoots, fourier};
use crate::number::{Exactness, Number};
use crate::poly::{Polynomial, Terms};
use crate::runtime::error::{Error, Limit};
use crate::runtime::monitor::{Scope, checkpoint};

/// The degree is checked at 2^e, for the first of these e at which the values are accurate. The
/// first is beyond every root that decimal exponents within their limit can produce.
const FAR_EXPONENTS: [i64; 6] = [1 << 30, 1 << 20, 1 << 11, 256, 64, 16];
const CHECK_BITS: [u32; 2] = [106, 4096];

/// The work that one call of the procedure reports to [`checkpoint`].
const CALL_WORK: usize = 1 << 12;

/// A polynomial that is given by an evaluation procedure. Pass it to [`Polynomial::from_black_box`].
///
/// The proofs rely on the implementation being correct: the degree must be exact, the values must
/// obey the law of [`BallField`], and the coefficients must be real if it says so.
///
/// ```
/// use ballroots::ball::{BallField, ComplexBall, Jet};
/// use ballroots::{BlackBox, Polynomial};
///
/// /// z^n − 2
/// struct Binomial(u32);
///
/// impl BlackBox for Binomial {
///     fn degree(&self) -> usize {
///         self.0 as usize
///     }
///
///     fn evaluate<B: BallField>(&self, z: &ComplexBall<B>, bits: u32) -> Jet<ComplexBall<B>> {
///         let power = z.pow(u64::from(self.0) - 1, bits);
///         Jet {
///             value: power.mul(z, bits).sub(&ComplexBall::from_f64(2.0), bits),
///             slope: power.mul(&ComplexBall::from_f64(self.0.into()), bits),
///         }
///     }
/// }
///
/// assert_eq!(Polynomial::from_black_box(Binomial(100))?.roots()?.len(), 100);
/// # Ok::<(), ballroots::Error>(())
/// ```
pub trait BlackBox: Send + Sync + 'static {
    /// The exact degree.
    fn degree(&self) -> usize;

    /// Balls that hold f and f′ at every point of `z`, worked out with `bits` bits.
    fn evaluate<B: BallField>(&self, z: &ComplexBall<B>, bits: u32) -> Jet<ComplexBall<B>>;

    /// Whether all coefficients are real. Only then can a root be proven real.
    fn is_real(&self) -> bool {
        false
    }

    /// Whether some constants of the procedure are balls, so that more precision helps only up to a
    /// point.
    fn is_uncertain(&self) -> bool {
        false
    }

    /// A polynomial of half or a third of the degree whose roots are distributed in the same way,
    /// such as an earlier term of a recurrence. It only supplies starting points, and can make the
    /// search much faster.
    fn coarser(&self) -> Option<Polynomial> {
        None
    }

    /// This black box as a trait object. The precision then picks the backend.
    fn boxed(self) -> Box<dyn DynBlackBox>
    where
        Self: Sized,
    {
        Box::new(Generic(self))
    }
}

/// [`BlackBox`] without its type parameter, for a procedure that is chosen at run time or has its
/// own arithmetic. Pass it to [`Polynomial::from_dyn_black_box`]. The same requirements apply.
pub trait DynBlackBox: Send + Sync {
    /// The exact degree.
    fn degree(&self) -> usize;

    /// Discs that hold f and f′ at every point of `z`, worked out with `bits` bits.
    fn jet(&self, z: &Disc, bits: u32) -> Jet<Disc>;

    /// As [`BlackBox::is_real`].
    fn is_real(&self) -> bool {
        false
    }

    /// As [`BlackBox::is_uncertain`].
    fn is_uncertain(&self) -> bool {
        false
    }

    /// As [`BlackBox::coarser`].
    fn coarser(&self) -> Option<Polynomial> {
        None
    }
}

struct Generic<T>(T);

impl<T: BlackBox> DynBlackBox for Generic<T> {
    fn degree(&self) -> usize {
        self.0.degree()
    }

    fn jet(&self, z: &Disc, bits: u32) -> Jet<Disc> {
        #[cfg(feature = "mpfr")]
        type Big = crate::ball::MpfrBall;
        #[cfg(not(feature = "mpfr"))]
        type Big = crate::ball::AstroBall;
        fn on<B: BallField>(f: &impl BlackBox, z: &Disc, bits: u32) -> Jet<Disc> {
            f.evaluate(&ComplexBall::<B>::from_disc(z, bits), bits).map(ComplexBall::to_disc)
        }
        match bits {
            ..=53 => on::<F64Ball>(&self.0, z, 53),
            54..=106 => on::<DdBall>(&self.0, z, 106),
            _ => on::<Big>(&self.0, z, bits),
        }
    }

    fn is_real(&self) -> bool {
        self.0.is_real()
    }

    fn is_uncertain(&self) -> bool {
        self.0.is_uncertain()
    }

    fn coarser(&self) -> Option<Polynomial> {
        self.0.coarser()
    }
}

/// A black box whose values agree with its degree.
struct Opaque {
    procedure: Box<dyn DynBlackBox>,
    degree: usize,
    is_real: bool,
    exactness: Exactness,
    /// The exponent of a radius beyond all roots, and a precision that serves there.
    far: (i64, u32),
    leading: Cache<Disc>,
    coefficients: Cache<Arc<[Disc]>>,
}

impl fmt::Debug for Opaque {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BlackBox").field("degree", &self.degree).finish_non_exhaustive()
    }
}

impl Polynomial {
    /// The polynomial that `black_box` evaluates. Finding its roots never expands it.
    ///
    /// # Errors
    /// If far from the origin its values do not grow as its degree says, or the degree is above 2²⁵.
    pub fn from_black_box(black_box: impl BlackBox) -> Result<Self, Error> {
        Self::from_dyn_black_box(black_box.boxed())
    }

    /// [`Polynomial::from_black_box`] for a trait object.
    ///
    /// # Errors
    /// As for [`Polynomial::from_black_box`].
    pub fn from_dyn_black_box(black_box: Box<dyn DynBlackBox>) -> Result<Self, Error> {
        let degree = black_box.degree();
        Limit::Degree.require(degree <= Limit::DEGREE)?;
        let opaque = Opaque {
            degree,
            is_real: black_box.is_real(),
            exactness: if black_box.is_uncertain() {
                Exactness::Uncertain
            } else {
                Exactness::Refinable
            },
            far: far_circle(&*black_box, degree)?,
            procedure: black_box,
            leading: Cache(Mutex::new(None)),
            coefficients: Cache(Mutex::new(None)),
        };
        Self::new(Arc::new(opaque))
    }
}

/// Beyond all roots, z·f′/f is near the degree, and doubling z multiplies f by about 2^degree.
fn far_circle(f: &dyn DynBlackBox, degree: usize) -> Result<(i64, u32), Error> {
    let growth = |exponent: i64, bits: u32| {
        let z = ComplexBall::<F64Ball>::one().mul_pow2(exponent);
        let [near, far] = [0, 1].map(|doublings| {
            let jet = f.jet(&z.clone().mul_pow2(doublings).to_disc(), bits);
            jet.map(|disc| ComplexBall::<F64Ball>::from_disc(disc, 53))
        });
        let by_slope = near.slope.mul(&z, 53).div(&near.value, 53);
        let by_values = far.value.div(&near.value, 53).abs_upper().log2();
        let is_sharp = by_slope.radius() <= by_slope.abs_upper().max(Magnitude::ONE).mul_pow2(-2);
        (is_sharp && by_values.is_finite()).then_some((by_slope, by_values, (exponent, bits)))
    };
    let (by_slope, by_values, circle) = FAR_EXPONENTS
        .iter()
        .find_map(|&exponent| CHECK_BITS.iter().find_map(|&bits| growth(exponent, bits)))
        .ok_or(Error::UnknownDegree)?;
    let excess = by_slope.sub(&ComplexBall::from_f64(degree as f64), 53);
    if excess.abs_lower() < Magnitude::pow2(-1) && (by_values - degree as f64).abs() < 0.5 {
        return Ok(circle);
    }
    Err(Error::Malformed(format!(
        "the black box contradicts its degree {degree}: its values grow like degree {by_values:.1}, \
         and its slopes like degree {:.1}",
        by_slope.to_complex().re
    )))
}

impl Form for Arc<Opaque> {
    fn notation(&self) -> Notation<'_> {
        Notation::Procedure(self)
    }

    fn for_each_number(&self, _: &mut dyn FnMut(&Number)) {}

    /// The usual reason for a black box is a recurrence that doubles the degree.
    fn steps(&self, f: &Polynomial) -> usize {
        4 * (f.degree() + 1).ilog2() as usize
    }

    fn exactness_and_realness(&self) -> (Exactness, bool) {
        (self.exactness, self.is_real)
    }

    fn degree(&self, _: bool) -> Result<usize, Error> {
        degree_of(Some((self.degree, !self.highest_coefficient(53).abs_lower().is_zero())))
    }

    fn leading(&self, _: &Polynomial, bits: u32) -> Option<Disc> {
        Some(self.highest_coefficient(bits))
    }

    fn zero_roots(&self, _: bool) -> usize {
        let jet = self.jet_on(&ComplexBall::<F64Ball>::zero(), 53);
        [jet.value, jet.slope].iter().take_while(|ball| ball.is_zero()).count()
    }

    fn has_coefficients(&self) -> bool {
        false
    }

    fn earlier_term(&self, fits: &dyn Fn(&Polynomial) -> bool) -> Option<Polynomial> {
        Scope::NONE.enter(|| self.procedure.coarser()).filter(fits)
    }

    fn multiplies_degree(&self, _: &Polynomial) -> bool {
        true
    }
}

impl Procedure for Arc<Opaque> {
    fn jet(&self, z: &Disc, bits: u32) -> Jet<Disc> {
        self.call(z, bits)
    }

    /// The coefficients, as numbers that are interpolated on the unit circle when they are used.
    fn terms(&self) -> Terms {
        let term = |power: usize| {
            let this = self.clone();
            let enclose = move |bits: u32| match power == this.degree {
                true => this.highest_coefficient(bits),
                false => this.coefficients.get(bits, |bits| this.interpolate(0, bits).into())
                    [power]
                    .clone(),
            };
            (power, Number::from_own_fn(enclose, self.is_real))
        };
        (0..=self.degree).map(term).collect()
    }
}

impl Opaque {
    fn call(&self, z: &Disc, bits: u32) -> Jet<Disc> {
        checkpoint(CALL_WORK);
        Scope::NONE.enter(|| self.procedure.jet(z, bits))
    }

    fn jet_on<B: BallField>(&self, z: &ComplexBall<B>, bits: u32) -> Jet<ComplexBall<B>> {
        self.call(&z.to_disc(), bits).map(|disc| ComplexBall::from_disc(disc, bits))
    }

    /// The leading coefficient, from values on a circle so large that nothing cancels.
    fn highest_coefficient(&self, bits: u32) -> Disc {
        let (exponent, least_bits) = self.far;
        self.leading.get(bits.max(least_bits), |bits| {
            self.interpolate(exponent, bits).swap_remove(self.degree)
        })
    }

    /// The coefficients, from values on the circle of radius 2^exponent.
    fn interpolate(&self, exponent: i64, bits: u32) -> Vec<Disc> {
        match bits {
            ..=106 => self.interpolate_on::<DdBall>(exponent, 106),
            _ => self.interpolate_on::<DyadicBall>(exponent, bits),
        }
    }

    fn interpolate_on<B: BallField>(&self, exponent: i64, bits: u32) -> Vec<Disc> {
        let count = (self.degree + 1).next_power_of_two().max(2);
        let roots = UnitRoots::<B>::new(count, bits);
        let values: Vec<_> =
            (0..count).map(|k| self.jet_on(&roots.get(k).mul_pow2(exponent), bits).value).collect();
        let count = values.len();
        let values = fourier::interpolate(values, &|index| roots.get(index), count, bits);
        (0..).zip(values).map(|(power, c)| c.mul_pow2(-power * exponent).to_disc()).collect()
    }
}

/// The most precise result so far, with its precision.
struct Cache<T>(Mutex<Option<(u32, T)>>);

impl<T: Clone> Cache<T> {
    fn get(&self, bits: u32, compute: impl FnOnce(u32) -> T) -> T {
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, value)) = lock().as_ref().filter(|known| known.0 >= bits) {
            return value.clone();
        }
        let value = compute(bits);
        *lock() = Some((bits, value.clone()));
        value
    }
}
