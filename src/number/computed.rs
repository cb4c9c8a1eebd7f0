//! Numbers that are kept as the recipe for computing them.

use std::fmt;
use std::sync::{Arc, Mutex};

use super::elementary::{self, Ball};
use super::{Exactness, Number, Repr};
use crate::ball::{Disc, Magnitude};
use crate::poly::Polynomial;

/// The precision used to estimate the magnitude of a number.
pub(super) const ROUGH_BITS: u32 = 64;

/// If more bits than this cancel, a number is treated as indistinguishable from zero.
pub(crate) const CANCELLED_BITS: u32 = 1 << 13;

/// An irrational root of a rational polynomial, which can answer exact questions.
pub(crate) trait Algebraic: Send + Sync {
    fn disc(&self, bits: u32) -> Disc;

    /// `true` proves that this number is a root of `f`.
    fn is_proven_root_of(&self, f: &Polynomial) -> bool;
}

pub(super) enum Recipe {
    Pi,
    /// The square root of a positive number.
    Sqrt(Number),
    Exp(Number),
    /// The principal logarithm. A real operand must be positive.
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

    /// Empties the recipe, and appends its operands to `all`.
    fn move_operands(&mut self, all: &mut Vec<Number>) {
        if self.operands().iter().any(|x| matches!(x.0, Repr::Computed(_))) {
            all.extend_from_slice(self.operands());
            *self = Self::Pi;
        }
    }

    /// The result, given the `balls` of the operands.
    fn run(&self, balls: &[Ball], bits: u32) -> Ball {
        match self {
            Self::Pi => elementary::pi(bits),
            Self::Sqrt(_) => elementary::sqrt(&balls[0], bits),
            Self::Exp(_) => balls[0].exp(bits),
            Self::Log(_) => balls[0].log(bits),
            Self::RealPart(_) => balls[0].real_part(),
            Self::Recip(_) => balls[0].recip(bits),
            Self::Neg(_) => balls[0].neg(),
            Self::Power(_, power) => balls[0].pow(*power, bits),
            Self::Sum(_) => balls.iter().fold(Ball::zero(), |sum, x| sum.add(x, bits)),
            Self::Product(_) => balls.iter().fold(Ball::one(), |product, x| product.mul(x, bits)),
            Self::Ball(_) => balls[0].clone().widen(balls[1].abs_upper()),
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
    /// The last result. It is reused only at exactly the same precision, so that no result depends
    /// on earlier calls.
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
        if let Some(ball) = self.known_ball(bits) {
            return ball;
        }
        // Recipes nest as deeply as their text, so those that wait for an operand are kept in a list.
        let (mut waiting, mut current, mut balls) = (Vec::new(), self, Vec::new());
        loop {
            match current.recipe.operands().get(balls.len()) {
                Some(Number(Repr::Computed(inner))) => match inner.known_ball(bits) {
                    Some(ball) => balls.push(ball),
                    None => waiting
                        .push((std::mem::replace(&mut current, inner), std::mem::take(&mut balls))),
                },
                Some(exact) => balls.push(exact.enclose(bits)),
                None => {
                    let ball = current.new_ball(&balls, bits);
                    let Some(outer) = waiting.pop() else { return ball };
                    (current, balls) = outer;
                    balls.push(ball);
                }
            }
        }
    }

    fn known_ball(&self, bits: u32) -> Option<Ball> {
        let latest = self.latest.lock().ok()?;
        latest.as_ref().filter(|(known, _)| *known == bits).map(|(_, ball)| ball.clone())
    }

    fn new_ball(&self, operands: &[Ball], bits: u32) -> Ball {
        let ball = self.recipe.run(operands, bits);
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

impl Drop for Computed {
    /// Takes nested recipes apart in a loop, where the derived code would recurse.
    fn drop(&mut self) {
        let mut operands = Vec::new();
        self.recipe.move_operands(&mut operands);
        while let Some(Number(operand)) = operands.pop() {
            if let Repr::Computed(shared) = operand
                && let Some(mut last_owned) = Arc::into_inner(shared)
            {
                last_owned.recipe.move_operands(&mut operands);
            }
        }
    }
}

impl fmt::Debug for Computed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.working_ball(ROUGH_BITS).to_disc().fmt(f)
    }
}
