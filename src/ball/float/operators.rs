//! The operators for balls of fixed width, which need no precision, and the macros that other
//! numbers share.

use crate::ball::{BallField, ComplexBall, DdBall, F64Ball};

/// A binary operator for all four pairs of values and references, and its assigning form, from a
/// function of two references.
macro_rules! operator {
    ($name:ident::$method:ident, $assign:ident::$assigner:ident, $left:ty, $right:ty, $apply:expr) => {
        impl std::ops::$name<&$right> for &$left {
            type Output = $left;

            #[inline]
            fn $method(self, other: &$right) -> $left {
                let apply: fn(&$left, &$right) -> $left = $apply;
                apply(self, other)
            }
        }
        $crate::ball::float::operators::operator!(@forward $name::$method, $left, $left, $right, $right);
        $crate::ball::float::operators::operator!(@forward $name::$method, $left, $left, $right, &$right);
        $crate::ball::float::operators::operator!(@forward $name::$method, $left, &$left, $right, $right);
        $crate::ball::float::operators::operator!(@assign $name::$method, $assign::$assigner, $left, $right, $right);
        $crate::ball::float::operators::operator!(@assign $name::$method, $assign::$assigner, $left, $right, &$right);
    };
    (@forward $name:ident::$method:ident, $left:ty, $first:ty, $right:ty, $second:ty) => {
        impl std::ops::$name<$second> for $first {
            type Output = $left;

            #[inline]
            fn $method(self, other: $second) -> $left {
                <&$left as std::ops::$name<&$right>>::$method(&self, &other)
            }
        }
    };
    (@assign $name:ident::$method:ident, $assign:ident::$assigner:ident, $left:ty, $right:ty, $second:ty) => {
        impl std::ops::$assign<$second> for $left {
            #[inline]
            fn $assigner(&mut self, other: $second) {
                *self = <&$left as std::ops::$name<&$right>>::$method(self, &other);
            }
        }
    };
}

/// Negation, `Zero`, `One`, `Sum` and `Product` for a type that has `+` and `*`.
macro_rules! ring {
    ($kind:ty, neg: $neg:expr, zero: $zero:expr, one: $one:expr, is_zero: $is_zero:expr) => {
        impl std::ops::Neg for &$kind {
            type Output = $kind;

            #[inline]
            fn neg(self) -> $kind {
                let negate: fn(&$kind) -> $kind = $neg;
                negate(self)
            }
        }

        impl std::ops::Neg for $kind {
            type Output = Self;

            #[inline]
            fn neg(self) -> Self {
                -&self
            }
        }

        impl num_traits::Zero for $kind {
            fn zero() -> Self {
                $zero
            }

            /// Whether it is known to be exactly zero.
            fn is_zero(&self) -> bool {
                $is_zero(self)
            }
        }

        impl num_traits::One for $kind {
            fn one() -> Self {
                $one
            }
        }

        impl<T: std::borrow::Borrow<Self>> std::iter::Sum<T> for $kind {
            fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
                terms.fold($zero, |sum, term| sum + term.borrow())
            }
        }

        impl<T: std::borrow::Borrow<Self>> std::iter::Product<T> for $kind {
            fn product<I: Iterator<Item = T>>(factors: I) -> Self {
                factors.fold($one, |product, factor| product * factor.borrow())
            }
        }
    };
}

pub(crate) use {operator, ring};

/// The operators of a ball, from its own methods or those of a trait, at its fixed width.
macro_rules! field {
    ($ball:ty $(as $via:ident)?, $bits:expr) => {
        operator!(Add::add, AddAssign::add_assign, $ball, $ball, |a, b| <$ball $(as $via)?>::add(a, b, $bits));
        operator!(Sub::sub, SubAssign::sub_assign, $ball, $ball, |a, b| <$ball $(as $via)?>::sub(a, b, $bits));
        operator!(Mul::mul, MulAssign::mul_assign, $ball, $ball, |a, b| <$ball $(as $via)?>::mul(a, b, $bits));
        operator!(Div::div, DivAssign::div_assign, $ball, $ball, |a, b| <$ball $(as $via)?>::div(a, b, $bits));
        ring!(
            $ball,
            neg: <$ball $(as $via)?>::neg,
            zero: <$ball $(as $via)?>::zero(),
            one: <$ball $(as $via)?>::from_f64(1.0),
            is_zero: <$ball $(as $via)?>::is_zero
        );
    };
}

macro_rules! fixed_width {
    ($ball:ty) => {
        field!($ball as BallField, width::<$ball>());
        field!(ComplexBall<$ball>, width::<$ball>());

        // With these, a call means the same whether `BallField`, `Zero` or both are in scope.
        impl $ball {
            /// Exactly zero.
            #[inline]
            pub fn zero() -> Self {
                <Self as BallField>::zero()
            }

            /// Whether this is exactly zero, with radius zero.
            #[inline]
            pub fn is_zero(&self) -> bool {
                BallField::is_zero(self)
            }
        }
    };
}

fixed_width!(F64Ball);
fixed_width!(DdBall);
#[cfg(inari)]
fixed_width!(crate::ball::InariBall);

#[inline]
fn width<B: BallField>() -> u32 {
    B::FIXED_BITS.unwrap_or_default()
}
