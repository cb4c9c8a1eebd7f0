//! The result of ball arithmetic as a number.

use super::Number;
use super::computed::Recipe;
use crate::ball::Disc;

impl Number {
    /// An unknown point of `disc`, which is real if `is_real`. More precision does not make it more
    /// accurate.
    pub(crate) fn from_disc(disc: Disc, is_real: bool) -> Self {
        if disc.abs_upper().is_zero() {
            return Self::ZERO;
        }
        Recipe::Caller(Box::new(move |_| disc.clone())).into_number_with(is_real).into_uncertain()
    }

    /// The same enclosures, for a number that more precision sharpens only up to a point.
    pub(crate) fn into_uncertain(self) -> Self {
        Recipe::Ball([self, Self::ZERO]).into_number()
    }
}
