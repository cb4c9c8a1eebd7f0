//! The basis and the domain that coefficients are read in.

use super::pasted::ImpliedBasis;
use super::{Reader, Source};
use crate::number::Number;
use crate::poly::{Basis, Polynomial};
use crate::runtime::error::{Error, Limit};
use crate::runtime::monitor::reserve_list;

impl Reader {
    /// Sets the basis of the coefficients of a list or file; the default is the powers of x.
    pub fn basis(self, basis: Basis) -> Self {
        Self { basis: Some(basis), ..self }
    }

    /// Sets the interval that the basis is mapped to, as in [`Polynomial::from_series_on`].
    pub fn domain(self, start: Number, end: Number) -> Self {
        Self { domain: Some([start, end]), ..self }
    }

    /// Whether coefficients are those of the powers of x, unless the input says otherwise.
    pub(crate) fn is_monomial(&self) -> bool {
        self.domain.is_none() && matches!(self.basis, None | Some(Basis::Monomial))
    }

    /// What the options add to the description of an input.
    pub(super) fn basis_in_words(&self) -> String {
        let basis = self.basis.iter().map(|basis| format!(", in the {} basis", basis.title()));
        let domain = self.domain.iter().map(|[start, end]| format!(" from {start} to {end}"));
        basis.chain(domain).collect()
    }
}

impl ImpliedBasis {
    /// What this basis adds to the description of a list.
    pub(super) fn in_words(&self) -> String {
        let basis = Some(self.basis.clone()).filter(|basis| !matches!(basis, Basis::Monomial));
        Reader { basis, domain: self.domain.clone(), ..Reader::new() }.basis_in_words()
    }
}

impl Source<'_> {
    /// The polynomial with these ascending coefficients, in the basis that the input has `stated`
    /// or else in that of the options.
    pub(super) fn series(
        &self,
        stated: Option<Basis>,
        coefficients: Vec<Number>,
    ) -> Result<Polynomial, Error> {
        self.series_on(stated, self.options.domain.as_ref(), coefficients)
    }

    /// [`Self::series`] in the basis and on the domain that a call around the list implies.
    pub(super) fn in_implied_basis(
        &self,
        implied: ImpliedBasis,
        coefficients: Vec<Number>,
    ) -> Result<Polynomial, Error> {
        if implied.domain.is_some() && self.options.domain.is_some() {
            return Err(Error::Ambiguous(
                "the input states its domain, and so does `--domain`".into(),
            ));
        }
        self.series_on(
            Some(implied.basis),
            implied.domain.as_ref().or(self.options.domain.as_ref()),
            coefficients,
        )
    }

    fn series_on(
        &self,
        stated: Option<Basis>,
        domain: Option<&[Number; 2]>,
        coefficients: Vec<Number>,
    ) -> Result<Polynomial, Error> {
        let basis = &self.options.basis;
        if let (Some(stated), Some(basis)) = (&stated, basis)
            && stated.title() != basis.title()
        {
            return Err(Error::Ambiguous(format!(
                "the input is in the {} basis, but `--basis` names the {} one",
                stated.title(),
                basis.title()
            )));
        }
        let basis = stated.or_else(|| basis.clone()).unwrap_or_default();
        Polynomial::in_basis(basis, domain, coefficients)
    }

    /// [`Self::series`] for terms with distinct indices, the highest of which is at least `order`.
    pub(super) fn sparse_series(
        &self,
        stated: Option<Basis>,
        terms: impl IntoIterator<Item = (usize, Number)>,
        order: usize,
    ) -> Result<Polynomial, Error> {
        if stated.is_none() && self.options.is_monomial() {
            return Polynomial::from_terms(terms);
        }
        let mut coefficients = Vec::new();
        for (index, c) in [(order, Number::ZERO)].into_iter().chain(terms) {
            Limit::Degree.require(index <= Limit::DEGREE)?;
            reserve_list::<Number>((index + 1).saturating_sub(coefficients.len()));
            coefficients.resize(coefficients.len().max(index + 1), Number::ZERO);
            coefficients[index] = c;
        }
        self.series(stated, coefficients)
    }

    /// Fails if the options name a basis or a domain, which `kind` of input has no use for.
    pub(super) fn require_no_basis(&self, kind: &str) -> Result<(), Error> {
        if self.options.is_monomial() {
            return Ok(());
        }
        Err(Error::Malformed(format!(
            "`--basis` and `--domain` are for lists of coefficients, and this is {kind}"
        )))
    }
}
