//! Which backend serves which precision.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use super::Backend;
use super::rung::{Rung, rung};
use crate::ball::{self, BallField};
use crate::certify::Arithmetic;
use crate::function;
use crate::kernels::Costs;
use crate::poly::Polynomial;
use crate::runtime::error::Error;

/// The lowest precision of a backend whose precision is variable.
const LOWEST_BIG_BITS: u32 = 64;

/// A backend with its type erased.
#[derive(Clone, Copy)]
pub(crate) struct Erased {
    pub(crate) name: &'static str,
    pub(crate) rung: fn(&Polynomial, u32) -> Arc<dyn Rung>,
    pub(crate) march: Arithmetic,
    series_on: function::SeriesOn,
    pub(crate) is_fixed: bool,
    bits_for: fn(u32) -> u32,
    costs: fn(u32) -> Costs,
}

impl Erased {
    const fn of<B: BallField>() -> Self {
        Self {
            name: B::NAME,
            rung: rung::<B>,
            march: Arithmetic::of::<B>(),
            series_on: function::series_on::<B>,
            is_fixed: B::FIXED_BITS.is_some(),
            bits_for: B::bits_for,
            costs: B::costs,
        }
    }
}

/// A ladder for [`Solver::ladder`](crate::Solver::ladder): a list of backends in order of
/// increasing precision. The solver starts with the first, and moves work that needs more bits to
/// the next backend that has enough.
///
/// ```
/// use ballroots::ball::{AstroBall, DdBall};
/// use ballroots::{Backends, Polynomial, Solver};
///
/// let ladder = Backends::only::<DdBall>().then::<AstroBall>();
/// let f: Polynomial = "x^5 - x - 1".parse()?;
/// assert_eq!(Solver::new().ladder(ladder.clone()).solve(&f)?.backend(), "dd");
/// assert_eq!(Solver::new().ladder(ladder).digits(60).solve(&f)?.backend(), "astro");
/// # Ok::<(), ballroots::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Backends {
    /// Not empty.
    list: Cow<'static, [Erased]>,
    max_bits: u32,
}

impl Backends {
    /// The ladder of `B` alone.
    pub fn only<B: BallField>() -> Self {
        Self::of(const { &[Erased::of::<B>()] })
    }

    /// Appends `B` to this ladder. It is used only for precisions that no earlier backend offers.
    pub fn then<B: BallField>(mut self) -> Self {
        self.list.to_mut().push(Erased::of::<B>());
        self
    }

    fn of(list: &'static [Erased]) -> Self {
        Self { list: Cow::Borrowed(list), max_bits: u32::MAX }
    }

    pub(crate) fn named(backend: Backend) -> Result<Self, Error> {
        #[cfg(feature = "mpfr")]
        type Big = ball::MpfrBall;
        #[cfg(not(feature = "mpfr"))]
        type Big = ball::AstroBall;
        const AUTO: &[Erased] = &[
            Erased::of::<ball::F64Ball>(),
            Erased::of::<ball::DdBall>(),
            Erased::of::<ball::LimbBall>(),
            Erased::of::<Big>(),
        ];
        match backend {
            Backend::Auto => Ok(Self::of(AUTO)),
            Backend::F64 => Ok(Self::only::<ball::F64Ball>()),
            Backend::Dd => Ok(Self::only::<ball::DdBall>()),
            Backend::Limbs => Ok(Self::only::<ball::LimbBall>()),
            Backend::Astro => Ok(Self::only::<ball::AstroBall>()),
            #[cfg(inari)]
            Backend::Inari => Ok(Self::only::<ball::InariBall>()),
            #[cfg(not(inari))]
            Backend::Inari => Err(Error::BackendUnavailable(
                "inari needs RUSTFLAGS=\"-C target-feature=+avx,+fma\" on x86-64",
            )),
            #[cfg(feature = "mpfr")]
            Backend::Mpfr => Ok(Self::only::<ball::MpfrBall>()),
            #[cfg(not(feature = "mpfr"))]
            Backend::Mpfr => Err(Error::BackendUnavailable("mpfr needs `--features mpfr`")),
        }
    }

    pub(crate) fn capped(self, max_bits: u32) -> Self {
        Self { max_bits, ..self }
    }

    /// The lowest rung within the precision limit that has `wanted` bits, or else the highest. The
    /// first rung is available even if it is above the limit.
    pub(crate) fn choose(&self, wanted: u32) -> (&Erased, u32) {
        let offer = |backend: &Erased, least: u32| {
            let bits = (backend.bits_for)(wanted.min(self.max_bits));
            if backend.is_fixed { bits } else { bits.min(self.max_bits).max(least) }
        };
        let mut chosen = (&self.list[0], offer(&self.list[0], LOWEST_BIG_BITS));
        for backend in &self.list[1..] {
            if chosen.1 >= wanted {
                break;
            }
            let bits = offer(backend, 0);
            if chosen.1 < bits && bits <= self.max_bits {
                chosen = (backend, bits);
            }
        }
        chosen
    }

    /// `f` on the rung for `wanted` bits, with the precision of that rung.
    pub(crate) fn rung(&self, f: &Polynomial, wanted: u32) -> (u32, Arc<dyn Rung>) {
        let (backend, bits) = self.choose(wanted);
        (bits, (backend.rung)(f, bits))
    }

    /// The rung for `wanted` bits, for the Taylor series of a function.
    pub(crate) fn function_rung(&self, wanted: u32) -> function::Rung {
        let (backend, bits) = self.choose(wanted);
        let lanes = match backend.name {
            ball::F64Ball::NAME => Some(function::InLanes::of::<1>()),
            ball::DdBall::NAME => Some(function::InLanes::of::<2>()),
            _ => None,
        };
        function::Rung { bits, series_on: backend.series_on, lanes }
    }

    /// The costs that the backend for `wanted` bits declares.
    pub fn costs(&self, wanted: u32) -> Costs {
        let (backend, bits) = self.choose(wanted);
        (backend.costs)(bits)
    }

    pub(crate) fn lowest(&self) -> (&'static str, u32) {
        (self.list[0].name, self.choose(0).1)
    }

    pub(crate) fn highest_bits(&self) -> u32 {
        self.choose(u32::MAX).1
    }

    /// The highest precision, if all backends have a fixed precision.
    pub(crate) fn fixed_width(&self) -> Option<u32> {
        self.list.iter().all(|backend| backend.is_fixed).then(|| self.highest_bits())
    }

    /// Whether the backends run out of precision by themselves, whatever the cap.
    pub(crate) fn are_fixed(&self) -> bool {
        self.list.iter().all(|backend| (backend.bits_for)(u32::MAX) < u32::MAX)
    }
}

impl fmt::Debug for Backends {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.list.iter().map(|backend| backend.name)).finish()
    }
}
