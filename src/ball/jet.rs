//! A value together with its derivative.

/// The value of a function at a point, and of its derivative.
#[derive(Clone, Debug)]
pub struct Jet<T> {
    /// f(z).
    pub value: T,
    /// f′(z).
    pub slope: T,
}

impl<T> From<(T, T)> for Jet<T> {
    fn from((value, slope): (T, T)) -> Self {
        Self { value, slope }
    }
}

impl<T> Jet<T> {
    pub(crate) fn map<U>(&self, convert: impl Fn(&T) -> U) -> Jet<U> {
        Jet { value: convert(&self.value), slope: convert(&self.slope) }
    }
}
