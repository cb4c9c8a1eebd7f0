//! Which rule is wanted.

use super::moments;
use crate::ball::{F64Ball, Magnitude};
use crate::number::{Coefficient, Number};
use crate::poly::{Classical, Recurrence};
use crate::runtime::error::{Error, Limit, quoted};

/// Γ of a larger parameter is past the limit on exponents.
const MAX_PARAMETER: f64 = 1e7;

/// A positive weight function, as scipy's `roots_*` functions have it.
#[derive(Clone, Debug)]
pub struct Weight(pub(super) Kind);

#[derive(Clone, Debug)]
pub(super) enum Kind {
    Classical(Classical),
    /// Its orthogonal polynomials, and its integral.
    Given(Recurrence, Number),
}

impl Weight {
    /// The names that [`Weight::named`] takes.
    pub const NAMES: &[&str] =
        &["legendre", "jacobi", "gegenbauer", "laguerre", "hermite", "chebyshev", "chebyshev-u"];

    /// 1 on [−1, 1].
    pub fn legendre() -> Self {
        Self(Kind::Classical(Classical::Jacobi(Number::ZERO, None)))
    }

    /// e^(−x²) on the real line.
    pub fn hermite() -> Self {
        Self(Kind::Classical(Classical::Hermite))
    }

    /// 1 / √(1 − x²) on [−1, 1].
    pub fn chebyshev() -> Self {
        Self(Kind::Classical(Classical::Jacobi(Number::half().neg(), None)))
    }

    /// √(1 − x²) on [−1, 1].
    pub fn chebyshev_u() -> Self {
        Self(Kind::Classical(Classical::Jacobi(Number::half(), None)))
    }

    /// (1 − x)^α (1 + x)^β on [−1, 1].
    ///
    /// # Errors
    /// Unless both parameters are real, above −1 and at most 10⁷.
    pub fn jacobi(alpha: impl Coefficient, beta: impl Coefficient) -> Result<Self, Error> {
        let (alpha, beta) = (above("alpha", alpha, false)?, above("beta", beta, false)?);
        Ok(Self(Kind::Classical(Classical::jacobi(alpha, beta))))
    }

    /// (1 − x²)^(α − 1/2) on [−1, 1].
    ///
    /// # Errors
    /// Unless α is real, above −1/2 and at most 10⁷.
    pub fn gegenbauer(alpha: impl Coefficient) -> Result<Self, Error> {
        let exponent = above("alpha", alpha, true)?.plus(&Number::half().neg())?;
        Ok(Self(Kind::Classical(Classical::Jacobi(exponent, None))))
    }

    /// x^α e⁻ˣ on [0, ∞).
    ///
    /// # Errors
    /// Unless α is real, above −1 and at most 10⁷.
    pub fn laguerre(alpha: impl Coefficient) -> Result<Self, Error> {
        Ok(Self(Kind::Classical(Classical::Laguerre(above("alpha", alpha, false)?))))
    }

    /// The weight with one of the [names](Weight::NAMES). Laguerre's α is 0 unless it is given.
    ///
    /// # Errors
    /// For another name, and for a parameter that is missing, out of range or not of this family.
    pub fn named(name: &str, alpha: Option<Number>, beta: Option<Number>) -> Result<Self, Error> {
        let complaint = match (name, alpha, beta) {
            ("legendre", None, None) => return Ok(Self::legendre()),
            ("hermite", None, None) => return Ok(Self::hermite()),
            ("chebyshev", None, None) => return Ok(Self::chebyshev()),
            ("chebyshev-u", None, None) => return Ok(Self::chebyshev_u()),
            ("jacobi", Some(alpha), Some(beta)) => return Self::jacobi(alpha, beta),
            ("gegenbauer", Some(alpha), None) => return Self::gegenbauer(alpha),
            ("laguerre", alpha, None) => return Self::laguerre(alpha.unwrap_or(Number::ZERO)),
            ("jacobi", ..) => "needs both alpha and beta".into(),
            ("gegenbauer", ..) => "needs alpha, and takes no beta".into(),
            ("laguerre", ..) => "takes no beta".into(),
            _ if Self::NAMES.contains(&name) => "takes no alpha or beta".into(),
            _ => format!("is not known: there are {}", Self::NAMES.join(", ")),
        };
        Err(Error::Malformed(format!("the family {} {complaint}", quoted(name))))
    }

    /// The weight whose orthogonal polynomials obey `recurrence`, and whose integral is `mass`.
    /// A rule of n nodes takes n steps.
    ///
    /// # Errors
    /// Unless the mass is positive, all steps are real, and every cₖ / (aₖ₋₁ aₖ) is positive. No
    /// positive weight has such polynomials.
    pub fn from_recurrence(recurrence: Recurrence, mass: impl Coefficient) -> Result<Self, Error> {
        let (steps, mass) = (recurrence.steps(), mass.to_number()?);
        if !mass.is_positive() {
            return Err(Error::Malformed("the mass of a weight must be positive".into()));
        }
        for (k, [a, b, c]) in steps.iter().enumerate() {
            let coupling = || Number::product([&steps[k - 1][0], a, c].into_iter());
            if !(a.is_real() && b.is_real() && (k == 0 || coupling()?.is_positive())) {
                return Err(Error::Malformed(format!(
                    "step {k} of the recurrence belongs to no positive weight: each step must be real, and c[k] / (a[k-1] a[k]) positive"
                )));
            }
        }
        Ok(Self(Kind::Given(recurrence, mass)))
    }

    /// The weight with these integrals of 1, x, x², …. A rule of n nodes takes 2n of them.
    ///
    /// The moments must be exact: rational, or constants such as `sqrt(pi)/2`. A float counts as the
    /// fraction that it is, and a rule depends on its moments very sensitively.
    ///
    /// # Errors
    /// If there are fewer than two, one is a ball or not real, or no positive weight has them.
    pub fn from_moments(moments: impl IntoIterator<Item: Coefficient>) -> Result<Self, Error> {
        let moments = moments.into_iter().take(Limit::STEPS + 1).map(|moment| moment.to_number());
        let moments = moments.collect::<Result<Vec<_>, _>>()?;
        Limit::Steps.require(moments.len() <= Limit::STEPS)?;
        Ok(Self(Kind::Given(moments::recurrence(&moments)?, moments[0].clone())))
    }

    /// The most nodes that a given recurrence or list of moments allows; `None` for a classical weight.
    #[must_use]
    pub fn most_nodes(&self) -> Option<usize> {
        match &self.0 {
            Kind::Classical(_) => None,
            Kind::Given(recurrence, _) => Some(recurrence.steps().len()),
        }
    }
}

/// The parameter `name`, if it is above −1, or above −1/2 if that is the bound.
fn above(name: &str, value: impl Coefficient, is_bound_a_half: bool) -> Result<Number, Error> {
    let value = value.to_number()?;
    let (size, bound) =
        if is_bound_a_half { (Number::half(), "-1/2") } else { (Number::ONE, "-1") };
    let is_moderate =
        value.enclose::<F64Ball>(53).abs_lower() <= Magnitude::from_f64(MAX_PARAMETER);
    if is_moderate && value.plus(&size)?.is_positive() {
        return Ok(value);
    }
    Err(Error::Malformed(format!("{name} must be real, above {bound} and at most 10^7")))
}

/// The ends of the interval that are nodes themselves. Each costs one degree of exactness.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Ends {
    /// Gauss's rule, exact up to degree 2n − 1.
    #[default]
    Neither,
    /// Radau's rule with the left end, exact up to degree 2n − 2.
    Left,
    /// Radau's rule with the right end.
    Right,
    /// Lobatto's rule, exact up to degree 2n − 3.
    Both,
}

impl Ends {
    /// The variants by their usual names.
    pub const NAMED: &[(&str, Self)] = &[
        ("gauss", Self::Neither),
        ("radau", Self::Left),
        ("radau-right", Self::Right),
        ("lobatto", Self::Both),
    ];

    /// Whether the left end is fixed, and the right.
    pub(super) fn fixed(self) -> [bool; 2] {
        [matches!(self, Self::Left | Self::Both), matches!(self, Self::Right | Self::Both)]
    }

    pub(super) fn count(self) -> usize {
        self.fixed().into_iter().map(usize::from).sum()
    }
}

/// A rule to compute: a weight function, a number of nodes, and perhaps an interval and fixed ends.
#[derive(Clone, Debug)]
pub struct Gauss {
    pub(super) weight: Weight,
    pub(super) count: usize,
    pub(super) domain: Option<[Number; 2]>,
    pub(super) ends: Ends,
}

impl Gauss {
    /// The rule for `weight` with `count` nodes.
    ///
    /// # Errors
    /// For no nodes, more than 2²⁵, or more than the steps or the moments given allow.
    pub fn new(weight: Weight, count: usize) -> Result<Self, Error> {
        Limit::Degree.require(count <= Limit::DEGREE)?;
        if count == 0 {
            return Err(Error::Malformed("a rule needs at least one node".into()));
        }
        if let Some(most) = weight.most_nodes().filter(|&most| most < count) {
            return Err(Error::Malformed(format!(
                "{count} nodes take {count} steps of a recurrence or {} moments, and those given allow {most} nodes",
                2 * count
            )));
        }
        Ok(Self { weight, count, domain: None, ends: Ends::Neither })
    }

    /// The same rule on [a, b], for the weight function (b − x)^α (x − a)^β. A weight from a recurrence or
    /// from moments is not moved: it lies within [a, b], whose ends [`Gauss::fixing`] then makes nodes.
    ///
    /// # Errors
    /// For Laguerre's and Hermite's weights, and unless a and b are real with a < b.
    pub fn on(self, [start, end]: [impl Coefficient; 2]) -> Result<Self, Error> {
        if matches!(self.weight.0, Kind::Classical(Classical::Laguerre(_) | Classical::Hermite)) {
            return Err(Error::Malformed(
                "only the families on [-1, 1] can be moved to another domain".into(),
            ));
        }
        let (start, end) = (start.to_number()?, end.to_number()?);
        if !(start.is_real() && end.plus(&start.neg())?.is_positive()) {
            return Err(Error::Malformed(
                "the domain must have real ends, the smaller one first".into(),
            ));
        }
        Ok(Self { domain: Some([start, end]), ..self })
    }

    /// Radau's or Lobatto's variant. The fixed ends count among the nodes.
    ///
    /// # Errors
    /// If the interval has no such end, or there are fewer nodes than ends.
    pub fn fixing(self, ends: Ends) -> Result<Self, Error> {
        let complaint = match (&self.weight.0, ends) {
            (_, Ends::Neither) => None,
            (Kind::Classical(Classical::Jacobi(..)) | Kind::Given(..), _) => {
                (self.count < ends.count()).then_some("Lobatto's rule needs at least two nodes")
            }
            (Kind::Classical(Classical::Laguerre(_)), Ends::Left) => None,
            (Kind::Classical(Classical::Laguerre(_)), _) => {
                Some("Laguerre's interval has no right end, so its only variant is radau")
            }
            (Kind::Classical(Classical::Hermite), _) => {
                Some("Hermite's interval has no ends, so it has no Radau or Lobatto rule")
            }
        };
        complaint.map_or(Ok(Self { ends, ..self }), |text| Err(Error::Malformed(text.into())))
    }

    /// The ends of the domain that are nodes.
    pub(super) fn fixed_ends(&self) -> [Option<Number>; 2] {
        let end = |side: usize| Some(self.domain.as_ref()?[side].clone());
        [0, 1].map(|side| end(side).filter(|_| self.ends.fixed()[side]))
    }
}
