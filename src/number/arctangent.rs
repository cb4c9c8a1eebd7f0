//! The arctangent of a constant.

use super::Number;
use super::computed::Recipe;
use crate::runtime::error::Error;

impl Number {
    /// i (log(1 − iu) − log(1 + iu)) / 2, the principal arctangent.
    pub(crate) fn atan(&self) -> Result<Self, Error> {
        if let Some(whole @ -1..=1) = self.to_saturated_integer() {
            return Self::pi().times(&Self::from(whole).over(&4.into())?);
        }
        let turned = self.times(&Self::I)?;
        let difference =
            Self::ONE.plus(&turned.neg())?.log()?.plus(&Self::ONE.plus(&turned)?.log()?.neg())?;
        let angle = difference.times(&Self::I.over(&2.into())?)?;
        Ok(if self.is_real() { Recipe::RealPart(angle).into_number_with(true) } else { angle })
    }
}
