//! Numbers that are kept as the recipe for computing them.

use std::fmt;
use std::sync::{Arc, Mutex};

use super::elementary::{self, Ball};
use super::{Exactness, Number, Repr};
use crate::ball::{Disc, Magnitude};
use crate::poly::Polynomial;

/// The precision at which a number's size is looked at.
pub(super) const ROUGH_BITS: u32 = 64;

/// How many bits may cancel before a number counts as one that cannot be told from zero.
pub(crate) const CANCELLED_BITS: u32 = 1 << 13;

/// An irrational root of a rational polynomial, which can answer exact questions.
pub(crate) trait Algebraic: Send + Sync {
    fn disc(&self, bits: u32) -> Disc;

    /// `true` proves that this number is a root of `f`.
    fn is_proven_root_of(&self, f: &Polynomial) -> bool;
}

pub(super) enum Recipe {
    Pi,
    /// Of a positive number.
    Sqrt(Number),
    Exp(Number),
    /// The principal one; of a real number only if that is positive.
    Log(Number),
    RealPart(Number),
    Recip(Number),
    Neg(Number),
    Power(Number, u64),
    Sum(Vec<Number>),
    Product(Vec<Number>),
    /// Every number within a real radius of a centre.
    Ball([Number; 2]),
    Algebraic(Box<dyn Algebraic>),
    Caller(Box<dyn Fn(u32) -> Disc + Send + Sync>),
}

impl Recipe {
    pub fn operands(&self) -> &[Number] {
        match self {
            Self::Pi | Self::Algebraic(_) | Self::Caller(_) => &[],
            Self::Sqrt(x)
            | Self::Exp(x)
            | Self::Log(x)
            | Self::RealPart(x)
            | Self::Recip(x)
            | Self::Neg(x)
            | Self::Power(x, _) => std::slice::from_ref(x),
            Self::Sum(all) | Self::Product(all) => all,
            Self::Ball(both) => both,
        }
    }

    fn run(&self, bits: u32) -> Ball {
        let ball = |x: &Number| x.working_ball(bits);
        match self {
            Self::Pi => elementary::pi(bits),
            Self::Sqrt(x) => elementary::sqrt(&ball(x), bits),
            Self::Exp(x) => elementary::exp(&ball(x), bits),
            Self::Log(x) => elementary::log(&ball(x), bits),
            Self::RealPart(x) => ball(x).real_part(),
            Self::Recip(x) => ball(x).recip(bits),
            Self::Neg(x) => ball(x).neg(),
            Self::Power(x, power) => ball(x).pow(*power, bits),
            Self::Sum(all) => all.iter().fold(Ball::zero(), |sum, x| sum.add(&ball(x), bits)),
            Self::Product(all) => {
                all.iter().fold(Ball::one(), |product, x| product.mul(&ball(x), bits))
            }
            Self::Ball([centre, radius]) => ball(centre).widen(ball(radius).abs_upper()),
            Self::Algebraic(x) => Ball::from_disc(&x.disc(bits), bits),
            Self::Caller(enclose) => Ball::from_disc(&enclose(bits), bits),
        }
    }

    /// The number that this recipe makes. It is real if the operands are.
    pub fn into_number(self) -> Number {
        let real = self.operands().iter().all(Number::is_real);
        self.into_number_with(real)
    }

    pub fn into_number_with(self, real: bool) -> Number {
        let uncertain = matches!(self, Self::Ball(_))
            || self.operands().iter().any(|x| x.exactness() == Exactness::Uncertain);
        let exactness = if uncertain { Exactness::Uncertain } else { Exactness::Refinable };
        Number(Repr::Computed(Arc::new(Computed {
            recipe: self,
            real,
            exactness,
            latest: Mutex::new(None),
        })))
    }
}

pub(super) struct Computed {
    pub recipe: Recipe,
    pub real: bool,
    pub exactness: Exactness,
    /// Used again only at the very same precision, so that no result depends on earlier calls.
    latest: Mutex<Option<(u32, Ball)>>,
}

impl Number {
    pub(crate) fn from_algebraic(x: impl Algebraic + 'static) -> Self {
        Recipe::Algebraic(Box::new(x)).into_number()
    }

    /// The value, if it was given as an irrational root of a polynomial.
    pub(crate) fn algebraic(&self) -> Option<&dyn Algebraic> {
        match &self.0 {
            Repr::Computed(computed) if let Recipe::Algebraic(x) = &computed.recipe => Some(&**x),
            _ => None,
        }
    }
}

impl Computed {
    /// The result of working at `bits` bits, of which some may be lost.
    pub fn working_ball(&self, bits: u32) -> Ball {
        if let Ok(Some((known, ball))) = self.latest.lock().as_deref()
            && *known == bits
        {
            return ball.clone();
        }
        let ball = self.recipe.run(bits);
        let ball = if self.real { ball.real_part() } else { ball };
        if let Ok(mut latest) = self.latest.lock() {
            *latest = Some((bits, ball.clone()));
        }
        ball
    }

    /// A ball good to `bits` bits, unless the number is uncertain or cancels to almost nothing.
    pub fn refined(&self, bits: u32) -> Ball {
        let mut guard = 32;
        loop {
            let ball = self.working_ball(bits + guard);
            let narrow =
                ball.radius() <= ball.abs_lower().mul_down(Magnitude::pow2(-i64::from(bits)));
            if narrow || self.exactness == Exactness::Uncertain || guard >= CANCELLED_BITS {
                return ball;
            }
            guard *= 4;
        }
    }
}

impl fmt::Debug for Computed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.working_ball(ROUGH_BITS).to_disc().fmt(f)
    }
}
