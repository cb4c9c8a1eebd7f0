//! The fact that a polynomial is real, as a value.

use crate::poly::Polynomial;
use crate::poly::evaluator::Evaluator;

/// Proof that every coefficient is real, so that the conjugate of a root is a root too.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Real(());

impl Real {
    pub(crate) fn of(f: &dyn Evaluator) -> Option<Self> {
        f.is_real().then_some(Self(()))
    }

    pub(crate) fn of_polynomial(f: &Polynomial) -> Option<Self> {
        f.is_real().then_some(Self(()))
    }
}
